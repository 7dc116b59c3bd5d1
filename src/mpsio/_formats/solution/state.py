"""What is known of a solution file while it is read, and the steps that all forms share."""

import math
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError, Severity, decode, quote
from mpsio._formats.solution.columns import has_blanks, nearest, respelled, values_for
from mpsio._formats.solution.helper_columns import HelperColumns
from mpsio._formats.solution.lines import padded
from mpsio._model.model import Model

NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?|inf(?:inity)?)", re.I | re.ASCII)
# If a row or column has a blank in its name, Gurobi names every column by its position.
_REPLACED_NAME = re.compile(r"C([0-9]{1,18})\([0-9]+\)")


class Reading:
    """The text, the current line, and what the lines so far have stated."""

    def __init__(self, text: bytes, path: str | None, model: Model, skips_unknown: bool) -> None:
        self.text, self.size, self.path, self.model = padded(text), len(text), path, model
        self.skips_unknown = skips_unknown
        self.values = values_for(model)
        self.offset = 0  # of the current line
        self.next_offset = 0
        self.objective: float | None = None
        self.status: str | None = None
        self.doubt: str | None = None  # how the file says that its values may be no solution
        self.helpers = HelperColumns(model)
        self.passed_over = 0  # the values that belong to no column of the model
        self.skipped: list[str] = []  # the names of those among them that are no helper columns
        # The columns that the form lists: all, the nonzero ones, or any that it likes, as a start does.
        self.lists: Literal["all", "nonzero", "some"] = "all"
        self.has_end_mark = False  # the form itself shows whether all values have come
        self.may_end_in_value = True  # so a last line without an end may have lost digits
        self.is_by_solver = True  # a solver may hide a helper column, which MIPLIB's form never does
        self.is_by_position = False  # the file has no names that would show it to be for another model
        self.blank = "_"  # what the solver writes for a blank in a name
        self.warnings: list[Diagnostic] = []
        self._respelled: dict[str, int] | None = None

    @property
    def count(self) -> int:
        """How many values the file has listed so far."""
        return self.values.count + self.passed_over

    def next_line(self) -> str | None:
        """The next line that is not empty, or None at the end."""
        while self.next_offset < self.size:
            self.offset = self.next_offset
            self.next_offset = self.text.index(b"\n", self.offset) + 1
            if line := self.text[self.offset : self.next_offset].strip():
                return line.decode()
        return None

    def other_lines(self, layout: str, most: int = sys.maxsize) -> Iterator[str]:
        """Take the ordinary lines at compiled speed and yield the others, until `most` values are listed."""
        while True:
            wanted = most - self.passed_over
            self.next_offset = self.values.read_lines(self.text, self.next_offset, layout, wanted)
            if self.count >= most or (line := self.next_line()) is None:
                return
            yield line

    def number(self, word: str) -> float:
        if not NUMBER.fullmatch(word):
            raise self.error(Code.NE_SOL_ILLEGAL_NUMBER, f"{quote(word)} is not a number", word)
        value = float(word.lower().replace("d", "e"))
        if math.isinf(value) and "inf" not in word.lower():
            raise self.error(Code.NE_SOL_ILLEGAL_NUMBER, f"{quote(word)} is too large a number", word)
        return value

    def give(self, name: str, word: str) -> None:
        """Give a column the value that `word` spells."""
        self.give_value(name, self.number(word))

    def give_value(self, name: str, value: float) -> None:
        if (column := self.values.position(name.encode())) < 0:
            if self._respelled is None:
                self._respelled = respelled(self.model.col_names, self.blank)
            column = self._respelled.get(name, -1)
        if column < 0 and (replaced := _REPLACED_NAME.fullmatch(name)) and self._has_blanks:
            self.is_by_position, name = True, f"C{replaced[1]}"
            column = int(replaced[1]) if int(replaced[1]) < len(self.model.c) else -1
        if column < 0:
            self._pass_over(name, value)
        elif self.values.is_given[column]:
            raise self.error(Code.NE_SOL_REPEAT_COLUMN, f"column {quote(name)} has a value already", name)
        else:
            self.values.give(column, value)

    @cached_property
    def _has_blanks(self) -> bool:
        return has_blanks(self.model.col_names) or has_blanks(self.model.row_names)

    def _pass_over(self, name: str, value: float) -> None:
        self.passed_over += 1
        if self.helpers.has(name, value):
            return
        if self.skips_unknown:
            self.skipped.append(name)
            return
        other = nearest(name, self.model.col_names)
        hint = "is this a solution of another model?" if other is None else f"did you mean {quote(other)}?"
        message = f"the model has no column {quote(name)}; {hint} To pass over such names, use unknown='skip'"
        raise self.error(Code.NE_SOL_UNKNOWN_COLNAME, message, name)

    def call_infeasible(self) -> None:
        status = "" if self.status is None else f" (its status is {quote(self.status)})"
        self.doubt = f"the file says that its values are no solution{status}"

    def error(self, code: Code, message: str, word: str = "") -> ParseError:
        """An error on the current line, which blames `word`."""
        return ParseError(self._on_line(code, message, word, "error"))

    def unexpected(self, expected: str) -> ParseError:
        return self.error(Code.NE_SOL_SYNTAX, f"this line of a solution file should be {expected}")

    def cut_off(self, sign: str) -> ParseError:
        self.go_to_last_line()
        return self.error(Code.NE_FILE_INCOMPLETE, f"the file is cut off: {sign}")

    def no_solution(self) -> ParseError:
        status = "" if self.status is None else f": its status is {quote(self.status)}"
        message = f"the file holds no solution{status}"
        return ParseError(Diagnostic(Code.NE_SOL_NO_SOLUTION, message, path=self.path))

    def go_to_last_line(self) -> None:
        self.offset = self.text.rfind(b"\n", 0, self.size - 1) + 1

    def warn_on_line(self, code: Code, message: str) -> None:
        self.warnings.append(self._on_line(code, message, "", "warning"))

    def warn(self, code: Code, message: str) -> None:
        self.warnings.append(Diagnostic(code, message, severity="warning", path=self.path))

    def _on_line(self, code: Code, message: str, word: str, severity: Severity) -> Diagnostic:
        start = self.text.rfind(b"\n", 0, self.offset) + 1
        text = decode(self.text[start : self.text.index(b"\n", start)])
        found = re.search(rf'(?<![^\s"]){re.escape(word)}(?![^\s"])', text) if word else None
        return Diagnostic(
            code,
            message,
            severity=severity,
            line=self.text.count(b"\n", 0, start) + 1,
            column=found.start() + 1 if found else None,
            width=len(word) or 1,
            text=text,
            path=self.path,
        )
