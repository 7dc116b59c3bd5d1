import numpy as np
from numpy.typing import NDArray

class NameTable:
    def position(self, name: bytes) -> int: ...

def index_names(data: NDArray[np.uint8], offsets: NDArray[np.int64]) -> NameTable: ...
