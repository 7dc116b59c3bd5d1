"""Diagnostics, and the exception and warning that carry one."""

import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from mpsio._base.codes import Code

Severity = Literal["error", "warning", "note"]

MAX_DIAGNOSTICS = 100
_MAX_QUOTED = 60
_MAX_SHOWN_LINE = 100
_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


def escape(text: str) -> str:
    """Spell out control characters, so that text from a file cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quote(word: str) -> str:
    """A word from a file, made short and safe for a message."""
    if len(word) > _MAX_QUOTED:
        word = f"{word[: _MAX_QUOTED // 2]}...{word[-_MAX_QUOTED // 2 :]}"
    return escape(word) if len(word) > 1 and word[0] == word[-1] == "'" else f"'{escape(word)}'"


def decode(raw: bytes) -> str:
    """Read bytes as UTF-8, or as Windows-1252 where that fails."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return decode_windows(raw)


# Windows keeps its five unassigned bytes as control characters; Python's codec refuses them.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


def decode_windows(raw: bytes) -> str:
    """Read bytes as Windows-1252: one character for each byte."""
    return raw.decode("latin-1").translate(_WINDOWS_1252)


def spellings(name: str) -> tuple[bytes, bytes]:
    """The bytes that a name given as an option may have in a file: in UTF-8, and in Windows-1252."""
    return name.encode(errors="backslashreplace"), name.encode("cp1252", "backslashreplace")


@dataclass(frozen=True)
class Diagnostic:
    """One finding in a file.

    ``line`` and ``column`` count from 1, and are ``None`` where no line is at fault. ``text`` is that
    line, and ``width`` the number of characters to blame. A warning stands for ``count`` lines of its kind.
    If an ``.npz`` has stored a code that this release does not know, ``code`` is a plain string.
    """

    code: Code
    message: str
    _: KW_ONLY
    severity: Severity = "error"
    line: int | None = None
    column: int | None = None
    width: int = 1
    section: str | None = None
    text: str = ""
    path: str | None = None
    count: int = 1

    def __str__(self) -> str:
        return "\n".join([self._headline(), *self._excerpt()])

    def _headline(self) -> str:
        place = (escape(self.path or "<input>"), self.line, self.column if self.line else None)
        repeats = f" ({self.count} times; this is the first)" if self.count > 1 else ""
        finding = escape(f"{self.code}: {self.message}")  # an .npz may have stored any text
        return f"{':'.join(str(part) for part in place if part)}: {finding}{repeats}"

    def _excerpt(self) -> list[str]:
        """The line, cut to a window around the fault, and the carets under it."""
        text = self.text.replace("\t", " ").rstrip(" ")
        if not text:
            return []
        fault = (self.column or 1) - 1
        start = max(0, min(fault - _MAX_SHOWN_LINE // 2, len(text) - _MAX_SHOWN_LINE))
        end = start + _MAX_SHOWN_LINE
        before = ("..." if start else "") + escape(text[start:fault])
        blamed = escape(text[fault : min(fault + self.width, end)])
        after = escape(text[fault + self.width : end]) + ("..." if end < len(text) else "")
        if self.column is None:
            return [before + blamed + after]
        return [before + blamed + after, " " * len(before) + "^" * max(1, len(blamed))]


class _Finding(Exception):
    """Gives an exception the attributes of its diagnostic."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(str(diagnostic))
        self.diagnostic = diagnostic
        self.code = diagnostic.code
        self.message = diagnostic.message
        self.line = diagnostic.line
        self.column = diagnostic.column
        self.section = diagnostic.section
        self.text = diagnostic.text
        self.path = diagnostic.path

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (type(self), self.diagnostic), self.__dict__


def _restore(kind: type[_Finding], diagnostic: Diagnostic) -> _Finding:
    """Unpickle without calling a subclass's constructor, which may take other arguments."""
    finding = kind.__new__(kind)
    _Finding.__init__(finding, diagnostic)
    return finding


class ParseError(_Finding, ValueError):
    """A file cannot be read. Carries ``code``, ``line``, ``column``, ``section``, ``text`` and ``path``."""


class ParseWarning(_Finding, UserWarning):
    """A file was read, but may not mean what its writer meant. Has the attributes of `ParseError`."""


def warn(warning: Warning) -> None:
    """Issue a warning in the name of the code that called into mpsio."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def warn_about(diagnostics: Iterable[Diagnostic]) -> None:
    """Issue one `ParseWarning` for each diagnostic."""
    for diagnostic in diagnostics:
        warn(ParseWarning(diagnostic))
