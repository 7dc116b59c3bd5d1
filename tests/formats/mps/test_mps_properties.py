"""Random models read back exactly, and no tuning changes a model, a warning or an error."""

import itertools
import random

import numpy as np
import pytest
from fuzz import seeds
from fuzz.mutators import WORDS, mutate_text
from fuzz.oracle import PLAINEST, agreed, assert_valid, attempt, snapshot, tunings
from hypothesis import given
from hypothesis import strategies as st
from mps_helpers import card, load, mps, refused
from random_mps import NAME_STYLES, make_names, random_file

import mpsio
from mpsio._base.tuning import override

TUNINGS = tunings((1, 97, 1000, 5000, 1 << 20))
SIZES = st.integers(1, 8) | st.integers(1, 90)
STYLES = st.sampled_from(NAME_STYLES)
FILES = st.builds(random_file, st.integers().map(random.Random), SIZES, SIZES, STYLES, STYLES, st.booleans())


def some_tunings(rng):
    return [{"threads": 1}, *rng.sample(TUNINGS, 2)]


@given(FILES, st.integers().map(random.Random))
def test_random_models_read_back(file, rng):
    text, model = file
    assert snapshot(agreed(mpsio.read, text, some_tunings(rng))) == snapshot(model)


@given(FILES, st.integers().map(random.Random))
def test_damaged_files_give_one_outcome(file, rng):
    text = file[0]
    for _ in range(rng.randint(1, 3)):
        text = mutate_text(text, rng)
    options = rng.choice([{}, {}, {"duplicates": "sum"}, {"free_rows": "keep"}, {"strict": True}])
    assert_valid(agreed(mpsio.read, text, some_tunings(rng), **options))
    agreed(mpsio.check, text, some_tunings(rng), **options)


@pytest.mark.parametrize("name", ["EVERYTHING", "FIXED", "COUNTED"])
def test_every_tuning(name):
    assert isinstance(agreed(mpsio.read, getattr(seeds, name), TUNINGS), mpsio.Model)


@pytest.mark.parametrize("line", [" L b", " y a 1", " y b 2 c 3", " s b 4", " UP s y 5", " y z 6"])
def test_no_odd_word_parts_the_fast_path_from_the_general_one(line):
    text = "NAME\nROWS\n L a\n L b\n L c\nCOLUMNS\n x a 1\n y a 1\n y b 2 c 3\n z a 1\n"
    text += "RHS\n s a 1\n s b 4\nBOUNDS\n UP s x 1\n UP s y 5\nQUADOBJ\n x x 1\n y z 6\nENDATA\n"
    before, after = text.encode().split(f"{line}\n".encode())
    words = line.encode().split()
    for at, odd in itertools.product(range(len(words)), WORDS):
        changed = b" ".join([before, *words[:at], odd, *words[at + 1 :]]) + b"\n" + after
        assert isinstance(agreed(mpsio.check, changed, [{"threads": 1}]), list)


def test_every_chunk_size_with_two_byte_line_ends():
    text = seeds.COUNTED.replace(b"\n", b"\r\n").replace(b"ENDATA", b" C1 C2 oops")
    error = agreed(mpsio.read, text, [{"threads": 1, "chunk_size": size} for size in range(1, 130)])
    assert error.line == seeds.COUNTED.count(b"\n")


@pytest.mark.parametrize("options", [{}, {"free_rows": "keep"}])
@pytest.mark.parametrize("name", ["EVERYTHING", "COUNTED"])
def test_indices_widen_past_the_limit(name, options):
    text = getattr(seeds, name)
    narrow = mpsio.read(text, **options)
    needed = max(narrow.A.nnz, *narrow.A.shape)
    for limit, kind in ((needed, np.int32), (needed - 1, np.int64), (1, np.int64)):
        with override(int32_limit=limit):
            model = mpsio.read(text, **options)
        assert model.A.indices.dtype == model.A.indptr.dtype == kind
        assert snapshot(model) == snapshot(narrow)
        assert (model.A @ model.c).tolist() == (narrow.A @ narrow.c).tolist()


def test_a_long_unsorted_column():
    order = np.random.default_rng(1).permutation(20_000).tolist()
    rows = "\n".join(f" L r{i}" for i in range(len(order)))
    entries = "\n".join(card("", "x", f"r{i}", i + 1) for i in order)
    choices = [{"threads": 1}, {"threads": 3, "chunk_size": 30_000}]
    model = agreed(mpsio.read, mps(rows=rows, columns=entries, rhs="").encode(), choices)
    assert model.A.data.tolist() == list(range(1, len(order) + 1))
    error = agreed(mpsio.read, mps(rows=rows, columns=f"{entries}\n x r7 1", rhs="").encode(), choices)
    assert (error.code, error.line) == ("NE_MPS_REPEAT_COLUMN", 2 * len(order) + 4)


