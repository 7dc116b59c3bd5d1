"""The rules for numbers, vectors, indices and names. `label` is what a message calls the value."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mpsio._model.names import NO_NAMES, Names, pack_names
from mpsio._model.parts import Floats, Indices
from mpsio._model.sparse import index_type, is_sparse
from mpsio._native.array_checks import Survey, survey

# The surveys that a reader has made of large arrays while they were in cache, by the `id` of each array.
Surveys: TypeAlias = Mapping[int, Survey]
NO_SURVEYS: Surveys = {}

# In UTF-8, each byte of a character after the first has the bits 10xxxxxx.
_CONTINUATION_MASK = 0xC0
_CONTINUATION = 0x80
_BY_COLUMN = ("c", "x", "col_lower", "col_upper", "integrality")


def require(condition: object, message: str) -> None:
    if not condition:
        raise ValueError(message)


def surveyed(array: NDArray[Any], known: Surveys) -> Survey:
    return known.get(id(array)) or survey(array)


def is_native_vector(array: Any, *types: type) -> bool:
    """Whether compiled code can take this, without a copy, as a vector of one of the types."""
    return type(array) is np.ndarray and array.ndim == 1 and array.dtype in types and array.flags.carray


def real(label: str, values: Any) -> Any:
    """A sparse matrix as it is, and anything else as an array of floats."""
    if np.iscomplexobj(values):
        raise ValueError(f"{label} must be real")
    return values if is_sparse(values) else np.asarray(values, np.float64)


def require_finite(label: str, values: Floats) -> None:
    require(np.isfinite(values).all(), f"{label} must be finite")


def _first(label: str, faulty: NDArray[np.bool_]) -> str:
    """Where a vector's first faulty entry is, for a message."""
    role = "row" if label.startswith("row_") else "column" if label in _BY_COLUMN else "position"
    return f"{role} {faulty.argmax()}"


def floats(label: str, values: ArrayLike, size: int) -> Floats:
    """A vector of any floats. A scalar stands for each entry."""
    if isinstance(values, np.ndarray) and is_native_vector(values, np.float64) and len(values) == size:
        return values
    array: Floats = real(label, values)
    if array.ndim == 0:
        array = np.full(size, array)
    if array.shape != (size,):
        raise ValueError(f"{label} has shape {array.shape}, but the model needs ({size},)")
    return np.require(array, requirements=["C", "W", "A"])


def vector(label: str, values: ArrayLike, size: int, known: Surveys = NO_SURVEYS) -> Floats:
    """A vector that may hold infinities, but no NaN."""
    array = floats(label, values, size)
    if surveyed(array, known).has_nan:
        is_nan = np.isnan(array)
        raise ValueError(f"{label} holds NaN" + (f" for {_first(label, is_nan)}" if np.ndim(values) else ""))
    return array


def bounds(label: str, values: Any, size: int, known: Surveys = NO_SURVEYS) -> Floats:
    """Lower or upper bounds, as the label ends. None, for all or for some, means no bound, as in SciPy."""
    if not (isinstance(values, np.ndarray) and values.dtype != object):
        given = np.asarray(values)
        if given.dtype == object:
            is_none = np.vectorize(lambda item: item is None, otypes=[bool])(given)
            values = np.where(is_none, -np.inf if label.endswith("lower") else np.inf, given)
    return vector(label, values, size, known)


def coefficients(label: str, values: ArrayLike, size: int, known: Surveys = NO_SURVEYS) -> Floats:
    """A vector of finite numbers."""
    array = floats(label, values, size)
    if not surveyed(array, known).is_finite:
        vector(label, values, size)  # a NaN has its own message
        raise ValueError(
            f"{label} must be finite"
            + (f", and is not for {_first(label, ~np.isfinite(array))}" if np.ndim(values) else "")
        )
    return array


def number(label: str, value: Any) -> float:
    """One finite number."""
    if type(value) is float and math.isfinite(value):
        return value
    return float(coefficients(label, value, 1)[0])


def point(x: ArrayLike | None, size: int) -> Floats:
    """The argument of ``objective_value``."""
    if x is None:
        raise ValueError("x is None: the solver may have found no solution")
    return vector("x", np.atleast_1d(x), size)


def integrality(values: ArrayLike | None, size: int) -> NDArray[np.uint8]:
    values = 0 if values is None else values
    codes = np.asarray(values)
    if not (is_native_vector(codes, np.uint8) and len(codes) == size and survey(codes).lies_below(4)):
        codes = vector("integrality", values, size)
        require(np.isin(codes, (0, 1, 2, 3)).all(), "integrality must hold only 0, 1, 2 and 3")
    return codes.astype(np.uint8)


def integers(label: str, values: ArrayLike) -> Indices:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{label} must be a sequence of integers")
    return array


def indices(label: str, values: ArrayLike, limit: int) -> Indices:
    """Integers from 0 to ``limit - 1``. The result is the input itself if that has the right type."""
    array = integers(label, values)
    if array.size and not (array.min() >= 0 and array.max() < limit):
        raise ValueError(f"{label} must lie between 0 and {limit - 1}")
    return np.ascontiguousarray(array, index_type(limit))


def starts(label: str, values: Indices, count: int, total: int, known: Surveys = NO_SURVEYS) -> Indices:
    """Where each of `count` groups begins in an array of `total` members, and where the last one ends."""
    if not (len(values) == count + 1 and surveyed(values, known).ascends_to(total)):
        raise ValueError(f"{label} must be {count + 1} numbers that ascend from 0 to {total}")
    return values


def text(label: str, value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{label} must be a string, not {value!r}")
    return value


def names(label: str, given: Iterable[str] | None, size: int) -> Names:
    if isinstance(given, str):
        raise ValueError(f"{label} must be a sequence of strings, not one string")
    try:
        packed = NO_NAMES if given is None else pack_names(given)
    except TypeError:
        raise ValueError(f"{label} must be a sequence of strings") from None
    if len(packed) not in (0, size):
        raise ValueError(f"{label} has {len(packed)} names, but the model needs {size} or none")
    return packed


def names_from_arrays(label: str, data: NDArray[np.uint8], offsets: Indices, known: Surveys) -> Names:
    """Names from the arrays that a file stores. Each name must be valid UTF-8."""
    starts(f"{label}_offsets", offsets, max(len(offsets) - 1, 0), len(data), known)
    if not surveyed(data, known).lies_below(_CONTINUATION):
        str(data.data, "utf-8")  # raises UnicodeDecodeError, which is a ValueError
        first_bytes = data[offsets[offsets < len(data)]]
        require((first_bytes & _CONTINUATION_MASK != _CONTINUATION).all(), f"{label} splits a character")
    return Names(data, offsets.astype(np.int64, copy=False))
