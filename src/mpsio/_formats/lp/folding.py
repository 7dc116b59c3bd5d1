"""Undoes what the writer did to fit a model into LP: it split rows, moved rows, and added a column.

Each function first checks that the model is still as the writer left it, and changes it only where it is.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._model.groups import take_segments
from mpsio._model.model import Model
from mpsio._model.names import Names, name_arrays
from mpsio._model.parts import INDICATOR_KINDS, Indices, QuadraticRows, quadratic_arrays
from mpsio._model.records import indicator_arrays, indicators_from, sos_arrays
from mpsio._model.sparse import canonical_csc

Mask = NDArray[np.bool_]
_IF = INDICATOR_KINDS.index("IF")


def fold_upper_ends(model: Model, rows: Indices) -> Mask:
    """Make each of these rows the upper end of the row before it. Returns which of them fitted."""
    is_copy = _copies(model, rows)
    is_copy[1:] &= (model.row_lower[1:] == -np.inf) & (model.row_upper[:-1] == np.inf)
    is_copy[1:] &= ~is_copy[:-1]
    if model.indicators:
        is_copy &= _share_conditions(model)
    copies = np.flatnonzero(is_copy)
    model.row_upper[copies - 1] = model.row_upper[copies]
    indicators = indicator_arrays(model.indicators)
    model.indicators = indicators_from(indicators.take(~is_copy[indicators.rows]))
    return _remove(model, is_copy, rows)


def fold_repeats(model: Model, rows: Indices) -> Mask:
    """Give the indicator of each of these rows to the equal row before it. Returns which of them fitted."""
    is_copy = _copies(model, rows)
    is_conditional = np.zeros(len(is_copy), bool)
    is_conditional[indicator_arrays(model.indicators).rows] = True
    is_copy[1:] &= is_conditional[1:] & is_conditional[:-1]
    for ends in (model.row_lower, model.row_upper):
        is_copy[1:] &= ends[1:] == ends[:-1]
    return _remove(model, is_copy, rows)


def place_rows(model: Model, rows: Indices, positions: Indices) -> bool:
    """Move the lazy rows and cuts to these positions. The other rows fill the gaps in their order."""
    count = len(model.row_lower)
    if list(rows) != list(np.union1d(model.lazy_rows, model.cut_rows)):
        return False
    if positions.max() >= count or len(np.unique(positions)) < len(positions):
        return False
    order = np.full(count, -1)
    order[positions] = rows
    order[order < 0] = np.delete(np.arange(count), rows)
    _take_rows(model, order, np.argsort(order))
    return True


def fold_constant(model: Model, name: Any) -> bool:
    """Make the last column's cost the offset, if it has this name, is fixed at 1, and has no other use."""
    last = len(model.c) - 1
    if last < 0 or model.col_names[last] != name or model.integrality[last]:
        return False
    terms = quadratic_arrays(model.quadratic_rows)
    cost = float(model.c[last])
    offset = model.offset + cost if model.offset else cost  # the sum would lose the sign of a zero
    if (
        not (model.col_lower[last] == model.col_upper[last] == 1 and math.isfinite(offset))
        or any(matrix is not None and matrix.indptr[last] < matrix.nnz for matrix in (model.A, model.Q))
        or last in terms.i
        or last in indicator_arrays(model.indicators).columns
        or last in sos_arrays(model.sos).columns
    ):
        return False
    model.offset = offset
    for field in ("c", "col_lower", "col_upper", "integrality"):
        setattr(model, field, getattr(model, field)[:last])
    data, offsets = name_arrays(model.col_names)
    model.col_names = Names(data[: offsets[last]], offsets[:-1])
    model.A = canonical_csc(model.A.data, model.A.indices, model.A.indptr[:-1], (len(model.row_lower), last))
    if model.Q is not None:
        model.Q = canonical_csc(model.Q.data, model.Q.indices, model.Q.indptr[:-1], (last, last))
    if model.quadratic_rows:
        model.quadratic_rows = QuadraticRows(*terms._replace(size=last))
    return True


