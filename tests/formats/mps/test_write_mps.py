"""MPS output reads back bit for bit, and what cannot is refused or warned of."""

import warnings
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from write_helpers import (
    FLOATS,
    INF,
    SHORT,
    WORDS,
    facts,
    full_model,
    ignoring_solvers,
    models,
    reread,
    wide_model,
    written,
)

import mpsio
from mpsio import Model
from mpsio._base.tuning import override
from mpsio._native.numbers import spell

pytestmark = [pytest.mark.filterwarnings("error", "ignore::mpsio.ParseWarning"), ignoring_solvers]


def assert_survives(model, layout):
    text = written(model, layout=layout)
    for reading in ("auto", layout):
        back = mpsio.read(text, layout=reading)
        assert facts(replace(back, ranges_name=model.ranges_name)) == facts(model)


@pytest.mark.parametrize("layout", ["free", "fixed"])
def test_every_field_reads_back(layout):
    back = reread(full_model(), layout=layout)
    assert facts(back) == facts(full_model())
    assert back.warnings == ()


@settings(max_examples=70)
@given(models(words=WORDS | st.text("abc[],_1", min_size=9, max_size=40)))
def test_random_models_in_the_free_layout(model):
    assert_survives(model, "free")


@settings(max_examples=70)
@given(models(SHORT, WORDS | st.sampled_from(["a b", "a  1", "x 1 y 2", "N a", "1 2", "S1 a", "*a b"])))
def test_random_models_in_the_fixed_layout(model):
    assert_survives(model, "fixed")


def test_the_text_of_a_small_model():
    model = Model([1, 0.5, 0], [[2, 1e-7, 0]], row_lower=0.1, row_upper=0.1 + 0.2, integrality=[1, 0, 0])
    model.col_lower[1], model.col_upper[1], model.sense, model.offset = -INF, -2, "max", 7
    assert written(model).decode().splitlines() == [
        "NAME",
        "OBJSENSE",
        "    MAX",
        "ROWS",
        " N  OBJ",
        " G  R0",
        "COLUMNS",
        "    MARKER    'MARKER'                 'INTORG'",
        "    C0        OBJ       1",
        "    C0        R0        2",
        "    MARKER    'MARKER'                 'INTEND'",
        "    C1        OBJ       0.5",
        "    C1        R0        0.0000001",
        "    C2        OBJ       0",
        "RHS",
        "    RHS       OBJ       -7",
        "    RHS       R0        0.1",
        "RANGES",
        "    RNG       R0        0.2",
        "BOUNDS",
        " PL BND       C0",
        " MI BND       C1",
        " UP BND       C1        -2",
        "ENDATA",
    ]


@pytest.mark.parametrize("shape", [(0, 0), (2, 0), (0, 2), (2, 2)])
def test_empty_models(shape):
    model = Model(A=np.zeros(shape))
    assert facts(reread(model), names=False) == facts(model, names=False)


@pytest.mark.parametrize("ends", [(0, 0), (-INF, 0), (0, INF)])
def test_sets_with_nothing_to_say_keep_their_names(ends):
    names = {"objective_name": "z", "rhs_name": "a", "ranges_name": "b", "bounds_name": "c"}
    model = Model([1], [[1]], row_lower=ends[0], row_upper=ends[1], row_names=["r"], col_names=["x"], **names)
    assert facts(reread(model)) == facts(model)


@pytest.mark.parametrize("settings", [{"chunk_size": 1}, {"chunk_size": 999}, {"int32_limit": 0}])
def test_the_text_does_not_depend_on_threads_pieces_or_index_width(settings):
    for make in (full_model, lambda: wide_model(300)):
        expected = written(make(), threads=1)
        with override(min_threaded_size=0, **settings):
            assert written(make(), threads=3) == expected


# Numbers


@settings(max_examples=500)
@given(FLOATS | st.integers(-(10**16), 10**16).map(lambda n: n / 10**7))
@example(-0.0)
@example(99999999.9999999)
@example(0.9999999)
def test_numbers_have_the_fewest_exact_digits(value):
    text = spell(value)
    assert float(text).hex() == value.hex()
    assert Decimal(text) == Decimal(repr(value)) or abs(value) > 2**53


