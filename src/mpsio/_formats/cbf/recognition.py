"""Tells whether a text is in the Conic Benchmark Format, from its first two keywords."""

import re

from mpsio._formats.sample import Likeness, Sample

_GAP = rb"(?:\s++|#[^\r\n]*+)*+"  # blanks and comments
_VERSION = rb"%sVER\s%s\d++" % (_GAP, _GAP)
_START = re.compile(rb"%s%s(?:OBJSENSE|[A-Z*]++(?<=CONES)|PSDVAR|VAR)\s" % (_VERSION, _GAP))


def has_usual_start(head: bytes) -> bool:
    return _START.match(head) is not None


def recognise(sample: Sample) -> Likeness:
    if has_usual_start(sample.head):
        return Likeness.CERTAIN
    return Likeness.POSSIBLE if re.match(_VERSION, sample.head) else Likeness.NONE


def is_unmistakable(head: bytes, suffix: str) -> bool:
    return has_usual_start(head)
