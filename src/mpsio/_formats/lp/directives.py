"""The comments in which mpsio's writer keeps what the LP format lacks. docs/writing.md lists them.

Each has a word and, for most words, a value in JSON. The text may have been edited since it was written, so a
comment is applied only if it still fits. Otherwise the model stays as the text has it, with a warning.
"""

import json
import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._base.findings import Findings
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.lp import folding
from mpsio._model.model import Model
from mpsio._model.names import pack_names
from mpsio._model.records import OrderedSets, indicator_arrays, indicators_from, sos_arrays

SET_NAMES = ("rhs_name", "ranges_name", "bounds_name")
_LINE, _ROWS_BEFORE, _SETS_BEFORE = range(3)
_MOST_DIGITS = 10  # of a row's position
_SURROGATE = re.compile(r"[\ud800-\udfff]")  # JSON can spell half a character, which no name can hold


def comment(word: str, value: Any) -> bytes:
    return f"\\ mpsio: {word} {json.dumps(value)}\n".encode()


def apply(model: Model, texts: bytes, places: NDArray[np.int64], findings: Findings) -> Model:
    """The model that the comments describe.

    `texts` has the rest of each comment and a line feed. `places` has a row for each: its line, and how many
    rows and ordered sets come before it.
    """
    lines = np.array(list(map(bytes.strip, texts.split(b"\n")[:-1])), object)
    is_upper, is_again = lines == b"upper", lines == b"again"
    others = {k: lines[k].partition(b" ") for k in np.flatnonzero(~(is_upper | is_again)).tolist()}
    positions = {
        k: int(rest)
        for k, (word, _, rest) in others.items()
        if word == b"row" and rest.isdigit() and len(rest) <= _MOST_DIGITS
    }
    fits = np.zeros(len(lines), bool)

    # Each step removes rows, and so changes which row a later comment stands before.
    rows = places[:, _ROWS_BEFORE]
    for chosen, fold in ((is_upper, folding.fold_upper_ends), (is_again, folding.fold_repeats)):
        if chosen.any():
            fits[chosen] = fold(model, rows[chosen])
            rows = rows - np.sort(rows[chosen & fits]).searchsorted(rows)
    if positions:
        placed = list(positions)
        fits[placed] = folding.place_rows(model, rows[placed], np.array(list(positions.values())))

    for k, (word, _, rest) in others.items():
        if word in _HANDLERS:
            fits[k] = _HANDLERS[word](model, _value(rest))
    if described := [k for k, (word, _, _) in others.items() if word == b"set"]:
        values = [_value(others[k][2]) for k in described]
        fits[described] = _describe_sets(model, values, places[described, _SETS_BEFORE].tolist())

    if len(misfits := places[~fits, _LINE]):
        message = "this comment for mpsio does not fit the text, and is ignored"
        found = Diagnostic(
            Code.NW_LP_IGNORED_TEXT, message, severity="warning", line=int(misfits[0]), path=findings.path
        )
        findings.add(found, cause=message, count=len(misfits))
    return model


def _value(text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        if is_from_caller(error):
            raise
        return None


def _has_types(value: Any, *types: type) -> bool:
    return isinstance(value, list) and tuple(map(type, value)) == types


def _are_integers(value: Any) -> bool:
    return isinstance(value, list) and all(type(item) is int for item in value)


def _describe_sets(model: Model, values: list[Any], positions: list[int]) -> list[bool]:
    """Give the sets at these positions their own names and priorities. Returns which of the values fitted."""
    sets = sos_arrays(model.sos)
    names, fits = sets.names.tolist(), []
    for value, k in zip(values, positions, strict=True):
        is_typed = _has_types(value, str, str, float) or _has_types(value, str, str, int)
        priority = float(str(value[2])) if is_typed else math.nan  # an integer may be too large for a float
        fits.append(
            math.isfinite(priority)
            and k < len(names)
            and names[k] == value[0]
            and not _SURROGATE.search(value[1])
        )
        if fits[-1]:
            names[k], sets.priorities[k] = value[1], priority
    if any(fits):
        model.sos = OrderedSets(*sets._replace(names=pack_names(names)))
    return fits


# A handler takes the model and a comment's value, and says whether it fitted.


def _name_model(model: Model, value: Any) -> bool:
    if not isinstance(value, dict) or not value.keys() <= {"name", *SET_NAMES}:
        return False
    if fits := all(isinstance(name, str) for name in value.values()):
        vars(model).update(value)
    return fits


def _name_objective(model: Model, value: Any) -> bool:
    if fits := _has_types(value, str, str) and value[0] == model.objective_name:
        model.objective_name = value[1]
    return fits


def _order_indicators(model: Model, value: Any) -> bool:
    if fits := _are_integers(value) and sorted(value) == list(range(len(model.indicators))):
        model.indicators = indicators_from(indicator_arrays(model.indicators).take(np.array(value, np.intp)))
    return fits


def _order_rows(field: str) -> Callable[[Model, Any], bool]:
    def handler(model: Model, value: Any) -> bool:
        rows = getattr(model, field)
        if fits := _are_integers(value) and set(value) == set(rows.tolist()):
            setattr(model, field, np.array(value, rows.dtype))
        return fits

    return handler


_HANDLERS: dict[bytes, Callable[[Model, Any], bool]] = {
    b"names": _name_model,
    b"objective": _name_objective,
    b"offset": folding.fold_constant,
    b"indicators": _order_indicators,
    b"lazy_rows": _order_rows("lazy_rows"),
    b"cut_rows": _order_rows("cut_rows"),
}
