"""`ConicModel.to_clarabel`."""

from itertools import accumulate
from typing import Any

from mpsio._base.errors import warn
from mpsio._base.extras import require
from mpsio._model.conic_model import ConicModel
from mpsio._model.parts import Floats
from mpsio._solvers.conic import PowerCone, solver_form

clarabel = require("clarabel", "to_clarabel")


def to_clarabel(model: ConicModel, assume_convex: bool) -> tuple[Any, Floats, Any, Floats, list[Any]]:
    form = solver_form(model, "to_clarabel", assume_convex, lower_by_columns=False)
    cones = [
        *([clarabel.ZeroConeT(form.zero_rows)] if form.zero_rows else []),
        *([clarabel.NonnegativeConeT(form.nonnegative_rows)] if form.nonnegative_rows else []),
        *map(clarabel.SecondOrderConeT, form.second_order_sizes),
        *map(clarabel.PSDTriangleConeT, form.matrix_sides),
        *(clarabel.ExponentialConeT() for _ in range(form.exponential_cones)),
        *map(_power_cone, form.power_cones),
    ]
    if form.b.max(initial=0) >= (limit := clarabel.get_infinity()):
        message = f"Clarabel sees infinity in a constant of {limit:g} or more: scale the model"
        warn(UserWarning(message))
    return form.P, form.q, form.A, form.b, cones


def _power_cone(cone: PowerCone) -> Any:
    if cone.size == 3:
        return clarabel.PowerConeT(cone.exponents[0])
    # Clarabel adds the exponents in order, and stops the program if rounding leaves their sum too far from 1.
    *others, _ = cone.exponents
    *_, total = accumulate(others)
    if total >= 1 or min(others) <= 0:
        raise ValueError(f"to_clarabel cannot express cone {cone.position}, as its weights differ too much")
    return clarabel.GenPowerConeT([*others, 1 - total], cone.size - len(cone.exponents))
