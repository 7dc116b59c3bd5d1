"""Improve a point of an integer program bit by bit: python examples/neighbourhood_search.py MODEL

`add_cols` gives each row of a linear model costly slacks, so that any start will do. Each round then holds
about half of the integer columns with `fix`, and solves for the rest with SciPy's `milp`. The point need not
be optimal. If no feasible point is found, the search raises `RuntimeError`.
"""

import sys

import numpy as np
from scipy import sparse
from scipy.optimize import milp

import mpsio


def with_slacks(model: mpsio.Model, penalty: float) -> mpsio.Model:
    """The model with two more columns for each row, which let the row be missed at a price."""
    identity = sparse.identity(model.shape[0])
    price = -penalty if model.sense == "max" else penalty
    return model.add_cols(sparse.hstack([identity, -identity]), c=price)


def neighbourhood_search(
    model: mpsio.Model, rounds: int = 30, share: float = 0.5, penalty: float = 1e6, seed: int = 0
) -> dict[str, float]:
    """The best point found, by column name. Each round frees a `share` of the integers and fixes the rest."""
    if not model.col_names:
        raise ValueError("the columns must have names")
    elastic = with_slacks(model, penalty)
    names, is_integer = elastic.col_names, elastic.integrality == 1
    sign = -1 if model.sense == "max" else 1
    random = np.random.default_rng(seed)

    # Thanks to the slacks, any integers within their bounds will do for a start.
    x = np.clip(0.0, np.ceil(elastic.col_lower), np.floor(elastic.col_upper))
    best = np.inf
    for _ in range(rounds):
        is_fixed = is_integer & (random.random(len(x)) >= share)
        rest = elastic.fix(is_fixed, x[is_fixed].round())
        result = milp(**rest.to_scipy(), options={"time_limit": 10})
        if result.x is not None and (value := sign * rest.objective_value(result.x)) <= best:
            x[~is_fixed], best = result.x, value

    point = {name: float(x[names.index(name)]) for name in model.col_names}
    if not model.verify(point).feasible:
        raise RuntimeError("no feasible point was found: try more rounds, a larger share or a higher penalty")
    return point


if __name__ == "__main__":
    model = mpsio.read(sys.argv[1])
    print(model.objective_value(neighbourhood_search(model)))
