"""Tells which of many quadratic forms are not convex, at a cost that stays near that of reading them."""

import numpy as np
from numpy.typing import NDArray

from mpsio._model.parts import Floats, Indices

# How negative an eigenvalue may be once the diagonal is scaled to 1: files hold rounded numbers.
TOLERANCE = 1e-8
# Eigenvalues are computed, smallest forms first, until the cubes of the forms' sizes add up to this.
_BUDGET = 300**3


def are_not_convex(owners: Indices, i: Indices, j: Indices, values: Floats, count: int) -> NDArray[np.bool_]:
    """The entries of `count` symmetric forms are sorted by owner, then `i`, and hold both triangles.

    A form that is too large for eigenvalues is judged by its diagonal and its minors of order 2.
    """
    result = np.zeros(count, bool)
    is_diagonal = i == j
    result[owners[is_diagonal & (values < 0)]] = True
    if is_diagonal.all():
        return result

    # A line is one row of one form's matrix.
    width = int(i.max()) + 1
    keys = owners.astype(np.int64) * width + i
    opens_line = np.diff(keys, prepend=-1) != 0
    lines, line_owners = np.cumsum(opens_line) - 1, owners[opens_line]
    mirrors = keys[opens_line].searchsorted(keys - i + j)
    diagonal = np.zeros(len(line_owners))
    diagonal[lines[is_diagonal]] = values[is_diagonal]
    result[line_owners[diagonal <= 0]] = True
    roots = np.sqrt(np.where(diagonal > 0, diagonal, 1))
    with np.errstate(over="ignore"):
        scaled = values / roots[lines] / roots[mirrors]
    result[owners[abs(scaled) > 1 + TOLERANCE]] = True

    is_open = np.zeros(count, bool)  # a form whose diagonal dominates every line is convex
    is_open[line_owners[np.bincount(lines, abs(scaled)) > 2]] = True
    sizes = np.bincount(line_owners, minlength=count)
    first_lines = np.cumsum(sizes) - sizes
    forms = np.flatnonzero(is_open & ~result)
    forms = forms[np.argsort(sizes[forms], kind="stable")]
    forms = forms[np.cumsum(sizes[forms].astype(float) ** 3) <= _BUDGET]
    entries = np.flatnonzero(np.isin(owners, forms))
    for size in np.unique(sizes[forms]).tolist():
        batch, chosen = forms[sizes[forms] == size], entries[sizes[owners[entries]] == size]
        first, dense = first_lines[owners[chosen]], np.zeros((len(batch), size, size))
        dense[batch.searchsorted(owners[chosen]), lines[chosen] - first, mirrors[chosen] - first] = scaled[
            chosen
        ]
        result[batch] = np.linalg.eigvalsh(dense)[:, 0] < -TOLERANCE
    return result
