"""Measures the reading of CBF files on one thread, against MOSEK and COPT. Both read without a licence."""

import multiprocessing
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks import corpus, shapes
from benchmarks.contenders import Loaded
from benchmarks.measure import Figure, race
from benchmarks.tables import Row, Table, ratio, ratios
from benchmarks.targets import at_most, times_as_fast

LEAST_BYTES = 500_000
MANY_CONES = "chainsing_50000_3"
GROWING_CONES = 50_000
SPEED_UP = times_as_fast(4)
RATE_OF_OTHERS = at_most(2)
GROWTH = at_most(13)


def _mpsio(path: Path) -> Loaded:
    return Loaded(None, import_module("mpsio").read_cbf(path, threads=1))


def _mosek(path: Path) -> Loaded:
    """The model stays in MOSEK, with no arrays taken out. That favours it."""
    task = import_module("mosek").Task()
    task.readdata(str(path))
    return Loaded(None, task)


@cache
def _copt_environment() -> Any:
    package = import_module("coptpy")
    configuration = package.EnvrConfig()
    configuration.set("nobanner", "1")
    return package.Envr(configuration)


def _copt(path: Path) -> Loaded:
    """The model stays in COPT, with no arrays taken out. That favours it."""
    model = _copt_environment().createModel()
    model.setParam("Logging", 0)
    model.readCbf(str(path))
    return Loaded(None, model)


READERS: dict[str, Callable[[Path], Loaded]] = {"mpsio": _mpsio, "MOSEK": _mosek, "COPT": _copt}


def _chain(cones: int) -> Path:
    """A made file with so many second-order cones, each tied to the next by a row."""
    path = shapes.cache() / f"cone-chain-{cones}.cbf"
    if path.exists():
        return path
    lines = [f"VER\n1\nOBJSENSE\nMIN\nVAR\n{3 * cones} {cones}\n", "Q 3\n" * cones]
    lines.append(f"CON\n{cones} 1\nL= {cones}\nOBJACOORD\n{cones}\n")
    lines += (f"{3 * cone} 1\n" for cone in range(cones))
    lines.append(f"ACOORD\n{2 * cones}\n")
    for cone in range(cones):
        lines.append(f"{cone} {3 * cone + 1} {(cone + 1) / 7}\n{(cone + 1) % cones} {3 * cone + 2} -1\n")
    lines.append(f"BCOORD\n{cones}\n")
    lines += (f"{cone} {cone % 9 - 4.5}\n" for cone in range(cones))
    return shapes.save(path, map(str.encode, lines))


def _one_pass(name: str, paths: list[Path]) -> list[Figure]:
    """A tiny file comes first, so that imports are not timed."""
    return [race({name: partial(READERS[name], path)}, 1).seconds[name] for path in (_chain(2), *paths)][1:]


def _best_times(names: list[str], paths: list[Path], rounds: int) -> dict[str, list[Figure]]:
    """The readers take turns, and each pass has a new process, as in `passes.py`."""
    passes: dict[str, list[list[Figure]]] = {name: [] for name in names}
    for _ in range(rounds):
        for name in names:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                try:
                    passes[name].append(process.submit(_one_pass, name, paths).result())
                except BrokenExecutor:
                    passes[name].append(["crashed"] * len(paths))
    return {name: list(map(_least, zip(*passes[name], strict=True))) for name in names}


def _least(figures: tuple[Figure, ...]) -> Figure:
    return min((figure for figure in figures if not isinstance(figure, str)), default=figures[0])


def _mean(figures: list[Figure]) -> Figure:
    return geometric_mean(figures) if figures and not any(isinstance(item, str) for item in figures) else "-"


def _against_peers(rounds: int) -> Table:
    folder = corpus.root().parent / "cbf"
    published = [path for name in ("cblib", "large") for path in sorted((folder / name).glob("*.cbf.gz"))]
    files = corpus.over(LEAST_BYTES, {path.name.removesuffix(".cbf.gz"): path for path in published})
    paths = list(map(corpus.decompressed, files.values()))
    table = Table("Reading CBF on one thread, milliseconds")
    times = _best_times(list(READERS), paths, rounds) if files else {}
    for position, (label, path) in enumerate(zip(files, paths, strict=True)):
        row: Row = {"MB": path.stat().st_size / 1e6}
        for name, figures in times.items():
            row[name] = figures[position] if isinstance(figures[position], str) else figures[position] * 1e3
        row["faster peer"] = _least((row["MOSEK"], row["COPT"]))
        row["mpsio, MB/s"] = ratio(row["MB"] * 1e3, row["mpsio"])
        table.rows[label] = row | ratios(row, [("faster peer", "mpsio")])
    return table


def _verdicts(rows: dict[str, Row], rounds: int) -> Table:
    verdicts = {}
    if rows:
        means = (_mean([row[name] for row in rows.values()]) for name in ("faster peer", "mpsio"))
        verdicts["Times as fast as the faster peer"] = SPEED_UP.judge(*means)
    if MANY_CONES in rows:
        others = _mean([row["mpsio, MB/s"] for label, row in rows.items() if label != MANY_CONES])
        verdict = RATE_OF_OTHERS.judge(rows[MANY_CONES]["mpsio, MB/s"], others)
        verdicts[f"Rate of the other files over that of {MANY_CONES}"] = verdict
    paths = [_chain(GROWING_CONES), _chain(10 * GROWING_CONES)]
    verdicts["Time at ten times the size"] = GROWTH.judge(*_best_times(["mpsio"], paths, rounds)["mpsio"])
    columns = "Ratio", "Target", "Met"
    return Table(
        "Targets for CBF",
        {label: dict(zip(columns, verdict.values(), strict=True)) for label, verdict in verdicts.items()},
    )


def cbf(options: Namespace) -> Iterator[Table]:
    """Time of reading CBF files on one thread, against MOSEK and COPT; growth with the size."""
    table = _against_peers(options.repeats)
    yield table
    yield _verdicts(table.rows, options.repeats)
