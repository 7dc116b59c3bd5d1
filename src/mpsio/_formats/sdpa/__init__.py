"""Reads SDPA files: sparse, dense, and with SCIP-SDP's integer variables."""

import errno

from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.findings import Findings, StopChecking
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.request import ReadRequest
from mpsio._formats.sdpa.parse import Parser
from mpsio._formats.stored_warnings import as_errors
from mpsio._io.source import Source
from mpsio._model.sdp_model import SDPModel


def read(source: Source, request: ReadRequest) -> SDPModel:
    return read_opened(source, threads=request.threads_for(source), strict=request.options["strict"])


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    found = check_opened(source, threads=request.threads_for(source))
    return as_errors(found) if request.options["strict"] else found


def read_opened(source: Source, *, threads: int, strict: bool = False, nag: bool = False) -> SDPModel:
    """Read text, and leave the warnings in the model. With `nag`, take only what e04sac's manual allows."""
    parser = Parser(Findings(source.path, strict=strict), nag=nag)
    try:
        parser.run(source, threads)
    except ParseError:
        source.has_early_error = not parser.has_header
        raise
    _require_known_end(source)
    return parser.model()


def check_opened(source: Source, *, threads: int) -> list[Diagnostic]:
    """Every error and warning, up to the limit."""
    findings = Findings(source.path, collects=True)
    parser = Parser(findings, nag=False)
    try:
        parser.run(source, threads)
    except StopChecking:
        source.has_early_error = not parser.has_header
    except ParseError as error:  # from the source
        if is_from_caller(error):
            raise
        return [*findings.diagnostics(), error.diagnostic]
    _require_known_end(source)
    return findings.diagnostics()


def _require_known_end(source: Source) -> None:
    """SDPA has no end mark, so only the transfer can show that the text is whole."""
    if not source.has_known_end:
        message = (
            "the server does not tell the file's length, so a broken transfer would go unnoticed: "
            "download this SDPA file, or serve it compressed"
        )
        raise OSError(errno.EIO, message, source.path)
