"""Cuts text into chunks of whole lines: in place where it is all in memory, else as it streams in."""

import codecs
import re
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, BinaryIO, Self

import numpy as np

from mpsio._base.errors import ParseError
from mpsio._base.tuning import tuning
from mpsio._io.stream import PIECE_SIZE, Stream
from mpsio._native.fields import CHUNK_PADDING
from mpsio._native.pages import drop, touch
from mpsio._native.pipeline import Chunk as Chunk

Progress = Callable[[int, int | None], object]

HEAD_SIZE = 1 << 16  # enough to tell the kind of nearly every file
# Up to this size, copying text costs less than mapping it or cutting it once more.
SMALL_SIZE = 1 << 18
_SLACK = 4096  # holds the rest of any ordinary line
_SEARCH_STEP = 1 << 20  # a search holds the GIL, and keeps Ctrl-C waiting
_LONG_LINE = 1 << 16  # from this length on, a line is searched for a comment to drop
_DROP_STEP = 1 << 21  # each drop interrupts the other cores, and the system maps up to this much at once
_PADDING = bytes(CHUNK_PADDING)
_LINE_END = re.compile(rb"[\r\n]")
_CR, _LF, _CTRL_Z = b"\r\n\x1a"


class Source:
    """An open input. This base class has no text, and serves for an archive."""

    path: str | None = None
    head = b""  # the first bytes of the text
    size: int | None = None  # of the text, if that is known
    total: int | None = None  # of the input as it is stored
    replayable = False  # opening the same argument again gives the same content
    added_newline = False
    archive: BinaryIO | None = None
    # A longer line may be cut, still too long, and end the text. May be set until the first chunk is taken.
    max_line: int | None = None
    # Given the start of a long line, tells how much of it matters. If that is less, the rest may be dropped.
    useful_length: Callable[[bytes], int] | None = None
    has_early_error = False  # set by a reader that failed so early that the text may be of another format
    chunk_scale = 1  # of `tuning.chunk_size`, for text that is in memory
    progress: Progress | None = None
    owned: Sequence[Any] = ()  # to close
    _done = -1  # as last reported

    def next_chunk(self) -> Chunk | None:
        return None

    def preview(self) -> Iterator[bytes]:
        """The text in pieces, without using it up. A stream that has given a chunk has only its head left."""
        yield self.head

    def load(self, chunk: Chunk) -> None:
        """Make ready to read a chunk. Any thread may, at any time."""

    def unload(self, chunk: Chunk) -> None:
        """The reverse, once the chunk and all before it are released."""

    def release(self, chunk: Chunk) -> None:
        """Give back the oldest chunk. Another thread may be in `next_chunk`."""
        if self.progress is not None and chunk.done > self._done:
            self._done = chunk.done if self.total is None else min(chunk.done, self.total)
            self.progress(self._done, self.total)

    def is_smaller_than(self, size: int) -> bool:
        return self.size is not None and self.size < size

    def close(self) -> None:
        for resource in self.owned:
            # A map or view that a span still uses goes when the span does.
            with suppress(BufferError):
                resource.release() if isinstance(resource, memoryview) else resource.close()
        self.owned = ()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        # A caller may keep an error. Its frames must not keep spans, and through them the open file.
        while isinstance(error, ParseError):
            traceback.clear_frames(error.__traceback__)
            error = error.__context__
        self.close()
        if self.progress is not None and kind is None and self._done != self.total:
            total = max(self._done, 0) if self.total is None else self.total
            self.progress(total, total)

    def _search_limit(self, target: int) -> int:
        """A line that holds byte `target` and goes on to here is too long."""
        return 1 << 62 if self.max_line is None else target + self.max_line + 2

    def _useful_end(self, text: Any, start: int, target: int) -> int | None:
        """Where the useful part of the long line at `target` ends, if early. Some line starts at `start`."""
        assert self.useful_length is not None
        before = bytes(text[start:target])
        start += max(before.rfind(b"\n"), before.rfind(b"\r")) + 1
        length = self.useful_length(bytes(text[start : start + _LONG_LINE]))
        return start + length if length < _LONG_LINE else None

    def _last_line_end(self, text: Any, start: int, end: int) -> tuple[int, bytes]:
        """Where the text ends without its closing Ctrl-Z, and the newline that it then lacks, if any."""
        while end > start and text[end - 1] == _CTRL_Z:
            end -= 1
        if end == start or text[end - 1] in (_CR, _LF):
            return end, b""
        self.added_newline = True
        return end, b"\n"

    def _overlong(self, text: bytes, done: int) -> Chunk:
        """The last chunk, from text whose last line is too long."""
        end = self._search_limit(max(text.rfind(b"\n"), text.rfind(b"\r")) + 1)
        return Chunk(text[:end] + b"\n" + _PADDING, 0, end + 1, done)


