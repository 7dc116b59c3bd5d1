"""The conic program that `read_cbf` and ``to_conic`` return, and that `write` takes."""

from __future__ import annotations  # keeps the signatures in help() short

from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model import scipy_types
from mpsio._model.conic_cones import ConicCone
from mpsio._model.footprint import footprint
from mpsio._model.parts import Floats
from mpsio._model.validation.conic import conic_fields
from mpsio._model.validation.vectors import point


@dataclass(init=False, repr=False, eq=False)
class ConicModel:
    """A conic program, as `read_cbf`, `Model.to_conic` and `SDPModel.to_conic` return it.

    It stands for: optimise ``c'x + x'Qx/2 + offset`` subject to ``b - Ax`` lying in a product of cones. The
    cones take the rows in order, and the columns have no bounds of their own. No value is scaled by the
    square root of 2. Each parameter becomes an attribute of the same name.

    Parameters
    ----------
    c : array
        The cost of each column.
    A : array or sparse matrix
        The constraint matrix. It is kept as a ``scipy.sparse.csc_array``.
    b : array
        The constant of each row.
    cones : sequence of ConicCone
        The cones, whose sizes add up to the number of rows. A tuple ``(kind, size)`` or
        ``(kind, size, weights)`` will do for each. `ConicCone` describes the kinds.
    Q : array or sparse matrix, optional
        The symmetric matrix of the quadratic objective. It is kept as None if it has no entries.
    offset : float, default 0
        The constant of the objective.
    sense : {"min", "max"}, default "min"
        Whether the objective is minimised or maximised.
    integrality : int or array, default 0
        For each column, 1 if it is integer and 0 if it is continuous.
    warnings : iterable of Diagnostic, optional
        One finding for each kind of warning that arose when the model was read.

    Raises
    ------
    ValueError
        If the shapes do not agree, a number is not finite, or a cone's size or weights do not suit its kind.

    Examples
    --------
    >>> mpsio.ConicModel(c=[1], A=[[-1], [0], [0]], b=[0, 3, 4], cones=[("Q", 3)])
    <ConicModel: min, 3 rows, 1 columns, 1 nonzeros, 1 cones>
    """

    c: Floats
    A: scipy_types.csc_array
    b: Floats
    cones: Sequence[ConicCone]
    Q: scipy_types.csc_array | None
    offset: float
    sense: Literal["min", "max"]
    integrality: NDArray[np.uint8]
    warnings: tuple[Diagnostic, ...]

    def __init__(
        self,
        c: ArrayLike,
        A: Any,
        b: ArrayLike,
        cones: Iterable[ConicCone | tuple[str, int] | tuple[str, int, ArrayLike]],
        *,
        Q: Any = None,
        offset: float = 0.0,
        sense: Literal["min", "max"] = "min",
        integrality: ArrayLike = 0,
        warnings: Iterable[Diagnostic] = (),
    ) -> None:
        vars(self).update(conic_fields(locals()))  # each parameter has the name of its field

    def objective_value(self, x: ArrayLike) -> float:
        """Compute the objective ``c'x + x'Qx/2 + offset``.

        Parameters
        ----------
        x : array
            A value for each column, such as the ``x`` of Clarabel or SCS. The point need not be feasible.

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
        >>> mpsio.ConicModel([2], [[1]], [4], [("L+", 1)], offset=1).objective_value([3])
        7.0
        """
        values = point(x, len(self.c))
        quadratic = 0.0 if self.Q is None else np.dot(values, np.asarray(self.Q @ values)) / 2
        return float(self.c @ values + quadratic + self.offset)

    def relax(self) -> ConicModel:
        """Make the continuous relaxation.

        Returns
        -------
        ConicModel
            A copy in which no column is integer. It shares no array with this model.

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

        Examples
        --------
        >>> mpsio.ConicModel([1], [[1]], [4], [("L+", 1)], integrality=1).relax().integrality
        array([0], dtype=uint8)
        """
        relaxed = deepcopy(validated_conic(self))
        relaxed.integrality[:] = 0
        return relaxed

    def summary(self) -> dict[str, Any]:
        """Count the parts of the model, and find the ranges of its numbers.

        Returns
        -------
        dict
            The fields that ``mpsio info --json`` prints for the model.

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

        Examples
        --------
        >>> mpsio.ConicModel([1], [[-1], [0], [0]], [0, 3, 4], [("Q", 3)]).summary()["kind"]
        'SOCP'
        """
        from mpsio._model.summary import summary

        return summary(validated_conic(self))

    def to_clarabel(self, *, assume_convex: bool = False) -> tuple[Any, Floats, Any, Floats, list[Any]]:
        """Convert the model to the arguments of ``clarabel.DefaultSolver``. This needs the package clarabel.

        The solver's ``x`` is the model's. Its objective lacks ``offset`` and is negated for "max", so give
        ``x`` to `objective_value`. Its slacks and duals belong to the converted rows. With PSD cones, set
        ``chordal_decomposition_enable`` to False: that step can make Clarabel 0.11 report a wrong optimum.

        Parameters
        ----------
        assume_convex : bool, default False
            If true, skip the test that the quadratic objective is convex, as in `Model.to_cvxpy`.

        Returns
        -------
        tuple
            ``(P, q, A, b, cones)``, for ``clarabel.DefaultSolver(*arguments, settings)``.

        Raises
        ------
        ValueError
            If a column is integer, or the objective is not convex (concave, to maximise).

        Notes
        -----
        The rows are sorted by kind of cone, free rows are dropped, and rotated, dual and semidefinite cones
        are restated as the solver needs them. `to_scs` does the same. There is a warning for a constant of
        1e20 or more, which Clarabel takes for infinity.

        Examples
        --------
        >>> import clarabel
        >>> model = mpsio.ConicModel([1], [[-1], [0], [0]], [0, 3, 4], [("Q", 3)])
        >>> settings = clarabel.DefaultSettings()
        >>> settings.verbose = False
        >>> solution = clarabel.DefaultSolver(*model.to_clarabel(), settings).solve()
        >>> round(model.objective_value(solution.x), 4)
        5.0
        """
        from mpsio._solvers.clarabel_form import to_clarabel

        return to_clarabel(validated_conic(self), bool(assume_convex))

    def to_scs(self, *, assume_convex: bool = False) -> tuple[dict[str, Any], dict[str, Any]]:
        """Convert the model to the arguments of ``scs.SCS``.

        The solver's ``x`` is the model's. Its objective lacks ``offset`` and is negated for "max", so give
        ``x`` to `objective_value`. Its slacks and duals belong to the converted rows.

        Parameters
        ----------
        assume_convex : bool, default False
            If true, skip the test that the quadratic objective is convex, as in `Model.to_cvxpy`.

        Returns
        -------
        tuple of dict
            ``(data, cone)``, for ``scs.SCS(*arguments)``.

        Raises
        ------
        ValueError
            If a column is integer, the objective is not convex, or a power cone has more than 3 rows.

        Notes
        -----
        A larger power cone is accepted if it is a second-order or nonnegative cone in effect.

        Examples
        --------
        >>> import scs
        >>> model = mpsio.ConicModel([1], [[-1], [0], [0]], [0, 3, 4], [("Q", 3)])
        >>> solution = scs.SCS(*model.to_scs(), verbose=False).solve()
        >>> round(model.objective_value(solution["x"]), 2)
        5.0
        """
        from mpsio._solvers.scs_form import to_scs

        return to_scs(validated_conic(self), bool(assume_convex))

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + footprint(vars(self))

    def __repr__(self) -> str:
        rows, cols = self.A.shape
        parts = [f"{rows} rows", f"{cols} columns", f"{self.A.nnz} nonzeros", f"{len(self.cones)} cones"]
        if integers := np.count_nonzero(self.integrality):
            parts.append(f"{integers} integer")
        if self.Q is not None:
            parts.append("quadratic objective")
        return f"<ConicModel: {self.sense}, {', '.join(parts)}>"


def unchecked_conic(final_fields: dict[str, Any]) -> ConicModel:
    """A model from a value for every field. Each must be valid, and in its final form already."""
    model = ConicModel.__new__(ConicModel)
    model.__dict__ = final_fields
    return model


def validated_conic(model: ConicModel) -> ConicModel:
    """Validate a model again, as its fields may have been changed. The result shares its large arrays."""
    given = {field.name: getattr(model, field.name) for field in fields(ConicModel)}
    return unchecked_conic(conic_fields(given))
