"""What a `Model` can hold and MPS cannot. Each is refused before a byte is written."""

import numpy as np

from mpsio._formats.mps.writer.rows import INFINITY, row_forms
from mpsio._model.model import Model
from mpsio._model.parts import CONE_KINDS, Indices
from mpsio._model.records import cone_arrays

_WAY_OUT = "write the model as .npz"


def require_expressible(model: Model, rounding: bool) -> None:
    if (crossed := model.row_lower > model.row_upper).any():
        row = crossed.argmax()
        raise ValueError(
            f"row {row} has its lower bound {model.row_lower[row]} above its upper bound "
            f"{model.row_upper[row]}, which MPS cannot say: {_WAY_OUT}"
        )
    if not rounding:
        _require_small_bounds(model)
    if len(both := np.intersect1d(model.lazy_rows, model.cut_rows)):
        raise ValueError(f"row {both[0]} is both a lazy row and a cut, which MPS cannot say: {_WAY_OUT}")
    if model.cones:
        _require_valid_cones(model)


def _rows_of_small_numbers(model: Model) -> Indices:
    """The rows that a finite RHS and range give exactly, though their sum may be 1e20 or more."""
    forms = row_forms(model.row_lower, model.row_upper)
    return np.setdiff1d(forms.ranged[abs(forms.rhs[forms.ranged]) < INFINITY], forms.inexact)


def _require_small_bounds(model: Model) -> None:
    for field in ("row_lower", "row_upper", "col_lower", "col_upper"):
        bounds = getattr(model, field)
        is_huge = ((bounds >= INFINITY) | (bounds <= -INFINITY)) & np.isfinite(bounds)
        if field.startswith("row") and is_huge.any():
            is_huge[_rows_of_small_numbers(model)] = False
        if is_huge.any():
            raise ValueError(
                f"{field}[{is_huge.argmax()}] is {bounds[is_huge.argmax()]}, which would read back as "
                f"infinite: accept that with rounding=True, or {_WAY_OUT}"
            )


def _require_valid_cones(model: Model) -> None:
    names, kinds, parameters, starts, columns = cone_arrays(model.cones)
    is_power = np.array([kind.endswith("POW") for kind in CONE_KINDS])[kinds]
    if (is_wrong := is_power & ~((parameters > 0) & (parameters < 1))).any():
        cone = int(is_wrong.argmax())
        raise ValueError(
            f"the exponent of cone {names[cone]!r} must lie between 0 and 1, not {parameters[cone]}"
        )
    width = len(model.c)
    places = np.sort(np.repeat(np.arange(len(kinds)) * width, np.diff(starts)) + columns, kind="stable")
    if (repeats := places[1:] == places[:-1]).any():
        name = names[int(places[repeats.argmax()]) // width]
        raise ValueError(f"cone {name!r} holds a column twice, which MPS cannot say: {_WAY_OUT}")
