"""Copies a validated model, or a part of it. No result shares an array with the model that it came from."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._model.model import Model, unchecked_model
from mpsio._model.names import Names, copy_names, positions, take_names
from mpsio._model.parts import (
    NO_QUADRATIC_ROWS,
    Indicator,
    Indices,
    QuadraticRows,
    Selection,
    quadratic_arrays,
)
from mpsio._model.records import (
    ConeArrays,
    SosArrays,
    cone_arrays,
    copy_records,
    indicator_arrays,
    indicators_from,
    sos_arrays,
)
from mpsio._model.sparse import canonical_csc, index_type

_DROPPED = -1
_SEMICONTINUOUS = 2  # this bit of `integrality` is set for semi-integer columns too


class Choice:
    """The rows, or the columns, to keep. ``kept`` has their old positions, in the new order."""

    def __init__(self, selection: Selection | None, names: Sequence[str], size: int, role: str) -> None:
        self._names, self._role = names, role
        everything: Indices = np.arange(size, dtype=index_type(size))
        self.kept: Indices = everything if selection is None else positions(selection, names, size, role)
        self.size = len(self.kept)
        self.is_ascending = selection is None or bool((self.kept[1:] > self.kept[:-1]).all())
        self.is_everything = self.is_ascending and self.size == size
        self.new_positions: Indices = everything
        if not self.is_everything:
            self.new_positions = np.full(size, _DROPPED, index_type(self.size))
            self.new_positions[self.kept] = np.arange(self.size)
            if np.count_nonzero(self.new_positions != _DROPPED) < self.size:
                raise ValueError(
                    f"{self.label(int(np.bincount(self.kept).argmax()))} is chosen more than once"
                )

    def label(self, position: int) -> str:
        return f"{self._role} {self._names[position]!r}" if self._names else f"{self._role} {position}"

    def take(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.copy() if self.is_everything else values.take(self.kept)

    def names(self) -> Names:
        if self.is_everything or not self._names:
            return copy_names(self._names)
        return take_names(self._names, self.kept)

    def renumber(self, old_positions: Indices) -> Indices:
        """The new positions of those that are kept."""
        new_positions: Indices = self.new_positions[old_positions]
        return new_positions.compress(new_positions != _DROPPED)


def copy(model: Model) -> Model:
    return select(model, None, None)


def select(model: Model, rows: Selection | None, cols: Selection | None, fate: str = "dropped") -> Model:
    """`fate` is what a refusal says would happen to a column that is not chosen."""
    row_choice = Choice(rows, model.row_names, model.A.shape[0], "row")
    col_choice = Choice(cols, model.col_names, model.A.shape[1], "column")
    # These come first, as they may refuse the choice.
    fields: dict[str, Any] = {
        "cones": _groups(model.cones, cone_arrays, "cone", col_choice, fate),
        "sos": _groups(model.sos, sos_arrays, "SOS", col_choice, fate),
        "indicators": _indicators(model.indicators, row_choice, col_choice, fate),
    }
    for name in ("c", "col_lower", "col_upper", "integrality"):
        fields[name] = col_choice.take(getattr(model, name))
    for name in ("row_lower", "row_upper"):
        fields[name] = row_choice.take(getattr(model, name))
    for name in ("lazy_rows", "cut_rows"):
        fields[name] = row_choice.renumber(getattr(model, name))
    hessian = None if model.Q is None else _submatrix(model.Q, col_choice, col_choice)
    return replaced(
        model,
        A=_submatrix(model.A, row_choice, col_choice),
        Q=hessian if hessian is not None and hessian.nnz else None,
        quadratic_rows=_quadratic_rows(model, row_choice, col_choice),
        row_names=row_choice.names(),
        col_names=col_choice.names(),
        **fields,
    )


def relax(model: Model) -> Model:
    is_kept = np.ones(model.A.shape[0], bool)
    is_kept[indicator_arrays(model.indicators).rows] = False
    # A cut may hold only for integer points. Left as a cut, a solver could keep it or leave it out.
    plain = replaced(model, sos=(), indicators=(), cut_rows=model.cut_rows[:0])
    result = select(plain, is_kept if model.indicators else None, None)
    may_be_zero = (result.integrality & _SEMICONTINUOUS).astype(bool)
    np.minimum(result.col_lower, 0.0, out=result.col_lower, where=may_be_zero)
    np.maximum(result.col_upper, 0.0, out=result.col_upper, where=may_be_zero)
    result.integrality[:] = 0
    return result


def replaced(model: Model, **fields: Any) -> Model:
    """A model that shares all its other fields with this one. The new fields must be in their final form."""
    return unchecked_model(vars(model) | fields)


def _submatrix(matrix: Any, rows: Choice, cols: Choice) -> Any:
    if not cols.is_everything:
        matrix = matrix[:, cols.kept]
    elif rows.is_everything:
        matrix = matrix.copy()
    if not rows.is_everything:
        matrix = matrix[rows.kept, :]
        if not rows.is_ascending:
            matrix.has_sorted_indices = False
            matrix.sort_indices()
    return canonical_csc(matrix.data, matrix.indices, matrix.indptr, (rows.size, cols.size))


def _quadratic_rows(model: Model, rows: Choice, cols: Choice) -> QuadraticRows:
    terms = quadratic_arrays(model.quadratic_rows)
    row = np.repeat(rows.new_positions[terms.rows], np.diff(terms.starts))
    i, j = cols.new_positions[terms.i], cols.new_positions[terms.j]
    kept = np.flatnonzero((row != _DROPPED) & (i != _DROPPED) & (j != _DROPPED))
    if not len(kept):
        return NO_QUADRATIC_ROWS
    if not cols.is_ascending:
        kept = kept[np.lexsort((j[kept], i[kept], row[kept]))]
    elif not rows.is_ascending:
        kept = kept[np.argsort(row[kept], kind="stable")]
    row = row[kept]
    firsts = np.flatnonzero(np.diff(row, prepend=_DROPPED))
    starts = np.append(firsts, len(kept))
    return QuadraticRows(cols.size, row[firsts], starts, i[kept], j[kept], terms.values[kept])


def _groups(
    groups: Sequence[Any],
    arrays_of: Callable[[Sequence[Any]], ConeArrays | SosArrays],
    what: str,
    cols: Choice,
    fate: str,
) -> Sequence[Any]:
    """A copy of the cones or the ordered sets, with their columns renumbered."""
    result = copy_records(groups)
    if result and not cols.is_everything:
        arrays = arrays_of(result)
        new = cols.new_positions.take(arrays.columns)
        if new.min(initial=0) == _DROPPED:
            lost = int(new.argmin())
            owner = arrays.names[int(arrays.starts.searchsorted(lost, "right")) - 1]
            column = cols.label(int(arrays.columns[lost]))
            raise ValueError(f"{column} cannot be {fate}, as it is in {what} {owner!r}")
        arrays.columns[:] = new
    return result


def _indicators(
    indicators: Sequence[Indicator], rows: Choice, cols: Choice, fate: str
) -> Sequence[Indicator]:
    if not indicators or (rows.is_everything and cols.is_everything):
        return copy_records(indicators)
    old = indicator_arrays(indicators)
    new = old._replace(rows=rows.new_positions.take(old.rows), columns=cols.new_positions.take(old.columns))
    is_kept = new.rows != _DROPPED
    if (is_lost := is_kept & (new.columns == _DROPPED)).any():
        k = int(is_lost.argmax())
        column, row = cols.label(int(old.columns[k])), rows.label(int(old.rows[k]))
        raise ValueError(f"{column} cannot be {fate}, as it is the indicator of {row}")
    return indicators_from(new.take(np.flatnonzero(is_kept)))
