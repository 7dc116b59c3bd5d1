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

from mpsio._batch.outcome import Outcome, attempt
from mpsio._cores import usable_cores
from mpsio._threads import ThreadPool

T = TypeVar("T")
Job = Callable[[], Any]

# Jobs handed out but not yet yielded. More keep the cores busy behind one slow file; fewer save memory.
JOBS_A_WORKER = 4


class _Pending(NamedTuple):
    item: Any
    job: Job
    future: Any


class Pool:
    """Serves one batch. A caller's executor is used, and never shut down."""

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
        self._dask = _dask_module(executor)
        if self._dask and getattr(executor, "asynchronous", False):
            raise ValueError("executor must not be an asynchronous Dask Client")
        self._stopped = threading.Event()
        self._submitted = 0
        self.workers = int(workers or self._capacity())
        if isinstance(items, Sized):
            self.workers = max(1, min(self.workers, len(items)))

    def _capacity(self) -> int:
        if self._dask:
            return sum(self._executor.nthreads().values()) or usable_cores()
        return getattr(self._executor, "_max_workers", None) or usable_cores()

    def reading_options(self, options: dict[str, Any]) -> dict[str, Any]:
        """Share the cores among the workers, and let local reads notice that the batch has been given up."""
        if self._executor is not None:
            return options | {"threads": options.get("threads") or 1}
        return options | {
            "threads": options.get("threads") or max(1, usable_cores() // self.workers),
            "progress": partial(self._heed_stop, options.get("progress")),
        }

    def _heed_stop(self, progress: Callable[..., object] | None, done: int, total: int | None) -> None:
        if self._stopped.is_set():
            raise CancelledError
        if progress is not None:
            progress(done, total)

    def locate(self, source: Any) -> Any:
        """A path as the workers must be given it: other processes may have another current folder."""
        is_here = self._executor is None or _is_instance(
            self._executor, "concurrent.futures.thread", "ThreadPoolExecutor"
        )
        if is_here or not isinstance(source, str | os.PathLike):
            return source
        return os.path.join(os.getcwd(), os.fsdecode(source))

    def run(
        self, items: Iterator[T], job_for: Callable[[T], Job]
    ) -> Generator[tuple[T, Outcome], None, None]:
        if self._executor is None and self.workers == 1:
            for item in items:
                yield item, attempt(job_for(item))
            return
        executor = ThreadPool(self.workers) if self._executor is None else self._executor
        pending: deque[_Pending] = deque()
        try:
            while True:
                try:
                    item = next(items)
                except Exception as error:  # the end, or a fault that must wait for the items before it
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

    def _submit(self, executor: Any, job: Job) -> Any:
        self._submitted += 1
        # Dask would otherwise reuse a result although the file has changed, and take jobs in any order.
        hints = {"pure": False, "priority": -self._submitted} if self._dask else {}
        try:
            return executor.submit(partial(attempt, job), **hints)
        except Exception as error:  # the executor is broken or shut down, or cannot pickle the job
            refused: Future[Outcome] = Future()
            refused.set_exception(error)
            return refused

    def _take_first(self, pending: deque[_Pending]) -> tuple[Any, Outcome]:
        outcome = _wait_for(pending[0].future)
        if self._dask and isinstance(outcome.error, self._dask.KilledWorker):
            # Dask blames every job that was queued on a dying worker. Only one that fails alone is guilty.
            for other in pending:
                with suppress(Exception):
                    other.future.exception()
            outcome = _wait_for(self._submit(self._executor, pending[0].job))
        return pending.popleft().item, outcome


def _is_instance(executor: object, module: str, name: str) -> bool:
    """`isinstance` without an import. Whoever has such an executor has imported its module."""
    return isinstance(executor, getattr(sys.modules.get(module), name, ()))


def _dask_module(executor: Any) -> Any:
    """`distributed` if the executor is its client, else None. Whoever has a client has imported it."""
    module = sys.modules.get("distributed")
    return module if module is not None and isinstance(executor, module.Client) else None


def _wait_for(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        return Outcome(error=error)
    return outcome
