"""The outline of an MPS file: its problems, and the order of their sections.

The core calls in here for each header, and for each line that stands in no data section.
"""

import re
from typing import NoReturn

from mpsio._base.errors import decode, quote, spellings
from mpsio._base.findings import StopChecking
from mpsio._formats.mps import hints
from mpsio._formats.mps.details import Detail, MissingSet
from mpsio._formats.mps.excerpts import (
    NAME_FIELD,
    NOWHERE,
    SEQUENCE_START,
    Excerpt,
    name_on_card,
    setting_on_line,
    without_sequence_number,
)
from mpsio._formats.mps.fault_handler import FaultHandler
from mpsio._formats.mps.objective import Objective, is_sense
from mpsio._formats.mps.order import ONCE_ONLY, SETTINGS, missing_section, order_fault
from mpsio._formats.mps.parser import Fault, Layout, Section
from mpsio._formats.mps.rules import KEYWORDS, Rules
from mpsio._formats.mps.trailer import Trailer

# A file with more lines of text than this above the first header is taken for another kind of file.
_MAX_TITLE_LINES = 20
_UNSUPPORTED = {
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "PWLNAM": "piecewise-linear constraints",
    "PWLCON": "piecewise-linear constraints",
    "NLCONS": "nonlinear constraints",
    "SCENARIOS": "scenarios",
}
# The compiled parser ends a word at any control character. Only skipped text can hold one.
_CONTROL_AS_BLANK = bytes(range(256)).replace(bytes(range(32)), b" " * 32)
_WORD = re.compile(rb"\S+")
# The usual headers after each keyword. They need no check, unless an option or a preset asks for more.
_USUAL_NEXT = {
    "NAME": ("ROWS",),
    "ROWS": ("COLUMNS",),
    **dict.fromkeys(("COLUMNS", "RHS", "RANGES", "BOUNDS"), ("RHS", "RANGES", "BOUNDS", "ENDATA")),
}
# The keyword and what `enter` returns, by the keyword before and the words of the header.
_USUAL_STEPS = {
    (before, word.encode()): (word, (KEYWORDS[word].section, False))
    for before, words in _USUAL_NEXT.items()
    for word in words
}
_USUAL_NAME_LINE = re.compile(rb"NAME(?: +([!-~]+))?")
_IN_NAME = Section.NAME, False
_NAME_HEADER = Excerpt(None, b"NAME", slice(0, 4))


