"""Collects the errors and warnings of one read, whatever the format of the file."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NoReturn, Protocol

from mpsio._base.codes import Code
from mpsio._base.errors import MAX_DIAGNOSTICS, Diagnostic, ParseError, decode, decode_windows


class StopChecking(Exception):
    """Ends a check early: the list of findings is full, or the rest of the file cannot be judged."""


class SourceLine(Protocol):
    """A line of a file, without its line break. Numbers count from 1."""

    @property
    def number(self) -> int: ...

    @property
    def text(self) -> bytes: ...


def decode_around(line: bytes, span: slice) -> tuple[str, str, str]:
    """A line, the part before `span` and the part in it, all decoded with the encoding of the whole line."""
    text = decode(line)
    decode_part = decode_windows if len(text) == len(line) else decode
    return text, decode_part(line[: span.start]), decode_part(line[span])


class Findings:
    """The diagnostics of one read.

    The first error is raised as a `ParseError`, unless `collects` is set: then errors are kept as warnings
    are, and `StopChecking` is raised when there are `MAX_DIAGNOSTICS`. `strict` makes warnings errors.

    Findings with the same `cause`, which may be any hashable value, make one diagnostic. It shows the first
    of them, and its ``count`` says how many there were.
    """

    def __init__(self, path: str | None, *, strict: bool = False, collects: bool = False) -> None:
        self.path = path
        self._strict = strict
        self._collects = collects
        self._found: dict[Hashable, Diagnostic] = {}
        self._counts: dict[Hashable, int] = {}

    @property
    def has_errors(self) -> bool:
        return any(found.severity == "error" for found in self._found.values())

    def report(
        self,
        code: Code,
        message: str,
        line: SourceLine | None = None,
        span: slice | None = None,
        *,
        cause: Hashable = None,
        count: int = 1,
    ) -> None:
        """Report a fault in the bytes `span` of a line. An NW_ code is a warning, and is its own cause."""
        is_warning = code.startswith("NW_")
        if is_warning:
            cause = code
        if self.count_if_reported(cause, count):
            return
        found = Diagnostic(code, message, severity="warning" if is_warning else "error", path=self.path)
        if line is not None and span is not None:
            text, before, blamed = decode_around(line.text, span)
            width = max(1, len(blamed))
            found = replace(found, line=line.number, text=text, column=len(before) + 1, width=width)
        elif line is not None:
            found = replace(found, line=line.number, text=decode(line.text))
        self.add(found, cause=cause, count=count)

    def fail(
        self, code: Code, message: str, line: SourceLine | None = None, span: slice | None = None
    ) -> NoReturn:
        """Report an error after which the rest of the file cannot be judged."""
        self.report(code, message, line, span)
        raise StopChecking

    def add(self, diagnostic: Diagnostic, *, cause: Hashable = None, count: int = 1) -> None:
        """Raise or keep a diagnostic that the caller has made."""
        if self.count_if_reported(cause, count):
            return
        if self._strict and diagnostic.severity == "warning":
            diagnostic = replace(diagnostic, severity="error")
        if diagnostic.severity == "error" and not self._collects:
            raise ParseError(diagnostic)
        key = object() if cause is None else cause
        self._found[key], self._counts[key] = diagnostic, count
        if len(self._found) >= MAX_DIAGNOSTICS:
            self._counts.clear()  # counts of part of a file would depend on how it was cut into chunks
            raise StopChecking

    def count_if_reported(self, cause: Hashable, count: int = 1) -> bool:
        """Add to the count of a cause that already has a diagnostic. Returns False if it has none."""
        if cause not in self._counts:
            return False
        self._counts[cause] += count
        return True

    def set_count(self, cause: Hashable, count: int) -> None:
        """Replace the count of a reported cause, for a parser that counts the repeats itself."""
        self._counts[cause] = count

    def diagnostics(self) -> list[Diagnostic]:
        """All that was kept, in the order of the lines. Those without a line come last."""
        found = [replace(item, count=self._counts.get(key, 1)) for key, item in self._found.items()]
        return sorted(found, key=lambda item: (item.line is None, item.line))
