"""Measures the reading of LP files, by the method of `passes.py`."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks import lp_shapes
from benchmarks.contenders import THREADS
from benchmarks.passes import Reader, Results, best, memory, take_turns
from benchmarks.tables import Row, Table, ratio, ratios

PEERS = ("cplex", "gurobipy", "highspy")
PARTS = ("time", "memory", "growth")
GROWING = ("term-a-line", "one-statement")


def _counts(results: Results, reader: str, label: str) -> list[int] | None:
    return results[reader][label][0].get("sizes")


def _times(files: dict[str, Path], results: Results, fastest: dict[str, str]) -> Table:
    table = Table("Reading LP, milliseconds")
    for label, path in files.items():
        row: Row = {"MB": path.stat().st_size / 1e6}
        for reader in results:
            seconds = best(results[reader][label])
            row[reader] = seconds if isinstance(seconds, str) else seconds * 1e3
            if (counts := _counts(results, reader, label)) not in (None, _counts(results, "mpsio-1", label)):
                table.note += f"{reader} found other counts in {label}: {counts}.\n"
        row["fastest"] = row[fastest[label]] if label in fastest else "-"
        table.rows[label] = row | ratios(row, [("fastest", ours) for ours in THREADS])
    return table


def _memory(files: dict[str, Path], fastest: dict[str, str]) -> Table:
    table = Table("Reading LP, peak memory in MB")
    for label, peer in fastest.items():
        row: Row = {"fastest peer": peer, "peer": memory(Reader(peer), files[label]).peak}
        row |= {ours: memory(Reader(ours), files[label]).peak for ours in THREADS}
        table.rows[label] = row | ratios(row, [(ours, "peer") for ours in THREADS])
    return table


def _against_peers(options: Namespace) -> Iterator[Table]:
    files = lp_shapes.public() if options.public else {}
    files |= {name: lp_shapes.path(name, options.size) for name in lp_shapes.COMPARED}
    readers = {name: Reader(name, options.rounds) for name in THREADS}
    results = take_turns(readers | {name: Reader(name, options.peer_rounds) for name in PEERS}, files)
    fastest = {}
    for label in files:
        times = {peer: time for peer in PEERS if not isinstance(time := best(results[peer][label]), str)}
        if times:
            fastest[label] = min(times, key=times.__getitem__)
    yield _times(files, results, fastest)
    if "memory" in options.parts and fastest:
        yield _memory(files, fastest)


def _growth(options: Namespace) -> Table:
    """Memory is what the read adds to the interpreter's, which would otherwise hide its growth."""
    table = Table("Reading LP at ten times the size, mpsio-2")
    reader = Reader("mpsio-2", options.rounds)
    for name in GROWING:
        files = {
            "small": lp_shapes.path(name, options.size),
            "large": lp_shapes.path(name, 10 * options.size),
        }
        seconds = map(best, take_turns({name: reader}, files)[name].values())
        added = (memory(reader, path).added for path in files.values())
        row = table.rows[name] = {}
        for unit, (small, large) in (("seconds", seconds), ("MB added", added)):
            row |= {unit: small, f"{unit} at 10x": large, f"{unit}, growth": ratio(large, small)}
    return table


def lp(options: Namespace) -> Iterator[Table]:
    """Time and peak memory of reading LP files, each against its fastest peer; growth with the size."""
    if "time" in options.parts or "memory" in options.parts:
        yield from _against_peers(options)
    if "growth" in options.parts:
        yield _growth(options)
