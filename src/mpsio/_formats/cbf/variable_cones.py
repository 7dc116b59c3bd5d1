"""Finds the cones of a model that a CBF file can declare on its variables, in VAR and PSDVAR.

Solvers take those as bounds and matrix variables, where CON and PSDCON would cost them rows. The reader puts
such cones last, so only the last cones can be written that way without a change in the order of the rows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._formats.cbf.contents import Int64s
from mpsio._model.conic_cones import FREE, PSD, ConicConeArrays, starts_of
from mpsio._model.conic_model import ConicModel

_LEAST_HALVED = 2 * np.finfo(np.float64).smallest_normal  # a smaller number may lose a bit when it is halved


class Placement(NamedTuple):
    """The positions of the model's cones that go into each item."""

    con: Int64s
    var: Int64s
    psdcon: Int64s
    psdvar: Int64s
    first_columns: Int64s  # of each cone of `var`
    scalar_count: int  # the columns before those of the matrix variables


def place_cones(model: ConicModel, cones: ConicConeArrays, entry_columns: NDArray[Any]) -> Placement:
    """`entry_columns` has the column of each entry of ``A``."""
    A, is_matrix = model.A, cones.kinds == PSD
    is_matrix_row = np.repeat(is_matrix, cones.sizes)
    equal_column = np.full(A.shape[0], -1)  # for each row, the column that it equals, if there is one
    equal_column[A.indices] = np.where(A.data == -1, entry_columns, -1)
    is_alone = np.bincount(A.indices, minlength=A.shape[0]) == 1
    equal_column[~is_alone | (model.b != 0) | np.signbit(model.b)] = -1

    matrices, scalars = np.flatnonzero(is_matrix), np.flatnonzero(~is_matrix)
    columns = equal_column[is_matrix_row]
    fits = (columns >= 0) & (columns == np.arange(A.shape[1] - len(columns), A.shape[1]))
    fits[fits] = model.integrality[columns[fits]] == 0
    first_matrix = _first_fitting(fits, cones.sizes[matrices])
    scalar_count = A.shape[1] - int(cones.sizes[matrices[first_matrix:]].sum())
    if not _can_be_matrix_variables(model, scalar_count, is_matrix_row):
        first_matrix, scalar_count = len(matrices), A.shape[1]

    columns, sizes = equal_column[~is_matrix_row], cones.sizes[scalars]
    starts = starts_of(sizes)
    ends_cone = np.isin(np.arange(1, len(columns)), starts)
    fits = (columns >= 0) & (columns < scalar_count)
    fits[:-1] &= np.where(ends_cone, np.diff(columns) > 0, np.diff(columns) == 1)
    # The reader gives a free variable no row, and an empty cone has no column to stand at.
    first = max(_first_fitting(fits, sizes), _start_of_last_run((cones.kinds[scalars] != FREE) & (sizes > 0)))
    return Placement(
        con=scalars[:first],
        var=scalars[first:],
        psdcon=matrices[:first_matrix],
        psdvar=matrices[first_matrix:],
        first_columns=columns[starts[first:-1]],
        scalar_count=scalar_count,
    )


def _start_of_last_run(flags: NDArray[np.bool_]) -> int:
    """The position from which on every flag is set."""
    return int(np.flatnonzero(~flags).max(initial=-1)) + 1


def _first_fitting(row_fits: NDArray[np.bool_], sizes: Int64s) -> int:
    """The first cone from which on every row fits."""
    return int(np.searchsorted(starts_of(sizes), _start_of_last_run(row_fits)))


def _can_be_matrix_variables(model: ConicModel, first_column: int, is_matrix_row: NDArray[np.bool_]) -> bool:
    """A matrix variable cannot be part of a matrix constraint, and its coefficients must halve exactly."""
    entries = slice(model.A.indptr[first_column], None)
    if np.count_nonzero(is_matrix_row[model.A.indices[entries]]) > len(model.c) - first_column:
        return False
    sizes = abs(np.concatenate((model.A.data[entries], model.c[first_column:])))
    return not ((sizes > 0) & (sizes < _LEAST_HALVED)).any()
