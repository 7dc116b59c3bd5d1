"""Row and column names, kept in one byte buffer."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from mpsio._native.names import NameTable, index_names

_SHOWN = 6


class Names(Sequence[str]):
    """Name ``i`` is the UTF-8 text ``data[offsets[i]:offsets[i + 1]]``; strings are made on demand.

    The first ``index`` or ``in`` builds a hash table, and every later one takes constant time.
    """

    __slots__ = ("_data", "_offsets", "_table")

    def __init__(self, data: NDArray[np.uint8], offsets: NDArray[np.int64]) -> None:
        self._data = data
        self._offsets = offsets
        self._table: NameTable | None = None

    def __len__(self) -> int:
        return len(self._offsets) - 1

    @overload
    def __getitem__(self, position: int) -> str: ...
    @overload
    def __getitem__(self, position: slice) -> list[str]: ...
    def __getitem__(self, position: int | slice) -> str | list[str]:
        if isinstance(position, slice):
            return [self[i] for i in range(len(self))[position]]
        i = operator.index(position)
        if not -len(self) <= i < len(self):
            raise IndexError(f"name {i} is out of range for {len(self)} names")
        i %= len(self)
        return str(self._data.data[self._offsets[i] : self._offsets[i + 1]], "utf-8")

    def __iter__(self) -> Iterator[str]:
        data = self._data.tobytes()
        return (data[start:end].decode() for start, end in pairwise(self._offsets.data))

    def __contains__(self, name: object) -> bool:
        return self._find(name) >= 0

    def index(self, name: Any, start: int = 0, stop: int | None = None) -> int:
        position = self._find(name)
        if 0 <= position < range(len(self))[start:stop].start:  # a model built by hand may repeat a name
            return super().index(name, start, len(self) if stop is None else stop)
        if position not in range(len(self))[start:stop]:
            raise ValueError(f"{name!r} is not among the names")
        return position

    def _find(self, name: object) -> int:
        if not isinstance(name, str):
            return -1
        if self._table is None:
            self._table = index_names(self._data, self._offsets)
        return self._table.position(name.encode(errors="surrogatepass"))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Names):
            return np.array_equal(self._offsets, other._offsets) and np.array_equal(self._data, other._data)
        if isinstance(other, list | tuple):
            return len(self) == len(other) and all(map(operator.eq, self, other))
        return NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self._data, self._offsets)

    def __repr__(self) -> str:
        more = f", ... ({len(self)} names)" if len(self) > _SHOWN else ""
        return f"[{', '.join(map(repr, self[:_SHOWN]))}{more}]"


def pack_names(names: Iterable[str]) -> Names:
    """Put strings into one buffer, unless they are in one already."""
    if isinstance(names, Names):
        return names
    encoded = [str.encode(name) for name in names]
    offsets = np.zeros(len(encoded) + 1, np.int64)
    offsets[1:] = np.cumsum([len(name) for name in encoded], dtype=np.int64)
    return Names(np.frombuffer(b"".join(encoded), np.uint8), offsets)


def name_arrays(names: Iterable[str]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The UTF-8 bytes and the offsets that `Names` is built from. The caller must not change them."""
    packed = pack_names(names)
    return packed._data, packed._offsets


NO_NAMES = pack_names(())
