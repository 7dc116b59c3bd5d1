"""netlib's packed form of MPS."""

import bz2
import csv
import gzip
import io
import random
import subprocess
import sys

import pytest
from fuzz import packer
from fuzz.packer import Problem, expand, pack
from mps_helpers import content

import mpsio
from mpsio._base.tuning import override

pytestmark = pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")

PROBLEM = packer.random_problem(1, rows=60, columns=70)
PACKED = pack(PROBLEM)
LINES = PACKED.splitlines(keepends=True)
FIRST_DATA_LINE = 5
ROWS = [("N", "COST"), ("L", "LIM 1")]


def error_of(data, **options):
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(data, **options)
    assert caught.value.diagnostic in mpsio.check(data, **options)
    return caught.value


def assert_same(packed, text, **options):
    found, expected = mpsio.read(packed, **options), mpsio.read(text, **options)
    assert content(found) == content(expected)
    assert found.A.data.tobytes() + found.c.tobytes() == expected.A.data.tobytes() + expected.c.tobytes()
    assert [item.code for item in found.warnings] == [item.code for item in expected.warnings]


def test_each_sample_gives_the_model_of_its_twin(shared):
    folder = shared / "collections/packed"
    rows = list(csv.DictReader((folder / "files.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        assert_same(folder / row["file"], shared / row["twin"])
        assert mpsio.scan(folder / row["file"]) == mpsio.scan(shared / row["twin"])


@pytest.mark.parametrize(
    "tuning", [{"fast_path": False}, {"chunk_size": 61}, {"min_threaded_size": 0, "min_large_size": 0}]
)
@pytest.mark.parametrize("width", [1, 9, 72])
def test_random_problems(width, tuning):
    for seed in range(10):
        problem = packer.random_problem(seed, rows=3 + 17 * seed, columns=2 + 13 * seed)
        with override(**tuning):
            assert_same(pack(problem, width), expand(problem))


def test_numbers_are_rounded_as_their_text_is():
    rng = random.Random(0)
    texts = [packer.random_number(rng, 20, (-50, 41)) for _ in range(5000)]
    texts += ["-0", "9007199254740993", "9007199254740993e0", "1000000000005e-12", "1e23"]
    columns = [(f"C{at}", [(1, text)]) for at, text in enumerate(texts)]
    costs = mpsio.read(pack(Problem("P", ROWS, columns))).c
    assert [cost.hex() for cost in costs.tolist()] == [float(text).hex() for text in texts]


@pytest.mark.parametrize(
    "options",
    [
        {"free_rows": "keep"},
        {"objective": [name for kind, name in PROBLEM.rows if kind == "N"][1]},
        {"rhs": "B2", "ranges": "G2", "bounds": "D2"},
        {"default_lower": -3, "default_upper": 8, "infinity": 100},
        {"negative_upper": "keep", "sense": "max", "objective_rhs": "keep"},
        {"format": "mps", "problem": "P1", "threads": 2},
    ],
)
def test_options(options):
    assert_same(PACKED, expand(PROBLEM), **options)


@pytest.mark.parametrize(
    "change",
    [
        bytes.lstrip,
        bytes.rstrip,
        gzip.compress,
        bz2.compress,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: b"From netlib\n3\nROWS\n" * 30 + data,
    ],
)
def test_sources(change):
    assert_same(change(PACKED), expand(PROBLEM))
    assert content(mpsio.read(io.BytesIO(change(PACKED)))) == content(mpsio.read(PACKED))
    assert mpsio.scan(change(PACKED)) == mpsio.scan(expand(PROBLEM))


def test_the_command_finds_it_in_a_folder_and_takes_it_from_a_pipe(tmp_path):
    (tmp_path / "ken-07.gz").write_bytes(gzip.compress(PACKED))
    (tmp_path / "afiro").write_bytes(PACKED)
    (tmp_path / "readme").write_bytes(b"NAME and counts\n1 2 3\n")
    command = [sys.executable, "-m", "mpsio", "info", "--csv", str(tmp_path), "-"]
    output = subprocess.run(command, input=PACKED, capture_output=True, check=True).stdout
    assert [b"P1" in line for line in output.splitlines()[1:]] == [True] * 3


def test_several_problems():
    first = Problem("FIRST", [("N", "AME"), ("N", "AME 2")], [("X", [(1, "1")])])
    both = pack(first) + PACKED
    (warning,) = mpsio.read(both).warnings
    assert (warning.code, warning.line) == ("NW_MPS_MORE_PROBLEMS", pack(first).count(b"\n") + 2)
    assert_same(both, expand(first), problem="FIRST")
    assert_same(both, expand(PROBLEM), problem="P1")
    assert error_of(both, problem="AME").code == "NE_MPS_PROB_NOT_FOUND"


def test_faults_of_the_model_name_the_line_of_the_packed_file():
    problem = Problem("P", ROWS, [("X", [(2, "1"), (2, "2")])], bounds=[("B", [("UP", 1, "-1")])])
    error = error_of(pack(problem))
    assert (error.code, error.line, error.column) == ("NE_MPS_REPEAT_COLUMN", 8, None)
    assert "'LIM 1'" in error.message
    model = mpsio.read(pack(problem), duplicates="sum")
    assert model.A.data.tolist() == [3]
    assert [(item.code, item.line) for item in model.warnings] == [("NW_MPS_NEGATIVE_UPPER", 10)]


@pytest.mark.parametrize("tuning", [{}, {"min_threaded_size": 0}])
def test_repeated_names(tuning):
    columns = [(name, [(2, "1")]) for name in "XYX"]
    with override(**tuning):
        rows, split = (
            error_of(pack(Problem("P", ROWS * 2, columns))),
            error_of(pack(Problem("P", ROWS, columns))),
        )
    assert (rows.code, rows.line, split.code, split.line) == ("NE_MPS_REPEAT_ROW", 7, "NE_MPS_SPLIT_COL", 9)


def test_a_column_may_go_on_under_the_same_name():
    columns = [("W", [(2, "4")]), ("X", [(1, "1")]), ("X", [(2, "2")]), ("Y", [(2, "3")]), ("Z", [(2, "5")])]
    problem = Problem("P", ROWS, columns, bounds=[("B", [("UP", 4, "7")])])
    assert_same(pack(problem), expand(problem))


def test_a_changed_line_is_named():
    for at in range(FIRST_DATA_LINE - 1, len(LINES)):
        if not LINES[at].startswith(b" "):
            changed = LINES[at][:-2] + (b"!" if LINES[at][-2:-1] != b"!" else b"#") + b"\n"
            error = error_of(b"".join([*LINES[:at], changed, *LINES[at + 1 :]]))
            assert (error.code, error.line) == ("NE_MPS_PACKED", at + 1)


@pytest.mark.parametrize("line", [30, FIRST_DATA_LINE + packer.GROUP_SIZE, 100])
def test_a_lost_line_is_named(line):
    error = error_of(b"".join(LINES[: line - 1] + LINES[line:]))
    assert (error.code, error.line) == ("NE_MPS_PACKED", line)


def test_a_file_that_is_cut_off_anywhere_names_its_last_line():
    for end in [*range(len(b"".join(LINES[:3])), len(PACKED) - 1, 7), len(PACKED) - 2]:
        error = error_of(PACKED[:end])
        assert (error.code, error.line) == ("NE_MPS_PACKED", len(PACKED[:end].splitlines()))


@pytest.mark.parametrize("count", [0, 10**9, 10**30])
@pytest.mark.parametrize("place", [0, 1, 3, 5, 7, 9, 10])
def test_wrong_counts_are_refused(place, count):
    counts = (LINES[2] + LINES[3]).split()
    counts[place] = b"%d" % count
    head = b"NAME\n%s\n%s\n" % (b" ".join(counts[:8]), b" ".join(counts[8:]))
    assert error_of(head + b"".join(LINES[4:])).code == "NE_MPS_PACKED"


@pytest.mark.parametrize("line", [b";c", b"99", b"9PU", b"9[!!!!!!!!!!P", b"cc", b"9 ", b"8", b":RHS"])
def test_malformed_data_with_correct_check_digits(line):
    error = error_of(b"NAME\n1 1 1 1 0 0 0 0\n0 0 0\n" + packer.with_check_lines([b"NCOST", b"8X", line]))
    assert (error.code, error.line) == ("NE_MPS_PACKED", 6)
    assert ("extension" in error.message) == line.startswith(b":")
