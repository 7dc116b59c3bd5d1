"""Puts all that a model says about its rows into the order of the rows, as the formatter takes it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._model.model import Model
from mpsio._model.parts import Floats, Indices, QuadraticArrays, quadratic_arrays
from mpsio._model.records import indicator_arrays

_NONE = np.zeros(0, np.int64)


class RowArrays(NamedTuple):
    starts: Indices
    columns: Indices
    values: Floats
    lower: Floats
    upper: Floats
    products: QuadraticArrays
    product_starts: Indices  # empty if no row has a product
    indicators: NDArray[np.int64]  # the column, value and kind of one after another
    indicator_starts: Indices  # empty if there are none


def _starts(owners: Indices, sizes: Indices | int, count: int) -> Indices:
    """Where the items of each of `count` rows begin, given how many some of them have."""
    if not len(owners):
        return _NONE
    starts = np.zeros(count + 1, np.int64)
    np.add.at(starts[1:], owners, sizes)
    return np.cumsum(starts, out=starts)


def row_arrays(model: Model) -> RowArrays:
    matrix, count = model.A.tocsr(), len(model.row_lower)
    products = quadratic_arrays(model.quadratic_rows)
    table = np.column_stack(indicator_arrays(model.indicators)).astype(np.int64)
    return RowArrays(
        matrix.indptr,
        matrix.indices,
        matrix.data,
        model.row_lower,
        model.row_upper,
        products,
        _starts(products.rows, np.diff(products.starts), count),
        table[np.argsort(table[:, 0], kind="stable"), 1:].ravel(),
        _starts(table[:, 0], 1, count),
    )
