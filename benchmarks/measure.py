"""Times contenders side by side in one process. `passes.py` has the method for comparing readers."""

import gc
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from benchmarks.contenders import Loaded

Figure = float | str  # or why there is none


class Race(NamedTuple):
    seconds: dict[str, Figure]
    sizes: str  # "agree", or what each found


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
