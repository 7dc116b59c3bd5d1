"""The reader's limits, and the native code under hard conditions.

What needs a cap, a signal or a measure of memory is in safety_scenarios.py, and runs in its own process.
"""

import mmap
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from fuzz import seeds
from fuzz.oracle import agreed, attempt, snapshot, tunings
from mps_helpers import load, mps, refused

import mpsio
from mpsio._base.tuning import override

MIB = 1 << 20
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, rlimits and glibc")
measures_memory = pytest.mark.skipif(
    os.environ.get("MPSIO_CHECKED") == "1", reason="AddressSanitizer reserves and holds back memory"
)


def run_scenario(name, folder, **environment):
    script = Path(__file__).with_name("safety_scenarios.py")
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"} | environment
    done = subprocess.run(
        [sys.executable, script, name, folder], env=environment, capture_output=True, text=True, timeout=240
    )
    assert (done.returncode, done.stdout) == (0, "passed\n"), done.stderr


@on_linux
@measures_memory
@pytest.mark.parametrize("name", ["long_lines", "too_many_bytes", "out_of_memory", "no_growth"])
def test_memory(name, tmp_path):
    run_scenario(name, tmp_path)


@on_linux
@pytest.mark.parametrize("name", ["interrupt", "fork", "guard_page"])
def test_process(name, tmp_path):
    run_scenario(name, tmp_path)


@on_linux
def test_a_comma_decimal_locale(tmp_path):
    if shutil.which("localedef"):
        subprocess.run(
            ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma"], capture_output=True
        )
    if not (tmp_path / "comma" / "LC_NUMERIC").exists():
        pytest.skip("cannot build a locale here")
    run_scenario("comma_locale", tmp_path, LOCPATH=str(tmp_path))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("start", [" x cap 1", "* a comment"])
def test_a_line_may_have_exactly_one_mebibyte(start, end):
    def file(length):
        return mps(columns=f" w cap 1\n{start.ljust(length)}\n y cap 1").replace("\n", end).encode()

    assert load(file(MIB)).col_names[-1] == "y"
    error = agreed(mpsio.read, file(MIB + 1), tunings((4096,))[::5])
    assert (error.code, error.line) == ("NE_LINE_TOO_LONG", 8) and "1 MiB" in error.message


def test_an_earlier_error_comes_before_a_long_line():
    refused(mps(columns=" x @oops 1\n" + " " * (3 * MIB)), "NE_MPS_UNKNOWN_ROWNAME")


def test_max_bytes_is_inclusive():
    text = mps().encode()
    assert load(text, max_bytes=len(text)).A.nnz == 4
    assert "max_bytes" in refused(text, "NE_TOO_LARGE", max_bytes=len(text) - 1).message


@pytest.mark.parametrize("text", [seeds.EVERYTHING, seeds.FIXED], ids=["free", "fixed"])
def test_a_file_cut_at_every_byte(text):
    whole = text.index(b"ENDATA") + len(b"ENDATA")
    for size in range(whole):
        assert isinstance(agreed(mpsio.read, text[:size], [{"threads": 1}]), mpsio.ParseError), size
    assert mpsio.Model is type(attempt(mpsio.read, text[:whole]))


@pytest.mark.parametrize(
    "ending", ["ENDATA", "ENDATA\n", "ENDATA\r", " UP s x 1.25", " UP s longer_name", "*", " "]
)
@pytest.mark.parametrize("pages", [1, 3])
def test_a_mapped_file_that_ends_on_a_page_boundary(tmp_path, pages, ending):
    text = mps("BOUNDS\n UP s y 1", end="") + ending
    data = ("*".ljust(pages * mmap.PAGESIZE - len(text) - 1) + "\n" + text).encode()
    path = tmp_path / "a.mps"
    path.write_bytes(data)
    outcome = agreed(mpsio.read, path, tunings((100, MIB)))
    assert isinstance(outcome, mpsio.Model) == ending.startswith("ENDATA")
    assert snapshot(outcome) == snapshot(attempt(mpsio.read, path, memory_map=False))


def test_many_threads_at_once():
    texts = [seeds.EVERYTHING, seeds.COUNTED, seeds.COUNTED.replace(b"R11", b"R10")]

    def outcome(number):
        try:
            return snapshot(mpsio.read(texts[number % 3], threads=1 + number % 4))
        except mpsio.ParseError as error:
            return str(error)

    expected = [outcome(number) for number in range(3)]
    with override(min_threaded_size=0, chunk_size=300), ThreadPoolExecutor(12) as pool:
        assert list(pool.map(outcome, range(240))) == expected * 80


def test_threads_may_share_names():
    words = [f"n{i * 7919}" for i in range(20_000)]
    names = mpsio.Model(c=[0] * len(words), col_names=words).col_names
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(names.index, words[::100])) == list(range(0, len(words), 100))
