"""The rules for a conic model."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from mpsio._model import conic_cones
from mpsio._model.conic_cones import CONIC_KINDS, ConicConeArrays, ConicCones, matrix_sides, starts_of
from mpsio._model.records import flat_arrays
from mpsio._model.sparse import MakeMatrix, canonical_csc
from mpsio._model.validation import matrices, vectors
from mpsio._model.validation.vectors import require


def conic_fields(
    given: Mapping[str, Any],
    make_matrix: MakeMatrix = canonical_csc,
    known: vectors.Surveys = vectors.NO_SURVEYS,
) -> dict[str, Any]:
    """The final form of every field of a `ConicModel`, from a value for each."""
    sense = given["sense"]
    require(sense in ("min", "max"), f"sense must be 'min' or 'max', not {sense!r}")
    matrix = matrices.matrix("A", given["A"], make_matrix, known)
    rows, cols = matrix.shape
    integrality = vectors.integrality(given["integrality"], cols)
    require(integrality.max(initial=0) <= 1, "the integrality of a ConicModel must hold only 0 and 1")
    return {
        "c": vectors.coefficients("c", given["c"], cols, known),
        "A": matrix,
        "b": vectors.coefficients("b", given["b"], rows, known),
        "cones": _cones(given["cones"], rows),
        "Q": matrices.hessian(given["Q"], cols, make_matrix, known),
        "offset": vectors.number("offset", given["offset"]),
        "sense": sense,
        "integrality": integrality,
        "warnings": tuple(given["warnings"]),
    }


def _cones(given: Any, rows: int) -> ConicCones:
    if isinstance(given, ConicCones):
        given = ConicConeArrays(*flat_arrays(given))
    kinds, sizes, weight_starts, weights = given if isinstance(given, ConicConeArrays) else _flattened(given)
    require(len(kinds) == len(sizes), "the cones must have one size for each kind")
    require(kinds.max(initial=0) < len(CONIC_KINDS), "a cone has an unknown kind")
    vectors.starts("the starts of the cones' weights", weight_starts, len(kinds), len(weights))
    require((np.isfinite(weights) & (weights > 0)).all(), "the weights of a cone must be positive and finite")
    sizes, weight_starts = (part.astype(np.int64, copy=False) for part in (sizes, weight_starts))
    arrays = ConicConeArrays(kinds, sizes, weight_starts, weights)
    _require_shapes(arrays)
    total = sizes.sum(dtype=np.float64)  # integers could overflow
    require(total == rows, f"the sizes of the cones add up to {total:.0f}, but A has {rows} rows")
    return ConicCones(*arrays)


def _flattened(cones: Iterable[Any]) -> ConicConeArrays:
    kinds, sizes, weights = [], [], []
    for position, cone in enumerate(cones):
        is_record = isinstance(cone, tuple | list) and len(cone) in (2, 3)
        require(is_record, f"cone {position} must be (kind, size) or (kind, size, weights), not {cone!r}")
        if cone[0] not in CONIC_KINDS:
            raise ValueError(f"cone {position} has the kind {cone[0]!r}: use one of {', '.join(CONIC_KINDS)}")
        kinds.append(CONIC_KINDS.index(cone[0]))
        sizes.append(cone[1])
        weights.append(np.ravel(vectors.real("the weights of a cone", cone[2:])))
    return ConicConeArrays(
        np.array(kinds, np.uint8),
        vectors.integers("the sizes of the cones", sizes).astype(np.int64),
        starts_of(np.array([len(part) for part in weights], np.int64)),
        np.concatenate((np.zeros(0), *weights)),
    )


def _require_shapes(cones: ConicConeArrays) -> None:
    """Report a cone whose number of rows or weights does not suit its kind."""
    kinds, sizes, counts = cones.kinds, cones.sizes, np.diff(cones.weight_starts)
    is_power = conic_cones.is_power(kinds)
    is_exponential = (kinds == conic_cones.EXP) | (kinds == conic_cones.DUAL_EXP)
    sides = matrix_sides(np.maximum(sizes, 0))
    faults = {
        "has a negative size": sizes < 0,
        "needs at least 1 row": (kinds >= conic_cones.QUAD) & (sizes == 0),
        "needs at least 2 rows": (kinds == conic_cones.ROTATED) & (sizes < 2),
        "needs 3 rows": is_exponential & (sizes != 3),
        "needs n (n + 1) / 2 rows": (kinds == conic_cones.PSD) & (sides * (sides + 1) // 2 != sizes),
        "needs from one weight to one for each row": is_power & ((counts < 1) | (counts > sizes)),
        "takes no weights": ~is_power & (counts > 0),
    }
    for fault, where in faults.items():
        if where.any():
            first = where.argmax()
            raise ValueError(f"cone {first} ({CONIC_KINDS[kinds[first]]}, size {sizes[first]}) {fault}")
