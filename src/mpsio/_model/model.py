"""The linear, integer or quadratic model that `read` returns and `write` takes."""

from __future__ import annotations  # SciPy is imported only for the type checker

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model.footprint import footprint
from mpsio._model.names import Names
from mpsio._model.parts import SOS, BoundLike, Cone, Floats, Indicator, Indices, MatrixLike, Selection
from mpsio._model.validation import model_fields
from mpsio._model.validation.vectors import point

if TYPE_CHECKING:
    from scipy.sparse import coo_array, csc_array

    from mpsio._model.standard_form import StandardForm
    from mpsio._model.verification import Verification


@dataclass(init=False, repr=False, eq=False)
class Model:
    """Optimise ``c'x + x'Qx/2 + offset`` subject to bounds on ``Ax`` and on ``x``.

    Build one from ``c``, ``A`` or both, dense or sparse. A scalar bound applies to all rows or columns.
    By default rows are free, and columns are continuous and non-negative. docs/api.md lists the fields.
    """

    c: Floats
    A: csc_array[np.float64]
    row_lower: Floats
    row_upper: Floats
    col_lower: Floats
    col_upper: Floats
    integrality: NDArray[np.uint8]
    offset: float
    sense: Literal["min", "max"]
    Q: csc_array[np.float64] | None
    row_names: Names
    col_names: Names
    name: str
    objective_name: str
    rhs_name: str
    ranges_name: str
    bounds_name: str
    quadratic_rows: Mapping[int, coo_array[np.float64, tuple[int, int]]]
    cones: Sequence[Cone]
    sos: Sequence[SOS]
    indicators: Sequence[Indicator]
    lazy_rows: Indices
    cut_rows: Indices
    warnings: tuple[Diagnostic, ...]

    def __init__(
        self,
        c: ArrayLike | None = None,
        A: MatrixLike | None = None,
        *,
        row_lower: BoundLike = -np.inf,
        row_upper: BoundLike = np.inf,
        col_lower: BoundLike = 0.0,
        col_upper: BoundLike = np.inf,
        integrality: ArrayLike | None = 0,
        offset: float = 0.0,
        sense: Literal["min", "max"] = "min",
        Q: MatrixLike | None = None,
        row_names: Iterable[str] | None = None,
        col_names: Iterable[str] | None = None,
        name: str = "",
        objective_name: str = "",
        rhs_name: str = "",
        ranges_name: str = "",
        bounds_name: str = "",
        quadratic_rows: Mapping[int, MatrixLike] | None = None,
        cones: Iterable[Sequence[Any]] = (),
        sos: Iterable[Sequence[Any]] = (),
        indicators: Iterable[Sequence[Any]] = (),
        lazy_rows: ArrayLike = (),
        cut_rows: ArrayLike = (),
        warnings: Iterable[Diagnostic] = (),
    ) -> None:
        vars(self).update(model_fields(locals()))  # each parameter has the name of its field

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and the number of columns."""
        rows, cols = np.shape(self.A)
        return int(rows), int(cols)

    def copy(self) -> Model:
        """A deep copy, which shares no array with this model.

        Examples
        --------
        >>> model = mpsio.Model(c=[1, 2])
        >>> other = model.copy()
        >>> other.c[0] = 5
        >>> model.c
        array([1., 2.])
        """
        from mpsio._model import editing

        return editing.copy(validated_model(self))

    def select(self, rows: Selection | None = None, cols: Selection | None = None) -> Model:
        """A new model of some rows and columns, in the order given, with every part renumbered.

        What belongs to a dropped row goes with it: its indicator, its quadratic terms, and its being lazy.

        Parameters
        ----------
        rows, cols : indices, a boolean mask or names, optional
            What to keep. By default, all.

        Returns
        -------
        Model
            It shares no array with this one.

        Raises
        ------
        ValueError
            If a dropped column belongs to a cone, an ordered set or an indicator, or a name is unknown.

        Examples
        --------
        >>> model = mpsio.Model(c=[1, 2, 3], A=[[1, 1, 0], [0, 1, 1]], col_names=["x", "y", "z"])
        >>> model.select(rows=[1], cols=["z", "y"]).c
        array([3., 2.])
        """
        from mpsio._model import editing

        return editing.select(validated_model(self), rows, cols)

    def add_rows(
        self,
        A: MatrixLike,
        lower: BoundLike = -np.inf,
        upper: BoundLike = np.inf,
        names: Iterable[str] | None = None,
    ) -> Model:
        """A new model with more rows after its own.

        Parameters
        ----------
        A : dense or sparse matrix
            The new rows, with a column for each of the model's.
        lower, upper : float or array, optional
            Their bounds. By default there are none.
        names : sequence of str, optional
            Their names. If the model has row names, unused ones are made by default.

        Returns
        -------
        Model
            It shares no array with this one.

        Raises
        ------
        ValueError
            If the shapes do not agree, or a number is NaN.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2]).add_rows([[1, 1]], lower=3).shape
        (1, 2)
        """
        from mpsio._model import editing

        return editing.add_rows(validated_model(self), A, lower, upper, names)

    def relax(self) -> Model:
        """The continuous relaxation, as a new model.

        Integer columns become continuous, and the range of a semicontinuous column takes in 0.
        Ordered sets and the rows of indicators are left out.

        Examples
        --------
        >>> mpsio.Model(c=[1], col_lower=2, col_upper=8, integrality=2).relax().col_lower
        array([0.])
        """
        from mpsio._model import editing

        return editing.relax(validated_model(self))

    def summary(self) -> dict[str, Any]:
        """The fields of ``mpsio info --json``: sizes, kinds of rows and columns, and ranges of numbers.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]]).summary()["nonzeros"]
        2
        """
        from mpsio._model import summary

        return summary.summary(validated_model(self))

    def verify(
        self, x: ArrayLike, tolerance: float = 1e-5, integrality_tolerance: float = 1e-5
    ) -> Verification:
        """Test whether a point is feasible, by the rules of MIPLIB's solution checker.

        Parameters
        ----------
        x : array
            A value for each column.
        tolerance : float
            The violation allowed for bounds and rows, relative to the size of the numbers involved.
        integrality_tolerance : float
            How far an integer column may lie from the nearest integer.

        Returns
        -------
        Verification
            It has ``feasible``, ``objective``, and ``violations`` with the worst first.

        Raises
        ------
        ValueError
            If ``x`` has the wrong length or holds NaN.

        Examples
        --------
        >>> model = mpsio.Model(c=[1, 2], A=[[1, 1]], row_upper=4)
        >>> model.verify([1, 2]).feasible, model.verify([3, 2]).feasible
        (True, False)
        """
        from mpsio._model import verification

        return verification.verify(validated_model(self), x, tolerance, integrality_tolerance)

    def objective_value(self, x: ArrayLike) -> float:
        """``c'x + x'Qx/2 + offset``: the objective as written, whichever the sense."""
        x = point(x, len(self.c))
        quadratic = 0.0 if self.Q is None else x @ np.asarray(self.Q @ x) / 2
        return float(self.c @ x + quadratic + self.offset)

    def to_scipy(self) -> dict[str, Any]:
        """The keyword arguments of `scipy.optimize.milp`.

        That only minimises and has no offset, so take the optimum from ``objective_value(result.x)``.
        Raises `ValueError` for a model that is not linear, and warns of numbers that HiGHS, which
        ``milp`` runs, would drop, refuse or change.
        """
        from mpsio._solvers.scipy_milp import to_scipy

        return to_scipy(validated_model(self))

    def to_highs(self) -> Any:
        """A ``highspy.Highs`` with the model loaded.

        Raises `ValueError` for what HiGHS cannot hold. Warns where it may report a wrong optimum: for an
        objective that is not convex, and for a semicontinuous column with an upper bound over 1e5.
        """
        from mpsio._solvers.highs import to_highs

        return to_highs(validated_model(self))

    def to_cvxpy(self, *, assume_convex: bool = False) -> Any:
        """A ``cvxpy.Problem`` in ``var_dict["x"]``. Raises `ValueError` for what CVXPY cannot express.

        ``assume_convex=True`` skips the test that the quadratic objective is convex (concave, to maximise).
        It is for a ``Q`` that fails only because its entries were rounded. With any other, the solver's
        answer may be wrong.
        """
        from mpsio._solvers.cvx import model_to_cvxpy

        return model_to_cvxpy(validated_model(self), bool(assume_convex))

    def to_linprog(self) -> dict[str, Any]:
        """The keyword arguments of `scipy.optimize.linprog`, with sparse ``A_ub`` and ``A_eq``.

        That only minimises and has no offset, so take the optimum from ``objective_value(result.x)``.

        Raises
        ------
        ValueError
            If the model is not linear, or a bound is infinite on its wrong side.

        Examples
        --------
        >>> from scipy.optimize import linprog
        >>> model = mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3)
        >>> model.objective_value(linprog(**model.to_linprog()).x)
        3.0
        """
        from mpsio._solvers.linprog import to_linprog

        return to_linprog(validated_model(self))

    def to_standard_form(self) -> StandardForm:
        """The model as: minimise ``c'y + offset`` subject to ``Ay = b`` and ``y >= 0``.

        For a maximisation the costs are negated, so the optimum of this model is minus that of the form.

        Returns
        -------
        StandardForm
            It has ``c``, ``A``, ``b`` and ``offset``. Its ``recover(y)`` gives this model's ``x``.

        Raises
        ------
        ValueError
            If the model is not continuous and linear, or a bound is infinite on its wrong side.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_standard_form().A.toarray()
        array([[ 1.,  1., -1.]])
        """
        from mpsio._model import standard_form

        return standard_form.to_standard_form(validated_model(self))

    def to_gurobi(self, env: Any = None) -> Any:
        """A ``gurobipy.Model``, with quadratic rows, ordered sets, indicators and lazy rows.

        Parameters
        ----------
        env : gurobipy.Env, optional
            By default, Gurobi's default environment.

        Raises
        ------
        ValueError
            For what Gurobi cannot hold.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_gurobi().NumVars  # doctest: +SKIP
        2
        """
        from mpsio._solvers.gurobi import to_gurobi

        return to_gurobi(validated_model(self), env)

    def _repr_html_(self) -> str:
        from mpsio._model import summary

        return summary.as_html(self)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + footprint(vars(self))

    def __repr__(self) -> str:
        try:
            return self._describe()
        except (TypeError, ValueError, AttributeError):  # a field was replaced, and is not in its final form
            try:
                return validated_model(self)._describe()
            except (TypeError, ValueError) as error:
                return f"<Model {self.name!r}, which is not valid: {error}>"

    def _describe(self) -> str:
        rows, cols = self.A.shape
        extras = {
            "integer": np.count_nonzero(self.integrality & 1),
            "semicontinuous": np.count_nonzero(self.integrality & 2),
            "in Q": 0 if self.Q is None else self.Q.nnz,
            "quadratic rows": len(self.quadratic_rows),
            "cones": len(self.cones),
            "SOS": len(self.sos),
            "indicators": len(self.indicators),
        }
        parts = [self.sense, f"{rows} rows", f"{cols} columns", f"{self.A.nnz} nonzeros"]
        parts += [f"{count} {label}" for label, count in extras.items() if count]
        return f"<Model {self.name!r}: {', '.join(parts)}>"


def unchecked_model(final_fields: dict[str, Any]) -> Model:
    """A model from a value for every field. Each must be valid, and in its final form already."""
    model = Model.__new__(Model)
    model.__dict__ = final_fields
    return model


def validated_model(model: Model) -> Model:
    """Validate a model again, as its fields may have been changed. The result shares its large arrays."""
    return unchecked_model(model_fields({field.name: getattr(model, field.name) for field in fields(Model)}))
