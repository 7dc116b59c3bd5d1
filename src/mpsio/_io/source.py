"""Opens whatever a reader is given, and stacks the decoders that turn it into segments of text."""

import errno
import io
import mmap
import os
import re
import stat
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from typing import IO, Any, Protocol, TypeAlias

from mpsio._base.codes import Code
from mpsio._base.interruptions import is_from_caller
from mpsio._io.compression import MAGIC_SIZE, MAX_LAYERS, compression_of, decompress, expected_size
from mpsio._io.encoding import SAMPLE_SIZE, encode_text, encoding_of, transcode
from mpsio._io.locations import is_zipfile_path, path_of, split_member_path
from mpsio._io.members import DEFAULT_MAX_BYTES, Access, MemberFile
from mpsio._io.memory_source import MemorySource
from mpsio._io.segments import HEAD_SIZE, SMALL_SIZE, Progress, Segment, Source
from mpsio._io.spool import spool
from mpsio._io.stream import Stream, fault, file_stream
from mpsio._io.stream_source import StreamSource
from mpsio._io.url_text import StorageOptions, is_url, redact
from mpsio._native import files

__all__ = ["DEFAULT_MAX_BYTES", "MAX_MPS_LINE", "Progress", "Segment", "Source", "SourceLike", "open_source"]


class _ZipfilePath(Protocol):
    """Stands for `zipfile.Path`, whose module is slow to import."""

    @property
    def at(self) -> str: ...
    def read_bytes(self) -> bytes: ...


PathLike: TypeAlias = str | os.PathLike[Any] | _ZipfilePath
SourceLike: TypeAlias = (
    PathLike | bytes | bytearray | memoryview | mmap.mmap | IO[bytes] | IO[str] | io.IOBase
)

MAX_MPS_LINE = 1 << 20
# On macOS and BSD, opening one of these shares the position of a file that is open already.
_DESCRIPTOR_PATHS = ("/dev/fd/", "/dev/stdin")
# A compressed file up to this size is read in one call.
_SMALL_COMPRESSED_SIZE = 1 << 22
_TEXT_AS_PATH = "a str is taken for a path; to read a model's text, pass text.encode() or io.StringIO(text)"
_URL_AS_PATH = "a Path always names a local file; pass a URL as a str"
# The header of the first member of each .npz that mpsio writes. Such a file needs no other test.
_NPZ_START = re.compile(rb"PK\x03\x04.{26}mpsio_version\.npy", re.DOTALL)
_READ_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0)


def open_source(
    source: SourceLike,
    *,
    memory_map: bool = True,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    progress: Progress | None = None,
    max_line: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
    threads: int | None = 1,
) -> Source:
    """Open a path, a bytes-like object or an open file. The result closes only what was opened here."""
    opener = _Opener(encoding, max_bytes, threads)
    try:
        opened = (
            opener.open_url(str(source), storage_options)
            if is_url(source)
            else opener.open(source, memory_map)
        )
    except BaseException:
        opener.give_ownership(Source()).close()
        raise
    opened.progress, opened.max_line = progress, max_line
    if opener.is_local and isinstance(opened, StreamSource):
        opened.decodes_anywhere = not opener.has_own_threads
        opened.reopen = partial(
            _reopen,
            source,
            opener.start,
            memory_map=memory_map,
            encoding=encoding,
            max_bytes=max_bytes,
            threads=threads,
        )
    return opener.give_ownership(opened)


def _reopen(source: Any, start: int | None, **options: Any) -> Source:
    """Open a source once more. An open file first goes back to where it stood."""
    if start is not None:
        source.seek(start)
    return open_source(source, **options)


def _map(descriptor: int, size: int) -> files.MappedFile | None:
    try:
        return files.MappedFile(descriptor, size)
    except OSError as error:  # the file system or the address space does not allow it
        if is_from_caller(error):
            raise
        return None


def _archive(file: Any, size: int) -> Source:
    source = Source()
    source.archive, source.total = file, size
    return source


