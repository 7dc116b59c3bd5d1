"""Scenarios that test_safety.py runs, each in a process of its own: `safety_scenarios.py NAME FOLDER`."""

import contextlib
import ctypes
import gc
import gzip
import io
import itertools
import locale
import mmap
import os
import resource
import signal
import sys
import threading
import time
import warnings
from pathlib import Path

from fuzz import seeds
from fuzz.oracle import agreed, attempt, snapshot, tunings

import mpsio
from mpsio._base.tuning import override

MIB = 1 << 20
HEAD = b"NAME\nROWS\n N cost\n L a\n L b\nCOLUMNS\n"


class Stream(io.RawIOBase):
    """A pipe that gives the pieces, which may never end."""

    def __init__(self, *pieces):
        self._pieces, self._rest = itertools.chain(*pieces), memoryview(b"")

    def readable(self):
        return True

    def readinto(self, target):
        self._rest = self._rest or memoryview(next(self._pieces, b""))
        size = min(len(target), len(self._rest))
        target[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def endless(piece, head=HEAD):
    return Stream([head], itertools.repeat(piece))


def endless_columns():
    block = b"".join(b" #%d a 1 b 2\n" % i for i in range(20_000))
    return Stream([HEAD], (block.replace(b"#", b"x%d_" % n) for n in itertools.count()))


def memory():
    """The bytes of address space, and those that are resident."""
    return [int(pages) * mmap.PAGESIZE for pages in Path("/proc/self/statm").read_text().split()[:2]]


def cap(spare_bytes, seconds=20):
    resource.setrlimit(resource.RLIMIT_AS, (memory()[0] + spare_bytes, resource.RLIM_INFINITY))
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, resource.RLIM_INFINITY))


def long_lines(folder):
    with (folder / "sparse.mps").open("wb") as file:
        file.write(HEAD + b"x" * MIB)
        file.truncate(100 * MIB)
    packed = gzip.compress(b"x" * MIB)
    cap(200 * MIB)
    for function, threads in itertools.product((mpsio.read, mpsio.check), (1, 2)):
        sources = endless(b"x" * 4096), endless(b" " * 4096), endless(packed, gzip.compress(HEAD))
        for source in (*sources, folder / "sparse.mps"):
            outcome = attempt(function, source, threads=threads)
            (error,) = outcome if function is mpsio.check else [outcome]
            assert (error.code, error.line) == ("NE_LINE_TOO_LONG", 7) and len(str(error)) < 1000, error
    assert attempt(mpsio.read, endless(b"x" * 4096, b"NAME ")).code == "NE_LINE_TOO_LONG"


def too_many_bytes(folder):
    comments = b"* ......................................\n" * 25_000
    packed = gzip.compress(comments)
    cap(100 * MIB)
    for threads in (1, 2):
        for source in (endless(comments), endless(packed, gzip.compress(HEAD))):
            error = attempt(mpsio.read, source, threads=threads, max_bytes=120 * MIB)
            assert error.code == "NE_TOO_LARGE" and "max_bytes" in error.message, error


def out_of_memory(folder):
    gc.disable()  # memory must come back at once
    sizes = []
    for round_number in range(12):
        cap((30 + 5 * round_number) * MIB)
        with contextlib.suppress(MemoryError):
            mpsio.read(endless_columns(), threads=1 + round_number % 2)
        sizes.append(memory()[0])
    assert sizes[-1] - sizes[3] < 30 * MIB, sizes
    assert mpsio.read(seeds.EVERYTHING).A.shape == (5, 4) and threading.active_count() == 1


