"""Wraps finished arrays as a SciPy matrix, or as a stand-in that needs no SciPy.

Importing SciPy takes far longer than reading a small file. So no module that `import mpsio` or the command
loads may import it at the top.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from mpsio._base.tuning import tuning
from mpsio._model.parts import Floats, Indices

# SciPy 1.18 imports this small module, which cannot be imported once Python is exiting. Importing it now
# lets the first read come in an `atexit` function. If Python is exiting already, SciPy reports the error.
with suppress(RuntimeError):
    import_module("concurrent.futures.thread")


class CscArrays(NamedTuple):
    """A matrix as a file stores it. Its row indices must be sorted and distinct, and no entry may be zero.

    It also stands in for a ``csc_array`` in a model that is only counted or checked, which no user receives.
    """

    data: Floats
    indices: Indices
    indptr: Indices
    shape: tuple[int, int]

    @property
    def nnz(self) -> int:
        return len(self.data)


# What a reader makes ``A`` and ``Q`` with: `canonical_csc` or `CscArrays`.
MakeMatrix = Callable[[Floats, Indices, Indices, tuple[int, int]], Any]


def index_type(*sizes: int) -> type[np.int32] | type[np.int64]:
    """The narrowest index type that SciPy allows for a matrix with these sizes and entry counts."""
    return np.int32 if max(sizes) <= tuning.int32_limit else np.int64


def is_sparse(value: object) -> bool:
    """Whether this is a SciPy matrix. None can exist before SciPy is imported."""
    if "scipy.sparse" not in sys.modules:
        return False
    import scipy.sparse  # this waits if another thread is still importing it

    return bool(scipy.sparse.issparse(value))


@cache
def load_csc() -> tuple[Any, dict[str, Any] | None]:
    """Import ``csc_array``, and return it with the attributes of an empty one, or None if they are unknown.

    SciPy's constructor checks and scans the arrays again, which takes longer than reading a small file.
    It is skipped only if a matrix has no other attributes than those that we know how to fill.
    """
    from scipy.sparse import csc_array

    empty = csc_array((1, 1), dtype=np.float64)
    can_fill = vars(empty).keys() - {"maxprint"} == {"_shape", "data", "indices", "indptr"}
    empty.has_canonical_format = True
    return csc_array, vars(empty) if can_fill else None


def canonical_csc(values: Floats, indices: Indices, starts: Indices, shape: tuple[int, int]) -> Any:
    """A ``csc_array`` over arrays that are known to be sorted, and free of repeats and zeros."""
    csc_array, template = load_csc()
    kind = index_type(len(values), *shape)
    indices, starts = indices.astype(kind, copy=False), starts.astype(kind, copy=False)
    if template is not None:
        matrix: Any = object.__new__(csc_array)
        matrix.__dict__ = {**template, "_shape": shape, "data": values, "indices": indices, "indptr": starts}
    else:
        matrix = csc_array((values, indices, starts), shape=shape)
        matrix.has_canonical_format = True
    return matrix