def _share_conditions(model: Model) -> Mask:
    """A mask of the rows that have the indicators of the row before them, all of the kind IF, or none."""
    indicators = indicator_arrays(model.indicators)
    rows, columns, values, kinds = indicators.take(np.argsort(indicators.rows, kind="stable"))
    sizes = np.bincount(rows, minlength=len(model.row_lower))
    is_shared: Mask = np.diff(sizes, prepend=-1) == 0
    own = np.flatnonzero(is_shared[rows])
    earlier = own - sizes[rows[own]]
    differs = (columns[own] != columns[earlier]) | (values[own] != values[earlier])
    differs |= (kinds[own] != _IF) | (kinds[earlier] != _IF)
    is_shared[rows[own[differs]]] = False
    return is_shared


def _copies(model: Model, rows: Indices) -> Mask:
    """A mask of those among `rows` that have the terms of the row before them, and stand in its section."""
    matrix, count = model.A, len(model.row_lower)
    is_copy = np.zeros(count, bool)
    is_copy[rows[(rows > 0) & (rows < count)]] = True
    sections = np.zeros(count, np.int8)
    sections[model.lazy_rows], sections[model.cut_rows] = 1, 2

    # The rows of a column ascend, so an entry of a copy comes directly after the entry that it repeats.
    entries = np.flatnonzero(is_copy[matrix.indices])
    owners = matrix.indices[entries]
    opens_column = np.zeros(matrix.nnz + 1, bool)
    opens_column[matrix.indptr] = True
    differs = (matrix.indices[entries - 1] != owners - 1) | (matrix.data[entries - 1] != matrix.data[entries])
    is_copy[owners[differs | opens_column[entries]]] = False
    sizes = np.bincount(matrix.indices, minlength=count)
    is_copy[1:] &= (sizes[1:] == sizes[:-1]) & (sections[1:] == sections[:-1])

    terms = quadratic_arrays(model.quadratic_rows)
    if len(terms.rows):
        sizes = np.zeros(count, np.int64)
        sizes[terms.rows] = np.diff(terms.starts)
        is_copy[1:] &= sizes[1:] == sizes[:-1]
        owners = np.repeat(terms.rows, sizes[terms.rows])
        entries = np.flatnonzero(is_copy[owners])
        for part in (terms.i, terms.j, terms.values):
            is_copy[owners[entries[part[entries] != part[entries - sizes[owners[entries]]]]]] = False
    return is_copy


def _remove(model: Model, is_copy: Mask, rows: Indices) -> Mask:
    """Remove the copies, whose indicators pass to the originals. Returns which of `rows` stood for one."""
    if is_copy.any():
        _take_rows(model, np.flatnonzero(~is_copy), np.cumsum(~is_copy) - 1)
    is_first = np.diff(rows, prepend=-1) != 0  # a comment may have been repeated
    fitted: Mask = np.append(is_copy, False)[rows] & is_first
    return fitted


def _take_rows(model: Model, order: Indices, new_positions: Indices) -> None:
    """Keep the rows `order`. `new_positions` says for each old row which new one takes its part."""
    matrix = model.A[order]
    matrix.sort_indices()
    kind = model.A.indices.dtype
    model.A = canonical_csc(
        matrix.data, matrix.indices.astype(kind), matrix.indptr.astype(model.A.indptr.dtype), matrix.shape
    )
    model.row_lower, model.row_upper = model.row_lower[order], model.row_upper[order]
    data, offsets = name_arrays(model.row_names)
    positions, offsets = take_segments(offsets, order)
    model.row_names = Names(data[positions], offsets)
    for field in ("lazy_rows", "cut_rows"):
        rows = getattr(model, field)
        setattr(model, field, np.unique(new_positions[rows]).astype(rows.dtype))
    indicators = indicator_arrays(model.indicators)
    rows = new_positions[indicators.rows].astype(indicators.rows.dtype)
    model.indicators = indicators_from(indicators._replace(rows=rows))
    if model.quadratic_rows:
        terms = quadratic_arrays(model.quadratic_rows)
        rows, kept = np.unique(new_positions[terms.rows], return_index=True)
        entries, starts = take_segments(terms.starts, kept)
        parts = terms.i[entries], terms.j[entries], terms.values[entries]
        model.quadratic_rows = QuadraticRows(terms.size, rows.astype(terms.rows.dtype), starts, *parts)
