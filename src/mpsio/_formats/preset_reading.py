"""Opens and parses the input of a NAG or IMSL routine, so that every failure is one of the routine's own."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.identify import wrong_format
from mpsio._formats.mps.parse import parse
from mpsio._formats.mps.parsed import Parsed
from mpsio._formats.mps.recognition import is_packed
from mpsio._formats.mps.rules import Rules
from mpsio._io.source import MAX_MPS_LINE, Source, SourceLike, open_source
from mpsio._native.caller import NearestRounding


@contextmanager
def open_text(source: SourceLike, max_line: int | None = MAX_MPS_LINE) -> Iterator[Source]:
    with open_source(source, max_line=max_line) as opened:
        if opened.archive:
            message = "this is an .npz file: read it with mpsio.read, mpsio.read_sdpa or mpsio.read_cbf"
            raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=opened.path))
        yield opened


def parse_cards(source: Source, rules: Rules, threads: int) -> Parsed:
    """`parse`. A file of another format keeps the routine's code, but the message names the format."""
    try:
        with NearestRounding():
            return parse(source, rules, threads)
    except ParseError as error:
        if is_from_caller(error):
            raise
        if is_packed(source.head):
            kind = "this is netlib's packed form of MPS: use mpsio.read, or expand it with mpsio convert"
        else:
            foreign = wrong_format(source, "mps") if error.section is None else None
            kind = "" if foreign is None else foreign.message
        if kind:
            error.diagnostic = replace(error.diagnostic, message=f"{error.message}: {kind}")
            error.message, error.args = error.diagnostic.message, (str(error.diagnostic),)
        raise


@contextmanager
def plain_errors_as(make_error: Callable[[Diagnostic], ParseError]) -> Iterator[None]:
    """Convert the errors that no dialect makes: those of compression and encoding, say."""
    try:
        yield
    except ParseError as error:
        if type(error) is not ParseError or is_from_caller(error):
            raise
        raise make_error(error.diagnostic) from None


def name_option(option: str, name: object) -> str | None:
    """A name as the parser wants it. A blank one asks for the default."""
    if name is not None and not isinstance(name, str):
        raise ValueError(f"{option} must be a name, not {name!r}")
    return (name or "").strip(" ") or None
