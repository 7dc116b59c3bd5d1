"""Reads a format that is mostly tables of numbers, from an outline of the order in which they come.

An outline is a generator. It asks for what it expects next with ``yield from`` and a method of `Lines`, and
returns what it has read. The tables are filled by compiled code, on all threads. The first error ends the
read.

A table's memory follows its lines, not its stated count. Repeats are found after the text has been read, and
`Table.line_of` then gives an entry's line.
"""

import re
from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn, TypeAlias, TypeVar

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, decode, quote
from mpsio._base.findings import Findings, StopChecking
from mpsio._base.pasted import describe_pasted
from mpsio._base.tuning import tuning
from mpsio._io.source import Source
from mpsio._native import pipeline
from mpsio._native.tables import Content, Driver, Fault, Table

_Result = TypeVar("_Result")
_WORD = re.compile(rb"[^ \t\f\v]+")
_COUNT = re.compile(rb"\+?\d{1,18}")
_NUMBER = re.compile(rb"(?i)[-+]?(?:(?:\d++\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|inf(?:inity)?)")
_CONTENT_NAMES = {Content.FINITE_VALUE: "value", Content.ANY_VALUE: "value", Content.NAME: "name"}


class Syntax(NamedTuple):
    """How a format writes its lines, and its codes for the faults that any outline can meet."""

    comment_starts: bytes
    allows_remarks: bool  # whether any words may follow those that a line needs
    first_index: int
    bad_line: Code
    bad_number: Code
    bad_index: Code
    cut_off: Code


class Line(NamedTuple):
    """A line that is neither blank nor a comment."""

    number: int
    text: bytes

    def spans(self, most: int) -> list[slice]:
        """Where its first words lie."""
        return [
            slice(*match.span()) for _, match in zip(range(most), _WORD.finditer(self.text), strict=False)
        ]


Steps: TypeAlias = Generator[Table | None, Line | None, _Result]


class _Finished(Exception):
    """The outline has returned, so the rest of the text is not wanted."""


