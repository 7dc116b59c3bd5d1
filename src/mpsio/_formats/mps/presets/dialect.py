"""The rules that all five manuals have in common, and the messages for breaking them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from mpsio._base.errors import Diagnostic, ParseError, Severity, quote
from mpsio._formats.mps.details import Detail, MustPrecede
from mpsio._formats.mps.faults import VERDICTS
from mpsio._formats.mps.parser import Fault
from mpsio._formats.mps.rules import Dialect, Keyword, OrderCheck

# Nearly all that `read` warns of is either allowed or forbidden by the manuals, so it is silent or an error.
_SEVERITIES: dict[Fault, Severity | None] = {
    **{fault: None for fault, verdict in VERDICTS.items() if verdict.severity != "error"},
    Fault.NON_BREAKING_SPACE: "error",
    Fault.INDENTATION: "error",
    Fault.TRAILING_COMMENT: "error",
    Fault.CONTINUED_NAME: "error",
    Fault.MULTI_OBJECTIVE: "error",
    Fault.SOS_MARKER: "error",
    Fault.NEW_COLUMN: "error",
    Fault.TITLE: "error",
    Fault.MISPLACED_MARKER: "warning",
    Fault.CROSSED_BOUNDS: "warning",
    Fault.INFINITE_COLUMN: "warning",
    Fault.INFINITE_ROW: "warning",
}

# These replace the parser's messages that say what it accepted, or what other solvers do.
_MESSAGES = {
    Fault.NON_BREAKING_SPACE: "a non-breaking space is not allowed",
    Fault.LOWER_CASE: "{word} is not in capitals",
    Fault.DOLLAR_FIELD: "{word} is not a declared name, and a comment cannot start here",
    Fault.CONTINUED_NAME: "the column name is missing",
    Fault.MULTI_OBJECTIVE: "a line of ROWS is a type and a name, and no more",
    Fault.SOS_MARKER: "marker type {word} is not 'INTORG' or 'INTEND'",
    Fault.TITLE: "{word} stands above the first section, and is not a comment",
    Fault.HEADER_TEXT: "unexpected {word} after the section header",
    Fault.CONE_SIZE: "cone {word} is too small: QUAD needs 2 columns, and RQUAD 3",
    Fault.SMALL_CONE: "cone {word} is too small: QUAD needs 2 columns, and RQUAD 3",
}

_SAME_AS = {
    Fault.NON_BREAKING_SPACE: Fault.CONTROL_CHARACTER,
    Fault.MISSING_NUMBER: Fault.BAD_NUMBER,
    Fault.BAD_BOUND_VALUE: Fault.BAD_NUMBER,
    Fault.INFINITE_COEFFICIENT: Fault.BAD_NUMBER,
    Fault.QUADRATIC_OVERFLOW: Fault.BAD_NUMBER,
    Fault.SOS_MARKER: Fault.BAD_MARKER,
    Fault.BAD_SOS_TYPE: Fault.BAD_MARKER,
    Fault.NEW_COLUMN: Fault.UNKNOWN_COLUMN,
    Fault.INFINITE_COLUMN: Fault.CROSSED_BOUNDS,
    Fault.INFINITE_ROW: Fault.CROSSED_BOUNDS,
    Fault.SMALL_CONE: Fault.CONE_SIZE,
}
_UNKNOWN_KEYWORD = {
    "ROWS": Fault.BAD_ROW_TYPE,
    "COLUMNS": Fault.BAD_MARKER,
    "BOUNDS": Fault.BAD_BOUND_TYPE,
    "OBJSENSE": Fault.BAD_SENSE,
}
_ROW, _COLUMN, _SET = Fault.ILLEGAL_ROW_NAME, Fault.ILLEGAL_COLUMN_NAME, Fault.ILLEGAL_SET_NAME
_NAME_COLUMNS = range(5, 13), range(15, 23), range(40, 48)
# What each of those three fields names.
_NAME_FIELDS: Mapping[str | None, Sequence[Fault]] = {
    "OBJNAME": (_ROW,),
    "ROWS": (_ROW,),
    "COLUMNS": (_COLUMN, _ROW, _ROW),
    "RHS": (_SET, _ROW, _ROW),
    "RANGES": (_SET, _ROW, _ROW),
    "BOUNDS": (_SET, _COLUMN),
    "QUADOBJ": (_COLUMN, _COLUMN, _COLUMN),
    "CSECTION": (_COLUMN,),
}


def card_dialect(
    keywords: Mapping[str, Keyword],
    severities: Mapping[Fault, Severity | None],
    check_order: OrderCheck,
    make_error: Callable[[Fault, Diagnostic, Detail], ParseError],
) -> Dialect:
    """A routine's dialect. `make_error` gets each fault after it is put in the manuals' classes."""

    def restate(fault: Fault, found: Diagnostic, detail: Detail) -> ParseError:
        if fault in _MESSAGES:
            found = replace(found, message=_MESSAGES[fault].format(word=quote(_blamed(found))))
        fault = _classify(_SAME_AS.get(fault, fault), found, keywords)
        if fault == Fault.INDENTATION:
            found = replace(found, message="a section header must start in column 1")
        code = VERDICTS[fault].code
        if code.startswith("NW_"):
            code = VERDICTS[Fault.MISSING_FIELD].code  # that of any illegal line
        return make_error(fault, replace(found, code=code), detail)

    return Dialect(keywords, _SEVERITIES | dict(severities), check_order, restate, names_options=False)


def _blamed(found: Diagnostic) -> str:
    return found.text[(found.column or 1) - 1 :][: found.width]


def _classify(fault: Fault, found: Diagnostic, keywords: Mapping[str, Keyword]) -> Fault:
    """The manuals judge a fault by where it stands: a row type in lower case is an unknown row type."""
    is_header = bool(found.text[:1].strip())
    match fault:
        case Fault.LOWER_CASE if is_header and found.column == 1:
            return Fault.UNKNOWN_SECTION
        case Fault.LOWER_CASE if is_header:
            return Fault.BAD_SENSE if found.section == "OBJSENSE" else Fault.BAD_CONE_TYPE
        case Fault.LOWER_CASE:
            return _UNKNOWN_KEYWORD.get(found.section or "", Fault.UNKNOWN_SECTION)
        case Fault.TITLE if is_header:
            return Fault.UNKNOWN_SECTION
        case Fault.NO_SECTION if found.section:  # a data line under NAME
            return Fault.TITLE
        case Fault.OUTSIDE_FIELDS if found.text.strip() in keywords:
            return Fault.INDENTATION
        case Fault.CONTROL_CHARACTER if is_header:
            in_name = found.text.startswith("CSECTION") and found.column in _NAME_COLUMNS[1]
            return Fault.ILLEGAL_CONE_NAME if in_name else fault
        case Fault.CONTROL_CHARACTER | Fault.LEADING_BLANK:
            fields = zip(_NAME_COLUMNS, _NAME_FIELDS.get(found.section, ()), strict=False)
            return next((kind for columns, kind in fields if found.column in columns), fault)
    return fault


def repeated_or_late(word: str, seen: Mapping[str, int], order: Sequence[str]) -> tuple[Fault, Detail] | None:
    """The fault of a header that was seen already, or that belongs before one that was."""
    if word in seen:
        return Fault.REPEAT_SECTION, ""
    later = next((other for other in order[order.index(word) :] if other in seen), None)
    return (Fault.SECTION_ORDER, MustPrecede(later)) if later else None


def missing(seen: Mapping[str, int], mandatory: Sequence[str]) -> tuple[Fault, str] | None:
    """The fault and the keyword of the first of these headers that was not seen."""
    return next(((Fault.MISSING_SECTION, word) for word in mandatory if word not in seen), None)
