"""Recognises compression by its first bytes, and undoes it a piece at a time."""

import io
import re
import struct
from collections.abc import Callable, Generator, Iterator
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.interruptions import is_from_caller
from mpsio._io.codec_table import CODECS
from mpsio._io.stream import Stream, fault, piece_size

MAGIC_SIZE = 14
# A download may be compressed twice. The limit stops at an archive that contains itself.
MAX_LAYERS = 3
_MAGIC = re.compile(
    b"|".join(b"(?P<%s>%s)" % (name.encode(), codec.magic) for name, codec in CODECS.items() if codec.magic),
    re.DOTALL,
)
_WITH_SKIPPABLE_FRAMES = ("skippable", "zstd", "lz4")
_SKIPPABLE_HEADER = struct.Struct("<4xI")  # the signature, and the size of what follows
# A decompressor copies the input that lies after its member, so a member starts with little input.
_INPUT_SIZE = 1 << 16
_GZIP_EXTRA, _GZIP_NAME, _GZIP_COMMENT = 4, 8, 16  # flags for the header's optional fields
_GZIP_FIXED_HEADER = 10
_MAX_GZIP_HEADER = 1 << 17
_GZIP_SIZE_FIELD = 4
# Of the size of a model's text to its compressed size.
_USUAL_RATIO, _MOST_BELIEVED_RATIO = 10, 100


def compression_of(head: bytes) -> str | None:
    match = _MAGIC.match(head)
    return match.lastgroup if match else None


def expected_size(kind: str, packed_size: int, seekable: Callable[[], Any] | None) -> int:
    """A guess at the size of the content. `seekable` gives the compressed bytes as a file.

    A gzip file ends in the size of its last member modulo 4 GiB, which is believed if it is plausible.
    """
    if kind == "gzip" and seekable is not None and packed_size >= MAGIC_SIZE:
        file = seekable()
        position = file.tell()
        file.seek(-_GZIP_SIZE_FIELD, io.SEEK_END)
        stated = int.from_bytes(file.read(_GZIP_SIZE_FIELD), "little")
        file.seek(position)
        if packed_size <= stated <= packed_size * _MOST_BELIEVED_RATIO:
            return stated
    return packed_size * _USUAL_RATIO


def decompress(packed: Stream, kind: str, threads: int | None = 1) -> Iterator[bytes]:
    """The content of one member after another. Zeros may pad them, as tapes and xz do."""
    if kind == "bzip2":
        from mpsio._io import bzip2_blocks

        yield from bzip2_blocks.decompress(packed, thread_count(threads))
        return
    data, coming = b"", kind
    while True:
        if coming == "skippable":
            data = _skip_frame(packed, data)
        else:
            data = yield from decompress_member(packed, kind, data)
        while len(data := data.lstrip(b"\0")) < MAGIC_SIZE and (more := packed.read(_INPUT_SIZE)):
            data += more
        if not data:
            return
        coming = compression_of(data) or ""
        if kind == "skippable" and coming in _WITH_SKIPPABLE_FRAMES:
            kind = coming  # only the first frame with content tells zstd from lz4
        if coming != kind and not (coming == "skippable" and kind in _WITH_SKIPPABLE_FRAMES):
            name = "zstd or lz4" if kind == "skippable" else kind
            message = f"the {name} data is followed by bytes that are not {name}: the file is damaged"
            raise fault(Code.NE_COMPRESSION, message, packed.path)


def _skip_frame(packed: Stream, data: bytes) -> bytes:
    """Pass over the skippable frame that starts with `data`. Returns what was read beyond its end."""

    def more() -> bytes:
        if piece := packed.read(_INPUT_SIZE):
            return bytes(piece)
        message = "a skippable frame of zstd or lz4 ends too early: the file is cut off"
        raise fault(Code.NE_COMPRESSION, message, packed.path)

    while len(data) < _SKIPPABLE_HEADER.size:
        data += more()
    left = _SKIPPABLE_HEADER.size + _SKIPPABLE_HEADER.unpack_from(data)[0]
    while len(data) < left:
        left, data = left - len(data), more()
    return data[left:]


def _with_whole_gzip_header(data: bytes, packed: Stream) -> bytes:
    """isal loses its place in a header that reaches it in parts."""
    while (
        len(data) < _MAX_GZIP_HEADER and not _holds_gzip_header(data) and (more := packed.read(_INPUT_SIZE))
    ):
        data += more
    return data


def _holds_gzip_header(data: bytes) -> bool:
    if len(data) < _GZIP_FIXED_HEADER + 2:
        return False
    flags, end = data[3], _GZIP_FIXED_HEADER
    if flags & _GZIP_EXTRA:
        end += 2 + int.from_bytes(data[end : end + 2], "little")
    for text_field in (_GZIP_NAME, _GZIP_COMMENT):
        if flags & text_field and not (end := data.find(0, end) + 1):
            return False
    return len(data) >= end + 2  # which may be its checksum


def decompress_member(packed: Stream, kind: str, first: bytes = b"") -> Generator[bytes, None, bytes]:
    """The content of one member, which starts with `first`. Returns what was read beyond its end."""
    reader = CODECS[kind].reader
    assert reader is not None
    decompressor = reader()
    data: bytes | memoryview = first or packed.read(_INPUT_SIZE)
    if kind == "gzip":
        data = _with_whole_gzip_header(bytes(data), packed)
    done = last_read = 0
    while True:
        size = piece_size(done)
        try:
            piece = decompressor.decompress(data, size)
        except MemoryError:
            raise
        except Exception as error:  # each codec has its own class
            if is_from_caller(error):
                raise
            raise fault(Code.NE_COMPRESSION, f"the {kind} data is damaged ({error})", packed.path) from None
        done += len(piece)
        yield piece
        if decompressor.eof:
            unused = decompressor.unused_data or b""
            surplus = min(max(len(unused) - _INPUT_SIZE, 0), last_read)
            if surplus:
                packed.step_back(surplus)
            return unused[: len(unused) - surplus]
        # Some codecs ask for input while they still hold output, so after a full piece they get no input.
        if not decompressor.needs_input or len(piece) == size:
            data = b""
            continue
        data = packed.read(max(min(done, size), _INPUT_SIZE))
        if not (last_read := len(data)) and not piece:
            message = f"the {kind} data ends too early: the file is cut off"
            raise fault(Code.NE_COMPRESSION, message, packed.path)
