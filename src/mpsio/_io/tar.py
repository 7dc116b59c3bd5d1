"""Goes through a tar archive from start to end. `tarfile` reads the headers.

`tarfile` takes a damaged or missing header for the end of the archive, so the end is checked here.
"""

import tarfile
from collections.abc import Iterator
from typing import Any, BinaryIO

from mpsio._base.codes import Code
from mpsio._base.errors import ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._io.locations import member_name
from mpsio._io.members import LINK, Entry, check_member_count
from mpsio._io.stream import PIECE_SIZE, Stream, fault, piece_size

BLOCK_SIZE = tarfile.BLOCKSIZE
_SIGNATURE, _SIGNATURE_OFFSET = b"ustar", 257
_MAX_HEADER_SIZE = 1 << 20  # of an extended header, which is read whole
_MAX_NAME_LENGTH = 4096
_SPARSE = "this member is a sparse file: unpack it first"


def is_tar(head: bytes) -> bool:
    """Text can hold the signature too, but not the zero bytes of a header."""
    return head.startswith(_SIGNATURE, _SIGNATURE_OFFSET) and 0 in head[:_SIGNATURE_OFFSET]


class TarReader:
    """Reads a stream, or a seekable file. `read`, `seek` and `tell` are there for `tarfile`."""

    def __init__(self, data: Stream | BinaryIO, location: str) -> None:
        self._data = data
        self._location = location
        self._position = 0
        self._last_read = b""
        self._failure: ParseError | OSError | None = None  # a stream raises its failure only once

    def entries(self) -> Iterator[Entry]:
        """Each entry in turn. At the end, the checksums of any compression have been verified."""
        for number, header in enumerate(self._headers(), 1):
            check_member_count(number, self._location)
            if header.size < 0 or len(header.name) > _MAX_NAME_LENGTH:
                raise self._damaged("a header has an impossible size or name")
            if not header.isdir():
                refusal = _SPARSE if header.issparse() else None if header.isreg() else LINK
                yield Entry(member_name(header.name), header.size, header.offset_data, refusal)
        if len(self._last_read) < BLOCK_SIZE:
            raise self._damaged("it ends too early")
        rest = self._last_read
        while rest:
            if rest.count(0) < len(rest):
                raise self._damaged("a header is not valid, so the members from there on are lost")
            rest = bytes(self._take(PIECE_SIZE))

    def content(self, entry: Entry, path: str) -> Iterator[Any]:
        """A member's bytes. Those of a stream must be taken before the next entry is."""
        try:
            done = 0
            while done < entry.size:
                self.seek(entry.place + done)
                if not (piece := self._take(min(entry.size - done, piece_size(done)))):
                    raise self._damaged("it ends too early")
                done += len(piece)
                yield piece
        except ParseError as error:
            raise fault(error.code, error.message, path) from None

    def _headers(self) -> Iterator[tarfile.TarInfo]:
        try:
            archive: Any = tarfile.TarFile(fileobj=self, encoding="utf-8")  # type: ignore[arg-type]
            while (header := archive.next()) is not None:
                archive.members.clear()  # or it would keep every header
                yield header
        except ParseError:
            raise
        except (tarfile.TarError, ValueError, OverflowError, IndexError, RecursionError) as error:
            if is_from_caller(error):
                raise
            raise self._damaged(str(error)) from None

    def _damaged(self, reason: str) -> ParseError:
        return fault(Code.NE_COMPRESSION, f"the tar archive is damaged or cut off ({reason})", self._location)

    def _take(self, size: int) -> bytes | memoryview:
        if self._failure is not None:
            raise self._failure
        try:
            piece = self._data.read(size)
        except (ParseError, OSError) as error:
            self._failure = error
            raise
        self._position += len(piece)
        return piece

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _MAX_HEADER_SIZE:
            raise self._damaged("a header is too long")
        data = b""
        while len(data) < size and (piece := self._take(size - len(data))):
            data += piece
        self._last_read = data
        return data

    def seek(self, position: int) -> None:
        if position < self._position:
            raise self._damaged("a header points backwards")
        if isinstance(self._data, Stream):
            while self._position < position and self._take(position - self._position):
                pass
        elif position > self._position:
            # A file system refuses to seek far beyond the end of a file.
            self._position = self._data.seek(min(position, self._data.seek(0, 2)))

    def tell(self) -> int:
        return self._position
