"""What every target needs: a refusal of the parts that it has no place for."""

from mpsio._model.model import Model

_PARTS = {
    "Q": "a quadratic objective",
    "quadratic_rows": "quadratic rows",
    "cones": "cones",
    "sos": "special ordered sets",
    "indicators": "indicator constraints",
}
_TAKEN = {"to_scipy": set(), "to_highs": {"Q"}, "to_cvxpy": {"Q", "quadratic_rows", "cones"}}


def require_expressible(model: Model, method: str) -> None:
    held = [part for part in _PARTS if (model.Q is not None if part == "Q" else getattr(model, part))]
    if lost := [_PARTS[part] for part in held if part not in _TAKEN[method]]:
        able = [other for other, taken in _TAKEN.items() if taken.issuperset(held)]
        advice = f"use {' or '.join(able)}" if able else "write it as MPS for a solver that can"
        raise ValueError(f"{method} cannot express this model, which has {' and '.join(lost)}: {advice}")