@pytest.mark.parametrize("length", [2, 15, 16, 17, 33, 95, 96, 97, 127, 128, 129, 300])
def test_unsorted_columns_of_each_length(length):
    """The middle column is sorted by the fast path, and the outer ones when they are joined."""
    order = random.Random(length).sample(range(length), length)
    rows = "\n".join(f" L r{i}" for i in range(length))
    lines = [f" {col} r{i} {i + 1}" for col in "xyz" for i in order]
    model = load(mps(rows=rows, columns="\n".join(lines), rhs=""))
    assert model.A.indices.tolist() == list(range(length)) * 3
    assert model.A.data.tolist() == list(range(1, length + 1)) * 3
    lines[2 * length - 1] = f" y @r{order[0]} 1"
    refused(mps(rows=rows, columns="\n".join(lines), rhs=""), "NE_MPS_REPEAT_COLUMN")


@pytest.mark.parametrize("threads", [2, 16])
def test_threads_that_share_a_table_find_every_name_and_repeat(threads):
    """With a few slots to a thread, many names find no room in their own thread's stretch."""
    for number in range(100):
        names = [f"n{number}_{i}x" for i in range(8)]
        rows, columns = "\n".join(f" L {name}" for name in names), "\n".join(f" x {name} 1" for name in names)
        model = attempt(mpsio.read, mps(rows=rows, columns=columns, rhs="").encode(), {"threads": threads})
        assert model.A.indices.tolist() == list(range(8))
        text = mps(rows=f"{rows}\n L {names[number % 8]}", columns=columns, rhs="")
        error = attempt(mpsio.read, text.encode(), {"threads": threads})
        assert (error.code, error.line) == ("NE_MPS_REPEAT_ROW", 11)


# Look-ups in tables that outgrow the cache are queued, which is another route.
LARGE = 101_000
LARGE_TUNINGS = ({"threads": 1}, {"threads": 3, "chunk_size": 200_000})


@pytest.fixture(scope="module")
def large():
    rng, size = random.Random(3), LARGE
    rows = make_names(rng, size // 2, "short", "R", False) + make_names(rng, size // 2, "long", "S", False)
    cols = make_names(rng, size // 2, "long", "X", False) + make_names(rng, size // 2, "short", "Y", False)
    order = rng.sample(range(size), size)
    text = mps(
        "BOUNDS\n" + "\n".join(f" UP s {cols[j]} {j}" for j in order),
        rows="\n".join([" N cost", *(f" L {row}" for row in rows)]),
        columns="\n".join(f" {col} {rows[order[j]]} 1 {rows[order[j - 7]]} 2" for j, col in enumerate(cols)),
        rhs="\n".join(f" b {rows[i]} {i}" for i in order),
    )
    return text.encode(), rows, cols, np.array(order)


@pytest.mark.parametrize("tuning", [PLAINEST, *LARGE_TUNINGS], ids=str)
def test_large_tables(large, tuning):
    text, rows, cols, order = large
    model, count = attempt(mpsio.read, text, tuning), np.arange(LARGE)
    assert model.row_names == rows and model.col_names == cols and not model.warnings
    assert np.array_equal(model.row_upper, count) and np.array_equal(model.col_upper, count)
    pairs = np.column_stack([order, np.roll(order, 7)])
    assert np.array_equal(model.A.indices, np.sort(pairs).ravel())
    assert np.array_equal(model.A.data, np.argsort(pairs).ravel() + 1)


@pytest.mark.parametrize(
    ("section", "line", "code"),
    [
        (0, " L {row}", "NE_MPS_REPEAT_ROW"),
        (1, " new {row} 1 {row}~ 1", "NE_MPS_UNKNOWN_ROWNAME"),
        (1, " new {row} 1 {row} 1", "NE_MPS_REPEAT_COLUMN"),
        (1, " {col} cost 1", "NE_MPS_SPLIT_COL"),
        (2, " b {row} -1", "NW_MPS_SET_TWICE"),
        (3, " UP s {col}~ 1", "NW_MPS_NEW_COLUMN"),
    ],
)
def test_one_bad_line_among_large_tables(large, section, line, code):
    text, rows, cols, order = large
    lines, at = text.split(b"\n"), (section + 1) * (LARGE + 1) - 500
    lines.insert(at, line.format(row=rows[order[5] if section else 5], col=cols[5]).encode())
    damaged = b"\n".join(lines)
    for tuning in LARGE_TUNINGS:
        error = attempt(mpsio.read, damaged, tuning, strict=True)
        assert (error.code, error.line) == (code, at + 1)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_sound_file_is_read_only_once(threads, monkeypatch):
    """Reading again gives the right model too, so only a spy shows that the first pass went wrong."""
    monkeypatch.setattr("mpsio._io.memory_source.MemorySource.rewind", lambda _: pytest.fail("read twice"))
    columns = "".join(f" c{j * 7919 % 10007} {row} 1\n" for j in range(10_000) for row in "abc")
    text = f"NAME\nROWS\n L a\n L b\n L c\nCOLUMNS\n{columns}ENDATA\n".encode()
    with override(chunk_size=1000, min_threaded_size=0):
        assert mpsio.read(text, threads=threads).A.nnz == 30_000
