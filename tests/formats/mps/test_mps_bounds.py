"""Right-hand sides, ranges, bounds and integer markers."""

import numpy as np
import pytest
from mps_helpers import (
    INF,
    INTEND,
    INTORG,
    col_bounds,
    content,
    dense,
    load,
    mps,
    refused,
    row_bounds,
    warned,
)

import mpsio

MARKED = f"{INTORG}\n x cost 1 cap 2\n{INTEND}\n y cap 5"


def bounded(lines):
    """The model with these BOUNDS lines, given as 'UP x 1, LO x 0'."""
    return "BOUNDS\n" + "\n".join(f" {line[:2]} s {line[3:]}" for line in lines.split(", "))


# RHS and RANGES


@pytest.mark.parametrize(
    ("kind", "extent", "expected"),
    [
        ("L", "3", (7, 10)),
        ("L", "-3", (7, 10)),
        ("G", "3", (10, 13)),
        ("G", "-3", (10, 13)),
        ("E", "3", (10, 13)),
        ("E", "-3", (7, 10)),
        ("L", "0", (10, 10)),
        ("E", "0", (10, 10)),
        ("L", "1e20", (-INF, 10)),
        ("E", "inf", (10, INF)),
        ("E", "-1e30", (-INF, 10)),
    ],
)
def test_ranges(kind, extent, expected):
    text = mps(f"RANGES\n r a {extent}", rows=f" {kind} a", columns=" x a 1", rhs=" b a 10")
    assert row_bounds(load(text)) == [expected]


def test_a_range_on_an_n_row_has_no_effect():
    assert row_bounds(load(mps("RANGES\n r cost 3"))) == row_bounds(load(mps()))


@pytest.mark.parametrize("word", ["1e20", "1E+30", "1e999", "inf", "+Inf", "INFINITY", "Infinity"])
def test_infinite_values(word):
    negative = "-" + word.lstrip("+")
    model = load(mps(bounded(f"UP x {word}, LO x {negative}"), rhs=f" b cap {word} need {negative}"))
    assert row_bounds(model) == [(-INF, INF)] * 2 and col_bounds(model)[0] == (-INF, INF)


def test_the_threshold_of_infinity():
    text = mps(bounded("UP x 9.99e19, UP y 1e25"), columns=" x cap 1e25\n y cost 1e30", rhs=" b cap 1000")
    assert load(text).col_upper.tolist() == [9.99e19, INF]
    assert load(text, infinity=INF).col_upper.tolist() == [9.99e19, 1e25]
    low = load(text, infinity=1000)
    assert (low.col_upper.tolist(), low.row_upper[0]) == ([INF, INF], INF)
    assert (low.A.data.tolist(), low.c.tolist()) == ([1e25], [0, 1e30])


SETS = {
    "rhs": ("RHS\n one cap 1\n @two cap 2\n one need 5", lambda model: model.row_upper[0]),
    "ranges": ("RANGES\n one need 1\n @two need 2\n one cap 5", lambda model: model.row_upper[1]),
    "bounds": ("BOUNDS\n UP one x 1\n UP @two x 2\n UP one y 5", lambda model: model.col_upper[0]),
}


@pytest.mark.parametrize("option", SETS)
def test_several_sets(option):
    section, value_in = SETS[option]
    text = mps(section, rhs=None)
    first = warned(text, "NW_MPS_OTHER_SET")
    assert value_in(first) == 1 and f"{option}=" in first.warnings[0].message
    assert content(load(text, **{option: "one"})) == content(first)
    second = load(text, **{option: "two"})
    assert (value_in(second), getattr(second, f"{option}_name")) == (2, "two")
    refused(text.replace("@", ""), "NE_MPS_RHS_RANGE_BND_NOT_FOUND", **{option: "three"})


def test_the_first_set_may_be_resumed():
    assert warned(mps(SETS["rhs"][0], rhs=None), "NW_MPS_OTHER_SET").row_lower[1] == 5


def test_set_names_may_be_left_out():
    model = load(mps("RANGES\n cap 4\nBOUNDS\n UP x 7\n FR y\n BV z", rhs=" cap 10 need 1"))
    assert row_bounds(model) == [(6, 10), (1, INF)]
    assert col_bounds(model) == [(0, 7), (-INF, INF), (0, 1)]
    assert model.rhs_name == model.ranges_name == model.bounds_name == ""


def test_a_set_may_share_a_name_with_a_row_or_column():
    model = load(mps("BOUNDS\n UP x x 7\n FR x y", rhs=" cap cap 10\n cap need 1"))
    assert (row_bounds(model), col_bounds(model)[:2]) == ([(-INF, 10), (1, INF)], [(0, 7), (-INF, INF)])


@pytest.mark.parametrize(
    ("section", "field", "expected"),
    [
        ("RHS\n b cap 1\n b @cap {}", "row_upper", [2, INF]),
        ("RHS\n b cap 1 @cap {}", "row_upper", [2, INF]),
        ("RHS\n b cost 1\n b @cost {}", "offset", -2),
        ("RANGES\n r need 1\n r @need {}", "row_upper", [0, 2]),
        (bounded("UP x 1, UP @x {}"), "col_upper", [2, INF, INF]),
        (bounded("LO x 1, FX @x {}"), "col_lower", [2, 0, 0]),
        (bounded("BV x, UP @x {}"), "col_upper", [2, INF, INF]),
    ],
)
def test_a_value_set_twice(section, field, expected):
    load(mps(section.format(1), rhs=None))
    model = warned(mps(section.format(2), rhs=None), "NW_MPS_SET_TWICE")
    assert np.array_equal(getattr(model, field), expected)


