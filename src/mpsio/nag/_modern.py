"""The MPS format that e04mxf and e04sac share."""

import math
from collections.abc import Mapping
from typing import Any

from mpsio._base.errors import Severity
from mpsio._formats.mps.details import Detail, MustFollow
from mpsio._formats.mps.parser import Fault, NegativeUpper
from mpsio._formats.mps.presets.dialect import missing, repeated_or_late
from mpsio._formats.mps.rules import Dialect, Rules
from mpsio.nag._outputs import INFINITY

SECTIONS = (
    *("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"),
    *("QUADOBJ", "CSECTION", "ENDATA"),
)
_MANDATORY = ("ROWS", "COLUMNS", "RHS")
_COMES_AFTER = {
    "COLUMNS": "ROWS",
    "RHS": "COLUMNS",
    "RANGES": "RHS",
    "BOUNDS": "COLUMNS",
    "QUADOBJ": "COLUMNS",
    "CSECTION": "COLUMNS",
}
_PRINTABLE = bytes(range(ord(" "), ord("~") + 1))

SEVERITIES: dict[Fault, Severity | None] = {
    Fault.LOWER_CASE: "error",
    Fault.DOLLAR_LINE: "error",
    Fault.DOLLAR_FIELD: "error",
    Fault.EMPTY_ROWS: "error",
    Fault.OPEN_MARKER: "error",
    Fault.CROSSED_BOUNDS: "error",
    Fault.INFINITE_COLUMN: "error",
    Fault.INFINITE_ROW: "error",
    Fault.SMALL_CONE: "error",
    Fault.NOT_FIXED: "warning",
    Fault.HEADER_TEXT: "warning",
}


def check_order(word: str, seen: Mapping[str, int]) -> tuple[Fault, Detail] | None:
    if word == "ENDATA":
        return missing(seen, _MANDATORY)
    if word in _COMES_AFTER and _COMES_AFTER[word] not in seen:
        return Fault.SECTION_ORDER, MustFollow(word, _COMES_AFTER[word])
    if word in ("QUADOBJ", "CSECTION") and seen.keys() & {"QUADOBJ", "CSECTION"} - {word}:
        return (
            Fault.SECTION_ORDER,
            "is not allowed: a problem has cones or a quadratic objective, but not both",
        )
    return repeated_or_late(word, seen, SECTIONS)


def make_rules(dialect: Dialect, **choices: Any) -> Rules:
    return Rules(
        dialect,
        negative_upper=NegativeUpper.KEEP_LOWER,
        marker_upper=math.inf,
        infinity=INFINITY,
        card_images=True,
        bound_types=("UP", "LO", "FX", "FR", "MI", "PL", "BV", "UI", "LI"),
        cone_kinds=("QUAD", "RQUAD"),
        name_characters=_PRINTABLE,
        **choices,
    )
