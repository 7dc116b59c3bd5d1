"""Makes a `Model` of what the MPS parser found."""

import numpy as np

from mpsio._formats.assembly import model_from
from mpsio._formats.mps.parsed import Parsed
from mpsio._model.model import Model
from mpsio._model.names import Names, name_arrays
from mpsio._model.parts import (
    Indices,
    QuadraticRows,
    quadratic_arrays,
)
from mpsio._model.records import indicator_arrays, indicators_from
from mpsio._model.sparse import MakeMatrix, canonical_csc


def assemble(
    parsed: Parsed, offset: float, keep_names: bool = True, make_matrix: MakeMatrix = canonical_csc
) -> Model:
    """The model as the parser holds it: if N rows were kept, the objective is still a row of `A`."""
    return model_from(
        parsed.arrays, parsed.names, parsed.sense, offset, parsed.warnings, keep_names, make_matrix
    )


def lift_objective(model: Model, row: int, make_matrix: MakeMatrix = canonical_csc) -> None:
    """Move a row of `A` into `c`, and renumber the rows after it."""
    matrix = model.A
    rows, cols = matrix.shape
    places = np.flatnonzero(matrix.indices == row)
    model.c[matrix.indptr.searchsorted(places, side="right") - 1] = matrix.data[places]
    indices = np.delete(matrix.indices, places)
    indices -= indices > row
    starts = matrix.indptr - places.searchsorted(matrix.indptr)
    model.A = make_matrix(np.delete(matrix.data, places), indices, starts, (rows - 1, cols))
    model.row_lower, model.row_upper = np.delete(model.row_lower, row), np.delete(model.row_upper, row)

    def renumbered(numbers: Indices) -> Indices:
        kept: Indices = numbers[numbers != row]
        kept -= kept > row
        return kept

    model.lazy_rows, model.cut_rows = renumbered(model.lazy_rows), renumbered(model.cut_rows)
    links = indicator_arrays(model.indicators)
    model.indicators = indicators_from(links._replace(rows=links.rows - (links.rows > row)))
    if model.quadratic_rows:
        terms = quadratic_arrays(model.quadratic_rows)
        model.quadratic_rows = QuadraticRows(*terms._replace(rows=renumbered(terms.rows)))
    if model.row_names:
        data, offsets = name_arrays(model.row_names)
        start, end = offsets[row : row + 2]
        offsets = np.delete(offsets, row + 1)
        offsets[row + 1 :] -= end - start
        model.row_names = Names(np.delete(data, slice(start, end)), offsets)
