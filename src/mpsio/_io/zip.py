"""Opens a zip archive: our binary form, one model file, or a member of a collection.

`zipfile` reads the directory. The member goes through our own decompressors, which are faster and,
unlike its own, bound what one call can give.
"""

import errno
import io
import os
import posixpath
import stat
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, BinaryIO

from mpsio._base.codes import Code
from mpsio._base.errors import ParseError, quote
from mpsio._base.interruptions import raise_if_from_caller
from mpsio._io.codec_table import CODECS
from mpsio._io.compression import decompress_member
from mpsio._io.locations import member_name
from mpsio._io.members import LINK, NO_SUCH_MEMBER, Entry, MemberFile, check_member_count
from mpsio._io.remote_file import RemoteFile
from mpsio._io.stream import PIECE_SIZE, Stream, fault, piece_size

_STORED, _LZMA = 0, 14
_METHODS = {method: name for name, codec in CODECS.items() for method in codec.zip_methods}
_ENCRYPTED, _LZMA_END_MARK, _UTF8_NAME = 1, 2, 0x800  # flag bits
_UNREAD_METHODS = {6: "Implode", 9: "Deflate64", 98: "PPMd"}
_STATED_COUNT = 4  # the place of the number of members in `zipfile`'s end record
# A member's own header may hold more extra fields than the directory does.
_HEADER_ALLOWANCE = 256
LOCAL_HEADER = struct.Struct("<4s22xHH")  # the signature, and the sizes of the name and the extra field


def data_offset(member: zipfile.ZipInfo, header: bytes) -> int | None:
    """Where a member's data starts, given the bytes at its header's offset. None if they are no header."""
    signature, name_size, extra_size = LOCAL_HEADER.unpack(header.ljust(LOCAL_HEADER.size))
    if signature != b"PK\x03\x04":
        return None
    return int(member.header_offset + LOCAL_HEADER.size + name_size + extra_size)


@cache
def fastest_crc32() -> Callable[[Any, int], int]:
    try:
        from isal import isal_zlib
    except ImportError:
        return zlib.crc32
    return isal_zlib.crc32


def has_directory(file: BinaryIO) -> bool:
    return zipfile.is_zipfile(file)


def open_member(file: BinaryIO, path: str | None) -> Stream | None:
    """The content of the archive's one file, or None if the archive is made of NumPy arrays."""
    files = _files_in(file, path)
    if _are_arrays(files):
        file.seek(0)
        return None
    if len(files) != 1:
        names = ", ".join([quote(member.filename) for member in files[:3]] + ["..."] * (len(files) > 3))
        advice = "add the name of one to the archive's path, or read them all with mpsio.read_many"
        held = f"{len(files)} files ({names}): {advice}" if files else "no file"
        raise fault(Code.NE_COMPRESSION, f"the zip archive holds {held}", path)
    return Stream(checked_content(file, files[0], path), path)


def list_entries(file: BinaryIO, path: str) -> tuple[list[Entry], bool]:
    """The archive's entries, and whether `open_member` takes the archive as one file."""
    files = _files_in(file, path)
    return list(map(_entry, files)), len(files) == 1 or _are_arrays(files)


def member_at(place: zipfile.Path) -> MemberFile:
    """The member that a `zipfile.Path` names, in an archive that only its own `ZipFile` can read."""
    path = f"{place.root.filename or '<zip>'}/{place.at}"
    if place.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if not place.exists():
        raise FileNotFoundError(errno.ENOENT, NO_SUCH_MEMBER, path)

    def content() -> Iterator[bytes]:
        try:
            with place.open("rb") as file:
                while piece := file.read(PIECE_SIZE):
                    yield piece
        except MemoryError:
            raise
        except Exception as error:  # each codec has its own class
            raise_if_from_caller(error)
            raise fault(Code.NE_COMPRESSION, f"the zip archive cannot be read ({error})", path) from None

    return MemberFile(path, _entry(place.root.getinfo(place.at)), content())


def _entry(member: zipfile.ZipInfo) -> Entry:
    is_link = stat.S_ISLNK(member.external_attr >> 16)  # the upper half holds the Unix mode
    return Entry(member_name(member.filename), member.file_size, member, LINK if is_link else None)


