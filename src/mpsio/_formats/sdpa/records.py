"""What the compiled SDPA parser hands to Python."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Entries(NamedTuple):
    """The entries of all matrices, in the order of the file. Blocks, rows and columns count from 0."""

    matrix: NDArray[np.int32]
    block: NDArray[np.int32]
    row: NDArray[np.int32]
    col: NDArray[np.int32]
    value: NDArray[np.float64]


class LineFault(NamedTuple):
    """A fault on one line of a chunk."""

    fault: int  # a member of `Fault`
    line: int  # counted from 0, at the start of the chunk
    word: int  # which word of the line is at fault
    detail: int  # the entry's block, the number of words, or the index of the entry that is repeated
    text: bytes  # the whole line
    occurrences: int  # in the chunk, as only the first line with each warning is recorded
