"""Counts the instructions of a pass with valgrind. Unlike times, the counts do not depend on the load."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import passes
from benchmarks.measure import Figure
from benchmarks.passes import Item, Reader

CACHEGRIND = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--quiet"]
ENVIRONMENT = passes.ENVIRONMENT | {"PYTHONHASHSEED": "0"}


def _whole_process(reader: Reader, like: Item, items: list[Item]) -> Figure:
    """The instructions of a worker from its start to its end, or why there is no count."""
    with tempfile.TemporaryDirectory() as folder:
        log, counts = Path(folder, "log"), Path(folder, "counts")
        worker = subprocess.run(
            [*CACHEGRIND, f"--cachegrind-out-file={counts}", *passes.WORKER],
            cwd=passes.CHECKOUT,
            env=os.environ | ENVIRONMENT,
            input=f"{passes.job(reader, like, items, log)}\nstart\n",
            capture_output=True,
            text=True,
        )
        if worker.returncode:
            print(worker.stderr, file=sys.stderr)
            return passes.CRASHED["failure"]
        for reply in map(json.loads, (worker.stdout + log.read_text()).splitlines()):
            if "failure" in reply:
                print(reply["message"], file=sys.stderr)
                return reply["failure"]
        return int(counts.read_bytes().rpartition(b"summary:")[2])


def _count_groups(reader: Reader, like: Item, groups: Mapping[str, list[Item]]) -> dict[str, Figure]:
    idle = _whole_process(reader, like, [])
    if isinstance(idle, str):
        return dict.fromkeys(groups, idle)
    totals = {label: _whole_process(reader, like, items) for label, items in groups.items()}
    return {label: total if isinstance(total, str) else total - idle for label, total in totals.items()}


def count(readers: Mapping[str, Reader], groups: Mapping[str, list[Item]]) -> dict[str, dict[str, Figure]]:
    """The instructions by reader and then by group of files, less those of importing and warming up.

    The files must all be of one format. The readers run side by side.
    """
    if shutil.which(CACHEGRIND[0]) is None:
        return {name: dict.fromkeys(groups, "no valgrind") for name in readers}
    like = next(iter(groups.values()))[0]
    for reader in readers.values():
        # A first run may compile modules to bytecode, which would be counted in the idle run alone.
        passes.one_pass(reader, [like])
    with ThreadPoolExecutor(len(readers)) as pool:
        futures = {name: pool.submit(_count_groups, reader, like, groups) for name, reader in readers.items()}
    return {name: future.result() for name, future in futures.items()}
