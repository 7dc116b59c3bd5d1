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
    r"""One error, warning or note about a file. Printing it shows the place, the message and the line.

    Attributes
    ----------
    code : Code
        The kind of finding. It is a plain string if an ``.npz`` file has stored a code that this release
        does not know.
    message : str
        What was found, in words.
    severity : {"error", "warning", "note"}
        An error stops `read`, and a warning does not. Only `check` gives notes.
    line, column : int or None
        The place in the file, counting from 1. They are None if no line or column is at fault.
    width : int
        The number of characters at fault, starting at ``column``.
    section : str or None
        The section of the file in which the line stands.
    text : str
        The text of the line. Of a very long line in an LP file, only the part around the fault is kept.
        It is empty if the fault is in a whole quadratic matrix.
    path : str or None
        The path of the file, if it has one.
    count : int
        How many lines of this kind a warning stands for. The place is that of the first.
    text_column : int
        The column at which ``text`` starts. It is 1 unless the start of the line was left out.

    Examples
    --------
    >>> found = mpsio.check(b"NAME\nROWS\n N cost\nCOLUMNS\n x cost one\nRHS\nENDATA\n")[0]
    >>> found.section, found.line, found.column, found.text
    ('COLUMNS', 5, 9, ' x cost one')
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
    text_column: int = 1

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
        fault = max((self.column or 1) - self.text_column, 0)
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
        # pytest-xdist tries to rebuild a warning from its text, and expects this error if it cannot.
        if not isinstance(diagnostic, Diagnostic):
            raise TypeError(f"{type(self).__name__} takes a Diagnostic, not a {type(diagnostic).__name__}")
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
    r"""The error for a file that is not valid. It is a `ValueError`.

    Parameters
    ----------
    diagnostic : Diagnostic
        The fault. It is kept as the attribute ``diagnostic``.

    Attributes
    ----------
    code : Code
        The kind of fault.
    message : str
        What is wrong, without the place.
    line, column : int or None
        The place in the file, counting from 1. They are None if no line or column is at fault.
    section : str or None
        The section of the file in which the line stands.
    text : str
        The text of the line.
    path : str or None
        The path of the file, if it has one.

    Examples
    --------
    >>> try:
    ...     mpsio.read(b"NAME\nROWS\n N cost\nCOLUMNS\n x cost one\nRHS\nENDATA\n")
    ... except mpsio.ParseError as error:
    ...     print(error.line, error.code)
    5 NE_MPS_ILLEGAL_NUMBER
    """


class ParseWarning(_Finding, UserWarning):
    r"""The warning for a file that was read, but may not mean what its writer meant.

    It is a `UserWarning`, and has the same attributes as `ParseError`.

    Parameters
    ----------
    diagnostic : Diagnostic
        The finding. It is kept as the attribute ``diagnostic``.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     model = mpsio.read(b"Minimize\n x\nSubject To\n x + x >= 1\nEnd\n")
    >>> caught[0].category.__name__, caught[0].message.line
    ('ParseWarning', 4)
    """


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
