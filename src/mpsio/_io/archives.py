"""Opens a zip or tar archive, to list its members or to read one."""

import errno
import os
import threading
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO, NamedTuple, cast

from mpsio._base.codes import Code
from mpsio._base.errors import ParseError
from mpsio._io import zip as _zip
from mpsio._io.compression import MAX_LAYERS, compression_of, decompress
from mpsio._io.locations import has_archive_name, member_path
from mpsio._io.members import MAX_MEMBERS, NO_SUCH_MEMBER, REPEATED, Access, Entry, MemberFile
from mpsio._io.remote_file import RemoteFile
from mpsio._io.spool import spool
from mpsio._io.stream import PIECE_SIZE, Stream, fault, file_stream
from mpsio._io.tar import BLOCK_SIZE, TarReader, is_tar
from mpsio._io.url_text import is_url, plain_name, redact

_MAX_CACHED_DIRECTORIES = 64
# So many bytes at the end of an archive are compared, to tell whether it has been rewritten.
_TAIL_SIZE = 1 << 16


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
    """A zip archive or a plain, local tar file, whose members can be read in any order."""

    def __init__(self, location: str, file: BinaryIO, directory: Directory, is_local: bool) -> None:
        self.location = location
        self.directory = directory
        self._file = file
        self.is_cheap_to_reopen = is_local

    def fetch(self, names: Collection[str], max_bytes: int, resources: ExitStack) -> None:
        """Get these members of a remote zip in one request, if they fill much of it and a copy is allowed."""
        remote: object = self._file
        places = [self.directory.entries[name].place for name in names if name in self.directory.entries]
        if not isinstance(remote, RemoteFile) or len(places) < 2:
            return
        end = min(max(map(_zip.end_of, places)), remote.size or 0)
        if end <= max_bytes and 2 * sum(_zip.end_of(place) - place.header_offset for place in places) >= end:
            remote.seek(0)
            remote.expect_up_to(end)
            pieces = (remote.read(min(PIECE_SIZE, end - start)) for start in range(0, end, PIECE_SIZE))
            self._file = resources.enter_context(spool(Stream(pieces, remote.name)))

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
    """A compressed or remote tar archive, which can be gone through only once, in its own order."""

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


def open_archive(
    location: str, access: Access, resources: ExitStack
) -> IndexedArchive | StreamedArchive | None:
    """The archive at a location, or None if the file is none. It stays open until `resources` is closed."""
    is_zip_name = plain_name(location).lower().endswith(".zip")
    if is_url(location):
        file = _open_remote(location, is_zip_name, access, resources)
    else:
        file = resources.enter_context(open(location, "rb"))  # noqa: SIM115
    if file.seekable():
        head = file.read(BLOCK_SIZE)
        if is_tar(head) and not is_url(location):
            return IndexedArchive(location, file, _directories.get(location, file, "tar"), is_local=True)
        # In an archive that has this name and a directory, only the first member is damaged.
        if compression_of(head) == "zip" or (
            is_zip_name and not compression_of(head) and _zip.has_directory(file)
        ):
            return _open_zip(location, file, not is_url(location), access, resources)
        file.seek(0)
        if isinstance(file, RemoteFile):
            file.expect_up_to(file.size or 0)
    return _open_stream(location, file_stream(file, location), access, resources)


def _open_remote(url: str, wants_ranges: bool, access: Access, resources: ExitStack) -> BinaryIO:
    from mpsio._io.urls import open_url

    downloads = access.downloads
    if downloads is not None and url in downloads:
        downloads[url].seek(0)
        return downloads[url]
    file = resources.enter_context(open_url(url, access.storage_options, wants_ranges, accepts_page=False))
    may_be_copied = has_archive_name(url) and file.size is not None and file.size <= access.max_bytes
    if downloads is None or file.seekable() or not may_be_copied:
        return cast(BinaryIO, file)
    data = file_stream(file, url)
    data.limit = access.max_bytes  # in case the stated size is wrong
    downloads[url] = spool(data)
    return downloads[url]


def open_member(location: str, name: str, access: Access, resources: ExitStack) -> MemberFile:
    """One member. The archive stays open until `resources` is closed."""
    path = member_path(location, name)
    with _blaming(path):
        archive = open_archive(location, access, resources)
    if archive is None:
        raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), redact(path))
    return archive.open(name)


def _open_zip(
    location: str, file: BinaryIO, is_local: bool, access: Access, resources: ExitStack
) -> IndexedArchive | StreamedArchive:
    directory = (
        _directories.get(location, file, "zip") if is_local else _read_directory(location, file, "zip")
    )
    archive = IndexedArchive(location, file, directory, is_local)
    if directory.is_one_file:  # then zip may be the compression of a tar archive
        for name in directory.entries:
            if name.lower().endswith((".tar", ".tgz")) or ".tar." in name.lower():
                return _open_stream(location, archive.open(name).stream, access, None) or archive
    return archive


def _open_stream(
    location: str, data: Stream, access: Access, resources: ExitStack | None
) -> IndexedArchive | StreamedArchive | None:
    """The archive under any compressions. A zip needs a temporary copy, and so `resources` to own that."""
    for _ in range(MAX_LAYERS + 1):
        if is_tar(head := data.peek(BLOCK_SIZE)):
            return StreamedArchive(location, data)
        if (kind := compression_of(head)) == "zip" and resources is not None:
            data.limit = access.max_bytes
            return _open_zip(location, resources.enter_context(spool(data)), False, access, resources)
        if kind is None or kind == "zip":
            break
        data = Stream(decompress(data, kind), location)
    while len(head) < BLOCK_SIZE and data.read(BLOCK_SIZE):  # raises the failure that cut it short, if any
        pass
    return None


def _version_of(file: BinaryIO) -> tuple[int, ...]:
    """A value that changes when a local file is rewritten.

    File times are too coarse to show a quick rewrite. So the end of the file counts too, where a zip archive
    lists the checksums of its members.
    """
    status = os.fstat(file.fileno())
    file.seek(max(status.st_size - _TAIL_SIZE, 0))
    checksum = zlib.crc32(file.read(_TAIL_SIZE))
    file.seek(0)
    return status.st_size, checksum, status.st_dev, status.st_ino, status.st_mtime_ns, status.st_ctime_ns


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
    """The directories of the local archives that this process used last. It keeps no file open."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.Lock()
        self._kept: dict[str, tuple[object, Directory]] = {}

    def get(self, location: str, file: BinaryIO, kind: str) -> Directory:
        version = _version_of(file)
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
