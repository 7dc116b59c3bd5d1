"""Refuses a model that has parts which the chosen form or solver interface cannot express."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mpsio._model.hazards import label

if TYPE_CHECKING:
    from mpsio._model.model import Model

_PARTS = {
    "Q": "a quadratic objective",
    "quadratic_rows": "quadratic rows",
    "cones": "cones",
    "sos": "special ordered sets",
    "indicators": "indicator constraints",
}
_SUPPORTED = {
    "to_scipy": set(),
    "to_linprog": set(),
    "to_standard_form": set(),
    "to_highs": {"Q"},
    "to_cvxpy": {"Q", "quadratic_rows", "cones"},
    "to_gurobi": {"Q", "quadratic_rows", "sos", "indicators"},
    "to_conic": {"Q", "cones"},
}


def require_expressible(model: Model, method: str) -> None:
    present = [part for part in _PARTS if (model.Q is not None if part == "Q" else getattr(model, part))]
    if unsupported := [_PARTS[part] for part in present if part not in _SUPPORTED[method]]:
        alternatives = [other for other, supported in _SUPPORTED.items() if supported.issuperset(present)]
        advice = (
            f"use {' or '.join(alternatives)}" if alternatives else "write it as MPS for a solver that can"
        )
        raise ValueError(
            f"{method} cannot express this model, which has {' and '.join(unsupported)}: {advice}"
        )


def require_attainable_bounds(model: Model, method: str) -> None:
    """Refuse a lower bound of +inf or an upper bound of -inf, which no finite right-hand side can state."""
    for role, names, lower, upper in (
        ("row", model.row_names, model.row_lower, model.row_upper),
        ("column", model.col_names, model.col_lower, model.col_upper),
    ):
        if len(found := np.flatnonzero((lower == np.inf) | (upper == -np.inf))):
            raise ValueError(
                f"{method} cannot express {label(role, names, int(found[0]))}, which has a lower bound "
                "of +inf or an upper bound of -inf"
            )
