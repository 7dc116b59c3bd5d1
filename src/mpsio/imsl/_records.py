"""A sparse matrix as an array of (row, column, value) records."""

from typing import Any

import numpy as np

from mpsio._model.sparse import index_type

# The three fields of a block are written while it is in the cache.
_BLOCK = 1 << 15


def records(matrix: Any, dtype: np.dtype[Any]) -> np.recarray[Any, Any]:
    """The entries of a CSC matrix, column by column, counting from 1."""
    index = index_type(max(matrix.shape) + 1)
    result = np.recarray(len(matrix.data), [("row", index), ("column", index), ("value", dtype)])
    rows, columns, values = result.row, result.column, result.value
    starts = matrix.indptr
    edges = np.unique(starts.searchsorted(np.arange(0, len(result), _BLOCK, dtype=starts.dtype), "right") - 1)
    for first, last in zip(edges.tolist(), [*edges[1:].tolist(), matrix.shape[1]], strict=False):
        block = slice(starts[first], starts[last])
        np.add(matrix.indices[block], 1, out=rows[block])
        columns[block] = np.arange(first + 1, last + 1, dtype=index).repeat(np.diff(starts[first : last + 1]))
        values[block] = matrix.data[block]
    return result
