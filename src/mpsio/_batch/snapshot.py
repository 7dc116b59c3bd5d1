"""Copies a source that may change once the next item of a batch is taken.

The members of a tar share one file position, and the caller's generator may close a file or refill a buffer
as soon as it resumes. No test can tell which sources are safe, so workers get only paths and copies.
"""

import io
import os
from collections import deque
from typing import Any

from mpsio._base.interruptions import is_from_caller
from mpsio._io.locations import is_zipfile_path, path_of
from mpsio._io.stream import PIECE_SIZE

# A larger source is not worth the memory of a copy: one read of it keeps several cores busy.
MAX_COPY_SIZE = 16 << 20
_PLAIN_FILES = (io.FileIO, io.BufferedReader, io.BufferedRandom, io.BytesIO)


def take_snapshot(source: Any) -> tuple[Any, bool]:
    """A source with the same content, and whether it may be read later. If not, read it at once."""
    if isinstance(source, str | bytes | os.PathLike):
        return source, True
    if is_zipfile_path(source):
        from mpsio._io.zip import member_at

        return take_snapshot(path_of(source) or member_at(source))
    try:
        with memoryview(source) as view:
            return (view.tobytes(), True) if view.nbytes <= MAX_COPY_SIZE else (source, False)
    except TypeError:
        pass
    if not hasattr(source, "read") or isinstance(source.read(0), str):
        return source, False
    if type(source) in _PLAIN_FILES and source.seekable():
        start = source.tell()
        size = source.seek(0, os.SEEK_END) - start
        source.seek(start)
        if size > MAX_COPY_SIZE:
            return source, False
    file = _ReadAhead(source)
    if not file.is_complete:
        return file, False
    copy = io.BytesIO(b"".join(file.pieces))
    copy.name = file.name  # for messages
    return copy, True


class _ReadAhead:
    """Reads the start of a binary file now. `read` gives that, and then the rest or the failure."""

    def __init__(self, file: Any) -> None:
        name = getattr(file, "name", None)
        self.name = os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else None
        self.pieces: deque[bytes] = deque()
        self._file = file
        self._failure: Exception | None = None
        size, piece = 0, None
        try:
            while size <= MAX_COPY_SIZE and (piece := file.read(PIECE_SIZE)):
                self.pieces.append(piece)
                size += len(piece)
        except Exception as error:  # a fault in the text before it is still the one to report
            if is_from_caller(error):
                raise
            self._failure = error
        self.is_complete = piece == b""

    def read(self, size: int) -> Any:
        if not size:
            return b""
        if self.pieces:
            piece = self.pieces.popleft()
            if len(piece) > size:
                self.pieces.appendleft(piece[size:])
            return piece[:size]
        if self._failure is not None:
            raise self._failure
        return self._file.read(size)
