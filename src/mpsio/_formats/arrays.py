"""What the compiled MPS and LP parsers hand to Python: the arrays that are then shaped into a model."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._model.parts import Floats, Indices

# The text of all names, and the offset at which each begins, with one more for the end.
NameArrays = tuple[NDArray[np.uint8], NDArray[np.int64]]
# Cones or ordered sets: their `NameArrays`, kinds, parameters or priorities, starts, columns and weights.
# The list is empty if there are none.
Groups = list[Any]


class ModelArrays(NamedTuple):
    c: Floats
    # The matrix by columns. The starts are kept modulo 2**32.
    values: Floats
    rows: Indices
    starts: NDArray[np.uint32]
    col_lower: Floats
    col_upper: Floats
    integrality: NDArray[np.uint8]
    row_lower: Floats
    row_upper: Floats
    lazy_rows: Indices
    cut_rows: Indices
    Q: tuple[Floats, Indices, Indices] | None  # its values, rows and column starts
    quadratic_rows: tuple[Indices, Indices, Indices, Indices, Floats] | None  # as `QuadraticRows` takes them
    cones: Groups
    sos: Groups
    indicators: Indices | None  # the row, column, value and kind of each, one after another
    row_names: NameArrays
    col_names: NameArrays
    # The rest concerns MPS alone.
    objective_row: int = -1  # in the matrix if N rows were kept there, and otherwise -1
    objective_rhs: float = 0.0
    marker_defaults: int = 0  # how many marked integer columns have no BOUNDS line
    summed_pairs: int = 0  # pairs that a section of one triangle lists in both, with a sum that is not zero
    saw_odd_bytes: bool = True  # false means that all names are ASCII
