"""The table of compressions. A codec's library is imported only when it is first used."""

import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import IO, Any, NamedTuple, Protocol

from mpsio._base.extras import require


class Decompressor(Protocol):
    """The interface of `bz2.BZ2Decompressor`, which all the codecs share."""

    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: Any, /, max_length: int) -> bytes: ...


class Codec(NamedTuple):
    magic: bytes | None  # a regular expression for the first bytes
    suffix: str | None
    reader: Callable[[], Decompressor] | None
    # Given a file, the name for a zip's member and a number of threads, opens a file that compresses into it.
    writer: Callable[[IO[bytes], str, int], AbstractContextManager[Any]] | None
    zip_methods: tuple[int, ...] = ()  # the numbers by which a zip archive names the codec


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


def _deflate_reader(gzip: bool = False) -> Any:
    try:
        from isal import igzip_lib
    except ImportError:
        return _ZlibDecompressor(zlib.MAX_WBITS + 16 if gzip else -zlib.MAX_WBITS)
    return igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP if gzip else igzip_lib.DECOMP_DEFLATE)


def _bzip2_reader() -> Decompressor:
    import bz2

    return bz2.BZ2Decompressor()


def _xz_reader() -> Decompressor:
    import lzma

    return lzma.LZMADecompressor()


def _lzma_reader() -> Decompressor:
    import lzma

    return lzma.LZMADecompressor(lzma.FORMAT_ALONE)


def _zstd_reader() -> Decompressor:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    window = zstd.DecompressionParameter.window_log_max  # by default, too small for `zstd --long`
    return zstd.ZstdDecompressor(options={window: window.bounds()[1]})


def _lz4_reader() -> Any:
    return require("lz4", "reading lz4", "lz4.frame").LZ4FrameDecompressor()


def _bzip2_writer(file: IO[bytes], member: str, threads: int) -> AbstractContextManager[Any]:
    import bz2

    return bz2.BZ2File(file, "wb")


def _xz_writer(file: IO[bytes], member: str, threads: int) -> AbstractContextManager[Any]:
    import lzma

    return lzma.LZMAFile(file, "wb", preset=2)  # the default is many times as slow on such regular text


def _gzip_writer(file: IO[bytes], member: str, threads: int) -> AbstractContextManager[Any]:
    try:
        from isal.igzip import GzipFile
    except ImportError:
        import gzip

        return gzip.GzipFile("", "wb", 4, file, mtime=0)
    return GzipFile("", "wb", 2, file, mtime=0)  # type: ignore[no-untyped-call]


def _zstd_writer(file: IO[bytes], member: str, threads: int) -> AbstractContextManager[Any]:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    parameter = zstd.CompressionParameter
    workers = min(threads, parameter.nb_workers.bounds()[1])  # any number above zero gives the same bytes
    try:
        # The library starts its own threads at the first call. Find out now whether it can.
        zstd.ZstdCompressor(options={parameter.nb_workers: workers}).compress(b"")
    except (zstd.ZstdError, MemoryError):
        workers = 0
    return zstd.ZstdFile(file, "wb", options={parameter.checksum_flag: 1, parameter.nb_workers: workers})


def _lz4_writer(file: IO[bytes], member: str, threads: int) -> AbstractContextManager[Any]:
    frame = require("lz4", "writing lz4", "lz4.frame")
    return frame.LZ4FrameFile(file, "wb", content_checksum=True)  # type: ignore[no-any-return]


@contextmanager
def _zip_writer(file: IO[bytes], member: str, threads: int) -> Iterator[IO[bytes]]:
    import zipfile

    entry = zipfile.ZipInfo(member)
    entry.compress_type = zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(file, "w") as archive, archive.open(entry, "w", force_zip64=True) as stream:
        yield stream


CODECS = {
    # RFC 1952
    "gzip": Codec(rb"\x1f\x8b", "gz", lambda: _deflate_reader(gzip=True), _gzip_writer),
    # The signature is followed by a block, or by the end of an empty stream.
    "bzip2": Codec(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", "bz2", _bzip2_reader, _bzip2_writer, (12,)),
    "xz": Codec(rb"\xfd7zXZ\x00", "xz", _xz_reader, _xz_writer, (14, 95)),
    # RFC 8878
    "zstd": Codec(rb"\x28\xb5\x2f\xfd", "zst", _zstd_reader, _zstd_writer, (93,)),
    "lz4": Codec(rb"\x04\x22\x4d\x18", "lz4", _lz4_reader, _lz4_writer),
    # A frame of other data, which zstd and lz4 both allow. The first frame with content tells them apart.
    "skippable": Codec(rb"[\x50-\x5f]\x2a\x4d\x18", None, None, None),
    # A member, or the end of an empty archive. zip.py reads it.
    "zip": Codec(rb"PK\x03\x04|PK\x05\x06", "zip", None, _zip_writer),
    "deflate": Codec(None, None, _deflate_reader, None, (8,)),
    # .lzma has no signature, so it is tried last. Its header holds the coder's settings, a round dictionary
    # size, and a content size that is unknown or plausible; the data then starts with a zero.
    "lzma": Codec(rb"[\x00-\xe0]\x00(?!\x00{3}).{3}(?:\xff{8}|.{5}\x00{3})\x00", "lzma", _lzma_reader, None),
}
# Each maps a suffix to the name of its codec.
READABLE_SUFFIXES = {codec.suffix: name for name, codec in CODECS.items() if codec.suffix}
WRITABLE_SUFFIXES = {suffix: name for suffix, name in READABLE_SUFFIXES.items() if CODECS[name].writer}


def compressed(
    file: IO[bytes], compression: str | None, member: str, threads: int
) -> AbstractContextManager[Any]:
    """A file that compresses into `file` as one stream, which every reader of the codec can take."""
    writer = None if compression is None else CODECS[compression].writer
    return nullcontext(file) if writer is None else writer(file, member, threads)
