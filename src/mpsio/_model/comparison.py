"""Finds the differences between two models, matching rows and columns by name or by position."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mpsio._model import record_matching
from mpsio._model.any_model import AnyModel
from mpsio._model.conic_model import ConicModel
from mpsio._model.editing import replaced
from mpsio._model.model import Model
from mpsio._model.names import find_names, has_repeats, take_names
from mpsio._model.parts import CONE_KINDS, INDICATOR_KINDS, Floats, Indices, quadratic_arrays
from mpsio._model.record_matching import ABSENT, CONE_HEADS, Table
from mpsio._model.records import cone_arrays, copy_records, indicator_arrays, sos_arrays
from mpsio._model.sdp_model import SDPModel

_TYPES = ("continuous", "integer", "semicontinuous", "semi-integer")
_ARRAYS_OF: dict[str, Any] = {"cones": cone_arrays, "sos": sos_arrays, "indicators": indicator_arrays}
# A cone, ordered set or indicator as a difference shows it: its kind and members, and its numbers.
_Spelt = tuple[tuple[Any, ...], list[float]]


class Change(NamedTuple):
    """``where`` holds names, or positions for what has none. A value is None where a model lacks the item."""

    where: tuple[str | int, ...]
    a: Any
    b: Any


class Group(NamedTuple):
    """The differences of one kind, which are only spelt out when they are shown."""

    what: str
    size: int
    get: Callable[[int], Change]


def compare(a: AnyModel, b: AnyModel, tolerance: float, *, by_name: bool) -> list[Group]:
    if isinstance(a, ConicModel) or isinstance(b, ConicModel):
        raise ValueError("diff cannot compare a conic model")
    if isinstance(a, Model) and isinstance(b, Model):
        groups = _Models(a, b, tolerance, by_name).groups()
    elif isinstance(a, SDPModel) and isinstance(b, SDPModel):
        groups = _sdp_groups(a, b, tolerance)
    else:
        kinds = ("SDP" if isinstance(model, SDPModel) else "not SDP" for model in (a, b))
        return [_listed("kind", [Change((), *kinds)])]
    return [group for group in groups if group.size]


def _listed(what: str, differences: Sequence[Change]) -> Group:
    return Group(what, len(differences), differences.__getitem__)


def _differ(a: Any, b: Any, tolerance: float) -> Any:
    """Beyond the tolerance, which is absolute up to a size of 1 and relative above."""
    unequal = a != b
    if not tolerance or a.dtype.kind != "f":
        return unequal
    with np.errstate(invalid="ignore", over="ignore"):
        allowed = tolerance * np.maximum(1.0, np.maximum(abs(a), abs(b)))
        return unequal & (np.isinf(a) | np.isinf(b) | (abs(a - b) > allowed))


def _values(what: str, a: Any, b: Any, where: Callable[[int], tuple[Any, ...]], tolerance: float) -> Group:
    found = np.flatnonzero(_differ(a, b, tolerance))
    in_a, in_b = a[found], b[found]
    return Group(what, len(found), lambda k: Change(where(int(found[k])), in_a[k].item(), in_b[k].item()))


def _aligned(a: Sequence[Any], b: Sequence[Any]) -> tuple[list[Indices], Floats, Floats]:
    """Each side is index arrays, then values. Returns all the places, and each side's values there."""
    if all(map(np.array_equal, a, b)):  # nothing differs, so the order does not matter
        return list(a[:-1]), a[-1], b[-1]
    places = [np.concatenate(pair) for pair in zip(a[:-1], b[:-1], strict=True)]
    order = np.lexsort(places[::-1])
    is_new = np.arange(len(order)) == 0
    for part in places:
        is_new[1:] |= np.diff(part[order]) != 0
    slots = np.empty(len(order), np.intp)
    slots[order] = np.cumsum(is_new) - 1
    in_a, in_b = np.zeros((2, np.count_nonzero(is_new)))
    in_a[slots[: len(a[-1])]], in_b[slots[len(a[-1]) :]] = a[-1], b[-1]
    return [part[order[is_new]] for part in places], in_a, in_b


