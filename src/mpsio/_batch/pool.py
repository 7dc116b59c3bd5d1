"""Runs one job for each item, on local threads, an executor or Dask, and gives the outcomes in order."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sized
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from mpsio._base.cores import usable_cores
from mpsio._base.threads import ThreadPool
from mpsio._batch.outcome import Outcome, attempt
from mpsio._io.url_text import is_url

T = TypeVar("T")
Job = Callable[[], Any]

# How many jobs may be submitted but not yet yielded, for each worker. A larger number keeps the cores busy
# while one file is slow, and a smaller one saves memory.
JOBS_A_WORKER = 4


class _Pending(NamedTuple):
    item: Any
    job: Job | Outcome
    future: Any


class JobRunner:
    """Runs the jobs of one batch. An executor that the caller gives is used, but never shut down."""

    def __init__(self, workers: int | None, executor: Any, items: object) -> None:
        if workers is not None and (
            isinstance(workers, bool) or not hasattr(workers, "__index__") or workers < 1
        ):
            raise ValueError(f"workers must be a positive integer or None, not {workers!r}")
        if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
            raise ValueError(
                f"executor must be a concurrent.futures.Executor, a Dask Client or None, not {executor!r}"
            )
        self._executor: Any = executor
        self._client = _dask_client(executor)
        if getattr(self._client, "asynchronous", False):
            raise ValueError("executor must not be an asynchronous Dask Client")
        self._stopped = threading.Event()
        self._submitted = 0
        self.workers = int(workers or self._capacity())
        if isinstance(items, Sized):
            self.workers = max(1, min(self.workers, len(items)))
        # Whether each job runs in the caller's thread, before the next item is taken.
        self.is_serial = executor is None and self.workers == 1

    def _capacity(self) -> int:
        if self._client is not None:
            return sum(self._client.nthreads().values()) or usable_cores()
        return getattr(self._executor, "_max_workers", None) or usable_cores()

    def reading_options(self, options: dict[str, Any]) -> dict[str, Any]:
        """Share the cores among the workers, and let local reads notice that the batch has been given up."""
        if self._executor is not None:
            return options | {"threads": options.get("threads") or 1}
        return options | {
            "threads": options.get("threads") or max(1, usable_cores() // self.workers),
            "progress": partial(self._report_unless_stopped, options.get("progress")),
        }

    def _report_unless_stopped(
        self, progress: Callable[..., object] | None, done: int, total: int | None
    ) -> None:
        if self._stopped.is_set():
            raise CancelledError
        if progress is not None:
            progress(done, total)

    def locate(self, source: Any) -> Any:
        """A path as the workers must be given it: other processes may have another current folder."""
        is_same_process = self._executor is None or _is_instance(
            self._executor, "concurrent.futures.thread", "ThreadPoolExecutor"
        )
        if is_same_process or is_url(source) or not isinstance(source, str | os.PathLike):
            return source
        return os.path.join(os.getcwd(), os.fsdecode(source))

    def run(
        self, items: Iterator[T], job_for: Callable[[T], Job | Outcome]
    ) -> Generator[tuple[T, Outcome], None, None]:
        """`job_for` is called in the caller's thread. It gives an outcome if it has done the work itself."""
        if self.is_serial:
            for item in items:
                job = job_for(item)
                yield item, job if isinstance(job, Outcome) else attempt(job)
            return
        executor = ThreadPool(self.workers) if self._executor is None else self._executor
        pending: deque[_Pending] = deque()
        try:
            while True:
                try:
                    item = next(items)
                except Exception as error:  # StopIteration, or an error to raise after the earlier items
                    failure = error
                    break
                job = job_for(item)
                pending.append(_Pending(item, job, self._submit(executor, job)))
                if len(pending) == self.workers * JOBS_A_WORKER:
                    yield self._take_first(pending)
            while pending:
                yield self._take_first(pending)
            if not isinstance(failure, StopIteration):
                raise failure
        finally:
            self._stopped.set()
            for waiting in pending:
                with suppress(Exception):  # a client that has been closed has nothing to cancel
                    waiting.future.cancel()
            if self._executor is None:
                executor.shutdown(wait=not pending)

    def _submit(self, executor: Any, job: Job | Outcome) -> Any:
        if isinstance(job, Outcome):
            return _finished(job)
        self._submitted += 1
        # Dask would otherwise hash each job, and take the jobs in any order.
        hints = {} if self._client is None else {"pure": False, "priority": -self._submitted}
        task = (
            partial(attempt, job)
            if self._executor is None
            else partial(_attempt_uncached, job, os.urandom(16))
        )
        try:
            return executor.submit(task, **hints)
        except Exception as error:  # the executor is broken or shut down, or cannot pickle the job
            return _finished(Outcome(error=error))

    def _take_first(self, pending: deque[_Pending]) -> tuple[Any, Outcome]:
        outcome = _wait_for(pending[0].future)
        if _is_instance(outcome.error, "distributed", "KilledWorker") and self._client is not None:
            # Dask blames every job that was queued on a dying worker. So run this job again on its own.
            for other in pending:
                with suppress(Exception):
                    other.future.exception()
            outcome = _wait_for(self._submit(self._executor, pending[0].job))
        return pending.popleft().item, outcome


def _is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance` without an import. Whoever has such a value has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _dask_client(executor: Any) -> Any:
    """The Dask client that the executor is, or that made it with ``get_executor``; else None."""
    if _is_instance(executor, "distributed.cfexecutor", "ClientExecutor"):
        return getattr(executor, "_client", None)
    return executor if _is_instance(executor, "distributed", "Client") else None


def _attempt_uncached(job: Job, nonce: bytes) -> Outcome:
    """The nonce makes each call unique, or an executor that caches results would miss a rewritten file."""
    return attempt(job)


def _finished(outcome: Outcome) -> Future[Outcome]:
    future: Future[Outcome] = Future()
    future.set_result(outcome)
    return future


def _wait_for(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        return Outcome(error=error)
    return outcome
