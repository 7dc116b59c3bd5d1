"""Cuts text that is all in memory, or mapped, into segments in place."""

import codecs
from collections.abc import Iterator
from typing import Any

from mpsio._base.tuning import tuning
from mpsio._io.segments import (
    LINE_END,
    LONG_LINE,
    PADDING,
    SEARCH_STEP,
    SLACK,
    SMALL_SIZE,
    Segment,
    Source,
    cut_after,
    late_cut,
)
from mpsio._io.stream import PIECE_SIZE
from mpsio._native.fields import CHUNK_PADDING
from mpsio._native.files import MappedFile


class MemorySource(Source):
    """Text in bytes, a view or a map. Only a segment with no padding behind it is copied."""

    size: int
    can_rewind = True

    def __init__(self, text: Any, head: bytes, mapped: MappedFile | None = None) -> None:
        """If the text is a view of a mapped file, its pages are dropped after use."""
        self._text, self._mapped = text, mapped
        self._is_near_long_line = False
        self._next = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
        self._end = self.total = len(text)
        self.size = self.expected_size = self._end - self._next
        self.head = head[self._next :]

    @property
    def is_exhausted(self) -> bool:
        return self._next == self._end

    def close(self) -> None:
        self._mapped = None
        super().close()

    def next_segments(self) -> list[Segment]:
        start, end = self._next, self._end
        if end - start < 2 * SLACK:  # one copy costs less than cutting the text in two
            return [] if (last := self._last_segment(start)) is None else [last]
        if self._is_near_long_line or not (cut := late_cut(self._text, start, end)):
            self._is_near_long_line = False
            return super().next_segments()
        self._next = cut
        body = Segment(self._text, start, cut, cut, True, self._mapped is not None)
        return [body] if (tail := self._last_segment(cut)) is None else [body, tail]

    def take_back(self, offset: int) -> None:
        self._next, self._is_near_long_line, self.added_newline = offset, True, False

    def rewind(self) -> Source:
        self._next = self._end - self.size
        return self

    def preview(self) -> Iterator[bytes]:
        for start in range(self._end - self.size, self._end, PIECE_SIZE):
            yield bytes(self._text[start : start + PIECE_SIZE])
            self._forget(start, min(start + PIECE_SIZE, self._end))

    def next_segment(self) -> Segment | None:
        text, start, end = self._text, self._next, self._end
        if start == end:
            return None
        target = start + tuning.chunk_size - 1
        if end - start > SMALL_SIZE:
            target = min(target, end - SLACK)  # leaves only a few lines to copy
        if self.useful_length is not None and (segment := self._without_long_comment(start, target)):
            return segment
        if target < end:
            limit = self._search_limit(target)
            cut = cut_after(text, target, min(limit, end), end)
            if cut is not None and cut < end:
                self._next = cut
                if cut + CHUNK_PADDING <= end:
                    return Segment(text, start, cut, cut, is_mapped=self._mapped is not None)
                return Segment(b"".join((text[start:cut], PADDING)), 0, cut - start, cut)
            if cut is None and limit < end:
                self._next = end
                return self._overlong(bytes(text[start:limit]), limit)
        return self._last_segment(start)

    def _last_segment(self, start: int) -> Segment | None:
        """A padded copy of all that is left."""
        text, end = self._text, self._end
        self._next = end
        cut, newline = self._last_line_end(text, start, end)
        if cut == start:
            return None
        return Segment(b"".join((text[start:cut], newline, PADDING)), 0, cut - start + len(newline), end)

    def _without_long_comment(self, start: int, target: int) -> Segment | None:
        """The next segment, if its last line is a long one whose tail does not matter."""
        text, end = self._text, self._end
        if target + LONG_LINE > end or LINE_END.search(text, target, target + LONG_LINE):
            return None
        if (useful_end := self._useful_end(text, start, target)) is None:
            return None
        kept = bytes(text[start:useful_end]) + b"\n"
        for step in range(target, end, SEARCH_STEP):
            stop = min(step + SEARCH_STEP, end)
            if (cut := cut_after(text, step, stop, end)) is not None:
                break
            self._forget(step, stop)
        self._next = end if cut is None else cut
        self.added_newline = cut is None
        return Segment(kept + PADDING, 0, len(kept), self._next)

    def _forget(self, start: int, end: int) -> None:
        """Say that this part of the text, like all before it, is not needed for now."""
        if self._mapped is not None:
            self._mapped.forget(start, end)
