"""Runs the MPS parser over an open source."""

import math

from mpsio._base.errors import MAX_DIAGNOSTICS, Diagnostic, ParseError
from mpsio._base.findings import StopChecking
from mpsio._base.interruptions import is_from_caller
from mpsio._base.tuning import tuning
from mpsio._formats.mps.assemble import assemble, lift_objective
from mpsio._formats.mps.fault_handler import FaultHandler
from mpsio._formats.mps.outline import Outline
from mpsio._formats.mps.parsed import Parsed
from mpsio._formats.mps.parser import Fault, PackedParser, Parser, RepeatedName
from mpsio._formats.mps.portability import portability_notes
from mpsio._formats.mps.rules import Rules
from mpsio._io.source import Source
from mpsio._model.sparse import CscArrays
from mpsio._native import pipeline as _pipeline


def _run(source: Source, rules: Rules, threads: int, faults: FaultHandler, outline: Outline) -> Parsed:
    parser: Parser | PackedParser
    if faults.is_packed:
        parser, threads = PackedParser(faults.store, outline, tuning.fast_path), 1
    else:
        parser = Parser(faults.store, outline, tuning.instruction_set, tuning.fast_path)
    if source.expected_size >= tuning.min_large_size:
        faults.store.expect_much()
    _pipeline.run(parser, source, threads)
    outline.finish()
    if "COLUMNS" not in outline.seen:
        raise StopChecking
    parser.close()
    rhs, ranges, bounds = faults.store.chosen_sets()
    names = [outline.name, outline.objective.name, rhs or b"", ranges or b"", bounds or b""]
    found = [rhs is not None, ranges is not None, bounds is not None]
    arrays = faults.store.finish()
    if arrays.marker_defaults:
        faults.report(Fault.MARKER_DEFAULT, number=arrays.marker_defaults)
        if rules.default_lower > rules.marker_upper:
            faults.report(Fault.CROSSED_DEFAULTS, number=arrays.marker_defaults)
    sense, line_count = outline.objective.sense, faults.reporter.line - 1
    return Parsed(
        arrays, sense, names, found, outline.seen, line_count, faults.store.entry_count, faults.diagnostics()
    )


def _is_before_columns(error: Diagnostic, outline: Outline) -> bool:
    """A file whose first error lies so early may not be MPS at all."""
    return "COLUMNS" not in outline.seen or (error.line or math.inf) < outline.seen["COLUMNS"]


def _parse_ahead_of_names(source: Source, rules: Rules, threads: int, is_packed: bool) -> Parsed | None:
    """Parse, and build the name tables on all threads at the end of ROWS and of COLUMNS.

    Putting that off is a guess that no name is repeated. If one is, or if anything else goes wrong before the
    guess is checked, this returns None, and a second read must find the earliest error.
    """
    faults = FaultHandler(rules, source.path, is_packed)
    faults.store.put_off_indexing()
    try:
        return _run(source, rules, threads, faults, Outline(rules, faults))
    except (ParseError, RepeatedName) as error:
        if faults.store.has_distinct_names or is_from_caller(error):
            raise
        return None
    finally:
        faults.release()


def parse(source: Source, rules: Rules, threads: int, is_packed: bool = False) -> Parsed:
    """Read one problem, or raise the earliest error."""
    text = source
    if source.expected_size >= tuning.min_threaded_size and source.can_rewind:
        if (parsed := _parse_ahead_of_names(source, rules, threads, is_packed)) is not None:
            return parsed
        text = source.rewind()
    faults = FaultHandler(rules, source.path, is_packed)
    outline = Outline(rules, faults)
    try:
        return _run(text, rules, threads, faults, outline)
    except ParseError as error:
        source.has_early_error = _is_before_columns(error.diagnostic, outline)
        raise
    finally:
        faults.release()


def _with_portability_notes(parsed: Parsed, path: str | None) -> list[Diagnostic]:
    model = assemble(parsed, offset=0.0, make_matrix=CscArrays)
    if (row := parsed.arrays.objective_row) >= 0:
        lift_objective(model, row, CscArrays)
    found = [*parsed.warnings, *portability_notes(model, parsed.sections, path)]
    return sorted(found, key=lambda item: (item.line is None, item.line))[:MAX_DIAGNOSTICS]


def diagnose(source: Source, rules: Rules, threads: int, is_packed: bool) -> list[Diagnostic]:
    """Every error, warning and note, under rules whose dialect collects them."""
    faults = FaultHandler(rules, source.path, is_packed)
    outline = Outline(rules, faults)
    try:
        parsed = _run(source, rules, threads, faults, outline)
        found = parsed.warnings if faults.has_errors else _with_portability_notes(parsed, source.path)
    except StopChecking:
        found = faults.diagnostics()
    except ParseError as error:  # from the source
        if is_from_caller(error):
            raise
        found = [*faults.diagnostics(), error.diagnostic]
    finally:
        faults.release()
    first = next((item for item in found if item.severity == "error"), None)
    source.has_early_error = first is not None and _is_before_columns(first, outline)
    return found
