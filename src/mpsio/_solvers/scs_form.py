"""`ConicModel.to_scs`. Its result is plain data, so it does not need the package scs."""

from typing import Any

import numpy as np
from scipy.sparse import csc_matrix

from mpsio._model.conic_model import ConicModel
from mpsio._solvers.conic import solver_form


def to_scs(model: ConicModel, assume_convex: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    form = solver_form(model, "to_scs", assume_convex, lower_by_columns=True)
    for position, size, _ in form.power_cones:
        if size != 3:
            raise ValueError(
                f"to_scs cannot express cone {position}, a power cone of {size} rows: "
                "those of SCS have 3, so use to_clarabel"
            )
    if not len(form.b):  # SCS needs a row, so it gets 0 <= 1
        form = form._replace(A=csc_matrix((1, len(form.q))), b=np.ones(1), nonnegative_rows=1)
    data = {"A": form.A, "b": form.b, "c": form.q}
    cone = {
        "z": form.zero_rows,
        "l": form.nonnegative_rows,
        "q": form.second_order_sizes,
        "s": form.matrix_sides,
        "ep": form.exponential_cones,
        "p": [power.exponents[0] for power in form.power_cones],
    }
    return (data if model.Q is None else data | {"P": form.P}), cone