def no_growth(folder):
    texts = [
        seeds.EVERYTHING,
        seeds.FIXED,
        seeds.COUNTED[:2000],
        seeds.EVERYTHING.replace(b"cut .5", b"oops 1"),
    ]
    texts += [gzip.compress(seeds.COUNTED), gzip.compress(seeds.COUNTED)[:-30], b""]
    paths = [folder / str(number) for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text)

    def state_after(reads):
        for number in range(reads):
            tuning = {"threads": 2, "chunk_size": 500} if number % 20 == 0 else {"threads": 1}
            attempt(mpsio.check if number % 30 == 1 else mpsio.read, paths[number % len(paths)], tuning)
        handles = len(os.listdir("/proc/self/fd")), Path("/proc/self/maps").read_text().count(str(folder))
        gc.collect()
        return memory()[1], sys.getallocatedblocks(), (*handles, threading.active_count())

    before, after = state_after(1000), state_after(10_000)
    assert after[0] - before[0] < MIB and after[1] - before[1] < 1000, (before, after)
    assert after[2] == before[2], (before, after)


def interrupt(folder):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    read_end, write_end = os.pipe()
    packed = gzip.compress(b"* .\n" * MIB)
    sources = [
        endless_columns,
        lambda: gzip.compress(HEAD) + packed * 10_000,
        lambda: os.write(write_end, HEAD) and io.FileIO(read_end, closefd=False),
    ]

    def press_ctrl_c(times):
        times.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    for make_source, threads in itertools.product(sources, (1, 2)):
        source, times = make_source(), []
        try:
            threading.Timer(0.1, press_ctrl_c, [times]).start()
            mpsio.read(source, threads=threads)
        except KeyboardInterrupt:
            times.append(time.monotonic())
        assert times[1] - times[0] < 1, (source, threads, times)


def fork(folder):
    with override(min_threaded_size=0, chunk_size=200):
        expected, stop = snapshot(mpsio.read(seeds.COUNTED, threads=3)), threading.Event()

        def keep_reading():
            while not stop.is_set():
                mpsio.read(seeds.COUNTED, threads=3)

        # AddressSanitizer's own allocator can stay locked in the child of a busy process.
        if os.environ.get("MPSIO_CHECKED") != "1":
            threading.Thread(target=keep_reading, daemon=True).start()
        warnings.simplefilter("ignore", DeprecationWarning)  # about forking beside threads
        for _ in range(10):
            if (child := os.fork()) == 0:
                signal.alarm(20)
                os._exit(snapshot(mpsio.read(seeds.COUNTED, threads=3)) != expected)
            assert os.waitpid(child, 0)[1] == 0
        stop.set()


def guard_page(folder):
    """Text with an unreadable page on each side, so that a load beyond it is a crash."""
    page = mmap.PAGESIZE
    area = mmap.mmap(-1, 3 * page)
    start = ctypes.addressof(ctypes.c_char.from_buffer(area))
    for address in (start, start + 2 * page):
        assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(address), ctypes.c_size_t(page), 0) == 0
    for size in range(200, len(seeds.COUNTED) + 1, 37):
        text = seeds.COUNTED[:size]
        for at in (page, 2 * page - size):
            area[at : at + size] = text
            outcome = agreed(mpsio.read, memoryview(area)[at : at + size], tunings((MIB,))[:6:2])
            assert snapshot(outcome) == snapshot(attempt(mpsio.read, text))


def comma_locale(folder):
    locale.setlocale(locale.LC_ALL, "comma")
    assert locale.localeconv()["decimal_point"] == ","
    words = ["1.5", "0.30000000000000004", "1.25D-300", "2.4703282292062328e-324", "0." + "1" * 900]
    columns = "".join(f" x{i} cost {word}\n" for i, word in enumerate(words)).encode()
    model = agreed(mpsio.read, HEAD + columns + b"ENDATA\n", [{"threads": 1}])
    assert model.c.tolist() == [float(word.replace("D", "e")) for word in words]
    assert attempt(mpsio.read, HEAD + b" x a 1,5\nENDATA\n").code == "NE_MPS_ILLEGAL_NUMBER"


if __name__ == "__main__":
    globals()[sys.argv[1]](Path(sys.argv[2]))
    print("passed")
