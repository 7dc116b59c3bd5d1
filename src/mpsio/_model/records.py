"""Keeps a model's cones, ordered sets and indicators in flat arrays, behind sequences of records.

In a model that has been read or validated, each of the three fields is ``()`` or one of these sequences.
mpsio works on the arrays. The records are made only when someone asks for one.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from mpsio._model.names import NO_NAMES, Names, copy_names
from mpsio._model.parts import CONE_KINDS, INDICATOR_KINDS, SOS, Cone, Floats, Indicator, Indices

Codes = NDArray[np.uint8]
_Record = TypeVar("_Record", bound=tuple[Any, ...])


class ConeArrays(NamedTuple):
    """Cone ``k`` has the kind ``CONE_KINDS[kinds[k]]``, and ``columns[starts[k]:starts[k + 1]]``."""

    names: Names
    kinds: Codes
    parameters: Floats
    starts: Indices
    columns: Indices


class SosArrays(NamedTuple):
    """The members of set ``k`` are the part ``starts[k]:starts[k + 1]`` of ``columns`` and ``weights``."""

    names: Names
    kinds: Codes
    priorities: Floats
    starts: Indices
    columns: Indices
    weights: Floats


class IndicatorArrays(NamedTuple):
    """Indicator ``k`` has the kind ``INDICATOR_KINDS[kinds[k]]``."""

    rows: Indices
    columns: Indices
    values: Codes
    kinds: Codes

    def take(self, chosen: Indices | NDArray[np.bool_]) -> "IndicatorArrays":
        """The indicators that a mask or positions pick, in new arrays."""
        return IndicatorArrays(
            self.rows[chosen], self.columns[chosen], self.values[chosen], self.kinds[chosen]
        )


class Records(Sequence[_Record]):
    """A sequence that compares, joins, slices and hashes as the tuple of its records does.

    That tuple is made on first use and then kept, so a record is the same object each time. The columns and
    weights of a record are views of the flat arrays, so a change to them is a change to the model.
    """

    __slots__ = ("_arrays", "_made")

    def __init__(self, *arrays: Any) -> None:
        self._arrays = arrays
        self._made: tuple[_Record, ...] | None = None

    @abstractmethod
    def _make(self) -> Iterable[_Record]:
        """Turn the arrays into records."""

    def _tuple(self) -> tuple[_Record, ...]:
        if self._made is None:
            self._made = tuple(self._make())
        return self._made

    def __len__(self) -> int:
        return len(self._arrays[0])

    @overload
    def __getitem__(self, position: int) -> _Record: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[_Record, ...]: ...
    def __getitem__(self, position: int | slice) -> _Record | tuple[_Record, ...]:
        return self._tuple()[position]

    def __iter__(self) -> Iterator[_Record]:
        return iter(self._tuple())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Records | tuple):
            return NotImplemented
        return len(self) == len(other) and all(map(_are_equal, self, other))

    def __hash__(self) -> int:
        return hash(self._tuple())

    def __add__(self, other: Sequence[Any]) -> tuple[Any, ...]:
        return (*self, *other) if isinstance(other, Records | tuple) else NotImplemented

    def __radd__(self, other: Sequence[Any]) -> tuple[Any, ...]:
        return (*other, *self) if isinstance(other, tuple) else NotImplemented

    def __mul__(self, count: int) -> tuple[_Record, ...]:
        return self._tuple() * count

    __rmul__ = __mul__

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arrays

    def __repr__(self) -> str:
        return repr(self._tuple())


def _are_equal(record: tuple[Any, ...], other: object) -> bool:
    """Tuples would compare their arrays item by item, and fail to make one answer of that."""
    return record is other or (
        isinstance(other, tuple)
        and len(record) == len(other)
        and all(
            np.array_equal(a, b) if isinstance(a, np.ndarray) else a == b
            for a, b in zip(record, other, strict=True)
        )
    )


def split(members: NDArray[Any], starts: Indices) -> list[NDArray[Any]]:
    return [members[start:end] for start, end in pairwise(starts.tolist())]


class Cones(Records[Cone]):
    """It is built from the fields of `ConeArrays`."""

    __slots__ = ()

    def _make(self) -> Iterable[Cone]:
        names, codes, parameters, starts, columns = self._arrays
        kinds = map(CONE_KINDS.__getitem__, codes.tolist())
        return map(Cone, names.tolist(), kinds, parameters.tolist(), split(columns, starts))


class OrderedSets(Records[SOS]):
    """It is built from the fields of `SosArrays`."""

    __slots__ = ()

    def _make(self) -> Iterable[SOS]:
        names, kinds, priorities, starts, columns, weights = self._arrays
        members = split(columns, starts), split(weights, starts)
        return map(SOS, names.tolist(), kinds.tolist(), priorities.tolist(), *members)


class Indicators(Records[Indicator]):
    """It is built from the fields of `IndicatorArrays`."""

    __slots__ = ()

    def _make(self) -> Iterable[Indicator]:
        rows, columns, values, codes = (part.tolist() for part in self._arrays)
        return map(Indicator, rows, columns, values, map(INDICATOR_KINDS.__getitem__, codes))


_NO_CODES, _NO_INDICES, _NO_FLOATS = np.zeros(0, np.uint8), np.zeros(0, np.int32), np.zeros(0)
_NO_CONES = ConeArrays(NO_NAMES, _NO_CODES, _NO_FLOATS, np.zeros(1, np.int64), _NO_INDICES)
_NO_SETS = SosArrays(*_NO_CONES, _NO_FLOATS)
_NO_INDICATORS = IndicatorArrays(_NO_INDICES, _NO_INDICES, _NO_CODES, _NO_CODES)


def flat_arrays(records: Sequence[Any]) -> tuple[Any, ...]:
    """The arrays and names behind one of these sequences. They are not copied."""
    assert isinstance(records, Records)
    return records._arrays


def cone_arrays(cones: Sequence[Cone]) -> ConeArrays:
    """The arrays behind the ``cones`` of a model that has been read or validated."""
    return ConeArrays(*flat_arrays(cones)) if cones else _NO_CONES


def sos_arrays(sets: Sequence[SOS]) -> SosArrays:
    """The arrays behind the ``sos`` of a model that has been read or validated."""
    return SosArrays(*flat_arrays(sets)) if sets else _NO_SETS


def indicator_arrays(indicators: Sequence[Indicator]) -> IndicatorArrays:
    """The arrays behind the ``indicators`` of a model that has been read or validated."""
    return IndicatorArrays(*flat_arrays(indicators)) if indicators else _NO_INDICATORS


def indicators_from(arrays: IndicatorArrays) -> Sequence[Indicator]:
    """The ``indicators`` of a model, from valid arrays that may be empty."""
    return Indicators(*arrays) if len(arrays.rows) else ()


def copy_records(records: Sequence[_Record]) -> Sequence[_Record]:
    """The same cones, ordered sets or indicators in new arrays."""
    if not records:
        return ()
    assert isinstance(records, Records)
    return type(records)(*map(_copy, records._arrays))


def _copy(part: Names | NDArray[Any]) -> Names | NDArray[Any]:
    return copy_names(part) if isinstance(part, Names) else part.copy()
