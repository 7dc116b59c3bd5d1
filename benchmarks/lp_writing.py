"""Times the writing of LP files. Each contender writes a model that its own package has read already."""

import tempfile
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path

import mpsio
from benchmarks import compare, contenders
from benchmarks.contenders import THREADS, Loaded
from benchmarks.measure import excuse, race
from benchmarks.tables import Table, ratio

Write = Callable[[str], object]


def _mpsio(threads: int, source: str) -> Write:
    return partial(mpsio.write, mpsio.read(source), threads=threads)


def _cplex(source: str) -> Write:
    solver = import_module("cplex").Cplex()
    for stream in ("log", "results", "warning"):
        getattr(solver, f"set_{stream}_stream")(None)
    solver.read(source)
    return solver.write


def _gurobi(source: str) -> Write:
    gurobipy = import_module("gurobipy")
    return gurobipy.read(source, gurobipy.Env(params={"OutputFlag": 0})).write


def _highs(source: str) -> Write:
    solver = import_module("highspy").Highs()
    solver.silent()
    solver.readModel(source)
    return solver.writeModel


def _parse_lp(source: str) -> Write:
    parser = import_module("parse_lp").LpParser(source)
    parser.parse()
    return parser.save_to_file


PEERS = {"cplex": _cplex, "gurobipy": _gurobi, "highspy": _highs, "parse-lp": _parse_lp}
WRITERS = {name: partial(_mpsio, threads) for name, threads in THREADS.items()} | PEERS


def _timed(write: Write, target: Path) -> Loaded:
    return Loaded(None, write(str(target)))


def write_lp(options: Namespace) -> Iterator[Table]:
    """`write` to an LP file, against CPLEX, Gurobi, HiGHS and parse-lp. Every output is read back."""
    table = Table(f"Writing {options.size:,} nonzeros as LP: seconds")
    for name, path in compare.five(options).items():
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            source = Path(folder, "source.lp")
            mpsio.write(mpsio.read(path), source, rename=True)
            targets = {writer: Path(folder, f"{writer}.lp") for writer in WRITERS}
            runners, absent = {}, {}
            for writer, load in WRITERS.items():
                try:
                    runners[writer] = partial(_timed, load(str(source)), targets[writer])
                except Exception as error:
                    absent[writer] = excuse(writer, error)
            seconds = race(runners, options.repeats).seconds | absent
            back = race({writer: partial(contenders.read, targets[writer]) for writer in runners}, 1)
            fastest = min(
                (seconds[peer] for peer in PEERS if not isinstance(seconds[peer], str)), default="-"
            )
            table.rows[name] = {
                "MB": compare.megabytes(source),
                **{writer: seconds[writer] for writer in WRITERS},
                **{f"fastest peer / {writer}": ratio(fastest, seconds[writer]) for writer in THREADS},
                "sizes": "UNREADABLE" if "refused" in back.seconds.values() else back.sizes,
            }
    yield table
