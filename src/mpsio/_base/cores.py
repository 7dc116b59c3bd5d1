"""Counts the cores that this process has been allotted."""

import os
import sys
from collections.abc import Iterator
from functools import cache

from mpsio._base.interruptions import is_interruption


def available_cpus() -> int:
    """How many threads of this process can run at the same moment."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usable_cores() -> int:
    """The least of the CPU affinity, the cgroup's quota, Slurm's allotment and Python's own setting."""
    cores = available_cpus()
    python_setting = sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT")
    for setting in (python_setting, os.environ.get("SLURM_CPUS_PER_TASK")):
        if isinstance(setting, str):
            cores = min(cores, _positive(setting) or cores)
    return min(cores, cgroup_cores() or cores)


def thread_count(threads: int | None) -> int:
    """Check a ``threads=`` option, and resolve its default."""
    if threads is None:
        return usable_cores()
    if isinstance(threads, bool) or not hasattr(threads, "__index__") or threads < 1:
        raise ValueError(f"threads must be a positive integer or None, not {threads!r}")
    return int(threads)


@cache
def cgroup_cores(process: str = "/proc/self") -> int | None:
    """The tightest CPU quota of a process's control groups, rounded up to whole cores, or None.

    Reading the files takes longer than reading a small model, so it is done once.
    """
    return min(filter(None, map(_quota, _cgroup_folders(process))), default=None)


def _cgroup_folders(process: str) -> Iterator[str]:
    """The folders of the process's groups, and of the groups above them, whose quotas also apply."""
    groups = {}  # by the type of the file system: "cgroup" is version 1
    for line in _read(f"{process}/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = group
    for line in _read(f"{process}/mountinfo").splitlines():
        mount, _, file_system = (part.split() for part in line.partition(" - "))
        if len(mount) < 5 or not file_system or file_system[0] not in groups:
            continue
        if file_system[0] == "cgroup" and "cpu" not in file_system[-1].split(","):
            continue
        # A container mounts only its own part of the tree, which starts at `root`.
        root, folder = (path.replace(r"\040", " ") for path in mount[3:5])
        steps = os.path.relpath(groups[file_system[0]] or "/", root).split("/")
        yield folder
        if ".." not in steps:
            for step in steps:
                folder = f"{folder}/{step}"
                yield folder


def _quota(folder: str) -> int | None:
    """A group may use `quota` microseconds in each `period`. "max" and -1 mean that there is no limit."""
    words = _read(f"{folder}/cpu.max").split() or [
        _read(f"{folder}/cpu.cfs_{part}_us") for part in ("quota", "period")
    ]
    quota, period = _positive(words[0]), _positive(words[-1])
    return -(-quota // period) if quota and period else None


def _positive(text: str) -> int | None:
    try:
        number = int(text)
    except ValueError:
        return None
    return number if number > 0 else None


def _read(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read())
    except OSError as error:
        if is_interruption(error):
            raise
        return ""
