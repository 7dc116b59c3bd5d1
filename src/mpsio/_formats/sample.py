"""The start of a text, in the forms that the formats look at to recognise their files."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from itertools import islice

from mpsio._io.source import MAX_MPS_LINE, Source

PREFIX_SIZE = 4096  # the bytes that are searched for a signature or for control characters
_CONTROL_BYTE = rb"[\x00-\x08\x0e-\x19\x1c-\x1f]"
_MAX_HEAD_LINES = 25  # a title, and the start of what is under it
_HEAD_LINE = rb"""(?<![^\r\n])[ \t]*+([^\s*"$][^\r\n]{0,200})"""

_SAMPLE_SIZE = 256  # bytes of each line
_MAX_TITLE_LINES = 25  # more than the reader takes, so that it can explain a title that is too long
COUNT_LINES = 3  # the number of variables, the number of blocks, and the block sizes
SEPARATORS = rb"(?:[ \t\f\v,(){}\xa0]|\xc2\xa0)*+"
_INDENT = re.compile(SEPARATORS)
# A dollar sign starts a comment in MPS, and no line of SDPA.
_DATA_LINE = re.compile(rb"""[\r\n]%s([^*"$\r\n][^\r\n]{0,%d})""" % (SEPARATORS, _SAMPLE_SIZE - 1))
COUNT = re.compile(rb"(?i)[+-]?\d+[SL]?(?:[\s,(){}=\xa0\xc2]|$)")


class Likeness(IntEnum):
    """How much a text looks like a format. The highest wins, and among equals the first in the table."""

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    STRONG = 3  # overrules the signs of binary data and of foreign formats
    CERTAIN = 4  # no other format is asked


class Sample:
    """The start of a source. Looking at it does not use the source up."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._opening_lines: list[bytes] | None = None
        self.head = source.head
        matches = islice(re.finditer(_HEAD_LINE, self.head), _MAX_HEAD_LINES)
        # The first lines of the head that are not comments of MPS or SDPA.
        self.head_lines = [match[1].decode(errors="replace") for match in matches]

    def opening_lines(self) -> list[bytes]:
        """The start of each line of the title, and of three lines from the first that starts with an integer.

        Comments are left out. They may fill the head, so this can read far into the source.
        """
        if self._opening_lines is None:
            is_text = not (0 in self.head and is_binary(self.head))
            self._opening_lines = _opening_lines(self._source.preview()) if is_text else []
        return self._opening_lines


def is_binary(head: bytes) -> bool:
    sample = head[:PREFIX_SIZE]
    return len(re.findall(_CONTROL_BYTE, sample)) > len(sample) // 32


def _opening_lines(pieces: Iterable[bytes]) -> list[bytes]:
    lines: list[bytes] = []
    counts = 0
    for line in _data_lines(pieces):
        lines.append(line)
        counts += bool(counts or COUNT.match(line))
        if counts == COUNT_LINES or len(lines) - counts > _MAX_TITLE_LINES:
            break
    return lines


def _data_lines(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The start of each line that holds more than separators and a comment."""
    unfinished, length = b"", 0  # the start of the line that the last piece ended in, and its length so far
    is_counted = False  # that line has been given already, for its count, and shows no comment
    for piece in pieces:
        text = b"\n" + unfinished + piece
        end = max(text.rfind(b"\n"), text.rfind(b"\r"))
        yield from (match[1] for match in _DATA_LINE.finditer(text, 0, end))
        length = len(text) - end if end else length + len(piece)
        is_counted &= not end
        indent = _INDENT.match(text, end + 1)
        assert indent is not None
        unfinished = text[indent.end() : indent.end() + _SAMPLE_SIZE]
        is_sampled = len(unfinished) == _SAMPLE_SIZE
        if is_sampled and COUNT.match(unfinished):
            yield unfinished
            is_counted = b"*" not in unfinished and b'"' not in unfinished  # a comment may have any length
            unfinished = b"*"  # the rest of the line is passed over, as a comment is
        elif is_sampled and length > MAX_MPS_LINE and (is_counted or unfinished[0] not in b'*"'):
            return  # no title is so long, and the text may have no lines at all
    yield from _DATA_LINE.findall(b"\n" + unfinished)
