"""`Model.to_standard_form`, and the record that it returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import warn
from mpsio._model import scipy_types
from mpsio._model.expressible import require_attainable_bounds, require_expressible
from mpsio._model.hazards import label
from mpsio._model.parts import Floats, Indices
from mpsio._model.validation.vectors import point

if TYPE_CHECKING:
    from mpsio._model.model import Model

# Measured from a bound of this size, a value near 0 keeps only about six decimal places.
_DISTANT_BOUND = 1e10
# A right-hand side is lost if it changes by more than this share of itself, and by more than solvers ignore.
_LOST_SHARE, _NEGLIGIBLE = 1e-6, 1e-9


class _Substitution(NamedTuple):
    """``x`` is ``origin``, plus ``signs[k] * y[k]`` in column ``columns[k]`` for each ``k``."""

    origin: Floats
    columns: Indices
    signs: Floats


@dataclass(frozen=True, eq=False, repr=False)
class StandardForm:
    """Minimise ``c'y + offset`` subject to ``Ay = b`` and ``y >= 0``. `Model.to_standard_form` makes it.

    If the model minimises, ``c'y + offset`` is its objective at ``recover(y)``. If the model maximises,
    ``c'y + offset`` is minus that objective, so the model's maximum is minus the minimum of this form.

    Attributes
    ----------
    c : ndarray
        A cost for each entry of ``y``.
    A : scipy.sparse.csc_array
        The matrix. Its rows need not be linearly independent.
    b : ndarray
        The right-hand side, which may have negative entries.
    offset : float
        The constant of the objective.

    Examples
    --------
    >>> form = mpsio.Model(c=[3], col_lower=2).to_standard_form()
    >>> form.offset, form.recover([0.5])
    (6.0, array([2.5]))
    """

    c: Floats
    A: scipy_types.csc_array
    b: Floats
    offset: float
    _substitution: _Substitution

    def recover(self, y: ArrayLike) -> Floats:
        """The model's ``x`` for a point of this form.

        Parameters
        ----------
        y : array
            A value for each column of ``A``.

        Returns
        -------
        ndarray
            A value for each column of the model.

        Raises
        ------
        ValueError
            If ``y`` has the wrong length.

        Examples
        --------
        >>> mpsio.Model(c=[1], col_lower=-float("inf")).to_standard_form().recover([1, 4])
        array([-3.])
        """
        if np.shape(y) != self.c.shape:
            raise ValueError(f"y must have shape {self.c.shape}, as c has, but has shape {np.shape(y)}")
        origin, columns, signs = self._substitution
        steps = signs * point(y, len(self.c))[: len(columns)]
        return origin + np.bincount(columns, steps, len(origin))

    def __repr__(self) -> str:
        return f"<StandardForm: {len(self.b)} rows, {len(self.c)} columns, {self.A.nnz} nonzeros>"


def to_standard_form(model: Model) -> StandardForm:
    require_expressible(model, "to_standard_form")
    require_attainable_bounds(model, "to_standard_form")
    if len(discrete := np.flatnonzero(model.integrality)):
        name = label("column", model.col_names, int(discrete[0]))
        raise ValueError(
            f"to_standard_form cannot express {name}, which is integer or semicontinuous: "
            "for the continuous relaxation, call relax() first"
        )
    with np.errstate(over="ignore", invalid="ignore"):
        form = _build(model)
    if not (np.isfinite(form.b).all() and np.isfinite(form.offset)):
        raise ValueError(
            "to_standard_form cannot express this model, as its bounds or costs are so large that b or the "
            "offset is not finite: scale the model, or make such bounds infinite"
        )
    origin = form._substitution.origin
    if loss := _distant_bound(model, origin) or _lost_right_hand_side(model, origin):
        warn(UserWarning(loss))
    return form


def _build(model: Model) -> StandardForm:
    # A fixed column becomes a constant, and a free one is the difference of two entries of y.
    origin, signs = _origins(model.col_lower, model.col_upper)
    kept = np.flatnonzero(model.col_lower != model.col_upper)
    free = np.flatnonzero(_is_free(model.col_lower, model.col_upper))
    columns = np.concatenate((kept, free))
    signs = np.concatenate((signs[kept], np.full(len(free), -1.0)))
    matrix = model.A[:, columns]
    if (signs < 0).any():
        matrix.data *= np.repeat(signs, np.diff(matrix.indptr))

    # A free row is left out. Each inequality gets a slack, which measures the distance from one bound.
    rows = np.flatnonzero(~_is_free(model.row_lower, model.row_upper))
    if len(rows) < len(model.row_lower):
        matrix = matrix[rows]
    lower, upper = model.row_lower[rows], model.row_upper[rows]
    rhs, row_signs = _origins(lower, upper)
    if origin.any():
        rhs -= np.asarray(model.A @ origin)[rows]
    inequalities = np.flatnonzero(lower != upper)

    # A column or slack with two bounds gets a row and a second slack: their sum is the width of the range.
    all_lower = np.concatenate((model.col_lower[columns], lower[inequalities]))
    all_upper = np.concatenate((model.col_upper[columns], upper[inequalities]))
    bounded = np.flatnonzero(np.isfinite(all_lower) & np.isfinite(all_upper))
    matrix = _with_slacks(matrix, inequalities, -row_signs[inequalities], bounded)
    b = np.concatenate((rhs, all_upper[bounded] - all_lower[bounded]))

    direction = -1.0 if model.sense == "max" else 1.0
    c = np.zeros(matrix.shape[1])
    c[: len(columns)] += direction * signs * model.c[columns]
    offset = 0.0 + direction * float(model.offset + (model.c * origin).sum())
    return StandardForm(c, matrix, b, offset, _Substitution(origin, columns, signs))


def _is_free(lower: Floats, upper: Floats) -> NDArray[np.bool_]:
    return np.isinf(lower) & np.isinf(upper)


def _origins(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bound that each value is measured from, and the direction: 1 from a lower bound, -1 from an upper.

    The bound nearer to 0 is taken, as it loses fewer digits. A free value is measured from 0.
    """
    is_from_upper = abs(upper) < abs(lower)
    origin = np.where(is_from_upper, upper, lower)
    origin[np.isinf(origin)] = 0.0
    return origin, np.where(is_from_upper, -1.0, 1.0)


