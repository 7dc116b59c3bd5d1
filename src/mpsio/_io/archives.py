"""Opens a zip or tar archive, to list its members or to read one."""

import errno
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO, NamedTuple

from mpsio._base.codes import Code
from mpsio._base.errors import ParseError
from mpsio._io import zip as _zip
from mpsio._io.compression import MAGIC_SIZE, MAX_LAYERS, compression_of, decompress
from mpsio._io.locations import member_path, open_location, version_of
from mpsio._io.members import MAX_MEMBERS, NO_SUCH_MEMBER, REPEATED, Entry, MemberFile
from mpsio._io.stream import Stream, fault, file_stream
from mpsio._io.tar import BLOCK_SIZE, TarReader, is_tar
from mpsio._io.url_text import StorageOptions, plain_name, redact

_MAX_CACHED_DIRECTORIES = 64


class Directory(NamedTuple):
    entries: dict[str, Entry]  # by name
    is_zip: bool = False
    is_one_file: bool = False  # it is an .npz, or a zip of one file, and so can be read as it is
    failure: tuple[Code, str] | None = None  # what cut the list short


def by_name(entries: Iterable[Entry], into: dict[str, Entry]) -> dict[str, Entry]:
    """Tools differ on which of two members with one name counts, so neither is read."""
    for entry in entries:
        into[entry.name] = entry._replace(refusal=REPEATED) if entry.name in into else entry
    return into


class IndexedArchive:
    """A zip archive or a plain tar file, whose members can be read in any order."""

    def __init__(self, location: str, file: BinaryIO, directory: Directory) -> None:
        self.location = location
        self.directory = directory
        self._file = file
        self.is_cheap_to_reopen = _has_ranges(file)

    def members(self) -> Iterator[MemberFile]:
        """The members by name. Nothing is read from one until it is asked for."""
        for name in sorted(self.directory.entries, key=lambda name: name.split("/")):
            yield self.open(name)
        self._raise_failure(self.location)

    def open(self, name: str) -> MemberFile:
        path = member_path(self.location, name)
        if (entry := self.directory.entries.get(name)) is None:
            self._raise_failure(path)
            raise no_such_member(path, name, self.directory.entries)
        return MemberFile(path, entry, self._content(entry, path))

    def _content(self, entry: Entry, path: str) -> Iterator[Any]:
        if self.directory.is_zip:
            yield from _zip.checked_content(self._file, entry.place, path)
        else:
            self._file.seek(0)
            yield from TarReader(self._file, self.location).content(entry, path)

    def _raise_failure(self, path: str) -> None:
        if self.directory.failure is not None:
            raise fault(*self.directory.failure, path)


class StreamedArchive:
    """A compressed tar archive, which can be gone through only once, in its own order."""

    is_cheap_to_reopen = False

    def __init__(self, location: str, data: Stream) -> None:
        self.location = location
        self._reader = TarReader(data, location)

    def members(self) -> Iterator[MemberFile]:
        """Each member can be read until the next is taken."""
        seen: dict[str, Entry] = {}
        for entry in self._reader.entries():
            path = member_path(self.location, entry.name)
            yield MemberFile(path, by_name([entry], seen)[entry.name], self._reader.content(entry, path))

    def open(self, name: str) -> MemberFile:
        path, members, passed = member_path(self.location, name), self.members(), []
        with _blaming(path):
            for member in members:
                if member.entry.name == name:
                    return MemberFile(path, member.entry, _then_the_rest(member, members))
                passed.append(member.entry.name)
        raise no_such_member(path, name, passed)


def _then_the_rest(member: MemberFile, others: Iterator[MemberFile]) -> Iterator[Any]:
    """A member's content ends only with the archive, because the checksum that covers it comes last."""
    while piece := member.stream.read(member.entry.size + 1):
        yield piece
    with _blaming(member.name):
        if any(other.entry.name == member.entry.name for other in others):
            raise fault(Code.NE_COMPRESSION, REPEATED, member.name)


@contextmanager
def _blaming(path: str) -> Iterator[None]:
    """Make an error of the archive name the member that was asked for."""
    try:
        yield
    except ParseError as error:
        raise fault(error.code, error.message, path) from None


