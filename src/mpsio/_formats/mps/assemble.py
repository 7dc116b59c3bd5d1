"""Shapes the parser's arrays into a `Model`, without copying the large ones."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from mpsio._base.errors import decode_windows
from mpsio._formats.mps.parse import Parsed
from mpsio._model.model import Model, unchecked_model
from mpsio._model.names import NO_NAMES, Names, name_arrays, pack_names
from mpsio._model.parts import (
    CONE_SIZES,
    INDICATOR_KINDS,
    NO_QUADRATIC_ROWS,
    SOS,
    Cone,
    Indicator,
    Indices,
    QuadraticRows,
    quadratic_arrays,
)
from mpsio._model.sparse import MakeMatrix, canonical_csc, index_type

_CONE_KINDS = tuple(CONE_SIZES)
_CONTINUATION_MASK, _CONTINUATION = 0xC0, 0x80


def _all_utf8(parsed: Parsed) -> bool:
    arrays = parsed.arrays
    try:
        for data, offsets in (arrays.row_names, arrays.col_names):
            str(data.data, "utf-8")
            if (data[offsets[:-1]] & _CONTINUATION_MASK == _CONTINUATION).any():
                return False  # a character would straddle two names
        for name in (*parsed.names, *(group[0] for group in arrays.cones + arrays.sos)):
            name.decode()
    except UnicodeDecodeError:
        return False
    return True


def _names_from_windows(data: Any, offsets: Any) -> Names:
    text = decode_windows(data.tobytes())
    return pack_names(text[start:end] for start, end in pairwise(offsets.tolist()))


def _column_starts(starts: Any, entry_count: int) -> Indices:
    """The true column starts, from those of the compiled parser, which keeps them modulo 2**32."""
    if index_type(entry_count) is np.int32:
        return starts.view(np.int32)  # type: ignore[no-any-return]
    whole = np.zeros(len(starts), np.int64)
    np.cumsum(np.diff(starts), dtype=np.int64, out=whole[1:])
    return whole


def _square_matrix(values: Any, rows: Indices, starts: Indices, make_matrix: MakeMatrix) -> Any:
    return make_matrix(values, rows, starts, (len(starts) - 1, len(starts) - 1))


def assemble(
    parsed: Parsed, offset: float, keep_names: bool = True, make_matrix: MakeMatrix = canonical_csc
) -> Model:
    """The model as the parser holds it: if N rows were kept, the objective is still a row of `A`."""
    arrays = parsed.arrays
    is_utf8 = not arrays.saw_odd_bytes or _all_utf8(parsed)
    text: Callable[[bytes], str] = bytes.decode if is_utf8 else decode_windows
    make_names = Names if is_utf8 else _names_from_windows
    shape = len(arrays.row_lower), len(arrays.c)
    values = arrays.values
    hessian, row_terms = arrays.Q, arrays.quadratic_rows
    name, objective_name, rhs_name, ranges_name, bounds_name = map(text, parsed.names)
    return unchecked_model(
        {
            "c": arrays.c,
            "A": make_matrix(values, arrays.rows, _column_starts(arrays.starts, len(values)), shape),
            "row_lower": arrays.row_lower,
            "row_upper": arrays.row_upper,
            "col_lower": arrays.col_lower,
            "col_upper": arrays.col_upper,
            "integrality": arrays.integrality,
            "offset": offset,
            "sense": parsed.sense,
            "Q": None if hessian is None else _square_matrix(*hessian, make_matrix),
            "row_names": make_names(*arrays.row_names) if keep_names else NO_NAMES,
            "col_names": make_names(*arrays.col_names) if keep_names else NO_NAMES,
            "name": name,
            "objective_name": objective_name,
            "rhs_name": rhs_name,
            "ranges_name": ranges_name,
            "bounds_name": bounds_name,
            "quadratic_rows": NO_QUADRATIC_ROWS if row_terms is None else QuadraticRows(shape[1], *row_terms),
            "cones": tuple(
                [
                    Cone(text(name), _CONE_KINDS[kind], number, cols)
                    for name, kind, number, cols, _ in arrays.cones
                ]
            ),
            "sos": tuple(
                [
                    SOS(text(name), kind, priority, cols, weights)
                    for name, kind, priority, cols, weights in arrays.sos
                ]
            ),
            "indicators": tuple(
                [
                    Indicator(row, col, value, INDICATOR_KINDS[kind])
                    for row, col, value, kind in arrays.indicators
                ]
            ),
            "lazy_rows": arrays.lazy_rows,
            "cut_rows": arrays.cut_rows,
            "warnings": tuple(parsed.warnings),
        }
    )


def lift_objective(model: Model, row: int, make_matrix: MakeMatrix = canonical_csc) -> None:
    """Move a row of `A` into `c`, and renumber the rows after it."""
    matrix = model.A
    rows, cols = matrix.shape
    places = np.flatnonzero(matrix.indices == row)
    model.c[matrix.indptr.searchsorted(places, side="right") - 1] = matrix.data[places]
    indices = np.delete(matrix.indices, places)
    indices -= indices > row
    starts = matrix.indptr - places.searchsorted(matrix.indptr)
    model.A = make_matrix(np.delete(matrix.data, places), indices, starts, (rows - 1, cols))
    model.row_lower, model.row_upper = np.delete(model.row_lower, row), np.delete(model.row_upper, row)

    def renumbered(numbers: Indices) -> Indices:
        kept: Indices = numbers[numbers != row]
        kept -= kept > row
        return kept

    model.lazy_rows, model.cut_rows = renumbered(model.lazy_rows), renumbered(model.cut_rows)
    model.indicators = tuple(item._replace(row=item.row - (item.row > row)) for item in model.indicators)
    if model.quadratic_rows:
        terms = quadratic_arrays(model.quadratic_rows)
        model.quadratic_rows = QuadraticRows(*terms._replace(rows=renumbered(terms.rows)))
    if model.row_names:
        data, offsets = name_arrays(model.row_names)
        start, end = offsets[row : row + 2]
        offsets = np.delete(offsets, row + 1)
        offsets[row + 1 :] -= end - start
        model.row_names = Names(np.delete(data, slice(start, end)), offsets)
