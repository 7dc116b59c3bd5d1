"""Undoes bzip2 on several threads, one block on each.

A block starts with a 48-bit signature, at any bit of a byte. The bits up to the next signature are wrapped
as a stream of their own, so the standard library does all the decoding and checks each block's checksum.
"""

import re
from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._base.threads import Task, ThreadPool
from mpsio._io.stream import PIECE_SIZE, Stream, fault

_BLOCK, _END = 0x314159265359, 0x177245385090
_SIGNATURE_BITS, _CHECKSUM_BITS = 48, 32
_WINDOW = 7  # bytes that a signature can touch
_STREAM_HEADER = re.compile(rb"BZh[1-9]")
_LARGEST_BLOCK = 4 << 20  # bytes; no valid block comes near this
_LARGEST_PIECE = 2 << 20  # of text; a block of long runs can hold 45 MB
_BLOCKS_A_THREAD = 2  # that are decoded ahead
# A block's data can spell a signature by chance, about once in 2**47 bits. The parts are then joined again.
_MOST_FALSE_SIGNATURES = 8


class _Part(NamedTuple):
    """The bits from one signature up to the next. `signature` is None for a part that starts with none."""

    signature: int | None
    bits: int
    length: int
    is_last: bool

    @property
    def checksum(self) -> int:
        return self.bits >> max(self.length - _SIGNATURE_BITS - _CHECKSUM_BITS, 0) & 0xFFFFFFFF

    def joined(self, other: "_Part") -> "_Part":
        bits = self.bits << other.length | other.bits
        return _Part(self.signature, bits, self.length + other.length, other.is_last)


@cache
def _byte_pairs() -> tuple[NDArray[np.bool_], dict[int, list[tuple[int, int]]]]:
    """The byte pairs that show a signature: as a mask, and with how many of its bits come before."""
    pairs: dict[int, list[tuple[int, int]]] = {}
    for signature in (_BLOCK, _END):
        for before in range(16):
            pairs.setdefault(signature >> (32 - before) & 0xFFFF, []).append((signature, before))
    mask = np.zeros(1 << 16, np.bool_)
    mask[list(pairs)] = True
    return mask, pairs


