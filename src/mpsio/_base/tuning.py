"""Settings that change how a file is read but never what is read. Tests force each of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Tuning:
    # The bytes of text in one chunk. Larger chunks waste more work where a section starts, because such a
    # chunk is parsed twice. Smaller chunks spend more time in commits, which are serial.
    chunk_size: int = 1 << 19
    # Below this many bytes, starting threads costs more than they save.
    min_threaded_size: int = 1 << 20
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
