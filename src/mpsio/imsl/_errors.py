"""The errors and informational messages of READ_MPS."""

from dataclasses import replace

from mpsio._base.errors import Diagnostic, ParseError, ParseWarning

_WARNING, _FATAL = 3, 4


def _numbered(diagnostic: Diagnostic, kind: int, code: int) -> Diagnostic:
    return replace(diagnostic, message=f"{diagnostic.message} (IMSL type {kind}, code {code})")


class ImslError(ParseError):
    """A fatal error. ``type`` is 4 and ``code`` the manual's number; ``diagnostic.code`` is mpsio's name."""

    code: int  # type: ignore[assignment]

    def __init__(self, diagnostic: Diagnostic, code: int) -> None:
        super().__init__(_numbered(diagnostic, _FATAL, code))
        self.type, self.code = _FATAL, code


class ImslWarning(ParseWarning):
    """An informational message. ``type`` is 3 and ``code`` the manual's number."""

    code: int  # type: ignore[assignment]

    def __init__(self, diagnostic: Diagnostic, code: int) -> None:
        super().__init__(_numbered(diagnostic, _WARNING, code))
        self.type, self.code = _WARNING, code
