"""Reads and checks LP files for the table of formats."""

from contextlib import suppress
from functools import partial
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.findings import Findings, StopChecking
from mpsio._base.interruptions import is_from_caller
from mpsio._base.tuning import tuning
from mpsio._formats.assembly import model_from
from mpsio._formats.lp import recognition
from mpsio._formats.lp.fault_handler import FaultHandler
from mpsio._formats.lp.faults import FREED_NEGATIVE_UPPER, LP_SOLVE, REFUSED_REPEAT, SLASH_COMMENT, VERDICTS
from mpsio._formats.lp.long_names import refusal_of_line
from mpsio._formats.lp.parser import Duplicates, Fault, Parser
from mpsio._formats.lp.pasted_names import warn_of_pasted_characters
from mpsio._formats.options import DEFAULT_DUPLICATES, DEFAULT_NEGATIVE_UPPER
from mpsio._formats.request import ReadRequest
from mpsio._formats.sample import is_binary
from mpsio._formats.verdicts import Verdict
from mpsio._io.source import Source
from mpsio._model.hazards import find_hazards
from mpsio._model.model import Model
from mpsio._model.names import NO_NAMES
from mpsio._model.sparse import canonical_csc
from mpsio._native import pipeline as _pipeline

_DUPLICATES = {"first": Duplicates.FIRST, "last": Duplicates.LAST}


class _RepeatedLabel(Exception):
    pass


def read(source: Source, request: ReadRequest) -> Model:
    """A large file's labels are compared at the end. If two are equal, a second read finds their lines."""
    if (
        source.expected_size >= tuning.min_threaded_size
        and source.can_rewind
        and not request.options["strict"]
    ):
        with suppress(_RepeatedLabel):
            return _read(source, request, puts_off_labels=True)
        source = source.rewind()
    return _read(source, request, puts_off_labels=False)


def _read(source: Source, request: ReadRequest, puts_off_labels: bool) -> Model:
    findings = Findings(source.path, strict=request.options["strict"])
    model = _parse(source, request, findings, puts_off_labels)
    model.warnings = tuple(findings.diagnostics())
    return model


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    findings = Findings(source.path, strict=request.options["strict"], collects=True)
    try:
        model = _parse(source, request, findings)
        if not findings.has_errors:
            _note_hazards(model, findings)
    except StopChecking:
        pass
    except ParseError as error:  # from the source
        if is_from_caller(error):
            raise
        return [*findings.diagnostics(), error.diagnostic]
    return findings.diagnostics()


def _note_hazards(model: Model, findings: Findings) -> None:
    """These notes need the whole model, so they have no line."""
    for hazard in find_hazards(model, "LP"):
        findings.add(Diagnostic(Code.NW_LP_PORTABILITY, str(hazard), severity="note", path=findings.path))


def _frees_negative_upper(options: dict[str, Any]) -> bool:
    return options["negative_upper"] is not DEFAULT_NEGATIVE_UPPER and options["negative_upper"] == "free"


def _rules(options: dict[str, Any], head: bytes, collects: bool) -> dict[str, Any]:
    """The compiled parser's `Rules`. The options have been checked already."""
    return {
        "default_lower": options["default_lower"],
        "default_upper": options["default_upper"],
        "infinity": options["infinity"],
        "duplicates": _DUPLICATES.get(options["duplicates"], Duplicates.SUM),
        "frees_negative_upper": _frees_negative_upper(options),
        "splits_on_blanks": recognition.is_gurobi(head),
        "takes_notes": collects,
        "has_fast_path": tuning.fast_path,
    }


def _verdicts(options: dict[str, Any], head: bytes, collects: bool) -> dict[Fault, Verdict]:
    verdicts = {fault: item for fault, item in VERDICTS.items() if collects or item.severity != "note"}
    if (duplicates := options["duplicates"]) is not DEFAULT_DUPLICATES:
        del verdicts[Fault.REPEAT_TERM]
        if duplicates == "error":
            verdicts[Fault.REPEAT_TERM] = REFUSED_REPEAT
    if _frees_negative_upper(options):
        verdicts[Fault.NEGATIVE_UPPER] = FREED_NEGATIVE_UPPER
    if recognition.is_lp_solve(head):
        verdicts[Fault.NO_SECTION] = LP_SOLVE
    elif recognition.opens_with_slash_comment(head):
        verdicts[Fault.NO_SECTION] = SLASH_COMMENT
    return verdicts


def _parse(source: Source, request: ReadRequest, findings: Findings, puts_off_labels: bool = False) -> Model:
    options, head = request.options, source.head
    if options["sense"] == "comment":
        request.refuse_option("sense='comment'", "an LP file")
    # A line has no limit, so text that has no lines must not be buffered to its end.
    if 0 in head and is_binary(head):
        source.has_early_error = True
        findings.fail(Code.NE_LP_SYNTAX, "this is binary data")
    source.refusal_of_line = partial(
        refusal_of_line, splits_on_blanks=recognition.is_gurobi(head), path=source.path
    )
    handler = FaultHandler(findings, _verdicts(options, head, request.collects), options["strict"])
    rules, size = _rules(options, head, request.collects), source.expected_size
    parser = handler.parser = Parser(rules, handler.reporter, handler.sort_faults, size, puts_off_labels)
    try:
        _pipeline.run(parser, source, request.threads_for(source))
        if parser.may_repeat_label:
            raise _RepeatedLabel
        handler.set_counts()
        if findings.has_errors:
            raise StopChecking
        return _model(parser, request, recognition.model_name(head), findings)
    finally:
        source.has_early_error = not parser.has_begun
        handler.release()


def _model(parser: Parser, request: ReadRequest, name: bytes, findings: Findings) -> Model:
    objective_name, offset, is_max = parser.objective()
    wanted = request.options["sense"]
    sense = wanted if wanted in ("min", "max") else "max" if is_max else "min"
    names = (name, objective_name, b"", b"", b"")
    texts, places = parser.directives()
    arrays = parser.arrays()
    warn_of_pasted_characters(arrays.col_names, findings)
    if not texts:
        return model_from(arrays, names, sense, offset, (), request.options["names"], request.make_matrix)

    from mpsio._formats.lp import directives

    model = model_from(arrays, names, sense, offset, (), True, canonical_csc)
    model = directives.apply(model, texts, places, findings)
    if not request.options["names"]:
        model.row_names = model.col_names = NO_NAMES
    return model
