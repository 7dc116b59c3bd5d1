"""Formats pieces of text on several threads, and writes them to a file in order."""

import codecs
import errno
import io
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from mpsio._base.threads import Task, ThreadPool
from mpsio._base.tuning import tuning
from mpsio._native.caller import NearestRounding

# Text, or a call that gives some as a bytes-like object.
Piece = bytes | Callable[[], Any]

BYTES_A_LINE = 48  # with short names
_PIECES_A_THREAD = 2


def lines_a_piece(width: int = BYTES_A_LINE) -> int:
    """How many lines make one piece. Its text then fits the cache, even if each item takes two lines."""
    return max(1, tuning.chunk_size // (2 * width))


def spans(count: int, width: int = BYTES_A_LINE) -> Iterator[slice]:
    """Split `count` lines of about `width` bytes into the ranges that make one piece each."""
    step = lines_a_piece(width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def write_pieces(pieces: Iterable[Piece], file: IO[bytes], lines: int, threads: int) -> None:
    """Write pieces that hold about `lines` lines. Threads stay a few pieces ahead, to bound memory."""
    if threads == 1 or lines * BYTES_A_LINE < tuning.min_threaded_size:
        for piece in pieces:
            file.write(piece if isinstance(piece, bytes) else _formatted(piece))
        return
    waiting: deque[bytes | Task[memoryview]] = deque()

    def write_first() -> None:
        first = waiting.popleft()
        file.write(first if isinstance(first, bytes) else first.result())

    with ThreadPool(threads) as pool:
        for piece in pieces:
            waiting.append(piece if isinstance(piece, bytes) else pool.submit(_formatted, piece))
            if len(waiting) > threads * _PIECES_A_THREAD:
                write_first()
        while waiting:
            write_first()


def _formatted(piece: Callable[[], Any]) -> memoryview:
    with NearestRounding():
        return memoryview(piece())


def is_text_file(file: Any) -> bool:
    if isinstance(file, io.RawIOBase | io.BufferedIOBase):
        return False
    return (
        isinstance(file, io.TextIOBase | codecs.StreamWriter) or getattr(file, "encoding", None) is not None
    )


class CallersFile(io.BufferedIOBase):
    """A caller's open file as a plain binary sink: it is never closed or moved, and takes every byte."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._decode = codecs.getincrementaldecoder("utf-8")().decode if is_text_file(file) else None

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        rest = memoryview(data)
        size = len(rest)
        if self._decode:
            self._file.write(self._decode(bytes(rest)))
        elif isinstance(self._file, io.RawIOBase):
            while rest:
                if not (count := self._file.write(rest)):
                    raise BlockingIOError(errno.EAGAIN, "the file takes no more: open it in blocking mode")
                rest = rest[count:]
        else:
            self._file.write(bytes(rest))
        return size
