"""The MPSX format that e04mzc and h02buc share."""

import string
from collections.abc import Mapping
from dataclasses import replace

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, Severity
from mpsio._formats.mps.details import Detail, MustFollow
from mpsio._formats.mps.parser import Fault
from mpsio._formats.mps.presets.dialect import card_dialect, missing, repeated_or_late
from mpsio._formats.mps.rules import KEYWORDS
from mpsio.nag._errors import NagError

NAME_CHARACTERS = string.ascii_letters + string.digits + "+-* :$."
BOUND_TYPES = ("LO", "UP", "FX", "FR", "MI", "PL", "BV", "UI")
_MANDATORY = ("NAME", "ROWS", "COLUMNS", "RHS")
_SECTIONS = (*_MANDATORY, "RANGES", "BOUNDS", "ENDATA")

_REFUSED = (
    *(Fault.BLANK_LINE, Fault.DOLLAR_LINE, Fault.LOWER_CASE, Fault.LEADING_BLANK, Fault.NEEDLESS_BOUND_VALUE),
    *(Fault.NOT_FIXED, Fault.HEADER_TEXT, Fault.EMPTY_ROWS, Fault.EMPTY_COLUMNS, Fault.NO_OBJECTIVE),
)
_FAULTS = {
    Code.NE_MPS_ENDATA_NOT_FOUND: (Fault.NO_ENDATA, Fault.EMPTY_FILE),
    Code.NE_MPS_ILLEGAL_NAME: (
        *(Fault.ILLEGAL_ROW_NAME, Fault.ILLEGAL_COLUMN_NAME),
        *(Fault.LEADING_BLANK, Fault.CONTINUED_NAME),
    ),
    Code.NE_MPS_ILLEGAL_NUMBER: (Fault.BAD_NUMBER,),
    Code.NE_MPS_ILLEGAL_SETNAME: (Fault.ILLEGAL_SET_NAME,),
    Code.NE_MPS_INVALID_BND_TYPE: (Fault.BAD_BOUND_TYPE,),
    Code.NE_MPS_INVALID_BND_VAL: (Fault.MISSING_BOUND_VALUE, Fault.NEEDLESS_BOUND_VALUE),
    Code.NE_MPS_INVALID_INDICATOR: (
        *(Fault.SECTION_ORDER, Fault.REPEAT_SECTION, Fault.MISSING_SECTION, Fault.UNKNOWN_SECTION),
        *(Fault.NO_SECTION, Fault.INDENTATION, Fault.HEADER_TEXT, Fault.NOT_FIXED),
    ),
    Code.NE_MPS_INVALID_INTORG_INTEND: (Fault.BAD_MARKER, Fault.NESTED_MARKER, Fault.STRAY_MARKER),
    Code.NE_MPS_INVALID_ROW_TYPE: (Fault.BAD_ROW_TYPE,),
    Code.NE_MPS_NO_COLS: (Fault.EMPTY_COLUMNS,),
    Code.NE_MPS_NO_NEWLINE: (Fault.LINE_TOO_LONG,),
    Code.NE_MPS_NO_OBJ: (Fault.NO_OBJECTIVE, Fault.OBJECTIVE_NOT_FOUND),
    Code.NE_MPS_NO_ROWS: (Fault.EMPTY_ROWS,),
    Code.NE_MPS_PROB_NOT_FOUND: (Fault.PROBLEM_NOT_FOUND,),
    Code.NE_MPS_REPEAT_ROW: (Fault.REPEAT_ROW, Fault.REPEAT_ENTRY),
    Code.NE_MPS_RHS_RANGE_BND_NOT_FOUND: (Fault.SET_NOT_FOUND,),
    Code.NE_MPS_SPLIT_COL: (Fault.SPLIT_COLUMN,),
    Code.NE_MPS_UNKNOWN_COLNAME: (Fault.UNKNOWN_COLUMN,),
    Code.NE_MPS_UNKNOWN_ROWNAME: (Fault.UNKNOWN_ROW,),
}
_CODES = {fault: code for code, faults in _FAULTS.items() for fault in faults}


def _check_order(word: str, seen: Mapping[str, int]) -> tuple[Fault, Detail] | None:
    if (absent := missing(seen, _MANDATORY[: _SECTIONS.index(word)])) is not None:
        return Fault.SECTION_ORDER, MustFollow(word, absent[1])
    return repeated_or_late(word, seen, _SECTIONS)


def _make_error(fault: Fault, found: Diagnostic, detail: Detail) -> NagError:
    if fault == Fault.NOT_FIXED:  # only on the NAME line: a data line gets OUTSIDE_FIELDS
        found = replace(found, message="the name of the problem must lie in columns 15 to 22")
    return NagError(replace(found, code=_CODES.get(fault, Code.NE_MPS_ILLEGAL_DATA_LINE)))


_SEVERITIES: dict[Fault, Severity | None] = dict.fromkeys(_REFUSED, "error")
DIALECT = card_dialect({word: KEYWORDS[word] for word in _SECTIONS}, _SEVERITIES, _check_order, _make_error)
