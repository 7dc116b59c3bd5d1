"""The pipeline gives one result under any timing, takes the GIL seldom, and keeps its workers."""

import gzip
import io
import os
import subprocess
import sys
import threading
import time
import warnings

import pytest
from fuzz import seeds
from fuzz.oracle import attempt, snapshot

import mpsio
from mpsio._base.tuning import override

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="looks at threads in /proc")


def wide_model(columns, bad=-1, repeated=-1):
    names = [f"x{k * 7919 % 100_003}_{k}" for k in range(columns)]
    if repeated >= 0:
        names[repeated] = names[0]
    lines = [f" {name} {'bad' if k == bad else 'cap'} 1 cost {k}" for k, name in enumerate(names)]
    bounds = [f" UP b {name} 4" for name in names]
    return "\n".join(["ROWS", " N cost", " L cap", "COLUMNS", *lines, "BOUNDS", *bounds, "ENDATA\n"]).encode()


def with_a_bad_row():
    return wide_model(3000, bad=300)


ENTRIES = b"".join(b"%d 1 %d %d 1.5\n" % (m, i, i) for m in range(3) for i in range(1, 700))
SDPA = b"2\n1\n700\n1 2\n" + ENTRIES
CASES = {
    "every section": (mpsio.read, seeds.EVERYTHING),
    "names indexed in parts": (mpsio.read, wide_model(6000)),
    "a bad row": (mpsio.read, with_a_bad_row()),
    "a resumed column": (mpsio.read, wide_model(6000, repeated=5000)),
    "gzip": (mpsio.read, gzip.compress(wide_model(6000))),
    "gzip that is cut off": (mpsio.read, gzip.compress(wide_model(6000))[:-3000]),
    "check": (mpsio.check, with_a_bad_row()),
    "scan": (mpsio.scan, wide_model(3000)),
    "SDPA": (mpsio.read_sdpa, SDPA),
    "SDPA with a repeat": (mpsio.read_sdpa, SDPA + b"1 1 5 5 2\n"),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("threads", [2, 5])
def test_stalls_at_the_hand_overs_change_nothing(case, threads):
    function, text = CASES[case]
    expected = snapshot(attempt(function, text, {"threads": 1}))
    for seed in range(1, 5):
        tuning = {"threads": threads, "chunk_size": len(text) // (10 * seed), "stall_seed": seed}
        assert snapshot(attempt(function, text, tuning | {"check_interval": seed % 2})) == expected


def test_the_cases_fail_where_they_should():
    lines = {case: getattr(attempt(*CASES[case]), "line", "none") for case in CASES}
    failing = {
        "a bad row": 305,
        "a resumed column": 5005,
        "gzip that is cut off": None,
        "SDPA with a repeat": 2102,
    }
    assert lines == dict.fromkeys(CASES, "none") | failing


def test_reads_on_several_threads_at_once():
    text, results = wide_model(6000), []

    def read_often():
        results.extend(snapshot(mpsio.read(text, threads=3)) for _ in range(3))

    with override(chunk_size=5000, min_threaded_size=0, stall_seed=7):
        readers = [threading.Thread(target=read_often) for _ in range(3)]
        for reader in readers:
            reader.start()
        for reader in readers:
            reader.join()
    assert results == [snapshot(mpsio.read(text, threads=1))] * 9


def test_stalls_change_nothing_in_a_batch_of_files(tmp_path):
    cases = {tmp_path / case: CASES[case] for case in CASES if case not in ("check", "scan")}
    for path, (_, text) in cases.items():
        path.write_bytes(text)
    expected = [snapshot(attempt(function, path, {"threads": 1})) for path, (function, _) in cases.items()]
    with (
        override(chunk_size=5000, min_threaded_size=0, stall_seed=11),
        warnings.catch_warnings(action="ignore"),
    ):
        results = list(mpsio.read_many(cases, workers=3, threads=2))
    assert [snapshot(result.error or result.value) for result in results] == expected


@pytest.mark.parametrize("threads", [1, 3])
def test_long_lines_amid_a_text_in_memory(threads):
    comment = b"*" + b"x" * 300_000 + b"\n"
    text = wide_model(3000).replace(b"BOUNDS\n", comment + b"BOUNDS\n" + comment * 2)
    model = attempt(mpsio.read, text, {"threads": threads, "chunk_size": 3000})
    assert snapshot(model) == snapshot(mpsio.read(wide_model(3000)))


@pytest.mark.parametrize("threads", [1, 3])
def test_progress_is_told_along_the_way_and_may_stop_the_read(threads):
    text, calls = wide_model(6000), []
    with override(chunk_size=5000, min_threaded_size=0, check_interval=0):
        mpsio.read(text, threads=threads, progress=lambda done, total: calls.append(done))
        assert len(calls) > 20 and calls == sorted(calls) and calls[-1] == len(text)
        with pytest.raises(ZeroDivisionError):
            mpsio.read(text, threads=threads, progress=lambda done, total: 1 / (done < total // 2))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("pack", "most"), [(bytes, 10), (lambda text: gzip.compress(text, 1), 40)])
def test_the_gil_is_released_seldom(tmp_path, threads, pack, most):
    """With so long a switch interval, the other thread gets a turn only when the read releases the GIL."""
    (tmp_path / "model").write_bytes(pack(wide_model(150_000)))
    mpsio.read(tmp_path / "model")
    progress, seen, is_done = [0], set(), threading.Event()

    def watch():
        while not is_done.wait(1e-4):
            frame = sys._current_frames()[threading.main_thread().ident]
            seen.add((progress[0], frame.f_code, frame.f_lasti))

    def count(frame, event, argument):
        progress[0] += 1

    watcher, interval = threading.Thread(target=watch), sys.getswitchinterval()
    sys.setswitchinterval(100)
    watcher.start()
    try:
        with override(check_interval=100):
            sys.setprofile(count)
            mpsio.read(tmp_path / "model", threads=threads)
    finally:
        sys.setprofile(None)
        sys.setswitchinterval(interval)
        is_done.set()
        watcher.join()
    assert 1 <= len(seen) <= most


WORKERS = """
import os, sys, time, mpsio
def threads(): return set(os.listdir("/proc/self/task"))
text = sys.stdin.buffer.read()
mpsio.read(text, threads=1)
before = threads()
mpsio.read(text, threads=64)
workers = threads() - before
assert len(workers) == min(len(os.sched_getaffinity(0)), len(text) >> 18) - 1, workers
mpsio.read(text, threads=64)
assert threads() - before == workers
for _ in range(100):
    time.sleep(0.05)
    if all(open(f"/proc/self/task/{thread}/stat").read().split()[2] == "S" for thread in workers):
        break
else:
    sys.exit("a worker does not sleep")
"""


@linux_only
@pytest.mark.skipif("tsan" in os.environ.get("LD_PRELOAD", ""), reason="ThreadSanitizer starts a thread too")
def test_workers_stay_and_sleep_and_are_no_more_than_the_processors():
    subprocess.run([sys.executable, "-c", WORKERS], input=wide_model(30_000), check=True, timeout=120)


AT_EXIT = """
import atexit, sys, threading, time, mpsio
text = sys.stdin.buffer.read()
def read_for_ever():
    while True:
        mpsio.read(text, threads=2)
atexit.register(lambda: print(mpsio.read(text, threads=2).A.nnz))
threading.Thread(target=read_for_ever, daemon=True).start()
time.sleep(0.2)
"""


def test_python_can_exit_during_a_read():
    command = [sys.executable, "-c", AT_EXIT]
    done = subprocess.run(command, input=wide_model(30_000), capture_output=True, timeout=120)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, b"30000", b"")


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
