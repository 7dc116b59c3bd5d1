"""Writing LP: the text, the names, the round trip, and what is refused."""

import gzip
import io
from dataclasses import replace

import numpy as np
import pytest
from cli_helpers import cli
from hypothesis import given, settings
from hypothesis import strategies as st
from write_helpers import INF, facts, full_model, models, wide_model, written

import mpsio
from mpsio import Code, Model
from mpsio._base.tuning import tuning

pytestmark = pytest.mark.filterwarnings("ignore:(CPLEX|Gurobi|SCIP|HiGHS)", "ignore::mpsio.ParseWarning")
DESERVED = {Code.NW_LP_CROSSED_BOUNDS, Code.NW_LP_DASH, Code.NW_LP_PASTED_CHARACTER}
_TRICKY = (
    "bin End END Generals Binaries SOS st free subject to constraints semi integer e1 Constant S1 obj c2 "
    "x[1,2] z(a-b) z(a:b) q(a]:b) a-b 3a a:b a/b -x .x x; ( é 変 inflow"
)
WORDS = st.sampled_from(_TRICKY.split()) | st.text("abXY_", min_size=1, max_size=3)


def text_of(model, **options):
    return written(model, format="lp", **options).decode()


def back(model, **options):
    return mpsio.read(written(model, format="lp", **options), format="lp")


def assert_same(model):
    found = back(model)
    assert facts(found) == facts(model)
    assert found.offset.hex() == model.offset.hex()
    assert {item.code for item in found.warnings} <= DESERVED


def named(cols=("x", "y"), rows=("r",), **fields):
    matrix = np.ones((len(rows), len(cols)))
    return Model(np.ones(len(cols)), matrix, col_names=cols, row_names=rows, **{"row_upper": 4} | fields)


def test_text():
    model = Model(
        [1, 0, -2.5],
        [[1, -1, 0], [0, 2, 3], [0, 0, 0]],
        row_lower=[1, 2, -INF],
        row_upper=[INF, 5, INF],
        col_lower=[0, -INF, 0],
        col_upper=[1, INF, -1],
        integrality=[1, 0, 1],
        offset=7,
        Q=[[2, 3, 0], [3, 0, 0], [0, 0, 0]],
        row_names=["a", "b", "c"],
        col_names=["x", "y", "z"],
        name="plan",
        objective_name="cost",
    )
    assert text_of(model).splitlines() == [
        "\\Problem name: plan",
        '\\ mpsio: offset "Constant"',
        "Minimize",
        " cost: x + 0 y - 2.5 z + 7 Constant",
        "  + [ 2 x ^2",
        "  + 6 x * y ] / 2",
        "Subject To",
        " a: x - y >= 1",
        " b: 2 y + 3 z >= 2",
        "\\ mpsio: upper",
        " 2 y + 3 z <= 5",
        " c: 0 x >= -1e+30",
        "Bounds",
        " y free",
        " 0 <= z <= -1",
        " Constant = 1",
        "Binaries",
        " x",
        "Generals",
        " z",
        "End",
    ]


def test_every_part_reads_back_from_a_compressed_file(tmp_path):
    model, path = replace(full_model(), cones=()), tmp_path / "m.lp.gz"
    mpsio.write(model, path)
    assert gzip.decompress(path.read_bytes()).endswith(b"End\n")
    found = mpsio.read(path)
    assert facts(found) == facts(model)
    assert not found.warnings


@settings(max_examples=300)
@given(models(words=WORDS), st.data())
def test_random_models_read_back(model, data):
    kinds = st.sampled_from(["IF", "FF", "OI"])
    indicators = [item._replace(kind=data.draw(kinds)) for item in model.indicators]
    lazy_rows = data.draw(st.permutations(model.lazy_rows.tolist()))
    assert_same(replace(model, cones=(), indicators=indicators, lazy_rows=lazy_rows))