def _cut_after(text: Any, start: int, stop: int, end: int) -> int | None:
    """The offset after the first line break that starts in text[start:stop]. The text goes on to `end`."""
    for step in range(start, stop, _SEARCH_STEP):
        if match := _LINE_END.search(text, step, min(step + _SEARCH_STEP, stop)):
            cut = match.end()
            return cut + (cut < end and text[cut - 1] == _CR and text[cut] == _LF)
    return None


class MemorySource(Source):
    """Text in bytes, a view or a map. Only a chunk with no padding behind it is copied."""

    size: int

    def __init__(self, text: Any, head: bytes) -> None:
        self._text = text
        self._next = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
        self._end = self.total = len(text)
        self.size = self._end - self._next
        self.head = head[self._next :]

    def rewind(self) -> None:
        """Start again from the first line."""
        self._next = self._end - self.size

    def preview(self) -> Iterator[bytes]:
        for start in range(self._end - self.size, self._end, PIECE_SIZE):
            yield bytes(self._text[start : start + PIECE_SIZE])
            self._forget(start, min(start + PIECE_SIZE, self._end))

    def next_chunk(self) -> Chunk | None:
        text, start, end = self._text, self._next, self._end
        if start == end:
            return None
        target = start + tuning.chunk_size * self.chunk_scale - 1
        if end - start > SMALL_SIZE:
            target = min(target, end - _SLACK)  # leaves only a few lines to copy
        if self.useful_length is not None and (chunk := self._without_long_comment(start, target)):
            return chunk
        if target < end:
            limit = self._search_limit(target)
            cut = _cut_after(text, target, min(limit, end), end)
            if cut is not None and cut < end:
                self._next = cut
                if cut + CHUNK_PADDING <= end:
                    return Chunk(text, start, cut, cut)
                return Chunk(b"".join((text[start:cut], _PADDING)), 0, cut - start, cut)
            if cut is None and limit < end:
                self._next = end
                return self._overlong(bytes(text[start:limit]), limit)
        self._next = end
        cut, newline = self._last_line_end(text, start, end)
        if cut == start:
            return None
        return Chunk(b"".join((text[start:cut], newline, _PADDING)), 0, cut - start + len(newline), end)

    def _without_long_comment(self, start: int, target: int) -> Chunk | None:
        """The next chunk, if its last line is a long one whose tail does not matter."""
        text, end = self._text, self._end
        if target + _LONG_LINE > end or _LINE_END.search(text, target, target + _LONG_LINE):
            return None
        if (useful_end := self._useful_end(text, start, target)) is None:
            return None
        kept = bytes(text[start:useful_end]) + b"\n"
        for step in range(target, end, _SEARCH_STEP):
            stop = min(step + _SEARCH_STEP, end)
            if (cut := _cut_after(text, step, stop, end)) is not None:
                break
            self._forget(step, stop)
        self._next = end if cut is None else cut
        self.added_newline = cut is None
        return Chunk(kept + _PADDING, 0, len(kept), self._next)

    def _forget(self, start: int, end: int) -> None:
        """Say that this part of the text, like all before it, is not needed for now."""


class MappedSource(MemorySource):
    """Drops the pages behind the cursor, so that a file of any size adds little to resident memory."""

    def load(self, chunk: Chunk) -> None:
        if chunk.buffer is self._text:
            touch(self._text, chunk.start, chunk.end)

    def unload(self, chunk: Chunk) -> None:
        if chunk.buffer is self._text:
            self._forget(chunk.start, chunk.end)

    def _forget(self, start: int, end: int) -> None:
        start, end = start - start % _DROP_STEP, end - end % _DROP_STEP
        if start < end:
            drop(self._text, start, end)


