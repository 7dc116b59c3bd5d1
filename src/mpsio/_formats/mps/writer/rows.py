"""Turns the two ends of each row into a type, a right-hand side and a range."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._model.parts import Floats, Indices
from mpsio._native.numbers import choose_ranges

INFINITY = 1e20  # readers take a bound, RHS or range of this size for infinite


class RowForms(NamedTuple):
    letters: NDArray[np.uint8]
    rhs: Floats
    ranged: Indices  # the rows that have a range
    ranges: Floats
    inexact: Indices  # the rows of which one end will not read back


def row_forms(lower: Floats, upper: Floats) -> RowForms:
    """No row may be crossed. A free row becomes an L row with an infinite RHS, as readers drop N rows."""
    is_less = lower == -np.inf
    letters = np.where(is_less, np.uint8(ord("L")), np.uint8(ord("G")))
    rhs = np.where(is_less, upper, lower)
    is_closed = ~is_less & (upper != np.inf)
    is_equal = lower == upper
    letters[is_closed & is_equal] = ord("E")

    ranged = np.flatnonzero(is_closed & ~is_equal)
    from_upper, ranges, is_exact = choose_ranges(lower[ranged], upper[ranged])
    flipped = ranged[from_upper]
    letters[flipped], rhs[flipped] = ord("L"), upper[flipped]
    return RowForms(letters, rhs, ranged, ranges, ranged[~is_exact | (ranges >= INFINITY)])
