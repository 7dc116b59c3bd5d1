"""Turn a model into the input of a graph neural network: python examples/bipartite_graph.py MODEL

The results are NumPy arrays, which `torch.from_numpy` takes. The features are not normalised.

- row_features: whether the row's lower and upper bound are finite, then the two bounds, with 0 for infinity.
- col_features: the column's cost to minimise, whether it is integer, whether it is semicontinuous, then its
  bounds as for a row.
- edge_index: the row of each entry, and below that its column.
- edge_features: the value of each entry.
"""

import sys

import numpy as np

import mpsio


def bound_features(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Two flags that say which bounds are finite, then the bounds, with 0 in place of infinity."""
    bounds = np.column_stack([lower, upper])
    is_finite = np.isfinite(bounds)
    return np.hstack([is_finite, np.where(is_finite, bounds, 0)])


def bipartite_graph(model: mpsio.Model) -> dict[str, np.ndarray]:
    """A node for each row and each column, and an edge from row to column for each entry of A."""
    if model.Q is not None or model.quadratic_rows or model.cones or model.sos or model.indicators:
        raise ValueError("the graph holds only a linear model")
    entries = model.A.tocoo()
    costs = -model.c if model.sense == "max" else model.c
    is_integer, is_semicontinuous = model.integrality % 2, model.integrality // 2
    col_bounds = bound_features(model.col_lower, model.col_upper)
    return {
        "row_features": bound_features(model.row_lower, model.row_upper),
        "col_features": np.column_stack([costs, is_integer, is_semicontinuous, col_bounds]),
        "edge_index": np.vstack([entries.row, entries.col]).astype(np.int64),
        "edge_features": entries.data[:, None].copy(),
    }


if __name__ == "__main__":
    for name, array in bipartite_graph(mpsio.read(sys.argv[1])).items():
        print(name, array.shape)
