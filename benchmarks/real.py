"""Measures reading on public collections, in parts that can be run separately. `report.py` has the tables."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from benchmarks import corpus, report
from benchmarks.contenders import CORES
from benchmarks.corpus import Files
from benchmarks.passes import Item, Reader, chosen, take_turns
from benchmarks.report import Part
from benchmarks.tables import machine

SPREAD = 8  # files that are read beside a busy thread


def _miplib(options: Namespace, compressed: bool = False) -> Files:
    paths = corpus.miplib(options.folder)
    return {corpus.label(path): path if compressed else corpus.decompressed(path) for path in paths}


def _measure(readers: Mapping[str, Reader], files: Files, items: Mapping[str, Item] | None = None) -> Part:
    """Time the readers on each file, or on `items`, each of which holds all the files."""
    sizes = {label: corpus.text_bytes(path) for label, path in files.items()}
    if not files:
        return {"bytes": sizes, "results": {}}
    return {"bytes": sizes, "results": take_turns(readers, items or files)}


def _fixed(options: Namespace, *names: str) -> dict[str, Reader]:
    return {name: Reader(name, options.rounds) for name in names}


def _whole_set(options: Namespace, compressed: bool) -> Part:
    return _measure(chosen(options.readers, options.rounds, options.other), _miplib(options, compressed))


def _threads(options: Namespace) -> Part:
    readers = _fixed(options, "mpsio-1", "mpsio-2")
    readers[report.SIDE_BY_SIDE] = Reader("mpsio-1", options.rounds, copies=CORES)
    return _measure(readers, corpus.over(report.THREADED_BYTES, _miplib(options)))


def _scan(options: Namespace) -> Part:
    return _measure(_fixed(options, "read-1", "scan-1", "read-2", "scan-2"), _miplib(options))


def _batch(options: Namespace) -> Part:
    files = _miplib(options, compressed=True)
    return _measure(_fixed(options, "read_many", "numnom pool"), files, {"all files": list(files.values())})


def _zip(options: Namespace) -> Part:
    files = _miplib(options, compressed=True)
    with corpus.as_collection(files.values()) as forms:
        return _measure(_fixed(options, "collection"), files, forms)


def _bzip2(options: Namespace) -> Part:
    files = {corpus.label(path): path for path in corpus.bzip2(options.folder)}
    return _measure(_fixed(options, "mpsio-1", "mpsio-2", "bz2.decompress"), files)


def _quadratic(options: Namespace) -> Part:
    files = {path.stem: path for path in corpus.maros_meszaros(options.folder)}
    readers = chosen(options.readers, options.rounds, options.other)
    # Gurobi and HiGHS choose the format by the file's ending, and do not know this collection's.
    files = corpus.over(report.QUADRATIC_BYTES, files)
    return _measure(readers, {label: corpus.named_mps(path) for label, path in files.items()})


def _spread(files: Files) -> Files:
    """The files nearest to sizes that rise by a constant factor from the smallest to the largest."""
    labels = sorted(files, key=lambda label: corpus.text_bytes(files[label]))
    logs = np.log([max(1, corpus.text_bytes(files[label])) for label in labels])
    nearest = [labels[np.abs(logs - aim).argmin()] for aim in np.linspace(logs[0], logs[-1], SPREAD)]
    return {label: files[label] for label in nearest}


def _busy(options: Namespace, compressed: bool) -> Part:
    readers = _fixed(options, "mpsio-1")
    readers |= {label: Reader(name, options.rounds, busy=True) for label, name in report.BUSY.items()}
    return _measure(readers, _spread(_miplib(options, compressed)))


PARTS: dict[str, Callable[[Namespace], Part]] = {
    "plain": partial(_whole_set, compressed=False),
    "gzip": partial(_whole_set, compressed=True),
    "threads": _threads,
    "scan": _scan,
    "batch": _batch,
    "zip": _zip,
    "bzip2": _bzip2,
    "quadratic": _quadratic,
    "busy-plain": partial(_busy, compressed=False),
    "busy-gzip": partial(_busy, compressed=True),
}


def run(options: Namespace) -> None:
    """Time reading on the MIPLIB set and the Maros-Meszaros files, against the peers."""
    if not corpus.miplib(options.folder):
        raise ValueError(f"{options.folder} has no *.mps.gz")
    saved = report.load(options.json) if options.json.exists() else {}
    for name in options.parts:
        print(f"Measuring {name}", file=sys.stderr)
        saved[name] = {"machine": machine(), **PARTS[name](options)}
        options.json.write_text(json.dumps({"parts": saved}))
    print(report.markdown({name: saved[name] for name in options.parts}))
