"""Wrap finished arrays as a SciPy matrix."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from mpsio._base.tuning import tuning
from mpsio._model.parts import Floats, Indices

_TEMPLATE = vars(csc_array((1, 1), dtype=np.float64))
# SciPy's constructor checks and scans the arrays again, which takes longer than reading a small file.
# It is skipped only if a matrix has no other attributes than those that we know how to fill.
_CAN_FILL = _TEMPLATE.keys() - {"maxprint"} == {"_shape", "data", "indices", "indptr"}


def index_type(*sizes: int) -> type[np.int32] | type[np.int64]:
    """The narrowest index type that SciPy allows for a matrix with these sizes and entry counts."""
    return np.int32 if max(sizes) <= tuning.int32_limit else np.int64


def canonical_csc(values: Floats, indices: Indices, starts: Indices, shape: tuple[int, int]) -> Any:
    """A ``csc_array`` over arrays that are known to be sorted, and free of repeats and zeros."""
    kind = index_type(len(values), *shape)
    indices, starts = indices.astype(kind, copy=False), starts.astype(kind, copy=False)
    if _CAN_FILL:
        matrix: Any = object.__new__(csc_array)
        vars(matrix).update(_TEMPLATE, _shape=shape, data=values, indices=indices, indptr=starts)
    else:
        matrix = csc_array((values, indices, starts), shape=shape)
    matrix.has_canonical_format = True
    return matrix
