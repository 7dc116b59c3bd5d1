"""Helps the writers of MPS and LP to write rows, cones and ordered sets, of which there may be very many."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._io.output import lines_a_piece
from mpsio._model.parts import Floats, Indices


def is_not_plus_zero(values: Floats) -> NDArray[np.bool_]:
    result: NDArray[np.bool_] = values.view(np.int64) != 0
    return result


def classes_of(codes: NDArray[Any], numbers: Floats) -> tuple[list[int], Indices]:
    """Put groups with the same code and number into one class.

    Gives each class's first group, and each group's class. The codes must lie between 0 and 255.
    """
    ranks = np.unique(numbers.view(np.int64), return_inverse=True)[1] if numbers.view(np.int64).any() else 0
    _, firsts, classes = np.unique(codes + np.int64(256) * ranks, return_index=True, return_inverse=True)
    return firsts.tolist(), classes


def uneven_spans(totals: Indices, width: int) -> Iterator[tuple[int, int]]:
    """Runs of whole items that make about one piece each. `totals[k]` counts the lines before item k."""
    cuts = totals.searchsorted(np.arange(0, totals[-1], lines_a_piece(width)))
    return pairwise(sorted({*cuts.tolist(), len(totals) - 1}))


def group_spans(starts: Indices, width: int) -> Iterator[tuple[int, int]]:
    """Runs of whole groups that make about one piece each. A group takes a line, and so does each member."""
    return uneven_spans(starts + np.arange(len(starts)), width)
