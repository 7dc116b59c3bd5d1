"""Solve a small LP by the primal-dual hybrid gradient method: python examples/first_order_lp.py MODEL

Each step takes two products with the matrix. There are no restarts, and an infeasible or unbounded model is
not detected, so `solve_lp` raises `RuntimeError` when its steps run out. A badly scaled model needs very many
steps.
"""

import sys

import numpy as np
from scipy import sparse

import mpsio


def solve_lp(model: mpsio.Model, tolerance: float = 1e-8, max_steps: int = 200_000) -> np.ndarray:
    """The optimal x, as a saddle point of c'x + y'(Ax - b), where y >= 0 for the inequalities."""
    lp = model.to_linprog()
    if "integrality" in lp:
        raise ValueError("this solver takes only continuous columns: call relax() first")
    A = sparse.vstack([lp["A_ub"], lp["A_eq"]], format="csr")
    b, c, transposed = np.concatenate([lp["b_ub"], lp["b_eq"]]), lp["c"], A.T
    lower, upper = lp["bounds"].T
    if (lower > upper).any():
        raise ValueError("the model is infeasible: a lower bound is above its upper bound")
    y_lower = np.where(np.arange(len(b)) < len(lp["b_ub"]), 0, -np.inf)

    # Each step size is just below one over the sum of the magnitudes in its column or row.
    sums = abs(transposed) @ np.ones(len(b)), abs(A) @ np.ones(len(c))
    x_step, y_step = (0.99 / np.where(total > 0, total, 1) for total in sums)

    x, y = np.clip(0, lower, upper), np.zeros(len(b))
    for _ in range(max_steps):
        new_x = np.clip(x - x_step * (c + transposed @ y), lower, upper)
        new_y = np.maximum(y + y_step * (A @ (2 * new_x - x) - b), y_lower)
        change = np.concatenate([(new_x - x) / x_step, (new_y - y) / y_step])
        x, y = new_x, new_y
        if abs(change).max() <= tolerance:  # only an optimal pair stays where it is
            return x
    raise RuntimeError(f"no optimum was found in {max_steps} steps")


if __name__ == "__main__":
    model = mpsio.read(sys.argv[1])
    print(model.objective_value(solve_lp(model)))
