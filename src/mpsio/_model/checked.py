"""A model's fields can be changed at will, so `write` checks them again. The caller's model is left alone."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from mpsio._model import verify as _verify
from mpsio._model.model import Model
from mpsio._model.parts import CONE_SIZES, SOS, Cone, QuadraticRows
from mpsio._model.sdp_model import SDPModel


def _final_matrix(label: str, matrix: Any) -> Any:
    """The matrix if one pass shows it to be in its final form, else None."""
    if (
        isinstance(matrix, csc_array)
        and _verify.is_plain(matrix.data, np.float64)
        and all(_verify.is_plain(part, np.int32, np.int64) for part in (matrix.indices, matrix.indptr))
    ):
        with suppress(ValueError):
            return _verify.matrix(label, matrix.data, matrix.indices, matrix.indptr, matrix.shape)
    return None


def _is_final_cone(cone: Any) -> bool:
    if not (type(cone) is Cone and _verify.is_plain(cone.columns, np.int32) and cone.kind in CONE_SIZES):
        return False
    fewest, most = CONE_SIZES[cone.kind]
    return (
        fewest <= len(cone.columns) <= most
        and type(cone.parameter) is float
        and math.isfinite(cone.parameter)
    )


def _is_final_set(item: Any) -> bool:
    return (
        type(item) is SOS
        and _verify.is_plain(item.columns, np.int32)
        and _verify.is_plain(item.weights, np.float64)
        and len(item.columns) == len(item.weights)
        and (type(item.kind), type(item.priority)) == (int, float)
        and item.kind in (1, 2)
        and math.isfinite(item.priority)
    )


def _final_groups(groups: Any, is_final: Callable[[Any], bool], cols: int) -> Any:
    """The cones or sets if they are in their final form, else None. Their members are checked all at once."""
    if not (isinstance(groups, tuple | list) and groups and all(map(is_final, groups))):
        return None
    columns = np.concatenate([group.columns for group in groups])
    if ((columns < 0) | (columns >= cols)).any():
        return None
    if is_final is _is_final_set and not np.isfinite(np.concatenate([item.weights for item in groups])).all():
        return None
    return tuple(groups)


def _final_parts(model: Model) -> dict[str, Any]:
    """The fields that can be large, as far as they are in their final form already."""
    if (matrix := _final_matrix("A", model.A)) is None:
        return {}
    cols, hessian = matrix.shape[1], _final_matrix("Q", model.Q)
    parts = {
        "A": matrix,
        "cones": _final_groups(model.cones, _is_final_cone, cols),
        "sos": _final_groups(model.sos, _is_final_set, cols),
    }
    if hessian is not None and hessian.shape == (cols, cols):
        parts["Q"] = _verify.hessian(hessian.data, hessian.indices, hessian.indptr, cols)
    return {name: part for name, part in parts.items() if part is not None}


def checked_model(model: Model) -> Model:
    """The constructor has the rules and the messages. Sound parts skip its slower checks."""
    final = _final_parts(model)
    empty = {"A": csc_array(final["A"].shape), "Q": None, "cones": (), "sos": ()} if final else {}
    stand_ins: dict[str, Any] = {name: empty[name] for name in final}
    result = replace(model, **stand_ins)
    vars(result).update(final)
    assert isinstance(result.quadratic_rows, QuadraticRows)
    result.quadratic_rows = _verify.quadratic_rows(result.quadratic_rows, result.A.shape[0])
    texts = [getattr(result, label) for label in _verify.LABELS]
    for text in (*texts, *(cone.name for cone in result.cones), *(item.name for item in result.sos)):
        if not isinstance(text, str):
            raise ValueError(f"a name must be a string, not {text!r}")
    return result


def checked_sdp(model: SDPModel) -> SDPModel:
    return _verify.sdp_model({field.name: getattr(model, field.name) for field in fields(SDPModel)})
