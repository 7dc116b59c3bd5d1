"""Brings text in other encodings to UTF-8, a piece at a time."""

import codecs
from collections.abc import Iterator
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.interruptions import is_from_caller
from mpsio._io.stream import PIECE_SIZE, Stream, fault

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_ANY_MARK = tuple(_MARKS)
SAMPLE_SIZE = 128


def check_encoding(encoding: object) -> None:
    try:
        "a".encode(encoding)  # type: ignore[arg-type]
    except (LookupError, TypeError, ValueError) as error:
        if is_from_caller(error):
            raise
        raise ValueError(f"encoding must name a text encoding or be None, not {encoding!r}") from None


def encoding_of(head: bytes, given: str | None) -> str | None:
    """What to decode the text as; None leaves its bytes alone. A mark overrules the given encoding."""
    if head.startswith(_ANY_MARK):
        return next(name for mark, name in _MARKS.items() if head.startswith(mark))
    if given is not None:
        if head.startswith(codecs.BOM_UTF8):
            return "utf-8"
        name = codecs.lookup(given).name
        if name in ("utf-16", "utf-32"):  # Python's decoders for these insist on a mark
            return f"{name}-be" if head.startswith(b"\0") else f"{name}-le"
        return name
    sample = head[:SAMPLE_SIZE]
    if 0 in sample:
        # In UTF-16, every other byte of ASCII text is zero.
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) > len(sample) // 4 and min(even, odd) <= len(sample) // 32:
            return "utf-16-be" if even > odd else "utf-16-le"
    return None


def transcode(stream: Stream, encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line, after_cr, ended = 1, False, False
    while not ended:
        piece = bytes(stream.read(PIECE_SIZE))
        ended = not piece
        text, trouble = _decode(decoder, piece)
        data = text.encode(errors="surrogatepass")
        yield data
        line += data.count(b"\n") - (after_cr and data.startswith(b"\n"))
        if b"\r" in data:
            line += data.count(b"\r") - data.count(b"\r\n")
        after_cr = data.endswith(b"\r") if data else after_cr
        if trouble:
            message = f"the text is not valid {encoding} ({trouble}); encoding= names the right one"
            raise fault(Code.NE_ENCODING, message, stream.path, line)


def _decode(decoder: codecs.IncrementalDecoder, piece: bytes) -> tuple[str, str | None]:
    """The text up to the first invalid bytes, and the error there, if any. An empty piece ends the input."""
    state = decoder.getstate()
    try:
        return decoder.decode(piece, not piece), None
    except UnicodeDecodeError as error:
        if is_from_caller(error):
            raise
        decoder.setstate(state)
        good = max(0, len(piece) - (len(error.object) - error.start))
        return decoder.decode(
            piece[:good]
        ), f"{error.reason}: {error.object[error.start : error.end].hex(' ')}"
    except UnicodeError as error:
        if is_from_caller(error):
            raise
        return "", str(error)


def encode_text(file: Any, path: str | None) -> Iterator[bytes]:
    """The rest of a file that is open in text mode."""
    try:
        while text := file.read(PIECE_SIZE):
            yield text.encode(errors="surrogateescape")
    except UnicodeError as error:
        if is_from_caller(error):
            raise
        message = f"the text cannot be decoded ({error}); open the file in binary mode, or give its path"
        raise fault(Code.NE_ENCODING, message, path) from None