def _is_ambiguous(a: Sequence[str], b: Sequence[str], found: Indices) -> bool:
    """Whether either side uses a name twice. Only names that `found` does not pair are looked up."""
    matches = np.bincount(found[found >= 0], minlength=len(b))
    alone_in_b = np.flatnonzero(matches == 0)
    return bool(
        matches.max(initial=0) > 1
        or has_repeats(take_names(a, np.flatnonzero(found < 0)))
        or (find_names(b, take_names(b, alone_in_b)) != alone_in_b).any()
    )


class _Axis:
    """The rows, or the columns, that both models have: item k is at ``shared[0][k]`` and ``shared[1][k]``."""

    def __init__(
        self, role: str, names: tuple[Sequence[str], Sequence[str]], sizes: tuple[int, int], first: int = 0
    ) -> None:
        """Unless both models have names, positions stand in for them, counted from `first`."""
        self._role = role
        self.labels: Sequence[Sequence[Any]] = names
        if not all(len(side) == size for side, size in zip(names, sizes, strict=True)):
            self.labels = [range(first, first + size) for size in sizes]
            found = np.where(np.arange(sizes[0]) < sizes[1], np.arange(sizes[0]), -1)
        elif names[0] == names[1]:
            found = np.arange(sizes[0])
        else:
            found = find_names(names[1], names[0])
            if _is_ambiguous(names[0], names[1], found):
                raise ValueError(f"the {role}s cannot be matched, as a {role} name is used twice")
        self.shared = (np.flatnonzero(found >= 0), found[found >= 0])
        self.items = [np.full(size, -1) for size in sizes]  # the inverse of `shared`
        for items, shared in zip(self.items, self.shared, strict=True):
            items[shared] = np.arange(len(shared))

    def label(self, item: int) -> Any:
        return self.labels[0][int(self.shared[0][item])]

    @cached_property
    def numbers(self) -> tuple[Indices, Indices]:
        """For each side, a number for each position. Only what is matched has its number on both sides."""
        first, second = np.arange(len(self.items[0])), np.arange(len(self.items[1])) + len(self.items[0])
        second[self.shared[1]] = self.shared[0]
        return first, second

    def unmatched(self, side: int) -> Group:
        alone = np.flatnonzero(self.items[side] < 0)
        values = (None, True) if side else (True, None)
        return Group(self._role, len(alone), lambda k: Change((self.labels[side][int(alone[k])],), *values))

    def values(self, what: str, a: Any, b: Any, tolerance: float) -> Group:
        return _values(what, a[self.shared[0]], b[self.shared[1]], lambda k: (self.label(k),), tolerance)

    def types(self, a: Any, b: Any) -> Group:
        """Compares the codes, and spells out only those that are shown."""
        codes = self.values("type", a, b, 0.0)

        def spelt(k: int) -> Change:
            where, first, second = codes.get(k)
            return Change(where, _TYPES[first], _TYPES[second])

        return codes._replace(get=spelt)


