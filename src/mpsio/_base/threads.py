"""A thread pool that survives an interruption at any line, and that also works when no thread can start.

A signal handler's exception can leave a lock taken if Python code takes it, as that of `threading.Condition`
does. `Event`, `Future`, `queue.Queue` and `Thread.start` all use a condition. So the thread that owns a pool
uses none of them. It only calls `SimpleQueue`, which is compiled, and waits on locks that nobody else needs.

`concurrent.futures.ThreadPoolExecutor` also raises when the system refuses a thread, as under ``ulimit -v``.
In an `atexit` function it takes no work, and cannot even be imported.
"""

import _thread
import atexit
import os
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from functools import partial
from queue import SimpleQueue
from typing import Any, Generic, Self, TypeVar

from mpsio._base.interruptions import is_interruption

T = TypeVar("T")

# On Windows, Ctrl-C does not end the wait for a lock. So each wait lasts only this long.
_WAIT_SECONDS = 0.1
# How long Python's exit waits for a task that may be abandoned. A cancelled read ends in a third of this.
_GRACE_SECONDS = 0.3

_unfinished: set["Task[Any]"] = set()
_current = threading.local()  # its `task` is what a pool's thread is running
# Freeing a `Thread` runs Python code whose exceptions are ignored, so Ctrl-C could get lost there.
# This set keeps each one until `_launch`, which no signal interrupts, frees it.
_threads: set[threading.Thread] = set()


class Cancelled(Exception):
    """Nobody wants the result of this task any more."""


class Task(Generic[T]):
    """A call that a pool runs. Only one thread may wait for it."""

    def __init__(self, call: Callable[[], T]) -> None:
        self._call: Callable[[], T] | None = call
        self._value: Any = None
        self._error: BaseException | None = None
        self._is_done = self.is_cancelled = self.must_finish = False
        self._wakeup = threading.Lock()
        self._wakeup.acquire()

    def cancel(self) -> None:
        """Keep the task from beginning. One that has begun goes on, up to any `commit_to_task`."""
        self.is_cancelled = True

    def result(self) -> T:
        """Wait for the task, and return its value or raise its exception. This may be called once."""
        while not self._is_done:
            self._wakeup.acquire(timeout=_WAIT_SECONDS)
        value: T = self._value
        error, self._value, self._error = self._error, None, None
        if error is None:
            return value
        try:
            raise error
        finally:
            del error  # the traceback holds this frame, which would close a reference cycle

    def run(self) -> None:
        call, self._call = self._call, None
        try:
            if call is None or self.is_cancelled:
                raise Cancelled
            self._value = call()
        except BaseException as error:
            if getattr(_current, "task", None) is not self and is_interruption(error):  # in `submit`
                raise
            self._error = error
        finally:
            self._is_done = True
            _unfinished.discard(self)
            self._wakeup.release()
            del self, call  # as in `result`


class ThreadPool:
    """Runs tasks on up to `threads` threads. Each of the first tasks starts one.

    If a thread cannot start, those that are running do the work. If there are none, `submit` runs the task
    in the calling thread, so a task must never wait for a later one.

    An exception that leaves a ``with`` block cancels the tasks. The block then waits for those that have
    begun, unless it was interrupted. Python's exit waits only briefly for a task: see `commit_to_task`.
    """

    def __init__(self, threads: int) -> None:
        self._max_threads = threads
        self._queue: SimpleQueue[object] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._is_given_up = [False]  # shared with the threads, which must not keep the pool alive
        self._is_shut_down = False
        # Anything but a task ends the threads. This reference is queued if the pool is freed too early.
        self._end_mark = weakref.ref(self, self._queue.put)

    def submit(self, function: Callable[..., T], /, *arguments: Any) -> Task[T]:
        if self._is_shut_down:
            raise RuntimeError("the thread pool has been shut down")
        task = Task(partial(function, *arguments))
        if len(self._threads) < self._max_threads:
            self._start_thread()
        if self._threads:
            _unfinished.add(task)
            self._queue.put(task)
        else:
            task.run()
        return task

    def map(self, function: Callable[..., T], *iterables: Iterable[Any]) -> list[T]:
        tasks = [self.submit(function, *arguments) for arguments in zip(*iterables, strict=True)]
        return [task.result() for task in tasks]

    def shutdown(self, *, wait: bool = True, cancel: bool = False) -> None:
        self._is_given_up[0], self._is_shut_down = cancel, True
        self._queue.put(None)
        for thread in self._threads if wait else ():
            while thread.is_alive():
                thread.join(_WAIT_SECONDS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self.shutdown(wait=error is None or not is_interruption(error), cancel=error is not None)

    def _start_thread(self) -> None:
        if sys.is_finalizing():  # Python 3.11 would wait for ever for the thread to begin
            return
        work = partial(_work, self._queue, self._is_given_up, self._end_mark)
        started: SimpleQueue[threading.Thread | None] = SimpleQueue()
        try:
            _thread.start_new_thread(_launch, (work, f"mpsio_{len(self._threads)}", started))
        except (RuntimeError, MemoryError) as error:
            if is_interruption(error):
                raise
            return
        if (thread := started.get()) is not None:
            self._threads.append(thread)


def commit_to_task() -> None:
    """Make Python's exit wait for the task that this thread is running, or raise if that is cancelled.

    A task calls this once it has its input, before it does anything that must not be left half done. Until
    then it may be abandoned, so that a silent server cannot keep a process from ending.
    """
    if (task := getattr(_current, "task", None)) is not None and not task.must_finish:
        task.must_finish = True
        if task.is_cancelled:
            raise Cancelled


def _launch(work: Callable[[], None], name: str, started: SimpleQueue[threading.Thread | None]) -> None:
    """Call `Thread.start` from a short-lived thread, because signal handlers run only in the main one."""
    running = None
    try:
        _threads.intersection_update(threading.enumerate())
        thread = threading.Thread(target=work, name=name, daemon=True)
        thread.start()
        running = thread
        _threads.add(thread)
    except (RuntimeError, MemoryError):
        pass
    finally:
        started.put(running)


def _work(queue: SimpleQueue[object], is_given_up: list[bool], end_mark: object) -> None:
    """The end mark is only kept alive here, because a weak reference that is freed calls nothing."""
    while isinstance(task := queue.get(), Task):
        if is_given_up[0]:
            task.cancel()
        _current.task = task
        task.run()
        _current.task = task = None  # an idle thread must not keep the result alive
    queue.put(None)  # for the next thread


@atexit.register
def _wait_for_tasks() -> None:
    deadline = time.monotonic() + _GRACE_SECONDS
    while any(task.must_finish or time.monotonic() < deadline for task in list(_unfinished)):
        time.sleep(0.005)


if hasattr(os, "register_at_fork"):  # the child of a fork has none of the threads
    os.register_at_fork(after_in_child=_unfinished.clear)
