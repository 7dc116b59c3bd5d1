"""Reads many files side by side: `read_many`."""

from __future__ import annotations  # keeps the signatures in help() short

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar, Unpack, overload

from mpsio._base.errors import Diagnostic, ParseWarning, warn_about
from mpsio._base.threads import commit_to_task
from mpsio._batch.member_copies import MemberCopies
from mpsio._batch.outcome import Outcome, attempt
from mpsio._batch.pool import Job, JobRunner
from mpsio._batch.search import Found, listed, path_order, place_path, public_path, search
from mpsio._batch.snapshot import take_snapshot
from mpsio._formats.options import IN_BATCH, ReadOptions, checked_options
from mpsio._formats.reading import read_any
from mpsio._io.locations import is_zipfile_path, path_of
from mpsio._io.members import Access
from mpsio._io.source import PathLike, SourceLike
from mpsio._model.conic_model import ConicModel
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel

Value = TypeVar("Value")


class ReadResult(NamedTuple, Generic[Value]):
    """What `read_many` yields for one file. It is a named tuple.

    Attributes
    ----------
    path : object
        The file's path or other source, as it was given or found.
    value : object
        The model, or what ``func`` returned for it. It is None after an error.
    error : Exception or None
        The exception that reading or ``func`` raised, if any.

    Examples
    --------
    >>> path, value, error = next(mpsio.read_many([b"This is no model."]))
    >>> value, type(error).__name__
    (None, 'ParseError')
    """

    path: Any
    value: Value | None
    error: Exception | None


@overload
def read_many(
    paths: Iterable[SourceLike] | PathLike,
    func: None = None,
    workers: int | None = None,
    executor: object = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[Model | SDPModel | ConicModel], None, None]: ...
@overload
def read_many(
    paths: Iterable[SourceLike] | PathLike,
    func: Callable[[Model], Value],
    workers: int | None = None,
    executor: object = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[Value], None, None]: ...
@overload
def read_many(
    paths: Iterable[SourceLike] | PathLike,
    func: Callable[[SDPModel], Value],
    workers: int | None = None,
    executor: object = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[Value], None, None]: ...
@overload
def read_many(
    paths: Iterable[SourceLike] | PathLike,
    func: Callable[[ConicModel], Value],
    workers: int | None = None,
    executor: object = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[Value], None, None]: ...
