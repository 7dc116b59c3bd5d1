"""Tells whether a text is MPS, and whether it is in netlib's packed form."""

import re

from mpsio._formats.sample import Likeness, Sample

_HEADER = r"(?i)(?:ROWS|COLUMNS)\s*$"
_FIRST_LINE = r"(?i)(?:NAME|OBJSENSE?|OBJNAME)(?:\s|$)"
# An LP file starts like this, and may list a column that is called "rows" on a line of its own.
_LP_START = r"(?i)\\|max|min"
_ROW_OR_END = r"(?i)[NLGE]\s+[^\s<>=+-]|ENDATA"
_ROWS_LINE = rb"(?i)(?<![^\r\n])[ \t]*ROWS[ \t]*[\r\n]"
_USUAL_START = re.compile(rb"(?:\*.*\n|\r?\n)*+NAME\b.*\nROWS *\r?\n")
# The first NAME line, with the line of eight counts that the packed form has under it.
_NAME_LINE = re.compile(
    rb"NAME(?<![^\r\n]NAME)(?=\s)[^\r\n]*+(?:\r\n?|\n)( *+\d++(?: ++\d++){7} *+(?![^\r\n]))?"
)


def is_packed(head: bytes) -> bool:
    first = _NAME_LINE.search(head)
    return first is not None and first[1] is not None


def has_usual_start(head: bytes) -> bool:
    """A quick test that most MPS files pass, and that spares a small file the full recognition."""
    return _USUAL_START.match(head) is not None


def _has_header(lines: list[str]) -> bool:
    if not any(re.match(_HEADER, line) for line in lines):
        return False
    return not re.match(_LP_START, lines[0]) or any(re.match(_ROW_OR_END, line) for line in lines)


def recognise(sample: Sample) -> Likeness:
    lines = sample.head_lines
    if _has_header(lines) or is_packed(sample.head):
        return Likeness.CERTAIN
    if _has_header([line.decode(errors="replace") for line in sample.opening_lines()]):
        return Likeness.STRONG
    return Likeness.POSSIBLE if lines and re.match(_FIRST_LINE, lines[0]) else Likeness.NONE


def is_unmistakable(head: bytes, suffix: str) -> bool:
    """Other text may start with the word "name", but it has neither a ROWS line nor a line of counts."""
    return re.search(_ROWS_LINE, head) is not None or is_packed(head)
