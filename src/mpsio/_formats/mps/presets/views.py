"""Vectorised steps from a `Model` to a routine's arrays. They may overwrite the model's arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mpsio._model.model import Model
from mpsio._model.names import Names, name_arrays
from mpsio._model.parts import Floats, Indices
from mpsio._model.sparse import index_type

NAME_WIDTH = 8
INTEGER, SEMICONTINUOUS = 1, 2  # the bits of Model.integrality


def from_one(indices: Indices, largest: int) -> Indices:
    """Add 1 to each index, in place if the type has room. No index is above `largest`."""
    indices = indices.astype(index_type(largest + 1), copy=False)
    indices += 1
    return indices


def finite(bounds: Floats, below: float, above: float) -> Floats:
    """Replace minus infinity by `below` and plus infinity by `above`, in place."""
    np.copyto(bounds, below, where=bounds == -np.inf)
    np.copyto(bounds, above, where=bounds == np.inf)
    return bounds


def stacked_bounds(model: Model, infinity: float) -> tuple[Floats, Floats]:
    """The lower and the upper bounds, of the columns and then of the rows."""
    return (
        finite(np.concatenate((model.col_lower, model.row_lower)), -infinity, infinity),
        finite(np.concatenate((model.col_upper, model.row_upper)), -infinity, infinity),
    )


def is_binary(model: Model) -> NDArray[np.bool_]:
    binary: NDArray[np.bool_] = (
        (model.integrality == INTEGER) & (model.col_lower == 0) & (model.col_upper == 1)
    )
    return binary


def stacked_names(model: Model) -> Names:
    """The names of the columns, then those of the rows."""
    col_data, col_offsets = name_arrays(model.col_names)
    row_data, row_offsets = name_arrays(model.row_names)
    offsets = np.concatenate((col_offsets, row_offsets[1:] + col_offsets[-1]))
    return Names(np.concatenate((col_data[: col_offsets[-1]], row_data)), offsets)


def padded_names(names: Names) -> Names:
    """ASCII names of at most 8 characters, each filled up with blanks."""
    data, starts = name_arrays(names)
    if starts[-1] == NAME_WIDTH * len(names):
        return names
    cells = np.full((len(names), NAME_WIDTH), ord(" "), np.uint8)
    lengths = np.diff(starts).astype(np.uint8)
    cells[np.arange(NAME_WIDTH, dtype=np.uint8) < lengths[:, None]] = data[: starts[-1]]
    return Names(cells.ravel(), np.arange(0, cells.size + 1, NAME_WIDTH, dtype=np.int64))


def reordered_names(given: Sequence[str], order: Indices) -> Names:
    data, starts = name_arrays(given)
    lengths = np.diff(starts)[order]
    offsets = np.concatenate(([0], np.cumsum(lengths)))
    shifts = np.repeat(starts[order] - offsets[:-1], lengths)
    return Names(data[shifts + np.arange(offsets[-1])], offsets)
