"""`Model.to_scipy`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint

from mpsio._base.errors import warn
from mpsio._model.expressible import require_expressible
from mpsio._model.hazards import entry_hazards, semicontinuous_hazards

if TYPE_CHECKING:
    from mpsio._model.model import Model

_HIGHS_INFINITY = 1e20


def _warnings(model: Model) -> Iterator[str]:
    """The numbers that HiGHS would change or refuse. `milp` runs HiGHS, and cannot widen its limits."""
    yield from map(str, (*entry_hazards(model), *semicontinuous_hazards(model)))
    for field in ("c", "row_lower", "row_upper", "col_lower", "col_upper"):
        values = getattr(model, field)
        if len(huge := np.flatnonzero(np.isfinite(values) & (abs(values) >= _HIGHS_INFINITY))):
            yield (
                f"HiGHS takes {field}[{huge[0]}], which is {values[huge[0]]}, for infinite: "
                "scale the model, or use to_highs, which widens the limits of HiGHS"
            )


def to_scipy(model: Model) -> dict[str, Any]:
    require_expressible(model, "to_scipy")
    for message in _warnings(model):
        warn(UserWarning(f"scipy.optimize.milp runs HiGHS, and {message}"))
    return {
        "c": 0.0 - model.c if model.sense == "max" else model.c.copy(),
        "integrality": model.integrality.copy(),
        "bounds": Bounds(model.col_lower.copy(), model.col_upper.copy()),
        "constraints": LinearConstraint(model.A.copy(), model.row_lower.copy(), model.row_upper.copy()),
    }