def no_such_member(path: str, name: str, names: Iterable[str]) -> OSError:
    reason = NO_SUCH_MEMBER
    for other in names:
        if not name or other.startswith(f"{name}/"):
            return IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), redact(path))
        if name.startswith(f"{other}/"):
            reason = "a path can lead into only one archive, and not on into a member of it"
    return FileNotFoundError(errno.ENOENT, reason, redact(path))


@contextmanager
def open_archive(
    location: str, storage_options: StorageOptions = None
) -> Iterator[IndexedArchive | StreamedArchive | None]:
    """The archive at a location, or None if the file there is no archive."""
    with open_location(location, storage_options) as file:
        yield _recognise(location, file)


def open_member(
    location: str, name: str, resources: ExitStack, storage_options: StorageOptions = None
) -> MemberFile:
    """One member. The archive stays open until `resources` is closed."""
    path = member_path(location, name)
    with _blaming(path):
        archive = resources.enter_context(open_archive(location, storage_options))
    if archive is None:
        raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), redact(path))
    return archive.open(name)


def _has_ranges(file: BinaryIO) -> bool:
    """False for a file on a server that can only send it from the start."""
    return getattr(file, "has_ranges", True)


def _recognise(location: str, file: BinaryIO) -> IndexedArchive | StreamedArchive | None:
    if not file.seekable():
        data = file_stream(file, location)
        if compression_of(data.peek(MAGIC_SIZE)) != "zip":
            return _as_streamed_tar(location, data)
        file = _zip.spool(data)
    head = file.read(BLOCK_SIZE)
    file.seek(0)
    kind = "tar" if is_tar(head) else compression_of(head)
    if kind is None and plain_name(location).lower().endswith(".zip") and _zip.has_directory(file):
        kind = "zip"  # only its first member is damaged
    if kind not in ("zip", "tar") or (kind == "tar" and not _has_ranges(file)):
        return None if kind is None else _as_streamed_tar(location, file_stream(file, location))
    archive = IndexedArchive(location, file, _directories.get(location, file, kind))
    if archive.directory.is_one_file:  # then zip may be the compression of a tar archive
        for name in archive.directory.entries:
            if name.lower().endswith((".tar", ".tgz")) or ".tar." in name.lower():
                return _as_streamed_tar(location, archive.open(name).stream) or archive
    return archive


def _as_streamed_tar(location: str, data: Stream) -> StreamedArchive | None:
    for _ in range(MAX_LAYERS + 1):
        if is_tar(head := data.peek(BLOCK_SIZE)):
            return StreamedArchive(location, data)
        if (kind := compression_of(head)) in (None, "zip"):
            break
        data = Stream(decompress(data, str(kind)), location)
    while len(head) < BLOCK_SIZE and data.read(BLOCK_SIZE):  # raises the failure that cut it short, if any
        pass
    return None


def _read_directory(location: str, file: BinaryIO, kind: str) -> Directory:
    if kind == "zip":
        entries, is_one_file = _zip.list_entries(file, location)
        return Directory(by_name(entries, {}), is_zip=True, is_one_file=is_one_file)
    found: dict[str, Entry] = {}
    try:
        by_name(TarReader(file, location).entries(), found)
    except ParseError as error:
        return Directory(found, failure=(error.code, error.message))
    return Directory(found)


class _DirectoryCache:
    """The directories of the archives that this process used last. It keeps no file open."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.Lock()
        self._kept: dict[str, tuple[object, Directory]] = {}

    def get(self, location: str, file: BinaryIO, kind: str) -> Directory:
        version = version_of(file)
        with self._lock:  # held while reading, so that the threads of a batch read a directory only once
            kept = self._kept.pop(location, None)
            if kept is None or kept[0] != version:
                kept = version, _read_directory(location, file, kind)
                self._make_room(len(kept[1].entries))
            self._kept[location] = kept
        return kept[1]

    def _make_room(self, count: int) -> None:
        count += sum(len(directory.entries) for _, directory in self._kept.values())
        while self._kept and (count > MAX_MEMBERS or len(self._kept) >= _MAX_CACHED_DIRECTORIES):
            count -= len(self._kept.pop(next(iter(self._kept)))[1].entries)


_directories = _DirectoryCache()
if hasattr(os, "register_at_fork"):  # another thread may hold the lock at that moment
    os.register_at_fork(after_in_child=_directories.reset)
