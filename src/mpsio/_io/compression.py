"""Recognises compression by its first bytes, and undoes it a piece at a time."""

import re
import struct
import sys
import zlib
from collections.abc import Callable, Generator, Iterator
from typing import Any, Protocol

from mpsio._base.codes import Code
from mpsio._base.extras import require
from mpsio._io.stream import PIECE_SIZE, Stream, fault

MAGIC_SIZE = 14
_MAGIC = re.compile(
    rb"(?P<gzip>\x1f\x8b)"  # RFC 1952
    rb"|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))"  # then a block, or the end of an empty stream
    rb"|(?P<xz>\xfd7zXZ\x00)"
    rb"|(?P<zstd>\x28\xb5\x2f\xfd)"  # RFC 8878
    rb"|(?P<lz4>\x04\x22\x4d\x18)"
    rb"|(?P<skippable>[\x50-\x5f]\x2a\x4d\x18)"  # a frame of other data, the same in zstd and lz4
    rb"|(?P<zip>PK\x03\x04|PK\x05\x06)"  # a member, or the end of an empty archive
    # .lzma has no signature. Its header holds the coder's settings, a round dictionary size, and a content
    # size that is unknown or plausible; the data then starts with a zero.
    rb"|(?P<lzma>[\x00-\xe0]\x00(?!\x00{3}).{3}(?:\xff{8}|.{5}\x00{3})\x00)",
    re.DOTALL,
)
_WITH_SKIPPABLE_FRAMES = ("skippable", "zstd", "lz4")
_SKIPPABLE_HEADER = struct.Struct("<4xI")  # the signature, and the size of what follows
# Decompressors copy the input that one call leaves over, so they get little at once.
_INPUT_SIZE = 1 << 16
_GZIP_EXTRA, _GZIP_NAME, _GZIP_COMMENT = 4, 8, 16  # flags for the header's optional fields
_GZIP_FIXED_HEADER = 10
_MAX_GZIP_HEADER = 1 << 17


class Decompressor(Protocol):
    """The interface of `bz2.BZ2Decompressor`, which all the codecs share."""

    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: Any, /, max_length: int) -> bytes: ...


def compression_of(head: bytes) -> str | None:
    match = _MAGIC.match(head)
    return match.lastgroup if match else None


class _ZlibDecompressor:
    """Gives zlib that interface, for the platforms where isal has no wheel."""

    def __init__(self, window_bits: int) -> None:
        self._zlib = zlib.decompressobj(window_bits)
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def decompress(self, data: Any, /, max_length: int) -> bytes:
        piece = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = not self._zlib.unconsumed_tail
        return piece


def _deflate(gzip: bool = False) -> Any:
    try:
        from isal import igzip_lib
    except ImportError:
        return _ZlibDecompressor(zlib.MAX_WBITS + 16 if gzip else -zlib.MAX_WBITS)
    return igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP if gzip else igzip_lib.DECOMP_DEFLATE)


def _bzip2() -> Decompressor:
    import bz2

    return bz2.BZ2Decompressor()


def _xz() -> Decompressor:
    import lzma

    return lzma.LZMADecompressor()


def _lzma() -> Decompressor:
    import lzma

    return lzma.LZMADecompressor(lzma.FORMAT_ALONE)


def _zstd() -> Decompressor:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    window = zstd.DecompressionParameter.window_log_max  # by default, too small for `zstd --long`
    return zstd.ZstdDecompressor(options={window: window.bounds()[1]})


def _lz4() -> Any:
    return require("lz4", "reading lz4", "lz4.frame").LZ4FrameDecompressor()


DECOMPRESSORS: dict[str, Callable[[], Decompressor]] = {
    "gzip": lambda: _deflate(gzip=True),
    "deflate": _deflate,
    "bzip2": _bzip2,
    "xz": _xz,
    "lzma": _lzma,
    "zstd": _zstd,
    "lz4": _lz4,
}


def decompress(packed: Stream, kind: str) -> Iterator[bytes]:
    """The content of one member after another. Zeros may pad them, as tapes and xz do."""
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
    decompressor = DECOMPRESSORS[kind]()
    data: bytes | memoryview = first or packed.read(_INPUT_SIZE)
    if kind == "gzip":
        data = _with_whole_gzip_header(bytes(data), packed)
    while True:
        try:
            piece = decompressor.decompress(data, PIECE_SIZE)
        except MemoryError:
            raise
        except Exception as error:  # each codec has its own class
            raise fault(Code.NE_COMPRESSION, f"the {kind} data is damaged ({error})", packed.path) from None
        yield piece
        if decompressor.eof:
            return decompressor.unused_data or b""
        # Some codecs ask for input while they still hold output, so a full piece is followed by a dry call.
        if not decompressor.needs_input or len(piece) == PIECE_SIZE:
            data = b""
        elif not (data := packed.read(_INPUT_SIZE)) and not piece:
            message = f"the {kind} data ends too early: the file is cut off"
            raise fault(Code.NE_COMPRESSION, message, packed.path)
