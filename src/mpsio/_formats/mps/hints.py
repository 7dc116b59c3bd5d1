"""The part of a message that guesses at the cause of a fault, or names the way out."""

import re
import string
from collections.abc import Callable, Iterator

from mpsio._base.errors import quote
from mpsio._base.pasted import describe_pasted
from mpsio._formats.mps.parser import BOUND_TYPES, Fault, Layout, Store
from mpsio._formats.mps.rules import Rules
from mpsio._model.parts import CONE_SIZES

_LONGEST_RESPELT = 64
_LETTERS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "_.-"
_MOST_WORDS = 12  # on a line that is searched for a name with blanks
_NUMBER = r"[-+]?(\d++\.?\d*|\.\d+)([eEdD][-+]?\d+)?"
_AFTER_BLANK_IN_NAME = (Fault.UNKNOWN_ROW, Fault.EXTRA_FIELD, Fault.BAD_NUMBER, Fault.BAD_BOUND_VALUE)
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS")
_PAIRS = "one or two pairs of a {0} and a number"
_FORMS = {
    "ROWS": "a type and a name",
    "COLUMNS": "a column, then " + _PAIRS.format("row"),
    "RHS": "a set name, then " + _PAIRS.format("row"),
    "RANGES": "a set name, then " + _PAIRS.format("row"),
    "BOUNDS": "a type, a set name, a column and a value",
    "INDICATORS": "a type, a row, a column, and 0 or 1",
}
_NUMBER_CAUSES = (
    (r"[-+]?\d*,\d+([eE][-+]?\d+)?|[-+]?\d+([.,]\d{3})+[.,]\d*", "the comma may be a decimal comma or a "
     "thousands separator, and MPS has neither: write a decimal point and no separators"),
    (r"\*{3,}", "a Fortran program prints asterisks for a value that is too wide for its field, so the "
     "value is lost: write the file again with a wider field"),
    (r"[-+]?\d+/\d+", "MPS has no fractions"),
    (r"(?i)[-+]?nan", "NaN is not allowed"),
    (r"[-+]?[\d.]+[-+]\d+", "an exponent needs its letter E"),
)  # fmt: skip


def _respellings(name: str) -> Iterator[str]:
    """The name in another case, and every name that is one typing error away."""
    yield from (name.upper(), name.lower(), name.capitalize())
    for cut in range(len(name) + 1):
        head, tail = name[:cut], name[cut:]
        yield head + tail[1:]
        yield head + tail[1:2] + tail[:1] + tail[2:]
        for letter in _LETTERS:
            yield head + letter + tail
            yield head + letter + tail[1:]


def suggestion(word: str, is_known: Callable[[str], bool]) -> str:
    if len(word) > _LONGEST_RESPELT:
        return ""
    match = next((name for name in _respellings(word) if name and name != word and is_known(name)), None)
    return f" (did you mean {quote(match)}?)" if match else ""


def _line_form(section: str | None, text: str, rules: Rules) -> str:
    form = f": a line of {section} is {_FORMS[section]}" if section in _FORMS else ""
    if re.search(r"[,;]\s*[-+]?[\d.]+\s*[,;]?\s*$", text) and re.search(r"[^\d\s][,;]", text):
        return form + ", with blanks between them, not commas or semicolons"
    if rules.layout == Layout.FREE:
        return form + "; layout='auto' allows blanks in names"
    return form


def _cone_size(text: str) -> str:
    kind = next((word for word in reversed(text.upper().split()) if word in CONE_SIZES), None)
    if kind is None:
        return ""
    fewest, most = CONE_SIZES[kind]
    return f": a {kind} cone has {'exactly' if fewest == most else 'at least'} {fewest}"


def _blank_in_name(word: str, text: str, section: str | None, store: Store) -> str:
    """The cause, if the line would make sense with its first name taken as several words."""
    words = text.split(maxsplit=_MOST_WORDS)
    if section in ("COLUMNS", "RHS", "RANGES"):
        # The name is all that stands before the one or two pairs that end the line.
        end = len(words)
        while end > max(3, len(words) - 3) and _is_pair(words[end - 2], words[end - 1], store):
            end -= 2
        name = words[:end] if end < len(words) else []
        name = [] if _ends_in_faulty_pair(name, store) else name
    elif section == "BOUNDS" and word in words[3:] and store.declares_column(word.encode()):
        name = words[1 : words.index(word, 3)]
    elif section in ROW_SECTIONS and not re.fullmatch(_NUMBER, word if len(words) > 3 else ""):
        name = words[1:]
    else:
        name = []
    if len(name) < 2 or word not in (*name[1:], *words[len(name) + 1 :]) or len(words) > _MOST_WORDS:
        return ""
    return (
        f": the name {quote(' '.join(name))} seems to hold a blank, which is only allowed if the name has at "
        "most 8 characters and the line keeps to the columns of the fixed layout"
    )


