"""Finds the parts of a model that another solver would refuse or misread in its LP file."""

from collections.abc import Iterator

import numpy as np

from mpsio._model.hazards import (
    HIGHS_SMALL_ENTRY,
    SEMICONTINUOUS,
    entry_hazards,
    label,
    semicontinuous_hazards,
)
from mpsio._model.model import Model
from mpsio._model.parts import quadratic_arrays

# Gurobi drops matrix entries below this size.
_GUROBI_SMALL_ENTRY = 1e-13


def hazards(model: Model) -> Iterator[str]:
    """Each message names the solvers."""
    yield from _unsupported_parts(model)
    yield from _indicator_hazards(model)
    yield from _number_hazards(model)
    yield from map(str, semicontinuous_hazards(model))


def _unsupported_parts(model: Model) -> Iterator[str]:
    parts = {
        "quadratic rows": model.quadratic_rows,
        "ordered sets": model.sos,
        "indicators": model.indicators,
        "lazy rows": model.lazy_rows,
        "user cuts": model.cut_rows,
    }
    if present := [name for name, part in parts.items() if len(part)]:
        yield f"HiGHS refuses an LP file that has {' or '.join(present)}"
    quadratic = quadratic_arrays(model.quadratic_rows).rows
    if len(rows := quadratic[model.row_lower[quadratic] == model.row_upper[quadratic]]):
        yield f"CPLEX refuses a quadratic equation, such as {label('row', model.row_names, int(rows[0]))}"
    special = np.concatenate((model.lazy_rows, model.cut_rows))
    conditional = np.array([item.row for item in model.indicators], np.int64)
    if len(rows := np.intersect1d(special, np.concatenate((quadratic, conditional)))):
        yield (
            "CPLEX, Gurobi and SCIP can refuse a lazy row or a cut that is quadratic or has an "
            f"indicator, such as {label('row', model.row_names, int(rows[0]))}: make it an ordinary row"
        )
    if repeats := [item for item in model.sos if len(set(item.weights.tolist())) < len(item.weights)]:
        yield f"CPLEX refuses an ordered set in which two weights are equal, such as {repeats[0].name!r}"
    if repeats := [item for item in model.sos if len(set(item.columns.tolist())) < len(item.columns)]:
        yield f"CPLEX and Gurobi refuse an ordered set that holds a column twice, such as {repeats[0].name!r}"
    if (is_negative := (model.integrality >= SEMICONTINUOUS) & (model.col_lower < 0)).any():
        yield (
            "CPLEX can misread and HiGHS does not solve a semicontinuous column with a negative bound, "
            f"such as {label('column', model.col_names, int(is_negative.argmax()))}: "
            "switch it with a binary column"
        )


def _indicator_hazards(model: Model) -> Iterator[str]:
    if not model.indicators:
        return
    rows, columns = np.array([item[:2] for item in model.indicators]).T
    is_rare = np.array([item.kind != "IF" for item in model.indicators])
    lower, upper = model.row_lower[rows], model.row_upper[rows]
    is_ranged = (lower != upper) & (lower != -np.inf) & (upper != np.inf)
    is_binary = (model.integrality[columns] == 1) & (model.col_lower[columns] >= 0)
    is_binary &= model.col_upper[columns] <= 1
    effects = {
        "Gurobi and SCIP refuse an indicator of the kind FF or OI": is_rare,
        "CPLEX refuses an indicator of the kind FF or OI on a row with two ends": is_rare & is_ranged,
        "CPLEX, Gurobi and SCIP refuse an indicator on a quadratic row": np.isin(
            rows, quadratic_arrays(model.quadratic_rows).rows
        ),
        "CPLEX, Gurobi and SCIP refuse or change an indicator's column that is not binary": ~is_binary,
    }
    for effect, applies in effects.items():
        if applies.any():
            yield f"{effect}, as for {label('row', model.row_names, int(rows[applies.argmax()]))}"


def _number_hazards(model: Model) -> Iterator[str]:
    if not (found := list(entry_hazards(model))):
        return
    yield from map(str, found)
    if (smallest := abs(model.A.data).min()) <= HIGHS_SMALL_ENTRY:
        solvers = "Gurobi and SCIP drop" if smallest < _GUROBI_SMALL_ENTRY else "SCIP drops"
        yield f"{solvers} a matrix entry as small as {smallest:g}: scale the model"
