"""Adds rows or columns to a validated model. No result shares an array with the model that it came from."""

from collections.abc import Iterable, Sequence
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mpsio._model.editing import copy, replaced
from mpsio._model.model import Model
from mpsio._model.names import NO_NAMES, Names, find_names, name_arrays, pack_names
from mpsio._model.parts import BoundLike, MatrixLike, QuadraticRows, quadratic_arrays
from mpsio._model.sparse import canonical_csc, is_sparse


def add_rows(
    model: Model, matrix: MatrixLike, lower: BoundLike, upper: BoundLike, names: Iterable[str] | None
) -> Model:
    from scipy.sparse import vstack

    rows, cols = model.shape
    given: Any = matrix if is_sparse(matrix) else np.asarray(matrix)
    if given.ndim == 1:
        given = given.reshape((1, given.shape[0]))
    if given.ndim == 2 and given.shape[1] != cols:
        raise ValueError(f"the new rows have {given.shape[1]} columns, but the model has {cols}")
    added = _new_part("row", A=given, row_lower=lower, row_upper=upper, row_names=names)
    sizes = rows, added.shape[0]
    row_names = _joined_names("row", model.row_names, added.row_names, sizes, model.objective_name)
    stacked = vstack([model.A, added.A], format="csc")
    stacked.sort_indices()
    return _grown(model, added, stacked, ("row_lower", "row_upper"), row_names=row_names)


def add_cols(
    model: Model,
    matrix: MatrixLike | None,
    c: ArrayLike,
    lower: BoundLike,
    upper: BoundLike,
    integrality: ArrayLike | None,
    names: Iterable[str] | None,
) -> Model:
    from scipy.sparse import csc_array, hstack

    rows, cols = model.shape
    vectors: dict[str, Any] = {"c": c, "col_lower": lower, "col_upper": upper, "integrality": integrality}
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str | Names) else names
    if matrix is None:
        lengths = [np.shape(vector)[0] for vector in vectors.values() if np.ndim(vector)]
        lengths += [len(listed)] if isinstance(listed, list | Names) else []
        matrix = csc_array((rows, lengths[0] if lengths else 1))
    given: Any = matrix if is_sparse(matrix) else np.asarray(matrix)
    if given.ndim == 1:
        given = given.reshape((given.shape[0], 1))
    if given.ndim == 2 and given.shape[0] != rows:
        raise ValueError(f"the new columns have {given.shape[0]} rows, but the model has {rows}")
    added = _new_part("column", A=given, col_names=listed, **vectors)
    col_names = _joined_names("column", model.col_names, added.col_names, (cols, added.shape[1]))
    result = _grown(model, added, hstack([model.A, added.A], format="csc"), vectors, col_names=col_names)
    size = result.shape[1]
    if (hessian := result.Q) is not None:
        starts = np.pad(hessian.indptr, (0, size - cols), "edge")
        result.Q = canonical_csc(hessian.data, hessian.indices, starts, (size, size))
    if result.quadratic_rows:
        result.quadratic_rows = QuadraticRows(*quadratic_arrays(result.quadratic_rows)._replace(size=size))
    return result


def _new_part(role: str, **fields: Any) -> Model:
    """The new rows or columns as a model of their own, which validates them."""
    try:
        return Model(**fields)
    except ValueError as error:
        raise ValueError(f"in the new {role}s, {error}") from None


def _grown(model: Model, added: Model, matrix: Any, vectors: Iterable[str], **names: Names) -> Model:
    """A copy of the model with this matrix and these names, in which `added` extends the `vectors`."""
    # The copy is of a model without entries, so that the large matrix is copied only once.
    result = copy(replaced(model, A=type(model.A)(model.A.shape), **dict.fromkeys(names, NO_NAMES)))
    joined = {name: np.concatenate((getattr(model, name), getattr(added, name))) for name in vectors}
    whole = canonical_csc(matrix.data, matrix.indices, matrix.indptr, matrix.shape)
    return replaced(result, A=whole, **joined, **names)


def _joined_names(role: str, old: Names, new: Names, sizes: tuple[int, int], reserved: str = "") -> Names:
    """If either the old or the new ones have names, the others are given unused ones, but not `reserved`."""
    if not old and not new:
        return NO_NAMES
    is_taken = (find_names(new, new) != np.arange(len(new))) | (find_names(old, new) >= 0 if new else False)
    if is_taken.any():
        raise ValueError(f"the {role} name {new[int(is_taken.argmax())]!r} would be used twice")
    letter = role[0].upper()
    old = old or _unused_names(letter, 0, sizes[0], new, reserved)
    new = new or _unused_names(letter, sizes[0], sizes[1], old, reserved)
    (old_data, old_offsets), (new_data, new_offsets) = name_arrays(old), name_arrays(new)
    offsets = np.concatenate((old_offsets, new_offsets[1:] + len(old_data)))
    return Names(np.concatenate((old_data, new_data)), offsets)


def _unused_names(letter: str, first: int, size: int, used: Sequence[str], reserved: str) -> Names:
    """The letter and a number, counting from `first` and passing over the names that are in use."""
    candidates = (f"{letter}{number}" for number in count(first))
    return pack_names(islice((name for name in candidates if name != reserved and name not in used), size))
