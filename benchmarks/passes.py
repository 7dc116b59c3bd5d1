"""The timing method for reading: each reader makes one pass over the files, in a process of its own.

The process first reads a tiny file, so that imports are not timed. The readers take turns for some rounds,
and each file's best time counts. In one process, a reader would inherit the memory that another left.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks import corpus, lp_shapes, shapes
from benchmarks.contenders import BATCH_READERS, CORES, OTHER_BUILD
from benchmarks.measure import Figure

Item = Path | list[Path]  # a batch reader takes a list
Reply = dict[str, Any]  # "seconds", "sizes", "peak" and perhaps "serial"; or "failure" and "message"
Results = dict[str, dict[str, list[Reply]]]  # by reader, then by file: one reply for each round

# cuOpt's threads are OpenMP's. Those of OpenBLAS would spin for a while after NumPy is imported.
ENVIRONMENT = {"OMP_NUM_THREADS": str(CORES), "OPENBLAS_NUM_THREADS": "1"}
WORKER = [sys.executable, "-m", "benchmarks.worker"]
CHECKOUT = Path(__file__).parents[1]
CRASHED = {"failure": "crashed", "message": "the process ended"}


class Reader(NamedTuple):
    contender: str
    rounds: int = 1
    build: Path | None = None  # a folder to import mpsio from
    busy: bool = False  # whether a Python thread spins beside it
    copies: int = 1  # processes that make the same pass side by side
    repeats: int = 1  # reads of each file within a pass, of which the fastest counts


class Memory(NamedTuple):
    peak: Figure  # MB resident, mapped pages and the interpreter included
    added: Figure  # the part of that which came after the imports


def installed(folder: Path) -> Path:
    """The full path of a folder that holds another build of mpsio."""
    if not (folder / "mpsio/__init__.py").is_file():
        raise ValueError(f"{folder} does not hold a package called mpsio")
    return folder.resolve()


def chosen(choices: Iterable[tuple[str, int | None]], rounds: int, other: Path | None) -> dict[str, Reader]:
    """The readers that the command line asks for. Another build of mpsio joins them if it is given."""
    readers = {name: Reader(name, own_rounds or rounds) for name, own_rounds in choices}
    if other is not None:
        readers |= {name: Reader(ours, rounds, installed(other)) for name, ours in OTHER_BUILD.items()}
    return readers


def _tiny(reader: Reader, like: Item) -> Item:
    """A tiny input of the same kind, so that the warm-up also loads the codec and starts any workers."""
    if reader.contender in BATCH_READERS:
        return [corpus.tiny(like[0].suffix)] * 4 * CORES
    if like.suffix == ".lp":
        return lp_shapes.path("term-a-line", shapes.MIN_SIZE)
    return corpus.tiny(like.suffix)


def job(reader: Reader, like: Item, items: list[Item], log: Path) -> str:
    """The line that tells a worker to warm up for files such as `like`, and then to read the items."""
    fields = reader._asdict() | {"tiny": _tiny(reader, like), "items": items, "log": log}
    return json.dumps(fields, default=os.path.abspath)


def _run(reader: Reader, items: list[Item]) -> list[list[Reply]]:
    """Each copy's replies, from the warm-up on. They end early if the process does."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        workers, logs = [], [Path(folder, str(copy)) for copy in range(reader.copies)]
        for log in logs:
            log.touch()
            worker = subprocess.Popen(
                WORKER,
                cwd=CHECKOUT,
                env=os.environ | ENVIRONMENT,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            workers.append(stack.enter_context(worker))
            stack.callback(worker.kill)
            print(job(reader, items[0], items, log), file=worker.stdin, flush=True)
        warm_ups = [json.loads(worker.stdout.readline() or "null") or CRASHED for worker in workers]
        if failed := [reply for reply in warm_ups if "failure" in reply]:
            return [failed[:1] * (1 + len(items))]
        for worker in workers:
            print("start", file=worker.stdin, flush=True)
        for worker in workers:
            worker.wait()
        outputs = [log.read_text().splitlines() for log in logs]
    return [[first, *map(json.loads, rest)] for first, rest in zip(warm_ups, outputs, strict=True)]


def _together(replies: tuple[Reply, ...]) -> Reply:
    failed = next((reply for reply in replies if "failure" in reply), None)
    return failed or replies[0] | {"seconds": mean(reply["seconds"] for reply in replies)}


def one_pass(reader: Reader, items: list[Item]) -> list[Reply]:
    """A reply for each item. If the process crashes on one, a new process goes on with the next."""
    replies: list[Reply] = []
    while len(replies) < len(items):
        replies += list(map(_together, zip(*_run(reader, items[len(replies) :]), strict=False)))[1:]
        if len(replies) < len(items):
            replies.append(CRASHED)
    return replies


def take_turns(readers: Mapping[str, Reader], files: Mapping[str, Item]) -> Results:
    if hasattr(os, "sync"):
        os.sync()  # or files that were just made would be written to disk during the timing
    results: Results = {name: {label: [] for label in files} for name in readers}
    for turn in range(max(reader.rounds for reader in readers.values())):
        for name, reader in readers.items():
            if turn < reader.rounds:
                replies = one_pass(reader, list(files.values()))
                for label, reply in zip(files, replies, strict=True):
                    results[name][label].append({key: reply[key] for key in reply if key != "peak"})
                total = sum(reply.get("seconds", 0) for reply in replies)
                print(f"round {turn + 1}, {name}: {total:.2f} s", file=sys.stderr)
    return results


def best(replies: list[Reply], key: str = "seconds") -> Figure:
    """The best time of the rounds. A failure in any of them is shown in its place."""
    failures = [reply["failure"] for reply in replies if "failure" in reply]
    return failures[0] if failures else min(reply[key] for reply in replies)


def memory(reader: Reader, path: Path) -> Memory:
    """The memory of a process that reads this file alone."""
    warm_up, reply, *_ = *_run(reader, [path])[0], CRASHED
    if "failure" in reply or reply["peak"] is None:
        return Memory(*[reply.get("failure", "-")] * 2)
    return Memory(reply["peak"], reply["peak"] - warm_up["peak"])
