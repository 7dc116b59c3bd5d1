"""The columns that only carry a part of a model: its constant, a range, a quadratic term or an indicator.

A solver may list such a column though the model lacks it, or leave it out though the model has it.
"""

import math
import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mpsio._model.model import Model
from mpsio._model.names import pack_names, take_names
from mpsio._model.parts import Floats

Mask = NDArray[np.bool_]

_CONSTANT = re.compile(r"Constant[0-9]*")  # in the LP files of mpsio and Gurobi
_SCIP_OBJECTIVE = ("qmatrixvar", "quadobjvar")
_SCIP_INDICATOR = "indslack_"
_GUROBI_SLACK = "MPS_Rg"
_SLACK_PREFIXES = ("Rg", _GUROBI_SLACK)
_SLACK_SUFFIX = "_range"  # of to_gurobi
_NUMBERED = re.compile(r"([RCc])([0-9]{1,18})")  # what mpsio and the solvers call a nameless row or column


def _rows_named_by(name: str) -> list[str]:
    """The names of the rows whose range slack could have this name."""
    stems = [*(name.removeprefix(prefix) for prefix in _SLACK_PREFIXES), name.removesuffix(_SLACK_SUFFIX)]
    return [stem for stem in stems if stem != name]


class HelperColumns:
    """Knows the names of the helper columns that this model can have been given."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._row_names = pack_names(model.row_names)

    def has(self, name: str, value: float) -> bool:
        model = self._model
        if _CONSTANT.fullmatch(name):
            is_written = model.offset != 0 or math.copysign(1, model.offset) < 0 or not len(model.c)
            return is_written and (math.isnan(value) or abs(value - 1) <= 1e-5)
        if name in _SCIP_OBJECTIVE:
            return model.Q is not None
        if name.startswith(_SCIP_INDICATOR) and model.indicators:
            return True
        if (numbered := _NUMBERED.fullmatch(name)) and numbered[1] == "C":  # a slack that Gurobi named
            return 0 <= int(numbered[2]) - len(model.c) < self._range_count
        # Gurobi gives a slack to every row of RANGES, even if the range has no effect.
        if name.startswith(_GUROBI_SLACK) and name.removeprefix(_GUROBI_SLACK) in self._row_names:
            return True
        return any(map(self._is_ranged_row, _rows_named_by(name)))

    def _is_ranged_row(self, name: str) -> bool:
        if name in self._row_names:
            return bool(self._is_ranged[self._row_names.index(name)])
        return self._range_count > 0 and _NUMBERED.fullmatch(name) is not None

    @cached_property
    def _is_ranged(self) -> Mask:
        lower, upper = self._model.row_lower, self._model.row_upper
        is_ranged: Mask = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
        return is_ranged

    @cached_property
    def _range_count(self) -> int:
        return int(np.count_nonzero(self._is_ranged))


def fill_left_out(model: Model, x: Floats, left_out: Mask, omits_zeros: bool) -> Mask:
    """Give the fixed columns and range slacks among `left_out` their only possible values. Returns which.

    A form that omits zeros thereby states that an ordinary fixed column is 0, so such a column stays 0.
    """
    lower, upper = model.col_lower, model.col_upper
    is_filled: Mask = (
        left_out & (lower == upper) & np.isfinite(lower) & ((model.integrality < 2) | (lower == 0))
    )
    if omits_zeros:
        is_filled &= lower == 1
        names = take_names(model.col_names, np.flatnonzero(is_filled))
        is_filled[is_filled.copy()] = [_CONSTANT.fullmatch(name) is not None for name in names]
    x[is_filled] = lower[is_filled]

    columns, rows, entries = _range_slacks(model, left_out & ~is_filled)
    if len(columns):
        with np.errstate(all="ignore"):
            values = (model.row_lower[rows] - np.asarray(model.A @ x)[rows]) / entries
        # With the slack kept in its bounds, a miss shows in the row and is judged by the row's allowance.
        x[columns] = np.clip(np.where(np.isfinite(values), values, 0), lower[columns], upper[columns]) + 0.0
        is_filled[columns] = True
    return is_filled


def _range_slacks(model: Model, among: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
    """The column, row and entry of each costless column that stands in one equation and is named for it."""
    matrix = model.A
    among = among & (np.diff(matrix.indptr) == 1) & (model.c == 0) & (model.integrality == 0)
    columns = np.flatnonzero(among)
    rows, entries = matrix.indices[matrix.indptr[columns]], matrix.data[matrix.indptr[columns]]
    is_slack = (model.row_lower[rows] == model.row_upper[rows]) & (np.abs(entries) == 1)
    is_slack &= ~np.isin(rows, list(model.quadratic_rows)) & (len(model.row_names) > 0)
    names, row_names = (
        take_names(model.col_names, columns[is_slack]),
        take_names(model.row_names, rows[is_slack]),
    )
    is_slack[is_slack.copy()] = [
        row in _rows_named_by(name) for name, row in zip(names, row_names, strict=True)
    ]
    return columns[is_slack], rows[is_slack], entries[is_slack]
