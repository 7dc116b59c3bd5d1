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
    """An error exit. `e04mxf` sets ``ifail``; for the C routines, ``code`` is the manual's name."""

    def __init__(self, diagnostic: Diagnostic, ifail: int | None = None) -> None:
        super().__init__(_with_ifail(diagnostic, ifail))
        self.ifail = ifail


class NagWarning(ParseWarning):
    """`e04mxf` returned with ``ifail`` 1 or 2."""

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
