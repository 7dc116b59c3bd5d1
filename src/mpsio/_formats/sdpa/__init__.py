"""Reads SDPA files: sparse, dense, and with SCIP-SDP's integer variables."""

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, ParseError, warn_about
from mpsio._formats.npz.stored_warnings import refuse_stored_warnings
from mpsio._formats.sdpa.findings import Abandoned, Findings
from mpsio._formats.sdpa.parse import Parser
from mpsio._formats.sniff import wrong_format
from mpsio._io.chunks import Progress
from mpsio._io.source import DEFAULT_MAX_BYTES, Source, SourceLike, open_source
from mpsio._model.sdp_model import SDPModel


def read_sdpa(
    source: SourceLike,
    *,
    strict: bool = False,
    threads: int | None = None,
    memory_map: bool = True,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    progress: Progress | None = None,
) -> SDPModel:
    """Read a sparse or dense SDPA file, or an ``.npz`` file, from a path, bytes or an open file.

    Raises `ParseError` at the earliest fault in the file, and issues one `ParseWarning` for each kind of
    doubtful line; ``strict=True`` makes those errors. docs/sdpa.md has the rules.
    """
    count = thread_count(threads)
    with open_source(
        source, memory_map=memory_map, encoding=encoding, max_bytes=max_bytes, progress=progress
    ) as opened:
        if opened.archive is not None:
            from mpsio._formats import npz as _npz

            loaded = _npz.load(opened.archive, opened.path, max_bytes=max_bytes, threads=count)
            if isinstance(loaded, SDPModel):
                if strict:
                    refuse_stored_warnings(loaded.warnings, opened.path)
                return loaded
            message = "this is a linear or quadratic model: read it with mpsio.read"
            raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=opened.path))
        model = read_opened(opened, threads=count, strict=strict)
    warn_about(model.warnings)
    return model


def read_opened(source: Source, *, threads: int, strict: bool = False, nag: bool = False) -> SDPModel:
    """Read text, and leave the warnings in the model. With `nag`, take only what e04sac's manual allows."""
    parser = Parser(Findings(source.path, strict=strict), nag=nag)
    try:
        parser.run(source, threads)
    except ParseError:
        if not (nag or parser.has_header) and (foreign := wrong_format(source, "sdpa")) is not None:
            raise ParseError(foreign) from None
        raise
    return parser.model()


def check_opened(source: Source, *, threads: int) -> list[Diagnostic]:
    """Every error and warning, up to the limit."""
    findings = Findings(source.path, collects=True)
    parser = Parser(findings, nag=False)
    try:
        parser.run(source, threads)
    except Abandoned:
        if not parser.has_header and (foreign := wrong_format(source, "sdpa")) is not None:
            return [foreign]
    except ParseError as error:  # from the source
        return [*findings.diagnostics(), error.diagnostic]
    return findings.diagnostics()
