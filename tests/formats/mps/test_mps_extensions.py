"""Quadratic terms, cones, ordered sets, indicators, lazy rows and cuts."""

import numpy as np
import pytest
from mps_helpers import INF, INTEND, INTORG, ROWS, dense, load, mps, refused, row_bounds, warned

import mpsio

UPPER, LOWER = " x x 2\n x y 1\n y y 4", " x x 2\n y x 1\n y y 4"
FULL = " x x 2\n x y 1\n y x 1\n y y 4"
SQUARE = np.array([[2, 1, 0], [1, 4, 0], [0, 0, 0]])


@pytest.mark.parametrize("triangle", [UPPER, LOWER, " y y 4\n x x 2 y 1", " x x 1\n x x 1\n x y 1\n y y 4"])
@pytest.mark.parametrize("header", ["QUADOBJ", "QSECTION", "QSECTION cost", "QUADRATIC", "HESSIAN", "QUADS"])
def test_one_triangle_of_the_objective(header, triangle):
    model = load(mps(f"{header}\n{triangle}"))
    assert dense(model.Q) == SQUARE.tolist() and not model.quadratic_rows


@pytest.mark.parametrize("free_rows", ["drop", "keep"])
def test_full_matrix_of_the_objective(free_rows):
    assert dense(load(mps(f"QMATRIX\n{FULL}"), free_rows=free_rows).Q) == SQUARE.tolist()
    assert dense(load(mps(f"QCMATRIX cost\n{FULL}"), free_rows=free_rows).Q) == (2 * SQUARE).tolist()


@pytest.mark.parametrize("free_rows", ["drop", "keep"])
def test_qsection_halves_a_row_and_qcmatrix_does_not(free_rows):
    model = load(mps(f"QSECTION need\n{LOWER}\nQCMATRIX cap\n{FULL}"), free_rows=free_rows)
    assert model.Q is None and list(model.quadratic_rows) == [0, 1]
    assert dense(model.quadratic_rows[0]) == SQUARE.tolist()
    assert dense(model.quadratic_rows[1]) == (SQUARE / 2).tolist()


def test_the_terms_of_a_dropped_row_go_with_it():
    text = mps(f"QSECTION other\n{UPPER}", rows=ROWS + "\n N other")
    model = load(text)
    assert model.Q is None and not model.quadratic_rows
    assert dense(load(text, objective="other").Q) == SQUARE.tolist()
    assert list(load(text, free_rows="keep").quadratic_rows) == [2]


def test_both_triangles_are_summed():
    text = mps("QUADOBJ\n x y 1\n z z 1\n@ y x 2")
    assert dense(warned(text, "NW_MPS_BOTH_TRIANGLES", column=False).Q)[0] == [0, 3, 0]


@pytest.mark.parametrize(("entries", "mean"), [(" x y 1\n@ y x 2", 1.5), (" z z 1\n@ y x 2", 1)])
def test_an_unsymmetric_matrix_is_averaged(entries, mean):
    assert warned(mps(f"QMATRIX\n{entries}"), "NW_MPS_UNSYMMETRIC", column=False).Q[0, 1] == mean
    model = warned(mps(f"QCMATRIX cap\n{entries}"), "NW_MPS_UNSYMMETRIC", column=False)
    assert dense(model.quadratic_rows[0])[0][1] == mean


def test_a_full_matrix_sums_repeats_before_it_is_compared():
    assert load(mps("QMATRIX\n x y 1\n y x 3\n x y 2")).Q[1, 0] == 3


def test_terms_that_cancel_leave_nothing():
    model = load(mps("QUADOBJ\n x y 1\n x y -1\nQCMATRIX cap\n x x 0"))
    assert model.Q is None and not model.quadratic_rows


