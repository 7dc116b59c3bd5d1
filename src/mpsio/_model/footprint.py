"""The memory that a model holds. Dask asks `sys.getsizeof` for it, to decide what to move or spill."""

import sys

import numpy as np

from mpsio._model.names import Names, name_arrays
from mpsio._model.parts import QuadraticRows, quadratic_arrays
from mpsio._model.records import Records, flat_arrays
from mpsio._model.sparse import is_sparse


def footprint(part: object) -> int:
    """The bytes in a model's ``vars``, or in one part of it.

    `sys.getsizeof` alone would leave out the data of each array that is a view of a reader's buffer.
    """
    if isinstance(part, np.ndarray):
        return sys.getsizeof(part) + (0 if part.flags.owndata else part.nbytes)
    if is_sparse(part):
        return footprint(vars(part))
    if isinstance(part, Names | QuadraticRows):
        arrays = name_arrays(part) if isinstance(part, Names) else quadratic_arrays(part)
        return sys.getsizeof(part) + sum(map(footprint, arrays))
    if isinstance(part, Records):
        return sys.getsizeof(part) + footprint(flat_arrays(part))
    if isinstance(part, dict | tuple | list):
        return sys.getsizeof(part) + sum(map(footprint, part.values() if isinstance(part, dict) else part))
    return sys.getsizeof(part)
