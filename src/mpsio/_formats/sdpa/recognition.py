"""Tells whether a text is SDPA, from the lines that follow its opening comments."""

import re

from mpsio._formats.sample import COUNT, COUNT_LINES, SEPARATORS, Likeness, Sample

_PLAIN_SIZES = re.compile(rb"""(?i)(?:[+-]?\d+[SL]?%s)++(?:[=*"]|[+-]?$)""" % SEPARATORS)


def recognise(sample: Sample) -> Likeness:
    lines = sample.opening_lines()
    counts = [line for line in lines[-COUNT_LINES:] if COUNT.match(line)]
    if len(counts) == COUNT_LINES:
        # The terms of an LP file may start with integers too, but they do not look like block sizes.
        return Likeness.STRONG if _PLAIN_SIZES.match(counts[-1]) else Likeness.LIKELY
    # A header that is cut off still shows its format by this kind of comment.
    return Likeness.LIKELY if sample.head.lstrip().startswith(b'"') and counts == lines else Likeness.NONE


def is_unmistakable(head: bytes, suffix: str) -> bool:
    """Any table of numbers looks like SDPA, so the name must agree."""
    return suffix == "dat"
