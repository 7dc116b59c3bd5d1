from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Int32s: TypeAlias = NDArray[np.int32]
_Floats: TypeAlias = NDArray[np.float64]

def by_columns(
    rows: _Int32s, columns: _Int32s, values: _Floats, column_count: int
) -> tuple[_Floats, _Int32s, NDArray[np.int64]] | None: ...
def symmetric(
    rows: _Int32s | None,
    firsts: _Int32s,
    seconds: _Int32s,
    values: _Floats,
    diagonal_scale: float,
    other_scale: float,
    row_count: int,
    column_count: int,
    fast_path: bool,
) -> tuple[Any, tuple[int, int], tuple[int, int]]: ...
