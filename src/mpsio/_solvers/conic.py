"""The form that Clarabel and SCS share: minimise ``q'x + x'Px/2`` with ``b - Ax`` in a product of cones.

Both take the zero, nonnegative, second-order, semidefinite, exponential and power cones, and SCS needs them
in that order. Every other cone is a linear image of one of those. So one sparse matrix maps the model's rows
to the solver's, and the columns stay as they are.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_matrix, csr_array, triu

from mpsio._model import conic_cones
from mpsio._model.conic_cones import ConicConeArrays, Counts, conic_cone_arrays, matrix_sides, starts_of
from mpsio._model.conic_model import ConicModel
from mpsio._model.parts import Floats
from mpsio._solvers.convexity import require_convex_objective

# The kinds of cone that the solvers get, in the order of their rows. They do not get the free rows.
_ZERO, _NONNEGATIVE, _SECOND_ORDER, _SEMIDEFINITE, _EXPONENTIAL, _POWER, _DROPPED = range(7)
_TARGETS = {
    "F": _DROPPED,
    "L=": _ZERO,
    "PSD": _SEMIDEFINITE,
    **dict.fromkeys(("L+", "L-"), _NONNEGATIVE),
    **dict.fromkeys(("Q", "QR"), _SECOND_ORDER),
    **dict.fromkeys(("EXP", "EXP*"), _EXPONENTIAL),
    **dict.fromkeys(("POW", "POW*"), _POWER),
}
_TARGET_OF_CODE = np.array([_TARGETS[kind] for kind in conic_cones.CONIC_KINDS])
# The solver's first members of a cone, as combinations of the model's first members.
_HALF_ROOT = math.sqrt(0.5)
_MIXES = {
    conic_cones.ROTATED: np.array([[_HALF_ROOT, _HALF_ROOT], [_HALF_ROOT, -_HALF_ROOT]]),
    conic_cones.EXP: np.array([[0.0, 0, 1], [0, 1, 0], [1, 0, 0]]),
    conic_cones.DUAL_EXP: np.array([[0.0, -1, 1], [0, 0, -1], [1, 0, 0]]),
}


class PowerCone(NamedTuple):
    position: int  # among the model's cones
    size: int
    exponents: list[float]  # at least two and fewer than `size`, which add up to 1


class SolverForm(NamedTuple):
    """The arrays, and then the cones in the order of their rows."""

    P: Any  # the upper triangle
    q: Floats
    A: Any
    b: Floats
    zero_rows: int
    nonnegative_rows: int
    second_order_sizes: list[int]
    matrix_sides: list[int]
    exponential_cones: int
    power_cones: list[PowerCone]


def solver_form(model: ConicModel, method: str, assume_convex: bool, *, lower_by_columns: bool) -> SolverForm:
    """With `lower_by_columns`, each matrix's lower triangle is listed by columns, and otherwise by rows."""
    if integers := np.count_nonzero(model.integrality):
        raise ValueError(
            f"{method} cannot express integer columns, and this model has {integers}: "
            "use relax() for the continuous relaxation"
        )
    if not (cols := len(model.c)):
        raise ValueError(f"{method} cannot express a model without columns")
    if model.Q is not None and not assume_convex:
        require_convex_objective(model.Q, model.sense, method)
    cones = conic_cone_arrays(model.cones)
    targets, exponents = _targets(cones), _exponents(cones)
    row_map = _row_map(cones, exponents)[_row_order(cones, targets, lower_by_columns)]
    matrix, b = csc_matrix(row_map @ model.A), row_map @ model.b
    if not (np.isfinite(matrix.data).all() and np.isfinite(b).all()):
        raise ValueError(f"{method} cannot express this model, as scaling its cones makes a number infinite")
    matrix.sort_indices()
    sign = -1.0 if model.sense == "max" else 1.0
    sizes, bounds, listed = cones.sizes, cones.weight_starts.tolist(), exponents.tolist()
    return SolverForm(
        P=csc_matrix((cols, cols)) if model.Q is None else csc_matrix(triu(sign * model.Q)),
        q=sign * model.c,
        A=matrix,
        b=b,
        zero_rows=int(sizes[targets == _ZERO].sum()),
        nonnegative_rows=int(sizes[targets == _NONNEGATIVE].sum()),
        second_order_sizes=sizes[targets == _SECOND_ORDER].tolist(),
        matrix_sides=matrix_sides(sizes[targets == _SEMIDEFINITE]).tolist(),
        exponential_cones=int(np.count_nonzero(targets == _EXPONENTIAL)),
        power_cones=[
            PowerCone(k, int(sizes[k]), listed[bounds[k] : bounds[k + 1]])
            for k in np.flatnonzero(targets == _POWER).tolist()
        ],
    )


