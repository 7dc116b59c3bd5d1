"""The seeded benchmark files. Each is made once for a size, and kept in a folder outside the checkout."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks import spellings
from benchmarks.linear import MARKER, SEED, Linear, Names, Numbers, blocks, mix, ragged
from benchmarks.text import Indices, Text, digits, join, pack, table

SIZE = 5_000_000
MIN_SIZE = 1_000
POOL = 100_000


def _counter(prefix: str, zero_padded_to: int = 1) -> Names:
    return lambda index: join(prefix, digits(index + 1, zero_padded_to))


def _integers(low: int, high: int) -> Numbers:
    return Numbers([str(value) for value in range(low, high + 1)])


def _short_decimals(negative_share: float = 0.0, width: int = 0) -> Numbers:
    """One to four digits, up to three of them after the point."""
    rng = np.random.default_rng(SEED)
    values = rng.integers(1, 10 ** rng.integers(1, 5, POOL)) / 10 ** rng.integers(0, 4, POOL)
    values[rng.random(POOL) < negative_share] *= -1
    return Numbers([f"{value:g}".rjust(width) for value in values.tolist()])


def _long_decimals(negative_share: float = 0.0) -> Numbers:
    """Seventeen digits, over several orders of magnitude; the smallest have an exponent."""
    rng = np.random.default_rng(SEED)
    values = rng.lognormal(0, 3, POOL)
    values[rng.random(POOL) < negative_share] *= -1
    return Numbers([f"{value:.17g}" for value in values.tolist()])


def fixed(size: int) -> Linear:
    """Strictly fixed layout: 8-character names, two entries a line, short decimals."""
    rows, cols = max(size // 100, 40), size // 10
    if cols >= 10**7:
        raise ValueError("the fixed shape has 8-character names for under 100 million nonzeros")
    signed, positive = _short_decimals(0.4, width=12), _short_decimals(width=12)
    return Linear(
        *("FIXED", rows, cols, 10 * cols, _counter("R", 7), _counter("C", 7), ragged(rows, 10, 6)),
        entries=signed,
        costs=signed,
        rhs=positive,
        bounds={"UP": positive},
        bounded_every=4,
        objective="COST",
        two_a_line=True,
        name_width=8,
        gap="  ",
    )


def covering(size: int) -> Linear:
    """Set covering as a solver writes it: few rows, binary columns, all ones, a bound for each."""
    rows, cols, one = max(size // 1000, 40), size // 10, _integers(1, 1)
    return Linear(
        *("covering", rows, cols, 10 * cols, _counter("c"), _counter("x"), ragged(rows, 10, 6)),
        entries=one,
        costs=one,
        rhs=one,
        bounds={"UP": one},
        row_kinds="G",
        name_width=8,
        gap="  ",
        integer=True,
    )


def _indexed(families: str, count: int) -> Names:
    """Names such as `stock_balance[Lyon,sku14,37]`: family after family, the last index turning fastest."""
    family = table(families.split())
    sites = table(["Lyon", "Gdansk", "Porto", "Rotterdam", "Turin", "Graz", "Valencia", "Leeds", "Malmo"])

    def names(index: Indices) -> Text:
        which, rest = np.divmod(index, -(-count // len(family)))
        rest, week = np.divmod(rest, 52)
        item, site = np.divmod(rest, len(sites))
        return join(family[which], "[", sites[site], ",sku", digits(item + 1), ",", digits(week + 1), "]")

    return names


def modelling(size: int) -> Linear:
    """A modelling language's output: indexed names of 20 to 40 characters, 17-digit values, bands."""
    rows, cols = size // 10, size // 5
    row_names = _indexed("capacity storage_limit minimum_service stock_balance flow_conservation", rows)
    col_names = _indexed("production inventory shipped_quantity unmet_demand", cols)
    signed, positive = _long_decimals(0.4), _long_decimals()
    return Linear(
        *("modelling", rows, cols, 5 * cols, row_names, col_names, ragged(rows, 5, 3, band_of=cols)),
        entries=signed,
        costs=positive,
        rhs=positive,
        bounds={"UP": positive},
        bounded_every=2,
        row_kinds="LLGEE",
        objective="total_cost",
    )


