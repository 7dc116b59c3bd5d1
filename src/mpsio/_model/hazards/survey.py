"""The arrays in which traits are looked for. Each is made once, and only if some trait needs it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mpsio._base.errors import quote
from mpsio._model.hazards.curvature import are_not_convex
from mpsio._model.parts import Floats, Indices, QuadraticArrays, quadratic_arrays
from mpsio._model.records import IndicatorArrays, SosArrays, indicator_arrays, sos_arrays

if TYPE_CHECKING:
    from mpsio._model.model import Model

SEMICONTINUOUS = 2  # the bit of `Model.integrality`
ORDINARY, CUT, LAZY = range(3)
_BLOCK = 1 << 16  # this many magnitudes stay in the cache between two passes


def label(role: str, names: Sequence[str], position: int) -> str:
    """A row or column for a message: by its name, or by its position in a model without names."""
    return f"{role} {quote(names[position]) if names else position}"


def row_kinds(model: Model) -> Indices:
    """For each row, whether it is `ORDINARY`, a `CUT` or `LAZY`."""
    kinds = np.full(len(model.row_lower), ORDINARY, np.int8)
    kinds[model.cut_rows], kinds[model.lazy_rows] = CUT, LAZY
    return kinds


def _owners(starts: Indices) -> Indices:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


class Survey:
    """The matrices of the model need only ``data``, ``indices`` and ``indptr``, as `check` loads no SciPy."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.products: QuadraticArrays = quadratic_arrays(model.quadratic_rows)
        self.links: IndicatorArrays = indicator_arrays(model.indicators)
        self.sets: SosArrays = sos_arrays(model.sos)

    def first_row(self, rows: Indices) -> str | None:
        return label("row", self.model.row_names, int(rows[0])) if len(rows) else None

    def first_column(self, columns: Indices) -> str | None:
        return label("column", self.model.col_names, int(columns[0])) if len(columns) else None

    def ranged(self, rows: Indices) -> Indices:
        lower, upper = self.model.row_lower[rows], self.model.row_upper[rows]
        return rows[np.isfinite(lower) & np.isfinite(upper) & (lower != upper)]  # type: ignore[no-any-return]

    @cached_property
    def entry_sizes(self) -> tuple[float, float]:
        """The smallest and the largest magnitude in the matrix."""
        entries, least, most = self.model.A.data, np.inf, 0.0
        for start in range(0, len(entries), _BLOCK):
            sizes = abs(entries[start : start + _BLOCK])
            least, most = min(least, sizes.min()), max(most, sizes.max())
        return least, most

    @cached_property
    def semis(self) -> Indices:
        return np.flatnonzero(self.model.integrality >= SEMICONTINUOUS)

    @cached_property
    def special_rows(self) -> Indices:
        return np.concatenate((self.model.lazy_rows, self.model.cut_rows))

    @cached_property
    def member_sets(self) -> Indices:
        """For each member of an ordered set, the number of its set."""
        return _owners(self.sets.starts)

    @cached_property
    def hessian(self) -> tuple[Indices, Indices, Floats]:
        """The two columns and the value of each entry of Q."""
        if (matrix := self.model.Q) is None:
            return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
        return _owners(matrix.indptr), matrix.indices, matrix.data

    def objective_is_not_convex(self) -> bool:
        i, j, values = self.hessian
        sign = -1 if self.model.sense == "max" else 1
        return bool(len(i) and are_not_convex(np.zeros(len(i), np.int64), i, j, sign * values, 1)[0])

    def rows_that_are_not_convex(self) -> Indices:
        """The quadratic rows with one finite bound that are neither convex nor a second-order cone."""
        model, (_, rows, starts, i, j, values) = self.model, self.products
        if not len(rows):
            return rows
        lower, upper, owners = model.row_lower[rows], model.row_upper[rows], _owners(starts)
        values = np.where((upper == np.inf)[owners], -values, values)
        is_bad = are_not_convex(owners, i, j, values, len(rows)) & (np.isfinite(lower) != np.isfinite(upper))
        if (is_cone := is_bad & ((lower == 0) | (upper == 0))).any():
            # A cone has one negative term, in columns that are not negative. The other terms are squares.
            is_head = values < 0
            is_cone &= np.bincount(owners[is_head & (i <= j)], minlength=len(rows)) == 1
            is_cone[owners[np.where(is_head, model.col_lower[i] < 0, i != j)]] = False
            is_bad &= ~(is_cone & ~np.isin(rows, model.A.indices))
        return rows[is_bad]  # type: ignore[no-any-return]
