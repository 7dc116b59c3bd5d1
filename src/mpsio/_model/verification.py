"""Tests a point against a model, by the rules of MIPLIB's solution checker."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from mpsio._model.group_violations import Mask, judge_cones, judge_sets
from mpsio._model.parts import INDICATOR_KINDS, Floats, Indices, quadratic_arrays
from mpsio._model.points import PointLike, point_of
from mpsio._model.records import cone_arrays, indicator_arrays, sos_arrays

if TYPE_CHECKING:
    from mpsio._model.model import Model

DEFAULT_TOLERANCE = 1e-5
_INTEGER, _SEMICONTINUOUS = 1, 2  # the bits of `integrality`
_IF, _ONLY_IF = INDICATOR_KINDS.index("IF"), INDICATOR_KINDS.index("OI")
_SHOWN = 3


class Violation(NamedTuple):
    """One test that a point fails.

    Attributes
    ----------
    kind : str
        "bound", "integrality", "semicontinuous", "row", "indicator", "sos", "cone" or "objective".
    name : str
        The name of the column, row, set or cone, or its index as text if it has none.
    amount : float
        The absolute size of the violation. It is infinite for an infinite value or an overflow.

    Examples
    --------
    >>> mpsio.Model(c=[1], col_upper=4, col_names=["x"]).verify([6]).violations[0]
    Violation(kind='bound', name='x', amount=2.0)
    """

    kind: str
    name: str
    amount: float


@dataclass(frozen=True)
class Verification:
    """What `Model.verify` finds. It is true if the point is feasible.

    Attributes
    ----------
    feasible : bool
        Whether the point passes every test.
    objective : float
        The objective value at the point.
    violations : sequence of Violation
        The tests that it fails, with the largest amount first.

    Examples
    --------
    >>> result = mpsio.Model(c=[2], col_upper=4).verify([6])
    >>> bool(result), result.objective, len(result.violations)
    (False, 12.0, 1)
    """

    feasible: bool
    objective: float
    violations: Sequence[Violation]

    def __bool__(self) -> bool:
        return self.feasible


class _Failures(NamedTuple):
    """The violations of one kind."""

    kind: str
    names: Sequence[str]
    positions: Indices
    amounts: Floats


def _failures(kind: str, names: Sequence[str], fails: Mask, amounts: Floats) -> _Failures:
    positions = np.flatnonzero(fails)
    amounts = amounts[positions]
    return _Failures(kind, names, positions, np.where(np.isfinite(amounts), amounts, np.inf))


class _Violations(Sequence[Violation]):
    """Keeps arrays, sorts them on first use, and makes each `Violation` on demand."""

    def __init__(self, groups: list[_Failures]) -> None:
        self._groups = [group for group in groups if len(group.positions)]
        self._starts = np.cumsum([0, *(len(group.positions) for group in self._groups)])

    @cached_property
    def _order(self) -> Indices:
        return np.argsort(-np.concatenate([group.amounts for group in self._groups]), kind="stable")

    def __len__(self) -> int:
        return int(self._starts[-1])

    @overload
    def __getitem__(self, rank: int) -> Violation: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Violation]: ...
    def __getitem__(self, rank: int | slice) -> Violation | list[Violation]:
        if isinstance(rank, slice):
            return [self[k] for k in range(len(self))[rank]]
        if not -len(self) <= rank < len(self):
            raise IndexError(f"violation {rank} is out of range for {len(self)} violations")
        place = self._order[rank]
        number = int(self._starts.searchsorted(place, "right")) - 1
        kind, names, positions, amounts = self._groups[number]
        place -= self._starts[number]
        position = int(positions[place])
        return Violation(kind, (len(names) and names[position]) or str(position), float(amounts[place]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Violations | list | tuple):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        more = f", ... ({len(self)} violations)" if len(self) > _SHOWN else ""
        return f"[{', '.join(map(repr, self[:_SHOWN]))}{more}]"


def verify(model: "Model", x: PointLike, tolerance: float, integrality_tolerance: float) -> Verification:
    """`Model.verify`, for a validated model."""
    for label, value in (("tolerance", tolerance), ("integrality_tolerance", integrality_tolerance)):
        if not 0 <= value < math.inf:
            raise ValueError(f"{label} must be finite and not negative, not {value!r}")
    x = point_of(model, x)
    with np.errstate(all="ignore"):
        groups = [*_columns(model, x, tolerance, integrality_tolerance), *_rows(model, x, tolerance)]
        if model.sos:
            sets = sos_arrays(model.sos)
            groups.append(_failures("sos", sets.names, *judge_sets(sets, x, tolerance)))
        if model.cones:
            cones = cone_arrays(model.cones)
            groups.append(_failures("cone", cones.names, *judge_cones(cones, x, tolerance)))
        objective = model.objective_value(x)
    if not math.isfinite(objective) and np.isfinite(x).all():
        name = model.objective_name or "objective"
        groups.append(_Failures("objective", [name], np.zeros(1, np.intp), np.full(1, np.inf)))
    violations = _Violations(groups)
    return Verification(not violations, objective, violations)


def objective_agrees(model: "Model", x: Floats, stated: float, tolerance: float = DEFAULT_TOLERANCE) -> bool:
    """Whether a stated objective value passes the checker's test."""
    with np.errstate(all="ignore"):
        positive = np.maximum(model.c * x, 0).sum()
        if model.Q is not None:
            positive += (_absolute(model.Q) @ np.abs(x) @ np.abs(x) + model.Q @ x @ x) / 4
        gap = abs(model.objective_value(x) - stated)
        return bool(gap <= tolerance * max(1, abs(stated), positive) < math.inf)


