"""Reads many files side by side: `read_many`."""

import os
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

from mpsio._base.errors import Diagnostic, ParseWarning, warn_about
from mpsio._batch.outcome import Outcome, attempt
from mpsio._batch.pool import Job, JobRunner
from mpsio._batch.snapshot import take_snapshot
from mpsio._formats.reading import check_options, read_any
from mpsio._io.source import SourceLike


class ReadResult(NamedTuple):
    """One file of `read_many`. If ``error`` is None, ``value`` is the model, or what ``func`` made of it."""

    path: Any
    value: Any
    error: Exception | None


def read_many(
    paths: Iterable[SourceLike],
    func: Callable[[Any], Any] | None = None,
    workers: int | None = None,
    executor: Any = None,
    **options: Any,
) -> Generator[ReadResult, None, None]:
    """Read MPS, SDPA and ``.npz`` files in parallel, and yield a `ReadResult` for each, lazily and in order.

    ``func(model)`` runs in the worker, and its result takes the model's place. An exception goes into its
    file's record, and the rest go on. The workers are local threads, unless ``executor`` is a
    `concurrent.futures.Executor` or a Dask ``Client``. The options are those of `read`.
    """
    if isinstance(paths, str | bytes | os.PathLike) or hasattr(paths, "read"):
        raise TypeError("paths must be an iterable of paths, such as [path] or folder.glob('*.mps')")
    if func is not None and not callable(func):
        raise ValueError(f"func must be a callable or None, not {func!r}")
    # Leave out a valid progress function, or checking the options would call it.
    check_options(**(options | {"progress": None} if callable(options.get("progress")) else options))
    runner = JobRunner(workers, executor, paths)
    return _results(
        runner.run(iter(paths), partial(_job_for, runner, func, options, runner.reading_options(options)))
    )


def _job_for(
    runner: JobRunner,
    func: Callable[[Any], Any] | None,
    options: dict[str, Any],
    worker_options: dict[str, Any],
    source: SourceLike,
) -> Job | Outcome:
    """What is left for a worker to do, or the outcome if nothing is. Neither refers to an open file."""
    if runner.is_serial:
        return partial(_load, source, func, worker_options)
    taken = attempt(partial(take_snapshot, source))
    if taken.error is not None:
        return taken
    source, can_wait = taken.value
    if can_wait:
        return partial(_load, runner.locate(source), func, worker_options)
    loaded = attempt(partial(_load, source, None, options))
    return loaded if func is None or loaded.error is not None else partial(_apply, func, *loaded.value)


def _apply(
    func: Callable[[Any], Any], model: Any, warnings: list[Diagnostic]
) -> tuple[Any, list[Diagnostic]]:
    return func(model), warnings


def _load(
    source: SourceLike, func: Callable[[Any], Any] | None, options: dict[str, Any]
) -> tuple[Any, list[Diagnostic]]:
    model = read_any(source, warn=False, **options)
    # As with `read`, the warnings that an .npz has kept about some other file are not issued again.
    path = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
    warnings = [warning for warning in model.warnings if path in (None, warning.path)]
    return model if func is None else func(model), warnings


def _results(outcomes: Generator[tuple[Any, Outcome], None, None]) -> Generator[ReadResult, None, None]:
    with closing(outcomes):
        yield from map(_result, outcomes)


def _result(finished: tuple[Any, Outcome]) -> ReadResult:
    """Warnings are issued here, in the caller's thread, where its filters apply."""
    path, outcome = finished
    if outcome.error is not None:
        return ReadResult(path, None, outcome.error)
    value, warnings = outcome.value
    try:
        warn_about(warnings)
    except ParseWarning as error:
        return ReadResult(path, None, error.with_traceback(None))
    return ReadResult(path, value, None)