@settings(max_examples=500)
@given(
    FLOATS | st.builds(lambda n, e: float(f"{n}e{e}"), st.integers(-(10**12), 10**12), st.integers(-30, 30))
)
@example(-1.7976931348623157e308)
def test_numbers_in_a_fixed_field(value):
    exact, rounded = spell(value, True), spell(value, True, True)
    assert float(exact) == value
    assert len(rounded) <= 12
    assert rounded == exact or len(exact) > 12
    assert float(rounded) == pytest.approx(value, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    "text", [".12345678901", "-.0012345678", "123456789e-9", "1234567891e9", "123456789012"]
)
def test_whatever_a_fixed_file_holds_fits_again(text):
    assert reread(Model([float(text)]), layout="fixed").c[0] == float(text)


@pytest.mark.parametrize(
    "change", [{"c": [1 / 3]}, {"col_upper": 1 / 3}, {"sos": [("s", 1, 1 / 3, [0], [1])]}]
)
def test_a_number_too_wide_for_the_fixed_layout(change):
    model = Model(**{"c": [1], **change})
    with pytest.raises(ValueError, match=r"0\.3333333333333333 \(at .*layout='free' or rounding=True"):
        written(model, layout="fixed")
    assert b" .33333333333\n" in written(model, layout="fixed", rounding=True)


def test_a_finite_bound_that_would_read_as_infinite():
    model = Model([1], col_upper=1e25)
    with pytest.raises(ValueError, match=r"col_upper\[0\] is 1e\+25.*rounding=True"):
        written(model)
    assert mpsio.read(written(model, rounding=True), infinity=1e30).col_upper[0] == 1e25


# Rows


@settings(max_examples=300)
@given(st.floats(-1e19, 1e19) | SHORT, st.floats(-1e19, 1e19) | SHORT)
@example(-0.7, 0.9)
def test_a_two_sided_row_is_exact_unless_no_range_can_be(lower, upper):
    assume(lower < upper)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        back = reread(Model([1], [[1]], row_lower=lower, row_upper=upper))
    gap = upper - lower
    near = gap + np.spacing(gap) / 2 * np.arange(-8, 9)
    is_possible = (lower + near == upper).any() or (upper - near == lower).any()
    assert ((back.row_lower[0], back.row_upper[0]) == (lower, upper)) == is_possible == (not caught)
    assert [back.row_lower[0], back.row_upper[0]] == pytest.approx([lower, upper], rel=1e-15, abs=0)


@pytest.mark.parametrize(("ends", "loss"), [((-1.0, 1 + 2**-52), "last digits"), ((-9e19, 9e19), "infinite")])
def test_a_row_that_no_range_gives_is_warned_of(ends, loss):
    with pytest.warns(UserWarning, match=f"1 row.*'R0'.*{loss}") as caught:
        written(Model([1], [[1]], row_lower=ends[0], row_upper=ends[1]))
    assert caught[0].filename.endswith("write_helpers.py")


@pytest.mark.parametrize("sign", [1, -1])
def test_a_range_that_reaches_past_1e20(sign):
    lower, upper = sorted([sign * 6e19, sign * 1.5e20])
    model = Model([1], [[1]], row_lower=lower, row_upper=upper)
    assert facts(reread(model), names=False) == facts(model, names=False)


def test_rows_at_infinity():
    model = Model([1], np.ones((3, 1)), row_lower=[INF, -INF, -INF], row_upper=[INF, -INF, INF])
    assert facts(reread(model), names=False) == facts(model, names=False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"row_lower": 2, "row_upper": 1}, "row 0 has its lower bound 2.0 above"),
        ({"lazy_rows": [0], "cut_rows": [0]}, "both a lazy row and a cut"),
        ({"cones": [("a", "QUAD", 0, [0]), ("k", "QUAD", 0, [1, 0, 1])]}, "'k' holds a column twice"),
        ({"cones": [("k", "PPOW", 1, [0, 1])]}, "between 0 and 1"),
    ],
)
def test_what_mps_cannot_say(change, message):
    model = Model(A=[[1, 1]], **change)
    with pytest.raises(ValueError, match=message):
        written(model)
    assert facts(reread(model, format="npz")) == facts(model)


# Names

HOSTILE = ["a\nENDATA", "a\rb", "\0", "a\x1a", "a\xa0b", " a", "a ", "x" * 2**20]
UNUSUAL = [
    "$a",
    "$",
    "a $b",
    "a *b",
    "*a",
    "a b",
    "a\tb",
    "\x7f",
    "a\x85b",
    "'Marker'",
    "é é é é",
    "x" * 300_000,
]
ROLES = {
    "row": lambda name: {"row_names": [name, *"bcde"]},
    "column": lambda name: {"col_names": [*"abcd", name]},
    "objective": lambda name: {"objective_name": name},
    "RHS set": lambda name: {"rhs_name": name},
    "RANGES set": lambda name: {"ranges_name": name},
    "BOUNDS set": lambda name: {"bounds_name": name},
    "model": lambda name: {"name": name},
    "cone": lambda name: {"cones": [(name, "QUAD", 0, [0, 1])]},
    "SOS": lambda name: {"sos": [(name, 1, 0, [0], [1])]},
}


