"""Serves a batch's paths into a compressed tar archive from one pass over it, whatever their order."""

import os
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any

from mpsio._base.errors import ParseError
from mpsio._io.locations import member_path, path_of, split_member_path
from mpsio._io.members import Entry, MemberFile
from mpsio._io.stream import PIECE_SIZE, fault
from mpsio._io.url_text import StorageOptions


class TarMembers:
    """Copies the members into a nameless temporary file. Only the caller's thread may use it."""

    def __init__(self, sources: object, storage_options: StorageOptions = None) -> None:
        self._storage_options = storage_options
        # A list tells which members will be wanted. Of other iterables that is unknown, so all are kept.
        self._sources = sources if isinstance(sources, list | tuple | set | frozenset) else None
        self._wanted: dict[str, set[str]] | None = None
        # For each location: the members, or why there are none; or None if workers can open it themselves.
        self._archives: dict[str, dict[str, Entry] | ParseError | None] = {}
        self._copies: IO[bytes] | None = None

    def source_for(self, source: Any) -> Any:
        """An open file in place of a path into a compressed tar archive. Any other source stays as it is."""
        if (inside := _location_and_name(source)) is None:
            return source
        location, name = inside
        if location not in self._archives:
            try:
                self._archives[location] = self._copy_members(location)
            except IsADirectoryError:  # a URL's folder that has an archive's name
                self._archives[location] = None
            except ParseError as error:
                self._archives[location] = error.with_traceback(None)
        entries, path = self._archives[location], member_path(location, name)
        if isinstance(entries, ParseError):
            raise fault(entries.code, entries.message, path)
        if entries is None:
            return source
        if name not in entries:
            from mpsio._io.archives import no_such_member

            raise no_such_member(path, name, entries)
        return MemberFile(path, entries[name], self._content(entries[name]))

    def close(self) -> None:
        if self._copies is not None:
            self._copies.close()

    def _is_wanted(self, location: str, name: str) -> bool:
        if self._sources is None:
            return True
        if self._wanted is None:
            self._wanted = defaultdict(set)
            for archive, member in filter(None, map(_location_and_name, self._sources)):
                self._wanted[archive].add(member)
        return name in self._wanted[location]

    def _copy_members(self, location: str) -> dict[str, Entry] | None:
        import tempfile

        from mpsio._io.archives import open_archive

        with open_archive(location, self._storage_options) as archive:
            if archive is None or archive.is_cheap_to_reopen:
                return None
            copies = self._copies = self._copies or tempfile.TemporaryFile()  # noqa: SIM115
            entries = {}
            for member in archive.members():
                entry = entries[member.entry.name] = member.entry._replace(place=copies.seek(0, os.SEEK_END))
                if entry.refusal is None and self._is_wanted(location, entry.name):
                    while piece := member.stream.read(PIECE_SIZE):
                        copies.write(piece)
            return entries

    def _content(self, entry: Entry) -> Iterator[bytes]:
        assert self._copies is not None
        for done in range(0, entry.size, PIECE_SIZE):
            self._copies.seek(entry.place + done)
            yield self._copies.read(min(PIECE_SIZE, entry.size - done))


def _location_and_name(source: object) -> tuple[str, str] | None:
    path = path_of(source)
    return None if path is None else split_member_path(path)