def _ends_in_faulty_pair(words: list[str], store: Store) -> bool:
    """Whether the words are more likely a pair with a wrong row or a wrong number than one name."""
    if len(words) not in (2, 3):
        return False
    row, value = words[-2:]
    if len(words) == 2:  # RHS and RANGES may leave out the set name
        return store.rows.declares(row.encode()) and bool(_number_cause(value))
    return store.rows.declares(row.encode()) or bool(re.fullmatch(_NUMBER, value) or _number_cause(value))


def _number_cause(word: str) -> str:
    if flaw := describe_pasted(word[:99]):
        return f": it {flaw}"
    return next((f": {cause}" for pattern, cause in _NUMBER_CAUSES if re.fullmatch(pattern, word[:99])), "")


def _is_pair(row: str, value: str, store: Store) -> bool:
    return bool(re.fullmatch(_NUMBER, value)) and store.rows.declares(row.encode())


def ignored_weight(name: str, weight: float) -> str:
    """What it means that an objective's weight is not applied."""
    effect = "optimises in the opposite direction" if weight < 0 else "scales the objective by it"
    ignored = f"the weight {weight:g} of objective {quote(name)} is ignored"
    return f"{ignored}, while a solver that applies it {effect}"


def _multi_objective(text: str) -> str:
    _, name, _, weight, *_ = text.split(maxsplit=4)
    try:
        value = float(weight.upper().replace("D", "E"))
    except ValueError:  # the name has a blank
        return ""
    return "" if value == 1 else f"; {ignored_weight(name, value)}"


def explain(
    fault: Fault, word: str, text: str, section: str | None, number: int, store: Store, rules: Rules
) -> str:
    """The {detail} of a fault that the core reported."""
    if fault in _AFTER_BLANK_IN_NAME and rules.dialect.names_options and rules.layout != Layout.FREE:
        cause = _blank_in_name(word, text, section, store)
        if cause:
            return cause
    match fault:
        case Fault.MULTI_OBJECTIVE:
            return _multi_objective(text)
        case Fault.UNSYMMETRIC if number:
            return (
                f", so {number} cross term(s) that only one triangle lists are halved; "
                "qmatrix='mirror' takes them for both triangles"
            )
        case Fault.UNKNOWN_ROW if word.strip("\"'`\u2018\u2019\u201c\u201d").upper() == "MARKER":
            return ": a marker needs plain single quotes, as in 'MARKER' 'INTORG'"
        case Fault.UNKNOWN_ROW:
            return suggestion(word, lambda name: store.rows.declares(name.encode()))
        case Fault.UNKNOWN_COLUMN | Fault.NEW_COLUMN:
            hint = suggestion(word, lambda name: store.declares_column(name.encode()))
            return hint + (", and is added" if rules.dialect.severity(fault) == "warning" else "")
        case Fault.BAD_NUMBER | Fault.BAD_BOUND_VALUE:
            return _number_cause(word)
        case Fault.MISSING_FIELD | Fault.MISSING_NUMBER | Fault.EXTRA_FIELD:
            return _line_form(section, text[-200:], rules)
        case Fault.OUTSIDE_FIELDS if rules.dialect.names_options:
            return "; layout='auto' also takes the free layout"
        case Fault.REPEAT_ENTRY if rules.dialect.names_options:
            return "; duplicates='sum', 'first' or 'last' accepts that"
        case Fault.OTHER_SET:
            return (section or "").lower()
        case Fault.BAD_BOUND_TYPE:
            return ", ".join(rules.bound_types or BOUND_TYPES)
        case Fault.BAD_CONE_TYPE:
            return ", ".join(rules.cone_kinds or CONE_SIZES)
        case Fault.CONE_SIZE:
            return _cone_size(text)
    return ""