def _with_slacks(matrix: Any, rows: Indices, signs: Floats, bounded: Indices) -> Any:
    """`matrix` with a slack column for each of `rows`, then a row and a slack for each `bounded` column."""
    from scipy.sparse import csc_array

    height, width = matrix.shape
    added = len(bounded)
    shape = (height + added, width + len(rows) + added)
    index: Any = np.int32 if max(*shape, matrix.nnz + len(rows) + 2 * added) < 2**31 else np.int64
    new_rows = np.arange(height, height + added, dtype=index)
    data = np.concatenate((matrix.data, signs, np.ones(added)))
    indices = np.concatenate((matrix.indices, rows, new_rows), dtype=index)
    counts = np.concatenate((np.diff(matrix.indptr), np.ones(len(rows) + added, index)))
    if added:  # the entry in a new row is the last of its column
        ends = np.cumsum(counts)[bounded]
        data, indices = np.insert(data, ends, 1.0), np.insert(indices, ends, new_rows)
        counts[bounded] += 1
    starts = np.zeros(shape[1] + 1, index)
    np.cumsum(counts, out=starts[1:])
    return csc_array((data, indices, starts), shape=shape)


def _distant_bound(model: Model, origin: Floats) -> str | None:
    """The warning for a column that may be near 0, but is measured from a bound far away."""
    distant = np.flatnonzero(abs(origin) >= _DISTANT_BOUND)
    if len(distant := distant[(model.col_lower[distant] < 0) & (model.col_upper[distant] > 0)]):
        name = label("column", model.col_names, int(distant[0]))
        return (
            f"to_standard_form measures {name} from its bound {origin[distant[0]]:g}, so values near 0 "
            "lose digits: if that bound stands for no bound, make it infinite"
        )
    return None


def _lost_right_hand_side(model: Model, origin: Floats) -> str | None:
    """The warning for a row whose bound is rounded away when the columns' origins are taken from it."""
    if not origin.any():
        return None
    rhs, shift = _origins(model.row_lower, model.row_upper)[0], np.asarray(model.A @ origin)
    with np.errstate(over="ignore", invalid="ignore"):  # the shift of a free row need not be finite
        is_lost = abs(rhs - shift + shift - rhs) > np.maximum(_LOST_SHARE * abs(rhs), _NEGLIGIBLE)
    if not is_lost.any():
        return None
    row = int(is_lost.argmax())
    name = label("row", model.row_names, row)
    return (
        f"to_standard_form measures columns from their bounds, which moves {name} by {shift[row]:g}, "
        f"so its right-hand side {rhs[row]:g} loses digits: scale the model, and make infinite any bound "
        "that stands for no bound"
    )
