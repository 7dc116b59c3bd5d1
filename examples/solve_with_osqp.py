"""Solve a convex quadratic program with OSQP: python examples/solve_with_osqp.py MODEL

OSQP has the same factor of 1/2 as Q, and takes its upper triangle. It has no column bounds, so they become
rows. The objective must be convex (concave, to maximise).
"""

import sys

import numpy as np
import osqp
from scipy import sparse

import mpsio


def solve_with_osqp(model: mpsio.Model, tolerance: float = 1e-7) -> np.ndarray:
    """The optimal x. OSQP minimises x'Px/2 + q'x subject to l <= Ax <= u."""
    if model.integrality.any() or model.quadratic_rows or model.cones or model.sos or model.indicators:
        raise ValueError("OSQP takes only continuous columns and linear rows")
    cols = len(model.c)
    sign = -1 if model.sense == "max" else 1
    solver = osqp.OSQP()
    solver.setup(
        P=sparse.csc_matrix((cols, cols) if model.Q is None else sign * sparse.triu(model.Q)),
        q=sign * model.c,
        A=sparse.csc_matrix(sparse.vstack([model.A, sparse.identity(cols)])),  # bounds become rows
        l=np.concatenate([model.row_lower, model.col_lower]),
        u=np.concatenate([model.row_upper, model.col_upper]),
        eps_abs=tolerance,
        eps_rel=tolerance,
        max_iter=100_000,
        verbose=False,
    )
    result = solver.solve(raise_error=False)
    if result.info.status != "solved":
        raise RuntimeError(f"OSQP ended with the status: {result.info.status}")
    return result.x


if __name__ == "__main__":
    model = mpsio.read(sys.argv[1])
    print(model.objective_value(solve_with_osqp(model)))
