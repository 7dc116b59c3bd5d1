"""Bytes that come in order, from a file or a decoder, with a look at what comes next."""

import io
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from types import GeneratorType
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._io.url_text import redact

# Small enough to stay in the cache between the step that makes a piece and the step that copies it.
PIECE_SIZE = 1 << 18
# The pieces of a long text grow, because each needs the GIL, which a busy thread keeps for 5 ms at a time.
_LARGEST_PIECE = 1 << 22
_NOTHING = memoryview(b"")
_NO_LIMIT = 1 << 63


def piece_size(done: int) -> int:
    """The size of the next piece after `done` bytes. It never depends on timing, or the errors might."""
    return min(max(done // 2, PIECE_SIZE), _LARGEST_PIECE)


def fault(code: Code, message: str, path: str | None, line: int | None = None) -> ParseError:
    return ParseError(Diagnostic(code, message, line=line, path=path and redact(path)))


class Stream:
    """Hands out every byte that came before a failure, and only then raises it."""

    def __init__(
        self,
        pieces: Iterator[bytes | memoryview],
        path: str | None,
        fill: Callable[[memoryview], int | None] | None = None,
    ) -> None:
        """If given, `fill` reads straight into a buffer, and returns None if no bytes are ready yet."""
        self.path = path
        self.position = 0
        self.limit = _NO_LIMIT
        self._pieces = pieces
        self._fill = fill
        self._ahead = self._before_read = _NOTHING
        self._previewed: deque[bytes] = deque()  # the pieces after `_ahead`, compressed
        self._failures: list[Exception] = []

    def peek(self, size: int) -> bytes:
        """The next bytes, fewer only at the end or before a failure."""
        parts, count = [self._ahead], len(self._ahead)
        while count < size and (piece := self._next_piece()):
            parts.append(piece)
            count += len(piece)
        if len(parts) > 1:
            self._ahead = parts[1] if count == len(parts[1]) else memoryview(b"".join(parts))
        return bytes(self._ahead[:size])

    def preview(self) -> Iterator[bytes]:
        """The coming bytes, up to a failure or the limit, which are then still there to be read.

        They are kept compressed, so that a small compressed file cannot fill the memory with comments.
        """
        seen = self.position + len(self._ahead)
        yield from _in_pieces(self._ahead)
        for packed in tuple(self._previewed):
            seen += len(kept := zlib.decompress(packed))
            yield from _in_pieces(memoryview(kept))
        while seen < self.limit and (piece := self._new_piece()):
            seen += len(piece)
            self._previewed.append(zlib.compress(piece, 1))
            yield from _in_pieces(piece)

    def read(self, size: int) -> memoryview:
        """Some of the next bytes, and none only at the end."""
        ahead = self._ahead or self._next_piece()
        if not ahead and self._failures:
            raise self._failures.pop()
        if ahead and self.position >= self.limit:
            message = f"the input holds more than {self.limit:,} bytes; a larger max_bytes= would read it"
            raise fault(Code.NE_TOO_LARGE, message, self.path)
        size = min(size, len(ahead), self.limit - self.position)
        self._ahead, self._before_read = ahead[size:], ahead
        self.position += size
        return ahead[:size]

    def step_back(self, count: int) -> None:
        """Undo the last `count` bytes of the last `read`."""
        self._ahead = self._before_read[len(self._before_read) - len(self._ahead) - count :]
        self.position -= count

    def decoded_piece(self) -> memoryview:
        """What `read` can give next in one piece, if those bytes will never change. They are not used up."""
        if self._fill is None and not self._ahead:
            self._ahead = self._next_piece()
        return self._ahead[: self.limit - self.position] if type(self._ahead.obj) is bytes else _NOTHING

    def read_into(self, view: memoryview) -> int:
        if self._fill and not (self._ahead or self._previewed) and self.position + len(view) <= self.limit:
            count = self._fill(view)
            if count is not None:
                self.position += count
                return count
        piece = self.read(len(view))
        view[: len(piece)] = piece
        return len(piece)

    def close(self) -> None:
        # A generator that is merely dropped ignores exceptions while it cleans up, Ctrl-C among them.
        if isinstance(self._pieces, GeneratorType) and not self._pieces.gi_running:
            self._pieces.close()
        self._end()
        self._ahead = self._before_read = _NOTHING
        self._previewed.clear()
        self._failures.clear()

    def _end(self) -> None:
        self._pieces, self._fill = iter(()), None

    def _next_piece(self) -> memoryview:
        if self._previewed:
            return memoryview(zlib.decompress(self._previewed.popleft()))
        return self._new_piece()

    def _new_piece(self) -> memoryview:
        try:
            for piece in self._pieces:
                if piece:
                    return memoryview(piece)
        except Exception as error:
            if is_from_caller(error):
                raise
            self._failures.append(error)
        self._end()
        return _NOTHING


def _in_pieces(data: memoryview) -> Iterator[bytes]:
    return (bytes(data[start : start + PIECE_SIZE]) for start in range(0, len(data), PIECE_SIZE))


def file_stream(file: Any, path: str | None) -> Stream:
    """The rest of an open binary file."""
    if type(file) is io.BufferedReader and not file.seekable():
        # A thread that waited on a silent pipe would hold the buffer's lock, and Python would abort at exit.
        return Stream(_pieces_of(file.raw, file.read(len(file.peek()))), path, file.raw.readinto)
    # Other classes may inherit a `readinto` that does not work, or that goes round their `read`.
    direct = type(file) in (io.FileIO, io.BufferedReader, io.BufferedRandom, io.BytesIO)
    return Stream(_pieces_of(file), path, file.readinto if direct else None)


def _pieces_of(file: Any, first: bytes = b"") -> Iterator[bytes]:
    yield first
    done = 0
    while (piece := file.read(piece_size(2 * done))) != b"":
        if piece is None:  # a non-blocking file has nothing yet
            time.sleep(0.001)
        else:
            done += len(piece)
            yield piece
