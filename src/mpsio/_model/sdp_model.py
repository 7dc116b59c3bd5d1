"""The semidefinite program that `read_sdpa` returns and `write` takes."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model.footprint import footprint
from mpsio._model.parts import Floats, Indices
from mpsio._model.validation.sdp import POSITION_FIELDS, sdp_fields
from mpsio._model.validation.vectors import point

if TYPE_CHECKING:
    from scipy.sparse import coo_array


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
        final_fields = sdp_fields(locals())  # each parameter has the name of its field
        vars(self).update(final_fields, **{name: final_fields[name].copy() for name in POSITION_FIELDS})

    def F(self, matrix: int, block: int) -> "coo_array[np.float64, tuple[int, int]]":
        """One block of ``F_matrix``, with both triangles, as a ``scipy.sparse.coo_array``.

        Each call looks at every entry: to visit all the blocks of a large model, group the arrays instead.
        """
        from scipy.sparse import coo_array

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
        return float(self.c @ point(x, len(self.c)))

    def to_cvxpy(self) -> Any:
        """A ``cvxpy.Problem`` in ``var_dict["x"]``, whose constraint ``k`` is block ``k``."""
        from mpsio._solvers.cvx import sdp_to_cvxpy

        return sdp_to_cvxpy(validated_sdp(self))

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + footprint(vars(self))

    def __repr__(self) -> str:
        parts = [f"{len(self.c)} variables", f"{len(self.block_sizes)} blocks", f"{len(self.value)} entries"]
        if integers := np.count_nonzero(self.integrality):
            parts.append(f"{integers} integer")
        return f"<SDPModel: {', '.join(parts)}>"


def unchecked_sdp(final_fields: dict[str, Any]) -> SDPModel:
    """A model from a value for every field. Each must be valid, and in its final form already."""
    model = SDPModel.__new__(SDPModel)
    model.__dict__ = final_fields
    return model


def validated_sdp(model: SDPModel) -> SDPModel:
    """Validate a model again, as its fields may have been changed. The result shares its large arrays."""
    return unchecked_sdp(sdp_fields({field.name: getattr(model, field.name) for field in fields(SDPModel)}))
