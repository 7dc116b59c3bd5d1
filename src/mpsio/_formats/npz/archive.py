"""Moves arrays into and out of a zip. Damage raises `ValueError`.

A stored member goes straight into its final array, and each piece is checksummed and surveyed while it is in
cache. `numpy.load` would copy twice, and trust the sizes in the headers.
"""

import io
import os
import struct
import threading
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any, BinaryIO, cast

import numpy as np
from numpy.typing import NDArray

from mpsio._base.cores import thread_count
from mpsio._base.errors import quote
from mpsio._base.interruptions import raise_if_from_caller
from mpsio._base.threads import ThreadPool
from mpsio._base.tuning import tuning
from mpsio._formats.npz.layout import ROLES, Arrays
from mpsio._formats.npz.members import (
    MAX_NPY_HEADER,
    Member,
    StoredMembers,
    join_checksums,
    parse_npy_header,
    plain_directory,
)
from mpsio._io.zip import fastest_crc32, open_member
from mpsio._native.array_checks import Survey, survey

_PIECE = 1 << 19
_TAIL_SIZE = 1 << 13  # holds the directory of any file that mpsio writes
_LARGEST_SIZE = 1 << 62  # a damaged directory may state more than a signed integer holds
_PIECES_A_THREAD = 4  # for fewer, starting a thread costs more than it saves
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, RuntimeError, OverflowError)


class TooLarge(Exception):
    pass


def save(arrays: Arrays, file: IO[bytes], deflate: bool) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        for name, array in arrays.items():
            member = zipfile.ZipInfo(f"{name}.npy")  # with a constant date, so that output repeats
            member.compress_type = zipfile.ZIP_DEFLATED if deflate else zipfile.ZIP_STORED
            with archive.open(member, "w", force_zip64=True) as stream:
                np.lib.format.write_array_header_1_0(stream, np.lib.format.header_data_from_array_1_0(array))
                data = np.ascontiguousarray(array).view(np.uint8).data
                for start in range(0, len(data), _PIECE):
                    stream.write(data[start : start + _PIECE])


@contextmanager
def _zip_errors() -> Iterator[None]:
    try:
        yield
    except _ZIP_ERRORS as error:
        raise_if_from_caller(error)
        raise ValueError(f"the zip is broken: {quote(str(error))}") from None
    except BaseException as error:
        raise_if_from_caller(error)
        raise


@dataclass(slots=True)
class _Piece:
    """A part of a large array, which any thread may read."""

    items: NDArray[Any]
    position: int  # in the file
    checksum: int = 0
    survey: Survey | None = None


