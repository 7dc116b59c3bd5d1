"""Joins the members of cones or ordered sets into one array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


def flatten_groups(
    groups: Sequence[NDArray[Any]], dtype: DTypeLike
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Group ``k`` is ``members[starts[k]:starts[k + 1]]``. `dtype` is the narrowest type of the members."""
    return np.cumsum([0, *map(len, groups)], dtype=np.int64), np.concatenate([np.zeros(0, dtype), *groups])
