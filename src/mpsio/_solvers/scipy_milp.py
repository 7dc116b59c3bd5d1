"""`Model.to_scipy`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from scipy.optimize import Bounds, LinearConstraint

from mpsio._base.errors import warn
from mpsio._model.expressible import require_expressible
from mpsio._model.hazards import entry_hazards, huge_numbers, semicontinuous_hazards

if TYPE_CHECKING:
    from mpsio._model.model import Model


def warn_of_changes(model: Model, function: str) -> None:
    """Warn of the numbers that HiGHS would change or refuse. SciPy runs it, and cannot widen its limits."""
    remedy = "scale the model, or use to_highs, which widens the limits of HiGHS"
    huge = (f"HiGHS takes {number}, for infinite: {remedy}" for number in huge_numbers(model))
    for message in (*entry_hazards(model), *semicontinuous_hazards(model), *huge):
        warn(UserWarning(f"scipy.optimize.{function} runs HiGHS, and {message}"))


def to_scipy(model: Model) -> dict[str, Any]:
    require_expressible(model, "to_scipy")
    warn_of_changes(model, "milp")
    return {
        "c": 0.0 - model.c if model.sense == "max" else model.c.copy(),
        "integrality": model.integrality.copy(),
        "bounds": Bounds(model.col_lower.copy(), model.col_upper.copy()),
        "constraints": LinearConstraint(model.A.copy(), model.row_lower.copy(), model.row_upper.copy()),
    }
