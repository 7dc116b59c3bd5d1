"""Checks the options of `read`, and turns them into the parser's rules."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, Literal

from mpsio._formats.mps.parser import Duplicates, Layout, NegativeUpper
from mpsio._formats.mps.rules import Dialect, Rules
from mpsio._formats.request import choice

# These options do not go into `Rules`. They change neither the sizes of a model nor what is refused.
OTHER_OPTIONS = {"threads", "memory_map", "encoding", "max_bytes", "progress", "names"}

_LAYOUTS = {"auto": Layout.AUTO, "fixed": Layout.FIXED, "free": Layout.FREE}
_FREE_ROWS = {"drop": False, "keep": True}
OBJECTIVE_RHS = {"negate": -1.0, "keep": 1.0, "ignore": 0.0}
_QMATRIX = {"average": False, "mirror": True}
_SENSES: dict[str, Literal["min", "max", "comment"]] = {"min": "min", "max": "max", "comment": "comment"}
_NEGATIVE_UPPER = {"free": NegativeUpper.FREE_DEFAULT_LOWER, "keep": NegativeUpper.KEEP_LOWER}
_DUPLICATES = {
    "error": Duplicates.REFUSE,
    "sum": Duplicates.SUM,
    "first": Duplicates.FIRST,
    "last": Duplicates.LAST,
}

_DIALECTS = {
    (strict, collects): Dialect(strict=strict, collects=collects)
    for strict in (False, True)
    for collects in (False, True)
}


def _number(option: str, value: object) -> float:
    if (type(value) is float or isinstance(value, Real)) and not math.isnan(value):
        return float(value)
    raise ValueError(f"{option} must be a number, not {value!r}")


def _bound(option: str, value: object, infinity: float) -> float:
    bound = _number(option, value)
    return bound if abs(bound) < infinity else math.copysign(math.inf, bound)


def make_rules(options: Mapping[str, Any], collects: bool) -> Rules:
    """The rules for a value of each of `read`'s options."""
    for option in ("problem", "objective", "rhs", "ranges", "bounds"):
        if options[option] is not None and not isinstance(options[option], str):
            raise ValueError(f"{option} must be a name or None, not {options[option]!r}")
    infinity = _number("infinity", options["infinity"])
    if infinity <= 0:
        raise ValueError(f"infinity must be positive, not {infinity}")
    lower = _bound("default_lower", options["default_lower"], infinity)
    upper = _bound("default_upper", options["default_upper"], infinity)
    if lower > upper:
        raise ValueError(f"default_lower ({lower}) must not be above default_upper ({upper})")
    marker_upper = options["marker_upper"]
    return Rules(
        _DIALECTS[bool(options["strict"]), collects],
        layout=choice("layout", options["layout"], _LAYOUTS),
        problem=options["problem"],
        objective=options["objective"],
        rhs=options["rhs"],
        ranges=options["ranges"],
        bounds=options["bounds"],
        keep_free_rows=choice("free_rows", options["free_rows"], _FREE_ROWS),
        sense=None if options["sense"] is None else choice("sense", options["sense"], _SENSES),
        mirrors_qmatrix=choice("qmatrix", options["qmatrix"], _QMATRIX),
        duplicates=choice("duplicates", options["duplicates"], _DUPLICATES),
        negative_upper=choice("negative_upper", options["negative_upper"], _NEGATIVE_UPPER),
        default_lower=lower,
        default_upper=upper,
        marker_upper=upper if marker_upper is None else _bound("marker_upper", marker_upper, infinity),
        infinity=infinity,
    )
