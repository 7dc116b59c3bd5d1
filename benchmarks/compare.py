"""The comparisons with peers. Each takes the command's options and yields tables."""

import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product
from pathlib import Path

import mpsio
from benchmarks import contenders, corpus, passes, report, shapes
from benchmarks.contenders import READERS, THREADS, Loaded
from benchmarks.measure import excuse, given, race
from benchmarks.tables import Row, Table, ratio, ratios


def five(options: Namespace) -> dict[str, Path]:
    return {name: shapes.path(name, options.size) for name in options.shapes}


def megabytes(path: Path) -> float:
    return corpus.decompressed(path).stat().st_size / 1e6


def _row(runners: Mapping[str, Callable[[], Loaded]], pairs: list[tuple[str, str]], repeats: int) -> Row:
    result = race(runners, repeats)
    return {**result.seconds, **ratios(result.seconds, pairs), "sizes": result.sizes}


def read(options: Namespace) -> Iterator[Table]:
    """Time and peak memory on the five shapes or on your own files, with a process for each reader."""
    readers = passes.chosen(options.readers, options.rounds, options.other)
    files = {str(path): path.resolve(strict=True) for path in options.paths} or five(options)
    title = "Files" if options.paths else f"Shapes of {options.size:,} nonzeros"
    pairs = [(name, "mpsio-2") for name in readers if name not in (*THREADS, "other-1", "floor")]
    pairs = [pair for pair in [*pairs, ("other-1", "mpsio-1")] if set(pair) <= set(readers)]
    results = passes.take_turns(readers, files)
    times = Table(f"{title}: seconds", note=report.remarks(results))
    for label, path in files.items():
        row = {name: passes.best(results[name][label]) for name in readers}
        times.rows[label] = {"MB": megabytes(path), **row, **ratios(row, pairs)}
    yield times
    if options.memory:
        peaks = Table(f"{title}: peak memory, MB")
        for label, path in files.items():
            row = {name: passes.memory(reader, path).peak for name, reader in readers.items()}
            peaks.rows[label] = row | ratios(row, pairs)
        yield peaks


def small(options: Namespace) -> Iterator[Table]:
    """The netlib files under 100 kB, decompressed, against numnom."""
    table = Table("Small netlib files: microseconds")
    readers = {name: READERS[name] for name in (*THREADS, "numnom")}
    for path in corpus.small():
        result = race(given(readers, path), 50 * options.repeats)
        row = {name: ratio(seconds, 1e-6) for name, seconds in result.seconds.items()}
        timed = not any(isinstance(figure, str) for figure in row.values())
        behind = max(row[name] for name in THREADS) - row["numnom"] if timed else "-"
        table.rows[corpus.label(path)] = {
            "kB": path.stat().st_size / 1e3,
            **row,
            **ratios(row, product(["numnom"], THREADS)),
            "mpsio behind by": behind if isinstance(behind, str) else round(behind),
            "sizes": result.sizes,
        }
    yield table


def scan(options: Namespace) -> Iterator[Table]:
    """`scan` against `read`."""
    pairs = [(f"read-{threads}", f"scan-{threads}") for threads in THREADS.values()]
    rows = {
        name: _row(given(contenders.SCANNERS, path), pairs, options.repeats)
        for name, path in five(options).items()
    }
    yield Table(f"Sizes alone, {options.size:,} nonzeros: seconds", rows)


def sdpa(options: Namespace) -> Iterator[Table]:
    """`read_sdpa` against `numpy.loadtxt` on the entry lines."""
    runners = given(contenders.SDPA_READERS, shapes.path("sdpa", options.size))
    row = _row(runners, list(product(["loadtxt"], THREADS)), options.repeats)
    yield Table("SDPA: seconds", {f"{options.size:,} entries": row})


def nag(options: Namespace) -> Iterator[Table]:
    """The sparse NAG and IMSL routines against `read`, on the fixed shape."""
    runners = given(contenders.ROUTINES, shapes.path("fixed", options.size))
    seconds = race(runners, options.repeats).seconds
    rows = {name: {"seconds": t, "times read's": ratio(t, seconds["read"])} for name, t in seconds.items()}
    yield Table(f"NAG and IMSL routines, {options.size:,} nonzeros", rows)


def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(dir=shapes.cache())


def write(options: Namespace) -> Iterator[Table]:
    """`write` against `numnom.write_file`. Every output is read back, and must have the source's sizes."""
    table = Table(f"Writing {options.size:,} nonzeros: seconds")
    for name, source in five(options).items():
        with _scratch() as folder:
            runners, absent = {}, {}
            targets = {writer: Path(folder, f"{writer}.mps") for writer in contenders.WRITERS}
            for writer, target in targets.items():
                try:
                    runners[writer] = contenders.writer(writer, source, target)
                except Exception as error:
                    absent[writer] = excuse(writer, error)
            seconds = race(runners, options.repeats).seconds | absent
            files = {writer: path for writer, path in targets.items() if path.exists()} | {"source": source}
            back = race({writer: partial(contenders.read, path) for writer, path in files.items()}, 1)
            table.rows[name] = {
                **seconds,
                **ratios(seconds, product(["numnom"], THREADS)),
                **{
                    f"{key} MB": megabytes(files[key]) if key in files else "-"
                    for key in ("mpsio-2", "numnom")
                },
                "sizes": "UNREADABLE" if "refused" in back.seconds.values() else back.sizes,
            }
    yield table


def npz(options: Namespace) -> Iterator[Table]:
    """Loading the binary form against reading the text."""
    table = Table(f"The binary form, {options.size:,} nonzeros: seconds")
    pairs = [(f"text-{threads}", f"npz-{threads}") for threads in THREADS.values()]
    for name, source in five(options).items():
        with _scratch() as folder:
            mpsio.write(mpsio.read(source), binary := Path(folder, "model.npz"))
            runners = given(contenders.on_threads(contenders.read, "npz"), binary)
            runners |= given(contenders.on_threads(contenders.read, "text"), source)
            table.rows[name] = {"npz MB": megabytes(binary), **_row(runners, pairs, options.repeats)}
    yield table


def spy(options: Namespace) -> Iterator[Table]:
    """`mpsio spy`, from the file to the picture, against `read` alone."""
    table = Table(f"Sparsity pictures, {options.size:,} nonzeros: seconds")
    for name, path in five(options).items():
        with _scratch() as folder:
            commands = {"read": contenders.read, "spy": partial(contenders.spy, target=Path(folder, "a.png"))}
            table.rows[name] = race(given(commands, path), options.repeats).seconds
    yield table
