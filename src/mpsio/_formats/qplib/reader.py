"""Reads and checks QPLIB files for the table of formats."""

from contextlib import suppress

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.findings import Findings, StopChecking
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.assembly import model_from
from mpsio._formats.outlines import follow
from mpsio._formats.qplib.assemble import Assembly
from mpsio._formats.qplib.lists import Item
from mpsio._formats.qplib.outline import SYNTAX, Listed, Outline
from mpsio._formats.request import ReadRequest
from mpsio._io.source import Source
from mpsio._model.model import Model
from mpsio._native.caller import NearestRounding


def read(source: Source, request: ReadRequest) -> Model:
    """Repeats are found only after the text is read, so the findings are collected to raise the earliest."""
    findings = Findings(source.path, strict=request.options["strict"], collects=True)
    model = _parse(source, request, findings)
    found = findings.diagnostics()
    if model is None or findings.has_errors:
        raise ParseError(next(item for item in found if item.severity == "error"))
    model.warnings = tuple(found)
    return model


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    findings = Findings(source.path, strict=request.options["strict"], collects=True)
    try:
        _parse(source, request, findings)
    except ParseError as error:  # from the source
        if is_from_caller(error):
            raise
        return [*findings.diagnostics(), error.diagnostic]
    return findings.diagnostics()


def _parse(source: Source, request: ReadRequest, findings: Findings) -> Model | None:
    """Returns None after an error that leaves no model."""
    options, listed = request.options, Listed()
    if options["sense"] == "comment":
        request.refuse_option("sense='comment'", "a QPLIB file")
    is_whole = _fill(listed, source, request, findings)
    assembly = Assembly(listed, request, findings)
    with suppress(StopChecking), NearestRounding():
        if is_whole:
            sense = options["sense"] if options["sense"] in ("min", "max") else listed.sense
            names = (listed.name, b"", b"", b"", b"")
            return model_from(assembly.arrays(), names, sense, listed.offset, (), True, request.make_matrix)
        assembly.judge_without_model()
    return None


def _fill(listed: Listed, source: Source, request: ReadRequest, findings: Findings) -> bool:
    """Read the text, and return whether it follows the grammar to its end."""
    try:
        threads = request.threads_for(source)
        follow(lambda lines: Outline(listed, lines).steps(), SYNTAX, source, threads, findings)
    except StopChecking:
        source.has_early_error = not listed.has_type
        return False
    # Any other cut leaves a list short or missing.
    names = listed.lists.get(Item.ROW_NAMES if listed.has_rows else Item.COLUMN_NAMES)
    if source.added_newline and names is not None:
        message = "the last line has no end, so the file may be cut off inside this name"
        names.report(findings, Code.NW_QPLIB_NO_NEWLINE, message, names.table.filled - 1)
    return True
