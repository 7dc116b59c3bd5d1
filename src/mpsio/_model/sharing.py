"""Keeps the fields of a model apart in memory, so that a change to one never changes another."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._model.sparse import is_sparse

# The matrices come first, so that of two fields that overlap, a vector is copied rather than a matrix.
ARRAY_FIELDS = (
    *("A", "Q", "c", "row_lower", "row_upper", "col_lower", "col_upper"),
    *("integrality", "lazy_rows", "cut_rows"),
)


def _arrays(value: Any) -> list[NDArray[Any]]:
    if isinstance(value, np.ndarray):
        return [value]
    if is_sparse(value):
        return [part for part in vars(value).values() if isinstance(part, np.ndarray)]
    return []


def _apart(value: Any, others: list[NDArray[Any]]) -> Any:
    overlaps = any(np.may_share_memory(part, other) for part in _arrays(value) for other in others)
    return value.copy() if overlaps else value


def separate(fields: dict[str, Any]) -> None:
    """Replace each field that overlaps an earlier one by a copy."""
    earlier: list[NDArray[Any]] = []
    for name in ARRAY_FIELDS:
        if name in fields:
            fields[name] = _apart(fields[name], earlier)
            earlier += _arrays(fields[name])


def separate_value(name: str, value: Any, fields: Mapping[str, Any]) -> Any:
    """A new value for a field, or a copy of it if it overlaps another field."""
    return _apart(
        value, [part for other in ARRAY_FIELDS if other != name for part in _arrays(fields.get(other))]
    )
