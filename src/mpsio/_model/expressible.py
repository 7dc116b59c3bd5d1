"""Refuses a model that has parts which the chosen solver interface cannot express."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mpsio._model.model import Model

_PARTS = {
    "Q": "a quadratic objective",
    "quadratic_rows": "quadratic rows",
    "cones": "cones",
    "sos": "special ordered sets",
    "indicators": "indicator constraints",
}
_SUPPORTED = {"to_scipy": set(), "to_highs": {"Q"}, "to_cvxpy": {"Q", "quadratic_rows", "cones"}}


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
