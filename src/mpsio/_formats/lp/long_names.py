"""Stops a stream in the middle of a name that is already too long, because that name may never end."""

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._formats.lp.faults import VERDICTS
from mpsio._formats.lp.parser import LONGEST_NAME, Fault

_SEPARATORS = bytes(range(ord(" ") + 1))
_NAME_ENDS = b"+-*^<>=:]\xa0"
_NUMBER = b"0123456789."


def refusal_of_line(text: bytes, splits_on_blanks: bool, path: str | None) -> ParseError | None:
    """An error, if the text ends in such a name. The parser will usually find it first, with its place."""
    if text.rfind(b"\\") > max(text.rfind(b"\n"), text.rfind(b"\r")):  # a comment may have any length
        return None
    tail = text[-2 * LONGEST_NAME :].lstrip(_NUMBER)  # and so may a number
    ends = _SEPARATORS if splits_on_blanks else _SEPARATORS + _NAME_ENDS
    if len(tail) <= LONGEST_NAME or any(end in tail for end in ends):
        return None
    return ParseError(Diagnostic(Code.NE_LP_SYNTAX, VERDICTS[Fault.NAME_TOO_LONG].message, path=path))