class _Models:
    def __init__(self, a: Model, b: Model, tolerance: float, by_name: bool) -> None:
        self._pair: Sequence[Model] = a, b
        self._tolerance = tolerance
        self._rows = _Axis(
            "row", (a.row_names, b.row_names) if by_name else ((), ()), (a.A.shape[0], b.A.shape[0])
        )
        self._cols = _Axis(
            "column", (a.col_names, b.col_names) if by_name else ((), ()), (a.A.shape[1], b.A.shape[1])
        )

    def groups(self) -> Iterator[Group]:
        (a, b), rows, cols, tolerance = self._pair, self._rows, self._cols, self._tolerance
        yield _values("sense", np.array([a.sense]), np.array([b.sense]), lambda _: (), 0.0)
        yield _values("offset", np.array([a.offset]), np.array([b.offset]), lambda _: (), tolerance)
        yield from (axis.unmatched(side) for axis in (rows, cols) for side in (0, 1))
        yield cols.values("cost", a.c, b.c, tolerance)
        yield cols.values("column lower", a.col_lower, b.col_lower, tolerance)
        yield cols.values("column upper", a.col_upper, b.col_upper, tolerance)
        yield cols.types(a.integrality, b.integrality)
        yield rows.values("row lower", a.row_lower, b.row_lower, tolerance)
        yield rows.values("row upper", a.row_upper, b.row_upper, tolerance)
        yield self._matrix()
        yield self._quadratic("Q entry", (cols, cols), _hessian_entries)
        yield self._quadratic("quadratic row entry", (rows, cols, cols), _row_entries)
        for what, field in (("lazy", "lazy_rows"), ("cut", "cut_rows")):
            flags = (np.isin(np.arange(model.A.shape[0]), getattr(model, field)) for model in (a, b))
            yield rows.values(what, next(flags), next(flags), 0.0)
        if a.cones or b.cones:
            yield self._records("cone", "cones", self._cone_table, self._cone)
        if a.sos or b.sos:
            yield self._records("SOS", "sos", self._sos_table, self._set)
        if a.indicators or b.indicators:
            yield self._records("indicator", "indicators", self._indicator_table, self._indicator)

    def _matrix(self) -> Group:
        a, b = (
            _taken(self._pair[side].A, self._rows.shared[side], self._cols.shared[side]) for side in (0, 1)
        )
        if all(np.array_equal(getattr(a, part), getattr(b, part)) for part in ("indptr", "indices", "data")):
            return _listed("entry", [])
        # One merge lines up the two matrices, as the real and the imaginary part of their sum.
        both = a + b * 1j
        rows, starts = both.indices, both.indptr

        def where(k: int) -> tuple[Any, ...]:
            column = starts.searchsorted(starts.dtype.type(k), "right") - 1
            return self._rows.label(rows[k]), self._cols.label(column)

        return _values("entry", both.data.real, both.data.imag, where, self._tolerance)

    def _quadratic(self, what: str, axes: Sequence[_Axis], entries_of: Callable[[Model], list[Any]]) -> Group:
        """Each pair of mirrored entries counts once."""
        sides = []
        for side, model in enumerate(self._pair):
            *positions, values = entries_of(model)
            items = [axis.items[side][part] for axis, part in zip(axes, positions, strict=True)]
            kept = (np.min(items, axis=0) >= 0) & (items[-2] <= items[-1])
            sides.append([part[kept] for part in (*items, values)])
        places, a, b = _aligned(*sides)

        def where(k: int) -> tuple[Any, ...]:
            return tuple(axis.label(part[k]) for axis, part in zip(axes, places, strict=True))

        return _values(what, a, b, where, self._tolerance)

    def _members(self, side: int, columns: Indices) -> list[Any]:
        return [self._cols.labels[side][column] for column in columns.tolist()]

    def _cone_table(self, side: int) -> Table:
        return record_matching.cone_table(cone_arrays(self._pair[side].cones), self._cols.numbers[side])

    def _sos_table(self, side: int) -> Table:
        return record_matching.sos_table(sos_arrays(self._pair[side].sos), self._cols.numbers[side])

    def _indicator_table(self, side: int) -> Table:
        arrays = indicator_arrays(self._pair[side].indicators)
        return record_matching.indicator_table(arrays, self._rows.numbers[side], self._cols.numbers[side])

    def _cone(self, side: int, k: int) -> _Spelt:
        cones = cone_arrays(self._pair[side].cones)
        kind = CONE_KINDS[cones.kinds[k]]
        members = self._members(side, cones.columns[cones.starts[k] : cones.starts[k + 1]])
        heads = CONE_HEADS[kind]
        return (kind, *members[:heads], *sorted(members[heads:])), [float(cones.parameters[k])]

    def _set(self, side: int, k: int) -> _Spelt:
        sets = sos_arrays(self._pair[side].sos)
        kind, part = int(sets.kinds[k]), slice(sets.starts[k], sets.starts[k + 1])
        members = list(zip(sets.weights[part].tolist(), self._members(side, sets.columns[part]), strict=True))
        members.sort(key=lambda member: member[kind == 1])
        numbers = [float(sets.priorities[k]), *(weight for weight, _ in members)]
        return (f"S{kind}", *(name for _, name in members)), numbers

    def _indicator(self, side: int, k: int) -> _Spelt:
        row, column, value, kind = (int(part[k]) for part in indicator_arrays(self._pair[side].indicators))
        return (
            INDICATOR_KINDS[kind],
            self._rows.labels[side][row],
            self._cols.labels[side][column],
            value,
        ), []

    def _records(
        self, what: str, field: str, table_of: Callable[[int], Table], spell: Callable[[int, int], _Spelt]
    ) -> Group:
        """The differences among the cones, the ordered sets or the indicators, whichever `field` holds."""
        if self._are_alike(field):
            return _listed(what, [])
        a, b = table_of(0), table_of(1)
        pairs = record_matching.paired(a, b, lambda side, k: spell(side, k)[1])
        found = pairs[:, record_matching.unequal(a, b, pairs, lambda x, y: _differ(x, y, self._tolerance))]
        if found.size:  # differences are spelt out later, when the caller may have changed the models' arrays
            self._pair = tuple(
                replaced(model, **{field: copy_records(getattr(model, field))}) for model in self._pair
            )

        def change(k: int) -> Change:
            in_a, in_b = found[:, k].tolist()
            if in_a == ABSENT:
                return Change(spell(1, in_b)[0], None, True)
            key, numbers = spell(0, in_a)
            return Change(key, True, None) if in_b == ABSENT else Change(key, numbers, spell(1, in_b)[1])

        return Group(what, found.shape[1], change)

    def _are_alike(self, field: str) -> bool:
        """Whether both models list the same records in the same order, which needs no matching."""
        a, b = (getattr(model, field) for model in self._pair)
        if len(a) != len(b):
            return False
        axes = {"rows": self._rows, "columns": self._cols}
        first, second = map(_ARRAYS_OF[field], (a, b))
        return all(
            np.array_equal(x, axes[name].numbers[1].take(y) if name in axes else y)
            for name, x, y in zip(first._fields, first, second, strict=True)
            if name != "names"
        )


