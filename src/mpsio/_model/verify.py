"""Checks arrays that should be in a model's final form already: from a cache, or on their way to a file.

Unlike `_coerce`, these repair and copy nothing, and so take one pass. A fault raises `ValueError`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._model.names import Names
from mpsio._model.parts import Floats, Indices, QuadraticRows
from mpsio._model.sdp_model import SDPModel
from mpsio._model.sparse import canonical_csc, index_type
from mpsio._native import array_checks

LABELS = ("name", "objective_name", "rhs_name", "ranges_name", "bounds_name")
_CONTINUATION_MASK = 0xC0
_CONTINUATION = 0x80


def require(condition: object, message: str) -> None:
    if not condition:
        raise ValueError(message)


def is_plain(array: Any, *types: type) -> bool:
    """Whether compiled code can take this as a vector of one of the types."""
    return type(array) is np.ndarray and array.ndim == 1 and array.dtype in types and array.flags.carray


def floats(label: str, values: Floats, size: int, finite: bool) -> Floats:
    require(len(values) == size, f"{label} must have {size} entries")
    if finite:
        require(np.isfinite(values).all(), f"{label} must be finite")
    else:
        require(not np.isnan(values).any(), f"{label} holds NaN")
    return values


def codes(label: str, values: NDArray[np.uint8], size: int, limit: int) -> NDArray[np.uint8]:
    require(
        len(values) == size and values.max(initial=0) < limit, f"{label} must be {size} codes below {limit}"
    )
    return values


def indices(label: str, values: Indices, limit: int) -> Indices:
    in_range = not len(values) or (values.min() >= 0 and values.max() < limit)
    require(in_range, f"{label} must lie between 0 and {limit - 1}")
    return values.astype(index_type(limit), copy=False)


def starts(label: str, values: Indices, count: int, total: int) -> Indices:
    is_sound = len(values) == count + 1 and array_checks.are_starts(values, total)
    require(is_sound, f"{label} must be {count + 1} numbers that ascend from 0 to {total}")
    return values


def names(label: str, data: NDArray[np.uint8], offsets: Indices) -> Names:
    starts(f"{label}_offsets", offsets, max(len(offsets) - 1, 0), len(data))
    if data.max(initial=0) >= _CONTINUATION:
        str(data.data, "utf-8")
        firsts = data[offsets[offsets < len(data)]]
        require((firsts & _CONTINUATION_MASK != _CONTINUATION).all(), f"{label} splits a character")
    return Names(data, offsets.astype(np.int64, copy=False))


def matrix(label: str, values: Floats, rows: Indices, column_starts: Indices, shape: tuple[int, int]) -> Any:
    require(len(column_starts) == shape[1] + 1 and len(rows) == len(values), f"{label} has the wrong size")
    require(
        array_checks.is_pattern(rows, column_starts, shape[0]), f"{label} has indices out of order or range"
    )
    require(array_checks.are_entries(values), f"{label} must be finite, and store no zeros")
    return canonical_csc(values, rows, column_starts, shape)


def hessian(values: Floats, rows: Indices, column_starts: Indices, size: int) -> Any:
    if not (len(values) or len(rows) or len(column_starts)):
        return None
    result = matrix("Q", values, rows, column_starts, (size, size))
    require(array_checks.is_symmetric(values, rows, column_starts), "Q must be symmetric: give (Q + Q.T) / 2")
    return result if len(values) else None


def quadratic_rows(terms: QuadraticRows, rows: int) -> QuadraticRows:
    owners = indices("the keys of quadratic_rows", terms._rows, rows)
    ends = starts("the starts of quadratic_rows", terms._starts, len(owners), len(terms._values))
    i, j = (indices("the indices of quadratic_rows", part, terms._size) for part in (terms._i, terms._j))
    require(
        (np.diff(owners) > 0).all() and np.diff(ends).all(), "quadratic_rows must ascend, and none be empty"
    )
    require(array_checks.are_entries(terms._values), "quadratic_rows must be finite, and store no zeros")
    require(array_checks.are_symmetric_terms(terms._values, i, j, ends), "quadratic_rows must be symmetric")
    return QuadraticRows(terms._size, owners, ends, i, j, terms._values)


def sdp_model(fields: dict[str, Any]) -> SDPModel:
    """Entries that one pass shows to be sound skip the constructor, which has the messages but must sort."""
    entries = {name: fields[name] for name in ("matrix", "block", "row", "col", "value")}
    matrices, blocks, rows, cols, values = entries.values()
    model = SDPModel(**{name: value for name, value in fields.items() if name not in entries})
    if (
        all(is_plain(part, np.int32) for part in (matrices, blocks, rows, cols, model.block_sizes))
        and is_plain(values, np.float64)
        and len(values) == len(rows)
        and np.isfinite(values).all()
        and array_checks.are_sdp_places(matrices, blocks, rows, cols, len(model.c) + 1, model.block_sizes)
    ):
        return SDPModel._unchecked(vars(model) | entries)
    return SDPModel(**fields)
