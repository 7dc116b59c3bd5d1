"""Spells an MPS file in other ways. Each function takes and gives pieces of text that hold whole lines."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from benchmarks.linear import SEED, mix

MOST_BLANKS = 12
MOST_WORDS = 4


def with_tabs(pieces: Iterable[bytes]) -> Iterator[bytes]:
    return (re.sub(rb" +", b"\t", piece) for piece in pieces)


def with_crlf(pieces: Iterable[bytes]) -> Iterator[bytes]:
    return (piece.replace(b"\n", b"\r\n") for piece in pieces)


def outside_ascii(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Put letters outside ASCII in every indexed name of the modelling shape."""
    return (piece.replace(b"sku", "größe".encode()) for piece in pieces)


def irregular(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Put a random run of blanks before each word, and give each line a value that no other line has.

    A layout then recurs only by chance, so no cache of layouts or of values helps a reader. The file must
    have one value on a line at most, and no markers.
    """
    rng, count = np.random.default_rng(SEED), 0
    runs = np.array([b" " * length for length in range(1, MOST_BLANKS + 1)], dtype=object)
    for piece in pieces:
        lines = piece.splitlines()
        gaps = runs[rng.integers(len(runs), size=(len(lines), MOST_WORDS))].tolist()
        values = mix(np.arange(count, count + len(lines))).tolist()
        count += len(lines)
        yield b"".join(map(_respelt, lines, gaps, values))


def _respelt(line: bytes, gaps: list[bytes], value: int) -> bytes:
    if not line.startswith(b" "):
        return line + b"\n"
    words = line.split()
    if len(words) > 2:  # a line of ROWS has two words, and every other line ends in its value
        words[-1] = b"%d.%04d" % divmod(value + 1, 10_000)
    return b"".join(map(bytes.__add__, gaps, words)) + b"\n"