def test_a_column_first_named_in_a_quadratic_section_is_added():
    model = warned(mps("QUADOBJ\n x @w 3\n w w 1"), "NW_MPS_NEW_COLUMN")
    assert model.col_names[3] == "w" and dense(model.Q)[3] == [3, 0, 0, 1]
    assert (model.col_lower[3], model.col_upper[3]) == (0, INF)


def test_extreme_quadratic_values():
    for word in ("1.7976931348623157e308", "5e-324"):
        assert load(mps(f"QMATRIX\n x y {word}\n y x {word}")).Q[0, 1] == float(word)
    refused(mps("QUADOBJ\n x x 1e308\n@ x x 1e308"), "NE_MPS_ILLEGAL_NUMBER", column=False)


def cone(kind, size, mark=""):
    members = "".join(f"\n {name}" for name in "zxyw"[:size])
    header = f"CSECTION {mark}k {0.25 if 'POW' in kind else 0} {kind}"
    return mps(header + members, columns=" x cap 1\n y cap 1\n z cap 1\n w cap 1")


@pytest.mark.parametrize("kind", ["ZERO", "QUAD", "RQUAD", "PEXP", "DEXP", "PPOW", "DPOW"])
def test_cones(kind):
    ((name, found, parameter, columns),) = load(cone(kind, 3)).cones
    assert (name, found, parameter, columns.tolist()) == ("k", kind, 0.25 * ("POW" in kind), [2, 0, 1])


@pytest.mark.parametrize(
    ("kind", "size"),
    [("QUAD", 0), ("RQUAD", 1), ("PEXP", 2), ("PEXP", 4), ("DEXP", 2), ("DEXP", 4), ("PPOW", 1), ("DPOW", 1)],
)
def test_cones_of_the_wrong_size(kind, size):
    assert kind in refused(cone(kind, size, "@"), "NE_MPS_ILL_NCONEVAR").message


def test_cones_may_share_columns_and_omit_the_parameter():
    cones = load(mps("CSECTION a quad\n x\n y\ncsection b 0.0 RQUAD\n y\n x\n z")).cones
    assert [(item.name, item.kind, item.columns.tolist()) for item in cones] == [
        ("a", "QUAD", [0, 1]),
        ("b", "RQUAD", [1, 0, 2]),
    ]


def sets_of(model):
    return [(s.name, s.kind, s.priority, s.columns.tolist(), s.weights.tolist()) for s in model.sos]


@pytest.mark.parametrize(
    ("section", "name", "priority", "weights"),
    [
        ("SOS\n S2 a\n    y 5\n    x 7.5", "a", 0, [5, 7.5]),
        ("SOS\n S2\n    y 5\n    x 7.5", "", 0, [5, 7.5]),
        ("SOS\n S2 a 9\n y 5\n x 7.5", "a", 9, [5, 7.5]),
        ("SOS\n S2 SOS a 9\n    y 5\n    x 7.5", "a", 9, [5, 7.5]),
        ("SOS\n S2 a\n    y\n    x", "a", 0, [1, 2]),
        ("SOS\n S2 SOS a 9\n    SOS y 5\n    SOS x 7.5", "a", 9, [5, 7.5]),
        ("SETS\n S2 a\n    a y 5\n    a x 7.5", "a", 0, [5, 7.5]),
        ("sos\n s2 a $ note\n    y 5 * note\n    x 7.5", "a", 0, [5, 7.5]),
    ],
)
def test_sos_spellings(section, name, priority, weights):
    assert sets_of(load(mps(section))) == [(name, 2, priority, [1, 0], weights)]


@pytest.mark.parametrize(("prefix", "kind"), [(" S2 a", 2), (" S1 a", 1), ("    a", 1)])
def test_sos_markers(prefix, kind):
    lines = [" x cap 1", f"{prefix} 'MARKER' 'SOSORG'", " y cap 1", INTORG, " z cap 1", INTEND]
    model = load(mps(columns="\n".join([*lines, " e 'MARKER' 'SOSEND'", " w cap 1"])))
    assert sets_of(model) == [("a", kind, 0, [1, 2], [1, 2])]
    assert model.integrality.tolist() == [0, 0, 1, 0]


