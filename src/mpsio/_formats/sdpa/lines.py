"""Turns faults in an SDPA file into diagnostics, and decides which of them stop the read."""

import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, NoReturn

from mpsio._base.codes import Code
from mpsio._base.errors import MAX_DIAGNOSTICS, Diagnostic, ParseError, decode, quote

# A word, as the core's next_word finds it.
WORD = re.compile(rb"(?:(?!\xc2\xa0)[^ \t\f\v,(){}\xa0])++")
_HARD_SPACE = re.compile(rb"\xc2?\xa0")
_DECIMAL_COMMA = re.compile(rb"\d,\d")
# Fortran fills a field with asterisks if the number does not fit. They may touch the fields beside them.
_OVERFLOW = re.compile(rb"[-+.\dEeDd]*\*{2}[-+.\dEeDd*]*")
OVERFLOW_CAUSE = (
    "asterisks stand in the place of a number: Fortran prints them for a number that is too wide for its"
    " field, so write the file again with a wider format"
)
_COMMENT_SIZE = 4096  # bytes of a comment that are kept; SCIP-SDP's keywords and indices need far fewer
_COMMENT = re.compile(rb"""[*"](?<![^ \t\f\v,(){}\xa0].)\s*""")


def useful_length(line: bytes) -> int:
    """The length of a line without the tail of a long comment."""
    comment = _COMMENT.search(line) if len(line) > _COMMENT_SIZE else None
    return min(comment.end() + _COMMENT_SIZE, len(line)) if comment else len(line)


class Abandoned(Exception):
    """A check has found as much as it can."""


class Line(NamedTuple):
    number: int
    text: bytes

    @classmethod
    def trimmed(cls, number: int, text: bytes) -> "Line":
        """The same line, however much of a long comment the source has dropped."""
        return cls(number, text[: useful_length(text)])

    def span(self, first: int, count: int = 1) -> slice:
        """Where some words stand; past the last, the end of the line."""
        words = list(islice(WORD.finditer(self.text), first, first + count))
        end = len(self.text.rstrip())
        return slice(words[0].start(), words[-1].end()) if words else slice(end, end)

    def word(self, index: int) -> bytes:
        return self.text[self.span(index)]

    def quoted(self, index: int) -> str:
        return quote(decode(self.word(index)))

    def is_overflow(self, index: int) -> bool:
        """Whether a word is what Fortran prints for a number that does not fit its field."""
        return _OVERFLOW.fullmatch(self.word(index)) is not None

    def hard_space(self) -> slice:
        match = _HARD_SPACE.search(self.text)
        return slice(*match.span()) if match else slice(0, 0)

    def comma_hint(self) -> str:
        """For a line that has too many numbers."""
        if _DECIMAL_COMMA.search(self.text):
            return "; a comma separates numbers, so a decimal comma must be written as a point"
        return ""

    def no_number(self, index: int, integer: bool) -> str:
        """Why a word is not the number that it should be."""
        if self.is_overflow(index):
            return OVERFLOW_CAUSE
        word = decode(self.word(index))
        message = f"{quote(word)} is not {'an integer' if integer else 'a finite number'}"
        if "\N{MINUS SIGN}" in word or "\N{EN DASH}" in word:
            return f"{message}: its minus sign must be the ASCII one"
        if ";" in word:
            return f"{message}: numbers are separated by blanks or commas, not by semicolons"
        return message


class Findings:
    """Raises the first error or, if it `collects`, keeps them all."""

    def __init__(self, path: str | None, *, strict: bool = False, collects: bool = False) -> None:
        self._path = path
        self._strict = strict
        self._collects = collects
        self._found: dict[Hashable, Diagnostic] = {}
        self._counts: Counter[Hashable] = Counter()

    def counts_again(self, cause: Hashable, count: int = 1) -> bool:
        """Count more lines with a cause that has been reported. False if it has not."""
        if cause not in self._found:
            return False
        self._counts[cause] += count
        return True

    def report(
        self,
        code: Code,
        message: str,
        line: Line | None = None,
        span: slice | None = None,
        *,
        cause: Hashable = None,
        count: int = 1,
    ) -> None:
        """Lines with one `cause` make one diagnostic. A warning's cause is its code."""
        is_warning = code.startswith("NW_")
        cause = code if is_warning else cause or object()
        if self.counts_again(cause, count):
            return
        found = Diagnostic(code, message, path=self._path)
        if line is not None:
            found = replace(found, line=line.number, text=decode(line.text))
        if line is not None and span is not None:
            column = len(decode(line.text[: span.start])) + 1
            found = replace(found, column=column, width=max(1, len(decode(line.text[span]))))
        if is_warning and not self._strict:
            found = replace(found, severity="warning")
        elif not self._collects:
            raise ParseError(found)
        self._found[cause], self._counts[cause] = found, count
        if len(self._found) == MAX_DIAGNOSTICS:
            self._counts.clear()  # they would depend on where this chunk ends
            raise Abandoned

    def fail(self, code: Code, message: str, line: Line | None = None, span: slice | None = None) -> NoReturn:
        """Report an error after which nothing more can be judged."""
        self.report(code, message, line, span)
        raise Abandoned

    def hard_space(self, line: Line, *, is_error: bool, count: int = 1) -> None:
        if is_error:
            self.fail(Code.NE_INVALID_FORMAT, "a non-breaking space is no separator", line, line.hard_space())
        message = "a non-breaking space is read as a blank"
        self.report(Code.NW_NON_BREAKING_SPACE, message, line, line.hard_space(), count=count)

    def diagnostics(self) -> list[Diagnostic]:
        found = [replace(item, count=self._counts.get(cause, 1)) for cause, item in self._found.items()]
        return sorted(found, key=lambda item: (item.line is None, item.line))
