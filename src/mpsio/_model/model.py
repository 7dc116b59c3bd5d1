"""The linear, integer or quadratic model that `read` returns and `write` takes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model import coerce as _coerce
from mpsio._model.footprint import footprint
from mpsio._model.parts import SOS, Cone, Floats, Indicator, Indices


def _point(x: ArrayLike | None, size: int) -> Floats:
    """Check the argument of ``objective_value``."""
    if x is None:
        raise ValueError("x is None: the solver may have found no solution")
    return _coerce.vector("x", np.atleast_1d(x), size)


@dataclass(init=False, repr=False, eq=False)
class Model:
    """Optimise ``c'x + x'Qx/2 + offset`` subject to bounds on ``Ax`` and on ``x``.

    Build one from ``c``, ``A`` or both, dense or sparse. A scalar bound applies to all rows or columns.
    By default rows are free, and columns are continuous and non-negative. docs/api.md lists the fields.
    """

    c: Floats
    A: Any
    row_lower: Floats
    row_upper: Floats
    col_lower: Floats
    col_upper: Floats
    integrality: NDArray[np.uint8]
    offset: float
    sense: Literal["min", "max"]
    Q: Any
    row_names: Sequence[str]
    col_names: Sequence[str]
    name: str
    objective_name: str
    rhs_name: str
    ranges_name: str
    bounds_name: str
    quadratic_rows: Mapping[int, Any]
    cones: Sequence[Cone]
    sos: Sequence[SOS]
    indicators: Sequence[Indicator]
    lazy_rows: Indices
    cut_rows: Indices
    warnings: tuple[Diagnostic, ...]

    def __init__(
        self,
        c: ArrayLike | None = None,
        A: Any = None,
        *,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        col_lower: ArrayLike = 0.0,
        col_upper: ArrayLike = np.inf,
        integrality: ArrayLike = 0,
        offset: float = 0.0,
        sense: Literal["min", "max"] = "min",
        Q: Any = None,
        row_names: Iterable[str] | None = None,
        col_names: Iterable[str] | None = None,
        name: str = "",
        objective_name: str = "",
        rhs_name: str = "",
        ranges_name: str = "",
        bounds_name: str = "",
        quadratic_rows: Mapping[int, Any] | None = None,
        cones: Iterable[Sequence[Any]] = (),
        sos: Iterable[Sequence[Any]] = (),
        indicators: Iterable[Sequence[Any]] = (),
        lazy_rows: ArrayLike = (),
        cut_rows: ArrayLike = (),
        warnings: Iterable[Diagnostic] = (),
    ) -> None:
        if c is None and A is None:
            raise ValueError("a Model needs c, A or both")
        if sense not in ("min", "max"):
            raise ValueError(f"sense must be 'min' or 'max', not {sense!r}")
        self.A = _coerce.matrix("A", np.zeros((0, np.size(np.asarray(c)))) if A is None else A)
        rows, cols = self.A.shape
        self.c = _coerce.coefficients("c", 0.0 if c is None else c, cols)
        self.row_lower = _coerce.vector("row_lower", row_lower, rows)
        self.row_upper = _coerce.vector("row_upper", row_upper, rows)
        self.col_lower = _coerce.vector("col_lower", col_lower, cols)
        self.col_upper = _coerce.vector("col_upper", col_upper, cols)
        self.integrality = _coerce.integrality(integrality, cols)
        self.offset = float(_coerce.coefficients("offset", offset, 1)[0])
        self.sense = sense
        self.Q = _coerce.hessian(Q, cols)
        self.row_names = _coerce.names("row_names", row_names, rows)
        self.col_names = _coerce.names("col_names", col_names, cols)
        self.name = _coerce.text("name", name)
        self.objective_name = _coerce.text("objective_name", objective_name)
        self.rhs_name = _coerce.text("rhs_name", rhs_name)
        self.ranges_name = _coerce.text("ranges_name", ranges_name)
        self.bounds_name = _coerce.text("bounds_name", bounds_name)
        self.quadratic_rows = _coerce.quadratic_rows(quadratic_rows, rows, cols)
        self.cones = tuple(_coerce.cone(Cone(*record), cols) for record in cones)
        self.sos = tuple(_coerce.ordered_set(SOS(*record), cols) for record in sos)
        self.indicators = tuple(_coerce.indicator(Indicator(*record), rows, cols) for record in indicators)
        self.lazy_rows = _coerce.indices("lazy_rows", lazy_rows, rows)
        self.cut_rows = _coerce.indices("cut_rows", cut_rows, rows)
        self.warnings = tuple(warnings)

    @classmethod
    def _unchecked(cls, fields: dict[str, Any]) -> Self:
        """A model from a value for every field, each already in its final form."""
        model = cls.__new__(cls)
        model.__dict__ = fields
        return model

    def objective_value(self, x: ArrayLike) -> float:
        """``c'x + x'Qx/2 + offset``: the objective as written, whichever the sense."""
        point = _point(x, len(self.c))
        quadratic = 0.0 if self.Q is None else point @ (self.Q @ point) / 2
        return float(self.c @ point + quadratic + self.offset)

    def to_scipy(self) -> dict[str, Any]:
        """The keyword arguments of `scipy.optimize.milp`.

        That only minimises and has no offset, so take the optimum from ``objective_value(result.x)``.
        Raises `ValueError` for a model that is not linear, and warns of numbers that HiGHS, which
        ``milp`` runs, would drop, refuse or change.
        """
        from mpsio._solvers.scipy_milp import to_scipy

        return to_scipy(self)

    def to_highs(self) -> Any:
        """A ``highspy.Highs`` with the model loaded.

        Raises `ValueError` for what HiGHS cannot hold. Warns where it may report a wrong optimum: for an
        objective that is not convex, and for a semicontinuous column with an upper bound over 1e5.
        """
        from mpsio._solvers.highs import to_highs

        return to_highs(self)

    def to_cvxpy(self, *, assume_convex: bool = False) -> Any:
        """A ``cvxpy.Problem`` in ``var_dict["x"]``. Raises `ValueError` for what CVXPY cannot express.

        ``assume_convex=True`` skips the test that the quadratic objective is convex (concave, to maximise).
        It is for a ``Q`` that fails only because its entries were rounded. With any other, the solver's
        answer may be wrong.
        """
        from mpsio._solvers.cvx import model_to_cvxpy

        return model_to_cvxpy(self, bool(assume_convex))

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + footprint(vars(self))

    def __repr__(self) -> str:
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
