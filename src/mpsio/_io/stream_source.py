"""Cuts text into segments as it streams in."""

import codecs
from collections.abc import Callable, Iterator

import numpy as np

from mpsio._base.interruptions import is_from_caller
from mpsio._base.tuning import tuning
from mpsio._io.segments import (
    HEAD_SIZE,
    LONG_LINE,
    PADDING,
    SEARCH_STEP,
    SLACK,
    Segment,
    Source,
    cut_after,
    late_cut,
)
from mpsio._io.stream import PIECE_SIZE, Stream
from mpsio._native.fields import CHUNK_PADDING

# Each segment needs the GIL, so those of a long text grow, up to this many times `tuning.chunk_size`.
_LARGEST_SCALE = 16


class StreamSource(Source):
    """A decoder's large piece is used where it lies. Other text is copied into a few reused buffers."""

    reopen: Callable[[], Source] | None = None

    def __init__(self, text: Stream, position: Callable[[], int]) -> None:
        """`position` tells how much of the stored input has been taken."""
        self._stream = text
        self._position = position
        self._spare: list[memoryview] = []
        self._ended = False  # the stream has no more
        self._failures: list[Exception] = []  # waits behind the lines that came before it
        self._scale = 1
        self._rest = b""  # read, and not yet handed over
        head = text.peek(HEAD_SIZE)
        self.head = head.removeprefix(codecs.BOM_UTF8)
        if len(self.head) < len(head):
            text.read(len(codecs.BOM_UTF8))
        self._start = text.position

    def preview(self) -> Iterator[bytes]:
        is_unread = self._stream.position == self._start and not self._ended
        return self._stream.preview() if is_unread else super().preview()

    @property
    def is_exhausted(self) -> bool:
        return self._ended and not self._rest and not self._failures

    def next_segments(self) -> list[Segment]:
        self._scale = min(max(self._stream.position // (2 * tuning.chunk_size), 1), _LARGEST_SCALE)
        return self._in_place() or super().next_segments()

    def _in_place(self) -> list[Segment]:
        """The line that was begun before the decoder's next piece, and the whole lines within that piece."""
        if self._ended or len(piece := self._stream.decoded_piece()) < 2 * SLACK:
            return []
        first, last = cut_after(piece, 0, SLACK - 2, len(piece)), late_cut(piece, 0, len(piece))
        if first is None or last is None:
            return []
        begun, self._rest = self._rest + piece[:first], bytes(piece[last:])
        self._stream.read(len(piece))
        done = self._position()
        return [Segment(begun + PADDING, 0, len(begun), 0), Segment(piece, first, last, done)]

    def next_segment(self) -> Segment | None:
        segment = self._cut()
        if segment is None and self._failures:
            raise self._failures.pop()
        return segment

    def recycle(self, segment: Segment) -> None:
        if isinstance(segment.buffer, memoryview) and not segment.buffer.readonly:
            self._spare.append(segment.buffer)

    @property
    def can_rewind(self) -> bool:  # type: ignore[override]
        return self.reopen is not None

    def rewind(self) -> Source:
        assert self.reopen is not None
        self.close()
        second = self.reopen()
        self.owned, second.max_line = [second], self.max_line
        second.progress = self.progress and (lambda done, _: self.report(done))  # which never goes backwards
        return second

    def close(self) -> None:
        self._ended, self._rest = True, b""
        for held in (self._spare, self._failures):
            held.clear()
        super().close()

    def _cut(self) -> Segment | None:
        if self._ended and not self._rest:
            return None
        searched = target = tuning.chunk_size * self._scale - 1
        may_drop, useful_end = self.useful_length is not None, None
        limit = self._search_limit(searched)
        filled, next_review = len(self._rest), target + LONG_LINE
        wanted = max(filled, searched + SLACK)
        buffer = self._with_room(self._spare.pop() if self._spare else None, 0, wanted)
        buffer[:filled], self._rest = self._rest, b""
        while True:
            filled = self._fill(buffer, filled, wanted)
            # Whether a CR is a whole line break shows only in the byte after it.
            stop = min(limit, filled if self._ended else filled - 1)
            if (cut := cut_after(buffer, searched, stop, filled)) is not None and cut < filled:
                self._rest = bytes(buffer[cut:filled])
                return Segment(buffer, 0, cut, self._position())
            if cut is None and limit < filled:
                self._ended = True
                self._failures.clear()
                return self._overlong(bytes(buffer[:limit]), self._position())
            if self._ended or cut is not None:
                return self._closing_segment(buffer, filled)
            searched = max(searched, stop)
            if self.refusal_of_line is not None and searched >= next_review:
                next_review = 2 * searched
                if (refusal := self.refusal_of_line(bytes(buffer[:filled]))) is not None:
                    self._ended, self._failures = True, [refusal]
                    return Segment(bytes(buffer[:filled]) + b"\n" + PADDING, 0, filled + 1, self._position())
            if may_drop and searched >= target + LONG_LINE:
                may_drop, useful_end = False, self._useful_end(buffer, 0, target)
            if useful_end is not None:  # of the comment's tail, keep only the byte that is not searched yet
                buffer[useful_end] = buffer[searched]
                searched, filled = useful_end, useful_end + 1
            wanted = filled + min(filled if useful_end is None else PIECE_SIZE, SEARCH_STEP)
            buffer = self._with_room(buffer, filled, wanted)

    def _closing_segment(self, buffer: memoryview, end: int) -> Segment | None:
        """A segment of all that was read."""
        if self._failures:  # the last line may not be whole
            text = bytes(buffer[:end])
            end = max(text.rfind(b"\n"), text.rfind(b"\r")) + 1
        end, newline = self._last_line_end(buffer, 0, end)
        buffer[end : end + len(newline) + 1] = newline + b"\0"  # no stale LF may follow a CR
        return Segment(buffer, 0, end + len(newline), self._position()) if end else None

    def _fill(self, buffer: memoryview, filled: int, wanted: int) -> int:
        try:
            while filled < wanted and not self._ended:
                count = self._stream.read_into(buffer[filled:wanted])
                filled += count
                self._ended |= not count
        except Exception as error:
            if is_from_caller(error):
                raise
            self._failures.append(error)
            self._ended = True
        return filled

    @staticmethod
    def _with_room(buffer: memoryview | None, used: int, wanted: int) -> memoryview:
        """A buffer that keeps the `used` bytes, with room for `wanted`, a newline and the padding."""
        size = wanted + 1 + CHUNK_PADDING
        if buffer is not None and len(buffer) >= size:
            return buffer
        larger = np.empty(size + used, np.uint8).data  # unlike a bytearray, costs only the pages in use
        if buffer is not None:
            larger[:used] = buffer[:used]
        return larger
