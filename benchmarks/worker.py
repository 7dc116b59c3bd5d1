"""The process in which one reader makes one pass over files. `passes.py` starts it.

It takes a job as a line of JSON, warms up, and replies. After one more line of input, it reads the files
and logs a line of JSON for each. The log is a file, because a pipe would wake the parent during the timing.
"""

import json
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.contenders import BATCH_READERS, PUBLISHED_FORMS, READERS, RELEASE_READERS, SCANNERS, Loaded

CONTENDERS = READERS | SCANNERS | BATCH_READERS | PUBLISHED_FORMS | RELEASE_READERS


def _peak_megabytes() -> float | None:
    """VmHWM starts afresh in a new program, where `ru_maxrss` would keep the parent's."""
    if sys.platform != "linux":
        return None
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def _timed(contender: Callable[[Any], Loaded], item: str | list[str]) -> dict[str, Any]:
    argument = Path(item) if isinstance(item, str) else [Path(path) for path in item]
    try:
        start = time.perf_counter()
        loaded = contender(argument)  # held, so that freeing it is not timed
        seconds = time.perf_counter() - start
    except Exception as error:
        kind = "missing" if isinstance(error, ImportError) else "refused"
        return {"failure": kind, "message": f"{type(error).__name__}: {error}"}
    serial = {} if loaded.parallel is None else {"serial": seconds - loaded.parallel}
    return {"seconds": seconds, "sizes": loaded.sizes, **serial}


def _best_of(repeats: int, contender: Callable[[Any], Loaded], item: str | list[str]) -> dict[str, Any]:
    """The fastest reply, or a failure if there is one."""
    replies = [_timed(contender, item) for _ in range(repeats)]
    return min(replies, key=lambda reply: reply.get("seconds", 0)) | {"peak": _peak_megabytes()}


def _keep_busy() -> None:
    while True:
        pass


def main() -> None:
    # Some readers print, so the reply gets a descriptor of its own.
    reply = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    job = json.loads(input())
    if job["build"]:
        sys.path.insert(0, job["build"])
    contender = CONTENDERS[job["contender"]]
    print(json.dumps(_best_of(1, contender, job["tiny"])), file=reply)
    input()
    if job["busy"]:
        threading.Thread(target=_keep_busy, daemon=True).start()
    with open(job["log"], "w", buffering=1) as log:
        for item in job["items"]:
            print(json.dumps(_best_of(job["repeats"], contender, item)), file=log)


if __name__ == "__main__":
    main()
