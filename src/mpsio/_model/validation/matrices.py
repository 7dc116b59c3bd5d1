"""The rules for the constraint matrix, the quadratic objective and the quadratic rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpsio._base.interruptions import is_interruption
from mpsio._model.parts import (
    NO_QUADRATIC_ROWS,
    Floats,
    Indices,
    QuadraticArrays,
    QuadraticRows,
    is_edited,
    quadratic_arrays,
)
from mpsio._model.sparse import CscArrays, MakeMatrix, canonical_csc, index_type
from mpsio._model.validation.vectors import (
    NO_SURVEYS,
    Surveys,
    indices,
    is_native_vector,
    real,
    require,
    require_finite,
    starts,
    surveyed,
)
from mpsio._native import array_checks

_KEYS = "the keys of quadratic_rows"
# Products and inverses leave a symmetric matrix unsymmetric by less than this, relative to its entries.
_ROUNDING = 1e-10


def _are_entries(values: Floats, known: Surveys = NO_SURVEYS) -> bool:
    found = surveyed(values, known)
    return found.is_finite and not found.has_zero


def _is_pattern(rows: Indices, column_starts: Indices, row_count: int, known: Surveys) -> bool:
    """Whether these are the sorted, distinct and in-range row indices of a CSC matrix."""
    found = surveyed(rows, known)
    return (
        surveyed(column_starts, known).ascends_to(len(rows))
        and found.lies_below(row_count)
        and found.stalls == array_checks.stalls_between(rows, column_starts)
    )


def _require_entries(label: str, values: Floats) -> None:
    if not _are_entries(values):
        require_finite(label, values)
        raise ValueError(f"{label} must store no zeros")


def _require_square(label: str, values: Any, size: int) -> None:
    if values.shape != (size, size):
        raise ValueError(f"{label} has shape {values.shape}, but the model needs ({size}, {size})")


def _matrix_from_arrays(
    label: str, arrays: CscArrays, make_matrix: MakeMatrix, known: Surveys = NO_SURVEYS
) -> Any:
    values, rows, column_starts, shape = arrays
    require(len(column_starts) == shape[1] + 1 and len(rows) == len(values), f"{label} has the wrong size")
    require(_is_pattern(rows, column_starts, shape[0], known), f"{label} has indices out of order or range")
    if _are_entries(values, known):
        return make_matrix(*arrays)
    if not (is_finite := np.isfinite(values)).all():
        entry = is_finite.argmin()
        place = f"row {rows[entry]}, column {column_starts.searchsorted(entry, 'right') - 1}"
        number = "NaN" if np.isnan(values[entry]) else values[entry]
        raise ValueError(f"{label} must be finite, but holds {number} in {place}")
    raise ValueError(f"{label} must store no zeros")


def _converted(label: str, values: Any) -> CscArrays:
    """Any dense or sparse matrix, with its entries sorted, its repeats summed and its zeros dropped."""
    from scipy.sparse import csc_array

    values = real(label, values)
    require(values.ndim == 2, f"{label} must have two dimensions, not {values.ndim}")
    # A new object, so that SciPy looks at the arrays instead of trusting flags that it cached.
    result = csc_array(values, dtype=np.float64)
    result.check_format(full_check=True)
    if not (result.has_canonical_format and result.data.all()):
        result = result.copy()
        result.sum_duplicates()
        result.eliminate_zeros()
    parts: list[Any] = [result.data, result.indices, result.indptr]
    data, rows, column_starts = (np.require(part, requirements=["C", "A"]) for part in parts)
    return CscArrays(data, rows, column_starts, (int(result.shape[0]), int(result.shape[1])))


def matrix(
    label: str, values: Any, make_matrix: MakeMatrix = canonical_csc, known: Surveys = NO_SURVEYS
) -> Any:
    if isinstance(values, CscArrays):
        return _matrix_from_arrays(label, values, make_matrix, known)
    from scipy.sparse import csc_array

    given: Any = values
    if (
        isinstance(values, csc_array)
        and is_native_vector(given.data, np.float64)
        and all(is_native_vector(part, np.int32, np.int64) for part in (given.indices, given.indptr))
    ):
        try:
            arrays = CscArrays(given.data, given.indices, given.indptr, given.shape)
            return _matrix_from_arrays(label, arrays, make_matrix)
        except ValueError as error:  # the conversion below repairs the fault, or reports it
            if is_interruption(error):
                raise
    return _matrix_from_arrays(label, _converted(label, values), make_matrix)


def _differs_by_rounding(square: Any) -> bool:
    """Whether each entry differs little from its mirror image, relative to it or to the diagonal."""
    gaps = (square - square.T).tocoo()
    if not gaps.nnz:
        return True
    roots = np.sqrt(abs(square.diagonal()))
    sizes = np.maximum(roots[gaps.row] * roots[gaps.col], abs(np.ravel(square[gaps.row, gaps.col])))
    return bool((abs(gaps.data) <= _ROUNDING * sizes).all())


def hessian(
    values: Any, size: int, make_matrix: MakeMatrix = canonical_csc, known: Surveys = NO_SURVEYS
) -> Any:
    """The symmetric matrix ``Q``, or None if it has no entries. Errors of rounding are averaged out."""
    if values is None:
        return None
    result = matrix("Q", values, make_matrix, known)
    _require_square("Q", result, size)
    if not array_checks.is_symmetric(result.data, result.indices, result.indptr):
        is_repaired = not isinstance(values, CscArrays) and _differs_by_rounding(result)
        require(is_repaired, "Q must be symmetric: give (Q + Q.T) / 2")
        result = matrix("Q", result / 2 + result.T / 2, make_matrix)
    return result if result.nnz else None


def _sorted_entries(label: str, values: Any, size: int) -> tuple[Indices, Indices, Floats]:
    """The entries of a square matrix, row by row. The cost depends on their number, not on `size`."""
    from scipy.sparse import coo_array

    entries = coo_array(real(label, values), dtype=np.float64, copy=True)
    _require_square(label, entries, size)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    order = np.lexsort((entries.col, entries.row))
    return entries.row[order], entries.col[order], entries.data[order]


def _joined(matrices: Mapping[int, Any], rows: int, cols: int) -> QuadraticArrays:
    """The entries of all the matrices in shared arrays. A matrix without entries is left out."""
    keys = indices(_KEYS, sorted(matrices), rows)
    parts = [_sorted_entries(f"quadratic_rows[{row}]", matrices[row], cols) for row in keys.tolist()]
    sizes = np.array([len(values) for _, _, values in parts], np.int64)
    i, j, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    row_starts = np.concatenate(([0], np.cumsum(sizes[sizes > 0])))
    kind = index_type(cols)
    return QuadraticArrays(cols, keys[sizes > 0], row_starts, i.astype(kind), j.astype(kind), values)


def _require_symmetric(label: str, i: Indices, j: Indices, values: Floats, row_starts: Indices) -> None:
    _require_entries(label, values)
    is_symmetric = array_checks.are_symmetric_terms(values, i, j, row_starts)
    require(is_symmetric, f"{label} must be symmetric: give (P + P.T) / 2")


def quadratic_rows(given: Mapping[int, Any] | QuadraticArrays | None, rows: int, cols: int) -> QuadraticRows:
    if isinstance(given, QuadraticArrays):
        terms = given
        if sum(map(len, terms[1:])) == 1 and terms.starts.tolist() == [0]:  # as in most files
            return NO_QUADRATIC_ROWS
    elif not given:
        return NO_QUADRATIC_ROWS
    elif isinstance(given, QuadraticRows) and quadratic_arrays(given).size == cols and not is_edited(given):
        terms = quadratic_arrays(given)
    else:
        terms = _joined(given, rows, cols)
    keys, values = indices(_KEYS, terms.rows, rows), terms.values
    row_starts = starts("the starts of quadratic_rows", terms.starts, len(keys), len(values))
    i, j = (indices("the indices of quadratic_rows", part, cols) for part in (terms.i, terms.j))
    is_ordered = (np.diff(keys) > 0).all() and np.diff(row_starts).all()
    require(is_ordered, "quadratic_rows must ascend, and none be empty")
    try:
        _require_symmetric("quadratic_rows", i, j, values, row_starts)
    except ValueError:  # repeat the check row by row, so that the message names the row
        for row, start, end in zip(keys, row_starts[:-1], row_starts[1:], strict=True):
            part, ends = slice(start, end), np.array([0, end - start])
            _require_symmetric(f"quadratic_rows[{row}]", i[part], j[part], values[part], ends)
        raise
    return QuadraticRows(cols, keys, row_starts, i, j, values)