def read_many(
    paths: Iterable[SourceLike] | PathLike,
    func: Callable[[Any], Any] | None = None,
    workers: int | None = None,
    executor: object = None,
    **options: Any,
) -> Generator[ReadResult[Any], None, None]:
    r"""Read model files of any format in parallel, and yield a result for each, in order.

    Only a few files are read ahead, so the collection need not fit in memory. An exception for one file goes
    into that file's result, and the other files are still read.

    Parameters
    ----------
    paths : iterable of sources, or path
        The files, each in any form that `read` takes. The single path of a folder or an archive stands for
        ``find(path)``. A compressed tar archive is then read in one pass, in its own order.
    func : callable, optional
        A function that the worker calls with each model. Its result takes the model's place.
    workers : int, optional
        How many files are read at a time. The default is the number of usable cores. With an executor, this
        only sets how far to read ahead.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where the files are read. It is left running. By default they are read in local threads.
    **options
        The options of `read`, for every file. A file ignores those that do not apply to its format.

    Returns
    -------
    generator of ReadResult
        A tuple ``(path, value, error)`` for each file. Closing the generator cancels the remaining files.

    Raises
    ------
    ValueError
        If an option has a wrong value.
    TypeError
        If ``paths`` is bytes or an open file. Put such a source in a list.

    Notes
    -----
    ``paths`` may be endless. A place that cannot be searched gets a result with that error. A file's warnings
    are issued in your thread, just before its result is yielded. If a warning filter makes them errors, the
    first becomes the result's ``error``.

    **Threads.** The cores are divided equally among the workers' reads. With an executor, each read gets one
    thread, and ``workers`` defaults to the executor's size. ``threads=`` overrides the share. With
    ``workers=1``, each file is read in your own thread when you ask for it. Your thread also does the work if
    the system refuses to start another, as under ``ulimit -v`` or in an `atexit` function. If you leave the
    loop early, the remaining files are cancelled once the generator is closed or no longer referenced. A
    ``func`` that has started runs to its end.

    **Open files and mutable buffers** are read to their end in your thread, before the next item of ``paths``
    is taken. So the items may share one file, as the members of a tar do, and a generator may close or reuse
    each one. A source of up to 16 MiB is copied, and a worker parses the copy. A larger one, or a file in
    text mode, is parsed in your thread on all usable cores, and only ``func`` runs in the worker. To read
    large files in parallel, give paths. A path is opened later, so its file must stay as it is until its
    result has been yielded.

    **Compressed tar archives and remote archives** are gone through once, in your thread, and their members
    are handed on as open files are. If you give the paths of members instead, in any order, the members are
    first copied to a temporary file: those that a list names, or all if ``paths`` is an iterator. If the
    archive is damaged, each of them fails. A member that finds no room in the temporary folder fails alone.

    **Failures.**

    - If ``func`` raises in another process, the ``error`` has the worker's traceback as a note.
    - An exception that does not survive pickling becomes a `RuntimeError` with its type and text. Such a
      value gives a ``pickle.PickleError``.
    - If a Dask worker dies, its files are read again, so ``func`` may run twice for one. A file that keeps
      killing workers gets ``KilledWorker``, and the rest go on. With no worker left, the batch waits until
      one joins.
    - If a process of a ``ProcessPoolExecutor`` dies, every unfinished file gets ``BrokenProcessPool``.
    - An exception from ``paths`` itself reaches you after the results before it.

    Examples
    --------
    >>> files = [b"Minimize\n x\nSubject To\nEnd\n", b"Minimize\n x + y\nSubject To\nEnd\n"]
    >>> [result.value for result in mpsio.read_many(files, lambda model: len(model.c))]
    [1, 2]
    """
    is_place = path_of(paths) is not None or is_zipfile_path(paths)
    if not is_place and (isinstance(paths, bytes) or hasattr(paths, "read")):
        raise TypeError("paths must be one path or an iterable of paths: put any other source in a list")
    if func is not None and not callable(func):
        raise ValueError(f"func must be a callable or None, not {func!r}")
    checked = checked_options(options)
    options[IN_BATCH] = True
    items: Any = paths
    access = Access(checked["storage_options"], checked["max_bytes"])
    if is_place and isinstance(items := listed(search(place_path(paths), access)), list):
        items.sort(key=lambda found: (found.error is not None, path_order(found.path)))
    runner, copies = JobRunner(workers, executor, items), MemberCopies(items, access)
    job_for = partial(_job_for, runner, copies, func, options, runner.reading_options(options))
    return _results(runner.run(iter(items), job_for), copies)


def _job_for(
    runner: JobRunner,
    copies: MemberCopies,
    func: Callable[[Any], Any] | None,
    options: dict[str, Any],
    worker_options: dict[str, Any],
    item: SourceLike | Found,
) -> Job | Outcome:
    """What is left for a worker to do, or the outcome if nothing is. Neither refers to an open file."""
    if isinstance(item, Found):
        given = Outcome(item.content or item.path, item.error)
    else:
        given = attempt(partial(copies.source_for, item))
    if given.error is not None:
        return given
    source = given.value
    if runner.is_serial:
        return partial(_load, source, func, worker_options)
    taken = attempt(partial(take_snapshot, source))
    if taken.error is not None:
        return taken
    source, can_wait = taken.value
    if can_wait:
        return partial(_load, runner.locate(source), func, worker_options)
    loaded = _load(source, None, options)
    return loaded if func is None or loaded.error is not None else partial(_apply, func, loaded)


def _apply(func: Callable[[Any], Any], loaded: Outcome) -> Outcome:
    commit_to_task()
    return replace(attempt(partial(func, loaded.value)), warnings=loaded.warnings)


def _load(source: SourceLike, func: Callable[[Any], Any] | None, options: dict[str, Any]) -> Outcome:
    """The outcome holds the warnings that `read` would issue, even if `func` raises."""
    warnings: list[Diagnostic] = []

    def work() -> Any:
        model, opened = read_any(source, options)
        if not opened.archive:  # the warnings that an .npz has stored are about another file
            warnings.extend(model.warnings)
        return model if func is None else func(model)

    return replace(attempt(work), warnings=warnings)


def _results(
    outcomes: Generator[tuple[Any, Outcome], None, None], copies: MemberCopies
) -> Generator[ReadResult[Any], None, None]:
    with closing(copies), closing(outcomes):
        yield from map(_result, outcomes)


def _result(finished: tuple[Any, Outcome]) -> ReadResult[Any]:
    """Warnings are issued here, in the caller's thread, where its filters apply."""
    item, outcome = finished
    path = public_path(item.path) if isinstance(item, Found) else item
    try:
        warn_about(outcome.warnings)
    except ParseWarning as error:
        return ReadResult(path, None, error.with_traceback(None))
    return ReadResult(path, outcome.value, outcome.error)
