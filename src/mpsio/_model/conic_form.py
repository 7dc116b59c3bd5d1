"""`Model.to_conic` and `SDPModel.to_conic`. Each takes a validated model, and keeps its columns."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mpsio._base.errors import quote
from mpsio._model import conic_cones
from mpsio._model.conic_cones import CONIC_KINDS, ConicConeArrays, ConicCones, starts_of, unweighted_cones
from mpsio._model.conic_model import ConicModel
from mpsio._model.expressible import require_attainable_bounds, require_expressible
from mpsio._model.hazards import label
from mpsio._model.parts import CONE_KINDS
from mpsio._model.records import ConeArrays, cone_arrays

if TYPE_CHECKING:
    from mpsio._model.model import Model
    from mpsio._model.sdp_model import SDPModel

# The members of each pair of kinds stand in the same order.
_CONIC_KIND = {
    "ZERO": "L=",
    "QUAD": "Q",
    "RQUAD": "QR",
    "PEXP": "EXP",
    "DEXP": "EXP*",
    "PPOW": "POW",
    "DPOW": "POW*",
}
_CONIC_CODES = np.array([CONIC_KINDS.index(_CONIC_KIND[kind]) for kind in CONE_KINDS], np.uint8)


def model_to_conic(model: Model) -> ConicModel:
    from scipy.sparse import csr_array, identity, vstack

    require_expressible(model, "to_conic")
    require_attainable_bounds(model, "to_conic")
    if len(semi := np.flatnonzero(model.integrality >= 2)):
        name = label("the semicontinuous column", model.col_names, int(semi[0]))
        raise ValueError(f"to_conic cannot express {name}: use relax() for the continuous relaxation")
    # A column's bounds and cones apply to a row of the identity, which stands under A.
    rows, cols = model.A.shape
    stacked = csr_array(vstack([model.A.tocsr(), identity(cols, format="csr")]))
    lower = np.concatenate((model.row_lower, model.col_lower))
    upper = np.concatenate((model.row_upper, model.col_upper))
    is_equal = lower == upper
    equal = np.flatnonzero(is_equal)
    at_most, at_least = (np.flatnonzero(np.isfinite(bound) & ~is_equal) for bound in (upper, lower))
    cones = cone_arrays(model.cones)
    members = cones.columns.astype(np.int64) + rows
    kept, negated = np.concatenate((equal, at_most)), np.concatenate((at_least, members))
    return ConicModel(
        model.c.copy(),
        vstack([stacked[kept], -stacked[negated]]),
        np.concatenate((upper[kept], 0.0 - lower[at_least], np.zeros(len(members)))),
        _cones(len(equal), len(at_most) + len(at_least), cones),
        Q=None if model.Q is None else model.Q.copy(),
        offset=model.offset,
        sense=model.sense,
        integrality=model.integrality,
        warnings=model.warnings,
    )


def _cones(equations: int, inequalities: int, cones: ConeArrays) -> ConicCones:
    """The two linear cones and then the model's own, without those that are empty."""
    kinds = np.concatenate(([conic_cones.ZERO, conic_cones.NONNEGATIVE], _CONIC_CODES[cones.kinds]))
    sizes = np.concatenate(([equations, inequalities], np.diff(cones.starts)))
    is_power = conic_cones.is_power(kinds)
    powers = np.flatnonzero(is_power[2:])
    exponents = cones.parameters[powers]
    if len(wrong := powers[(exponents <= 0) | (exponents >= 1)]):
        name = quote(cones.names[int(wrong[0])])
        raise ValueError(f"the exponent of cone {name} must lie strictly between 0 and 1")
    weights, used = np.column_stack((exponents, 1 - exponents)).ravel(), sizes > 0
    arrays = ConicConeArrays(
        kinds[used].astype(np.uint8), sizes[used], starts_of(2 * is_power[used]), weights
    )
    return ConicCones(*arrays)


def sdp_to_conic(model: SDPModel) -> ConicModel:
    from scipy.sparse import coo_array

    sides, is_diagonal = abs(model.block_sizes.astype(np.int64)), model.block_sizes < 0
    sizes = np.where(is_diagonal, sides, sides * (sides + 1) // 2)
    starts, col = starts_of(sizes), model.col.astype(np.int64)
    # The upper triangle column by column is the lower triangle row by row.
    rows = starts[model.block] + model.row + np.where(is_diagonal[model.block], 0, col * (col + 1) // 2)
    b, is_constant = np.zeros(starts[-1]), model.matrix == 0
    b[rows[is_constant]] -= model.value[is_constant]
    places = (rows[~is_constant], model.matrix[~is_constant] - 1)
    kinds = np.where(is_diagonal, conic_cones.NONNEGATIVE, conic_cones.PSD)
    return ConicModel(
        model.c.copy(),
        coo_array((-model.value[~is_constant], places), shape=(len(b), len(model.c))),
        b,
        ConicCones(*unweighted_cones(kinds, sizes)),
        integrality=model.integrality,
        warnings=model.warnings,
    )