class _Opener:
    """Holds what has been opened, until there is a source to own it."""

    __slots__ = (
        "_encoding",
        "_max_bytes",
        "_owned",
        "_path",
        "_threads",
        "has_own_threads",
        "is_local",
        "start",
    )

    def __init__(self, encoding: str | None, max_bytes: int, threads: int | None) -> None:
        self._encoding = encoding
        self._threads = threads
        self._max_bytes = max_bytes
        self._owned: list[Any] = []
        self._path: str | None = None
        # Whether the input can be read again, from any thread, and never makes a reader wait long.
        self.is_local = False
        self.start: int | None = None  # the position that an open file had
        self.has_own_threads = False  # a codec decodes ahead already

    def give_ownership(self, source: Source) -> Source:
        source.path, source.owned = self._path, self._owned[::-1]
        return source

    def open(self, source: Any, memory_map: bool) -> Source:
        if (path := path_of(source)) is not None:
            return self._open_path(path, memory_map)
        if is_zipfile_path(source):
            from mpsio._io import zip as _zip

            return self._open_member(_zip.member_at(source))
        try:
            view = memoryview(source)
        except TypeError:
            if hasattr(source, "read"):
                return self._open_file(source)
            kind = type(source).__name__
            raise TypeError(
                f"source must be a path, a bytes-like object or an open file, not {kind}"
            ) from None
        self.is_local = True
        with view:
            if isinstance(source, bytes) or not view.c_contiguous or not view.nbytes:
                return self._open_bytes(source if isinstance(source, bytes) else view.tobytes())
            return self._open_bytes(self._own(view.cast("B")))

    def open_url(self, url: str, storage_options: Mapping[str, Any] | None) -> Source:
        from mpsio._io.urls import open_url

        self._path = redact(url)
        if (inside := split_member_path(url)) is not None:
            with suppress(IsADirectoryError, NotADirectoryError):  # a folder may have an archive's name
                return self._open_in_archive(*inside, storage_options)
        file = self._own(open_url(url, storage_options))
        stored = file_stream(file, self._path)
        has_known_end = file.has_known_end or compression_of(stored.peek(MAGIC_SIZE)) is not None
        source = self._decode(stored, file.size, None)
        source.has_known_end = has_known_end
        return source

    def _own(self, resource: Any) -> Any:
        self._owned.append(resource)
        return resource

    def _is_plain(self, head: bytes, size: int) -> bool:
        """Whether the parser can take the input as it is."""
        return size <= self._max_bytes and not compression_of(head) and not encoding_of(head, self._encoding)

    def _open_path(self, path: str, memory_map: bool) -> Source:
        self._path = path
        # A bare descriptor spares a small file the cost of a file object.
        try:
            descriptor = os.open(path, _READ_FLAGS)
        except (OSError, ValueError) as error:  # on Windows, a very long path is a ValueError
            if is_from_caller(error):
                raise
            if "\n" in path or "\r" in path:
                number = getattr(error, "errno", errno.EINVAL)
                raise OSError(number, _TEXT_AS_PATH, f"{path[:30]}...") from None
            if os.path.isdir(path):  # Windows says that permission is denied
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path) from None
            if (shown := redact(path)) != path:
                raise FileNotFoundError(errno.ENOENT, _URL_AS_PATH, shown) from None
            is_missing = isinstance(error, NotADirectoryError | FileNotFoundError)
            if not is_missing or (inside := split_member_path(path)) is None:
                raise
            descriptor = None
        if descriptor is None:
            assert inside is not None
            return self._open_in_archive(*inside)
        try:
            mode, size = files.mode_and_size(descriptor)
            if stat.S_ISDIR(mode):
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
            size = size if stat.S_ISREG(mode) else 0
            self.is_local = size > 0 and not path.startswith(_DESCRIPTOR_PATHS)
            if size:
                data = os.read(descriptor, size + 1 if size <= SMALL_SIZE else HEAD_SIZE)
                if len(data) == size:
                    return self._open_bytes(data)
                if _NPZ_START.match(data):
                    return _archive(self._own(io.FileIO(os.dup(descriptor))), size)
                if memory_map and self._is_plain(data, size) and (mapped := _map(descriptor, size)):
                    return MemorySource(self._own(memoryview(mapped)), data[:HEAD_SIZE], mapped)
                if size <= _SMALL_COMPRESSED_SIZE and compression_of(data):
                    os.lseek(descriptor, 0, os.SEEK_SET)
                    if len(data := os.read(descriptor, size + 1)) == size:
                        return self._open_bytes(data)
                os.lseek(descriptor, 0, os.SEEK_SET)
            file = self._own(io.FileIO(os.dup(descriptor)))
        finally:
            files.close(descriptor)
        return self._decode(file_stream(file, path), size or None, (lambda: file) if size else None)

    def _open_in_archive(self, location: str, name: str, storage_options: StorageOptions = None) -> Source:
        from mpsio._io.archives import open_member

        self.is_local = not is_url(location)
        access = Access(storage_options, self._max_bytes)
        return self._open_member(open_member(location, name, access, self._own(ExitStack())))

    def _open_member(self, member: MemberFile) -> Source:
        self._path = self._path or member.name
        stream, size = self._own(member.stream), member.entry.size
        if size <= min(_SMALL_COMPRESSED_SIZE, self._max_bytes):
            data = stream.peek(size + 1)
            stream.read(size + 1)
            stream.read(1)  # raises if the member is damaged
            return self._open_bytes(data)
        source = self._decode(stream, size, None)
        source.size = None  # the archive only claims it
        return source

    def _open_bytes(self, data: bytes | memoryview) -> Source:
        head = bytes(data[:HEAD_SIZE])
        if self._is_plain(head, len(data)):
            return MemorySource(data, head)
        if _NPZ_START.match(head):
            return _archive(io.BytesIO(data), len(data))
        return self._decode(Stream(iter([data]), self._path), len(data), lambda: io.BytesIO(data))

    def _open_file(self, file: Any) -> Source:
        name = getattr(file, "name", None)
        self._path = os.fsdecode(name) if name and isinstance(name, str | bytes | os.PathLike) else None
        if isinstance(file.read(0), str):
            text = self._own(Stream(encode_text(file, self._path), self._path))
            text.limit = self._max_bytes
            return StreamSource(text, lambda: text.position)
        # Other classes may seek by decompressing all that lies between.
        if type(file) in (io.FileIO, io.BufferedReader, io.BufferedRandom, io.BytesIO) and file.seekable():
            start = file.tell()
            size = file.seek(0, io.SEEK_END) - start
            file.seek(start)
            if size > 0:
                self.is_local, self.start = True, start
                return self._decode(file_stream(file, self._path), size, None if start else lambda: file)
        return self._decode(file_stream(file, self._path), None, None)

    def _decode(self, stored: Stream, total: int | None, seekable: Callable[[], Any] | None) -> Source:
        """Undo each compression, then the encoding. `seekable` gives the stored bytes as a file."""
        text: Stream = self._own(stored)
        position: Callable[[], int] = lambda: stored.position  # noqa: E731
        expected = total or 0
        for layer in range(MAX_LAYERS + 1):
            if (kind := compression_of(text.peek(MAGIC_SIZE))) is None:
                break
            if layer == MAX_LAYERS:
                message = f"the file is compressed more than {MAX_LAYERS} times over"
                raise fault(Code.NE_COMPRESSION, message, self._path)
            expected = expected_size(kind, expected, seekable if text is stored else None)
            self.has_own_threads |= kind == "bzip2"
            if kind == "zip":
                from mpsio._io import zip as _zip

                if seekable is not None and text is stored:
                    file = seekable()
                    position = file.tell
                else:
                    text.limit = self._max_bytes
                    file = self._own(spool(text))
                if (member := _zip.open_member(file, self._path)) is None:
                    return _archive(file, total or stored.position)
                text = self._own(member)
            else:
                text = self._own(Stream(decompress(text, kind, self._threads), self._path))
            text.limit = self._max_bytes

        text.limit = self._max_bytes
        if encoding := encoding_of(text.peek(SAMPLE_SIZE), self._encoding):
            text = self._own(Stream(transcode(text, encoding), self._path))
        source = StreamSource(text, position)
        source.total, source.expected_size = total, min(expected, self._max_bytes)
        if text is stored and total is not None:
            source.size = total - stored.position  # less any mark
        return source
