"""Serves a batch's paths into a compressed or remote archive from one pass over it, whatever their order."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, BinaryIO

from mpsio._base.errors import ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._io.locations import member_path, path_of, split_member_path
from mpsio._io.members import Access, Entry, MemberFile
from mpsio._io.spool import append, temporary_file
from mpsio._io.stream import PIECE_SIZE, fault
from mpsio._io.url_text import redact

Failure = ParseError | OSError
# Each member's entry, whose place is in the temporary file, or why it has no copy.
Copies = dict[str, Entry | Failure]


class MemberCopies:
    """Copies the members into a nameless temporary file. Only the caller's thread may use it."""

    def __init__(self, sources: object, access: Access) -> None:
        self._access = access
        # A list tells which members will be wanted. Of other iterables that is unknown, so all are kept.
        self._sources = sources if isinstance(sources, list | tuple | set | frozenset) else None
        self._wanted: dict[str, set[str]] | None = None
        # For each location: the members, or why there are none; or None if workers can open it themselves.
        self._archives: dict[str, Copies | Failure | None] = {}
        self._file: BinaryIO | None = None

    def source_for(self, source: Any) -> Any:
        """An open file in place of a path into such an archive. Any other source stays as it is."""
        if (inside := _location_and_name(source)) is None:
            return source
        location, name = inside
        if location not in self._archives:
            try:
                self._archives[location] = self._copy_members(location)
            except IsADirectoryError:  # a URL's folder that has an archive's name
                self._archives[location] = None
            except (ParseError, OSError) as error:
                if is_from_caller(error):
                    raise
                self._archives[location] = error.with_traceback(None)
        copies, path = self._archives[location], member_path(location, name)
        if copies is None:
            return source
        if isinstance(copies, dict) and name not in copies:
            from mpsio._io.archives import no_such_member

            raise no_such_member(path, name, copies)
        found = copies[name] if isinstance(copies, dict) else copies
        if isinstance(found, ParseError):
            raise fault(found.code, found.message, path)
        if isinstance(found, OSError):
            raise OSError(found.errno, found.strerror, redact(path))
        return MemberFile(path, found, self._content(found))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def _is_wanted(self, location: str, name: str) -> bool:
        if self._sources is None:
            return True
        if self._wanted is None:
            self._wanted = defaultdict(set)
            for archive, member in filter(None, map(_location_and_name, self._sources)):
                self._wanted[archive].add(member)
        return name in self._wanted[location]

    def _copy_members(self, location: str) -> Copies | None:
        """In a tar stream, a failure that also hides the later members is raised again by the next step."""
        from mpsio._io.archives import IndexedArchive, open_archive

        with ExitStack() as resources:
            archive = open_archive(location, self._access, resources)
            if archive is None or archive.is_cheap_to_reopen:
                return None
            if isinstance(archive, IndexedArchive):
                names = [name for name in archive.directory.entries if self._is_wanted(location, name)]
                archive.fetch(names, self._access.max_bytes, resources)
            copies: Copies = {}
            for member in archive.members():
                copies[member.entry.name] = member.entry
                if member.entry.refusal is None and self._is_wanted(location, member.entry.name):
                    copies[member.entry.name] = self._copy(member)
            return copies

    def _copy(self, member: MemberFile) -> Entry | Failure:
        member.stream.limit, start = self._access.max_bytes, None
        try:
            self._file = self._file or temporary_file()
            start = self._file.seek(0, os.SEEK_END)
            append(self._file, iter(lambda: member.stream.read(PIECE_SIZE), b""), member.name)
        except (ParseError, OSError) as error:
            if is_from_caller(error):
                raise
            if self._file is not None and start is not None:
                self._file.truncate(start)
            return error.with_traceback(None)
        return member.entry._replace(place=start)

    def _content(self, entry: Entry) -> Iterator[bytes]:
        assert self._file is not None
        for done in range(0, entry.size, PIECE_SIZE):
            self._file.seek(entry.place + done)
            yield self._file.read(min(PIECE_SIZE, entry.size - done))


def _location_and_name(source: object) -> tuple[str, str] | None:
    path = path_of(source)
    return None if path is None else split_member_path(path)
