"""Tells whether a text is SDPA, from the lines that follow its opening comments."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum

from mpsio._io.source import MAX_MPS_LINE

_SUFFIX = re.compile(r"(?i)\.(?:dat-s|sdpa|dat)(?:\.(?:gz|bz2|xz|lzma|zst|lz4|zip))*$")
_SAMPLE_SIZE = 256  # bytes of each line
_MAX_TITLE_LINES = 25  # more than the reader takes, so that it can explain a title that is too long
_COUNT_LINES = 3  # the number of variables, the number of blocks, and the block sizes
_SEPARATORS = rb"(?:[ \t\f\v,(){}\xa0]|\xc2\xa0)*+"
_INDENT = re.compile(_SEPARATORS)
# A dollar sign starts a comment in MPS, and no line of SDPA.
_DATA_LINE = re.compile(rb"""[\r\n]%s([^*"$\r\n][^\r\n]{0,%d})""" % (_SEPARATORS, _SAMPLE_SIZE - 1))
_COUNT = re.compile(rb"(?i)[+-]?\d+[SL]?(?:[\s,(){}=\xa0\xc2]|$)")
_PLAIN_SIZES = re.compile(rb"""(?i)(?:[+-]?\d+[SL]?%s)++(?:[=*"]|[+-]?$)""" % _SEPARATORS)


class Likeness(IntEnum):
    NONE = 0
    LIKELY = 1  # the lines start with integers, as the terms of an LP file may do too
    CERTAIN = 2


def has_suffix(path: str | None) -> bool:
    """Whether a file is named as SDPA files are, under any compression."""
    return path is not None and _SUFFIX.search(path) is not None


def opening_lines(pieces: Iterable[bytes]) -> list[bytes]:
    """The start of each line of a text's title and of the three lines under it. Comments are left out."""
    lines: list[bytes] = []
    counts = 0
    for line in _data_lines(pieces):
        lines.append(line)
        counts += bool(counts or _COUNT.match(line))
        if counts == _COUNT_LINES or len(lines) - counts > _MAX_TITLE_LINES:
            break
    return lines


def likeness(lines: list[bytes], head: bytes) -> Likeness:
    """Judge the `opening_lines` of a text that starts with `head`."""
    counts = [line for line in lines[-_COUNT_LINES:] if _COUNT.match(line)]
    if len(counts) == _COUNT_LINES:
        return Likeness.CERTAIN if _PLAIN_SIZES.match(counts[-1]) else Likeness.LIKELY
    # A header that is cut off still shows its format by this kind of comment.
    return Likeness.LIKELY if head.lstrip().startswith(b'"') and counts == lines else Likeness.NONE


def _data_lines(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The start of each line that holds more than separators and a comment."""
    unfinished, length = b"", 0  # the start of the line that the last piece ended in, and its length so far
    for piece in pieces:
        text = b"\n" + unfinished + piece
        end = max(text.rfind(b"\n"), text.rfind(b"\r"))
        yield from (match[1] for match in _DATA_LINE.finditer(text, 0, end))
        length = len(text) - end if end else length + len(piece)
        indent = _INDENT.match(text, end + 1)
        assert indent is not None
        unfinished = text[indent.end() : indent.end() + _SAMPLE_SIZE]
        is_sampled = len(unfinished) == _SAMPLE_SIZE
        if is_sampled and _COUNT.match(unfinished):
            yield unfinished
            unfinished = b"*"  # the rest of the line is passed over, as a comment is
        elif is_sampled and length > MAX_MPS_LINE and unfinished[0] not in b'*"':
            return  # no title is so long, and the text may have no lines at all
    yield from _DATA_LINE.findall(b"\n" + unfinished)