def _bits(data: bytes, start: int, end: int) -> int:
    return int.from_bytes(data[start // 8 : -(-end // 8)]) >> -end % 8 & (1 << end - start) - 1


def _signatures(data: bytes, first_byte: int) -> list[tuple[int, int]]:
    """The bit offset and the value of each whole signature that starts in or after this byte."""
    mask, pairs = _byte_pairs()
    values = np.frombuffer(data, ">u2", (len(data) - first_byte) // 2, first_byte)
    found = []
    for k in np.flatnonzero(mask[values]).tolist():
        for signature, before in pairs[int(values[k])]:
            start = 8 * (first_byte + 2 * k) - before
            end = start + _SIGNATURE_BITS
            if start >= 8 * first_byte and end <= 8 * len(data) and _bits(data, start, end) == signature:
                found.append((start, signature))
    return sorted(found)


def _parts(packed: Stream) -> Iterator[_Part]:
    """All of the input, cut at each signature. A long stretch without one is cut between bytes."""
    data, start = b"", 0
    signature: int | None = None
    while more := packed.read(PIECE_SIZE):
        searched = max(len(data) - _WINDOW + 1, 0)
        data += more
        cuts: list[tuple[int, int | None]] = [cut for cut in _signatures(data, searched) if cut[0] > start]
        if not cuts and len(data) > _LARGEST_BLOCK:
            cuts = [(8 * (len(data) - _WINDOW), None)]
        for end, following in cuts:
            yield _Part(signature, _bits(data, start, end), end - start, False)
            start, signature = end, following
        data, start = data[start // 8 :], start % 8
    yield _Part(signature, _bits(data, start, 8 * len(data)), 8 * len(data) - start, True)


def _begin_block(block: _Part) -> tuple[bytes, Any] | None:
    """The start of a block's text, and the decompressor that has the rest. None if it is no whole block."""
    import bz2

    bits = (block.bits << _SIGNATURE_BITS | _END) << _CHECKSUM_BITS | block.checksum
    length = block.length + _SIGNATURE_BITS + _CHECKSUM_BITS
    decompressor = bz2.BZ2Decompressor()
    try:
        text = decompressor.decompress(
            b"BZh9" + (bits << -length % 8).to_bytes(-(-length // 8)), _LARGEST_PIECE
        )
    except OSError as error:
        if is_from_caller(error):
            raise
        return None
    return (text, decompressor) if text else None


class _Reader:
    def __init__(self, packed: Stream, pool: ThreadPool | None, ahead: int) -> None:
        self._path, self._parts = packed.path, _parts(packed)
        self._pool, self._ahead = pool, ahead
        self._queue: deque[tuple[_Part, Task[tuple[bytes, Any] | None] | None]] = deque()
        self._failure: Exception | None = None  # of the input; it waits behind the parts before it

    def text(self) -> Iterator[bytes]:
        part, _ = self._take()
        between = _last_bytes(part.bits, part.length // 8)
        while self._starts_stream(between, part):
            combined = 0
            while True:
                part, begun = self._take()
                if part.signature != _BLOCK:
                    break
                combined = (combined << 1 & 0xFFFFFFFF | combined >> 31) ^ part.checksum
                yield from self._block_text(part, begun)
            between, part = self._after_end(part, combined)

    def _take(self) -> tuple[_Part, Task[tuple[bytes, Any] | None] | None]:
        try:
            while len(self._queue) <= self._ahead and (part := next(self._parts, None)) is not None:
                pool = self._pool if part.signature == _BLOCK else None
                self._queue.append((part, None if pool is None else pool.submit(_begin_block, part)))
        except Exception as error:
            if is_from_caller(error):
                raise
            self._failure = error
        if not self._queue:
            raise self._failure or self._cut_off()
        return self._queue.popleft()

    def _block_text(self, block: _Part, begun: Task[tuple[bytes, Any] | None] | None) -> Iterator[bytes]:
        if block.is_last:
            raise self._cut_off()
        outcome = _begin_block(block) if begun is None else begun.result()
        for _ in range(_MOST_FALSE_SIGNATURES):
            if outcome is not None or (block := block.joined(self._take()[0])).is_last:
                break
            outcome = _begin_block(block)
        if outcome is None:
            raise self._damaged("a block is not valid")
        piece, decompressor = outcome
        yield piece
        while not decompressor.eof:
            try:
                piece = decompressor.decompress(b"", _LARGEST_PIECE)
            except OSError as error:
                if is_from_caller(error):
                    raise
                piece = b""
            if not piece and not decompressor.eof:
                raise self._damaged("a block is not valid")
            yield piece

    def _after_end(self, part: _Part, combined: int) -> tuple[bytes, _Part]:
        """Check a stream's end. Returns the bytes up to the next signature, less zeros, and their part."""
        rest = part.length - _SIGNATURE_BITS - _CHECKSUM_BITS
        if part.signature == _END and rest < 0 and part.is_last:
            raise self._cut_off()
        if part.signature != _END or rest < 0 or part.checksum != combined:
            raise self._damaged("the checksum of a stream is wrong")
        between = _last_bytes(part.bits, rest // 8).lstrip(b"\0")
        while len(between) < _WINDOW and not part.is_last and self._peek().signature is None:
            part, _ = self._take()
            between = (between + _last_bytes(part.bits, part.length // 8)).lstrip(b"\0")
        return between, part

    def _peek(self) -> _Part:
        self._queue.appendleft(self._take())
        return self._queue[0][0]

    def _starts_stream(self, between: bytes, part: _Part) -> bool:
        if part.is_last and not between:
            return False
        if part.is_last or not _STREAM_HEADER.fullmatch(between):
            message = "the bzip2 data is followed by bytes that are not bzip2: the file is damaged"
            raise fault(Code.NE_COMPRESSION, message, self._path)
        return True

    def _cut_off(self) -> ParseError:
        return fault(Code.NE_COMPRESSION, "the bzip2 data ends too early: the file is cut off", self._path)

    def _damaged(self, reason: str) -> ParseError:
        return fault(Code.NE_COMPRESSION, f"the bzip2 data is damaged ({reason})", self._path)


def _last_bytes(bits: int, count: int) -> bytes:
    return (bits & (1 << 8 * count) - 1).to_bytes(count)


def decompress(packed: Stream, threads: int) -> Iterator[bytes]:
    """The content of one stream after another. The outcome is the same for any number of threads."""
    if threads == 1:
        yield from _Reader(packed, None, 0).text()
        return
    with ThreadPool(threads) as pool:
        yield from _Reader(packed, pool, threads * _BLOCKS_A_THREAD).text()