def _targets(cones: ConicConeArrays) -> Counts:
    """The solver's kind for each cone. A cone that is a simpler one in disguise becomes that one."""
    targets: Counts = _TARGET_OF_CODE[cones.kinds]
    counts = np.diff(cones.weight_starts)
    targets[counts == 1] = _SECOND_ORDER
    has_no_norm = (targets != _ZERO) & (targets != _DROPPED) & (cones.sizes == np.maximum(counts, 1))
    targets[has_no_norm] = _NONNEGATIVE
    return targets


def _exponents(cones: ConicConeArrays) -> Floats:
    """The weights, scaled so that those of each cone add up to 1."""
    counts = np.diff(cones.weight_starts)
    firsts, counts = cones.weight_starts[:-1][counts > 0], counts[counts > 0]
    # The largest is scaled to 1 first, so that the sum cannot overflow.
    weights = cones.weights / np.repeat(np.maximum.reduceat(cones.weights, firsts), counts)
    exponents: Floats = weights / np.repeat(np.add.reduceat(weights, firsts), counts)
    return exponents


def _members(firsts: Counts, counts: Counts) -> tuple[Counts, Counts]:
    """For groups of consecutive rows: every row, and its position in its group."""
    positions = np.arange(counts.sum()) - np.repeat(starts_of(counts)[:-1], counts)
    return np.repeat(firsts, counts) + positions, positions


def _triangles(cones: ConicConeArrays) -> tuple[Counts, Counts, Counts]:
    """Every row of the PSD cones, with its row and column in the lower triangle of its matrix."""
    is_matrix = cones.kinds == conic_cones.PSD
    rows, positions = _members(starts_of(cones.sizes)[:-1][is_matrix], cones.sizes[is_matrix])
    i = matrix_sides(positions)
    return rows, i, positions - i * (i + 1) // 2


def _row_map(cones: ConicConeArrays, exponents: Floats) -> Any:
    """The square matrix that takes each of the model's cones to the solver's, in the same rows."""
    kinds, firsts = cones.kinds, starts_of(cones.sizes)[:-1]
    scales = np.repeat(np.where(kinds == conic_cones.NONPOSITIVE, -1.0, 1.0), cones.sizes)
    rows, i, j = _triangles(cones)
    scales[rows[i != j]] = math.sqrt(2)
    counts, is_dual = np.diff(cones.weight_starts), kinds == conic_cones.DUAL_POWER
    scales[_members(firsts[is_dual], counts[is_dual])[0]] = 1 / exponents[np.repeat(is_dual, counts)]
    entries = []
    for kind, mix in _MIXES.items():
        chosen = firsts[kinds == kind]
        for new, old in np.argwhere(mix):
            scales[chosen + new] = 0
            entries.append((chosen + new, chosen + old, np.full(len(chosen), mix[new, old])))
    plain = np.flatnonzero(scales)
    new, old, values = map(np.concatenate, zip(*entries, (plain, plain, scales[plain]), strict=True))
    return csr_array((values, (new, old)), shape=(len(scales), len(scales)))


def _row_order(cones: ConicConeArrays, targets: Counts, lower_by_columns: bool) -> Counts:
    """The model's row for each of the solver's."""
    order = np.arange(cones.sizes.sum())
    if lower_by_columns:
        rows, i, j = _triangles(cones)
        first_of_matrix = rows - i * (i + 1) // 2 - j
        order[rows] = rows[np.lexsort((i, j, first_of_matrix))]
    row_targets = np.repeat(targets, cones.sizes)
    return order[np.argsort(row_targets, kind="stable")[: np.count_nonzero(row_targets != _DROPPED)]]
