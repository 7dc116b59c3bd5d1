"""`Model.fix`: takes columns out of a validated model, and moves what they contribute into the rest."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import warn
from mpsio._model.editing import Choice, select
from mpsio._model.model import Model
from mpsio._model.parts import Floats, Selection, quadratic_arrays
from mpsio._model.sparse import canonical_csc
from mpsio._model.validation.vectors import coefficients, require
from mpsio._model.verification import DEFAULT_TOLERANCE

_INTEGER, _SEMICONTINUOUS = 1, 2  # the bits of `integrality`


def fix(model: Model, cols: Selection, values: ArrayLike) -> Model:
    require(cols is not None, "fix needs the columns to fix: give indices, a mask or names")
    require(not isinstance(values, Mapping), "values must be a number, or one for each of cols in its order")
    chosen = Choice(cols, model.col_names, len(model.c), "column")
    if np.ndim(values) == 1 and (count := np.size(values)) != chosen.size:
        raise ValueError(f"there are {count} values for {chosen.size} chosen columns")
    held = coefficients("values", values, chosen.size)
    _require_within_bounds(model, chosen, held)
    is_free, x = np.ones(len(model.c), bool), np.zeros(len(model.c))
    is_free[chosen.kept], x[chosen.kept] = False, held
    result = select(model, None, is_free, "fixed")

    with np.errstate(over="ignore", invalid="ignore"):
        activity = np.asarray(model.A @ x)
        result.offset += float(model.c @ x)
        if model.Q is not None:
            gradient = np.asarray(model.Q @ x)
            result.c += gradient[is_free]
            result.offset += float(x @ gradient) / 2
        if model.quadratic_rows:
            constants, linear = _quadratic_row_terms(model, x, is_free)
            activity += constants
            total = result.A + linear  # the sum stores no zeros
            total.sum_duplicates()
            result.A = canonical_csc(total.data, total.indices, total.indptr, total.shape)
        result.row_lower -= activity
        result.row_upper -= activity
    numbers: list[Any] = [activity, result.offset, result.c, result.A.data]
    require(
        all(np.isfinite(part).all() for part in numbers),
        "the values are so large that a row or the objective is not finite",
    )
    _warn_of_fractions(model, chosen, held)
    return result


def _require_within_bounds(model: Model, chosen: Choice, values: Floats) -> None:
    """The rule is that of `verify`, so a point that it accepts can be fixed."""
    lower, upper = model.col_lower[chosen.kept], model.col_upper[chosen.kept]
    is_outside = np.zeros(chosen.size, bool)
    with np.errstate(over="ignore"):
        for bound, excess in ((lower, lower - values), (upper, values - upper)):
            allowed = DEFAULT_TOLERANCE * np.maximum(1, np.maximum(abs(bound), abs(values)))
            is_outside |= (excess > allowed) | (excess == np.inf)
    is_outside &= (model.integrality[chosen.kept] & _SEMICONTINUOUS == 0) | (abs(values) > DEFAULT_TOLERANCE)
    if is_outside.any():
        k = int(is_outside.argmax())
        raise ValueError(
            f"{chosen.label(int(chosen.kept[k]))} cannot be fixed at {values[k]}, "
            f"as its bounds are {lower[k]} and {upper[k]}"
        )


def _warn_of_fractions(model: Model, chosen: Choice, values: Floats) -> None:
    is_integer = model.integrality[chosen.kept] & _INTEGER != 0
    if (is_fraction := is_integer & (abs(values - values.round()) > DEFAULT_TOLERANCE)).any():
        k = int(is_fraction.argmax())
        column = chosen.label(int(chosen.kept[k]))
        warn(UserWarning(f"{column} is integer, but is fixed at {values[k]}: round the values first"))


def _quadratic_row_terms(model: Model, x: Floats, is_free: NDArray[np.bool_]) -> tuple[Floats, Any]:
    """What ``x'Px`` leaves in each row: a constant, and a matrix of the terms that become linear."""
    from scipy.sparse import csc_array

    terms, height = quadratic_arrays(model.quadratic_rows), model.shape[0]
    rows = np.repeat(terms.rows, np.diff(terms.starts))
    products = terms.values * x[terms.j]  # x is 0 in the free columns
    constants: Any = np.bincount(rows, products * x[terms.i], height)
    mixed = np.flatnonzero(is_free[terms.i] & (products != 0))  # each has a mirror image, so it counts twice
    places = rows[mixed], (np.cumsum(is_free) - 1)[terms.i[mixed]]
    return constants, csc_array((2 * products[mixed], places), shape=(height, int(is_free.sum())))
