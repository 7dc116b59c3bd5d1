"""The MPS format of READ_MPS, and the number of each fault."""

from collections.abc import Mapping

from mpsio._base.errors import Diagnostic, Severity
from mpsio._formats.mps.details import Detail
from mpsio._formats.mps.parser import Fault, Section
from mpsio._formats.mps.presets.dialect import card_dialect, missing, repeated_or_late
from mpsio._formats.mps.rules import KEYWORDS, Keyword
from mpsio.imsl._errors import ImslError

BOUND_TYPES = ("LO", "UP", "FX", "FR", "MI", "PL", "BV", "UI", "LI", "SC")
READ_ERROR, INVALID_NUMBER = 4, 7

_MANDATORY = ("NAME", "ROWS", "COLUMNS", "RHS")
_SECTIONS = (*_MANDATORY, "RANGES", "BOUNDS", "QUADRATIC", "ENDATA")
_QUADRATIC = ("QUADRATIC", "HESSIAN", "QUADS", "QUADOBJ", "QSECTION", "QMATRIX")

_SEVERITIES: dict[Fault, Severity | None] = {
    Fault.DOLLAR_FIELD: "error",
    Fault.BOTH_TRIANGLES: "warning",  # tells a full matrix from a triangle
    # These two become informational messages.
    Fault.OBJECTIVE_NOT_FOUND: None,
    Fault.SET_NOT_FOUND: None,
}
_CODES = {
    Fault.MISSING_SECTION: 3,
    Fault.NO_SECTION: 3,
    Fault.TITLE: 3,
    Fault.INDENTATION: 3,
    Fault.BAD_NUMBER: INVALID_NUMBER,
    Fault.MISSING_BOUND_VALUE: INVALID_NUMBER,
    Fault.SECTION_ORDER: 11,
    Fault.REPEAT_SECTION: 11,
    Fault.BAD_ROW_TYPE: 12,
    Fault.NESTED_MARKER: 13,
    Fault.STRAY_MARKER: 13,
    Fault.BAD_MARKER: 14,
    Fault.UNKNOWN_COLUMN: 15,
    Fault.BAD_BOUND_TYPE: 16,
    Fault.UNKNOWN_ROW: 17,
    Fault.UNKNOWN_SECTION: 18,
}


def _section(word: str) -> str:
    return "QUADRATIC" if word in _QUADRATIC else word


def _check_order(word: str, seen: Mapping[str, int]) -> tuple[Fault, Detail] | None:
    needed = _MANDATORY if word == "ENDATA" else () if word == "NAME" else ("NAME",)
    sections = {_section(other): line for other, line in seen.items()}
    return missing(seen, needed) or repeated_or_late(_section(word), sections, _SECTIONS)


def _make_error(fault: Fault, found: Diagnostic, detail: Detail) -> ImslError:
    return ImslError(found, _CODES.get(fault, READ_ERROR))


_KEYWORDS = {word: KEYWORDS[word] for word in _SECTIONS} | dict.fromkeys(
    _QUADRATIC, Keyword(Section.QUADRATIC)
)
DIALECT = card_dialect(_KEYWORDS, _SEVERITIES, _check_order, _make_error)
