"""A point of a model, in each of the forms that a caller may give it."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mpsio._base.errors import quote, warn
from mpsio._model.names import find_names, has_repeats, unknown_name
from mpsio._model.parts import Floats
from mpsio._model.validation.vectors import point

if TYPE_CHECKING:
    from mpsio._model.model import Model


class Solution(NamedTuple):
    r"""What a solution file states.

    Attributes
    ----------
    x : array
        The values, in the order of the model's columns. A column that a MIP start leaves out is NaN.
    objective : float or None
        The objective value that the file states, if any.
    status : str or None
        The solver's status in the file's own words, if any.

    Examples
    --------
    >>> mpsio.read_solution(b"=obj= 6\nx 3\n", mpsio.Model(c=[2], col_names=["x"])).objective
    6.0
    """

    x: Floats
    objective: float | None
    status: str | None


PointLike: TypeAlias = ArrayLike | Solution | Mapping[str, float]


def point_of(model: Model, x: PointLike) -> Floats:
    """The value of each column, in the model's order. A Series counts as an array unless both have names."""
    if isinstance(x, Solution):
        return point(x.x, len(model.c))
    if isinstance(x, Mapping):
        return _by_name(model, list(x), list(x.values()))
    pandas = sys.modules.get("pandas")  # without that import, x cannot be a Series
    if pandas is not None and isinstance(x, pandas.Series) and len(model.col_names):
        labels = x.index.tolist()
        words = [label for label in labels if isinstance(label, str)]
        if words and (find_names(model.col_names, words) >= 0).any():
            return _by_name(model, labels, x.to_numpy())
        if words:
            warn(UserWarning("no label of x is a column's name, so its values are taken in their order"))
    return point(x, len(model.c))


def _by_name(model: Model, keys: list[Any], values: ArrayLike) -> Floats:
    names, size = model.col_names, len(model.c)
    if len(names) != size:
        raise ValueError("x is keyed by name, but the model's columns have no names: give an array")
    for key in keys:
        if not isinstance(key, str):
            raise ValueError(f"the keys of x must be column names, not {type(key).__name__}")
    columns = find_names(names, keys)
    if (columns < 0).any():
        raise ValueError(unknown_name(names, keys[int(columns.argmin())], "column"))
    uses = np.bincount(columns, minlength=size)
    if (uses != 1).any() and has_repeats(names):
        raise ValueError("x is keyed by name, but several columns share a name: give an array")
    if (uses > 1).any():
        raise ValueError(f"x has more than one value for column {quote(names[int(uses.argmax())])}")
    if len(keys) < size:
        raise ValueError(
            f"x has no value for {size - len(keys):,} of the {size:,} columns, first "
            f"{quote(names[int(uses.argmin())])}: to take them as 0, give "
            "dict.fromkeys(model.col_names, 0) | dict(x)"
        )
    x = np.empty(size)
    x[columns] = point(values, size)
    return x
