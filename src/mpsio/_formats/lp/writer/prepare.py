"""Writes LP for the table of formats."""

from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np

from mpsio._base.threads import ThreadPool
from mpsio._base.tuning import tuning
from mpsio._formats.lp.writer.naming import Naming, settled
from mpsio._formats.lp.writer.rows import row_arrays
from mpsio._formats.lp.writer.sections import LpText
from mpsio._formats.request import WriteRequest
from mpsio._io.output import BYTES_A_LINE, write_pieces
from mpsio._model.hazards import warn_of_hazards
from mpsio._model.model import Model

_INFINITY = 1e20  # readers take a bound of this size for infinite
_WAY_OUT = "write the model as .npz"


def prepare_writing(model: Model, request: WriteRequest) -> Callable[[IO[bytes]], None]:
    """Refuse what LP cannot hold, issue the warnings, and return the function that writes the text."""
    _require_expressible(model, request.rounding)
    rows, cols = model.A.shape
    jobs: list[Callable[[], Any]] = [
        partial(row_arrays, model),
        partial(settled, "column", model.col_names, cols, request.rename),
        partial(settled, "row", model.row_names, rows, request.rename),
    ]
    if request.threads > 1 and (model.A.nnz + rows + cols) * BYTES_A_LINE >= tuning.min_threaded_size:
        with ThreadPool(2) as pool:
            arrays, col_names, row_names = pool.map(lambda job: job(), jobs)
    else:
        arrays, col_names, row_names = (job() for job in jobs)
    names = Naming(model, row_names, col_names)
    text = LpText(model, arrays, names)
    warn_of_hazards(model, "LP", names.found_traits())
    return lambda file: write_pieces(text.pieces(), file, text.terms, request.threads)


def _require_expressible(model: Model, rounding: bool) -> None:
    if model.cones:
        raise ValueError("the model has cones, which LP cannot hold: write it as MPS or .npz")
    if len(both := np.intersect1d(model.lazy_rows, model.cut_rows)):
        raise ValueError(f"row {both[0]} is both a lazy row and a cut, which LP cannot say: {_WAY_OUT}")
    for field in () if rounding else ("row_lower", "row_upper", "col_lower", "col_upper"):
        bounds = getattr(model, field)
        if (is_huge := ((bounds >= _INFINITY) | (bounds <= -_INFINITY)) & np.isfinite(bounds)).any():
            raise ValueError(
                f"{field}[{is_huge.argmax()}] is {bounds[is_huge.argmax()]}, which would read back as "
                f"infinite: accept that with rounding=True, or {_WAY_OUT}"
            )
