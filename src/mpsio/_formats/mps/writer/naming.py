"""The names of an MPS file: missing ones are made, and those it cannot hold are refused or replaced."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._base.errors import quote
from mpsio._base.threads import ThreadPool
from mpsio._formats.group_pieces import is_not_plus_zero
from mpsio._formats.mps.writer.formatter import Flaw, numbered_names, spelt_like, survey
from mpsio._formats.renaming import replaced_names, unused_name
from mpsio._io.output import lines_a_piece
from mpsio._model.hazards import Trait, traits
from mpsio._model.hazards.survey import Survey
from mpsio._model.model import Model
from mpsio._model.names import Names, name_arrays, pack_names
from mpsio._model.records import cone_arrays, sos_arrays
from mpsio._native.names import NameTable, index_names

# A message gives the first reason that applies, so those that hold in every layout come first.
_REASONS = {
    Flaw.EMPTY: "is empty",
    Flaw.CONTROL: "holds a control character, or white space that would be lost",
    Flaw.HUGE_NAME: "is too long for a line",
    Flaw.REPEAT: "is used twice",
    Flaw.UNUSUAL: "would not read back, as a line cannot hold it or it looks like a comment or a keyword",
    Flaw.BLANK: "holds a blank, and so needs the fixed columns, which it or a name beside it does not fit",
    Flaw.WIDE: "is longer than the 8 bytes of the fixed layout",
}
_ALWAYS = Flaw.EMPTY | Flaw.CONTROL | Flaw.HUGE_NAME | Flaw.REPEAT
FIXED_WIDTH = 8
# A header's argument may hold these between its words.
_AS_BLANKS = str.maketrans("\t\v\f", "   ")
# HiGHS takes a line that starts with one of these, in any case, for a header even if it is indented.
_HEADERS = (b"name", b"objsense", b"qsection", b"csection", b"qcmatrix")
_MAX_FIXED_COUNT = 10**7  # a letter and seven digits


class Label(NamedTuple):
    """One name, also in the form that the formatter takes."""

    text: str
    table: NameTable


def label(text: str) -> Label:
    return Label(text, _survey([text])[0])


def _survey(names: Iterable[str]) -> tuple[NameTable, NDArray[np.uint8]]:
    return survey(*name_arrays(names))


def _holds(table: NameTable) -> Callable[[str], bool]:
    return lambda name: table.position(name.encode()) >= 0


def _headers_among(names: Names) -> list[int]:
    return sorted(position for word in _HEADERS for position in spelt_like(*name_arrays(names), word))


def _fits_only_in_characters(name: str) -> bool:
    return len(name) <= FIXED_WIDTH < len(name.encode())


def _padded_to_characters(names: Sequence[str]) -> NameTable:
    return index_names(*name_arrays(name.ljust(FIXED_WIDTH) for name in names))


def _survey_arguments(names: Sequence[str]) -> NDArray[np.uint8]:
    """The flaws of names that stand in a header, where a tab is kept like a blank."""
    flaws = _survey(names)[1]
    for k in np.flatnonzero(flaws & np.uint8(Flaw.CONTROL)).tolist():
        flaws[k] &= ~np.uint8(Flaw.CONTROL)
        flaws[k] |= _survey([names[k].translate(_AS_BLANKS)])[1][0] | np.uint8(Flaw.UNUSUAL)
    return flaws


class Naming:
    """Settles every name of a file.

    `traits` has an example of each kind of name that other solvers would misread. If `refusal` is not
    None, some name may not read back. The text is then read as a test, and this is the error if it fails.
    """

    def __init__(self, model: Model, is_fixed: bool, rename: bool, threads: int) -> None:
        self._model, self._is_fixed, self._rename = model, is_fixed, rename
        self._needs_trial = Flaw.UNUSUAL | (0 if is_fixed else Flaw.BLANK)
        self._banned = _ALWAYS | (Flaw.WIDE if is_fixed else 0)
        if rename:
            self._banned |= self._needs_trial | Flaw.LONG
        self.traits: dict[Trait, str] = {}
        self.has_blanks = False
        self._suspects: list[tuple[str, str, int]] = []  # the role, name and flaws of each risky name

        rows, cols = model.A.shape
        given = pack_names(model.row_names), pack_names(model.col_names)
        if threads > 1 and min(rows, cols) > lines_a_piece():
            with ThreadPool(2) as pool:
                surveys = pool.map(_survey, given)
        else:
            surveys = list(map(_survey, given))
        self.rows, self.row_names = self._table("row", given[0], rows, *surveys[0])
        self.cols, self.col_names = self._table("column", given[1], cols, *surveys[1])
        is_row, is_column = _holds(self.rows), _holds(self.cols)

        self.objective = self._objective(model.objective_name, is_row)
        self.rhs = self._set(
            "RHS", "RHS", model.rhs_name, lambda name: is_row(name) or name == self.objective.text
        )
        self.ranges = self._set("RANGES", "RNG", model.ranges_name, lambda name: False)
        self.bounds = self._set("BOUNDS", "BND", model.bounds_name, is_column)
        self.title = self._title(model.name)
        self.cones = self._groups("cone", "K", cone_arrays(model.cones).names, unique=True)
        self.sets = self._ordered_sets(model)
        # After a set called S1, "S1 column priority" would read as a member of it.
        priorities = sos_arrays(model.sos).priorities
        self.labelled_sets = [
            k
            for k in np.flatnonzero(is_not_plus_zero(priorities)).tolist()
            if k and self.sets[k - 1] in traits.SOS_TYPES and is_column(self.sets[k])
        ]
        likeliest = max(self._suspects, key=lambda suspect: len(suspect[1]), default=None)
        self.refusal = None if likeliest is None else self._refusal(*likeliest)
        if self.has_blanks and any(map(_fits_only_in_characters, self._field_names())):
            self._pad_to_characters()

    def _field_names(self) -> Iterable[str]:
        labels = (self.objective, self.rhs, self.ranges, self.bounds)
        return itertools.chain(self.row_names, self.col_names, (item.text for item in labels))

    def _pad_to_characters(self) -> None:
        """Count the fixed columns in characters, for a name that fits them so but not in bytes."""
        self.rows, self.cols = _padded_to_characters(self.row_names), _padded_to_characters(self.col_names)
        self.objective, self.rhs, self.ranges, self.bounds = (
            Label(item.text, _padded_to_characters([item.text]))
            for item in (self.objective, self.rhs, self.ranges, self.bounds)
        )

    def _refusal(self, role: str, name: str, flaws: int) -> str:
        reason = next(reason for flaw, reason in _REASONS.items() if flaws & flaw)
        other = "layout='free' or " if flaws == Flaw.WIDE and " " not in name else ""
        return f"the {role} name {quote(name)} {reason}: write with {other}rename=True, or as .npz"

    def _faulty(self, role: str, names: Sequence[str], flaws: NDArray[np.uint8]) -> list[int]:
        """The positions of the names to replace. Unless that is allowed, the first is an error."""
        positions = np.flatnonzero(flaws & np.uint8(self._banned))
        if not self._rename:
            if len(positions):
                first = int(positions[0])
                raise ValueError(self._refusal(role, names[first], int(flaws[first]) & self._banned))
            self._note_kept(role, names, flaws)
        self._note_blanks(names, flaws)
        return positions.tolist()

    def _note_blanks(self, names: Sequence[str], flaws: NDArray[np.uint8]) -> None:
        """The fixed layout keeps blanks even with `rename`."""
        kept = np.flatnonzero(flaws & np.uint8(Flaw.BLANK))
        kept = kept[flaws[kept] & np.uint8(self._banned) == 0]
        if len(kept) and not self.has_blanks:
            self.has_blanks = True
            self._note(traits.blank_in_name, names[int(kept[0])])

    def _note_kept(self, role: str, names: Sequence[str], flaws: NDArray[np.uint8]) -> None:
        """Record what follows from keeping flawed names: warnings, and the need for a trial."""
        for position in np.flatnonzero(flaws & np.uint8(self._needs_trial | Flaw.LONG)).tolist():
            name, found = names[position], int(flaws[position])
            if found & Flaw.LONG:
                self._note(traits.long_name, name)
            if not (risks := found & self._needs_trial):
                continue
            self._suspects.append((role, name, risks))
            if role == "model":
                continue
            if name.startswith("$"):
                self._note(traits.dollar_name, name)
            elif risks & Flaw.UNUSUAL:
                self._note(traits.unusual_name, name)

    def _note(self, trait: Trait, name: str) -> None:
        self.traits.setdefault(trait, quote(name))

    def _replaced(self, letter: str, names: Sequence[str], positions: Sequence[int]) -> Sequence[str]:
        result = replaced_names(letter, names, positions)
        self._require_room(max((int(result[position][1:]) + 1 for position in positions), default=0))
        return result

    def _require_room(self, count: int) -> None:
        if self._is_fixed and count > _MAX_FIXED_COUNT:
            raise ValueError(
                f"the fixed layout has no room to number {count} names: write with layout='free'"
            )

    def _table(
        self, role: str, names: Names, count: int, table: NameTable, flaws: NDArray[np.uint8]
    ) -> tuple[NameTable, Names]:
        letter = role[0].upper()
        if len(names):
            if role == "column":
                self._mark_keywords(names, flaws)
            if not (positions := self._faulty(role, names, flaws)):
                return table, names
            if len(positions) < count:
                names = pack_names(self._replaced(letter, names, positions))
                return _survey(names)[0], names
        self._require_room(count)
        names = Names(*numbered_names(ord(letter), count))
        return _survey(names)[0], names

    def _mark_keywords(self, names: Names, flaws: NDArray[np.uint8]) -> None:
        """Have the columns replaced, if that is allowed, which a solver would take for keywords."""
        headers = _headers_among(names)
        markers = spelt_like(*name_arrays(names), b"marker") if self._model.integrality.any() else []
        markers = [position for position in markers if names[position] == "MARKER"]
        if self._rename:
            members = traits.members_called_as_types(Survey(self._model), names)
            flaws[headers + markers + members] |= np.uint8(Flaw.UNUSUAL)
            return
        for trait, positions in ((traits.header_name, headers), (traits.marker_name, markers)):
            if positions:
                self._note(trait, names[positions[0]])

    def _can_keep(self, role: str, name: str, more: int = 0) -> bool:
        return bool(name) and not self._faulty(role, [name], _survey([name])[1] | np.uint8(more))

    def _objective(self, name: str, is_row: Callable[[str], bool]) -> Label:
        can_keep = self._can_keep("objective", name, Flaw.REPEAT * is_row(name))
        return label(name if can_keep else unused_name("OBJ", is_row))

    def _set(self, section: str, stem: str, name: str, is_taken: Callable[[str], bool]) -> Label:
        """HiGHS loses a set's data if it takes the name for something else, so `rename` replaces those."""
        if self._can_keep(f"{section} set", name):
            if not (is_taken(name) or name.encode().lower() in _HEADERS or " " in name):
                return label(name)
            if not self._rename:
                self._note(traits.set_name, name)
                return label(name)
        return label(unused_name(stem, is_taken))

    def _title(self, name: str) -> str:
        """The rest of the NAME line, which may be of any width and hold blanks."""
        flaws = _survey_arguments([name]) & ~np.uint8(Flaw.EMPTY | Flaw.BLANK | Flaw.WIDE)
        if name.split()[:1] == ["*"]:  # a lone star opens a comment
            flaws |= np.uint8(Flaw.UNUSUAL)
        return "MODEL" if self._faulty("model", [name], flaws) else name

    def _groups(self, role: str, letter: str, names: Names, unique: bool) -> Sequence[str]:
        """Cones need distinct names. Ordered sets may share a name, or have none."""
        flaws = _survey_arguments(names)
        data, offsets = name_arrays(names)
        for k in (
            offsets.searchsorted(np.flatnonzero((data == ord("*")) | (data == ord(" "))), "right") - 1
        ).tolist():
            if names[k][0] == "*" or " " in names[k]:
                flaws[k] |= np.uint8(Flaw.UNUSUAL)
        missing = np.flatnonzero(flaws & np.uint8(Flaw.EMPTY))
        flaws[missing] = 0
        if not unique:
            flaws &= ~np.uint8(Flaw.REPEAT)
            missing = missing[:0]
        return self._replaced(letter, names, [*missing.tolist(), *self._faulty(role, names, flaws)])

    def _ordered_sets(self, model: Model) -> Sequence[str]:
        """A set needs a name only before a priority."""
        sets = sos_arrays(model.sos)
        names = self._groups("SOS", "T", sets.names, unique=False)
        with_priority = np.flatnonzero(is_not_plus_zero(sets.priorities)).tolist()
        return self._replaced("T", names, [k for k in with_priority if not names[k]])
