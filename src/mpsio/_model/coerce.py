"""Check what a user gives to `Model`, and bring it to the form that a read gives.

Inputs are never changed.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csc_array, issparse

from mpsio._model.names import NO_NAMES, Names, pack_names
from mpsio._model.parts import (
    CONE_SIZES,
    INDICATOR_KINDS,
    NO_QUADRATIC_ROWS,
    SOS,
    Cone,
    Floats,
    Indicator,
    Indices,
    QuadraticRows,
)
from mpsio._model.sparse import canonical_csc, index_type


def _real(label: str, values: Any) -> Any:
    if np.iscomplexobj(values):
        raise ValueError(f"{label} must be real")
    return values if issparse(values) else np.asarray(values, np.float64)


def _require_finite(label: str, values: Floats) -> None:
    if not np.isfinite(values).all():
        raise ValueError(f"{label} must be finite")


def vector(label: str, values: ArrayLike, size: int) -> Floats:
    array: Floats = _real(label, values)
    if array.ndim == 0:
        array = np.full(size, array)
    if array.shape != (size,):
        raise ValueError(f"{label} has shape {array.shape}, but the model needs ({size},)")
    if np.isnan(array).any():
        raise ValueError(f"{label} holds NaN")
    return np.require(array, requirements=["C", "W", "A"])


def coefficients(label: str, values: ArrayLike, size: int) -> Floats:
    array = vector(label, values, size)
    _require_finite(label, array)
    return array


def integrality(values: ArrayLike, size: int) -> NDArray[np.uint8]:
    codes = np.asarray(values)
    if codes.dtype != np.uint8 or codes.shape != (size,) or codes.max(initial=0) > 3:
        codes = vector("integrality", values, size)
        if not np.isin(codes, (0, 1, 2, 3)).all():
            raise ValueError("integrality must hold only 0, 1, 2 and 3")
    return codes.astype(np.uint8)


def indices(label: str, values: ArrayLike, limit: int) -> Indices:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{label} must be a sequence of integers")
    if array.size and not (array.min() >= 0 and array.max() < limit):
        raise ValueError(f"{label} must lie between 0 and {limit - 1}")
    return array.astype(index_type(limit))


def matrix(label: str, values: Any) -> Any:
    values = _real(label, values)
    if values.ndim != 2:
        raise ValueError(f"{label} must have two dimensions, not {values.ndim}")
    # A new object, so that SciPy looks at the arrays instead of trusting flags that it cached.
    result = csc_array(values, dtype=np.float64)
    result.check_format(full_check=True)
    if not (result.has_canonical_format and result.data.all()):
        result = result.copy()
        result.sum_duplicates()
        result.eliminate_zeros()
    _require_finite(label, result.data)
    arrays: list[Any] = [np.ascontiguousarray(part) for part in (result.data, result.indices, result.indptr)]
    return canonical_csc(arrays[0], arrays[1], arrays[2], (int(result.shape[0]), int(result.shape[1])))


def _require_square(label: str, values: Any, size: int) -> None:
    if values.shape != (size, size):
        raise ValueError(f"{label} has shape {values.shape}, but the model needs ({size}, {size})")


def hessian(values: Any, size: int) -> Any:
    if values is None:
        return None
    result = matrix("Q", values)
    _require_square("Q", result, size)
    if (result != result.T).nnz:
        raise ValueError("Q must be symmetric: give (Q + Q.T) / 2")
    return result if result.nnz else None


def _symmetric_entries(label: str, values: Any, size: int) -> tuple[Indices, Indices, Floats]:
    """The sorted entries of a symmetric matrix, at a cost that does not depend on its size."""
    entries = coo_array(_real(label, values), dtype=np.float64, copy=True)
    _require_square(label, entries, size)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    i, j, data = entries.row, entries.col, entries.data
    _require_finite(label, data)
    order, mirror = np.lexsort((j, i)), np.lexsort((i, j))
    if not all(np.array_equal(a[order], b[mirror]) for a, b in ((i, j), (j, i), (data, data))):
        raise ValueError(f"{label} must be symmetric: give (P + P.T) / 2")
    return i[order], j[order], data[order]


def quadratic_rows(matrices: Mapping[int, Any] | None, rows: int, cols: int) -> QuadraticRows:
    if not matrices:
        return NO_QUADRATIC_ROWS
    keys = indices("the keys of quadratic_rows", sorted(matrices), rows)
    if isinstance(matrices, QuadraticRows) and matrices._size == cols:
        return matrices
    parts = [_symmetric_entries(f"quadratic_rows[{row}]", matrices[row], cols) for row in keys.tolist()]
    sizes = np.array([len(values) for _, _, values in parts], np.int64)
    i, j, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    kind = index_type(cols)
    starts = np.concatenate(([0], np.cumsum(sizes[sizes > 0])))
    return QuadraticRows(cols, keys[sizes > 0], starts, i.astype(kind), j.astype(kind), values)


def text(label: str, value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{label} must be a string, not {value!r}")
    return value


def names(label: str, given: Iterable[str] | None, size: int) -> Names:
    if isinstance(given, str):
        raise ValueError(f"{label} must be a sequence of strings, not one string")
    try:
        packed = NO_NAMES if given is None else pack_names(given)
    except TypeError:
        raise ValueError(f"{label} must be a sequence of strings") from None
    if len(packed) not in (0, size):
        raise ValueError(f"{label} has {len(packed)} names, but the model needs {size} or none")
    return packed


def cone(record: Cone, cols: int) -> Cone:
    label = f"cone {record.name!r}"
    if record.kind not in CONE_SIZES:
        raise ValueError(f"{label} has kind {record.kind!r}, which is not one of {', '.join(CONE_SIZES)}")
    columns = indices(f"the columns of {label}", record.columns, cols)
    fewest, most = CONE_SIZES[record.kind]
    if not fewest <= len(columns) <= most:
        raise ValueError(f"{label} of kind {record.kind} cannot have {len(columns)} columns")
    parameter = float(coefficients(f"the parameter of {label}", record.parameter, 1)[0])
    return Cone(text("the name of a cone", record.name), record.kind, parameter, columns)


def ordered_set(record: SOS, cols: int) -> SOS:
    label = f"SOS {record.name!r}"
    if record.kind not in (1, 2):
        raise ValueError(f"{label} has kind {record.kind!r}, which is not 1 or 2")
    columns = indices(f"the columns of {label}", record.columns, cols)
    weights = coefficients(f"the weights of {label}", record.weights, len(columns))
    priority = float(coefficients(f"the priority of {label}", record.priority, 1)[0])
    return SOS(text("the name of an SOS", record.name), int(record.kind), priority, columns, weights)


def indicator(record: Indicator, rows: int, cols: int) -> Indicator:
    row, column, value, kind = record
    is_whole = isinstance(row, int | np.integer) and isinstance(column, int | np.integer)
    if not (
        is_whole and 0 <= row < rows and 0 <= column < cols and value in (0, 1) and kind in INDICATOR_KINDS
    ):
        raise ValueError(
            f"{record} needs a row and a column of the model, 0 or 1, and one of {INDICATOR_KINDS}"
        )
    return Indicator(int(row), int(column), int(value), kind)
