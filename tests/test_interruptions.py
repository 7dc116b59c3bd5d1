"""Signals, the caller's exceptions, a lack of memory, and the rounding mode."""

import bz2
import ctypes
import gzip
import io
import os
import platform
import signal
import socket
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import scipy.sparse
from click.testing import CliRunner

import mpsio
from mpsio._base.interruptions import is_interruption
from mpsio._base.tuning import override
from mpsio._cli import main

needs_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix's signals")


def mps(cols):
    lines = "".join(f" x{k} o 0.1 r 0.3\n" for k in range(cols))
    return f"NAME\nROWS\n N o\n L r\nCOLUMNS\n{lines}RHS\nENDATA\n".encode()


def lp(rows):
    lines = "".join(f" c{k}: 0.3 x + 0.7 y{k} >= 1\n" for k in range(rows))
    return f"min\n o: 0.1 x + [ 0.1 x^2 + 0.7 x^2 ] / 2\nst\n{lines}end\n".encode()


def sdpa(size):
    return (f"1\n1\n{size}\n0.1\n" + "".join(f"1 1 {k} {k} 0.1\n" for k in range(1, size + 1))).encode()


def run_child(code, *arguments):
    command = [sys.executable, "-c", code, *arguments]
    done = subprocess.run(command, input=mps(12_000), capture_output=True, timeout=300)
    assert (done.returncode, done.stdout.strip()) == (0, b"ok"), done.stderr.decode()


SEEDED_SIGNALS = """if True:
    import bz2, faulthandler, gzip, io, random, signal, sys, threading, time, mpsio
    from mpsio._base.tuning import tuning

    faulthandler.dump_traceback_later(200, exit=True)
    tuning.min_threaded_size, tuning.chunk_size = 0, 20_000
    text = sys.stdin.buffer.read()
    model, npz = mpsio.read(text), io.BytesIO()
    mpsio.write(model, npz, format="npz")
    in_bzip2, in_gzip = bz2.compress(text, 1), gzip.compress(text)
    work = {
        "write": lambda: mpsio.write(model, io.BytesIO(), format="lp", threads=3),
        "bzip2": lambda: mpsio.read(in_bzip2, threads=3),
        "gzip": lambda: mpsio.check(in_gzip, threads=2),
        "npz": lambda: mpsio.read(npz.getvalue(), threads=3),
        "batch": lambda: list(mpsio.read_many([text] * 6, workers=3)),
    }[sys.argv[1]]

    def handle(number, frame):
        raised.append(kind("stop"))
        raise raised[0]

    signal.signal(signal.SIGALRM, handle)
    ignored = []  # Python drops an exception that is raised in a finaliser, such as ZipFile's
    sys.unraisablehook = lambda event: ignored.append(event.exc_value)
    work()
    start = time.perf_counter()
    work()
    seconds, rng = time.perf_counter() - start, random.Random(1)
    for _ in range(80):
        kind, raised, caught = rng.choice([KeyboardInterrupt, TimeoutError, ValueError, RuntimeError]), [], []
        try:
            signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, seconds))
            work()
            signal.setitimer(signal.ITIMER_REAL, 0)
        except BaseException as error:
            caught.append(error)
        assert caught == raised or (not caught and raised[0] in ignored), (caught, raised)
    work()
    print("ok")
"""


@needs_unix
@pytest.mark.parametrize("work", ["write", "bzip2", "gzip", "npz", "batch"])
def test_a_signal_at_any_moment_reaches_the_caller_and_hangs_nothing(work):
    run_child(SEEDED_SIGNALS, work)


@pytest.mark.parametrize("executor", [False, True])
def test_the_calling_thread_waits_on_no_condition(executor):
    """An exception within `Condition.__enter__` would leave its lock taken."""
    text, seen = mps(12_000), []

    def watch(frame, event, argument):
        if event == "call" and frame.f_code is threading.Condition.__enter__.__code__:
            stack = [step.f_code for step, _ in traceback.walk_stack(frame)]
            if ThreadPoolExecutor.submit.__code__ not in stack:
                seen.append([code.co_name for code in stack])

    def work():
        list(mpsio.read_many([text] * 3, workers=2, executor=pool if executor else None))
        mpsio.write(mpsio.read(bz2.compress(text, 1), threads=2), io.BytesIO(), format="mps", threads=2)

    with override(min_threaded_size=0), ThreadPoolExecutor(2) as pool:
        work()
        sys.setprofile(watch)
        try:
            work()
        finally:
            sys.setprofile(None)
    assert not seen


