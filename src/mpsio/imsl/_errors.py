"""The errors and informational messages of READ_MPS."""

from dataclasses import replace

from mpsio._base.errors import Diagnostic, ParseError, ParseWarning

_WARNING, _FATAL = 3, 4


def _numbered(diagnostic: Diagnostic, kind: int, code: int) -> Diagnostic:
    return replace(diagnostic, message=f"{diagnostic.message} (IMSL type {kind}, code {code})")


class ImslError(ParseError):
    r"""A fatal error of `read_mps`. It is a `mpsio.ParseError`, and its attribute ``type`` is 4.

    Parameters
    ----------
    diagnostic : Diagnostic
        The fault, with mpsio's name for it in ``diagnostic.code``. It is kept as an attribute.
    code : int
        The manual's number for the error. It is kept as the attribute ``code``.

    Examples
    --------
    >>> try:
    ...     mpsio.imsl.read_mps(b"NAME\nROWS\n Z  COST\n")
    ... except mpsio.imsl.ImslError as error:
    ...     print(error.type, error.code)
    4 12
    """

    code: int  # type: ignore[assignment]

    def __init__(self, diagnostic: Diagnostic, code: int) -> None:
        super().__init__(_numbered(diagnostic, _FATAL, code))
        self.type, self.code = _FATAL, code


class ImslWarning(ParseWarning):
    """An informational message of `read_mps`. It is a `mpsio.ParseWarning`, and its ``type`` is 3.

    Parameters
    ----------
    diagnostic : Diagnostic
        The finding, with mpsio's name for it in ``diagnostic.code``. It is kept as an attribute.
    code : int
        The manual's number for the message. It is kept as the attribute ``code``.

    Examples
    --------
    >>> import warnings
    >>> text = b'''NAME          SMALL
    ... ROWS
    ...  N  COST
    ...  G  NEED
    ... COLUMNS
    ...     X         COST                 2   NEED                 4
    ... RHS
    ...     RHS       NEED                 1
    ... ENDATA
    ... '''
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     mps = mpsio.imsl.read_mps(text, rhs="OTHER")
    >>> caught[0].message.type, caught[0].message.code
    (3, 6)
    """

    code: int  # type: ignore[assignment]

    def __init__(self, diagnostic: Diagnostic, code: int) -> None:
        super().__init__(_numbered(diagnostic, _WARNING, code))
        self.type, self.code = _WARNING, code