@pytest.mark.parametrize("layout", ["free", "fixed"])
@pytest.mark.parametrize("role", ROLES)
def test_no_name_injects_anything(role, layout):
    for name in HOSTILE:
        model = replace(full_model(), **ROLES[role](name))
        with pytest.raises(ValueError, match=f"the {role} name .*with rename=True") as caught:
            written(model, layout=layout)
        assert str(caught.value).isprintable()
        assert facts(reread(model, layout=layout, rename=True), names=False) == facts(model, names=False)


@pytest.mark.parametrize("role", ROLES)
def test_an_unusual_name_reads_back_or_is_refused(role):
    kept = []
    for name in UNUSUAL:
        model = replace(full_model(), **ROLES[role](name))
        assert facts(reread(model, rename=True), names=False) == facts(model, names=False)
        try:
            back = reread(model)
        except ValueError as error:
            assert not isinstance(error, mpsio.ParseError) and f"the {role} name" in str(error)
        else:
            assert facts(back) == facts(model)
            kept.append(name)
    assert {"\x7f", "a\x85b", "x" * 300_000} <= set(kept)
    assert role == "SOS" or {"$a", "*a", "a b", "é é é é"} <= set(kept)


def test_blanks_beside_long_names_and_long_numbers():
    model = Model(
        [1 / 3, 2, 3],
        [[1 / 7, 0, 1], [0, 1, 1]],
        row_upper=[1 / 9, 2],
        col_upper=1 / 11,
        row_names=["r 1", "r"],
        col_names=["a b", "a_name_of_some_length", "$0AICCB"],
    )
    back = reread(model)
    assert (back.row_names, back.col_names) == (model.row_names, list(model.col_names))
    assert facts(back, names=False) == facts(model, names=False)


def test_a_line_that_would_set_other_rows_is_refused():
    """Beside the long name of the column, the words of the third row's name are a valid free line."""
    names = {"row_names": ["a", "b", "a 1 b"], "col_names": ["a_long_name"]}
    with pytest.raises(ValueError, match="row name 'a 1 b' holds a blank"):
        written(Model(A=np.ones((3, 1)), row_upper=[0, 0, 5], **names))


def test_a_set_name_is_left_out_where_the_line_would_set_other_rows():
    model = Model(
        A=np.ones((3, 1)), row_upper=[0, 0, 5], row_names=["a", "b", "a 1 b"], rhs_name="a_long_name"
    )
    with pytest.warns(UserWarning, match="with a blank"):
        back = reread(model)
    assert (back.row_upper.tolist(), back.rhs_name) == ([0, 0, 5], "a_long_name")


@settings(max_examples=200)
@given(st.lists(st.text(max_size=9) | WORDS, min_size=16, max_size=16), st.sampled_from(["free", "fixed"]))
def test_any_names_can_be_renamed(names, layout):
    labels = dict(zip(("name", "objective_name", "rhs_name", "bounds_name"), names[10:], strict=False))
    model = replace(full_model(), row_names=names[:5], col_names=names[5:10], **labels)
    model.sos = [
        item._replace(name=name, priority=1.0) for item, name in zip(model.sos, names[14:], strict=True)
    ]
    assert facts(reread(model, layout=layout, rename=True), names=False) == facts(model, names=False)


@pytest.mark.parametrize(
    ("names", "layout", "message"),
    [
        (["a long name", "c"], "free", "holds a blank.*: write with rename=True"),
        (["ninebytes", "c"], "fixed", "longer than the 8 bytes.*layout='free' or rename=True"),
        (["ééééé", "c"], "fixed", "longer than the 8 bytes"),
        (["a", "a"], "free", "'a' is used twice"),
        (["a", ""], "free", "is empty"),
    ],
)
def test_a_refused_name_comes_with_the_way_out(names, layout, message):
    with pytest.raises(ValueError, match=message):
        written(Model([1, 2], col_names=names), layout=layout)


def test_renaming_keeps_the_sound_names_and_the_model():
    model = Model([1, 2, 3, 4], [[1, 1, 1, 1]], col_names=["a b", "C0", "x", "x"], row_names=["OBJ"])
    back = reread(model, rename=True)
    assert (list(back.col_names), back.objective_name) == (["C4", "C0", "x", "C3"], "OBJ1")
    assert list(model.col_names) == ["a b", "C0", "x", "x"]