def test_sets_and_columns_may_be_named_like_a_set_type():
    columns = " S1 cap 1\n S2 cap 1"
    expected = [("S1", 1, 0, [0, 1], [1, 2]), ("S2", 2, 0, [1], [3])]
    assert (
        sets_of(load(mps("SOS\n S1 S1\n    S1 1\n    S2 2\n S2 S2\n    S2 3", columns=columns))) == expected
    )
    labelled = "SETS\n S1 S1\n    S1 S1 1\n    S1 S2 2\n S2 S2\n    S2 S2 3"
    assert sets_of(load(mps(labelled, columns=columns))) == expected


def test_a_member_is_never_given_to_the_wrong_set():
    refused(mps("SETS\n S1 a\n S2 b\n    @a x 1\n    b y 2"), "NE_MPS_INVALID_SOS", column=False)


def test_a_set_may_be_named_like_a_column():
    model = load(mps("SOS\n S1 a\n    x 1\n S2 y 3\n    z 1"))
    assert sets_of(model) == [("a", 1, 0, [0], [1]), ("y", 2, 3, [2], [1])]


@pytest.mark.parametrize("free_rows", ["drop", "keep"])
def test_indicators(free_rows):
    model = load(mps("INDICATORS\n IF cap z 1\n FF need y 0\n oi need x 1.0"), free_rows=free_rows)
    assert model.indicators == ((0, 2, 1, "IF"), (1, 1, 0, "FF"), (1, 0, 1, "OI"))


@pytest.mark.parametrize("free_rows", ["drop", "keep"])
@pytest.mark.parametrize(
    ("lazy", "cuts"), [("LAZYCONS", "USERCUTS"), ("DELAYEDROWS", "MODELCUTS"), ("LAZYCONS 2", "USERCUTS")]
)
def test_lazy_rows_and_cuts(lazy, cuts, free_rows):
    rows = f"{ROWS}\n{cuts}\n G cut\n{lazy}\n L late\n E later"
    text = mps(rows=rows, columns=" x later 3 cut 2\n x cap 1", rhs=" b late 4 later 5")
    model = load(text, free_rows=free_rows)
    assert (model.cut_rows.tolist(), model.lazy_rows.tolist()) == ([2], [3, 4])
    assert dense(model.A) == [[1], [0], [2], [0], [3]]
    assert row_bounds(model)[2:] == [(0, INF), (-INF, 4), (5, 5)]


@pytest.mark.parametrize("header", ["GENCONS", "PWLOBJ", "PWLNAM", "NLCONS", "SCENARIOS 2", "BRANCH"])
@pytest.mark.parametrize("after", ["", "BOUNDS\n UP s x 1\n", "QUADOBJ\n x x 1\n", "SOS\n S1 a\n  x 1\n"])
def test_a_section_that_is_not_understood_is_named(header, after):
    error = refused(mps(f"{after}@{header}\n x 0 0"), "NE_MPS_INVALID_INDICATOR")
    assert header.split()[0] in error.message


def test_many_cones_and_quadratic_rows():
    count = 3000
    text = mps(
        "".join(f"CSECTION k{i} 0 QUAD\n x{i}\nQCMATRIX r{i}\n x{i} x{i} {i + 1}\n" for i in range(count)),
        rows="\n".join(f" L r{i}" for i in range(count)),
        columns="\n".join(f" x{i} r{i} 1" for i in range(count)),
        rhs="",
    )
    model = mpsio.read(text.encode())
    assert [item.columns.tolist() for item in model.cones] == [[i] for i in range(count)]
    assert [(row, *term.row, *term.col, *term.data) for row, term in model.quadratic_rows.items()] == [
        (i, i, i, i + 1) for i in range(count)
    ]