def _absolute(matrix: Any) -> Any:
    return type(matrix)((np.abs(matrix.data), matrix.indices, matrix.indptr), shape=matrix.shape)


def _outside(values: Floats, lower: Floats, upper: Floats, size: Floats, tolerance: float) -> Mask:
    """Where a value misses a bound b by more than ``tolerance * max(1, |b|, size)``, or is not finite."""
    fails = ~np.isfinite(values)
    for bound, excess in ((lower, lower - values), (upper, values - upper)):
        over = np.flatnonzero(excess > 0)
        allowed = tolerance * np.maximum(np.maximum(1, np.abs(bound[over])), size[over])
        fails[over] |= (excess[over] > allowed) | ~np.isfinite(allowed)
    return fails


def _excess(values: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.where(np.isfinite(values), np.maximum(lower - values, values - upper), np.inf)


def _columns(
    model: "Model", x: Floats, tolerance: float, integrality_tolerance: float
) -> Iterator[_Failures]:
    names, size = model.col_names, np.abs(x)
    if (fails := _outside(x, model.col_lower, model.col_upper, size, tolerance)).any():
        excess = _excess(x, model.col_lower, model.col_upper)
        is_semi = model.integrality & _SEMICONTINUOUS != 0
        yield _failures("bound", names, fails & ~is_semi, excess)
        if is_semi.any():
            is_zero = (size <= tolerance) & np.isfinite(x)
            yield _failures("semicontinuous", names, fails & is_semi & ~is_zero, np.minimum(excess, size))
    if (is_integer := model.integrality & _INTEGER != 0).any():
        distance = np.abs(x - np.rint(x))
        yield _failures("integrality", names, is_integer & (distance > integrality_tolerance), distance)


def _rows(model: "Model", x: Floats, tolerance: float) -> Iterator[_Failures]:
    lower, upper = model.row_lower, model.row_upper
    linear = np.asarray(model.A @ x, np.float64)
    activity, positive = linear.copy(), np.zeros(len(linear))
    if model.quadratic_rows:
        terms = quadratic_arrays(model.quadratic_rows)
        products = terms.values * x[terms.i] * x[terms.j]
        owner = np.repeat(terms.rows, np.diff(terms.starts))
        activity += np.bincount(owner, products, len(linear))
        positive += np.bincount(owner, np.maximum(products, 0), len(linear))
    # The sum of the positive terms only widens the allowance, so a point that passes without it is done.
    if (fails := _outside(activity, lower, upper, positive, tolerance)).any():
        positive += _absolute(model.A) @ np.abs(x) / 2 + linear / 2
        fails = _outside(activity, lower, upper, positive, tolerance)
    excess = _excess(activity, lower, upper)
    if model.indicators:
        rows, columns, values, kinds = indicator_arrays(model.indicators)
        is_off = np.where(values == 1, x[columns] < 0.5, x[columns] > 0.5)
        is_enforced = ~np.isfinite(activity)  # an overflow fails, whatever the column
        is_enforced[rows[(kinds != _ONLY_IF) & ~is_off]] = True
        must_not_hold = (kinds != _IF) & is_off & (excess[rows] <= 0)
        broken = np.zeros(len(linear), bool)
        broken[rows] = fails[rows] & is_enforced[rows]
        broken[rows[must_not_hold]] = True
        amounts = excess.copy()
        amounts[rows[must_not_hold]] = np.abs(x[columns] - values)[must_not_hold]
        yield _failures("indicator", model.row_names, broken, amounts)
        fails[rows] = False
    yield _failures("row", model.row_names, fails, excess)