def forgetful_handler(number, frame):
    del number, frame
    raise TimeoutError


def one_time_handler(*_):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise TimeoutError


@pytest.mark.parametrize("handler", [forgetful_handler, one_time_handler, partial(one_time_handler, 1)])
def test_a_handlers_exception_is_known(handler):
    before = signal.signal(signal.SIGINT, handler)
    try:
        with pytest.raises(TimeoutError) as caught:
            signal.raise_signal(signal.SIGINT)
        assert is_interruption(caught.value)
        with pytest.raises(TimeoutError) as caught:
            one_time_handler()
        assert not is_interruption(caught.value)
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("make", [mps, lp, sdpa])
@pytest.mark.parametrize("checks", [False, True])
def test_a_parse_error_from_progress_reaches_the_caller(make, pack, checks):
    function = mpsio.check if checks else mpsio.read_sdpa if make is sdpa else mpsio.read
    raised = []

    def progress(done, total):
        if not raised:
            raised.append(mpsio.ParseError(mpsio.check(b"not a model\n")[0]))
            raise raised[0]

    with override(check_interval=0, min_threaded_size=0), pytest.raises(mpsio.ParseError) as caught:
        function(pack(make(2000)), progress=progress)
    assert caught.value is raised[0]


LARGE_ENDING = """if True:
    import signal, sys, time, numpy as np, mpsio

    is_quadratic = sys.argv[1] == "Q"
    term = b" + 2 x000000 * x000000\\n" if is_quadratic else b" x000000 + x000000 + x000000 >= 1\\n"
    lines = np.tile(np.frombuffer(term, np.uint8), (2_500_000, 1))
    for place in np.flatnonzero(lines[0] == ord("0")):
        lines[:, place] = np.random.default_rng(place).integers(48, 58, len(lines), np.uint8)
    form = b"min\\n o: [ x^2\\n%b] / 2\\nst\\nend\\n" if is_quadratic else b"min\\n o: x\\nst\\n%bend\\n"
    text = form % lines.tobytes()
    mpsio.read(b"min\\n o: x\\nst\\nend\\n")
    seen = [time.process_time()]
    signal.signal(signal.SIGPROF, lambda *_: seen.append(time.process_time()))
    signal.setitimer(signal.ITIMER_PROF, 0.02, 0.02)
    mpsio.read(text, threads=1)
    signal.setitimer(signal.ITIMER_PROF, 0)
    longest = np.diff([*seen, time.process_time()]).max()
    print("ok" if longest < max(0.5, (seen[-1] - seen[0]) / 5) else longest)
"""


@needs_unix
@pytest.mark.skipif(bool(os.environ.get("MPSIO_CHECKED")), reason="too slow with a sanitizer")
@pytest.mark.parametrize("part", ["Q", "A"])
def test_signals_are_seen_while_a_large_matrix_is_built(part):
    run_child(LARGE_ENDING, part)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_transposition_of_several_rounds(threads):
    matrix = np.random.default_rng(0).integers(0, 9, (701, 1003)).astype(float)
    matrix[[0, 350, 700]] = 0
    file = io.BytesIO()
    model = mpsio.Model(c=np.ones(1003), A=scipy.sparse.csc_array(matrix), row_upper=np.ones(701))
    mpsio.write(model, file, format="lp")
    back = mpsio.read(file.getvalue(), threads=threads).A
    assert back.has_sorted_indices and np.array_equal(back.toarray(), matrix)


