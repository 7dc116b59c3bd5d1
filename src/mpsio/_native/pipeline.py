"""Runs a parser over a source's chunks, on one thread or many, with the same result.

Every chunk goes through four steps:

1. fetch: take it from the source, which may inflate it. One thread at a time, in order.
2. prepare: load it, and parse it on a guess of the parser's state. Any number of threads.
3. commit: check the guess, and join the parsed chunk to the result. One thread at a time, in order.
4. deliver: copy its arrays to the places that commit set aside, and unload it. Any number of threads.

No thread has a fixed role: each takes the most urgent step that is ready. Only commit decides anything,
so results and errors do not depend on timing. A commit may hand tasks to the other threads (`in_parallel`).
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from mpsio._base.tuning import tuning
from mpsio._native.fields import Span

Parsed = TypeVar("Parsed")
Result = TypeVar("Result")

# Spare slots let a thread go on while an earlier chunk is still being prepared.
_SPARE_SLOTS = 2
# Commits are serial, so large files use larger chunks: one more `chunk_size` for each 16 MiB a thread reads.
_SHARE, _MAX_CHUNK_SCALE = 16 << 20, 4

_INTERRUPT_PATIENCE = 0.25  # seconds

_this_thread = threading.local()


@dataclass(slots=True)
class Chunk:
    """Whole lines in ``buffer[start:end]``, followed by CHUNK_PADDING readable bytes."""

    buffer: Any
    start: int
    end: int
    done: int  # bytes of the input, as it is stored, that had been taken with this chunk


class Source(Protocol):
    """What the pipeline needs of an open input. `mpsio._io.chunks.Source` explains each member."""

    chunk_scale: int

    @property
    def size(self) -> int | None: ...
    def is_smaller_than(self, size: int) -> bool: ...
    def next_chunk(self) -> Chunk | None: ...
    def load(self, chunk: Chunk) -> None: ...
    def release(self, chunk: Chunk) -> None: ...
    def unload(self, chunk: Chunk) -> None: ...


class ChunkParser(Protocol[Parsed]):
    @property
    def epoch(self) -> int:
        """Changes, during a commit, whenever the guesses made before it stop being good."""

    def new_parsed(self) -> Parsed:
        """Scratch memory, which is used for chunk after chunk."""

    def prepare(self, parsed: Parsed, span: Span) -> int:
        """Parse ahead, and return the epoch that was assumed. Runs beside a commit."""

    def commit(self, parsed: Parsed, span: Span) -> None:
        """Take the chunk in, even if its guess has gone stale."""

    def deliver(self, parsed: Parsed) -> None:
        """Finish a commit. Runs beside later commits."""


def run(parser: ChunkParser[Parsed], source: Source, threads: int) -> None:
    """Feed the whole source to the parser."""
    source.chunk_scale = min(max((source.size or 0) // (threads * _SHARE), 1), _MAX_CHUNK_SCALE)
    if threads > 1 and not source.is_smaller_than(tuning.min_threaded_size):
        _Scheduler(parser, source, threads).run()
        return
    parsed = parser.new_parsed()
    while (chunk := source.next_chunk()) is not None:
        span = Span(chunk.buffer, chunk.start, chunk.end)
        source.load(chunk)
        parser.prepare(parsed, span)
        parser.commit(parsed, span)
        parser.deliver(parsed)
        del span
        source.release(chunk)
        source.unload(chunk)


def in_parallel(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    """Run tasks during a commit, with the help of the read's other threads, and return their results.

    New threads would often have to wait for milliseconds, until the system moved them to a free core.
    """
    scheduler: _Scheduler[Any] | None = getattr(_this_thread, "scheduler", None)
    return [task() for task in tasks] if scheduler is None else scheduler.share(tasks)


def _start_thread(work: Callable[[], None]) -> threading.Thread | None:
    """None if the system has no thread to spare: the caller goes on with those at work."""
    thread = threading.Thread(target=work, name="mpsio-read", daemon=True)
    try:
        thread.start()
    except RuntimeError:
        return None
    return thread


@dataclass(eq=False, slots=True)
class _Job(Generic[Parsed]):
    chunk: Chunk
    span: Span
    parsed: Parsed
    epoch: int | None = None  # that the parsed chunk was prepared in
    busy: bool = False


class _Scheduler(Generic[Parsed]):
    """The threads of one read. The calling thread is one of them, so Ctrl-C is seen between steps."""

    def __init__(self, parser: ChunkParser[Parsed], source: Source, threads: int) -> None:
        self._parser = parser
        self._source = source
        self._unstarted = threads - 1
        self._threads: list[threading.Thread] = []
        self._changed = threading.Condition(threading.Lock())
        self._jobs: deque[_Job[Parsed]] = deque()  # fetched and not yet committed, in file order
        self._shared_tasks: deque[Callable[[], None]] = deque()
        self._spare: list[Parsed] = []
        self._free_slots = threads + _SPARE_SLOTS
        self._epoch = parser.epoch
        self._is_sharing = False  # and so at a header, past which all guesses will be stale
        self._fetching = False
        self._drained = False
        self._stopped = False
        self._error: BaseException | None = None
        self._source_error: Exception | None = None  # waits its turn behind the chunks before it

    def run(self) -> None:
        try:
            self._work()
        finally:
            self._stop(None)
            # The source may be read again once this returns, so every thread must have let go of it. Only
            # Ctrl-C does not wait for one that is stuck on a silent pipe; that one owns what it still uses.
            is_interrupted = self._error is not None and not isinstance(self._error, Exception)
            for thread in self._threads:
                thread.join(_INTERRUPT_PATIENCE if is_interrupted and self._fetching else None)
            self._jobs.clear()
            self._shared_tasks.clear()
        error, self._error, self._source_error = self._error or self._source_error, None, None
        if error is not None:
            try:
                raise error
            finally:
                del error  # or its traceback would hold this frame, and every buffer, in a cycle

    def share(self, tasks: Sequence[Callable[[], Result]]) -> list[Result]:
        results: dict[int, Result] = {}

        def run_task(number: int) -> None:
            result = tasks[number]()
            with self._changed:
                results[number] = result
                self._changed.notify_all()

        with self._changed:
            self._shared_tasks.extend(partial(run_task, number) for number in range(len(tasks)))
            self._is_sharing = True
            self._changed.notify_all()
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._shared_tasks or self._stopped or len(results) == len(tasks)
                )
                if self._stopped:
                    raise RuntimeError("another thread has failed")  # its error is the one that is raised
                if not self._shared_tasks:
                    return [results[number] for number in range(len(tasks))]
                mine = self._shared_tasks.popleft()
            mine()

    def _work(self) -> None:
        outer, _this_thread.scheduler = (
            getattr(_this_thread, "scheduler", None),
            self,
        )  # `progress` may read a file too
        try:
            while (step := self._next_step()) is not None:
                step()
        except BaseException as error:
            self._stop(error)
        finally:
            _this_thread.scheduler = outer

    def _stop(self, error: BaseException | None) -> None:
        with self._changed:
            if self._error is None or isinstance(error, KeyboardInterrupt):
                self._error = error
            self._stopped = True
            self._changed.notify_all()

    def _next_step(self) -> Callable[[], None] | None:
        with self._changed:
            while not self._stopped and (self._jobs or not self._drained):
                if (step := self._claim()) is not None:
                    self._changed.notify()  # there may be more to do than this
                    return step
                self._changed.wait()
            self._changed.notify_all()
            return None

    def _claim(self) -> Callable[[], None] | None:
        """First come the steps that everything else waits for."""
        if self._is_sharing:
            return self._shared_tasks.popleft() if self._shared_tasks else None
        if self._jobs and not (first := self._jobs[0]).busy and first.epoch == self._epoch:
            first.busy = True
            return partial(self._commit, first)
        if self._free_slots and not self._fetching and not self._drained:
            self._fetching = True
            self._free_slots -= 1
            return self._fetch
        for job in self._jobs:
            if not job.busy and job.epoch != self._epoch:
                job.busy = True
                return partial(self._prepare, job)
        return None

    def _fetch(self) -> None:
        try:
            chunk = self._source.next_chunk()
        except Exception as error:
            chunk, self._source_error = None, error
        with self._changed:
            self._fetching = False
            if chunk is None:
                self._drained = True
            elif not self._stopped:
                parsed = self._spare.pop() if self._spare else self._parser.new_parsed()
                self._jobs.append(_Job(chunk, Span(chunk.buffer, chunk.start, chunk.end), parsed))
                self._add_thread()

    def _add_thread(self) -> None:
        """Start one more thread for each chunk, so that a short file never pays for many."""
        if self._unstarted:
            self._unstarted -= 1
            if thread := _start_thread(self._work):
                self._threads.append(thread)

    def _prepare(self, job: _Job[Parsed]) -> None:
        if job.epoch is None:
            self._source.load(job.chunk)
        epoch = self._parser.prepare(job.parsed, job.span)
        with self._changed:
            job.epoch, job.busy = epoch, False

    def _commit(self, job: _Job[Parsed]) -> None:
        self._parser.commit(job.parsed, job.span)
        try:
            self._source.release(job.chunk)
            with self._changed:
                self._epoch, self._is_sharing = self._parser.epoch, False
                self._jobs.popleft()
                self._changed.notify()
        finally:
            self._parser.deliver(job.parsed)  # whatever happens: a later commit may be waiting for it
        self._source.unload(job.chunk)
        with self._changed:
            self._spare.append(job.parsed)
            self._free_slots += 1
