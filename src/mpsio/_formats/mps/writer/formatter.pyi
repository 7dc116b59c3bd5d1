import numpy as np
from numpy.typing import NDArray
from typing_extensions import Buffer

from mpsio._model.model import Model
from mpsio._model.parts import Floats, Indices
from mpsio._native.names import NameTable

class NumberTooWide(Exception): ...

class Formatter:
    def __init__(self, is_fixed: bool, may_round: bool, width: int) -> None: ...
    def named(
        self, table: NameTable, positions: Indices, letters: NDArray[np.uint8] | None = None
    ) -> Buffer: ...
    def pairs(
        self,
        code: bytes,
        firsts: NameTable,
        i: Indices,
        seconds: NameTable | None,
        j: Indices,
        values: Floats,
    ) -> Buffer: ...
    def columns(
        self, model: Model, rows: NameTable, cols: NameTable, goal: NameTable, start: int, stop: int
    ) -> Buffer: ...
    def bounds(self, model: Model, label: NameTable, cols: NameTable, start: int, stop: int) -> Buffer: ...

def sdpa_entries(matrix: Indices, block: Indices, row: Indices, col: Indices, values: Floats) -> Buffer: ...
def numbers(values: Floats) -> Buffer: ...
