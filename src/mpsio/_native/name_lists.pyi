from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpsio._native.names import NameTable

_Bytes: TypeAlias = NDArray[np.uint8]
_Int64s: TypeAlias = NDArray[np.int64]

def to_strings(data: _Bytes, offsets: _Int64s) -> list[str]: ...
def take(data: _Bytes, offsets: _Int64s, positions: _Int64s) -> tuple[_Bytes, _Int64s]: ...
def find_all(table: NameTable, data: _Bytes, offsets: _Int64s) -> _Int64s: ...
def nearest(data: _Bytes, offsets: _Int64s, name: bytes) -> int: ...
