"""The semidefinite program that `read_sdpa` returns and `write` takes."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from mpsio._base.errors import Diagnostic
from mpsio._model import coerce as _coerce
from mpsio._model.footprint import footprint
from mpsio._model.model import _point
from mpsio._model.parts import Floats, Indices
from mpsio._model.sparse import index_type

MAX_SDP_SIZE = 2**31 - 1  # of the variables, of the blocks, and of one block


@dataclass(init=False, repr=False, eq=False)
class SDPModel:
    """Minimise ``c'x`` subject to ``x_1 F_1 + ... + x_n F_n - F_0`` being positive semidefinite.

    Every ``F`` is symmetric and block diagonal; a negative size marks a block that is itself diagonal.
    Entry ``k`` puts ``value[k]`` at ``row[k] <= col[k]`` of block ``block[k]`` of ``F_matrix[k]``.
    All four count from 0, and no place is given twice.
    """

    c: Floats
    block_sizes: Indices
    matrix: Indices
    block: Indices
    row: Indices
    col: Indices
    value: Floats
    integrality: NDArray[np.uint8]
    warnings: tuple[Diagnostic, ...]

    def __init__(
        self,
        c: ArrayLike,
        block_sizes: ArrayLike,
        *,
        matrix: ArrayLike = (),
        block: ArrayLike = (),
        row: ArrayLike = (),
        col: ArrayLike = (),
        value: ArrayLike = (),
        integrality: ArrayLike = 0,
        warnings: Iterable[Diagnostic] = (),
    ) -> None:
        self.c = _coerce.coefficients("c", c, np.size(np.asarray(c)))
        if not len(self.c):
            raise ValueError("c must have at least one entry")
        self.block_sizes = _block_sizes(block_sizes)
        self.integrality = _coerce.integrality(integrality, len(self.c))
        if self.integrality.max() > 1:
            raise ValueError("the integrality of an SDPModel must hold only 0 and 1")
        largest = int(abs(self.block_sizes).max())
        kind = index_type(len(self.c), len(self.block_sizes), largest)
        self.block_sizes = self.block_sizes.astype(kind)
        self.matrix = _coerce.indices("matrix", matrix, len(self.c) + 1).astype(kind, copy=False)
        self.block = _coerce.indices("block", block, len(self.block_sizes)).astype(kind, copy=False)
        self.row = _coerce.indices("row", row, largest).astype(kind, copy=False)
        self.col = _coerce.indices("col", col, largest).astype(kind, copy=False)
        if not len(self.matrix) == len(self.block) == len(self.row) == len(self.col):
            raise ValueError("matrix, block, row and col must have the same length")
        self.value = _coerce.coefficients("value", value, len(self.matrix))
        self.warnings = tuple(warnings)
        self._check_places()

    def _check_places(self) -> None:
        sizes = self.block_sizes[self.block]
        faults = {
            "lies below the diagonal: swap its row and col": self.row > self.col,
            "lies outside its block": self.col >= abs(sizes),
            "lies off the diagonal of a diagonal block": (sizes < 0) & (self.row != self.col),
        }
        for fault, where in faults.items():
            if where.any():
                raise ValueError(f"entry {where.argmax()} {fault}")
        repeats, firsts = repeated_entries(self.matrix, self.block, self.row, self.col)
        if len(repeats):
            raise ValueError(f"entries {firsts[0]} and {repeats[0]} have the same place")

    @classmethod
    def _unchecked(cls, fields: dict[str, Any]) -> Self:
        """A model from a value for every field, each already in its final form."""
        model = cls.__new__(cls)
        model.__dict__ = fields
        return model

    def F(self, matrix: int, block: int) -> Any:
        """One block of ``F_matrix``, with both triangles, as a ``scipy.sparse.coo_array``.

        Each call looks at every entry: to visit all the blocks of a large model, group the arrays instead.
        """
        if not 0 <= operator.index(matrix) <= len(self.c):
            raise IndexError(f"matrix must lie between 0 and {len(self.c)}, not {matrix}")
        if not 0 <= operator.index(block) < len(self.block_sizes):
            raise IndexError(f"block must lie between 0 and {len(self.block_sizes) - 1}, not {block}")
        chosen = np.flatnonzero(self.matrix == matrix)
        chosen = chosen[(self.block[chosen] == block) & (self.value[chosen] != 0)]
        mirrored = chosen[self.row[chosen] != self.col[chosen]]
        rows = np.concatenate((self.row[chosen], self.col[mirrored]))
        cols = np.concatenate((self.col[chosen], self.row[mirrored]))
        values = np.concatenate((self.value[chosen], self.value[mirrored]))
        size = abs(int(self.block_sizes[block]))
        result = coo_array((values, (rows, cols)), shape=(size, size))
        result.sum_duplicates()  # there are none: this sorts
        return result

    def objective_value(self, x: ArrayLike) -> float:
        """``c'x``."""
        return float(self.c @ _point(x, len(self.c)))

    def to_cvxpy(self) -> Any:
        """A ``cvxpy.Problem`` in ``var_dict["x"]``, whose constraint ``k`` is block ``k``."""
        from mpsio._solvers.cvx import sdp_to_cvxpy

        return sdp_to_cvxpy(self)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + footprint(vars(self))

    def __repr__(self) -> str:
        parts = [f"{len(self.c)} variables", f"{len(self.block_sizes)} blocks", f"{len(self.value)} entries"]
        if integers := np.count_nonzero(self.integrality):
            parts.append(f"{integers} integer")
        return f"<SDPModel: {', '.join(parts)}>"


def _block_sizes(given: ArrayLike) -> Indices:
    sizes = np.asarray(given)
    if sizes.ndim != 1 or not sizes.size or sizes.dtype.kind not in "iu":
        raise ValueError("block_sizes must be a sequence of at least one integer")
    if not sizes.all() or int(sizes.max()) > MAX_SDP_SIZE or int(sizes.min()) < -MAX_SDP_SIZE:
        raise ValueError(f"block_sizes must be nonzero, and at most {MAX_SDP_SIZE} in magnitude")
    return sizes.astype(np.int64)


def repeated_entries(*places: Indices) -> tuple[Indices, Indices]:
    """The entries whose place an earlier entry has, in order, and for each the last such entry."""
    order = np.lexsort(places[::-1])
    same = np.ones(max(len(order) - 1, 0), bool)
    for part in places:
        same &= np.diff(part[order]) == 0
    repeats, earlier = order[1:][same], order[:-1][same]
    by_position = np.argsort(repeats)
    return repeats[by_position], earlier[by_position]
