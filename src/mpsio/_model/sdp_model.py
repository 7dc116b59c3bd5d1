"""The semidefinite program that `read_sdpa` returns and `write` takes."""

from __future__ import annotations  # keeps the signatures in help() short

import operator
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model import scipy_types
from mpsio._model.conic_form import sdp_to_conic
from mpsio._model.conic_model import ConicModel
from mpsio._model.footprint import footprint
from mpsio._model.parts import Floats, Indices
from mpsio._model.validation.sdp import POSITION_FIELDS, sdp_fields
from mpsio._model.validation.vectors import point


@dataclass(init=False, repr=False, eq=False)
class SDPModel:
    """A semidefinite program, as `read_sdpa` returns it.

    It stands for: minimise ``c'x`` subject to ``x_1 F_1 + ... + x_n F_n - F_0`` being positive semidefinite.
    Every ``F`` is symmetric and block diagonal. Five arrays of equal length list the entries of the upper
    triangles, and no place may be listed twice. Each parameter becomes an attribute of the same name.

    Parameters
    ----------
    c : array
        The cost of each of the ``n`` variables.
    block_sizes : array of int
        The size of each block. A negative size marks a block that is itself diagonal.
    matrix : array of int, optional
        For each entry, the number of its matrix ``F``, from 0 to ``n``.
    block : array of int, optional
        For each entry, its block, counting from 0.
    row, col : array of int, optional
        For each entry, its place within the block, counting from 0, with ``row <= col``.
    value : array, optional
        The value of each entry.
    integrality : int or array, default 0
        For each variable, 1 if it is integer and 0 if it is continuous.
    warnings : iterable of Diagnostic, optional
        One finding for each kind of warning that arose when the model was read.

    Raises
    ------
    ValueError
        If the lengths do not agree, an index is out of range, or a place is listed twice.

    Examples
    --------
    >>> mpsio.SDPModel([1], [2], matrix=[1, 1], block=[0, 0], row=[0, 1], col=[0, 1], value=[1, 1])
    <SDPModel: 1 variables, 1 blocks, 2 entries>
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

    def F(self, matrix: int, block: int) -> scipy_types.coo_array:
        """Build one block of one of the matrices ``F``.

        Each call looks at every entry: to visit all the blocks of a large model, group the arrays instead.

        Parameters
        ----------
        matrix : int
            The number of the matrix, from 0 to the number of variables.
        block : int
            The block, counting from 0.

        Returns
        -------
        scipy.sparse.coo_array
            The symmetric block, with both triangles.

        Raises
        ------
        IndexError
            If there is no such matrix or block.

        Examples
        --------
        >>> model = mpsio.SDPModel([1], [2], matrix=[0], block=[0], row=[0], col=[1], value=[3])
        >>> model.F(0, 0).toarray()
        array([[0., 3.],
               [3., 0.]])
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
        """Compute the objective ``c'x``.

        Parameters
        ----------
        x : array
            A value for each variable. The point need not be feasible.

        Returns
        -------
        float
            The objective value.

        Raises
        ------
        ValueError
            If ``x`` has the wrong length.

        Examples
        --------
        >>> mpsio.SDPModel([1, 2], [1]).objective_value([3, 4])
        11.0
        """
        return float(self.c @ point(x, len(self.c)))

    def to_conic(self) -> ConicModel:
        """Convert the model to conic form, which Clarabel, SCS and CBF files take.

        Returns
        -------
        ConicModel
            It has the same variables. Its cone ``k`` is block ``k``: "L+" for a diagonal block, else "PSD".

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

        Examples
        --------
        >>> mpsio.SDPModel([1], [2], matrix=[1], block=[0], row=[0], col=[0], value=[1]).to_conic()
        <ConicModel: min, 3 rows, 1 columns, 1 nonzeros, 1 cones>
        """
        return sdp_to_conic(validated_sdp(self))

    def to_cvxpy(self) -> Any:
        """Convert the model to a CVXPY problem. This needs the package cvxpy.

        Returns
        -------
        cvxpy.Problem
            The problem. Its variable is ``problem.var_dict["x"]``, and its constraint ``k`` is block ``k``.

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

        Examples
        --------
        >>> model = mpsio.SDPModel([1], [2], matrix=[1], block=[0], row=[0], col=[0], value=[1])
        >>> len(model.to_cvxpy().constraints)
        1
        """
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
