"""How mpsio's own cost grows with the file and shrinks with the cores."""

import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from numpy.testing import assert_array_equal

import mpsio
from benchmarks import shapes
from benchmarks.compare import five, megabytes
from benchmarks.contenders import READERS
from benchmarks.linear import Linear, Names, blocks
from benchmarks.measure import memory, race
from benchmarks.tables import Row, Table, ratio
from benchmarks.text import Indices, pack
from mpsio._native import pipeline as _pipeline

PROJECTED_CORES = (2, 16, 64)


def _growth(title: str, names: Iterable[str], sizes: list[int], options: Namespace) -> Table:
    """Memory is what the read adds to the interpreter's, which would otherwise hide its growth."""
    reader = f"mpsio-{options.threads}"
    table = Table(f"{title}, {reader}")
    for name in names:
        paths = {f"{size:,}": shapes.path(name, size) for size in sizes}
        runners = {size: partial(READERS[reader], path) for size, path in paths.items()}
        seconds = race(runners, options.repeats).seconds
        used = {size: memory(reader, path).added for size, path in paths.items()}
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
        peak = memory(reader, path).peak
        start = time.perf_counter()
        model = mpsio.read(path, threads=options.threads)
        seconds = time.perf_counter() - start
        verify(model, shape)
        gibibytes, rate = path.stat().st_size / 2**30, megabytes(path) / seconds
    row = {"GiB": gibibytes, "seconds": seconds, "MB/s": rate, "peak MB": peak, "content": "verified"}
    yield Table(f"A huge file, {reader}", {f"{shape.nonzeros:,} nonzeros": row})


class _Stopwatch:
    """Stands in for a parser, and adds up the time of the steps that any number of threads can share."""

    def __init__(self, parser: Any) -> None:
        self._parser = parser
        self.parallel = 0.0
        self.prepare = partial(self.timed, parser.prepare)
        self.deliver = partial(self.timed, parser.deliver)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parser, name)

    def timed(self, step: Callable[..., Any], *arguments: Any) -> Any:
        start = time.perf_counter()
        result = step(*arguments)
        self.parallel += time.perf_counter() - start
        return result


def _total_and_parallel_seconds(path: Path) -> tuple[float, float]:
    run, watches = _pipeline.run, []

    def watched(parser: Any, source: Any, threads: int) -> None:
        watches.append(watch := _Stopwatch(parser))
        source.load, source.unload = partial(watch.timed, source.load), partial(watch.timed, source.unload)
        run(watch, source, threads)

    def indexing(table: Any, _: int) -> Any:
        return watches[-1].timed(table.index_rest)

    with (
        mock.patch.object(_pipeline, "run", watched),
        mock.patch("mpsio._formats.mps.indexing._index_in_parts", indexing),
    ):
        start = time.perf_counter()
        _model = mpsio.read(path, threads=1)  # held, so that freeing it is not timed
        return time.perf_counter() - start, sum(watch.parallel for watch in watches)


def serial(options: Namespace) -> Iterator[Table]:
    """The share of a read that only one thread can do, and the speed-ups that Amdahl's law projects."""
    table = Table(f"Serial share on one thread, {options.size:,} nonzeros, and projected speed-ups")
    for name, path in five(options).items():
        total, parallel = min(_total_and_parallel_seconds(path) for _ in range(options.repeats))
        share = 1 - parallel / total
        projected = {f"{cores} cores": 1 / (share + (1 - share) / cores) for cores in PROJECTED_CORES}
        table.rows[name] = {"seconds": total, "serial %": 100 * share, **projected}
    yield table
