"""Tells whether a text is an LP file, and in whose style it was written."""

import re
from functools import cache

from mpsio._formats.sample import Likeness, Sample
from mpsio._io.segments import HEAD_SIZE

# Blanks, line breaks and comments.
_SPACE = rb"(?:\s++|\xc2?\xa0|\\[^\r\n]*+)*+"
_SENSE = rb"(?:max|min)(?:imi[sz]e|imum)?"
_ROWS = rb"(?:subject[ \t]+to|such[ \t]+that|st|s\.t\.|st\.)"
# A line that the head cuts off says enough about itself from this length.
_TELLING_LENGTH = 200
_PATTERNS = {
    "opening": rb"(?i)%s(?:%s|%s)(?![^\s\\])" % (_SPACE, _SENSE, _ROWS),
    "lone keyword": rb"(?i)%s%s[ \t]*+(?![^\r\n\\])" % (_SPACE, _SENSE),
    "later keyword": rb"(?i)[\r\n][ \t]*+(?:%s:?|bounds?|end)(?![^\s\\])" % _ROWS,
    "row or end": rb"(?i)[<>=]\s*+[-+.\d]|[\r\n][ \t]*+end[ \t]*+(?![^\r\n\\])",
    "numbers": rb"[-+.\d\s,(){}]*\d[-+.\deEdD\s,(){}]*+(?:[*\"].*)?$",
    "comment": rb"\s*+\\",
    "slash comment": rb"\s*+/[*/]",
    "slash comments": rb"(?s)(?:\s++|//[^\r\n]*+|/\*.*?\*/)*+",
    "sense and colon": rb"(?i)%s[ \t]*:" % _SENSE,
    "closing semicolon": rb";[ \t]*+(?:/[*/]|(?![^\r\n]))",
    "rows keyword": rb"(?i)[\r\n][ \t]*+%s(?![^\s\\])" % _ROWS,
    "gurobi": rb"(?:\s++|\\(?! LP format - for model browsing)[^\r\n]*+)*+\\ LP format - for model browsing",
    "name": rb"(?im)^\\(?:\*? *Problem(?: name)? *:| Model ) *+([^\r\n]*?) *(?:\*\\)? *\r?$",
    "space": _SPACE,
}


@cache
def _pattern(name: str) -> re.Pattern[bytes]:
    return re.compile(_PATTERNS[name])


def recognise(sample: Sample) -> Likeness:
    head = sample.head
    if _pattern("opening").match(head):
        is_sure = _opens_plainly(head) or _pattern("later keyword").search(head)
        likeness = Likeness.STRONG if is_sure else Likeness.POSSIBLE
    elif _pattern("comment").match(head) or is_lp_solve(head) or _opens_after_slash_comments(head):
        likeness = Likeness.LIKELY
    else:
        return Likeness.NONE
    return Likeness.POSSIBLE if _ends_in_numbers(head) else likeness


def _opens_after_slash_comments(head: bytes) -> bool:
    return _pattern("opening").match(head, _after_slash_comments(head)) is not None


def _opens_plainly(head: bytes) -> bool:
    return any(_pattern(name).match(head) for name in ("lone keyword", "comment"))


def _ends_in_numbers(head: bytes) -> bool:
    """An SDPA file may have any title, even "Maximize", but its lines then hold only numbers."""
    lines = head.splitlines()
    if len(head) >= HEAD_SIZE and len(lines[-1]) < _TELLING_LENGTH:
        lines.pop()
    data = (line for line in reversed(lines) if line.lstrip()[:1] not in (b"", b"*", b'"'))
    return _pattern("numbers").match(next(data, b"")[:_TELLING_LENGTH]) is not None


def is_unmistakable(head: bytes, suffix: str) -> bool:
    """Prose may start with "Minimize" too. In a large file, comments or the objective may fill the head."""
    is_cut = len(head) >= HEAD_SIZE
    if not _pattern("opening").match(head):
        return is_cut and _pattern("space").fullmatch(head) is not None
    if is_cut and _opens_plainly(head):
        return True
    return bool(_pattern("later keyword").search(head) and _pattern("row or end").search(head))


def is_lp_solve(head: bytes) -> bool:
    """Its marks are comments with slashes, "max:" or "min:", and semicolons. One alone is no evidence."""
    start = _after_slash_comments(head)
    opens_so = [opens_with_slash_comment(head), bool(_pattern("sense and colon").match(head, start))]
    if not any(opens_so) or _pattern("rows keyword").search(head, start):
        return False
    return all(opens_so) or _pattern("closing semicolon").search(head, start) is not None


def opens_with_slash_comment(head: bytes) -> bool:
    return _pattern("slash comment").match(head) is not None


def _after_slash_comments(head: bytes) -> int:
    comments = _pattern("slash comments").match(head)
    assert comments is not None
    return comments.end()


def is_gurobi(head: bytes) -> bool:
    """Whether the opening comments have the line that Gurobi writes."""
    return _pattern("gurobi").match(head) is not None


def model_name(head: bytes) -> bytes:
    """The name that CPLEX, Gurobi, GLPK and others write into an opening comment."""
    comments = _pattern("space").match(head)
    assert comments is not None
    match = _pattern("name").search(head, 0, comments.end())
    return match[1] if match else b""
