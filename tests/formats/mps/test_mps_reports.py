"""Forms that other programs write, and messages that must name the real cause."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mps_helpers import INF, card, col_bounds, dense, load, mps, refused, warned

import mpsio


@pytest.mark.parametrize("line", [" FX b @y", " FX @y", " FX b         @y", " FX b @y $ a note"])
def test_fx_without_a_value_is_zero(line):
    model = warned(mps(f"BOUNDS\n{line}"), "NW_MPS_MISSING_VALUE")
    assert col_bounds(model) == [(0, INF), (0, 0), (0, INF)]


def test_fx_with_a_value_and_no_set_is_not_taken_for_one_without_a_value():
    model = load(mps("BOUNDS\n FX x 4", columns=" x cap 1\n 4 cap 1"))
    assert col_bounds(model) == [(4, 4), (0, INF)]


def test_other_bounds_still_need_a_value():
    refused(mps("BOUNDS\n UP b y@"), "NE_MPS_INVALID_BND_VAL")


@pytest.mark.parametrize(
    "text",
    [
        mps(columns=" x cap @******"),
        mps(columns="    x         cap       @************"),
        mps(rhs=" b cap 1 need @***"),
        mps("BOUNDS\n UP b x @******"),
        mps("BOUNDS\n FX b x @******"),
        mps("BOUNDS\n FX b         x         @************"),
        mps("SOS\n S1 s\n    x @******"),
        mps("SOS\n S1 s\n    x                   @******"),
    ],
)
def test_fortran_asterisks_are_named(text):
    assert "Fortran" in refused(text, "NE_MPS_ILLEGAL_NUMBER").message


def test_asterisks_after_a_complete_line_are_a_comment():
    text = mps("BOUNDS\n" + card("FR", "b", "x", "*****"), columns=card("", "x", "cap", "2", "", "*****"))
    assert col_bounds(load(text)) == [(-INF, INF)]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (mps(columns=" tall mug[1] cost 3"), "tall mug[1]"),
        (mps(columns=" very tall mug cost 3 cap 2"), "very tall mug"),
        (mps(columns=" mug 1 cost 3"), "mug 1"),
        (mps(rows=" N cost\n L kiln capacity"), "kiln capacity"),
        (mps(rhs=" my set cap 3"), "my set"),
        (mps("BOUNDS\n UP my set x 3"), "my set"),
    ],
)
def test_a_blank_in_a_free_name_is_named(text, name):
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(text.encode())
    assert f"'{name}' seems to hold a blank" in caught.value.message


def test_an_unknown_row_is_not_taken_for_a_blank():
    assert "blank" not in refused(mps(columns=" x @cup 1 need 2"), "NE_MPS_UNKNOWN_ROWNAME").message


@pytest.mark.parametrize("trailer", ["@NAME demo\nQSECTION", "@QUADOBJ", "@NAME other\nQMATRIX"])
def test_a_quadratic_part_after_endata(trailer):
    model = warned(mps() + f"{trailer}\n x x 4\nENDATA\n", "NW_MPS_MORE_PROBLEMS")
    assert model.Q is None and "quadratic part" in model.warnings[0].message


def test_the_quadratic_part_of_a_later_problem_is_not_blamed():
    later = mps("QUADOBJ\n x x 4", head="@NAME other")
    assert "quadratic" not in warned(mps() + later, "NW_MPS_MORE_PROBLEMS").warnings[0].message
    assert load(mps() + later, problem="demo").Q is None


ONE_TRIANGLE = " x x 4\n@ x y 2\n y y 6"


def test_halved_cross_terms_are_named():
    model = warned(mps(f"QMATRIX\n{ONE_TRIANGLE}"), "NW_MPS_UNSYMMETRIC", column=False)
    assert dense(model.Q)[0] == [4, 1, 0]
    assert "halved" in model.warnings[0].message and "qmatrix='mirror'" in model.warnings[0].message


def test_mirroring_fills_in_only_what_is_missing():
    text = mps(f"QMATRIX\n{ONE_TRIANGLE}\n y z 3\n z y 3\nQCMATRIX cap\n z x 5")
    model = load(text, qmatrix="mirror")
    assert dense(model.Q) == [[4, 2, 0], [2, 6, 3], [0, 3, 0]]
    assert dense(model.quadratic_rows[0]) == [[0, 0, 5], [0, 0, 0], [5, 0, 0]]
    unequal = warned(mps("QMATRIX\n x y 2\n@ y x 4"), "NW_MPS_UNSYMMETRIC", column=False, qmatrix="mirror")
    assert unequal.Q[0, 1] == 3


SECTIONS = {"QUADOBJ": None, "QMATRIX": None, "QSECTION cap": 0, "QCMATRIX cap": 0, "QCMATRIX need": 1}
ENTRIES = st.lists(st.tuples(st.integers(0, 59), st.integers(0, 59), st.integers(-2, 2)), max_size=8)


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@given(
    st.lists(st.tuples(st.sampled_from(list(SECTIONS)), ENTRIES, st.booleans()), max_size=5),
    st.integers(1, 60),
)
def test_quadratic_sections_in_any_order_give_the_dense_sums(sections, spread):
    expected, lines = {owner: np.zeros((60, 60)) for owner in (None, 0, 1)}, []
    for header, entries, is_sorted in sections:
        entries = [(i % spread, j % spread, value) for i, j, value in entries]
        lines.append(header)
        for i, j, value in (
            sorted((*sorted(entry[:2]), entry[2]) for entry in entries) if is_sorted else entries
        ):
            lines.append(f" x{i} x{j} {value}")
            share = value * (0.5 if "SECTION" in header or ("MATRIX" in header and i != j) else 1)
            expected[SECTIONS[header]][i, j] += share
            expected[SECTIONS[header]][j, i] += share * (i != j)
    columns = "\n".join(f" x{k} cap 1" for k in range(60))
    model = mpsio.read(mps("\n".join(lines), columns=columns).encode())
    found = {None: model.Q, **model.quadratic_rows}
    for owner, matrix in expected.items():
        assert (found.get(owner) is not None) == matrix.any()
        if matrix.any():
            rows, cols = matrix.nonzero()
            listed = found[owner].T.tocoo() if owner is None else found[owner]
            assert (listed.row.tolist(), listed.col.tolist()) == (rows.tolist(), cols.tolist())
            assert listed.data.tolist() == matrix[rows, cols].tolist()


@pytest.mark.parametrize(("weight", "effect"), [("-2", "opposite direction"), ("3", "scales")])
def test_an_ignored_weight_is_named(weight, effect):
    model = warned(mps(rows=f" N @cost 0 {weight} 1e-6 0\n L cap\n G need"), "NW_MPS_MULTI_OBJECTIVE")
    assert model.c.tolist() == [1, 4, 0]
    assert f"weight {weight} " in model.warnings[0].message and effect in model.warnings[0].message


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
def test_each_objective_has_its_own_sense_and_weight():
    data = mps(rows=" N cost 2 1 0 0 MAX\n N waste 1 -3 0 0 MIN\n L cap\n G need").encode()
    first, second = mpsio.read(data), mpsio.read(data, objective="waste")
    assert (first.sense, second.sense) == ("max", "min")
    assert ["weight -3" in found.message for found in first.warnings] == [False]
    assert ["weight -3" in found.message for found in second.warnings] == [False, True]


@pytest.mark.parametrize("word", ["maximization", "MAXIMISE", "Maximum", "minimisation"])
def test_other_spellings_of_the_sense(word):
    assert load(mps(head=f"OBJSENSE\n {word}")).sense == word[:3].lower()


@pytest.mark.parametrize(
    ("head", "option", "sense"),
    [
        ("*SENSE:Maximize", "comment", "max"),
        ("*SENSE:Minimize", "comment", "min"),
        ("*SENSE:Maximize\nOBJSENSE MIN", "comment", "min"),
        ("*SENSE:Maximize", "min", "min"),
        ("OBJSENSE MAX", "min", "min"),
        ("NAME demo", "max", "max"),
    ],
)
def test_the_sense_option(head, option, sense):
    model = load(mps(head=head), sense=option)
    assert (model.sense, model.c.tolist()) == (sense, [1, 4, 0])


def test_the_sense_option_overrides_a_stored_model(tmp_path):
    mpsio.write(load(mps()), tmp_path / "model.npz")
    assert mpsio.read(tmp_path / "model.npz", sense="max").sense == "max"


@pytest.mark.parametrize("option", ["sense", "qmatrix"])
def test_a_wrong_choice_is_refused(option):
    with pytest.raises(ValueError, match=f"{option} must be one of"):
        mpsio.read(mps().encode(), **{option: "other"})
