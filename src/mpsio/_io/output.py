"""Takes pieces of text, formatted side by side, to a file in order and through a compressor."""

import codecs
import errno
import io
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import IO, Any

from mpsio._base.extras import require
from mpsio._base.threads import ThreadPool
from mpsio._base.tuning import tuning

# Text, or a call that gives some as a bytes-like object.
Piece = bytes | Callable[[], Any]

BYTES_A_LINE = 48  # with short names
_PIECES_A_THREAD = 2


def lines_a_piece(width: int = BYTES_A_LINE) -> int:
    """Few enough for the text to stay in cache and in reused memory, even at two lines to an item."""
    return max(1, tuning.chunk_size // (2 * width))


def spans(count: int, width: int = BYTES_A_LINE) -> Iterator[slice]:
    """Cuts so many lines into pieces."""
    step = lines_a_piece(width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def pour(pieces: Iterable[Piece], file: IO[bytes], lines: int, threads: int) -> None:
    """Write about so many lines. Workers keep only a few pieces ahead, which bounds the memory."""
    if threads == 1 or lines * BYTES_A_LINE < tuning.min_threaded_size:
        for piece in pieces:
            file.write(piece if isinstance(piece, bytes) else memoryview(piece()))
        return
    waiting: deque[bytes | Future[Any]] = deque()

    def write_first() -> None:
        first = waiting.popleft()
        file.write(first if isinstance(first, bytes) else memoryview(first.result()))

    with ThreadPool(threads) as pool:
        for piece in pieces:
            waiting.append(piece if isinstance(piece, bytes) else pool.submit(piece))
            if len(waiting) > threads * _PIECES_A_THREAD:
                write_first()
        while waiting:
            write_first()


def is_text_file(file: Any) -> bool:
    if isinstance(file, io.RawIOBase | io.BufferedIOBase):
        return False
    return (
        isinstance(file, io.TextIOBase | codecs.StreamWriter) or getattr(file, "encoding", None) is not None
    )


class Borrowed(io.BufferedIOBase):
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


def compressed(
    file: IO[bytes], compression: str | None, member: str, threads: int
) -> AbstractContextManager[Any]:
    """A file that compresses into `file` as one stream, which every reader of the codec can take."""
    if compression == "gzip":
        return _gzip(file)
    if compression == "bzip2":
        import bz2

        return bz2.BZ2File(file, "wb")
    if compression == "xz":
        import lzma

        return lzma.LZMAFile(file, "wb", preset=2)  # the default is many times as slow on such regular text
    if compression == "zstd":
        return _zstd(file, threads)
    if compression == "lz4":
        return _lz4(file)
    if compression == "zip":
        return _zip(file, member)
    return nullcontext(file)


def _gzip(file: IO[bytes]) -> AbstractContextManager[Any]:
    try:
        from isal.igzip import GzipFile
    except ImportError:
        import gzip

        return gzip.GzipFile("", "wb", 4, file, mtime=0)
    return GzipFile("", "wb", 2, file, mtime=0)  # type: ignore[no-untyped-call]


def _zstd(file: IO[bytes], threads: int) -> AbstractContextManager[Any]:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    parameter = zstd.CompressionParameter
    workers = min(threads, parameter.nb_workers.bounds()[1])  # from one on, their number does not show
    try:
        # The library starts its own threads at the first call. Find out now whether it can.
        zstd.ZstdCompressor(options={parameter.nb_workers: workers}).compress(b"")
    except (zstd.ZstdError, MemoryError):
        workers = 0
    return zstd.ZstdFile(file, "wb", options={parameter.checksum_flag: 1, parameter.nb_workers: workers})


def _lz4(file: IO[bytes]) -> AbstractContextManager[Any]:
    frame = require("lz4", "writing lz4", "lz4.frame")
    return frame.LZ4FrameFile(file, "wb", content_checksum=True)  # type: ignore[no-any-return]


@contextmanager
def _zip(file: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    import zipfile

    member = zipfile.ZipInfo(name)
    member.compress_type = zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(file, "w") as archive, archive.open(member, "w", force_zip64=True) as stream:
        yield stream
