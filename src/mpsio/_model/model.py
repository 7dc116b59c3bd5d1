"""The linear, integer or quadratic model that `read` returns and `write` takes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._base.errors import Diagnostic
from mpsio._model.footprint import footprint
from mpsio._model.parts import SOS, Cone, Floats, Indicator, Indices
from mpsio._model.validation import model_fields
from mpsio._model.validation.vectors import point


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
        vars(self).update(model_fields(locals()))  # each parameter has the name of its field

    def objective_value(self, x: ArrayLike) -> float:
        """``c'x + x'Qx/2 + offset``: the objective as written, whichever the sense."""
        x = point(x, len(self.c))
        quadratic = 0.0 if self.Q is None else x @ (self.Q @ x) / 2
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


def unchecked_model(final_fields: dict[str, Any]) -> Model:
    """A model from a value for every field. Each must be valid, and in its final form already."""
    model = Model.__new__(Model)
    model.__dict__ = final_fields
    return model


def validated_model(model: Model) -> Model:
    """Validate a model again, as its fields may have been changed. The result shares its large arrays."""
    return unchecked_model(model_fields({field.name: getattr(model, field.name) for field in fields(Model)}))
