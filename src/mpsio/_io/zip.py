"""Opens a zip archive: either our binary form, or one model file.

`zipfile` reads the directory. The member goes through our own decompressors, which are faster and,
unlike its own, bound what one call can give.
"""

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

from mpsio._base.codes import Code
from mpsio._base.errors import quote
from mpsio._io.codec_table import CODECS
from mpsio._io.compression import decompress_member
from mpsio._io.stream import PIECE_SIZE, Stream, fault, piece_size

_STORED, _LZMA = 0, 14
_METHODS = {method: name for name, codec in CODECS.items() for method in codec.zip_methods}
_ENCRYPTED, _LZMA_END_MARK = 1, 2  # flag bits
LOCAL_HEADER = struct.Struct("<4s22xHH")  # the signature, and the sizes of the name and the extra field


def data_offset(member: zipfile.ZipInfo, header: bytes) -> int | None:
    """Where a member's data starts, given the bytes at its header's offset. None if they are no header."""
    signature, name_size, extra_size = LOCAL_HEADER.unpack(header.ljust(LOCAL_HEADER.size))
    if signature != b"PK\x03\x04":
        return None
    return int(member.header_offset + LOCAL_HEADER.size + name_size + extra_size)


def spool(stream: Stream) -> BinaryIO:
    """Keep in memory an archive that cannot be read out of order: its directory is at its end."""
    file = io.BytesIO()
    while piece := stream.read(PIECE_SIZE):
        file.write(piece)
    file.seek(0)
    return file


def open_member(file: BinaryIO, path: str | None) -> Stream | None:
    """The content of the archive's one file, or None if the archive is made of NumPy arrays."""
    try:
        with zipfile.ZipFile(file) as archive:
            members = [member for member in archive.infolist() if _is_content(member.filename)]
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError, struct.error) as error:
        raise fault(Code.NE_COMPRESSION, f"the zip archive is damaged or cut off ({error})", path) from None
    # macOS keeps a file's attributes in an entry of the same name, with "._" before it.
    members = [item for item in members if not posixpath.basename(item.filename).startswith("._")] or members
    if members and all(member.filename.endswith(".npy") for member in members):
        file.seek(0)
        return None
    if len(members) != 1:
        names = ", ".join([quote(member.filename) for member in members[:3]] + ["..."] * (len(members) > 3))
        held = f"{len(members)} files ({names}): unpack the one to read" if members else "no file"
        raise fault(Code.NE_COMPRESSION, f"the zip archive holds {held}", path)
    return Stream(_checked_content(file, members[0], path), path)


def _is_content(name: str) -> bool:
    """Leave out folders, and what macOS adds to every archive."""
    return not (name.startswith("__MACOSX/") or name.endswith(("/", ".DS_Store")))


def _checked_content(file: BinaryIO, member: zipfile.ZipInfo, path: str | None) -> Iterator[Any]:
    size = checksum = 0
    for piece in _content(file, member, path):
        size += len(piece)
        checksum = zlib.crc32(piece, checksum)
        yield piece
    if (size, checksum) != (member.file_size, member.CRC):
        raise fault(Code.NE_COMPRESSION, "the zip archive is damaged (wrong size or checksum)", path)


def _content(file: BinaryIO, member: zipfile.ZipInfo, path: str | None) -> Iterator[Any]:
    method = member.compress_type
    if member.flag_bits & _ENCRYPTED or (method != _STORED and method not in _METHODS):
        reason = "is encrypted" if member.flag_bits & _ENCRYPTED else f"uses compression method {method}"
        raise fault(Code.NE_COMPRESSION, f"the zip archive {reason}: unpack it first", path)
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
    start = data_offset(member, file.read(LOCAL_HEADER.size))
    if start is None or start < 0:
        raise fault(Code.NE_COMPRESSION, "the zip archive is damaged (its file has no header)", path)
    file.seek(start)
    left = member.compress_size
    while left and (piece := file.read(min(left, piece_size(member.compress_size - left)))):
        left -= len(piece)
        yield piece