@pytest.mark.parametrize(
    "model",
    [
        Model(c=[]),
        named(cols=()),
        named(cols=(), offset=-3, row_lower=-1),
        named(offset=-0.0),
        named(row_lower=5),
        named(row_lower=-0.0, row_upper=0.0),
        named(row_lower=0.1, row_upper=1e19),
        named(row_lower=INF, row_upper=-INF),
        named(Q=[[0, 1.7e308], [1.7e308, 5e-324]], quadratic_rows={0: [[0, 5e-324], [5e-324, 0]]}),
        named(row_lower=1, indicators=[(0, 1, 1, "IF"), (0, 0, 0, "FF"), (0, 1, 1, "IF")]),
        named(rows=("a", "b"), lazy_rows=[1, 0, 1]),
        named(name="two\nlines \\ é", objective_name="net cost", sos=[("a b", 1, -0.0, [], [])]),
        named(cols=("End", "Generals", "bin", "free", "x" * 5000), integrality=1),
    ],
    ids=lambda model: "",
)
def test_corners_read_back(model):
    assert_same(model)


def test_the_text_is_the_same_for_any_threads_and_pieces(monkeypatch):
    model = wide_model(cols=600, rows=200)
    model = replace(model, Q=model.A.T @ model.A + model.A.T @ model.A, row_lower=-1, lazy_rows=[3, 50])
    expected = text_of(model, threads=1)
    assert max(map(len, expected.splitlines())) <= 510
    monkeypatch.setattr(tuning, "chunk_size", 700)
    monkeypatch.setattr(tuning, "min_threaded_size", 0)
    assert text_of(model, threads=3) == expected
    assert facts(back(model), names=False) == facts(model, names=False)


@pytest.mark.parametrize(
    "name", ["", "a b", "a\\b", "12", "1e5", "-3", "inf", "NaN", "+", "<=", "a:", "a\nb", "y"]
)
def test_a_column_name_that_lp_cannot_hold_needs_rename(name):
    model = named(cols=("y", name, "C1"))
    with pytest.raises(ValueError, match=r"column name .*rename=True"):
        text_of(model)
    assert back(model, rename=True).col_names == ["y", "C3", "C1"]


@settings(max_examples=500)
@given(
    st.text("a1e.:()[]<>=+-*^/é\xa0", min_size=1, max_size=4), st.sampled_from(["y", "a-b"]), st.booleans()
)
def test_any_name_reads_back_or_is_refused(name, other, is_row):
    parts = {"integrality": 1, "col_upper": 3, "row_lower": 1, "sos": [("s", 1, 0, [0, 1], [1, 2])]}
    parts |= {"indicators": [(0, 0, 1, "IF"), (0, 0, 0, "IF")], "Q": [[1, 1], [1, 1]]}
    model = named(("x", other), (name,), **parts) if is_row else named((name, other), **parts)
    try:
        assert_same(model)
    except ValueError as error:
        if "rename=True" not in str(error):
            raise
        assert facts(back(model, rename=True), names=False) == facts(model, names=False)


@pytest.mark.parametrize(
    "text",
    [
        "\\ LP format - for model browsing\nMinimize\n a-b + 2 3a\nSubject To\n c-1: a-b - 3a >= 1\nEnd\n",
        "Minimize\n x[1,2] + bin\nSubject To\n 1: z(a-b) >= 1\n 1: bin <= 4\n e1 = 2\nEnd\n",
    ],
)
def test_a_model_from_lp_needs_no_option(text):
    model = mpsio.read(text.encode())
    with pytest.warns(UserWarning, match="CPLEX, HiGHS and SCIP can misread"):
        assert facts(back(model)) == facts(model)


def test_rename_replaces_what_solvers_misread():
    found = back(named(cols=("x", "bin", "e1", "a-b", "x" * 256), rows=("1", "r", "r")), rename=True)
    assert (found.col_names, found.row_names) == (["x", "C1", "C2", "C3", "C4"], ["R0", "r", "R2"])


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (full_model(), "cones"),
        (named(lazy_rows=[0], cut_rows=[0]), "both a lazy row and a cut"),
        (named(col_upper=1e20), "rounding=True"),
    ],
)
def test_refusals_come_before_any_text(model, message):
    file = io.BytesIO()
    with pytest.raises(ValueError, match=message):
        mpsio.write(model, file, format="lp")
    assert not file.getvalue()


def test_rounding_makes_a_huge_bound_infinite():
    assert back(named(col_upper=1e20), rounding=True).col_upper.tolist() == [INF, INF]


def test_convert(tmp_path):
    mpsio.write(model := named(row_lower=1, offset=2), tmp_path / "in.npz")
    cli("convert", "--to", "lp", tmp_path / "in.npz", tmp_path / "out.lp")
    assert facts(mpsio.read(tmp_path / "out.lp")) == facts(model)
