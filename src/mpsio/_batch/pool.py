"""Runs one job for each item, on local threads, an executor or Dask, and gives the outcomes in order."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sized
from functools import partial
from typing import Any, NamedTuple, TypeVar

from mpsio._base.cores import usable_cores
from mpsio._base.interruptions import is_interruption
from mpsio._base.threads import Cancelled, ThreadPool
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
    future: Any  # or the outcome, if that was known at once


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
        self._is_stopped = False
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
        if self._is_stopped:
            raise Cancelled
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
        # With the caller's executor, one thread does the waiting. An interruption in `Future.result` could
        # leave the future's lock taken, and the executor would then hang.
        pool = ThreadPool(self.workers if self._executor is None else 1)
        pending: deque[_Pending] = deque()
        try:
            while True:
                try:
                    item = next(items)
                except Exception as error:  # StopIteration, or an error to raise after the earlier items
                    if is_interruption(error):
                        raise
                    failure = error
                    break
                job = job_for(item)
                pending.append(_Pending(item, job, self._submit(pool, job)))
                if len(pending) == self.workers * JOBS_A_WORKER:
                    yield self._take_first(pool, pending)
            while pending:
                yield self._take_first(pool, pending)
            if not isinstance(failure, StopIteration):
                raise failure
        finally:
            self._is_stopped = True
            for waiting in pending:
                _call_if_possible(waiting.future, "cancel")
            pool.shutdown(wait=not pending)

    def _submit(self, pool: ThreadPool, job: Job | Outcome) -> Any:
        if isinstance(job, Outcome):
            return job
        if self._executor is None:
            return pool.submit(attempt, job)
        self._submitted += 1
        # Dask would otherwise hash each job, and take the jobs in any order.
        hints = {} if self._client is None else {"pure": False, "priority": -self._submitted}
        try:
            return self._executor.submit(partial(_attempt_uncached, job, os.urandom(16)), **hints)
        except Exception as error:  # the executor is broken or shut down, or cannot pickle the job
            if is_interruption(error):
                raise
            return Outcome(error=error)

    def _take_first(self, pool: ThreadPool, pending: deque[_Pending]) -> tuple[Any, Outcome]:
        outcome = self._wait_for(pool, pending[0].future)
        if _is_instance(outcome.error, "distributed", "KilledWorker") and self._client is not None:
            # Dask blames every job that was queued on a dying worker. So run this job again on its own.
            for other in pending:
                pool.submit(_call_if_possible, other.future, "exception").result()
            outcome = self._wait_for(pool, self._submit(pool, pending[0].job))
        return pending.popleft().item, outcome

    def _wait_for(self, pool: ThreadPool, future: Any) -> Outcome:
        if isinstance(future, Outcome):
            return future
        return _outcome_of(future) if self._executor is None else pool.submit(_outcome_of, future).result()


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


def _call_if_possible(future: Any, method: str) -> None:
    """An outcome has no such method, and the futures of a client that has been closed raise."""
    try:
        getattr(future, method)()
    except Exception as error:
        if is_interruption(error):
            raise


def _outcome_of(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        if is_interruption(error):
            raise
        return Outcome(error=error)
    return outcome
