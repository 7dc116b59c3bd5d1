"""Moves arrays into and out of a zip. Damage raises `ValueError`.

`zipfile` reads the directory. A stored member then goes straight into its final array, with its checksum
taken while each piece is in cache: `numpy.load` copies twice, and trusts the sizes in the headers.
"""

import io
import math
import os
import re
import struct
import threading
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mpsio._base.errors import quote
from mpsio._base.interruptions import is_from_caller
from mpsio._base.threads import Cancelled, ThreadPool
from mpsio._base.tuning import tuning
from mpsio._formats.npz.layout import ROLES, Arrays
from mpsio._io.zip import LOCAL_HEADER, data_offset, fastest_crc32

_PIECE = 1 << 19
_NPY_START = struct.Struct("<8sH")  # the magic string with version 1.0, and the length of the description
_NPY_DESCRIPTION = re.compile(
    rb"\{'descr': '([<|][a-z]\d)', 'fortran_order': False, 'shape': \((?:(\d{1,19}),)?\), \} *\n"
)
_MAX_NPY_HEADER = 1024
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
        if is_from_caller(error):
            raise
        raise ValueError(f"the zip is broken: {quote(str(error))}") from None


def _parse_npy_header(name: str, role: str, head: bytes, size: int) -> tuple[int, str, tuple[int, ...]]:
    """The header length, the type and the shape of a member of `size` bytes that begins with `head`."""
    magic, length = _NPY_START.unpack_from(head.ljust(_NPY_START.size))
    length += _NPY_START.size
    match = _NPY_DESCRIPTION.fullmatch(head[_NPY_START.size : length])
    if magic != b"\x93NUMPY\x01\x00" or length > len(head) or not match:
        raise ValueError(f"{name} is not a plain .npy array")
    dtype, shape = match[1].decode(), (int(match[2]),) if match[2] else ()
    types, dimensions = ROLES[role]
    if dtype not in types or len(shape) != dimensions:
        raise ValueError(f"{name} must be a {'vector' if dimensions else 'scalar'} of {' or '.join(types)}")
    if length + math.prod(shape) * np.dtype(dtype).itemsize != size:
        raise ValueError(f"{name} does not have the length that its header gives")
    return length, dtype, shape


class Archive:
    def __init__(self, file: IO[bytes], max_bytes: int | None) -> None:
        self._file = file
        self._lock = threading.Lock()
        self._is_given_up = False
        self._crc32 = fastest_crc32()
        # Threads can read a file on disk at the same time, because preadv moves no shared position.
        is_os_file = type(getattr(file, "raw", file)) is io.FileIO and hasattr(os, "preadv")
        self._descriptor = file.fileno() if is_os_file else None
        self._size = file.seek(0, os.SEEK_END)
        with _zip_errors():
            self._zip = zipfile.ZipFile(file)
        members = self._zip.infolist()
        self._unread = {member.filename: member for member in members}
        if len(self._unread) != len(members):
            raise ValueError("two arrays have the same name")
        # Members that overlap could claim more memory than the file has bytes, so their total is checked.
        if sum(member.compress_size for member in members) > self._size or not all(
            0 <= member.header_offset < self._size for member in members
        ):
            raise ValueError("the zip directory lists more than the file holds")
        self._total = sum(member.file_size for member in members)
        if any(m.compress_type == zipfile.ZIP_STORED and m.file_size != m.compress_size for m in members):
            raise ValueError("the zip directory gives an array two sizes")
        if max_bytes is not None and self._total > max_bytes:
            raise TooLarge

    def read(self, name: str, role: str) -> NDArray[Any]:
        member = self._unread.pop(f"{name}.npy", None)
        if member is None:
            raise ValueError(f"it has no array {name}")
        if member.compress_type == zipfile.ZIP_STORED:
            return self._read_stored(name, role, member)
        if member.compress_type == zipfile.ZIP_DEFLATED:
            return self._read_deflated(name, role, member)
        raise ValueError(f"{name} is neither stored nor deflated")

    def read_all(self, roles: Mapping[str, str], threads: int) -> Arrays:
        """Read the arrays of these names. The archive must hold no other member that is still unread."""
        if unknown := self._unread.keys() - {f"{name}.npy" for name in roles}:
            raise ValueError(f"it has an unknown member {quote(min(unknown))}")
        sizes = {name.removesuffix(".npy"): member.file_size for name, member in self._unread.items()}
        names = sorted(roles, key=lambda name: -sizes.get(name, 0))
        if threads == 1 or self._total < tuning.min_threaded_size:
            return {name: self.read(name, roles[name]) for name in names}
        with ThreadPool(threads) as pool:
            try:
                return dict(zip(names, pool.map(self.read, names, map(roles.get, names)), strict=True))
            finally:
                self._is_given_up = True

    def _stop_if_given_up(self) -> None:
        """After an error or Ctrl-C, the other threads leave the file alone from their next piece on."""
        if self._is_given_up:
            raise Cancelled

    def _fill(self, target: memoryview, position: int) -> None:
        while target:
            self._stop_if_given_up()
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

    def _bytes_at(self, position: int, count: int) -> bytes:
        data = bytearray(count)
        self._fill(memoryview(data), position)
        return bytes(data)

    def _read_stored(self, name: str, role: str, member: zipfile.ZipInfo) -> NDArray[Any]:
        position = data_offset(member, self._bytes_at(member.header_offset, LOCAL_HEADER.size))
        if position is None or position + member.file_size > self._size:
            raise ValueError(f"{name} is not where the zip directory says")
        head = self._bytes_at(position, min(member.file_size, _MAX_NPY_HEADER))
        length, dtype, shape = _parse_npy_header(name, role, head, member.file_size)
        array = np.empty(shape, dtype)
        data = array.reshape(-1).view(np.uint8).data
        checksum = self._crc32(head[:length], 0)
        for start in range(0, len(data), _PIECE):
            piece = data[start : start + _PIECE]
            self._fill(piece, position + length + start)
            checksum = self._crc32(piece, checksum)
        if checksum != member.CRC:
            raise ValueError(f"{name} fails its checksum")
        return array

    def _read_deflated(self, name: str, role: str, member: zipfile.ZipInfo) -> NDArray[Any]:
        """Memory grows with the data read. `zipfile` stops at the listed size, and tests the checksum."""
        data = bytearray()
        with self._lock, _zip_errors(), self._zip.open(member) as stream:
            head = stream.read(_MAX_NPY_HEADER)
            length, dtype, shape = _parse_npy_header(name, role, head, member.file_size)
            data += head[length:]
            while piece := stream.read(_PIECE):
                self._stop_if_given_up()
                data += piece
        if length + len(data) != member.file_size:
            raise ValueError(f"{name} is cut off")
        return np.frombuffer(data, dtype).reshape(shape)
