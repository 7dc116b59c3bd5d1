"""How mpsio's own cost grows with the file."""

import tempfile
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_array_equal

import mpsio
from benchmarks import shapes
from benchmarks.compare import megabytes
from benchmarks.contenders import READERS
from benchmarks.linear import Linear, Names, blocks
from benchmarks.measure import race
from benchmarks.passes import Reader, memory
from benchmarks.tables import Row, Table, ratio
from benchmarks.text import Indices, pack


def _growth(title: str, names: Iterable[str], sizes: list[int], options: Namespace) -> Table:
    """Memory is what the read adds to the interpreter's, which would otherwise hide its growth."""
    reader = f"mpsio-{options.threads}"
    table = Table(f"{title}, {reader}")
    for name in names:
        paths = {f"{size:,}": shapes.path(name, size) for size in sizes}
        runners = {size: partial(READERS[reader], path) for size, path in paths.items()}
        seconds = race(runners, options.repeats).seconds
        used = {size: memory(Reader(reader), path).added for size, path in paths.items()}
        row: Row = {}
        for unit, figures in (("seconds", seconds), ("MB added", used)):
            row |= {f"{unit} at {size}": figure for size, figure in figures.items()}
            row |= {f"{unit}, growth to {b}": ratio(figures[b], figures[a]) for a, b in pairwise(figures)}
        table.rows[name] = row
    return table


def scaling(options: Namespace) -> Iterator[Table]:
    """Time and memory at a tenth of the size, the size, and ten times it (which caches some 16 GB)."""
    sizes = [options.size // 10, options.size, options.size * 10]
    yield _growth("Growth with the nonzeros", options.shapes, sizes, options)


def awkward(options: Namespace) -> Iterator[Table]:
    """Files that defeat the reader's guesses, at a tenth of the size and at the size."""
    yield _growth("Awkward files", shapes.AWKWARD, [options.size // 10, options.size], options)


def quadratic(options: Namespace) -> Iterator[Table]:
    """QUADOBJ, QCMATRIX and cones, at a tenth of the size and at the size."""
    yield _growth("Quadratic entries", ["quadratic"], [options.size // 10, options.size], options)


def verify(model: mpsio.Model, shape: Linear) -> None:
    """Compare every entry, cost, bound and name with what the generator wrote."""
    assert_array_equal((*model.A.shape, model.A.nnz), (shape.rows, shape.cols, shape.nonzeros))
    for col, row, value in shape.matrix():
        part, order = model.A[:, col[0] : col[-1] + 1], np.lexsort((row, col))
        assert_array_equal(np.diff(part.indptr), np.bincount(col - col[0]))
        assert_array_equal(part.indices, row[order])
        assert_array_equal(part.data, shape.entries.values[value[order]])
    for rows in blocks(shape.rows):
        kinds = np.array(list(shape.row_kinds))[rows * len(shape.row_kinds) // shape.rows]
        sides = shape.rhs.values[shape.right_side(rows)]
        assert_array_equal(model.row_lower[rows], np.where(kinds == "L", -np.inf, sides))
        assert_array_equal(model.row_upper[rows], np.where(kinds == "G", np.inf, sides))
        _verify_names(model.row_names, shape.row_names, rows)
    for cols in blocks(shape.cols):
        assert_array_equal(model.c[cols], shape.costs.values[shape.cost(cols)])
        for kind, found, default in (("LO", model.col_lower, 0.0), ("UP", model.col_upper, np.inf)):
            expected = np.full(len(cols), default)
            if kind in shape.bounds:
                bounded = cols[:: shape.bounded_every]
                expected[bounded - cols[0]] = shape.bounds[kind].values[shape.bound(kind, bounded)]
            assert_array_equal(found[cols], expected)
        _verify_names(model.col_names, shape.col_names, cols)


def _verify_names(found: Any, names: Names, index: Indices) -> None:
    assert_array_equal(list(found[index[0] : index[-1] + 1]), pack(names(index), "\n").decode().splitlines())


def huge(options: Namespace) -> Iterator[Table]:
    """Make a file of over 4 GiB (at the default size), read it, verify all of it, and delete it."""
    shape = shapes.modelling(options.size)
    with tempfile.TemporaryDirectory(dir=shapes.cache()) as folder:
        path = shapes.save(Path(folder, "huge.mps"), shape)
        reader = f"mpsio-{options.threads}"
        peak = memory(Reader(reader), path).peak
        start = time.perf_counter()
        model = mpsio.read(path, threads=options.threads)
        seconds = time.perf_counter() - start
        verify(model, shape)
        gibibytes, rate = path.stat().st_size / 2**30, megabytes(path) / seconds
    row = {"GiB": gibibytes, "seconds": seconds, "MB/s": rate, "peak MB": peak, "content": "verified"}
    yield Table(f"A huge file, {reader}", {f"{shape.nonzeros:,} nonzeros": row})
