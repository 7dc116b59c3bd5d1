"""The linear, integer or quadratic model that `read` returns and `write` takes."""

from __future__ import annotations  # SciPy is imported only for the type checker

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model import scipy_types, sharing, standard_form, verification
from mpsio._model.conic_form import model_to_conic
from mpsio._model.conic_model import ConicModel
from mpsio._model.footprint import footprint
from mpsio._model.misspellings import warn_if_misspelt
from mpsio._model.names import Names
from mpsio._model.parts import SOS, BoundLike, Cone, Floats, Indicator, Indices, MatrixLike, Selection
from mpsio._model.points import PointLike, point_of
from mpsio._model.records import copy_records
from mpsio._model.standard_form import StandardForm
from mpsio._model.validation import model_fields
from mpsio._model.verification import Verification


@dataclass(init=False, repr=False, eq=False)
class Model:
    """A linear, integer or quadratic program, held in NumPy and SciPy arrays.

    It stands for: minimise or maximise ``c'x + x'Qx/2 + offset`` subject to ``row_lower <= Ax <= row_upper``
    and ``col_lower <= x <= col_upper``. `read` returns one, or you can build one from ``c``, ``A`` or both.

    Each parameter becomes an attribute of the same name, which you may change. Vectors become NumPy arrays,
    ``A`` and ``Q`` become ``scipy.sparse.csc_array``, and names become `Names`. No two fields share
    memory. You may add attributes of your own, but one that looks like a field, such as ``lb``, warns.

    Parameters
    ----------
    c : array, optional
        The cost of each column, as written, whichever the sense. By default all costs are 0.
    A : dense or sparse matrix, optional
        The constraint matrix, without the objective. By default there are no rows.
    row_lower, row_upper : float or array, optional
        The bounds on ``Ax``. A single number applies to all rows, and None means no bound. By default
        the rows have no bounds.
    col_lower, col_upper : float or array, optional
        The bounds on ``x``, in the same form. By default they are 0 and infinity.
    integrality : int or array, default 0
        The kind of each column: 0 for continuous, 1 for integer, 2 for semicontinuous, 3 for semi-integer.
    offset : float, default 0
        The constant term of the objective.
    sense : {"min", "max"}, default "min"
        Whether the objective is minimised or maximised.
    Q : dense or sparse matrix, optional
        The symmetric matrix of the quadratic objective, with both triangles. It is None for a linear one.
    row_names, col_names : iterable of str, optional
        A name for each row and for each column. By default there are no names.
    name, objective_name : str, optional
        The names of the problem and of its objective row.
    rhs_name, ranges_name, bounds_name : str, optional
        The names of the RHS, RANGES and BOUNDS sets in an MPS file.
    quadratic_rows : mapping of int to matrix, optional
        A symmetric matrix ``P`` for the index of each quadratic row. That row's value is ``a'x + x'Px``.
    cones : iterable of Cone, optional
        The conic constraints.
    sos : iterable of SOS, optional
        The special ordered sets.
    indicators : iterable of Indicator, optional
        The rows that depend on the value of a column.
    lazy_rows, cut_rows : array of int, optional
        The indices of the rows of ``A`` that are lazy constraints, and of those that are user cuts.
    warnings : iterable of Diagnostic, optional
        One finding for each kind of warning that arose when the model was read.

    Raises
    ------
    ValueError
        If the shapes do not agree, or a value is not valid, such as NaN.

    Notes
    -----
    ``A`` holds float64 values with sorted indices, no repeated entries and no stored zeros. Its indices are
    int32, or int64 where that is too small. Costs and bounds are float64, and a missing bound is ``-inf`` or
    ``inf``. ``integrality`` is uint8, and None makes all columns continuous. If ``Q`` differs from its
    transpose by less than 1e-10, relative to its entries, the two are averaged.

    If you give one array for two fields, the second gets a copy. Each matrix of ``quadratic_rows`` is a
    ``coo_array``. A change to it lasts, and must leave it symmetric. To add, replace or remove such a matrix,
    assign a new mapping. ``cones``, ``sos`` and ``indicators`` behave like tuples of records. To change one,
    assign any sequence of records.

    ``==`` tells only whether two models are the same object: use `diff` to compare them. ``sys.getsizeof``
    counts the arrays and names, which lets Dask judge what to move and when to spill to disk.

    Examples
    --------
    >>> model = mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=1, col_upper=[4, 5], col_names=["x", "y"])
    >>> model.shape, model.col_lower, model.col_names.index("y")
    ((1, 2), array([0., 0.]), 1)
    """

    c: Floats
    A: scipy_types.csc_array
    row_lower: Floats
    row_upper: Floats
    col_lower: Floats
    col_upper: Floats
    integrality: NDArray[np.uint8]
    offset: float
    sense: Literal["min", "max"]
    Q: scipy_types.csc_array | None
    row_names: Names
    col_names: Names
    name: str
    objective_name: str
    rhs_name: str
    ranges_name: str
    bounds_name: str
    quadratic_rows: Mapping[int, scipy_types.coo_array]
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
        final_fields = model_fields(locals())  # each parameter has the name of its field
        sharing.separate(final_fields)
        vars(self).update(final_fields, **{key: copy_records(final_fields[key]) for key in ("cones", "sos")})

    if not TYPE_CHECKING:  # or a type checker would accept any attribute

        def __setattr__(self, name: str, value: object) -> None:
            if name in sharing.ARRAY_FIELDS:
                value = sharing.separate_value(name, value, vars(self))
            elif name not in self.__dataclass_fields__ and not hasattr(type(self), name):
                warn_if_misspelt(name, Model.__dataclass_fields__)
            super().__setattr__(name, value)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and the number of columns."""
        rows, cols = np.shape(self.A)
        return int(rows), int(cols)

    def copy(self) -> Model:
        """Make a deep copy of the model.

        Returns
        -------
        Model
            The copy, which shares no array with this model.

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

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
            The rows and the columns to keep. By default all are kept.

        Returns
        -------
        Model
            It shares no array with this one.

        Raises
        ------
        ValueError
            If a dropped column belongs to a cone, an ordered set or an indicator, or a name is unknown.

        Notes
        -----
        A slice works too, a negative index counts from the end, and nothing may be chosen twice. A dropped
        column takes its cost, its entries and its quadratic terms with it, as if it were fixed at 0. To drop
        a column of a cone, an ordered set or an indicator, first take that part out of a copy of the model.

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

        Notes
        -----
        A vector is one row. A name that another row already has is a `ValueError`. If only the old rows or
        only the new ones have names, each of the others is named after its position, such as ``R5``. If that
        name is taken, the next free number is used. `add_cols` makes names such as ``C5`` in the same way.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2]).add_rows([[1, 1]], lower=3).shape
        (1, 2)
        """
        from mpsio._model import appending

        return appending.add_rows(validated_model(self), A, lower, upper, names)

    def add_cols(
        self,
        A: MatrixLike | None = None,
        c: ArrayLike = 0,
        lower: BoundLike = 0,
        upper: BoundLike = np.inf,
        integrality: ArrayLike | None = 0,
        names: Iterable[str] | None = None,
    ) -> Model:
        """Make a new model with more columns after its own.

        Parameters
        ----------
        A : dense or sparse matrix, optional
            The new columns, with a row for each of the model's. A vector is one column. By default they have
            no entries, and the other arguments say how many there are: one, if all are single numbers.
        c : float or array, default 0
            Their costs.
        lower, upper : float or array, optional
            Their bounds. By default they are 0 and infinity.
        integrality : int or array, default 0
            Their kinds, in the codes of the model's ``integrality``.
        names : sequence of str, optional
            Their names. If the model has column names, unused ones are made by default.

        Returns
        -------
        Model
            It shares no array with this one.

        Raises
        ------
        ValueError
            If the shapes do not agree, a number is NaN, or a name would be used twice.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]]).add_cols([[-1]], c=50).c
        array([ 1.,  2., 50.])
        """
        from mpsio._model import appending

        return appending.add_cols(validated_model(self), A, c, lower, upper, integrality, names)

    def fix(self, cols: Selection, values: ArrayLike) -> Model:
        """Make a new model without some columns, which are held at the given values.

        The row bounds, the costs, the quadratic terms and ``offset`` take the values in. All rows stay, and
        the other columns keep their order.

        Parameters
        ----------
        cols : indices, a boolean mask or names
            The columns to fix.
        values : float or array
            A value for each of those columns, in the order of ``cols``, or one value for all.

        Returns
        -------
        Model
            It shares no array with this one.

        Raises
        ------
        ValueError
            If a value lies outside its column's bounds by more than the default tolerance of `verify`, or a
            column belongs to a cone, an ordered set or an indicator.

        Warns
        -----
        UserWarning
            If an integer column is fixed at a fraction.

        Notes
        -----
        A semicontinuous column may also be fixed at 0.

        Examples
        --------
        >>> model = mpsio.Model(c=[1, 2], A=[[1, 1]], row_upper=4, col_names=["x", "y"])
        >>> rest = model.fix(["y"], [3])
        >>> rest.col_names, rest.row_upper, rest.offset
        (['x'], array([1.]), 6.0)
        """
        from mpsio._model import fixing

        return fixing.fix(validated_model(self), cols, values)

    def relax(self) -> Model:
        """Make the continuous relaxation of the model.

        Integer columns become continuous, and the range of a semicontinuous column takes in 0.
        Ordered sets and the rows of indicators are left out. Cuts become ordinary rows.

        Returns
        -------
        Model
            A new model. This one is not changed.

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

        Notes
        -----
        Quadratic terms, cones and lazy rows stay. Cuts become ordinary rows because they may hold only for
        integer points. Setting ``integrality`` to 0 by hand would not widen the range of a semicontinuous
        column.

        Examples
        --------
        >>> mpsio.Model(c=[1], col_lower=2, col_upper=8, integrality=2).relax().col_lower
        array([0.])
        """
        from mpsio._model import editing

        return editing.relax(validated_model(self))

    def summary(self) -> dict[str, Any]:
        """Describe the model's sizes, its kinds of rows and columns, and the ranges of its numbers.

        Returns
        -------
        dict
            The fields that ``mpsio info --json`` prints.

        Raises
        ------
        ValueError
            If the model's attributes have been changed so that it is not valid.

        Notes
        -----
        A field that does not apply is None. The fields are:

        - ``path``, ``name``, ``sense`` and ``offset``.
        - ``kind``: "LP", "QP", "QCP" (quadratic rows), "SOCP", "CP" (other cones) or "SDP". With integer or
          semicontinuous columns, ordered sets or indicators, it is "MIP", "MIQP" and so on.
        - ``rows``, ``cols`` and ``nonzeros``: the sizes of ``A``. For an SDP, they are the order of its
          matrices, its variables and its entries.
        - ``continuous``, ``binary``, ``integer``, ``semicontinuous`` and ``semiinteger``: the columns by
          kind. A binary is an integer with bounds within 0 to 1. ``integers`` adds up the binary, integer and
          semi-integer ones.
        - ``equal_rows``, ``at_most_rows``, ``at_least_rows``, ``ranged_rows`` and ``free_rows``: the rows by
          kind. A conic model's rows in nonlinear cones are of none of these kinds.
        - ``q_nonzeros``, ``quadratic_rows``, ``cones``, ``sos``, ``indicators``, ``lazy_rows`` and
          ``cut_rows``: counts. ``Q`` is counted with both triangles, and a conic model's linear cones count
          too.
        - ``blocks``, ``diagonal_blocks`` and ``largest_block``: the block structure of an SDP.
        - ``matrix_min`` and ``matrix_max``, and likewise for ``cost``, ``bound``, ``rhs`` and ``quadratic``:
          the least and greatest magnitude among finite nonzero values. An SDP's right-hand side is ``F_0``.
        - ``warnings``: the number of kinds of warning. ``error``: the message, if the command failed on the
          file.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]]).summary()["nonzeros"]
        2
        """
        from mpsio._model import summary

        return summary.summary(validated_model(self))

    def verify(
        self, x: PointLike, tolerance: float = 1e-5, integrality_tolerance: float = 1e-5
    ) -> Verification:
        """Test whether a point is feasible, by the rules of MIPLIB's solution checker.

        Parameters
        ----------
        x : array, Solution, mapping or pandas.Series
            A value for each column, in the model's order or keyed by column name.
        tolerance : float, default 1e-5
            The violation allowed for bounds and rows, relative to the size of the numbers involved.
        integrality_tolerance : float, default 1e-5
            How far an integer column may lie from the nearest integer.

        Returns
        -------
        Verification
            It has ``feasible``, ``objective``, and ``violations`` with the worst first.

        Raises
        ------
        ValueError
            If ``x`` has the wrong length, holds NaN, or has other keys than the names of all columns.

        Notes
        -----
        The rules are those of MIPLIB 2017's checker, in double precision, extended to the parts that it does
        not know. Below, t is ``tolerance``. A violation that is no larger than its allowance is accepted.

        - A bound allows ``t * max(1, |bound|, |x|)``.
        - A row allows ``t * max(1, |side|, P)``, where P sums its positive terms, linear and quadratic. Lazy
          rows and cuts count.
        - A semicontinuous column must pass the test of its bounds, or be at most t in size.
        - An indicator is off if its column lies strictly on the other side of 1/2 from the indicator's value,
          and otherwise on. When it is on, the row of an "IF" or "FF" indicator must pass. When it is off, the
          row of an "FF" or "OI" indicator must be violated, by any amount. If that row holds, the reported
          amount is the column's distance from the indicator's value.
        - In an ordered set, at most one member may exceed t in magnitude, or for kind 2, two members that are
          neighbours by weight. Equal weights keep the order listed. The amount is the largest magnitude among
          the other members.
        - A cone's inequality must hold after each of its quantities v is moved by up to ``t * max(1, |v|)``.
          Those quantities are the leading members and the norm of the remaining ones.
        - An infinite value or an overflow, also of the objective, is always a violation of infinite amount.

        Here and in `objective_value` and `write_solution`, a Series is taken in its order if no label is a
        column's name, or if the model has no names.

        Examples
        --------
        >>> model = mpsio.Model(c=[1, 2], A=[[1, 1]], row_upper=4)
        >>> model.verify([1, 2]).feasible, model.verify([3, 2]).feasible
        (True, False)
        """
        return verification.verify(validated_model(self), x, tolerance, integrality_tolerance)

    def objective_value(self, x: PointLike) -> float:
        """Compute ``c'x + x'Qx/2 + offset``, which is the objective as written, whichever the sense.

        Parameters
        ----------
        x : array, Solution, mapping or pandas.Series
            A value for each column, in the model's order or keyed by column name. The point need not be
            feasible.

        Returns
        -------
        float
            The objective value.

        Raises
        ------
        ValueError
            If ``x`` has the wrong length, or has other keys than the names of all columns.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], offset=10).objective_value([3, 4])
        21.0
        """
        x = point_of(self, x)
        quadratic = 0.0 if self.Q is None else x @ np.asarray(self.Q @ x) / 2
        return float(self.c @ x + quadratic + self.offset)

    def to_scipy(self) -> dict[str, Any]:
        """Convert the model for `scipy.optimize.milp`.

        That function only minimises and has no offset. Take the optimum from ``objective_value(result.x)``.

        Returns
        -------
        dict
            The keyword arguments of ``milp``.

        Raises
        ------
        ValueError
            If the model is not linear.

        Warns
        -----
        UserWarning
            If the model has numbers that HiGHS, which ``milp`` runs, would drop, refuse or change.

        Notes
        -----
        The costs of a maximisation are negated. ``milp`` cannot widen the numerical limits of HiGHS as
        `to_highs` does. SciPy 1.11's presolve can miss the optimum of a mixed-integer model, which
        ``options={"presolve": False}`` avoids.

        Examples
        --------
        >>> from scipy.optimize import milp
        >>> model = mpsio.Model(c=[1], A=[[2]], row_lower=3, integrality=1)
        >>> model.objective_value(milp(**model.to_scipy()).x)
        2.0
        """
        from mpsio._solvers.scipy_milp import to_scipy

        return to_scipy(validated_model(self))

    def to_highs(self) -> Any:
        """Load the model into the solver HiGHS. This needs the package highspy.

        Returns
        -------
        highspy.Highs
            The solver, ready to run.

        Raises
        ------
        ValueError
            If the model has a part that HiGHS cannot hold.

        Warns
        -----
        UserWarning
            If HiGHS may report a wrong optimum. That is so for an objective that is not convex, and for a
            semicontinuous column with an upper bound over 1e5.

        Notes
        -----
        HiGHS also gets the sense, the offset and the names. By default it drops matrix entries up to 1e-9 in
        size, and refuses very large numbers or takes them as infinite. If the model holds such numbers, the
        option that sets the limit is changed: ``small_matrix_value``, ``large_matrix_value``,
        ``infinite_cost`` or ``infinite_bound``. HiGHS cannot keep an entry of 1e-12 or less, so that is an
        error. To drop such entries, first run ``model.A.data[abs(model.A.data) <= 1e-12] = 0``.

        HiGHS adds 1e-7 to the diagonal of ``Q``. That option, ``qp_regularization_value``, is lowered to at
        most 1e-5 times the smallest nonzero entry there.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_highs().getNumCol()
        2
        """
        from mpsio._solvers.highs import to_highs

        return to_highs(validated_model(self))

    def to_cvxpy(self, *, assume_convex: bool = False) -> Any:
        """Convert the model to a CVXPY problem. This needs the package cvxpy.

        Parameters
        ----------
        assume_convex : bool, default False
            If true, skip the test that the quadratic objective is convex (or concave, to maximise). Use this
            for a ``Q`` that fails only because its entries were rounded. With any other, the solver's answer
            may be wrong.

        Returns
        -------
        cvxpy.Problem
            The problem. Its variable is ``problem.var_dict["x"]``.

        Raises
        ------
        ValueError
            If the model has a part that CVXPY cannot express.

        Notes
        -----
        - The problem has the model's sense and offset.
        - If only some columns are integer, they are constrained to equal a second, integer variable named
          ``integers``.
        - If a semicontinuous column's range leaves out 0, both its bounds are multiplied by a binary entry of
          the variable ``switches``.
        - A quadratic form counts as convex if, with its diagonal scaled to 1, no eigenvalue is below -1e-8.
          CVXPY gets it so scaled, and then keeps its small terms. Rounded entries can make ``Q`` fail that
          test, as in VALUES.QPS of the Maros-Meszaros set. Quadratic rows are tested even with
          ``assume_convex``.
        - A row such as ``x^2 + y^2 - t^2 <= 0`` or ``x^2 - 2st <= 0``, with s and t nonnegative, becomes a
          second-order cone, plain or rotated.

        Integers beside quadratic terms or cones need a solver that takes them. CVXPY says so if none is
        installed.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_cvxpy().var_dict["x"].shape
        (2,)
        """
        from mpsio._solvers.cvx import model_to_cvxpy

        return model_to_cvxpy(validated_model(self), bool(assume_convex))

    def to_linprog(self) -> dict[str, Any]:
        """Convert the model for `scipy.optimize.linprog`.

        That function only minimises and has no offset. Take the optimum from ``objective_value(result.x)``.

        Returns
        -------
        dict
            The keyword arguments of ``linprog``, with sparse ``A_ub`` and ``A_eq``.

        Raises
        ------
        ValueError
            If the model is not linear, or a bound is infinite on its wrong side.

        Notes
        -----
        The warnings are those of `to_scipy`. Rows with equal bounds form ``A_eq``. Every other row gives
        ``A_ub`` a row for a finite upper bound, and then a negated row for a finite lower bound. So a ranged
        row appears twice, and a free row not at all. Both matrices are ``csc_array`` and keep the model's
        order, and either may have no rows. ``bounds`` has a row for each column. ``integrality`` is present
        only if some column is integer or semicontinuous.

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

        Notes
        -----
        - A column with one bound becomes ``lower + y`` or ``upper - y``, and a free column the difference of
          two entries of ``y``. A fixed column moves into ``b`` and ``offset``.
        - An inequality becomes an equation with a slack, and a free row is dropped.
        - For a column or row with two different bounds, ``y`` is its distance from the bound that is nearer
          to 0. A further row requires that distance plus a slack to equal ``upper - lower``. If the bounds
          cross, the form is infeasible, as the model is.

        The entries of ``y`` are, in order: the columns that are not fixed, the negative parts of the free
        columns, the slacks of the inequalities, and the slacks of the further rows.

        If a column is measured from a very large bound, its values near 0 lose precision. There is a warning
        if that bound is 1e10 or more in size and 0 lies inside the column's range. There is one too if the
        shift of the columns rounds a row's bound away.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_standard_form().A.toarray()
        array([[ 1.,  1., -1.]])
        """
        return standard_form.to_standard_form(validated_model(self))

    def to_conic(self) -> ConicModel:
        """Convert the model to conic form, which Clarabel, SCS and CBF files take.

        The rows of the result are the equations and fixed columns, then the finite upper bounds of rows and
        columns, then their finite lower bounds, and then the members of the cones. Names are left out.

        Returns
        -------
        ConicModel
            It has the same columns, objective and integers, and shares no array with this model.

        Raises
        ------
        ValueError
            If the model has quadratic rows, ordered sets, indicators or semicontinuous columns, or a bound is
            infinite on its wrong side.

        Examples
        --------
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_conic()
        <ConicModel: min, 3 rows, 2 columns, 4 nonzeros, 1 cones>
        """
        return model_to_conic(validated_model(self))

    def to_gurobi(self, env: Any = None) -> Any:
        """Load the model into the solver Gurobi. This needs the package gurobipy.

        Parameters
        ----------
        env : gurobipy.Env, optional
            The environment of the new model. By default it is Gurobi's default environment.

        Returns
        -------
        gurobipy.Model
            The model, with its quadratic rows, ordered sets, indicators and lazy rows.

        Raises
        ------
        ValueError
            If the model has a part that Gurobi cannot hold.

        Notes
        -----
        Gurobi also gets the sense, the offset and the names. The model's columns are its first variables, in
        order.

        - Each linear row is one constraint, in the model's order. Quadratic and indicator rows are not among
          these constraints.
        - A ranged linear row equals a further variable, ``NAME_range``, which has the row's bounds.
        - A ranged quadratic or indicator row is two constraints: ``NAME`` for the upper bound and
          ``NAME_lower`` for the lower.
        - The attribute ``Lazy`` is 1 for a lazy row and -1 for a user cut. Gurobi may ignore a cut, so it
          must follow from the other rows. A quadratic row, an indicator row and a ranged cut stay unmarked.
        - An ordered set loses its name and priority. If two weights are equal, the members' ranks replace the
          weights.

        Cones are refused, and so is a bound that is infinite on its wrong side. So is an indicator of kind
        "FF" or "OI", on a quadratic row, or on a column that is not binary.

        Examples
        --------
        >>> import gurobipy
        >>> quiet = gurobipy.Env(params={"OutputFlag": 0})
        >>> mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3).to_gurobi(quiet).NumVars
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
    object.__setattr__(model, "__dict__", final_fields)
    return model


def validated_model(model: Model) -> Model:
    """Validate a model again, as its fields may have been changed. The result shares its large arrays."""
    return unchecked_model(model_fields({field.name: getattr(model, field.name) for field in fields(Model)}))
