"""Tells which quadratic forms a convex solver can take."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import splu

from mpsio._model.hazards.curvature import TOLERANCE
from mpsio._model.parts import Floats, Indices


class Form(NamedTuple):
    """``y' matrix y`` for ``y = x[columns]``. It leaves out the columns that have no entry."""

    columns: Indices
    matrix: Any

    def negated(self) -> "Form":
        return Form(self.columns, -self.matrix)


class ConeForm(NamedTuple):
    """``|scales * x[rest]|^2`` is at most the square of ``x[heads]``, or the product of two heads."""

    heads: Indices
    rest: Indices
    scales: Floats


def compact(symmetric: Any) -> Form:
    """The form of a symmetric matrix, without its empty rows and columns."""
    entries = coo_array(symmetric)
    columns = np.unique(entries.row)
    places = (columns.searchsorted(entries.row), columns.searchsorted(entries.col))
    return Form(columns, csc_array((entries.data, places), shape=(len(columns), len(columns))))


def is_convex(form: Form) -> bool:
    """Whether the matrix is positive semidefinite.

    The signs of the pivots of a sparse symmetric factorisation decide. ARPACK would only estimate the
    smallest eigenvalue.
    """
    diagonal = form.matrix.diagonal()
    if (diagonal <= 0).any():  # a zero counts too, because its column has an entry off the diagonal
        return False
    if form.matrix.nnz == len(diagonal):
        return True
    entries, scales = coo_array(form.matrix), diagonal**-0.5
    places = (entries.row.astype(np.intc), entries.col.astype(np.intc))
    scaled = entries.data * scales[entries.row] * scales[entries.col]
    if (np.bincount(entries.row, abs(scaled)) <= 2).all():  # each 1 on the diagonal dominates its row
        return True
    shifted = csc_array((scaled + TOLERANCE * (entries.row == entries.col), places))
    try:
        factors = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:  # singular, even with the shift
        return False
    return np.array_equal(factors.perm_r, factors.perm_c) and bool((factors.U.diagonal() > 0).all())


def require_convex_objective(hessian: Any, sense: str, method: str) -> None:
    """Refuse a quadratic objective that is not convex, or not concave if it is maximised."""
    if not is_convex(compact(-hessian if sense == "max" else hessian)):
        shape = "concave" if sense == "max" else "convex"
        raise ValueError(
            f"{method} cannot express the quadratic objective, which is not {shape}: "
            "if only the rounding of its entries makes it so, pass assume_convex=True"
        )


def as_cone(form: Form, col_lower: Floats) -> ConeForm | None:
    """``form <= 0`` as a second-order cone, if it is one as CPLEX and Gurobi files spell them."""
    entries = coo_array(form.matrix)
    is_head = entries.data < 0
    heads, rest = entries.row[is_head], entries.row[~is_head]
    is_square = len(heads) == 1
    is_product = len(heads) == 2 and (heads != entries.col[is_head]).all()
    if not (is_square or is_product) or (rest != entries.col[~is_head]).any() or np.isin(heads, rest).any():
        return None
    if (col_lower[form.columns[heads]] < 0).any():
        return None
    scales = np.sqrt(entries.data[~is_head] / -entries.data[is_head].sum())
    return ConeForm(form.columns[heads], form.columns[rest], scales)
