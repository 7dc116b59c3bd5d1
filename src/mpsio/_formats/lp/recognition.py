"""Tells whether a text is an LP file, and in whose style it was written."""

import re
from functools import cache

from mpsio._formats.sample import Likeness, Sample

# Blanks, line breaks and comments.
_SPACE = rb"(?:\s++|\xc2?\xa0|\\[^\r\n]*+)*+"
_SENSE = rb"(?:max|min)(?:imi[sz]e|imum)?"
_ROWS = rb"(?:subject[ \t]+to|such[ \t]+that|st|s\.t\.|st\.)"
_PATTERNS = {
    "opening": rb"(?i)%s(?:%s|%s)(?![^\s\\])" % (_SPACE, _SENSE, _ROWS),
    "lone keyword": rb"(?i)%s%s[ \t]*+(?![^\r\n\\])" % (_SPACE, _SENSE),
    "later keyword": rb"(?i)[\r\n][ \t]*+(?:%s:?|bounds?|end)(?![^\s\\])" % _ROWS,
    "comment": rb"\s*+\\",
    "lp_solve": rb"(?i)\s*+(?:/[*/]|%s[ \t]*:)" % _SENSE,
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
        is_sure = any(_pattern(name).match(head) for name in ("lone keyword", "comment"))
        return Likeness.STRONG if is_sure or _pattern("later keyword").search(head) else Likeness.POSSIBLE
    if _pattern("comment").match(head) or (is_lp_solve(head) and b";" in head):
        return Likeness.LIKELY
    return Likeness.NONE


def is_unmistakable(head: bytes, suffix: str) -> bool:
    return bool(_pattern("opening").match(head) and _pattern("later keyword").search(head))


def is_lp_solve(head: bytes) -> bool:
    return _pattern("lp_solve").match(head) is not None


def is_gurobi(head: bytes) -> bool:
    """Whether the opening comments have the line that Gurobi writes."""
    return _pattern("gurobi").match(head) is not None


def model_name(head: bytes) -> bytes:
    """The name that CPLEX, Gurobi, GLPK and others write into an opening comment."""
    comments = _pattern("space").match(head)
    assert comments is not None
    match = _pattern("name").search(head, 0, comments.end())
    return match[1] if match else b""