# BOUNDS and markers


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("UP x 4", (0, 4, 0)),
        ("UP x 0", (0, 0, 0)),
        ("LO x -4", (-4, INF, 0)),
        ("FX x -4", (-4, -4, 0)),
        ("FR x", (-INF, INF, 0)),
        ("MI x", (-INF, INF, 0)),
        ("UP x 4, MI x", (-INF, 4, 0)),
        ("LO x 4, PL x", (4, INF, 0)),
        ("BV x", (0, 1, 1)),
        ("BV x 7", (0, 1, 1)),
        ("FR x 7", (-INF, INF, 0)),
        ("MI x 1e30, PL x 0", (-INF, INF, 0)),
        ("LI x 2", (2, INF, 1)),
        ("UI x 4", (0, 4, 1)),
        ("SC x 5", (0, 5, 2)),
        ("SI x 5", (0, 5, 3)),
        ("SC x 5, LO x 2", (2, 5, 2)),
        ("LI x 2, SC x 5", (2, 5, 3)),
        ("UP x -2, LO x -5", (-5, -2, 0)),
        ("UP x -2, MI x", (-INF, -2, 0)),
    ],
)
def test_bound_types(lines, expected):
    model = load(mps(bounded(lines)))
    assert (model.col_lower[0], model.col_upper[0], model.integrality[0]) == expected
    assert col_bounds(model)[1:] == [(0, INF)] * 2


@pytest.mark.parametrize(
    ("lines", "options", "expected"),
    [
        ("UP y 1", {}, (0, 1, 1)),
        ("UP y 1", {"marker_upper": INF}, (0, INF, 1)),
        ("UP y 1", {"marker_upper": 100}, (0, 100, 1)),
        ("UP y 1", {"marker_upper": None, "default_upper": 9}, (0, 9, 1)),
        ("UP x 5", {}, (0, 5, 1)),
        ("LO x 0", {}, (0, INF, 1)),
        ("LO x 2", {"default_upper": 9}, (2, 9, 1)),
        ("MI x", {}, (-INF, INF, 1)),
        ("PL x", {}, (0, INF, 1)),
        ("SC x 5", {}, (0, 5, 3)),
    ],
)
def test_marked_integers(lines, options, expected):
    model = load(mps(bounded(lines), columns=MARKED), **options)
    assert (model.col_lower[0], model.col_upper[0], model.integrality[0]) == expected
    assert model.integrality[1] == 0


def test_intend_may_be_left_out():
    assert load(mps(columns=f" x cap 1\n{INTORG}\n y cap 1\n z cap 1")).integrality.tolist() == [0, 1, 1]


def test_default_bounds():
    model = load(mps(bounded("UP x 4, LO y 1")), default_lower=-2, default_upper=9)
    assert col_bounds(model) == [(-2, 4), (1, 9), (-2, 9)]


@pytest.mark.parametrize("kind", ["UP", "UI"])
def test_negative_upper_bound(kind):
    text = mps(bounded(f"UP y 1, {kind} @x -2, UP z 1"))
    assert col_bounds(warned(text, "NW_MPS_NEGATIVE_UPPER"))[0] == (-INF, -2)
    assert col_bounds(warned(text, "NW_MPS_CROSSED_BOUNDS", negative_upper="keep"))[0] == (0, -2)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [("LO x 3, UP @x 2", (3, 2)), ("UP x 2, LO @x 3", (3, 2)), ("LO x 0, UP @x -2", (0, -2))],
)
def test_crossed_bounds_are_kept(lines, expected):
    assert col_bounds(warned(mps(bounded(lines)), "NW_MPS_CROSSED_BOUNDS"))[0] == expected


def test_bounds_that_cross_a_default_warn_too():
    warned(mps(bounded("LO @x 3")), "NW_MPS_CROSSED_BOUNDS", default_upper=2)
    with pytest.warns(mpsio.ParseWarning, match="NW_MPS_CROSSED_BOUNDS"):
        model = mpsio.read(mps(columns=MARKED).encode(), default_lower=2)
    assert col_bounds(model)[0] == (2, 1)


def test_infinities_that_nothing_can_meet_warn():
    assert warned(mps(bounded("LO @x inf")), "NW_MPS_CROSSED_BOUNDS").col_lower[0] == INF
    assert warned(mps(rhs=" b @need 1e30"), "NW_MPS_CROSSED_BOUNDS").row_lower[1] == INF


def test_a_column_first_named_in_bounds_is_added():
    model = warned(mps(bounded("UP @w 4, LO w 1")), "NW_MPS_NEW_COLUMN")
    assert (model.col_names[-1], model.c[-1], col_bounds(model)[-1]) == ("w", 0, (1, 4))
    assert dense(model.A) == [[2, 5, 0, 0], [3, 0, 6, 0]]
