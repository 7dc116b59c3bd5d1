"""A thread pool that also works when no thread can start.

`concurrent.futures.ThreadPoolExecutor` raises when the system refuses a thread, as under ``ulimit -v``. In
an `atexit` function it takes no work, and cannot even be imported.
"""

import sys
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# An idle thread ends after this time, so that a pool that is never shut down cannot keep Python from exiting.
_IDLE_SECONDS = 0.1


class ThreadPool(Executor):
    """Runs tasks on up to `threads` threads, which start as they are needed.

    If a thread cannot start, those that are running do the work. If there are none, `submit` runs the task
    in the calling thread, so a task must never wait for a later one. An exception that leaves a ``with``
    block cancels the tasks that have not begun.
    """

    def __init__(self, threads: int) -> None:
        self._max_threads = threads
        self._changed = threading.Condition(threading.Lock())
        self._tasks: deque[tuple[Future[Any], Callable[[], Any]]] = deque()
        self._threads: set[threading.Thread] = set()
        self._idle_threads = 0
        self._is_shut_down = False

    def submit(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        task = partial(function, *args, **kwargs)
        with self._changed:
            if self._is_shut_down:
                raise RuntimeError("the thread pool has been shut down")
            if len(self._tasks) >= self._idle_threads and len(self._threads) < self._max_threads:
                self._start_thread()
            if self._threads:
                self._tasks.append((future, task))
                self._changed.notify()
                return future
        _run(future, task, Exception)  # Ctrl-C must reach the caller at once
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._changed:
            self._is_shut_down = True
            unwanted = [future for future, _ in self._tasks] if cancel_futures else []
            threads = list(self._threads)
            self._changed.notify_all()
        for future in unwanted:
            future.cancel()
        if wait:
            for thread in threads:
                thread.join()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.shutdown(cancel_futures=kind is not None)

    def _start_thread(self) -> None:
        if sys.is_finalizing():  # Python 3.11 would wait for ever for the thread to begin
            return
        thread = threading.Thread(target=self._work, name=f"mpsio_{len(self._threads)}")
        try:
            thread.start()
        except (RuntimeError, MemoryError):
            return
        self._threads.add(thread)

    def _work(self) -> None:
        while (taken := self._take()) is not None:
            _run(*taken, BaseException)
            del taken  # an idle thread must not keep the result alive

    def _take(self) -> tuple[Future[Any], Callable[[], Any]] | None:
        """The next task, or None if this thread is to end."""
        with self._changed:
            self._idle_threads += 1
            self._changed.wait_for(lambda: self._tasks or self._is_shut_down, _IDLE_SECONDS)
            self._idle_threads -= 1
            if self._tasks:
                return self._tasks.popleft()
            self._threads.discard(threading.current_thread())
            return None


def _run(future: Future[T], task: Callable[[], T], caught: type[BaseException]) -> None:
    if not future.set_running_or_notify_cancel():
        return
    try:
        result = task()
    except caught as error:
        future.set_exception(error)
        del future, task  # the traceback holds this frame, which would close a reference cycle
    else:
        future.set_result(result)
