"""The options of one read or write, as a format receives them."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

from mpsio._base.cores import thread_count
from mpsio._base.tuning import tuning
from mpsio._io.source import DEFAULT_MAX_BYTES, Source, SourceLike, open_source
from mpsio._model.sparse import MakeMatrix, canonical_csc

T = TypeVar("T")
FormatName = Literal["mps", "lp", "sdpa", "npz"]

# A default is recognised by identity, so the signature of `read` shares these numbers with the table below.
DEFAULT_LOWER, DEFAULT_MARKER_UPPER, DEFAULT_INFINITY = 0.0, 1.0, 1e20


class _DefaultChoice(str):
    """An option's default for MPS, where LP has another. Identity tells it from a choice that was given."""


DEFAULT_NEGATIVE_UPPER: Any = _DefaultChoice("free")
DEFAULT_DUPLICATES: Any = _DefaultChoice("error")
# The options of `read`, in the order of its signature.
DEFAULTS: dict[str, Any] = {
    "format": None,
    "layout": "auto",
    "problem": None,
    "objective": None,
    "free_rows": "drop",
    "objective_rhs": "negate",
    "rhs": None,
    "ranges": None,
    "bounds": None,
    "default_lower": DEFAULT_LOWER,
    "default_upper": math.inf,
    "marker_upper": DEFAULT_MARKER_UPPER,
    "negative_upper": DEFAULT_NEGATIVE_UPPER,
    "infinity": DEFAULT_INFINITY,
    "duplicates": DEFAULT_DUPLICATES,
    "sense": None,
    "qmatrix": "average",
    "strict": False,
    "threads": None,
    "names": True,
    "memory_map": True,
    "encoding": None,
    "max_bytes": DEFAULT_MAX_BYTES,
    "progress": None,
    "storage_options": None,
}


class ReadOptions(TypedDict, total=False):
    """The options of `read`, for the functions that pass them on."""

    format: FormatName | None
    layout: Literal["auto", "fixed", "free"]
    problem: str | None
    objective: str | None
    free_rows: Literal["drop", "keep"]
    objective_rhs: Literal["negate", "keep", "ignore"]
    rhs: str | None
    ranges: str | None
    bounds: str | None
    default_lower: float
    default_upper: float
    marker_upper: float | None
    negative_upper: Literal["free", "keep"]
    infinity: float
    duplicates: Literal["error", "sum", "first", "last"]
    sense: Literal["min", "max", "comment"] | None
    qmatrix: Literal["average", "mirror"]
    strict: bool
    threads: int | None
    names: bool
    memory_map: bool
    encoding: str | None
    max_bytes: int
    progress: Callable[[int, int | None], object] | None
    storage_options: Mapping[str, Any] | None


# Every format takes these.
COMMON_OPTIONS = {
    "format",
    "strict",
    "threads",
    "names",
    "memory_map",
    "encoding",
    "max_bytes",
    "progress",
    "storage_options",
}
# Batches add this private key to the options, because their files may be of several formats.
IN_BATCH = "_in_batch"


def choice(option: str, value: object, choices: Mapping[str, T]) -> T:
    """What an option's value stands for. Raises `ValueError` if it is none of the choices."""
    if isinstance(value, str) and value in choices:
        return choices[value]
    raise ValueError(f"{option} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def with_defaults(options: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := options.keys() - DEFAULTS.keys() - {IN_BATCH}:
        raise TypeError(f"unknown option {min(unknown)!r}; the options are {', '.join(DEFAULTS)}")
    return {**DEFAULTS, **options}


class ReadRequest:
    """A value for each option of `read`. For `check`, which goes on after an error, `collects` is true.

    `make_matrix` is `CscArrays` if the model is only counted or checked, which spares the import of SciPy.
    """

    __slots__ = ("_settings", "_threads", "collects", "make_matrix", "options")

    def __init__(
        self, options: dict[str, Any], collects: bool = False, make_matrix: MakeMatrix = canonical_csc
    ) -> None:
        self.options = options
        self.collects = collects
        self.make_matrix = make_matrix
        self._threads = None if options["threads"] is None else thread_count(options["threads"])
        self._settings: dict[object, Any] = {}

    def threads_for(self, source: Source) -> int:
        """Counting the cores takes a noticeable part of a small file's time, so such a file skips it."""
        if self._threads is not None:
            return self._threads
        return (
            1
            if source.is_smaller_than(min(tuning.bytes_per_worker, tuning.min_threaded_size))
            else thread_count(None)
        )

    def settings(self, make: Callable[["ReadRequest"], T]) -> T:
        """A format's own form of the options, which `make` checks and builds once for each request."""
        made: T | None = self._settings.get(make)
        if made is None:
            made = self._settings[make] = make(self)
        return made

    def changed_options(self) -> set[str]:
        """The options that do not have their default value."""
        return {name for name, default in DEFAULTS.items() if self.options[name] != default}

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
            threads=self._threads,
        )


class WriteRequest(NamedTuple):
    """The checked options of `write`. A text format ignores `compression`, which `write` applies."""

    is_fixed: bool
    rename: bool
    rounding: bool
    compression: str | None
    threads: int