class _FileReader:
    """Reads any part of a file, on any thread."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._lock = threading.Lock()
        self.data = file.getvalue() if type(file) is io.BytesIO else b""  # the whole file, if it is in memory
        # Threads can read a file on disk at the same time, because preadv moves no shared position.
        is_os_file = type(getattr(file, "raw", file)) is io.FileIO and hasattr(os, "preadv")
        self._descriptor = file.fileno() if is_os_file else None
        self.size = file.seek(0, os.SEEK_END)

    def fill(self, target: memoryview, position: int) -> None:
        while target:
            if self._descriptor is not None:
                count = os.preadv(self._descriptor, [target], position)
            else:
                with self._lock:
                    self._file.seek(position)
                    piece = self._file.read(len(target))
                count = len(piece)
                target[:count] = piece
            if not count:
                raise ValueError("the file is cut off")
            target, position = target[count:], position + count

    def bytes_at(self, position: int, count: int) -> bytes:
        if self.data:
            return self.data[position : position + count]
        data = bytearray(count)
        self.fill(memoryview(data), position)
        return bytes(data)


class Archive:
    def __init__(self, file: IO[bytes], path: str | None, max_bytes: int | None) -> None:
        self.surveys: dict[int, Survey] = {}
        self._file = file
        self._reader = _FileReader(file)
        self._size = self._reader.size
        self._crc32 = fastest_crc32()
        self._stored = StoredMembers(self._reader.bytes_at, self._size, self._crc32, self._reader.data)
        self._unfilled: list[tuple[str, NDArray[Any], int, int, Member]] = []
        tail = self._reader.bytes_at(max(self._size - _TAIL_SIZE, 0), min(self._size, _TAIL_SIZE))
        plain = plain_directory(tail, self._size)
        self._unread = plain or self._any_directory(path)
        most = self._size if plain else _LARGEST_SIZE  # that the arrays can hold
        if (
            max_bytes is not None
            and most > max_bytes
            and sum(item.size for item in self._unread.values()) > max_bytes
        ):
            raise TooLarge

    def _any_directory(self, path: str | None) -> dict[str, Member]:
        open_member(cast(BinaryIO, self._file), path)  # which refuses a damaged zip, and one of other files
        with _zip_errors():
            self._zip = zipfile.ZipFile(self._file)
        listed = self._zip.infolist()
        if len({item.filename for item in listed}) != len(listed):
            raise ValueError("two arrays have the same name")
        # Members that overlap could claim more memory than the file has bytes, so their total is checked.
        if sum(item.compress_size for item in listed) > self._size or not all(
            0 <= item.header_offset < self._size for item in listed
        ):
            raise ValueError("the zip directory lists more than the file holds")
        members = {}
        for item in listed:
            is_stored = item.compress_type == zipfile.ZIP_STORED
            if is_stored and item.file_size != item.compress_size:
                raise ValueError("the zip directory gives an array two sizes")
            size = min(item.file_size, _LARGEST_SIZE)
            name = (
                item.filename.removesuffix(".npy") if item.filename.endswith(".npy") else f"{item.filename}/"
            )
            members[name] = Member(item.header_offset, size, item.CRC, None if is_stored else item)
        return members

    def read(self, name: str, role: str) -> NDArray[Any]:
        array = self._open(name, role)
        self._fill_large_arrays(threads=1)
        return array

    def read_all(self, roles: Mapping[str, str], threads: int | None) -> Arrays:
        """Read the arrays of these names. The archive must hold no other member that is still unread."""
        if unknown := self._unread.keys() - roles.keys():
            name = min(unknown)
            raise ValueError(
                f"it has an unknown member {quote(name[:-1] if name.endswith('/') else f'{name}.npy')}"
            )
        # In the order of the file, so that one read serves many small members.
        arrays = {name: self._open(name, roles[name]) for name in list(self._unread)}
        if missing := roles.keys() - arrays.keys():
            raise ValueError(f"it has no array {min(missing)}")
        self._fill_large_arrays(threads)
        return arrays

    def _open(self, name: str, role: str) -> NDArray[Any]:
        """A large stored array is not filled yet."""
        if (member := self._unread.pop(name, None)) is None:
            raise ValueError(f"it has no array {name}")
        if (packed := member.packed) is None:
            return self._stored.open(name, ROLES[role], member, self._unfilled)
        if packed.compress_type != zipfile.ZIP_DEFLATED:
            raise ValueError(f"{name} is neither stored nor deflated")
        return self._read_deflated(name, role, packed)

    def _fill_large_arrays(self, threads: int | None) -> None:
        if not self._unfilled:
            return
        parts = [self._pieces_of(array, position) for _, array, position, _, _ in self._unfilled]
        left = deque(piece for pieces in parts for piece in pieces)
        helpers = 0
        if threads != 1 and (most := self._size // (_PIECES_A_THREAD * self._piece_size())) > 1:
            helpers = min(thread_count(threads), most) - 1
        with ThreadPool(helpers) as pool:
            tasks = [pool.submit(self._read_pieces, left) for _ in range(helpers)]
            self._read_pieces(left)
            for task in tasks:
                task.result()
        for (name, array, _, checksum, member), pieces in zip(self._unfilled, parts, strict=True):
            whole = self.surveys[id(array)] = cast(Survey, pieces[0].survey)
            for piece in pieces:
                checksum = join_checksums(checksum, piece.checksum, piece.items.nbytes)
                if piece.survey is not whole:
                    whole.extend(cast(Survey, piece.survey))
            if checksum != member.checksum:
                raise ValueError(f"{name} fails its checksum")
        self._unfilled.clear()

    @staticmethod
    def _piece_size() -> int:
        return 2 * tuning.chunk_size

    def _pieces_of(self, array: NDArray[Any], position: int) -> list[_Piece]:
        step = max(self._piece_size() // array.itemsize, 1)
        starts = range(0, len(array), step)
        return [_Piece(array[start : start + step], position + start * array.itemsize) for start in starts]

    def _read_pieces(self, left: deque[_Piece]) -> None:
        """Read pieces until none is left. After an error or Ctrl-C, the other threads find none."""
        try:
            while (piece := _next_of(left)) is not None:
                data = piece.items.data.cast("B")
                self._reader.fill(data, piece.position)
                piece.checksum, piece.survey = self._crc32(data, 0), survey(piece.items)
        finally:
            left.clear()

    def _read_deflated(self, name: str, role: str, member: zipfile.ZipInfo) -> NDArray[Any]:
        """Memory grows with the data read. `zipfile` stops at the listed size, and tests the checksum."""
        data = bytearray()
        with _zip_errors(), self._zip.open(member) as stream:
            head = stream.read(MAX_NPY_HEADER)
            size = min(member.file_size, _LARGEST_SIZE)
            length, dtype, shape = parse_npy_header(name, ROLES[role], head, size)
            data += head[length:]
            while piece := stream.read(_PIECE):
                data += piece
        if length + len(data) != member.file_size:
            raise ValueError(f"{name} is cut off")
        return np.frombuffer(data, dtype).reshape(shape)


def _next_of(left: deque[_Piece]) -> _Piece | None:
    with suppress(IndexError):
        return left.popleft()
    return None
