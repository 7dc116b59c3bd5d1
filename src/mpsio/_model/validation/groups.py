"""The rules for cones, ordered sets and indicators.

A model may have millions of them, so the rules apply to flat arrays. Records are converted first.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._model.names import pack_names
from mpsio._model.parts import CONE_KINDS, CONE_SIZES, INDICATOR_KINDS, SOS, Cone, Indicator, Indices
from mpsio._model.records import (
    Codes,
    ConeArrays,
    Cones,
    IndicatorArrays,
    Indicators,
    OrderedSets,
    SosArrays,
    cone_arrays,
    indicator_arrays,
    sos_arrays,
)
from mpsio._model.sparse import index_type
from mpsio._model.validation.vectors import (
    coefficients,
    floats,
    indices,
    integers,
    number,
    require,
    starts,
    text,
)

Given = Iterable[Sequence[Any]]

_SOS_KINDS = (1, 2)
_FEWEST_COLUMNS, _MOST_COLUMNS = np.array(list(CONE_SIZES.values())).T
_INTEGER = int | np.integer
_INVALID = -1  # the code of a value that no rule accepts


def _join(parts: Sequence[NDArray[Any]]) -> tuple[Indices, Indices]:
    """The starts of the groups, and all their columns. An index too large for int64 becomes negative."""
    return np.cumsum([0, *map(len, parts)]), np.concatenate(parts, dtype=np.int64, casting="unsafe")


def _members(
    label: str,
    rule: Callable[[str, Any], NDArray[Any]],
    members: NDArray[Any],
    arrays: ConeArrays | SosArrays,
) -> NDArray[Any]:
    """Apply a rule to the members of all groups at once."""
    ends = starts(f"the starts of {label}", arrays.starts, len(arrays.names), len(members))
    try:
        return rule(label, members)
    except ValueError:  # repeat the check group by group, so that the message names the group
        for name, (start, end) in zip(arrays.names, pairwise(ends.tolist()), strict=True):
            rule(f"{label} {name!r}", members[start:end])
        raise


def _is_empty(arrays: ConeArrays | SosArrays) -> bool:
    """Whether the arrays validly describe no group, as those of most files do."""
    parts: tuple[Any, ...] = arrays
    return sum(map(len, parts)) == 1 and arrays.starts.tolist() == [0]


def _require_kinds(label: str, kinds: Codes, count: int, lowest: int, highest: int) -> None:
    is_valid = len(kinds) == count and (not count or lowest <= kinds.min() <= kinds.max() <= highest)
    require(is_valid, f"{label} must be {count} codes from {lowest} to {highest}")


def _cone_arrays(records: Given) -> ConeArrays | None:
    names, kinds, parameters, columns = [], [], [], []
    for record in records:
        name, kind, parameter, members = record if type(record) is Cone else Cone(*record)
        label = f"cone {name!r}"
        if kind not in CONE_SIZES:
            raise ValueError(f"{label} has kind {kind!r}, which is not one of {', '.join(CONE_KINDS)}")
        kinds.append(CONE_KINDS.index(kind))
        columns.append(integers(f"the columns of {label}", members))
        parameters.append(number(f"the parameter of {label}", parameter))
        names.append(text("the name of a cone", name))
    if not names:
        return None
    return ConeArrays(pack_names(names), np.array(kinds, np.uint8), np.array(parameters), *_join(columns))


def cones(given: Given | ConeArrays, cols: int) -> Sequence[Cone]:
    given = cone_arrays(given) if isinstance(given, Cones) else given
    arrays = given if isinstance(given, ConeArrays) else _cone_arrays(given)
    if arrays is None or _is_empty(arrays):
        return ()
    names, codes = arrays.names, arrays.kinds
    _require_kinds("cone_kinds", codes, len(names), 0, len(CONE_KINDS) - 1)
    parameters = coefficients("cone_parameters", arrays.parameters, len(names))
    columns = _members(
        "the columns of cone", lambda label, part: indices(label, part, cols), arrays.columns, arrays
    )
    sizes = np.diff(arrays.starts)
    if (is_wrong := (sizes < _FEWEST_COLUMNS.take(codes)) | (sizes > _MOST_COLUMNS.take(codes))).any():
        k = int(is_wrong.argmax())
        raise ValueError(f"cone {names[k]!r} of kind {CONE_KINDS[codes[k]]} cannot have {sizes[k]} columns")
    return Cones(names, codes, parameters, arrays.starts.astype(np.int64, copy=False), columns)


def _sos_arrays(records: Given) -> SosArrays | None:
    names, kinds, priorities, columns, weights = [], [], [], [], []
    for record in records:
        name, kind, priority, members, member_weights = record if type(record) is SOS else SOS(*record)
        label = f"SOS {name!r}"
        if kind not in _SOS_KINDS:
            raise ValueError(f"{label} has kind {kind!r}, which is not 1 or 2")
        kinds.append(int(kind))
        columns.append(integers(f"the columns of {label}", members))
        weights.append(floats(f"the weights of {label}", member_weights, len(columns[-1])))
        priorities.append(number(f"the priority of {label}", priority))
        names.append(text("the name of an SOS", name))
    if not names:
        return None
    codes = np.array(kinds, np.uint8)
    return SosArrays(pack_names(names), codes, np.array(priorities), *_join(columns), np.concatenate(weights))


def ordered_sets(given: Given | SosArrays, cols: int) -> Sequence[SOS]:
    given = sos_arrays(given) if isinstance(given, OrderedSets) else given
    arrays = given if isinstance(given, SosArrays) else _sos_arrays(given)
    if arrays is None or _is_empty(arrays):
        return ()
    names = arrays.names
    _require_kinds("sos_kinds", arrays.kinds, len(names), *_SOS_KINDS)
    priorities = coefficients("sos_priorities", arrays.priorities, len(names))
    columns = _members(
        "the columns of SOS", lambda label, part: indices(label, part, cols), arrays.columns, arrays
    )
    weights = _members(
        "the weights of SOS", lambda label, part: coefficients(label, part, len(part)), arrays.weights, arrays
    )
    set_starts = arrays.starts.astype(np.int64, copy=False)
    return OrderedSets(names, arrays.kinds, priorities, set_starts, columns, weights)


def _indicator_arrays(records: Sequence[Indicator]) -> IndicatorArrays:
    def index(value: Any) -> int:
        return int(value) if isinstance(value, _INTEGER) and 0 <= value < 2**63 else _INVALID

    def code(value: Any, choices: tuple[Any, ...]) -> int:
        return choices.index(value) if value in choices else _INVALID

    table = [
        (index(row), index(column), code(value, (0, 1)), code(kind, INDICATOR_KINDS))
        for row, column, value, kind in records
    ]
    return IndicatorArrays(*np.array(table, np.int64).reshape(-1, 4).T)


def indicators(given: Given | IndicatorArrays, rows: int, cols: int) -> Sequence[Indicator]:
    records: Sequence[Indicator] = ()
    if isinstance(given, Indicators):
        records, arrays = given, indicator_arrays(given)
    elif isinstance(given, IndicatorArrays):
        arrays = given
        require(len(set(map(len, arrays))) == 1, "the arrays of the indicators differ in length")
    else:
        records = [record if type(record) is Indicator else Indicator(*record) for record in given]
        arrays = _indicator_arrays(records)
    if not len(arrays.rows):
        return ()
    limits = rows, cols, 2, len(INDICATOR_KINDS)
    parts: list[tuple[NDArray[Any], int]] = list(zip(arrays, limits, strict=True))
    if any(part.min() < 0 or part.max() >= limit for part, limit in parts):
        k = int(np.any([(part < 0) | (part >= limit) for part, limit in parts], axis=0).argmax())
        culprit = records[k] if records else f"indicator {k}"
        raise ValueError(
            f"{culprit} needs a row and a column of the model, 0 or 1, and one of {INDICATOR_KINDS}"
        )
    types = index_type(rows), index_type(cols), np.uint8, np.uint8
    return Indicators(*map(np.ascontiguousarray, arrays, types))
