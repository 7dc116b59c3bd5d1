"""The options of one read or write, as a format receives them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from mpsio._base.cores import thread_count
from mpsio._base.tuning import tuning
from mpsio._formats.options import DEFAULTS, IN_BATCH, checked_options
from mpsio._io.source import Source, SourceLike, open_source
from mpsio._model.sparse import MakeMatrix, canonical_csc


class ReadRequest:
    """A checked value for each option of `read`.

    `collects` is true for `check`, which goes on after an error.
    `make_matrix` is `CscArrays` if the model is only counted or checked, which spares the import of SciPy.
    """

    __slots__ = ("collects", "given", "make_matrix", "options")

    def __init__(
        self, given: Mapping[str, Any], collects: bool = False, make_matrix: MakeMatrix = canonical_csc
    ) -> None:
        self.given = given
        self.options = checked_options(given) if given else DEFAULTS  # which nothing may change
        self.collects = collects
        self.make_matrix = make_matrix

    def threads_for(self, source: Source) -> int:
        """Counting the cores takes a noticeable part of a small file's time, so such a file skips it."""
        threads: int | None = self.options["threads"]
        if threads is not None:
            return threads
        size = source.size
        is_small = size is not None and size < tuning.bytes_per_worker and size < tuning.min_threaded_size
        return 1 if is_small else thread_count(None)

    def changed_options(self) -> set[str]:
        """The options that were given another value than their default."""
        return {name for name in self.given.keys() - {IN_BATCH} if self.options[name] != DEFAULTS[name]}

    def refuse_option(self, option: str, description: str) -> None:
        """Say that an option cannot apply to this file, unless it may be meant for others in a batch."""
        if IN_BATCH not in self.options or self.options["format"] is not None:
            raise ValueError(f"the option {option} does not apply to {description}")

    def open(self, source: SourceLike, max_line: int | None = None) -> Source:
        options = self.options
        return open_source(
            source,
            memory_map=options["memory_map"],
            encoding=options["encoding"],
            max_bytes=options["max_bytes"],
            progress=options["progress"],
            max_line=max_line,
            storage_options=options["storage_options"],
            threads=options["threads"],
        )


class WriteRequest(NamedTuple):
    """The checked options of `write`. A text format ignores `compression`, which `write` applies."""

    is_fixed: bool
    rename: bool
    rounding: bool
    compression: str | None
    threads: int
