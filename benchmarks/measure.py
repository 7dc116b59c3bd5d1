"""Times contenders side by side, and measures one's memory in a process of its own."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.contenders import READERS, Loaded

Figure = float | str  # or why there is none


class Race(NamedTuple):
    seconds: dict[str, Figure]
    sizes: str  # "agree", or what each found


class Memory(NamedTuple):
    peak: Figure  # MB resident, mapped pages and the interpreter included
    added: Figure  # the part of that which came after the imports


def excuse(name: str, error: Exception) -> str:
    print(f"{name}: {type(error).__name__}: {error}", file=sys.stderr)
    return "missing" if isinstance(error, ImportError) else "refused"


def given(
    contenders: Mapping[str, Callable[[Any], Loaded]], argument: Any
) -> dict[str, Callable[[], Loaded]]:
    return {name: partial(contender, argument) for name, contender in contenders.items()}


def race(contenders: Mapping[str, Callable[[], Loaded]], repeats: int) -> Race:
    """The best time of each. They take turns, so that a busy spell on the machine falls on all alike."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    failed, sizes = {}, {}
    gc.collect()
    for _ in range(repeats):
        for name, contender in contenders.items():
            if name in failed:
                continue
            try:
                start = time.perf_counter()
                loaded = contender()
                times[name].append(time.perf_counter() - start)
            except Exception as error:
                failed[name] = excuse(name, error)
                continue
            if loaded.sizes is not None:
                sizes[name] = loaded.sizes
            del loaded
    if len(set(sizes.values())) > 1:
        verdict = "DIFFER: " + ", ".join(f"{name} {found}" for name, found in sizes.items())
    else:
        verdict = "agree" if len(sizes) > 1 else "-"
    return Race({name: failed.get(name) or min(times[name]) for name in contenders}, verdict)


def memory(reader: str, path: Path) -> Memory:
    if sys.platform != "linux":
        return Memory("-", "-")
    command = [sys.executable, "-m", __spec__.name, reader, str(path.resolve())]
    child = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    if child.returncode:
        return Memory("failed", "failed")
    before, peak = map(float, child.stdout.split()[-2:])
    return Memory(peak, peak - before)


def _peak_megabytes() -> float:
    """VmHWM starts afresh in a new program, where `ru_maxrss` would keep the parent's."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


if __name__ == "__main__":
    import_module(sys.argv[1].partition("-")[0])
    if sys.argv[1].startswith("mpsio"):
        import_module("scipy.sparse")  # which mpsio imports only at its first read
    imported = _peak_megabytes()
    READERS[sys.argv[1]](Path(sys.argv[2]))
    print(imported, _peak_megabytes())
