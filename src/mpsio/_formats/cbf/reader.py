"""Reads and checks CBF files."""

from contextlib import suppress
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.findings import Findings, StopChecking
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.cbf.assembly import Assembly
from mpsio._formats.cbf.contents import Contents
from mpsio._formats.cbf.outline import SYNTAX, Outline
from mpsio._formats.cbf.repeats import report_repeats
from mpsio._formats.outlines import follow
from mpsio._formats.request import ReadRequest
from mpsio._io.source import Source
from mpsio._model.conic_model import ConicModel, unchecked_conic


def read(source: Source, request: ReadRequest) -> ConicModel:
    fields, found = _examine(source, request)
    for diagnostic in found:
        if diagnostic.severity == "error":
            raise ParseError(diagnostic)
    return unchecked_conic(fields | {"warnings": tuple(found)})


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    return _examine(source, request)[1]


def _examine(source: Source, request: ReadRequest) -> tuple[dict[str, Any], list[Diagnostic]]:
    """The model's fields, unless there is an error, and the findings in the order of their lines.

    Even a read collects its errors. A repeat shows only once the entries are sorted, and may lie before
    another error.
    """
    findings = Findings(source.path, strict=request.options["strict"], collects=True)
    contents, fields = Contents(), {}
    try:
        _read_items(contents, source, request.threads_for(source), findings)
        assembly = Assembly(contents, findings, request.options["max_bytes"])
    except StopChecking:
        source.has_early_error = not contents.keyword_lines
        report_repeats(contents, contents.coordinates, findings)
    else:
        with suppress(StopChecking):
            fields = assembly.fields(request.make_matrix)
    return fields, findings.diagnostics()


def _read_items(contents: Contents, source: Source, threads: int, findings: Findings) -> None:
    outline = Outline(contents)
    try:
        follow(outline.steps, SYNTAX, source, threads, findings)
    except (StopChecking, ParseError) as error:
        if isinstance(error, ParseError):  # from the source
            if is_from_caller(error):
                raise
            findings.add(error.diagnostic)
        outline.judge_open_table()
        raise StopChecking from None
    if "CHANGE" not in contents.keyword_lines:
        _check_end(source, findings)


def _check_end(source: Source, findings: Findings) -> None:
    """CBF has no end mark, so only the transfer and the last newline can show that the text is whole."""
    source.require_known_end("CBF")
    if source.added_newline:
        findings.report(Code.NW_CBF_NO_NEWLINE, "the last line has no newline, so the file may be cut off")