class Lines:
    """What an outline asks for the text. `what` is a phrase for messages, such as "the number of rows"."""

    def __init__(self, syntax: Syntax, findings: Findings) -> None:
        self.findings = findings
        self.latest = Line(0, b"")  # the last line that `next` gave
        self._syntax = syntax
        self._table: tuple[str, Mapping[str, int], Content] = ("", {}, Content.NOTHING)
        self._last_line: Callable[[], int] = lambda: 0

    def next_or_none(self) -> Steps[Line | None]:
        """The next line, or None at the end of the file."""
        return (yield None)

    def next(self, what: str) -> Steps[Line]:
        if (line := (yield None)) is None:
            self.fail_at(self._syntax.cut_off, f"the file ends before {what}", self._last_line())
        self.latest = line
        return line

    def words(self, what: str, count: int) -> Steps[tuple[Line, list[slice]]]:
        """The next line, and where its `count` words lie."""
        line = yield from self.next(what)
        spans = line.spans(count + 1)
        if len(spans) < count or (len(spans) > count and not self._syntax.allows_remarks):
            message = f"this line must hold {what}, which is {count} word{'s' * (count > 1)}"
            self.findings.fail(self._syntax.bad_line, message, line, spans[-1])
        return line, spans[:count]

    def counts(self, what: str, count: int = 1) -> Steps[list[int]]:
        """A line of whole numbers that are not negative."""
        line, spans = yield from self.words(what, count)
        for span in spans:
            if not _COUNT.fullmatch(line.text[span]):
                self._fail_at_word(f"a whole number, as {what} must be", line, span)
        return [int(line.text[span]) for span in spans]

    def number(self, what: str, may_be_infinite: bool = False) -> Steps[float]:
        line, (span,) = yield from self.words(what, 1)
        word = line.text[span].lower()
        value = float(word.replace(b"d", b"e")) if _NUMBER.fullmatch(word) else None
        if value is None or (abs(value) == float("inf") and not may_be_infinite):
            self._fail_at_word(
                f"a {'' if may_be_infinite else 'finite '}number, as {what} must be", line, span
            )
        return value

    def table(
        self,
        what: str,
        count: int,
        limits: Mapping[str, int],
        content: Content,
        keep: Callable[[Table], None] | None = None,
    ) -> Steps[Table]:
        """The next `count` lines. `limits` names each index, as in "row", and says how many there are.

        `keep` is given the table while it is empty, and so has the lines that come before an error.
        """
        table = Table(count, list(limits.values()), content, self._syntax.first_index)
        if keep is not None:
            keep(table)
        if count:
            self._table = what, limits, content
            yield table
        if table.filled < count:
            message = f"the file ends after {table.filled} of the {count} lines of {what}"
            self.fail_at(self._syntax.cut_off, message, self._last_line())
        return table

    def fail_at(self, code: Code, message: str, line_number: int) -> NoReturn:
        """Report an error on a line whose text is gone, such as one that `Table.line_of` gives."""
        self.findings.add(Diagnostic(code, message, line=line_number or None, path=self.findings.path))
        raise StopChecking

    def _fail_at_word(self, expected: str, line: Line, span: slice) -> NoReturn:
        word = decode(line.text[span])
        cause = f": it {flaw}" if (flaw := describe_pasted(word)) else ""
        self.findings.fail(self._syntax.bad_number, f"{quote(word)} is not {expected}{cause}", line, span)

    def _refuse(self, fault: Fault, line: Line, span: slice, position: int) -> NoReturn:
        what, limits, content = self._table
        fields = ["keyword"] * (content == Content.KEYWORD) + list(limits)
        fields += [_CONTENT_NAMES[content]] if content in _CONTENT_NAMES else []
        form = f"a line of {what} is '{' '.join(name.replace(' ', '-') for name in fields)}'"
        if fault in (Fault.TOO_FEW_WORDS, Fault.TOO_MANY_WORDS):
            self.findings.fail(self._syntax.bad_line, f"{form}; is the count above it right?", line, span)
        if fault == Fault.INDEX_OUT_OF_RANGE:
            name, first = fields[position], self._syntax.first_index
            allowed = (
                f"those run from {first} to {first + limits[name] - 1}" if limits[name] else "there are none"
            )
            message = f"{name} {quote(decode(line.text[span]))} in {what} is out of range: {allowed}"
            self.findings.fail(self._syntax.bad_index, message, line, span)
        kind = (
            "a whole" if fault == Fault.BAD_INDEX else "a finite" if content == Content.FINITE_VALUE else "a"
        )
        self._fail_at_word(f"{kind} number ({form})", line, span)


class _Listener:
    """Passes on to an outline what the compiled driver finds."""

    result: Any

    def __init__(self, lines: Lines, steps: Steps[Any]) -> None:
        self._lines, self._steps = lines, steps

    def resume(self, line: Line | None) -> Table | None:
        try:
            return self._steps.send(line)
        except StopIteration as end:
            self.result = end.value
            raise _Finished from None

    def take_line(self, number: int, text: bytes) -> Table | None:
        return self.resume(Line(number, text))

    def end_table(self) -> Table | None:
        return self.resume(None)

    def refuse(
        self, fault: int, number: int, text: bytes, start: int, length: int, position: int
    ) -> NoReturn:
        self._lines._refuse(Fault(fault), Line(number, text), slice(start, start + length), position)


def follow(
    outline: Callable[[Lines], Steps[_Result]],
    syntax: Syntax,
    source: Source,
    threads: int,
    findings: Findings,
) -> _Result:
    """Read a source by an outline, which must begin by asking for a line. Returns what the outline does."""
    lines = Lines(syntax, findings)
    listener = _Listener(lines, outline(lines))
    driver = Driver(
        listener, syntax.comment_starts, syntax.allows_remarks, tuning.instruction_set, tuning.fast_path
    )
    lines._last_line = lambda: driver.line - 1
    try:
        with suppress(_Finished):
            listener.resume(None)
            pipeline.run(driver, source, threads)
            while True:  # until the outline has taken in that the text has ended
                listener.resume(None)
    finally:
        del lines._last_line  # which makes a reference cycle
    result: _Result = listener.result
    return result
