"""`diff`, and the sequence that it returns."""

from __future__ import annotations  # keeps the signatures in help() short

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, overload

from mpsio._model.any_model import AnyModel, validated
from mpsio._model.comparison import Group, compare
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel

_SHOWN = 6


class Difference(NamedTuple):
    """One way in which two models differ.

    Attributes
    ----------
    what : str
        The kind of item, such as ``"cost"``, ``"row upper"``, ``"entry"`` or ``"column"``.
    where : tuple
        The names of its rows and columns, or their positions if names are absent or ignored.
    a, b : object
        Its value in each model. An item that only one model has is True there, and None in the other.

    Examples
    --------
    >>> mpsio.diff(mpsio.Model(c=[1, 2]), mpsio.Model(c=[1, 3]))[0]
    Difference(what='cost', where=(1,), a=2.0, b=3.0)
    """

    what: str
    where: tuple[str | int, ...]
    a: Any
    b: Any


def difference_in(group: Group, k: int) -> Difference:
    return Difference(group.what, *group.get(k))


class _Differences(Sequence[Difference]):
    """Two large models may differ in millions of places, so each record is made when it is asked for."""

    def __init__(self, groups: list[Group]) -> None:
        self._groups = groups

    def __len__(self) -> int:
        return sum(group.size for group in self._groups)

    @overload
    def __getitem__(self, position: int) -> Difference: ...
    @overload
    def __getitem__(self, position: slice) -> list[Difference]: ...
    def __getitem__(self, position: int | slice) -> Difference | list[Difference]:
        if isinstance(position, slice):
            return [self[k] for k in range(len(self))[position]]
        k = position + len(self) if position < 0 else position
        for group in self._groups:
            if 0 <= k < group.size:
                return difference_in(group, k)
            k -= group.size
        raise IndexError(f"difference {position} is out of range for {len(self)} differences")

    def __iter__(self) -> Iterator[Difference]:
        return (difference_in(group, k) for group in self._groups for k in range(group.size))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Differences | list | tuple):
            return len(self) == len(other) and list(self) == list(other)
        return NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __repr__(self) -> str:
        more = f", ... ({len(self)} differences)" if len(self) > _SHOWN else ""
        return f"[{', '.join(map(repr, self[:_SHOWN]))}{more}]"


def diff(
    a: Model | SDPModel, b: Model | SDPModel, tolerance: float = 0, by: Literal["name", "position"] = "name"
) -> Sequence[Difference]:
    """List the differences between two models, as ``mpsio diff`` does.

    Parameters
    ----------
    a, b : Model or SDPModel
        The models to compare.
    tolerance : float, default 0
        Numbers ``x`` and ``y`` agree if ``|x - y| <= tolerance * max(1, |x|, |y|)``.
    by : {"name", "position"}, default "name"
        How rows and columns are matched. If either model has no names, it is always by position.

    Returns
    -------
    sequence of Difference
        It is empty if the models are the same.

    Raises
    ------
    ValueError
        If a model is conic or not valid, or rows or columns cannot be matched because a name is used twice.

    Notes
    -----
    The format, layout and order of the files do not matter. A row or column that is missing from one model
    counts as one difference, and its entries are not listed. Cones, ordered sets and indicators are matched
    by kind and members. The numbers given for a set are its priority and then its weights. The names of the
    model, its objective, its sets and its cones are not compared. Positions count from 0, but that of an
    SDP's entry is given as in an SDPA file.

    Examples
    --------
    >>> model = mpsio.Model(c=[1, 2], col_names=["x", "y"])
    >>> swapped = model.select(cols=["y", "x"])
    >>> len(mpsio.diff(model, swapped)), len(mpsio.diff(model, swapped, by="position"))
    (0, 2)
    """
    if not 0 <= tolerance < math.inf:
        raise ValueError(f"tolerance must be finite and not negative, not {tolerance!r}")
    if by not in ("name", "position"):
        raise ValueError(f"by must be 'name' or 'position', not {by!r}")
    return _Differences(compare(_validated(a), _validated(b), tolerance, by_name=by == "name"))


def _validated(model: object) -> AnyModel:
    if isinstance(model, AnyModel):
        return validated(model)
    raise TypeError(f"diff compares models, not {type(model).__name__}; load a file with mpsio.read first")
