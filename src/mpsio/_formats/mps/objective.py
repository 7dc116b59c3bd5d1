"""Which row of an MPS problem is the objective, and its sense."""

from collections.abc import Container
from typing import Literal

from mpsio._base.errors import decode, quote, spellings
from mpsio._formats.mps.excerpts import NOWHERE, SETTING_FIELD, Excerpt
from mpsio._formats.mps.fault_handler import FaultHandler
from mpsio._formats.mps.hints import ignored_weight
from mpsio._formats.mps.parser import Fault
from mpsio._formats.mps.rules import Rules

Sense = Literal["min", "max"]
_SENSES: dict[bytes, Sense] = {b"MIN": "min", b"MINIMIZE": "min", b"MAX": "max", b"MAXIMIZE": "max"}
# Other spellings, which the NAG routines refuse.
_ENDINGS = (b"IMISE", b"IMIZATION", b"IMISATION", b"IMUM")
_ALL_SENSES = _SENSES | {stem + ending: _SENSES[stem] for stem in (b"MIN", b"MAX") for ending in _ENDINGS}


def is_sense(word: bytes) -> bool:
    return word.upper() in _ALL_SENSES


class Objective:
    """`seen` is always the keywords of the headers before the current one."""

    name = b""
    sense: Sense = "min"
    _sense_comment: Excerpt | None = None
    _named: Excerpt | None = None
    _own_sense: Sense | None = None  # on the objective's own line in ROWS

    def __init__(self, rules: Rules, faults: FaultHandler) -> None:
        self._rules = rules
        self._faults = faults

    def take_comment(self, text: bytes) -> None:
        """PuLP states the sense in a comment."""
        if text.strip().upper().startswith(b"*SENSE:MAX"):
            self._sense_comment = Excerpt(self._faults.reporter.line, text, slice(0, len(text)))

    def take_header(self, keyword: str, here: Excerpt, has_value: bool, seen: Container[str]) -> None:
        """Note where other readers would take OBJNAME or OBJSENSE differently."""
        if keyword == "OBJNAME":
            self._faults.report(Fault.OBJECTIVE_NAMED, here)
        elif has_value:
            detail = "with its value on the same line is ignored by CPLEX and lp_solve"
            self._faults.report(Fault.SENSE_PLACE, here, detail)
        elif "ROWS" in seen or "NAME" not in seen:
            detail = "is refused by CPLEX, MOSEK and SCIP unless it follows NAME"
            self._faults.report(Fault.SENSE_PLACE, here, detail)

    def take_value(self, keyword: str, value: Excerpt, seen: Container[str]) -> None:
        report = self._faults.report
        if self._rules.card_images and (value.text[:1].strip() or not value.lies_in(SETTING_FIELD)):
            report(Fault.NOT_FIXED, value)
        if keyword == "OBJSENSE":
            senses = _SENSES if self._rules.card_images else _ALL_SENSES
            if (sense := senses.get(value.blamed.upper())) is None:
                report(Fault.BAD_SENSE, value)
            elif not value.blamed.isupper():
                report(Fault.LOWER_CASE, value)
            self.sense = sense or self.sense
        elif "COLUMNS" not in seen:
            self._named = value
        elif self._rules.objective is None and value.blamed != self.name:
            report(Fault.SECTION_ORDER, value, "cannot be made the objective after COLUMNS; use objective=")

    def choose_row(self, header: Excerpt) -> None:
        """End the rows, at the header of COLUMNS."""
        rows = self._faults.store.rows
        if not len(rows):
            self._faults.report(Fault.EMPTY_ROWS, header)
        wanted, excerpt = None, header
        if self._rules.objective is not None:
            utf8, windows = spellings(self._rules.objective)
            wanted = utf8 if rows.declares(utf8) or not rows.declares(windows) else windows
            excerpt = header if self._rules.card_images else NOWHERE
        elif self._named is not None:
            wanted, excerpt = self._named.blamed, self._named
        if (name := rows.close(wanted)) is not None:
            self.name = name
            if name in rows.weighted_objectives:
                self._take_weight(rows.weighted_objectives)
        elif wanted is None:
            self._faults.report(Fault.NO_OBJECTIVE, excerpt)
        else:
            self._faults.report(Fault.OBJECTIVE_NOT_FOUND, excerpt, quote(decode(wanted)))

    def _take_weight(self, objectives: dict[bytes, tuple[int, float, bytes]]) -> None:
        line, weight, sense = objectives[self.name]
        self._own_sense = _SENSES.get(sense.upper())
        # The warning about several objectives has told the weight of the first.
        if weight != 1 and self.name != next(iter(objectives)):
            self._faults.report(
                Fault.OBJECTIVE_WEIGHT, Excerpt(line), ignored_weight(decode(self.name), weight)
            )

    def finish(self, seen: Container[str]) -> None:
        """Settle the sense. The option wins, then the objective's own line, OBJSENSE and the comment."""
        wanted = self._rules.sense
        if wanted == "min" or wanted == "max":
            self.sense = wanted
        elif self._own_sense:
            self.sense = self._own_sense
        elif self._sense_comment and "OBJSENSE" not in seen:
            if wanted == "comment":
                self.sense = "max"
            else:
                self._faults.report(Fault.SENSE_COMMENT, self._sense_comment)
