"""Tells whether a text is QPLIB, from its first four items."""

import re

from mpsio._formats.sample import Likeness, Sample

_GAP = rb"(?:\s++|[#!%][^\r\n]*+)*+"  # blanks and comments
_REST_OF_LINE = rb"\b[^\r\n]*+" + _GAP
# A name, three letters for the kinds of objective, variables and constraints, the sense, and a count.
_START = re.compile(
    rb"(?i)%s[^\r\n]++%s[LDCQ][CBMIG][NBLDCQ]%s(?:min|max)imi[sz]e%s\d"
    % (_GAP, _GAP, _REST_OF_LINE, _REST_OF_LINE)
)


def has_usual_start(head: bytes) -> bool:
    return _START.match(head) is not None


def recognise(sample: Sample) -> Likeness:
    return Likeness.CERTAIN if has_usual_start(sample.head) else Likeness.NONE


def is_unmistakable(head: bytes, suffix: str) -> bool:
    return has_usual_start(head)
