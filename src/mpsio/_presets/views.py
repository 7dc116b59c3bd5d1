"""Vectorised steps from a `Model` to a routine's arrays. They may use up the model's memory."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mpsio._model.model import Model
from mpsio._model.names import Names, pack_names
from mpsio._model.parts import Floats, Indices
from mpsio._model.sparse import index_type

NAME_WIDTH = 8
INTEGER, SEMICONTINUOUS = 1, 2  # the bits of Model.integrality


def from_one(indices: Indices, largest: int) -> Indices:
    """Count from 1, in place. No index is above `largest`."""
    indices = indices.astype(index_type(largest + 1), copy=False)
    indices += 1
    return indices


def finite(bounds: Floats, below: float, above: float) -> Floats:
    """Put these numbers for the infinities, in place."""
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
    columns, rows = pack_names(model.col_names), pack_names(model.row_names)
    offsets = np.concatenate((columns._offsets, rows._offsets[1:] + columns._offsets[-1]))
    return Names(np.concatenate((columns._data[: columns._offsets[-1]], rows._data)), offsets)


def padded_names(names: Names) -> Names:
    """ASCII names of at most 8 characters, each filled up with blanks."""
    if names._offsets[-1] == NAME_WIDTH * len(names):
        return names
    cells = np.full((len(names), NAME_WIDTH), ord(" "), np.uint8)
    lengths = np.diff(names._offsets).astype(np.uint8)
    cells[np.arange(NAME_WIDTH, dtype=np.uint8) < lengths[:, None]] = names._data[: names._offsets[-1]]
    return Names(cells.ravel(), np.arange(0, cells.size + 1, NAME_WIDTH, dtype=np.int64))


def reordered_names(given: Sequence[str], order: Indices) -> Names:
    names = pack_names(given)
    lengths = np.diff(names._offsets)[order]
    offsets = np.concatenate(([0], np.cumsum(lengths)))
    shifts = np.repeat(names._offsets[order] - offsets[:-1], lengths)
    return Names(names._data[shifts + np.arange(offsets[-1])], offsets)
