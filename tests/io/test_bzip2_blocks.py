"""bzip2 is decoded a block at a time, on any number of threads, with one outcome."""

import bz2
import random

import pytest

from mpsio import Code, ParseError
from mpsio._io import bzip2_blocks
from mpsio._io.stream import Stream

TEXT = random.Random(2).randbytes(200_000).hex().encode()
PACKED = bz2.compress(TEXT, 1)


def outcome(data, threads, step=1 << 30):
    """The text, and the error after it."""
    pieces, text = (data[start : start + step] for start in range(0, len(data), step)), []
    try:
        text.extend(bzip2_blocks.decompress(Stream(pieces, None), threads))
    except ParseError as error:
        assert error.code == Code.NE_COMPRESSION
        return b"".join(text), error.message
    return b"".join(text), None


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("step", [1001, 1 << 30])
def test_blocks_and_streams(threads, step):
    data = PACKED + bz2.compress(b"") + bytes(7) + bz2.compress(b"end") + bytes(100)
    assert outcome(data, threads, step) == (TEXT + b"end", None)


def test_long_padding_and_long_runs():
    runs = bz2.compress(b"a" * 9_000_000)
    assert outcome(runs + bytes(10_000_000) + PACKED, 2) == (b"a" * 9_000_000 + TEXT, None)
    assert "not bzip2" in outcome(runs + bytes(10_000_000) + b"x", 2)[1]


def test_damage_gives_the_blocks_before_it_on_any_number_of_threads():
    for place in (20, len(PACKED) // 2, len(PACKED) - 30, len(PACKED) - 8, len(PACKED) - 2):
        damaged = PACKED[:place] + bytes([PACKED[place] ^ 16]) + PACKED[place + 1 :]
        text, message = outcome(damaged, 1)
        assert message and TEXT.startswith(text) and len(text) >= 1.9 * place - 100_000
        assert outcome(damaged, 3) == (text, message)
        assert "cut off" in outcome(PACKED[:place], 3)[1]


def test_a_lost_block_fails_the_checksum_of_its_stream():
    header, first, _, *rest = bzip2_blocks._parts(Stream(iter([PACKED]), None))
    for part in (first, *rest):
        header = header.joined(part)
    data = (header.bits << -header.length % 8).to_bytes(-(-header.length // 8))
    assert "checksum of a stream" in outcome(data, 2)[1]


@pytest.mark.parametrize("signature", [bzip2_blocks._BLOCK, bzip2_blocks._END])
def test_data_that_spells_a_signature(monkeypatch, signature):
    find = bzip2_blocks._signatures
    monkeypatch.setattr(
        bzip2_blocks, "_signatures", lambda *arguments: sorted([*find(*arguments), (500_003, signature)])
    )
    assert outcome(PACKED, 2) == (TEXT, None)
