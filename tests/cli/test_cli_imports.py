"""Which of the slow imports each command and function needs. Each case runs in a new process."""

import subprocess
import sys

import pytest
from cli_helpers import PLAN, SMALL_SDP, cli, cli_json, put

import mpsio
from mpsio._model.summary import summarise

SLOW = {"scipy", "scipy.optimize", "rich", "matplotlib", "distributed", "highspy", "cvxpy"}
# It has Q, a quadratic row, a second N row, and an entry so small that `check` builds the model for a note.
QUADRATIC = """NAME q
ROWS
 N obj
 N spare
 L cap
COLUMNS
 x obj 1 cap 1e-12
 y spare 2 cap 3
RHS
 rhs cap 4
QUADOBJ
 x y 5
QCMATRIX cap
 x x 6
ENDATA
"""
FILES = ["q.mps", "q.npz", SMALL_SDP]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("convert", put("q.mps", QUADRATIC), "q.npz", "--free-rows", "keep")


def slow_imports(code, *args):
    program = f"import sys, mpsio\n{code}\nprint(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, *args], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return SLOW & set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        (["--help"], set()),
        (["--version"], set()),
        (["info", PLAN], set()),
        (["info", "q.mps", "--csv", "--free-rows", "keep"], set()),
        (["info", *FILES, "--json"], set()),
        (["info", *FILES], {"rich"}),
        (["check", *FILES], set()),
        (["check", "q.mps", "--free-rows", "keep"], set()),
        (["convert", SMALL_SDP, "out.npz"], set()),
        (["convert", "q.mps", "out.npz"], {"scipy"}),
        (["diff", PLAN, PLAN], {"scipy"}),
    ],
)
def test_what_a_command_imports(args, expected):
    code = "from mpsio._cli import main; assert not main(sys.argv[1:], standalone_mode=False)"
    assert slow_imports(code, *args) == expected


def test_scan_check_and_read_sdpa_need_no_scipy():
    code = """
assert mpsio.scan("q.mps") == mpsio.Size(1, 2, 2, 0)
assert mpsio.scan("q.npz") == mpsio.scan(open("q.mps", "rb"), free_rows="keep") == mpsio.Size(2, 2, 3, 0)
assert "NW_MPS_PORTABILITY" in [found.code for found in mpsio.check("q.mps")]
assert sys.getsizeof(mpsio.read_sdpa(sys.argv[1])) > 0
"""
    assert slow_imports(code, SMALL_SDP) == set()


def test_workers_may_be_the_first_to_import_scipy():
    code = """
results = list(mpsio.read_many(["q.mps", "q.npz"] * 4, workers=4, free_rows="keep"))
from scipy.sparse import csc_array
for _, model, error in results:
    assert error is None, error
    assert type(vars(model)["A"]) is type(vars(model)["Q"]) is csc_array
    assert model.A.toarray().tolist() == [[0, 2], [1e-12, 3]]
"""
    assert slow_imports(code) == {"scipy"}


def test_the_first_read_may_come_as_python_exits():
    code = f"import atexit, mpsio; atexit.register(lambda: print(mpsio.read({str(PLAN)!r}).A.format))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("csc\n", "")


@pytest.mark.parametrize("path", ["q.mps", "q.npz"])
def test_info_gives_the_figures_of_the_scipy_matrices(path):
    [record] = cli_json("info", path, "--free-rows", "keep")
    expected = summarise(mpsio.read(path, free_rows="keep"))
    assert {field: record[field] for field in expected} == expected
    assert (record["nonzeros"], record["q_nonzeros"], record["matrix_min"]) == (3, 2, 1e-12)