def test_the_objective_may_not_be_called_as_a_row_is():
    with pytest.raises(ValueError, match="objective name 'r' is used twice"):
        written(Model(A=[[1]], row_names=["r"], objective_name="r"))


def test_a_set_that_is_called_as_a_row_is():
    model = Model(A=[[1]], row_upper=1, row_names=["r"], rhs_name="r")
    with pytest.warns(UserWarning, match="HiGHS can lose or refuse an RHS.*'r'.*rename=True"):
        assert reread(model).rhs_name == "r"
    assert reread(model, rename=True).rhs_name == "RHS"


@pytest.mark.parametrize("name", ["Name", "OBJSENSE", "qcmatrix"])
def test_a_column_that_highs_takes_for_a_section(name):
    model = Model([1, 2], col_names=["names", name])
    with pytest.warns(UserWarning, match=f"HiGHS sees a section .* '{name}'"):
        assert reread(model).col_names == ["names", name]
    assert reread(model, rename=True).col_names == ["names", "C1"]


def test_a_very_long_name_is_kept_with_a_warning():
    with pytest.warns(UserWarning, match="over 255 bytes"):
        assert reread(Model([1], col_names=["x" * 999])).col_names[0] == "x" * 999


def test_groups_without_names_get_them_where_needed():
    model = Model([1], cones=[("", "QUAD", 0, [0])] * 2, sos=[("", 1, 0, [0], [1]), ("", 1, 5, [0], [1])])
    back = reread(model)
    assert [group.name for group in back.cones + back.sos] == ["K0", "K1", "", "T1"]


def test_a_set_called_s1_cannot_swallow_the_next():
    model = Model([1], col_names=["x"], sos=[("S1", 1, 0, [0], [1]), ("x", 1, 5, [0], [1])])
    back = reread(model)
    assert [item.name for item in back.sos] == ["S1", "x"]
    assert facts(back, names=False) == facts(model, names=False)


# Models that were changed after they were made


@pytest.mark.parametrize("format", ["mps", "npz"])
def test_fields_in_other_forms(format):
    model = full_model()
    model.A, model.Q, model.c = csr_array(model.A), model.Q.toarray(), model.c.tolist()
    model.col_names, model.integrality = list(model.col_names), model.integrality.astype(float)
    model.row_upper = np.repeat(model.row_upper, 2)[::2]
    model.col_lower = model.col_lower.astype(">f8")
    model.sos = [item._replace(columns=np.repeat(item.columns, 2)[::2]) for item in model.sos]
    model.quadratic_rows = dict(model.quadratic_rows)
    assert facts(reread(model, format=format)) == facts(full_model())
    assert isinstance(model.c, list)


def test_a_matrix_that_is_no_longer_canonical():
    model = Model(A=[[1], [2], [3], [4]])
    model.A.indices[:], model.A.data[3] = [2, 0, 2, 1], 0
    assert reread(model).A.toarray().tolist() == [[2], [0], [4], [0]]


@pytest.mark.parametrize("format", ["mps", "npz"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda m: m.A.indices.put(0, 99),
        lambda m: m.A.indices.put(0, -1),
        lambda m: m.A.indptr.put(1, 99),
        lambda m: m.A.indptr.put(5, 99),
        lambda m: m.A.data.put(0, np.nan),
        lambda m: m.Q.data.put(1, 9),
        lambda m: m.c.put(0, INF),
        lambda m: m.row_lower.put(0, np.nan),
        lambda m: m.integrality.put(0, 4),
        lambda m: m.quadratic_rows[1].data.put(1, 9),
        lambda m: m.cones[0].columns.put(0, 5),
        lambda m: m.sos[0].columns.put(0, -1),
        lambda m: m.sos[0].weights.put(0, np.nan),
        lambda m: setattr(m, "cones", [m.cones[0]._replace(kind="PEXP")]),
        lambda m: m.lazy_rows.put(0, 5),
        lambda m: setattr(m, "c", m.c[:2]),
        lambda m: setattr(m, "col_names", ["x"]),
        lambda m: setattr(m, "name", None),
        lambda m: setattr(m, "name", "\ud800"),
        lambda m: setattr(m, "sense", "up"),
    ],
)
def test_a_damaged_model_is_refused(damage, format):
    model = full_model()
    damage(model)
    with pytest.raises(ValueError):
        written(model, format=format)
