"""`scan` agrees with `read`."""

import gzip
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpsio
from mpsio import ParseError, Size
from mpsio._base.tuning import override
from mpsio._native.fields import instruction_sets

pytestmark = pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")

TEXT = """\
* a comment
NAME demo
OBJSENSE
    MAX
ROWS
 N obj
 L cap
 G need
COLUMNS
 x obj 1 cap 2
 x need 0.0
 m 'MARKER' 'INTORG'
 y cap -0.001 need 1e-400

 y obj 3
 m 'MARKER' 'INTEND'
 z need 1e-300
 w obj 1
RHS
 rhs cap 4
BOUNDS
 UI bnd y 4
 BV bnd z
 LI bnd z 0
 SC bnd x 5
QUADOBJ
 w x 1
ENDATA
"""
SIZE = Size(rows=2, cols=4, nonzeros=3, integers=2)


def size_of(model):
    return Size(*model.A.shape, model.A.nnz, int((model.integrality & 1).sum()))


@pytest.mark.parametrize("instruction_set", instruction_sets())
@pytest.mark.parametrize(("chunk_size", "threads"), [(1, 1), (1, 3), (50, 2), (1 << 20, 1)])
def test_the_count_under_any_tuning(instruction_set, chunk_size, threads):
    assert size_of(mpsio.read(TEXT.encode())) == SIZE
    with override(instruction_set=instruction_set, chunk_size=chunk_size, min_threaded_size=0):
        for data in (
            TEXT.encode(),
            TEXT.replace("\n", "\r\n").encode(),
            gzip.compress(TEXT.encode("utf-16")),
        ):
            assert mpsio.scan(data, threads=threads) == SIZE


@given(
    st.randoms(use_true_random=True), st.sampled_from(["c", "a_long_name_" * 3, "\xe9"]), st.integers(0, 3)
)
def test_random_models(rng, prefix, free_rows):
    rows = [(kind, f"{prefix}{k}r") for k, kind in enumerate("N" * free_rows + "LGE")]
    columns = [f"{prefix}{k}{prefix}" for k in range(rng.randint(1, 40))]
    values = ["0", "-0.0", "0e5", "1", "-.5", "0.0000000001", "7e-05", "1e-0400", "2D0", "123456789.125"]
    lines, marked = ["ROWS", *(f" {kind} {name}" for kind, name in rows), "COLUMNS"], False
    for column in columns:
        if rng.random() < 0.2:
            marked = not marked
            lines.append(f" m 'MARKER' '{'INTORG' if marked else 'INTEND'}'")
        pairs = [f"{name} {rng.choice(values)}" for _, name in rng.sample(rows, rng.randint(1, len(rows)))]
        lines += [f" {column} {' '.join(pairs[k : k + 2])}" for k in range(0, len(pairs), 2)]
    bounds = ["UP b {} 3", "BV b {}", "LI b {} 0", "SI b {} 2", "FR b {}", "bv b {} 1"]
    lines += ["BOUNDS", *(" " + rng.choice(bounds).format(rng.choice(columns)) for _ in range(30)), "ENDATA"]
    data = "\n".join(lines).encode()
    with override(chunk_size=rng.choice([1, 100, 10**6]), min_threaded_size=0):
        assert mpsio.scan(data, threads=rng.randint(1, 2)) == size_of(mpsio.read(data))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" SC bnd x 5", " BV bnd new"),
        (" SC bnd x 5", " BV other x"),
        (" w x 1", " w new 1"),
        (" w obj 1", " w obj 1 $cap 5"),
        (" w obj 1", "    w 1 2     cap                  1"),
        (" w obj 1", " w obj 1\n              cap                  1"),
        (" w obj 1", "w cap 1"),
        (" w obj 1", " w\xa0cap 1"),
        ("BOUNDS", " BOUNDS"),
        ("* a comment", "A title"),
        ("ENDATA\n", "ENDATA\n" + TEXT),
    ],
)
def test_unusual_files(old, new):
    data = TEXT.replace(old, new).encode()
    assert mpsio.scan(data) == size_of(mpsio.read(data))


def test_changed_files_that_still_read():
    rng, lines, compared = random.Random(0), TEXT.splitlines(), 0
    words = [*TEXT.split(), "", "$", "*", "$x", "  ", " " * 14, " " * 70, "\t", "0", "5"]
    for _ in range(2000):
        changed, place = lines.copy(), rng.randrange(len(lines))
        parts = changed[place].split(" ")
        at = rng.randrange(len(parts) + 1)
        parts[at : at + rng.randint(0, 1)] = rng.choices(words, k=rng.randint(0, 2))
        changed[place] = " ".join(parts)
        data = "\n".join(changed).encode()
        try:
            wanted = size_of(mpsio.read(data))
        except ParseError:
            continue
        assert mpsio.scan(data) == wanted, data
        compared += 1
    assert compared > 250


def test_other_sources_and_options(tmp_path):
    assert mpsio.scan(io.StringIO(TEXT)) == SIZE
    mpsio.write(mpsio.read(TEXT.encode()), tmp_path / "model.npz")
    assert mpsio.scan(tmp_path / "model.npz") == SIZE
    two_free_rows = TEXT.replace(" G need", " N need").encode()
    assert mpsio.scan(two_free_rows) == Size(1, 4, 2, 2)
    assert mpsio.scan(two_free_rows, free_rows="keep") == SIZE
    with pytest.raises(TypeError, match="unknown option"):
        mpsio.scan(b"", nonsense=1)


def test_a_file_that_is_cut_off():
    with pytest.raises(ParseError, match="NE_MPS_ENDATA_NOT_FOUND"):
        mpsio.scan(TEXT[:-7].encode())
    with pytest.raises(ParseError, match="NE_COMPRESSION"):
        mpsio.scan(gzip.compress(TEXT.encode())[:-1])


def test_progress_goes_forward():
    data, calls = TEXT.replace(" w x 1", " w new 1").encode(), []
    with override(chunk_size=20):
        mpsio.scan(data, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (len(data), len(data))


def test_the_corpus(shared):
    compared = 0
    for path in [*(shared / "corpus").rglob("*.*"), *(shared / "cases").glob("*.mps")]:
        if "large" in path.parts or "sdplib" in path.parts or not path.is_file():
            continue
        try:
            wanted = size_of(mpsio.read(path))
        except ParseError:
            continue
        assert mpsio.scan(path) == wanted, path
        compared += 1
    assert compared > 400


@pytest.mark.parametrize("rhs", ["    R S       cap       1", "    R         cap       1"])
@pytest.mark.parametrize(
    "bound", [" BV B x       1", " MI B x       1", " FX B x       1", " FX 1 x", " FX B x"]
)
def test_bounds_whose_set_name_may_hold_a_blank(rhs, bound):
    columns = " m 'MARKER' 'INTORG'\n 1 cap 1\n m 'MARKER' 'INTEND'\n x cap 1"
    data = f"ROWS\n L cap\nCOLUMNS\n{columns}\nRHS\n{rhs}\nBOUNDS\n{bound}\nENDATA\n".encode()
    assert mpsio.scan(data) == size_of(mpsio.read(data))