class Outline:
    _is_skipping = _has_skipped = _lost_section = False
    _trailer: Trailer | None = None

    def __init__(self, rules: Rules, faults: FaultHandler) -> None:
        self._rules = rules
        self._faults = faults
        self._report = faults.report
        self._is_default = (
            rules.problem is None and rules.dialect.check_order is None and rules.on_header is None
        )
        self.keywords = rules.dialect.keyword_table
        self._start_problem()

    def _start_problem(self) -> None:
        self.seen: dict[str, int] = {}  # the keywords of the headers so far, with their first lines
        self.name = b""
        self.objective = Objective(self._rules, self._faults)
        self.awaits_value = False
        # The name, if the last word of its line turns out to be a sequence number.
        self._unnumbered_name: bytes | None = None
        # A word in columns 72-80 of OBJNAME: its value, unless the next line has one.
        self._lone_word: Excerpt | None = None
        self._keyword = ""
        self._header = NOWHERE
        self._titles: list[Excerpt] = []

    # Calls from the core

    def enter(self, text: bytes, start: int, end: int) -> tuple[Section, bool]:
        """Take a header, whose words are text[start:end]. Returns its section, and `Keyword.is_full`."""
        faults = self._faults
        line = faults.reporter.line
        if self._is_default and (usual := self._usual_step(text, end, line)) is not None:
            self._keyword = faults.section = usual[0]
            faults.section_line = line
            self.seen.setdefault(usual[0], line)
            return usual[1]
        words = text[start:end].translate(_CONTROL_AS_BLANK).split(None, 1)
        here = Excerpt(line, text, slice(start, start + len(words[0])))
        argument = Excerpt(line, text, slice(end - len(words[1]), end)) if len(words) > 1 else None
        word = words[0].upper().decode("latin-1")
        if (section := self._skip_header(word, here, argument)) is not None:
            return section, False
        keyword = self._rules.dialect.keywords[word]
        self._check_order(word, keyword.section, here)

        self._leave_section(word, here)
        self._keyword = faults.section = word
        self._header, faults.section_line = here, line
        if self._rules.on_header is not None:
            self._rules.on_header(line, word)
        self._begin_section(word, here, argument)
        self.seen.setdefault(word, line)
        if argument and not keyword.has_arguments and not (word == "LAZYCONS" and argument.blamed.isdigit()):
            self._report(Fault.HEADER_TEXT, argument)
        return keyword.section, keyword.is_full

    def stray_line(self, text: bytes, is_indented: bool) -> Section:
        """Take a line that is neither a header nor in a data section. Returns the section to go on in."""
        first = _WORD.search(text)
        assert first is not None
        here = Excerpt(self._faults.reporter.line, text, slice(*first.span()))
        if not self.seen:
            if first[0].startswith(b"*") and not self._rules.card_images:  # in a wholly indented file
                self.objective.take_comment(text)
                return Section.PREAMBLE
            self._titles.append(here)
            if len(self._titles) > _MAX_TITLE_LINES:
                self._fail(Fault.NO_SECTION, self._titles[0])
            return Section.PREAMBLE
        if self.awaits_value and (is_indented or not self._rules.card_images):
            if not is_indented:
                self._report(Fault.INDENTATION, here)
            self.awaits_value, self._lone_word = False, None
            value = setting_on_line(here, self._rules.card_images)
            self.objective.take_value(self._keyword, value, self.seen)
        elif not is_indented:
            return self._unknown_section(here)
        elif self._keyword == "NAME":
            self._lost_section = True
            self._report(Fault.NO_SECTION, here)
            return Section.NAME
        else:
            self._report(Fault.EXTRA_SETTING, here, self._keyword)
        return Section.SETTING

    def finish(self) -> None:
        """Report what is missing, now that the text has ended."""
        if "ENDATA" in self.seen:
            if self._trailer:
                self._trailer.finish()
            return
        if self._rules.problem is not None and "NAME" not in self.seen and (self.seen or self._has_skipped):
            self._fail(Fault.PROBLEM_NOT_FOUND, NOWHERE, quote(self._rules.problem))
        if not self.seen:
            if self._titles:
                self._fail(Fault.NO_SECTION, self._titles[0])
            self._fail(Fault.EMPTY_FILE, NOWHERE)
        self._report(Fault.NO_ENDATA, NOWHERE)

    # Headers

    def _usual_step(self, text: bytes, end: int, line: int) -> tuple[str, tuple[Section, bool]] | None:
        """The keyword and result of a plain header in its usual place, whose work is then done. Else None."""
        previous = self._keyword
        if not previous:
            if (
                self._titles
                or end > SEQUENCE_START
                or not (match := _USUAL_NAME_LINE.fullmatch(text, 0, end))
            ):
                return None
            self.name, self._header = match[1] or b"", _NAME_HEADER
            return "NAME", _IN_NAME
        step = _USUAL_STEPS.get((previous, text[:end]))
        if step is None or (previous == "COLUMNS" and not self._faults.store.column_count):
            return None
        if step[0] == "COLUMNS":
            self.objective.choose_row(Excerpt(line, text, slice(0, end)))
        elif step[0] == "ENDATA":
            self._end_problem()
        return step

    def _skip_header(self, word: str, here: Excerpt, argument: Excerpt | None) -> Section | None:
        """The section to go on in, if the line starts no section of the problem that is read."""
        if self._is_skipping:
            self._is_skipping = False
            self._start_problem()
            return Section.PREAMBLE
        if "ENDATA" in self.seen:
            self._trailer = self._trailer or Trailer(self._rules, self._faults, self.name)
            self._trailer.take_header(word, here, argument)
            return Section.TRAILER
        if (keyword := self._rules.dialect.keywords.get(word)) is None:
            return self._unknown_section(here)
        if not self.seen and argument and not keyword.has_arguments and not here.blamed.isupper():
            return self.stray_line(here.text, False)  # a title such as "Rows of the plan"
        if self._rules.problem is not None and not self._is_wanted(word, here, argument):
            self._is_skipping, self._has_skipped = word != "ENDATA", True
            self._start_problem()
            return Section.OTHER_PROBLEM if self._is_skipping else Section.PREAMBLE
        if word == "NAME" and list(self.seen) == [word] and not self._header.blamed.isupper():
            self._titles, self.seen, self.name = [*self._titles, self._header], {}, b""  # "Name of the plan"
        return None

    def _is_wanted(self, word: str, here: Excerpt, argument: Excerpt | None) -> bool:
        """Whether this header may belong to the problem that was asked for."""
        if "NAME" in self.seen or word in SETTINGS:
            return True
        if word != "NAME" or argument is None:
            return word == "NAME" and not self._rules.problem
        name = argument.blamed
        forms = {name[:8].rstrip()} if self._rules.card_images else {name, name.split()[0]}
        if (shorter := without_sequence_number(here, argument)) is not None:
            forms.add(shorter.blamed)
        return not forms.isdisjoint(spellings(self._rules.problem or ""))

    def _unknown_section(self, here: Excerpt) -> Section:
        word = decode(here.blamed).upper()
        if word in _UNSUPPORTED:
            detail = f": a Model cannot hold {_UNSUPPORTED[word]}"
        else:
            detail = hints.suggestion(word, self._rules.dialect.keywords.__contains__)
            self._lost_section = True
        self._report(Fault.UNKNOWN_SECTION, here, detail)
        return Section.UNKNOWN

    def _check_order(self, word: str, section: Section, here: Excerpt) -> None:
        preset = self._rules.dialect.check_order
        if preset is not None and (fault := preset(word, self.seen)) is not None:
            self._fail(fault[0], here, fault[1])
        if (fault := order_fault(word, section, self._keyword, self.seen)) is None:
            return
        if missing_section(section, self.seen) and (self._lost_section or self._faults.has_errors):
            raise StopChecking  # the header is probably there, but was not recognised
        self._fail(fault[0], here, fault[1])

    def _leave_section(self, following: str, here: Excerpt) -> None:
        if self._titles and not self.seen:
            self._report(Fault.TITLE, self._titles[0])
        if self._lone_word:
            self.objective.take_value(self._keyword, self._lone_word, self.seen)
            self._lone_word = None
        elif self.awaits_value:
            self._report(Fault.EMPTY_SETTING, self._header)
        if self._keyword == "COLUMNS" and not self._faults.store.column_count:
            self._report(Fault.EMPTY_COLUMNS, here)
        if following == "COLUMNS":
            self.objective.choose_row(here)

    def _begin_section(self, word: str, here: Excerpt, argument: Excerpt | None) -> None:
        if argument and word in ONCE_ONLY and (shorter := without_sequence_number(here, argument)):
            argument = self._settle_last_word(word, argument, shorter)
        self.awaits_value = word in SETTINGS and argument is None
        if word == "NAME" and argument:
            if self._rules.card_images and not (argument := name_on_card(argument)).lies_in(NAME_FIELD):
                self._report(Fault.NOT_FIXED, argument)
            self.name = argument.blamed
        elif word == "QSECTION":
            self._report(Fault.QSECTION_USED, here)
        elif word == "ENDATA":
            self._end_problem()
        elif word in SETTINGS:
            self.objective.take_header(word, here, argument is not None, self.seen)
            if argument:
                self.objective.take_value(word, argument, self.seen)

    def _settle_last_word(self, word: str, argument: Excerpt, shorter: Excerpt) -> Excerpt | None:
        """The argument of NAME or of a setting whose last word stands where a sequence number would."""
        if self._rules.layout != Layout.FIXED:
            if word == "NAME":
                self._unnumbered_name = shorter.blamed
                return argument
            if word == "OBJSENSE" and is_sense(argument.blamed):
                return argument
            if word == "OBJNAME" and not shorter.blamed:
                self._lone_word = argument
        return shorter if shorter.blamed else None

    def _end_problem(self) -> None:
        if self._unnumbered_name is not None and self._faults.store.has_sequence_numbers:
            self.name = self._unnumbered_name
        self.objective.finish(self.seen)
        if "NAME" not in self.seen:
            self._report(Fault.NO_NAME, NOWHERE)
        if "RHS" not in self.seen and not self._lost_section:
            self._report(Fault.NO_RHS, NOWHERE)
        asked = self._rules.rhs, self._rules.ranges, self._rules.bounds
        if asked != (None, None, None):
            found = self._faults.store.chosen_sets()
            for kind, name, chosen in zip(("RHS", "RANGES", "BOUNDS"), asked, found, strict=True):
                if name is not None and chosen is None:
                    self._report(Fault.SET_NOT_FOUND, NOWHERE, MissingSet(kind, name))

    def _fail(self, fault: Fault, excerpt: Excerpt, detail: Detail = "") -> NoReturn:
        self._report(fault, excerpt, detail)
        raise StopChecking