def _taken(matrix: Any, rows: Indices, cols: Indices) -> Any:
    if not np.array_equal(cols, np.arange(matrix.shape[1])):
        matrix = matrix[:, cols]
    if not np.array_equal(rows, np.arange(matrix.shape[0])):
        matrix = matrix[rows, :]
        matrix.sort_indices()
    return matrix


def _hessian_entries(model: Model) -> list[Any]:
    if model.Q is None:
        return [np.zeros(0, int), np.zeros(0, int), np.zeros(0)]
    entries = model.Q.tocoo()
    return [entries.row, entries.col, entries.data]


def _row_entries(model: Model) -> list[Any]:
    rows = quadratic_arrays(model.quadratic_rows)
    return [np.repeat(rows.rows, np.diff(rows.starts)), rows.i, rows.j, rows.values]


def _sdp_groups(a: SDPModel, b: SDPModel, tolerance: float) -> Iterator[Group]:
    """An SDP has no names, so places are given as in an SDPA file, which counts from 1."""
    variables = _Axis("variable", ((), ()), (len(a.c), len(b.c)), first=1)
    blocks = _Axis("block", ((), ()), (len(a.block_sizes), len(b.block_sizes)), first=1)
    yield from (axis.unmatched(side) for axis in (variables, blocks) for side in (0, 1))
    yield variables.values("cost", a.c, b.c, tolerance)
    yield variables.types(a.integrality, b.integrality)
    yield blocks.values("block size", a.block_sizes, b.block_sizes, 0.0)
    places, first, second = _aligned(
        *([m.matrix, m.block + 1, m.row + 1, m.col + 1, m.value] for m in (a, b))
    )
    yield _values("entry", first, second, lambda k: tuple(int(part[k]) for part in places), tolerance)