def _patternless(index: Indices) -> Text:
    """Seven letters that tell the names apart, and up to seven more."""
    key, extra = mix(index), mix(~index)
    letters = np.stack([word // 26**place % 26 for word in (key, extra) for place in range(7)], axis=1)
    return (letters + ord("a")).astype(np.uint8) * (np.arange(14) < 7 + mix(key)[:, None] % 8)


def scattered(size: int) -> Linear:
    """Many rows with patternless names, hit in random order and unsorted within a column."""
    rows, cols, signed = size // 4, size // 10, _short_decimals(0.4)
    pattern = ragged(rows, 10, 6, shuffled=True)
    return Linear(
        *("scattered", rows, cols, 10 * cols, _patternless, lambda j: _patternless(rows + j), pattern),
        entries=signed,
        costs=signed,
        rhs=_short_decimals(),
    )


def network(size: int) -> Linear:
    """Minimum-cost flow: five arcs from each node of a grid to random others, named by their ends."""
    degree = 5
    nodes = size // (2 * degree)
    arcs, side, reach = degree * nodes, int(nodes**0.5), (nodes - 1) // degree

    def place(node: Indices) -> Text:
        return join(digits(node // side), "_", digits(node % side))

    def ends(arc: Indices) -> tuple[Indices, Indices]:
        tail, rank = np.divmod(arc, degree)
        return tail, (tail + 1 + rank * reach + mix(arc) % reach) % nodes

    def arc_names(arc: Indices) -> Text:
        tail, head = ends(arc)
        return join("f(", place(tail), ",", place(head), ")")

    def pattern(_: np.random.Generator, arc: Indices) -> tuple[Indices, Indices]:
        return np.repeat(arc, 2), np.sort(np.stack(ends(arc), axis=1)).ravel()

    return Linear(
        *("network", nodes, arcs, 2 * arcs, lambda node: join("n", place(node)), arc_names, pattern),
        entries=Numbers(["1", "-1"]),
        costs=_integers(1, 999),
        rhs=_integers(-200, 200),
        bounds={"LO": _integers(1, 9), "UP": _integers(10, 5000)},
        row_kinds="E",
        objective="cost",
        two_a_line=True,
        opposite_pairs=True,
    )


def _tall_column(size: int) -> Linear:
    pattern = ragged(size, size, 0, shuffled=True)
    return replace(scattered(MIN_SIZE), rows=size, cols=1, nonzeros=size, pattern=pattern)


def _middle_names(size: int) -> Linear:
    def names(index: Indices) -> Text:
        return join("the_same_long_start_of_a_name_", _patternless(index)[:, :7], "_and_the_same_long_ending")

    return replace(scattered(size), row_names=names, col_names=names)


def _blank_names(size: int) -> Linear:
    def names(letter: str) -> Names:
        return lambda index: join(f"{letter} ", digits(index + 1, 6))

    if size >= 10**7:
        raise ValueError("the blank-names shape has 8-character names for under 10 million nonzeros")
    return replace(fixed(size), row_names=names("R"), col_names=names("C"))


def _markers(size: int) -> Linear:
    around = MARKER.format("INTORG"), MARKER.format("INTEND")
    return replace(covering(size), integer=False, around_columns=around)


def _comments(size: int) -> Linear:
    """As many comment lines as nonzeros, twice over."""
    return replace(fixed(size), around_columns=("* a remark on the next column\n" * 20, ""))


def quadratic(size: int) -> Iterator[bytes]:
    """`size` entries each of QUADOBJ and QCMATRIX, and a tenth as many cones and quadratic rows."""
    count, rng, numbers = size // 10, np.random.default_rng(SEED), _short_decimals()
    cols, name = 4 * count, _counter("x")
    linear = replace(covering(size), rows=count, cols=cols, pattern=ragged(count, 2, 1), integer=False)
    yield from replace(linear, name="quadratic", row_kinds="L").sections()

    def entry(i: Indices, j: Indices, value: Text) -> Text:
        return join("    ", name(i), "  ", name(j), "  ", value, "\n")

    yield b"QUADOBJ\n"
    for index in blocks(10 * count):
        i, rank = np.divmod(index, 5)  # five entries each for the first half of the columns
        j = i + (rank > 0) * (1 + (rank - 1) * (count // 2) + mix(index) % (count // 2))
        yield pack(entry(i, j, numbers.spell(rng, len(i))))
    for rows in blocks(count):  # a tridiagonal matrix on four columns: ten entries
        members = [rank * count + rng.integers(0, count, len(rows)) for rank in range(4)]
        lines = []
        for a, b in [(0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3)]:
            value = numbers.spell(rng, len(rows))
            lines += [entry(members[i], members[j], value) for i, j in sorted({(a, b), (b, a)})]
        yield pack("QCMATRIX   ", linear.row_names(rows), "\n", *lines)
    for cones in blocks(count):
        members = [join("    ", name(4 * cones + rank), "\n") for rank in range(4)]
        yield pack("CSECTION      k", digits(cones + 1), "  0.0  QUAD\n", *members)
    yield b"ENDATA\n"


SDPA_HEADER_LINES = 4


def sdpa(size: int) -> Iterator[bytes]:
    """Sparse SDPA: a hundred entries to a matrix, in ten blocks, with 7-digit values as in SDPLIB."""
    matrices, block_count, order, rng = size // 100, 10, 300, np.random.default_rng(SEED)
    numbers = Numbers([f"{value:.6e}" for value in rng.normal(size=POOL).tolist()])
    yield f"{matrices - 1}\n{block_count}\n{f'{order} ' * block_count}\n".encode()
    yield pack(numbers.spell(rng, matrices - 1), " ") + b"\n"
    i, j = np.triu_indices(order)
    pattern = ragged(block_count * len(i), 100, 60)
    for group in blocks(matrices):
        matrix, place = pattern(rng, group)
        block, at = np.divmod(place, len(i))
        indices = [join(digits(index), " ") for index in (matrix, block + 1, i[at] + 1, j[at] + 1)]
        yield pack(*indices, numbers.spell(rng, len(at)), "\n")


FIVE = {shape.__name__: shape for shape in (fixed, covering, modelling, scattered, network)}
AWKWARD: dict[str, Callable[[int], Linear]] = {
    "shuffled-bounds": lambda size: replace(network(size), shuffled_bounds=True),
    "tall-column": _tall_column,
    "middle-names": _middle_names,
    "markers": _markers,
    "blank-names": _blank_names,
    "comments": _comments,
}
RESPELT: dict[str, Callable[[int], Iterable[bytes]]] = {
    "irregular": lambda size: spellings.irregular(replace(scattered(size), bounds={"UP": _integers(1, 1)})),
    "tabs": lambda size: spellings.with_tabs(network(size)),
    "crlf": lambda size: spellings.with_crlf(fixed(size)),
    "outside-ascii": lambda size: spellings.outside_ascii(modelling(size)),
}
ALL = {**FIVE, **AWKWARD, **RESPELT, "quadratic": quadratic, "sdpa": sdpa}


def cache() -> Path:
    """The folder of made files: $MPSIO_BENCH_CACHE, or one under the temporary folder."""
    folder = Path(os.environ.get("MPSIO_BENCH_CACHE") or Path(tempfile.gettempdir(), "mpsio-benchmarks"))
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def save(target: Path, pieces: Iterable[bytes]) -> Path:
    """Write a file under its name only once it is whole."""
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with partial.open("wb") as file:
            file.writelines(pieces)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return target


def path(name: str, size: int = SIZE) -> Path:
    """The file of a shape, made now unless the cache has it."""
    if size < MIN_SIZE:
        raise ValueError(f"the smallest size is {MIN_SIZE}")
    target = cache() / f"{name}-{size}.{'dat-s' if name == 'sdpa' else 'mps'}"
    return target if target.exists() else save(target, ALL[name](size))
