"""Shapes a parser's arrays into a `Model`, without copying the large ones."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from mpsio._base.errors import Diagnostic, decode_windows
from mpsio._formats.arrays import Groups, ModelArrays
from mpsio._model.model import Model, unchecked_model
from mpsio._model.names import NO_NAMES, Names, pack_names
from mpsio._model.parts import NO_QUADRATIC_ROWS, Indicator, Indices, QuadraticRows
from mpsio._model.records import Cones, Indicators, OrderedSets
from mpsio._model.sparse import MakeMatrix, index_type

_CONTINUATION_MASK, _CONTINUATION = 0xC0, 0x80


def _all_utf8(arrays: ModelArrays, names: Sequence[bytes]) -> bool:
    group_names = [groups[0] for groups in (arrays.cones, arrays.sos) if groups]
    try:
        for data, offsets in (arrays.row_names, arrays.col_names, *group_names):
            if data.max(initial=0) < _CONTINUATION:
                continue
            str(data.data, "utf-8")
            if (data[offsets[offsets < len(data)]] & _CONTINUATION_MASK == _CONTINUATION).any():
                return False  # a character would straddle two names
        for name in names:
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


def _group_fields(groups: Groups, make_names: Callable[[Any, Any], Names]) -> tuple[Any, ...]:
    """The fields of `SosArrays`. Those of `ConeArrays` are the same without the last."""
    return make_names(*groups[0]), *groups[1:]


def _indicators(numbers: Indices | None) -> Sequence[Indicator]:
    if numbers is None or not len(numbers):
        return ()
    rows, columns, values, kinds = numbers.reshape(-1, 4).T
    return Indicators(rows.copy(), columns.copy(), values.astype(np.uint8), kinds.astype(np.uint8))


def model_from(
    arrays: ModelArrays,
    names: Sequence[bytes],
    sense: str,
    offset: float,
    warnings: Sequence[Diagnostic],
    keep_names: bool,
    make_matrix: MakeMatrix,
) -> Model:
    """`names` are those of the model, its objective, and its RHS, RANGES and BOUNDS sets."""
    is_utf8 = not arrays.saw_odd_bytes or _all_utf8(arrays, names)
    text: Callable[[bytes], str] = bytes.decode if is_utf8 else decode_windows
    make_names: Callable[[Any, Any], Names] = Names if is_utf8 else _names_from_windows
    shape = len(arrays.row_lower), len(arrays.c)
    values = arrays.values
    hessian, row_terms = arrays.Q, arrays.quadratic_rows
    name, objective_name, rhs_name, ranges_name, bounds_name = map(text, names)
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
            "sense": sense,
            "Q": None if hessian is None else _square_matrix(*hessian, make_matrix),
            "row_names": make_names(*arrays.row_names) if keep_names else NO_NAMES,
            "col_names": make_names(*arrays.col_names) if keep_names else NO_NAMES,
            "name": name,
            "objective_name": objective_name,
            "rhs_name": rhs_name,
            "ranges_name": ranges_name,
            "bounds_name": bounds_name,
            "quadratic_rows": NO_QUADRATIC_ROWS if row_terms is None else QuadraticRows(shape[1], *row_terms),
            "cones": Cones(*_group_fields(arrays.cones, make_names)[:-1]) if arrays.cones else (),
            "sos": OrderedSets(*_group_fields(arrays.sos, make_names)) if arrays.sos else (),
            "indicators": _indicators(arrays.indicators),
            "lazy_rows": arrays.lazy_rows,
            "cut_rows": arrays.cut_rows,
            "warnings": tuple(warnings),
        }
    )
