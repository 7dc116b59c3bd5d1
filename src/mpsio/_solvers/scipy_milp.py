"""`Model.to_scipy`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from scipy.optimize import Bounds, LinearConstraint

from mpsio._model.expressible import require_expressible
from mpsio._model.hazards import warn_of_hazards

if TYPE_CHECKING:
    from mpsio._model.model import Model


def to_scipy(model: Model) -> dict[str, Any]:
    require_expressible(model, "to_scipy")
    warn_of_hazards(model, "to_scipy")
    return {
        "c": 0.0 - model.c if model.sense == "max" else model.c.copy(),
        "integrality": model.integrality.copy(),
        "bounds": Bounds(model.col_lower.copy(), model.col_upper.copy()),
        "constraints": LinearConstraint(model.A.copy(), model.row_lower.copy(), model.row_upper.copy()),
    }
