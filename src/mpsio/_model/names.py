"""Row and column names, kept in one byte buffer."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mpsio._native import name_lists
from mpsio._native.names import NameTable, index_names

_SHOWN = 6


class Names(Sequence[str]):
    """A read-only sequence of strings, which is the type of a model's ``row_names`` and ``col_names``.

    All names share one buffer, and strings are made on demand. The first ``index`` or ``in`` builds a hash
    table, and every later one takes constant time.

    A mask or a sequence of indices picks names as it does from an array, and gives `Names` again. Comparing
    with a string gives a mask. Comparing with a list, a tuple or other `Names` gives one truth value.

    Parameters
    ----------
    names : iterable of str, optional
        The names. By default there are none.

    Raises
    ------
    TypeError
        If ``names`` is a single string, or holds something other than strings.

    Examples
    --------
    >>> names = mpsio.Names(["x", "y", "z"])
    >>> names == "y", names[names != "y"], names == ["x", "y", "z"]
    (array([False,  True, False]), ['x', 'z'], True)
    """

    # Name i is the UTF-8 text _data[_offsets[i]:_offsets[i + 1]].
    __slots__ = ("_data", "_offsets", "_table")

    def __init__(
        self, names: Iterable[str] | NDArray[np.uint8] = (), _offsets: NDArray[np.int64] | None = None
    ) -> None:
        data: Any = names  # mpsio and its pickles give the bytes of all names, and their offsets
        if _offsets is None:
            if isinstance(names, str):
                raise TypeError("Names takes a sequence of strings, not one string")
            data, _offsets = name_arrays(data)
        self._data: NDArray[np.uint8] = data
        self._offsets: NDArray[np.int64] = _offsets
        self._table: NameTable | None = None

    def __len__(self) -> int:
        return len(self._offsets) - 1

    @overload
    def __getitem__(self, position: int | np.integer[Any]) -> str: ...
    @overload
    def __getitem__(self, position: slice) -> list[str]: ...
    @overload
    def __getitem__(self, position: Sequence[int] | NDArray[np.integer[Any] | np.bool_]) -> "Names": ...
    def __getitem__(self, position: Any) -> "str | list[str] | Names":
        if isinstance(position, slice):
            return take_names(self, np.arange(*position.indices(len(self)))).tolist()
        if isinstance(position, bool | np.bool_):
            raise TypeError(f"names cannot be indexed by {position}: give an integer or a whole mask")
        try:
            i = operator.index(position)
        except TypeError:
            if np.ndim(position) == 0:
                raise
            return take_names(self, _numbered(np.asarray(position), len(self), "name", IndexError))
        if not -len(self) <= i < len(self):
            raise IndexError(f"name {i} is out of range for {len(self)} names")
        i %= len(self)
        return str(self._data.data[self._offsets[i] : self._offsets[i + 1]], "utf-8")

    def __iter__(self) -> Iterator[str]:
        data = self._data.tobytes()
        return (data[start:end].decode() for start, end in pairwise(self._offsets.data))

    def tolist(self) -> list[str]:
        """Make a list of the names.

        Returns
        -------
        list of str
            The names, in order.

        Raises
        ------
        MemoryError
            If there is no room for a string for each name.

        Examples
        --------
        >>> mpsio.Names(["x", "y"]).tolist()
        ['x', 'y']
        """
        return name_lists.to_strings(*_contiguous(self))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("names cannot become an array without a copy")
        return np.array(self.tolist(), str if dtype is None else dtype)

    def __contains__(self, name: object) -> bool:
        return self._find(name) >= 0

    def index(self, name: Any, start: int = 0, stop: int | None = None) -> int:
        """Find where a name first stands.

        Parameters
        ----------
        name : str
            The name to find.
        start, stop : int, optional
            The positions between which to look, as in a slice.

        Returns
        -------
        int
            The position of the name.

        Raises
        ------
        ValueError
            If the name is not there.

        Examples
        --------
        >>> mpsio.Names(["x", "y"]).index("y")
        1
        """
        position = self._find(name)
        if 0 <= position < range(len(self))[start:stop].start:  # a model built by hand may repeat a name
            return super().index(name, start, len(self) if stop is None else stop)
        if position not in range(len(self))[start:stop]:
            raise ValueError(f"{name!r} is not among the names")
        return position

    def _find(self, name: object) -> int:
        if not isinstance(name, str):
            return -1
        return self._indexed().position(name.encode(errors="surrogatepass"))

    def _indexed(self) -> NameTable:
        if self._table is None:
            self._table = index_names(self._data, self._offsets)
        return self._table

    def _matches(self, name: str) -> NDArray[np.bool_]:
        """A mask of the names that equal this one. Each of its bytes narrows down the candidates."""
        text = name.encode(errors="surrogatepass")
        candidates = np.flatnonzero(np.diff(self._offsets) == len(text))
        for place in reversed(range(len(text))):  # numbered names differ most at the end
            candidates = candidates[self._data[self._offsets[candidates] + place] == text[place]]
        mask = np.zeros(len(self), bool)
        mask[candidates] = True
        return mask

    def __eq__(self, other: object) -> Any:
        if isinstance(other, str):
            return self._matches(other)
        if isinstance(other, Names):
            return np.array_equal(self._offsets, other._offsets) and np.array_equal(self._data, other._data)
        if isinstance(other, list | tuple):
            return len(self) == len(other) and all(map(operator.eq, self, other))
        return NotImplemented

    def __ne__(self, other: object) -> Any:
        if isinstance(other, str):
            return ~self._matches(other)
        is_equal = self.__eq__(other)
        return is_equal if is_equal is NotImplemented else not is_equal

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


def _contiguous(names: Iterable[str]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    data, offsets = name_arrays(names)
    return np.ascontiguousarray(data), np.ascontiguousarray(offsets, np.int64)


def copy_names(names: Iterable[str]) -> Names:
    data, offsets = name_arrays(names)
    return Names(data.copy(), offsets.copy())


def take_names(names: Iterable[str], chosen: NDArray[np.integer[Any]]) -> Names:
    """The names at these positions, none of them negative, in new arrays."""
    return Names(*name_lists.take(*_contiguous(names), np.ascontiguousarray(chosen, np.int64)))


def find_names(names: Iterable[str], wanted: Iterable[str]) -> NDArray[np.int64]:
    """Where each wanted name first stands among `names`, or -1."""
    return name_lists.find_all(pack_names(names)._indexed(), *_contiguous(wanted))


def has_repeats(names: Sequence[str]) -> bool:
    """Whether a name is used twice, as it may be in a model that was built by hand."""
    return not np.array_equal(find_names(names, names), np.arange(len(names)))


def unknown_name(names: Sequence[str], name: str, role: str) -> str:
    """The message for a name that is not among `names`. `role` is "row" or "column"."""
    nearest = name_lists.nearest(*_contiguous(names), name.encode(errors="surrogatepass"))
    advice = f"the nearest name is {names[nearest]!r}" if nearest >= 0 else f"its {role}s have no names"
    return f"the model has no {role} named {name!r}; {advice}"


def positions(selection: Any, names: Sequence[str], size: int, role: str) -> NDArray[np.int64]:
    """The positions that indices, a mask, a slice or names pick from `size` rows or columns.

    One index or name stands for a list of one. `role` is "row" or "column". Raises `ValueError`.
    """
    if isinstance(selection, slice):
        return np.arange(*selection.indices(size), dtype=np.int64)
    if isinstance(selection, Names):
        return _named(selection, names, role)
    if (
        isinstance(selection, Iterable)
        and not isinstance(selection, str)
        and not hasattr(selection, "__array__")
    ):
        items = list(selection)
    else:
        array = np.atleast_1d(selection)
        if array.dtype.kind == "b" and np.ndim(selection) == 0:
            raise ValueError(f"{role}s cannot be chosen by {selection}: give indices, names or a whole mask")
        if array.dtype.kind not in "OUT":
            return _numbered(array, size, role, ValueError)
        items = array.tolist()
    is_name = {issubclass(kind, str) for kind in set(map(type, items))}
    if len(is_name) > 1:
        raise ValueError(f"{role}s must be chosen either all by name or all by index")
    if True in is_name:
        return _named(pack_names(items), names, role)
    return _numbered(np.asarray(items), size, role, ValueError)


def _named(wanted: Names, names: Sequence[str], role: str) -> NDArray[np.int64]:
    found = find_names(names, wanted)
    if (found < 0).any():
        raise ValueError(unknown_name(names, wanted[int(found.argmin())], role))
    first = find_names(names, names)
    is_ambiguous = np.isin(found, first[first != np.arange(len(first))])
    if is_ambiguous.any():
        raise ValueError(
            f"more than one {role} is named {wanted[int(is_ambiguous.argmax())]!r}; give indices"
        )
    return found


def _numbered(array: NDArray[Any], size: int, role: str, error: type[Exception]) -> NDArray[np.int64]:
    """The positions that a mask or indices pick. A negative index counts from the end."""
    if array.ndim != 1:
        raise error(f"a choice of {role}s must have one dimension, not {array.ndim}")
    if array.dtype.kind == "b":
        if len(array) != size:
            raise error(f"the mask has {len(array)} entries, but there are {size} {role}s")
        return np.flatnonzero(array).astype(np.int64, copy=False)
    if array.size and array.dtype.kind not in "iu":
        raise error(f"the indices of {role}s must be integers or a boolean mask, not {array.dtype}")
    for index in map(int, (array.min(), array.max()) if array.size else ()):
        if not -size <= index < size:
            raise error(f"{role} {index} is out of range for {size} {role}s")
    chosen = array.astype(np.int64)
    chosen[chosen < 0] += size
    return chosen


NO_NAMES = pack_names(())
