"""Draws the picture of `mpsio spy` in cli.md, from a plan of a fleet over twelve months.

From the root of the repository: python docs/draw_spy.py && mpsio spy fleet.mps -o docs/spy.png
"""

import numpy as np
from scipy import sparse

import mpsio

months, depots, routes = 12, 400, 1500
random = np.random.default_rng(0)
start = np.sort(random.integers(depots, size=routes))
end = (start + random.geometric(0.04, routes)) % depots
at = sparse.identity(depots, format="csc")
each, previous = sparse.identity(months), sparse.eye(months, k=-1)
balance = [sparse.kron(each, at[:, end] - at[:, start]), sparse.kron(previous - each, at), None]
fleet = [sparse.kron(each, np.ones((1, routes))), None, None]
capacity = [None, sparse.kron(each, at), -sparse.kron(np.ones((months, 1)), at)]
opened = [sparse.kron(np.ones((1, months)), sparse.identity(routes)), None, -at[:, start].T]
mpsio.write(mpsio.Model(A=sparse.bmat([fleet, balance, capacity, opened]), row_upper=0), "fleet.mps")