def _files_in(file: BinaryIO, path: str | None) -> list[zipfile.ZipInfo]:
    try:
        # Reading the directory takes memory for each member, so the count is checked first.
        if end_record := zipfile._EndRecData(file):  # type: ignore[attr-defined]
            check_member_count(end_record[_STATED_COUNT], path)
        with zipfile.ZipFile(file) as archive:
            listed = archive.infolist()
    except ParseError:
        raise
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError, struct.error) as error:
        raise_if_from_caller(error)
        raise fault(Code.NE_COMPRESSION, f"the zip archive is damaged or cut off ({error})", path) from None
    except BaseException as error:
        raise_if_from_caller(error)
        raise
    check_member_count(len(listed), path)
    for member in listed:
        member.filename = _true_name(member)
    files = [member for member in listed if _is_content(member.filename)]
    # macOS keeps a file's attributes in an entry of the same name, with "._" before it.
    return [item for item in files if not posixpath.basename(item.filename).startswith("._")] or files


def _true_name(member: zipfile.ZipInfo) -> str:
    """Debian's zip writes UTF-8 without the flag for it, and some Windows tools write backslashes."""
    name = member.filename.replace("\\", "/")
    if not name.isascii() and not member.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            return name.encode("cp437").decode()
    return name


def end_of(member: zipfile.ZipInfo) -> int:
    """An offset at or a little after the end of a member's data."""
    header = LOCAL_HEADER.size + len(member.filename.encode()) + len(member.extra) + _HEADER_ALLOWANCE
    return member.header_offset + header + member.compress_size


def _are_arrays(files: list[zipfile.ZipInfo]) -> bool:
    return bool(files) and all(member.filename.endswith(".npy") for member in files)


def _is_content(name: str) -> bool:
    """Leave out folders, and what macOS adds to every archive."""
    return not (name.startswith("__MACOSX/") or name.endswith(("/", ".DS_Store")))


def checked_content(file: BinaryIO, member: zipfile.ZipInfo, path: str | None) -> Iterator[Any]:
    crc32 = fastest_crc32()
    size = checksum = 0
    for piece in _content(file, member, path):
        size += len(piece)
        if size > member.file_size:
            break
        checksum = crc32(piece, checksum)
        yield piece
    if (size, checksum) != (member.file_size, member.CRC):
        raise fault(Code.NE_COMPRESSION, "the zip archive is damaged (wrong size or checksum)", path)


def _content(file: BinaryIO, member: zipfile.ZipInfo, path: str | None) -> Iterator[Any]:
    method = member.compress_type
    if member.flag_bits & _ENCRYPTED:
        raise fault(Code.NE_COMPRESSION, "the zip archive is encrypted: unpack it first", path)
    if method != _STORED and method not in _METHODS:
        name = _UNREAD_METHODS.get(method, f"compression method {method}")
        message = (
            f"the zip archive uses {name}, which mpsio cannot read: unpack it first, with 7-Zip for example"
        )
        raise fault(Code.NE_COMPRESSION, message, path)
    pieces = _packed_bytes(file, member, path)
    if method == _STORED:
        return pieces
    packed, first = Stream(pieces, path), b""
    if method == _LZMA:  # rewrite zip's header as that of an .lzma file, which the xz codec reads
        packed.peek(9)
        size = 2**64 - 1 if member.flag_bits & _LZMA_END_MARK else member.file_size
        first = bytes(packed.read(9)[4:]) + size.to_bytes(8, "little")
    return decompress_member(packed, _METHODS[method], first)


def _packed_bytes(file: BinaryIO, member: zipfile.ZipInfo, path: str | None) -> Iterator[bytes]:
    file.seek(min(max(member.header_offset, 0), file.seek(0, io.SEEK_END)))
    if isinstance(file, RemoteFile):
        file.expect_up_to(end_of(member))
    start = data_offset(member, file.read(LOCAL_HEADER.size))
    if start is None or start < 0:
        raise fault(Code.NE_COMPRESSION, "the zip archive is damaged (its file has no header)", path)
    file.seek(start)
    left = member.compress_size
    while left and (piece := file.read(min(left, piece_size(member.compress_size - left)))):
        left -= len(piece)
        yield piece
