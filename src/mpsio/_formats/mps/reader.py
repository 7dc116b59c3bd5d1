"""Reads and checks MPS for the table of formats."""

from dataclasses import replace

import numpy as np

from mpsio._base.errors import Diagnostic
from mpsio._formats.mps.assemble import assemble, lift_objective
from mpsio._formats.mps.options import OBJECTIVE_RHS, rules_for
from mpsio._formats.mps.parse import diagnose, parse
from mpsio._formats.mps.recognition import is_packed
from mpsio._formats.request import ReadRequest
from mpsio._formats.size import Size
from mpsio._io.source import Source
from mpsio._model.model import Model


def read(source: Source, request: ReadRequest) -> Model:
    parsed = parse(source, rules_for(request), request.threads_for(source), is_packed(source.head))
    sign = OBJECTIVE_RHS[request.options["objective_rhs"]]
    offset = sign * parsed.arrays.objective_rhs + 0.0  # never minus zero
    model = assemble(parsed, offset, request.options["names"], request.make_matrix)
    if (row := parsed.arrays.objective_row) >= 0:
        lift_objective(model, row, request.make_matrix)
    return model


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    return diagnose(source, rules_for(request), request.threads_for(source), is_packed(source.head))


def scan(source: Source, request: ReadRequest) -> Size | None:
    """A read that keeps no entries. None if the objective would stay among them, and so be counted too."""
    if (rules := rules_for(request)).keep_free_rows:
        return None
    parsed = parse(
        source, replace(rules, drops_entries=True), request.threads_for(source), is_packed(source.head)
    )
    integers = int(np.count_nonzero(parsed.arrays.integrality & 1))
    return Size(len(parsed.arrays.row_lower), len(parsed.arrays.c), parsed.entry_count, integers)
