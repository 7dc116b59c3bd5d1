"""Reads SDPA files: sparse, dense, and with SCIP-SDP's integer variables."""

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
    source.require_known_end("SDPA")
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
    source.require_known_end("SDPA")
    return findings.diagnostics()