@needs_unix
def test_ctrl_c_ends_a_batch_that_waits_on_a_silent_server():
    pytest.importorskip("fsspec")
    pytest.importorskip("aiohttp")
    code = "import signal; signal.signal(2, signal.default_int_handler); from mpsio._cli import main; main()"
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        urls = [f"http://127.0.0.1:{server.getsockname()[1]}/{name}.mps" for name in "ab"]
        with subprocess.Popen([sys.executable, "-c", code, "info", *urls, "-j", "2"]) as process:
            try:
                with server.accept()[0]:
                    process.send_signal(signal.SIGINT)
                    assert process.wait(20) == 130
            finally:
                process.kill()


def test_the_exit_waits_for_a_function_that_has_begun():
    run_child("""if True:
        import threading, time, mpsio
        begun = threading.Event()

        def func(model):
            if len(model.c) == 1:
                return begun.wait(60)
            begun.set()
            time.sleep(1)
            print("ok", flush=True)

        batch = mpsio.read_many([b"min\\n x\\nst\\nend\\n", b"min\\n x + y\\nst\\nend\\n"], func, workers=2)
        next(batch)
        batch.close()
    """)


NO_MEMORY = """if True:
    import itertools, resource, sys, mpsio

    def megabytes():
        with open("/proc/self/statm") as file:
            return int(file.read().split()[0]) * resource.getpagesize() >> 20

    head, line = {
        "lp": (b"min\\n x\\nst\\n", b" a+b+c+d+e+f+g+h >= 1\\n"),
        "mps": (b"NAME\\nROWS\\n N o\\nCOLUMNS\\n x o 1\\nQUADOBJ\\n", b" x x 1\\n"),
    }[sys.argv[1]]
    pieces = itertools.chain([head], itertools.repeat(line * 20_000))

    class Endless:
        def read(self, size):
            return next(pieces) if size else b""

    mpsio.read(b"min\\n x\\nst\\nend\\n")
    before = megabytes()
    resource.setrlimit(resource.RLIMIT_AS, (before + 300 << 20, resource.getrlimit(resource.RLIMIT_AS)[1]))
    try:
        mpsio.read(Endless(), format=sys.argv[1], threads=1)
    except MemoryError:
        print("ok" if megabytes() - before < 128 else megabytes() - before)  # the cache may keep 64
"""


@pytest.mark.skipif(
    sys.platform != "linux" or bool(os.environ.get("MPSIO_CHECKED")),
    reason="needs Linux's limit on the address space, which a sanitizer exceeds",
)
@pytest.mark.parametrize("name", ["lp", "mps"])
def test_memory_is_released_before_memory_error(name):
    run_child(NO_MEMORY, name)


@pytest.mark.skipif(
    (platform.libc_ver()[0], platform.machine()) != ("glibc", "x86_64"), reason="needs x86-64's constants"
)
@pytest.mark.parametrize("mode", [0x400, 0x800], ids=["down", "up"])
@pytest.mark.parametrize("make", [mps, lp, sdpa])
def test_numbers_do_not_depend_on_the_rounding_mode(make, mode):
    libm, modes, text = ctypes.CDLL("libm.so.6"), set(), make(60_000)

    class File(io.BytesIO):
        def read(self, size):
            modes.add(libm.fegetround())
            return super().read(size)

    def read_and_write(threads):
        read = mpsio.read_sdpa if make is sdpa else mpsio.read
        model = read(File(text), threads=threads, progress=lambda *_: modes.add(libm.fegetround()))
        file = io.BytesIO()
        mpsio.write(model, file, format=make.__name__, threads=threads)
        modes.add(libm.fegetround())
        return file.getvalue()

    libm.fesetround(mode)
    try:
        texts = {read_and_write(1), read_and_write(2)}
    finally:
        libm.fesetround(0)
    assert modes == {mode}
    assert len(texts | {read_and_write(2)}) == 1 and b"0.1" in texts.pop()


URL = "http://me:SECRET@127.0.0.1/a.png?token=SECRET"


@pytest.mark.parametrize(
    "arguments",
    [[URL], ["diff", "a", "b", URL], ["info", "a", f"--format={URL}"], ["info", "a", f"-j{URL}\\"]],
)
def test_usage_errors_hide_a_urls_secrets(arguments):
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 2 and "127.0.0.1" in result.output and "SECRET" not in result.output
