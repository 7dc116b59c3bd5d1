"""Keeps groups, such as the members of cones or ordered sets, as segments of one array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mpsio._model.parts import Indices


def flatten_groups(
    groups: Sequence[NDArray[Any]], dtype: DTypeLike
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Group ``k`` is ``members[starts[k]:starts[k + 1]]``. `dtype` is the narrowest type of the members."""
    return np.cumsum([0, *map(len, groups)], dtype=np.int64), np.concatenate([np.zeros(0, dtype), *groups])


def take_segments(starts: Indices, chosen: Indices) -> tuple[Indices, NDArray[np.int64]]:
    """The positions of the items of the chosen segments, one segment after another, and their new starts."""
    sizes = np.diff(starts)[chosen]
    new_starts = np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))
    return np.repeat(starts[chosen] - new_starts[:-1], sizes) + np.arange(new_starts[-1]), new_starts
