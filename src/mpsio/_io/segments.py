"""An open input, which hands its text over in segments of whole lines."""

import errno
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, BinaryIO, Self

from mpsio._base.errors import ParseError
from mpsio._base.interruptions import call_back, release_frames
from mpsio._native.fields import CHUNK_PADDING

Progress = Callable[[int, int | None], object]

HEAD_SIZE = 1 << 16  # enough to tell the kind of nearly every file
# Up to this size, copying text costs less than mapping it or cutting it once more.
SMALL_SIZE = 1 << 18
SLACK = 4096  # holds the rest of any ordinary line
SEARCH_STEP = 1 << 20  # a search holds the GIL, and keeps Ctrl-C waiting
LONG_LINE = 1 << 16  # from this length on, a line is searched for a comment to drop
PADDING = bytes(CHUNK_PADDING)
LINE_END = re.compile(rb"[\r\n]")
_CR, _LF, _CTRL_Z = b"\r\n\x1a"


@dataclass(slots=True)
class Segment:
    """Whole lines in ``buffer[start:end]``, followed by CHUNK_PADDING readable bytes."""

    buffer: Any
    start: int
    end: int
    done: int  # bytes of the input, as it is stored, that had been taken with this segment
    # It is most of a text in memory, and nobody has looked for long lines in it. See `Source.take_back`.
    is_unsearched: bool = False
    is_mapped: bool = False  # the buffer is a whole mapped file, whose pages may be dropped after use


class Source:
    """An open input. This base class has no text, and serves for an archive."""

    path: str | None = None
    head = b""  # the first bytes of the text
    size: int | None = None  # of the text, if that is known
    total: int | None = None  # of the input as it is stored
    # A guess at the size of the text, or zero. It may reserve address space, but never decides what is used.
    expected_size = 0
    can_rewind = False
    decodes_anywhere = False  # any one thread at a time may call `next_segments` and `recycle`
    has_known_end = True  # if not, a broken transfer looks like the end of the text
    added_newline = False
    archive: BinaryIO | None = None
    # A longer line may be cut, still too long, and end the text. May be set until the first segment is taken.
    max_line: int | None = None
    # Given the start of a long line, tells how much of it matters. If that is less, the rest may be dropped.
    useful_length: Callable[[bytes], int] | None = None
    # Given text whose last line is long and unfinished, gives an error if that line is wrong however it goes
    # on. A stream then ends with what it has of the line, and with this error.
    refusal_of_line: Callable[[bytes], Exception | None] | None = None
    has_early_error = False  # set by a reader that failed so early that the text may be of another format
    progress: Progress | None = None
    owned: Sequence[Any] = ()  # to close
    _done = -1  # as last reported

    @property
    def is_exhausted(self) -> bool:
        """Whether it is known that no segment and no error is left."""
        return False

    def next_segment(self) -> Segment | None:
        """About `tuning.chunk_size` bytes of text, or None at the end."""
        return None

    def next_segments(self) -> list[Segment]:
        """One or two segments, as large as the source can give without a copy, or none at the end."""
        return [] if (segment := self.next_segment()) is None else [segment]

    def take_back(self, offset: int) -> None:
        """Go back to a line of an unsearched segment, because a long line comes soon after it."""
        raise NotImplementedError

    def preview(self) -> Iterator[bytes]:
        """The text in pieces, not used up. After its first segment, a stream shows only its head."""
        yield self.head

    def release(self, segment: Segment) -> None:
        """Give back the oldest segment, and report its progress."""
        self.recycle(segment)
        self.report(segment.done)

    def recycle(self, segment: Segment) -> None:
        """Give back the oldest segment."""

    def rewind(self) -> "Source":
        """This source or one that it owns, at the first line again. Only if `can_rewind` is set."""
        raise NotImplementedError

    def require_known_end(self, format_name: str) -> None:
        """Refuse a transfer that may have broken off. A format with no end mark cannot show that itself."""
        if not self.has_known_end:
            message = (
                "the server does not tell the file's length, so a broken transfer would go unnoticed: "
                f"download this {format_name} file, or serve it compressed"
            )
            raise OSError(errno.EIO, message, self.path)

    def report(self, done: int) -> None:
        if self.progress is not None and done > self._done:
            self._done = done if self.total is None else min(done, self.total)
            call_back(self.progress, self._done, self.total)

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
        # After a MemoryError they must not keep the parser either, or the caller could not recover.
        release_frames(error, (ParseError, MemoryError))
        self.close()
        if self.progress is not None and kind is None and self._done != self.total:
            total = max(self._done, 0) if self.total is None else self.total
            call_back(self.progress, total, total)

    def _search_limit(self, target: int) -> int:
        """A line that holds byte `target` and goes on to here is too long."""
        return 1 << 62 if self.max_line is None else target + self.max_line + 2

    def _useful_end(self, text: Any, start: int, target: int) -> int | None:
        """Where the useful part of the long line at `target` ends, if early. Some line starts at `start`."""
        assert self.useful_length is not None
        before = bytes(text[start:target])
        start += max(before.rfind(b"\n"), before.rfind(b"\r")) + 1
        length = self.useful_length(bytes(text[start : start + LONG_LINE]))
        return start + length if length < LONG_LINE else None

    def _last_line_end(self, text: Any, start: int, end: int) -> tuple[int, bytes]:
        """Where the text ends without its closing Ctrl-Z, and the newline that it then lacks, if any."""
        while end > start and text[end - 1] == _CTRL_Z:
            end -= 1
        if end == start or text[end - 1] in (_CR, _LF):
            return end, b""
        self.added_newline = True
        return end, b"\n"

    def _overlong(self, text: bytes, done: int) -> Segment:
        """The last segment, from text whose last line is too long."""
        end = self._search_limit(max(text.rfind(b"\n"), text.rfind(b"\r")) + 1)
        return Segment(text[:end] + b"\n" + PADDING, 0, end + 1, done)


def late_cut(text: Any, start: int, end: int) -> int | None:
    """A line's start shortly before `end` and after `start`, if there is one with room for the padding."""
    return cut_after(text, max(start, end - SLACK), end - CHUNK_PADDING - 1, end)


def cut_after(text: Any, start: int, stop: int, end: int) -> int | None:
    """The offset after the first line break that starts in text[start:stop]. The text goes on to `end`."""
    for step in range(start, stop, SEARCH_STEP):
        if match := LINE_END.search(text, step, min(step + SEARCH_STEP, stop)):
            cut = match.end()
            return cut + (cut < end and text[cut - 1] == _CR and text[cut] == _LF)
    return None