class StreamSource(Source):
    """Text that is copied, as it comes, into a few buffers that are used over and over."""

    def __init__(self, text: Stream, position: Callable[[], int]) -> None:
        """`position` tells how much of the stored input has been taken."""
        self._stream = text
        self._position = position
        self._spare: list[memoryview] = []
        self._ended = False  # the stream has no more
        self._failures: list[Exception] = []  # waits behind the lines that came before it
        self._early: list[Chunk] = []
        self._rest = b""  # read, and not yet handed over
        head = text.peek(HEAD_SIZE)
        self.head = head.removeprefix(codecs.BOM_UTF8)
        if len(self.head) < len(head):
            text.read(len(codecs.BOM_UTF8))
        self._start = text.position

    def preview(self) -> Iterator[bytes]:
        is_unread = self._stream.position == self._start and not self._ended
        return self._stream.preview() if is_unread else super().preview()

    def is_smaller_than(self, size: int) -> bool:
        if self.size is not None:
            return self.size < size
        if not self._early and not self._ended and (chunk := self._cut()) is not None:
            self._early.append(chunk)
        return self._ended and self._stream.position < size

    def next_chunk(self) -> Chunk | None:
        chunk = self._early.pop() if self._early else self._cut()
        if chunk is None and self._failures:
            raise self._failures.pop()
        return chunk

    def release(self, chunk: Chunk) -> None:
        if isinstance(chunk.buffer, memoryview):
            self._spare.append(chunk.buffer)
        super().release(chunk)

    def close(self) -> None:
        self._ended, self._rest = True, b""
        for held in (self._spare, self._failures, self._early):
            held.clear()
        super().close()

    def _cut(self) -> Chunk | None:
        if self._ended and not self._rest:
            return None
        searched = target = tuning.chunk_size - 1
        may_drop, useful_end = self.useful_length is not None, None
        limit = self._search_limit(searched)
        filled = len(self._rest)
        wanted = max(filled, searched + _SLACK)
        buffer = self._with_room(self._spare.pop() if self._spare else None, 0, wanted)
        buffer[:filled], self._rest = self._rest, b""
        while True:
            filled = self._fill(buffer, filled, wanted)
            # Whether a CR is a whole line break shows only in the byte after it.
            stop = min(limit, filled if self._ended else filled - 1)
            if (cut := _cut_after(buffer, searched, stop, filled)) is not None and cut < filled:
                self._rest = bytes(buffer[cut:filled])
                return Chunk(buffer, 0, cut, self._position())
            if cut is None and limit < filled:
                self._ended = True
                self._failures.clear()
                return self._overlong(bytes(buffer[:limit]), self._position())
            if self._ended or cut is not None:
                return self._closing_chunk(buffer, filled)
            searched = max(searched, stop)
            if may_drop and searched >= target + _LONG_LINE:
                may_drop, useful_end = False, self._useful_end(buffer, 0, target)
            if useful_end is not None:  # of the comment's tail, keep only the byte that is not searched yet
                buffer[useful_end] = buffer[searched]
                searched, filled = useful_end, useful_end + 1
            wanted = filled + min(filled if useful_end is None else PIECE_SIZE, _SEARCH_STEP)
            buffer = self._with_room(buffer, filled, wanted)

    def _closing_chunk(self, buffer: memoryview, end: int) -> Chunk | None:
        """A chunk of all that was read."""
        if self._failures:  # the last line may not be whole
            text = bytes(buffer[:end])
            end = max(text.rfind(b"\n"), text.rfind(b"\r")) + 1
        end, newline = self._last_line_end(buffer, 0, end)
        buffer[end : end + len(newline) + 1] = newline + b"\0"  # no stale LF may follow a CR
        return Chunk(buffer, 0, end + len(newline), self._position()) if end else None

    def _fill(self, buffer: memoryview, filled: int, wanted: int) -> int:
        try:
            while filled < wanted and not self._ended:
                count = self._stream.read_into(buffer[filled:wanted])
                filled += count
                self._ended |= not count
        except Exception as error:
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
