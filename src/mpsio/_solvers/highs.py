"""`Model.to_highs`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import tril

from mpsio._base.extras import require
from mpsio._model.expressible import require_expressible
from mpsio._model.hazards import traits, warn_of_hazards
from mpsio._model.parts import Floats
from mpsio._solvers.convexity import compact, is_convex

if TYPE_CHECKING:
    from mpsio._model.model import Model

_LEAST_THRESHOLD = 1e-12  # the smallest value that HiGHS accepts for its option small_matrix_value
_USUAL_REGULARISATION, _REGULARISATION_SHARE = 1e-7, 1e-5
_MAX_ENTRIES = 2**31 - 1


def to_highs(model: Model) -> Any:
    highspy = require("highs", "to_highs")
    require_expressible(model, "to_highs")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    _widen_limits(highs, model)
    loaded = highspy.HighsModel()
    _fill_lp(loaded.lp_, model, highspy)
    if model.Q is not None:
        _limit_regularisation(highs, model.Q.diagonal())
        loaded.hessian_.dim_ = len(model.c)
        loaded.hessian_.format_ = highspy.HessianFormat.kTriangular
        _fill_matrix(loaded.hessian_, tril(model.Q, format="csc"))
    if highs.passModel(loaded) == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refuses this model: look for a lower bound of +inf or an upper bound of -inf")
    highs.setOptionValue("output_flag", True)
    # The table's own test of convexity stops short of large matrices.
    is_solvable = model.Q is None or is_convex(compact(-model.Q if model.sense == "max" else model.Q))
    warn_of_hazards(model, "to_highs", {} if is_solvable else {traits.nonconvex_objective: ""})
    return highs


def _limit_regularisation(highs: Any, diagonal: Floats) -> None:
    """HiGHS adds 1e-7 to the diagonal, which swamps a small entry. With 0, it gets a singular Q wrong."""
    smallest = abs(diagonal[diagonal != 0]).min(initial=np.inf)
    if (value := smallest * _REGULARISATION_SHARE) < _USUAL_REGULARISATION:
        highs.setOptionValue("qp_regularization_value", float(value))


def _widen_limits(highs: Any, model: Model) -> None:
    """HiGHS drops small entries and treats large numbers as infinite. Widen its limits where needed."""
    entries = abs(model.A.data if model.Q is None else np.concatenate((model.A.data, model.Q.data)))
    if len(entries) > _MAX_ENTRIES:
        raise ValueError(f"HiGHS cannot hold more than {_MAX_ENTRIES} nonzeros")
    if tiny := np.count_nonzero(entries <= _LEAST_THRESHOLD):
        raise ValueError(
            f"HiGHS would drop the matrix entries of size {_LEAST_THRESHOLD} or less, and this model has "
            f"{tiny}: scale the model, or set them to zero in A.data and Q.data"
        )
    defaults = highs.getOptions()
    if (entries <= defaults.small_matrix_value).any():
        highs.setOptionValue("small_matrix_value", _LEAST_THRESHOLD)
    bounds = np.concatenate((model.row_lower, model.row_upper, model.col_lower, model.col_upper))
    limited = {"large_matrix_value": entries, "infinite_cost": model.c, "infinite_bound": bounds}
    for option, values in limited.items():
        if (np.isfinite(values) & (abs(values) >= getattr(defaults, option))).any():
            highs.setOptionValue(option, np.inf)


def _fill_lp(lp: Any, model: Model, highspy: Any) -> None:
    lp.num_row_, lp.num_col_ = lp.a_matrix_.num_row_, lp.a_matrix_.num_col_ = model.A.shape
    lp.a_matrix_.format_ = highspy.MatrixFormat.kColwise
    _fill_matrix(lp.a_matrix_, model.A)
    lp.sense_ = highspy.ObjSense.kMaximize if model.sense == "max" else highspy.ObjSense.kMinimize
    lp.col_cost_, lp.offset_ = model.c, model.offset
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.col_lower_, lp.col_upper_ = model.col_lower, model.col_upper
    lp.model_name_, lp.row_names_, lp.col_names_ = model.name, list(model.row_names), list(model.col_names)
    if model.integrality.any():
        kind = highspy.HighsVarType
        by_code = (kind.kContinuous, kind.kInteger, kind.kSemiContinuous, kind.kSemiInteger)
        lp.integrality_ = [by_code[code] for code in model.integrality.tolist()]


def _fill_matrix(target: Any, matrix: Any) -> None:
    target.start_, target.index_, target.value_ = matrix.indptr, matrix.indices, matrix.data
