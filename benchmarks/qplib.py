"""Measures the reading of QPLIB files on one thread, against ommx."""

import zipfile
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks import corpus, shapes
from benchmarks.contenders import Loaded
from benchmarks.measure import given, race
from benchmarks.tables import Table, ratios
from benchmarks.targets import at_most, in_units

LEAST_TEXT = 500_000  # bytes
SPEED_UP, GROWTH = 15, at_most(13)
_COLUMNS_IN_A_ROW = 4


def _mpsio(path: Path) -> Loaded:
    model = import_module("mpsio").read(path, threads=1)
    return Loaded(None, model)


def _ommx(path: Path) -> Loaded:
    """The model stays in Rust, which favours ommx."""
    try:
        return Loaded(None, import_module("ommx.qplib").load_file(str(path)))
    except RuntimeError as error:  # whose text may go on with a long backtrace
        raise ValueError(str(error).partition("\n")[0]) from None


def _public_files() -> corpus.Files:
    """Plain copies of the large valid files in the folder `qplib`, which lies beside the corpus."""
    files = {}
    for path in sorted((corpus.root().parent / "qplib").glob("*/*.qplib*")):
        label = f"{path.parent.name}/{path.name.partition('.')[0]}"
        if path.parent.name == "invalid":
            continue
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                text = archive.read(archive.namelist()[0])
            path = shapes.save(shapes.cache() / f"{path.parent.name}-{path.stem}", [text])
        files[label] = path
    return corpus.over(LEAST_TEXT, files)


def _made_text(rows: int) -> Iterator[bytes]:
    """A model with as many columns as rows, each of which is quadratic."""
    yield b"QPLIB_0\nQCQ\nminimize\n%d\n%d\n" % (rows + _COLUMNS_IN_A_ROW, rows)
    numbers, steps = range(1, rows + 1), range(_COLUMNS_IN_A_ROW)
    yield b"%d\n" % rows + b"".join(b"%d %d %.4f\n" % (i + 1, i, i / 7) for i in numbers)
    yield b"0\n%d\n" % rows + b"".join(b"%d %.3f\n" % (i, i / 3) for i in numbers) + b"0\n"
    yield b"%d\n" % (rows * len(steps))
    yield b"".join(b"%d %d %d %d.5\n" % (i, i + k, i, i % 97) for i in numbers for k in steps)
    yield b"%d\n" % (rows * len(steps))
    yield b"".join(b"%d %d %d.25\n" % (i, i + k, i % 89) for i in numbers for k in steps)
    yield b"1e30\n" + b"0\n0\n1\n0\n" * 2 + b"0\n" * 8


def _made_file(lines: int) -> Path:
    path = shapes.cache() / f"quadratic-rows-{lines}.qplib"
    rows = max(1, lines // (2 + 2 * _COLUMNS_IN_A_ROW))
    return path if path.exists() else shapes.save(path, _made_text(rows))


def _against_ommx(repeats: int) -> Table:
    table = Table(
        "Reading QPLIB on one thread, milliseconds",
        note=f"The target is a geometric mean of at least {SPEED_UP}, over the files that ommx reads.\n",
    )
    for label, path in _public_files().items():
        seconds = race(given({"mpsio": _mpsio, "ommx": _ommx}, path), repeats).seconds
        row = {name: in_units(figure, 1e-3) for name, figure in seconds.items()}
        table.rows[label] = {"MB": path.stat().st_size / 1e6} | row | ratios(row, [("ommx", "mpsio")])
    return table


def _growth(size: int, repeats: int) -> Table:
    files = {"seconds": _made_file(size), "seconds at 10x": _made_file(10 * size)}
    seconds = race({name: partial(_mpsio, path) for name, path in files.items()}, repeats).seconds
    row = seconds | GROWTH.judge(*seconds.values())
    return Table("Reading QPLIB at ten times the size, on one thread", {f"{size:,} lines": row})


def qplib(options: Namespace) -> Iterator[Table]:
    """`read` against ommx on the public QPLIB files of over 500 kB; growth with the size."""
    yield _against_ommx(options.repeats)
    yield _growth(options.size, options.repeats)
