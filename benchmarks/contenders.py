"""What is timed. Each contender goes from a path to usable arrays, and gives its sizes and those arrays.

Packages are imported on first use, so that a missing one costs only its own column, and a process that
measures memory holds only one.
"""

import bz2
import mmap
import sys
from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.shapes import SDPA_HEADER_LINES


class Loaded(NamedTuple):
    sizes: tuple[int, ...] | None  # that the contenders must agree on; usually rows, columns and nonzeros
    arrays: object = None  # held, so that freeing them is not timed
    parallel: float | None = None  # the seconds that other threads could have shared, if they were measured


def read(path: Path, **options: Any) -> Loaded:
    model = import_module("mpsio").read(path, **options)
    return Loaded((*model.A.shape, model.A.nnz), model)


def read_serial(path: Path) -> Loaded:
    """Read on one thread, and measure the time that more threads could have shared."""
    with import_module("benchmarks.serial").timed_pipeline() as clock:
        loaded = read(path, threads=1)
    return loaded._replace(parallel=clock.seconds)


def numnom(path: Path) -> Loaded:
    model = import_module("numnom").parse_file(str(path))
    matrix = model.a_matrix
    values = matrix.value
    columns = model.col_cost, model.col_lower, model.col_upper, model.col_integrality
    arrays = model, matrix.start, matrix.index, values, columns, model.row_lower, model.row_upper
    return Loaded((model.num_row, model.num_col, len(values)), arrays)


def highs(path: Path) -> Loaded:
    """Through the calls that give NumPy arrays. Integrality has none, and is left out in its favour."""
    highspy = import_module("highspy")
    solver = highspy.Highs()
    solver.silent()
    if solver.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError("HiGHS gave an error status")
    m, n = solver.getNumRow(), solver.getNumCol()
    rows, cols = np.arange(m, dtype=np.int32), np.arange(n, dtype=np.int32)
    arrays = solver, solver.getColsEntries(n, cols), solver.getCols(n, cols), solver.getRows(m, rows)
    return Loaded((m, n, solver.getNumNz()), arrays)


def cuopt(path: Path) -> Loaded:
    """The arrays stay in C++, which favours cuOpt."""
    model = import_module("benchmarks.cuopt").Model(path)
    return Loaded(model.sizes, model)


@cache
def _gurobi_environment() -> Any:
    return import_module("gurobipy").Env(params={"OutputFlag": 0})


def gurobi(path: Path) -> Loaded:
    model = import_module("gurobipy").read(str(path), _gurobi_environment())
    matrix = model.getA()
    vectors = [np.array(model.getAttr(name)) for name in ("Obj", "LB", "UB", "VType", "RHS", "Sense")]
    return Loaded((*matrix.shape, matrix.nnz), (model, matrix, vectors))


def cplex(path: Path) -> Loaded:
    """The model stays in CPLEX, which has no call that gives NumPy arrays. That favours it."""
    model = import_module("cplex").Cplex()
    for silence in (model.set_log_stream, model.set_results_stream, model.set_warning_stream):
        silence(None)
    model.read(str(path))
    rows = model.linear_constraints
    return Loaded((rows.get_num(), model.variables.get_num(), rows.get_num_nonzeros()), model)


def floor(path: Path) -> Loaded:
    """Touch every byte of the text on one thread, and no more."""
    if path.suffix in DECODERS:
        with import_module(DECODERS[path.suffix]).open(path) as file:
            while file.read(1 << 20):
                pass
    else:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
            np.frombuffer(text, np.uint8).max()
    return Loaded(None)


def scan(path: Path, **options: Any) -> Loaded:
    size = import_module("mpsio").scan(path, **options)
    return Loaded((size.rows, size.cols, size.nonzeros))


def read_sdpa(path: Path, **options: Any) -> Loaded:
    model = import_module("mpsio").read_sdpa(path, **options)
    return Loaded((len(model.value),), model)


def loadtxt(path: Path) -> Loaded:
    entries = np.loadtxt(path, "i4,i4,i4,i4,f8", skiprows=SDPA_HEADER_LINES)
    return Loaded((len(entries),), entries)


def routine(module: str, name: str, path: Path, **options: Any) -> Loaded:
    """These count the objective as a row, each in its own way, so their sizes are left to the tests."""
    return Loaded(None, getattr(import_module(f"mpsio.{module}"), name)(path, **options))


def _summed(sizes: Iterable[tuple[int, ...]]) -> Loaded:
    return Loaded(tuple(np.sum(list(sizes), axis=0).tolist()))


def read_many(paths: list[Path] | Path) -> Loaded:
    """A batch frees each model as it goes, so here freeing is timed, as it is in `numnom_pool`."""
    sizes = []
    for record in import_module("mpsio").read_many(paths, workers=CORES):
        if record.error is not None:
            raise record.error
        sizes.append((*record.value.A.shape, record.value.A.nnz))
    return _summed(sizes)


def bz2_decompress(path: Path) -> Loaded:
    return Loaded(None, bz2.decompress(path.read_bytes()))


def _numnom_sizes(path: Path) -> tuple[int, ...]:
    return numnom(path).sizes


@cache
def _pool() -> Any:
    return import_module("concurrent.futures").ProcessPoolExecutor(CORES)


def numnom_pool(paths: list[Path]) -> Loaded:
    """The processes stay between calls and send back only sizes, both of which favour numnom."""
    return _summed(_pool().map(_numnom_sizes, paths))


def writer(name: str, source: Path, target: Path) -> Callable[[], Loaded]:
    """A contender that writes `source`'s model, which its own package reads now."""
    if name == "numnom":
        package = import_module("numnom")
        write = partial(package.write_file, package.parse_file(str(source)), str(target))
    else:
        package = import_module("mpsio")
        write = partial(package.write, package.read(source), target, threads=THREADS[name])
    return lambda: Loaded(None, write())


def spy(path: Path, target: Path) -> Loaded:
    """The whole command: read, bin and draw."""
    import_module("mpsio._cli").main(["spy", str(path), "-o", str(target)], standalone_mode=False)
    return Loaded(None)


def on_threads(function: Callable[..., Loaded], label: str = "mpsio") -> dict[str, Callable[[Path], Loaded]]:
    return {f"{label}-{threads}": partial(function, threads=threads) for threads in THREADS.values()}


DECODERS = {
    ".gz": "isal.igzip",
    ".zst": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
CORES = 2
THREADS = {"mpsio-1": 1, "mpsio-2": 2}
OTHER_BUILD = {"other-1": "mpsio-1", "other-2": "mpsio-2"}
PEERS = {"numnom": numnom, "cuopt": cuopt, "highspy": highs, "gurobipy": gurobi, "cplex": cplex}
READERS = {**on_threads(read), **PEERS, "floor": floor}
SCANNERS = {**on_threads(scan, "scan"), **on_threads(read, "read")}
SDPA_READERS = {**on_threads(read_sdpa), "loadtxt": loadtxt}
ROUTINES = {
    "read": read,
    "e04mxf": partial(routine, "nag", "e04mxf"),
    "e04mzc": partial(routine, "nag", "e04mzc"),
    "e04sac": partial(routine, "nag", "e04sac", ftype="mps"),
    "read_mps": partial(routine, "imsl", "read_mps"),
}
BATCH_READERS = {"read_many": read_many, "numnom pool": numnom_pool}
PUBLISHED_FORMS = {"collection": read_many, "bz2.decompress": bz2_decompress}
RELEASE_READERS = {"mpsio": read, "serial": read_serial}
WRITERS = [*THREADS, "numnom"]
