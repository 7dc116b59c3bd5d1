"""`Model.to_linprog`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mpsio._model.expressible import require_attainable_bounds, require_expressible
from mpsio._model.hazards import warn_of_hazards

if TYPE_CHECKING:
    from mpsio._model.model import Model


def to_linprog(model: Model) -> dict[str, Any]:
    require_expressible(model, "to_linprog")
    require_attainable_bounds(model, "to_linprog")
    warn_of_hazards(model, "to_scipy")
    lower, upper = model.row_lower, model.row_upper
    is_equality = lower == upper
    equalities = np.flatnonzero(is_equality)

    # Each finite bound of another row is one inequality: first the upper, then the lower one, negated.
    has_side = np.column_stack(((upper < np.inf) & ~is_equality, (lower > -np.inf) & ~is_equality))
    sides = np.flatnonzero(has_side)
    rows, is_lower = sides >> 1, (sides & 1).astype(bool)
    inequalities = model.A[rows]
    if is_lower.any():
        inequalities.data *= np.where(is_lower, -1.0, 1.0)[inequalities.indices]

    arguments = {
        "c": 0.0 - model.c if model.sense == "max" else model.c.copy(),
        "A_ub": inequalities,
        "b_ub": np.where(is_lower, 0.0 - lower[rows], upper[rows]),
        "A_eq": model.A[equalities],
        "b_eq": upper[equalities],
        "bounds": np.column_stack((model.col_lower, model.col_upper)),
    }
    if model.integrality.any():
        arguments["integrality"] = model.integrality.copy()
    return arguments
