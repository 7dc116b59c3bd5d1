"""Tasks that a commit shares with the other threads of its read."""

import io
import threading
import time

import pytest

import mpsio
from mpsio._base.tuning import override
from mpsio._io import chunks as _chunks
from mpsio._io.source import open_source
from mpsio._native import pipeline as _pipeline


class Sharer:
    """A parser that runs the same tasks in every commit."""

    epoch = 0

    def __init__(self, tasks):
        self.tasks, self.results = tasks, []

    def new_parsed(self):
        return None

    def prepare(self, batch, span):
        return 0

    def commit(self, batch, span):
        self.results.append(_pipeline.in_parallel(self.tasks))

    def deliver(self, batch):
        pass


def results_of(tasks, threads):
    parser = Sharer(tasks)
    with override(chunk_size=1, min_threaded_size=0), open_source(b"line\n" * 20) as source:
        _pipeline.run(parser, source, threads)
    return parser.results


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_results_come_in_the_order_of_the_tasks(threads):
    assert results_of([str, int, list], threads) == [["", 0, []]] * 20


def test_tasks_run_side_by_side():
    meeting = threading.Barrier(2, timeout=60)
    assert [sorted(pair) for pair in results_of([meeting.wait] * 2, 2)] == [[0, 1]] * 20


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
@pytest.mark.parametrize("failing", [0, 1])
def test_a_failing_task_ends_the_read_with_its_error(error, failing):
    meeting, before = threading.Barrier(2, timeout=60), threading.active_count()

    def fail():
        meeting.wait()
        raise error

    tasks = [meeting.wait]
    tasks.insert(failing, fail)
    with pytest.raises(error):
        results_of(tasks, 2)
    assert threading.active_count() <= before


def with_a_bad_row():
    lines = [f" x{k} {'bad' if k == 300 else 'cap'} 1" for k in range(3000)]
    return "\n".join(["ROWS", " L cap", "COLUMNS", *lines, "ENDATA\n"]).encode()


@pytest.mark.parametrize("stalled", range(3, 9))
def test_a_stalled_fetch_does_not_change_the_error(monkeypatch, stalled):
    cut_after, calls = _chunks._cut_after, iter(range(1 << 30))

    def stall(*arguments):
        call = next(calls)
        time.sleep(0.3 if call == stalled else 0.15 if call == stalled + 1 else 0)
        return cut_after(*arguments)

    monkeypatch.setattr(_chunks, "_cut_after", stall)
    with override(chunk_size=1000, min_threaded_size=0), pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(with_a_bad_row(), threads=2)
    assert (caught.value.code, caught.value.line) == ("NE_MPS_UNKNOWN_ROWNAME", 304)


def test_no_thread_is_still_reading_the_callers_file_after_an_error():
    class Slow(io.RawIOBase):
        readers, text = 0, io.BytesIO(b"*\n" * 40_000 + with_a_bad_row())

        def read(self, size):
            self.readers += 1
            time.sleep(0.3 if 88_000 < self.text.tell() < 91_000 else 0)
            self.readers -= 1
            return self.text.read(min(size, 1000))

    file = Slow()
    with override(chunk_size=1000, min_threaded_size=0), pytest.raises(mpsio.ParseError):
        mpsio.read(file, threads=3)
    assert file.readers == 0
