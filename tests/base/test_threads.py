"""The thread pool, and what uses it, with and without threads to be had."""

import subprocess
import sys
import threading

import pytest
from cli_helpers import PLAN
from write_helpers import wide_model

import mpsio
from mpsio._base.threads import Cancelled, ThreadPool


def allow_threads(monkeypatch, count):
    start, permits = threading.Thread.start, iter(range(count))

    def start_or_refuse(thread):
        if next(permits, None) is None:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_or_refuse)


def test_tasks_run_side_by_side_and_leave_no_thread():
    meeting, before = threading.Barrier(3, timeout=60), threading.active_count()
    with ThreadPool(3) as pool:
        assert sorted(pool.map(lambda _: meeting.wait(), range(6))) == [0, 0, 1, 1, 2, 2]
    assert threading.active_count() <= before
    with pytest.raises(RuntimeError, match="shut down"):
        pool.submit(int)


@pytest.mark.parametrize("allowed", [0, 1, 9])
def test_results_and_errors_do_not_depend_on_the_threads_that_start(monkeypatch, allowed):
    allow_threads(monkeypatch, allowed)
    with ThreadPool(4) as pool:
        assert pool.map(pow, range(50), [2] * 50) == [k * k for k in range(50)]
        task = pool.submit(divmod, 1, 0)
        with pytest.raises(ZeroDivisionError):
            task.result()


def test_the_threads_of_a_forgotten_pool_end():
    thread = ThreadPool(1).submit(threading.current_thread).result()
    thread.join(60)
    assert not thread.is_alive()


def test_an_interruption_cancels_the_tasks_that_have_not_begun_and_waits_for_none():
    begun, has_left = threading.Event(), threading.Event()
    with pytest.raises(KeyboardInterrupt), ThreadPool(1) as pool:
        first, second = pool.submit(lambda: begun.set() or has_left.wait(60)), pool.submit(int)
        begun.wait(60)
        raise KeyboardInterrupt
    has_left.set()
    assert first.result()
    with pytest.raises(Cancelled):
        second.result()


WORK = """
import atexit, sys, threading, mpsio

def work():
    from mpsio._base.tuning import override

    with override(min_threaded_size=0):
        print(len(mpsio.read(sys.argv[1], threads=4).c), end=" ")
    print(*(error or len(model.c) for _, model, error in mpsio.read_many(sys.argv[1:], workers=2)))
"""
NO_ROOM_FOR_A_STACK = """
import resource
threading.stack_size(1 << 40)
resource.setrlimit(resource.RLIMIT_AS, (1 << 39, resource.getrlimit(resource.RLIMIT_AS)[1]))
work()
"""
OPEN_BATCH = "work(); batch = mpsio.read_many(sys.argv[1:] * 50, workers=2); next(batch)"


@pytest.mark.parametrize(
    "ending", ["atexit.register(work)", NO_ROOM_FOR_A_STACK, OPEN_BATCH], ids=["atexit", "ulimit", "open"]
)
def test_npz_and_read_many_in_a_process_that_is_ending_or_limited(tmp_path, ending):
    if ending is NO_ROOM_FOR_A_STACK and (sys.platform != "linux" or "asan" in mapped_libraries()):
        pytest.skip("needs Linux's limit on the address space, which AddressSanitizer exceeds")
    mpsio.write(wide_model(40, 3), tmp_path / "wide.npz")
    command = [sys.executable, "-c", WORK + ending, tmp_path / "wide.npz", PLAN]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr, done.returncode) == ("40 40 5\n", "", 0)


def mapped_libraries():
    with open("/proc/self/maps") as file:
        return file.read()
