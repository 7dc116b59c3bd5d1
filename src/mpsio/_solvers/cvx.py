"""`Model.to_cvxpy` and `SDPModel.to_cvxpy`."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import coo_array, csc_array

from mpsio._base.errors import quote
from mpsio._base.extras import require
from mpsio._model.expressible import require_expressible
from mpsio._model.hazards import label, warn_of_hazards
from mpsio._model.parts import Cone, Floats
from mpsio._solvers.convexity import Form, as_cone, compact, is_convex, require_convex_objective

if TYPE_CHECKING:
    from mpsio._model.model import Model
    from mpsio._model.sdp_model import SDPModel

cp = require("cvxpy", "to_cvxpy")


def model_to_cvxpy(model: Model, assume_convex: bool) -> Any:
    require_expressible(model, "to_cvxpy")
    if not len(model.c):
        raise ValueError("to_cvxpy cannot express a model without columns")
    x, integer_constraints = _variable(model.integrality & 1)
    constraints = [*_rows(model, x), *_columns(model, x), *_cones(model, x), *integer_constraints]
    problem = cp.Problem(_objective(model, x, assume_convex), constraints)
    warn_of_hazards(model, "to_cvxpy")
    return problem


def sdp_to_cvxpy(model: SDPModel) -> Any:
    x, integer_constraints = _variable(model.integrality)
    order = np.argsort(model.block, kind="stable")
    starts = model.block[order].searchsorted(np.arange(len(model.block_sizes) + 1))
    blocks = [
        _block(model, x, size, order[start:end])
        for size, (start, end) in zip(model.block_sizes.tolist(), pairwise(starts), strict=True)
    ]
    return cp.Problem(cp.Minimize(model.c @ x), blocks + integer_constraints)


def _variable(is_integer: Any) -> tuple[Any, list[Any]]:
    """The variable ``x``, and the constraints that make some of its entries integer.

    Constraints are used because CVXPY's own way to mark single entries differs between its versions.
    """
    x = cp.Variable(len(is_integer), name="x", integer=bool(is_integer.all()))
    if is_integer.all() or not is_integer.any():
        return x, []
    chosen = np.flatnonzero(is_integer)
    return x, [x[chosen] == cp.Variable(len(chosen), name="integers", integer=True)]


def _quadratic(form: Form, x: Any) -> Any:
    """The diagonal is scaled to 1, as CVXPY drops the terms of a form that are small beside its largest."""
    sizes = abs(form.matrix.diagonal())
    scales, entries = np.sqrt(np.where(sizes > 0, sizes, 1.0)), coo_array(form.matrix)
    scaled = entries.data / (scales[entries.row] * scales[entries.col])
    matrix = csc_array((scaled, (entries.row, entries.col)), shape=entries.shape)
    return cp.quad_form(cp.multiply(scales, x[form.columns]), cp.psd_wrap(matrix))


def _objective(model: Model, x: Any, assume_convex: bool) -> Any:
    value = model.c @ x + model.offset
    is_max = model.sense == "max"
    if model.Q is not None:
        form = compact(-model.Q if is_max else model.Q)
        if not assume_convex:
            require_convex_objective(model.Q, model.sense, "to_cvxpy")
        value += (-0.5 if is_max else 0.5) * _quadratic(form, x)
    return cp.Maximize(value) if is_max else cp.Minimize(value)


def _between(part: Any, lower: Floats, upper: Floats, wanted: Any) -> Iterator[Any]:
    """The bounds of the rows or columns that `wanted` marks. ``part(positions)`` gives their expression."""
    if (lower[wanted] == np.inf).any() or (upper[wanted] == -np.inf).any():
        raise ValueError("to_cvxpy cannot express a lower bound of +inf or an upper bound of -inf")
    is_fixed = lower == upper
    if len(chosen := np.flatnonzero(wanted & is_fixed)):
        yield part(chosen) == lower[chosen]
    if len(chosen := np.flatnonzero(wanted & ~is_fixed & np.isfinite(lower))):
        yield part(chosen) >= lower[chosen]
    if len(chosen := np.flatnonzero(wanted & ~is_fixed & np.isfinite(upper))):
        yield part(chosen) <= upper[chosen]


def _rows(model: Model, x: Any) -> Iterator[Any]:
    matrix = model.A.tocsr()
    is_linear = np.ones(matrix.shape[0], bool)
    is_linear[list(model.quadratic_rows)] = False
    yield from _between(lambda rows: matrix[rows] @ x, model.row_lower, model.row_upper, is_linear)
    for row, entries in model.quadratic_rows.items():
        form, linear = compact(entries), matrix[[row]]
        if model.row_upper[row] < np.inf:
            yield _quadratic_row(model, row, x, form, linear, model.row_upper[row])
        if model.row_lower[row] > -np.inf:
            yield _quadratic_row(model, row, x, form.negated(), -linear, -model.row_lower[row])


def _quadratic_row(model: Model, row: int, x: Any, form: Form, linear: Any, limit: float) -> Any:
    """``form + linear @ x <= limit``."""
    if is_convex(form):
        return _quadratic(form, x) + linear @ x <= limit
    if linear.nnz or limit or (cone := as_cone(form, model.col_lower)) is None:
        name = label("the quadratic row", model.row_names, row)
        raise ValueError(f"to_cvxpy cannot express {name}, which is not convex")
    if not len(cone.rest):
        return x[cone.heads] >= 0
    first, last, rest = x[cone.heads[:1]], x[cone.heads[-1:]], cp.multiply(cone.scales, x[cone.rest])
    if len(cone.heads) == 1:
        return cp.SOC(first, rest)
    return cp.SOC(first + last, cp.hstack([first - last, 2 * rest]))


def _columns(model: Model, x: Any) -> Iterator[Any]:
    is_semi = model.integrality >= 2
    yield from _between(x.__getitem__, model.col_lower, model.col_upper, ~is_semi)
    if not len(semi := np.flatnonzero(is_semi)):
        return
    lower, upper = model.col_lower[semi], model.col_upper[semi]
    is_plain = (lower <= 0) & (upper >= 0)  # zero is in the range anyway
    yield from _between(lambda chosen: x[semi[chosen]], lower, upper, is_plain)
    if len(unbounded := semi[~is_plain & ~(np.isfinite(lower) & np.isfinite(upper))]):
        name = label("the semicontinuous column", model.col_names, int(unbounded[0]))
        raise ValueError(f"to_cvxpy cannot express {name} unless both its bounds are finite")
    if len(switched := semi[~is_plain]):
        is_on = cp.Variable(len(switched), name="switches", boolean=True)
        yield x[switched] >= cp.multiply(lower[~is_plain], is_on)
        yield x[switched] <= cp.multiply(upper[~is_plain], is_on)


def _cones(model: Model, x: Any) -> Iterator[Any]:
    """Cones of one kind and size make one constraint, as CVXPY is slow over many small ones."""
    groups: dict[tuple[str, int], list[Cone]] = defaultdict(list)
    for cone in model.cones:
        if cone.kind in ("PPOW", "DPOW") and not 0 < cone.parameter < 1:
            raise ValueError(f"the exponent of cone {quote(cone.name)} must lie strictly between 0 and 1")
        if len(cone.columns):
            groups[cone.kind, len(cone.columns)].append(cone)
    for (kind, _), cones in groups.items():
        members = np.column_stack([cone.columns for cone in cones])
        yield from _cone_group(kind, x, members, np.array([cone.parameter for cone in cones]))


def _cone_group(kind: str, x: Any, members: Any, exponents: Floats) -> Iterator[Any]:
    """``members`` has a column for each cone."""
    size, count = members.shape

    def rows_from(start: int) -> Any:
        return cp.reshape(x[members[start:].ravel()], (size - start, count), order="C")

    if kind == "ZERO":
        yield x[members.ravel()] == 0
    elif size == (1 if kind == "QUAD" else 2):  # the cone has no members under the norm
        yield x[members.ravel()] >= 0
    elif kind == "QUAD":
        yield cp.SOC(x[members[0]], rows_from(1))
    else:
        first, second, third = (x[row] for row in members[:3])
        if kind == "RQUAD":
            gap = cp.reshape(first - second, (1, count), order="C")
            yield cp.SOC(first + second, cp.vstack([gap, math.sqrt(2) * rows_from(2)]))
        elif kind == "PEXP":
            yield cp.ExpCone(third, second, first)
        elif kind == "DEXP":
            yield cp.ExpCone(third - second, -third, first)
        else:
            if kind == "DPOW":
                first, second = cp.multiply(1 / exponents, first), cp.multiply(1 / (1 - exponents), second)
            if size > 3:
                third = cp.Variable(count)
                yield cp.SOC(third, rows_from(2))
            parts = first, second, third, exponents
            # CVXPY 1.6 takes a lone cone only as scalars.
            yield cp.PowCone3D(*(part[0] if count == 1 else part for part in parts))


def _block(model: SDPModel, x: Any, size: int, entries: Any) -> Any:
    """The block of ``x_1 F_1 + ... + x_n F_n - F_0``, as one sparse map of ``(-1, x)``."""
    row, col = model.row[entries].astype(np.int64), model.col[entries].astype(np.int64)
    if size < 0:
        places, length = row, -size
    else:
        mirrored = row != col
        places, length = np.concatenate((row * size + col, (col * size + row)[mirrored])), size * size
        entries = np.concatenate((entries, entries[mirrored]))
    terms = csc_array((model.value[entries], (places, model.matrix[entries])), shape=(length, x.size + 1))
    flat = terms[:, 1:] @ x - terms[:, [0]].toarray().ravel()
    return flat >= 0 if size <= 1 else cp.reshape(flat, (size, size), order="C") >> 0
