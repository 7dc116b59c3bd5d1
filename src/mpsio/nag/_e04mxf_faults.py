"""e04mxf's dialects, and the `ifail` of each fault."""

from dataclasses import replace

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._formats.mps.details import Detail, MissingSet, MustFollow, MustPrecede
from mpsio._formats.mps.parser import Fault
from mpsio._formats.mps.presets.dialect import card_dialect
from mpsio._formats.mps.rules import KEYWORDS
from mpsio.nag import _modern
from mpsio.nag._errors import NagError

NOT_FIXED, TOO_LARGE, ILLEGAL_LINE, OUT_OF_MEMORY = 1, 2, 16, -999

_IFAIL = {
    Fault.SECTION_ORDER: 3,  # unless _TOO_SOON or _TOO_LATE has a number for it
    Fault.UNKNOWN_SECTION: 10,
    Fault.REPEAT_SECTION: 12,
    Fault.NO_ENDATA: 13,
    Fault.EMPTY_FILE: 14,
    Fault.NO_SECTION: 14,
    Fault.MISSING_SECTION: 15,
    Fault.BAD_ROW_TYPE: 17,
    Fault.EMPTY_ROWS: 18,
    Fault.OBJECTIVE_NOT_FOUND: 19,
    Fault.ILLEGAL_ROW_NAME: 23,
    Fault.ILLEGAL_COLUMN_NAME: 24,
    Fault.REPEAT_ROW: 25,
    Fault.SPLIT_COLUMN: 26,
    Fault.NESTED_MARKER: 27,
    Fault.STRAY_MARKER: 28,
    Fault.OPEN_MARKER: 29,
    Fault.BAD_MARKER: 30,
    Fault.UNKNOWN_ROW: 31,
    Fault.UNKNOWN_COLUMN: 32,
    Fault.CROSSED_BOUNDS: 33,
    Fault.BAD_BOUND_TYPE: 33,
    Fault.REPEAT_ENTRY: 34,
    Fault.BAD_NUMBER: 35,
    Fault.MISSING_BOUND_VALUE: 35,
}
_SET_NOT_FOUND = {"BOUNDS": 20, "RHS": 21, "RANGES": 22}
# For a header that comes before a section that it needs. The key is that header.
_TOO_SOON = {"COLUMNS": 4, "RHS": 5, "RANGES": 6, "BOUNDS": 7, "QUADOBJ": 9}
# For a header that comes too late. The key is the section that it should have come before.
_TOO_LATE = {"BOUNDS": 7, "QUADOBJ": 8}


def _ifail(fault: Fault, detail: Detail) -> int:
    match detail:
        case MissingSet(section=section):
            return _SET_NOT_FOUND[section]
        case MustFollow(header=header):
            return _TOO_SOON[header]
        case MustPrecede(other=other) if other in _TOO_LATE:
            return _TOO_LATE[other]
    return _IFAIL.get(fault, ILLEGAL_LINE)


def _make_error(fault: Fault, found: Diagnostic, detail: Detail) -> NagError:
    if fault == Fault.CROSSED_BOUNDS:
        found = replace(found, code=Code.NE_MPS_BOUNDS)
    return NagError(found, _ifail(fault, detail))


_KEYWORDS = {word: KEYWORDS[word] for word in _modern.SECTIONS if word != "CSECTION"}
# Query mode does not look at names and values, so it leaves these faults to the full read.
_NOT_IN_QUERY = (
    *(Fault.NOT_FIXED, Fault.HEADER_TEXT, Fault.OBJECTIVE_NOT_FOUND, Fault.MISPLACED_MARKER),
    *(Fault.SPLIT_COLUMN, Fault.REPEAT_ENTRY, Fault.NEW_COLUMN),
    *(Fault.CROSSED_BOUNDS, Fault.INFINITE_COLUMN),
)

DIALECT = card_dialect(_KEYWORDS, _modern.SEVERITIES, _modern.check_order, _make_error)
QUERY_DIALECT = card_dialect(
    _KEYWORDS, _modern.SEVERITIES | dict.fromkeys(_NOT_IN_QUERY), _modern.check_order, _make_error
)
