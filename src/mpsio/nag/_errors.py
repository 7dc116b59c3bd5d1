"""The errors and warnings of the NAG routines."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError, ParseWarning
from mpsio._io.url_text import redact


def _with_ifail(diagnostic: Diagnostic, ifail: int | None) -> Diagnostic:
    return (
        diagnostic
        if ifail is None
        else replace(diagnostic, message=f"{diagnostic.message} (ifail = {ifail})")
    )


class NagError(ParseError):
    """The error that a NAG routine raises. It is a `mpsio.ParseError`, and has the same attributes.

    For every routine but `e04mxf`, the attribute ``code`` is the name that the manual gives the error.

    Parameters
    ----------
    diagnostic : Diagnostic
        The fault. It is kept as the attribute ``diagnostic``.
    ifail : int, optional
        The manual's number for an error of `e04mxf`. It is kept as the attribute ``ifail``.

    Examples
    --------
    >>> try:
    ...     mpsio.nag.e04sac(b"", "LP")
    ... except mpsio.nag.NagError as error:
    ...     print(error.code, error.ifail)
    NE_STR_UNKNOWN None
    """

    def __init__(self, diagnostic: Diagnostic, ifail: int | None = None) -> None:
        super().__init__(_with_ifail(diagnostic, ifail))
        self.ifail = ifail


class NagWarning(ParseWarning):
    """The warning that `e04mxf` issues. It is a `mpsio.ParseWarning`, and has the same attributes.

    Parameters
    ----------
    diagnostic : Diagnostic
        The finding. It is kept as the attribute ``diagnostic``.
    ifail : int
        1 if the file is not strictly in the fixed layout, or 2 if a limit is too small. It is kept as the
        attribute ``ifail``.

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
    ...     sizes = mpsio.nag.e04mxf(text, maxnnz=1)
    >>> caught[0].message.ifail
    2
    """

    def __init__(self, diagnostic: Diagnostic, ifail: int) -> None:
        super().__init__(_with_ifail(diagnostic, ifail))
        self.ifail = ifail


class NagMemoryError(NagError, MemoryError):
    """A routine ran out of memory. Catch it as a `NagError` or as a `MemoryError`."""


def bad_argument(code: Code, message: str) -> NagError:
    return NagError(Diagnostic(code, message))


def file_error(code: Code, action: str, error: OSError, file: object = None) -> NagError:
    file = error.filename or file
    path = redact(os.fsdecode(file)) if isinstance(file, str | bytes | os.PathLike) else None
    return NagError(Diagnostic(code, f"cannot {action} the file: {error.strerror or error}", path=path))


@contextmanager
def memory_errors(ifail: int | None = None) -> Iterator[None]:
    """Turn a `MemoryError` into a `NagMemoryError`, which also carries the routine's code."""
    try:
        yield
    except NagMemoryError:
        raise
    except MemoryError as error:
        raise NagMemoryError(Diagnostic(Code.NE_ALLOC_FAIL, str(error) or "out of memory"), ifail) from error
