"""Makes new models from a validated one. No result shares an array with the model that it came from."""

from collections.abc import Iterable, Sequence
from itertools import count, islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._model.groups import flatten_groups
from mpsio._model.model import Model, unchecked_model
from mpsio._model.names import NO_NAMES, Names, find_names, name_arrays, pack_names, positions, take_names
from mpsio._model.parts import (
    NO_QUADRATIC_ROWS,
    SOS,
    BoundLike,
    Cone,
    Indicator,
    Indices,
    MatrixLike,
    QuadraticRows,
    Selection,
    quadratic_arrays,
)
from mpsio._model.sparse import canonical_csc, index_type, is_sparse

_DROPPED = -1
_SEMICONTINUOUS = 2  # this bit of `integrality` is set for semi-integer columns too


class _Choice:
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
            data, offsets = name_arrays(self._names)
            return Names(data.copy(), offsets.copy())
        return take_names(self._names, self.kept)

    def renumber(self, old_positions: Indices) -> Indices:
        """The new positions of those that are kept."""
        new_positions: Indices = self.new_positions[old_positions]
        return new_positions.compress(new_positions != _DROPPED)


def copy(model: Model) -> Model:
    return select(model, None, None)


def select(model: Model, rows: Selection | None, cols: Selection | None) -> Model:
    row_choice = _Choice(rows, model.row_names, model.A.shape[0], "row")
    col_choice = _Choice(cols, model.col_names, model.A.shape[1], "column")
    # These come first, as they may refuse the choice.
    fields: dict[str, Any] = {
        "cones": _cones(model.cones, col_choice),
        "sos": _ordered_sets(model.sos, col_choice),
        "indicators": _indicators(model.indicators, row_choice, col_choice),
    }
    for name in ("c", "col_lower", "col_upper", "integrality"):
        fields[name] = col_choice.take(getattr(model, name))
    for name in ("row_lower", "row_upper"):
        fields[name] = row_choice.take(getattr(model, name))
    for name in ("lazy_rows", "cut_rows"):
        fields[name] = row_choice.renumber(getattr(model, name))
    hessian = None if model.Q is None else _submatrix(model.Q, col_choice, col_choice)
    return _replaced(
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
    is_kept[[indicator.row for indicator in model.indicators]] = False
    result = select(_replaced(model, sos=(), indicators=()), is_kept if model.indicators else None, None)
    may_be_zero = (result.integrality & _SEMICONTINUOUS).astype(bool)
    np.minimum(result.col_lower, 0.0, out=result.col_lower, where=may_be_zero)
    np.maximum(result.col_upper, 0.0, out=result.col_upper, where=may_be_zero)
    result.integrality[:] = 0
    return result


def add_rows(
    model: Model, matrix: MatrixLike, lower: BoundLike, upper: BoundLike, names: Iterable[str] | None
) -> Model:
    from scipy.sparse import vstack

    given: Any = matrix if is_sparse(matrix) else np.asarray(matrix)
    if given.ndim == 1:
        given = given.reshape((1, given.shape[0]))
    if given.ndim == 2 and given.shape[1] != model.A.shape[1]:
        raise ValueError(f"the new rows have {given.shape[1]} columns, but the model has {model.A.shape[1]}")
    bounds: dict[str, Any] = {"row_lower": lower, "row_upper": upper}
    try:
        added = Model(A=given, row_names=names, **bounds)
    except ValueError as error:
        raise ValueError(f"in the new rows, {error}") from None
    row_names = _joined_row_names(model, added)
    stacked = vstack([model.A, added.A], format="csc")
    stacked.sort_indices()
    # The copy is of a model without entries, so that the large matrix is copied only once.
    result = copy(_replaced(model, A=type(model.A)(model.A.shape), row_names=NO_NAMES))
    return _replaced(
        result,
        A=canonical_csc(stacked.data, stacked.indices, stacked.indptr, stacked.shape),
        row_lower=np.concatenate((model.row_lower, added.row_lower)),
        row_upper=np.concatenate((model.row_upper, added.row_upper)),
        row_names=row_names,
    )


def _replaced(model: Model, **fields: Any) -> Model:
    return unchecked_model(vars(model) | fields)


def _joined_row_names(model: Model, added: Model) -> Names:
    """If either the old or the new rows have names, the others are given unused ones."""
    old, new = model.row_names, added.row_names
    if not old and not new:
        return NO_NAMES
    is_taken = (find_names(new, new) != np.arange(len(new))) | (find_names(old, new) >= 0 if new else False)
    if is_taken.any():
        raise ValueError(f"the row name {new[int(is_taken.argmax())]!r} would be used twice")
    old = old or _unused_names(0, model.A.shape[0], new, model.objective_name)
    new = new or _unused_names(len(old), added.A.shape[0], old, model.objective_name)
    (old_data, old_offsets), (new_data, new_offsets) = name_arrays(old), name_arrays(new)
    offsets = np.concatenate((old_offsets, new_offsets[1:] + len(old_data)))
    return Names(np.concatenate((old_data, new_data)), offsets)


def _unused_names(first: int, size: int, used: Sequence[str], objective_name: str) -> Names:
    """``R`` and a number, counting from `first` and passing over the names that are in use."""
    candidates = (f"R{number}" for number in count(first))
    return pack_names(
        islice((name for name in candidates if name != objective_name and name not in used), size)
    )


def _submatrix(matrix: Any, rows: _Choice, cols: _Choice) -> Any:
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


def _quadratic_rows(model: Model, rows: _Choice, cols: _Choice) -> QuadraticRows:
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


def _split(members: NDArray[Any], starts: Indices) -> list[NDArray[Any]]:
    return [members[start:end] for start, end in pairwise(starts.tolist())]


def _members(groups: Sequence[Cone] | Sequence[SOS], what: str, cols: _Choice) -> list[Indices]:
    """The new columns of each cone or ordered set."""
    starts, old = flatten_groups([group.columns for group in groups], np.int32)
    new = cols.new_positions[old]
    if (new == _DROPPED).any():
        lost = int(new.argmin())
        owner = groups[int(starts.searchsorted(lost, "right")) - 1]
        raise ValueError(f"{cols.label(int(old[lost]))} cannot be dropped, as it is in {what} {owner.name!r}")
    return _split(new, starts)


def _cones(cones: Sequence[Cone], cols: _Choice) -> tuple[Cone, ...]:
    members = _members(cones, "cone", cols)
    return tuple(Cone(*cone[:3], columns) for cone, columns in zip(cones, members, strict=True))


def _ordered_sets(sets: Sequence[SOS], cols: _Choice) -> tuple[SOS, ...]:
    starts, weights = flatten_groups([item.weights for item in sets], np.float64)
    parts = zip(sets, _members(sets, "SOS", cols), _split(weights, starts), strict=True)
    return tuple(SOS(*item[:3], columns, own_weights) for item, columns, own_weights in parts)


def _indicators(indicators: Sequence[Indicator], rows: _Choice, cols: _Choice) -> tuple[Indicator, ...]:
    if not indicators or (rows.is_everything and cols.is_everything):
        return tuple(indicators)
    old_rows, old_cols, values, kinds = zip(*indicators, strict=True)
    new_rows, new_cols = rows.new_positions[np.array(old_rows)], cols.new_positions[np.array(old_cols)]
    if (is_lost := (new_rows != _DROPPED) & (new_cols == _DROPPED)).any():
        k = int(is_lost.argmax())
        column, row = cols.label(old_cols[k]), rows.label(old_rows[k])
        raise ValueError(f"{column} cannot be dropped, as it is the indicator of {row}")
    renumbered = map(Indicator, new_rows.tolist(), new_cols.tolist(), values, kinds)
    return tuple(indicator for indicator in renumbered if indicator.row != _DROPPED)
