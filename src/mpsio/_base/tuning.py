"""Settings that change how a file is read but never what is read. Tests force each of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Tuning:
    # The usual number of bytes in a chunk. Larger chunks leave the cache, and smaller ones need more commits.
    chunk_size: int = 1 << 18
    # Below this many bytes, starting threads costs more than they save.
    min_threaded_size: int = 1 << 20
    # A read borrows one thread for each so many bytes of text. Its workers are running already.
    bytes_per_worker: int = 1 << 18
    # True lets a read use more threads than there are processors.
    oversubscribes: bool = False
    # If not zero, the threads of a read sleep at random before each hand-over, as this seed decides.
    stall_seed: int = 0
    # Seconds between two looks at signals and `progress`, each of which needs the GIL.
    check_interval: float = 0.1
    # From this many bytes, the arrays of a model take huge pages early. That can waste about as much.
    min_large_size: int = 16 << 20
    # One of `mpsio._native.fields.instruction_sets()`; None takes the best.
    instruction_set: str | None = None
    # False sends every line down the general path.
    fast_path: bool = True
    # The most entries, rows or columns that 32-bit indices may serve.
    int32_limit: int = 2**31 - 1


tuning = Tuning()


@contextmanager
def override(**settings: object) -> Iterator[None]:
    """Change settings for the whole process, until the block ends."""
    saved = {name: getattr(tuning, name) for name in settings}
    vars(tuning).update(settings)
    try:
        yield
    finally:
        vars(tuning).update(saved)
