"""The value that each corner of the LP format gives, as docs/lp.md lists them."""

import pytest
from lp_helpers import column, lp, rows_of, sets_of
from mps_helpers import INF, content, dense, load, refused, warned

import mpsio

XY = {"x": 1, "y": 1}


@pytest.mark.parametrize(
    "word", ["minimize", "minimum", "min", "MINIMISE", "maximize", "maximum", "Max", "maximise"]
)
def test_the_sense(word):
    model = load(f"  {word} cost: 3 x - y\nst\nend\n")
    assert (model.sense, model.objective_name, model.c.tolist()) == (word[:3].lower(), "cost", [3, -1])


@pytest.mark.parametrize("word", ["subject to", "SUCH  THAT", "st", "s.t.", "St.", "subject to:"])
def test_the_keywords_of_the_rows(word):
    assert content(load(lp().replace("Subject To\n", f"{word} "))) == content(load(lp()))


@pytest.mark.parametrize(
    ("text", "lower", "entries", "upper"),
    [
        ("x + y <= 4", -INF, XY, 4),
        ("x + y =< 4", -INF, XY, 4),
        ("x + y < 4", -INF, XY, 4),
        ("x + y => -4", -4, XY, INF),
        ("x + y > 4", 4, XY, INF),
        ("x + y = 4", 4, XY, 4),
        ("x + y == 4", 4, XY, 4),
        ("c: >= -1", -1, {}, INF),
        ("c: 0 >= -1", -1, {}, INF),
        ("1 <= x + y <= 5", 1, XY, 5),
        ("5 >= x + y >= -1", -1, XY, 5),
        ("0 <= 2 x <= 5", 0, {"x": 2}, 5),
        ("3x-y>=1", 1, {"x": 3, "y": -1}, INF),
        ("2e3x + 2ex + x1e3 = 1", 1, {"x": 2000, "ex": 2, "x1e3": 1}, 1),
        ("2D3 + .5 y + 1.E-2x = 1", 1, {"D3": 2, "y": 0.5, "x": 0.01}, 1),
        ("x + -2 y = 1", 1, {"x": 1, "y": -2}, 1),
        ("x - - 2 y = 1", 1, {"x": 1, "y": 2}, 1),
        ("1e-14 x = 1", 1, {"x": 1e-14}, 1),
        ("x + y <= inf", -INF, XY, INF),
        ("x + y >= -INFINITY", -INF, XY, INF),
        ("x + y <= 1e20", -INF, XY, INF),
        ("x + y <= 9e19", -INF, XY, 9e19),
        ("c\n:\n2\nx \\ a comment\n-\ny\n<=\n-\n4", -INF, {"x": 2, "y": -1}, -4),
        ("\\* no block\nx + y = 1 \\ *\\", 1, XY, 1),
        ("x + 2 bin = 1", 1, {"x": 1, "bin": 2}, 1),
    ],
)
def test_a_row(text, lower, entries, upper):
    assert rows_of(load(lp(rows=text))) == [(lower, entries, upper)]


@pytest.mark.parametrize(
    "name", ["e1", "z(1,2)", "z{1}", "z.1", "inflow", "nancy", "z[1,2]", "z(a-b)", "größe", "X", "n" * 300]
)
def test_a_name(name):
    model = load(lp(f"Bounds\n {name} <= 3", rows=f"{name}: x + 2 {name} >= 1"))
    assert (list(model.col_names), list(model.row_names)) == (["x", "y", name], [name])
    assert dense(model.A) == [[1, 0, 2]] and column(model, name) == (0, 3, 0)


@pytest.mark.parametrize("label", ["end", "c-1", "1", "bounds"])
def test_a_label(label):
    assert list(load(lp(rows=f"{label}: x >= 1")).row_names) == [label]


def test_rows_without_a_label_are_named_by_position_and_avoid_clashes():
    assert list(load(lp(rows="x > 1\nc3: y > 1\nx < 4\ny < 4")).row_names) == ["c1", "c3", "c3_", "c4"]


def test_a_row_name_twice_keeps_both():
    model = warned(lp(rows="c: x >= 1\n@c: y >= 2"), "NW_LP_REPEAT_ROW")
    assert list(model.row_names) == ["c", "c"] and model.row_lower.tolist() == [1, 2]


def test_columns_come_in_order_of_first_appearance_even_with_a_zero():
    model = load(lp(objective="0 z + y", rows="0 w + x + z >= 1"))
    assert list(model.col_names) == ["z", "y", "w", "x"] and model.A.nnz == 2


def test_gurobi_files_are_split_on_blanks_only():
    text = lp(objective="a-b + 2 3a", rows="c: a-b >= 1")
    model = load("\\ Model demo\n\\ LP format - for model browsing. Use MPS\n" + text)
    assert (model.name, list(model.col_names), model.c.tolist()) == ("demo", ["a-b", "3a"], [1, 2])


@pytest.mark.parametrize(
    ("text", "offset"),
    [("x + 2 y + 7", 7), ("7 + x + 2 y", 7), ("x - 7 + 2 y", -7), ("1 + x + 2 + 2 y - 8", -5)],
)
def test_constants_in_the_objective_are_summed(text, offset):
    model = load(lp(objective=text))
    assert (model.offset, model.c.tolist()) == (offset, [1, 2])


def test_gurobis_constant_stays_a_column():
    model = load(lp("Bounds\nConstant = 1", objective="x + 7 Constant"))
    assert (model.offset, model.c.tolist(), column(model, "Constant")) == (0, [1, 7, 0], (1, 1, 0))


def test_a_column_twice_is_summed():
    assert dense(warned(lp(rows="x + y + 2 @x >= 1"), "NW_LP_REPEAT_TERM").A) == [[3, 1]]
    assert warned(lp(objective="x + y - @x"), "NW_LP_REPEAT_TERM").c.tolist() == [0, 1]


@pytest.mark.parametrize(("choice", "value"), [("sum", 5), ("first", 2), ("last", 3)])
def test_the_option_duplicates(choice, value):
    model = load(lp(objective="2 x + 3 x", rows="2 x + y + 3 x >= 1"), duplicates=choice)
    assert (model.c.tolist(), dense(model.A)) == ([value, 0], [[value, 1]])


def test_the_outline():
    assert load("Minimize\nEnd\n").A.shape == (0, 0)
    assert warned("st\n x >= 1\nend\n", "NW_LP_NO_OBJECTIVE").c.tolist() == [0]
    assert dense(warned(lp(end="End\n@more"), "NW_LP_IGNORED_TEXT").A) == [[1, 1]]
    assert dense(load(lp(end="End\n\\ a comment")).A) == [[1, 1]]
    with pytest.warns(mpsio.ParseWarning, match="may be cut off"):
        model = mpsio.read(lp(end="").encode())
    assert [found.code for found in model.warnings] == ["NW_LP_NO_END"] and dense(model.A) == [[1, 1]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", (0, INF, 0)),
        ("Bounds x <= 4", (0, 4, 0)),
        ("bound\n 1 <= x <= 4", (1, 4, 0)),
        ("Bounds\n 4 >= x >= 2", (2, 4, 0)),
        ("Bounds\n -3 <= x", (-3, INF, 0)),
        ("Bounds\n 3 >= x", (0, 3, 0)),
        ("Bounds\n x >= -Inf", (-INF, INF, 0)),
        ("Bounds\n -1e30 <= x <= +infinity", (-INF, INF, 0)),
        ("Bounds\n x = 2", (2, 2, 0)),
        ("Bounds\n 2 = x", (2, 2, 0)),
        ("Bounds\n x FREE", (-INF, INF, 0)),
        ("Bounds\n x free\n x <= 4", (-INF, 4, 0)),
        ("Bounds\n y <= 1 x <= 4", (0, 4, 0)),
        ("Bounds\n +-0.0 <= x", (0, INF, 0)),
        ("Bounds\n x <= 4\n x <= 4", (0, 4, 0)),
        ("Bounds\n x <= -2\n x >= -3", (-3, -2, 0)),
        ("Bounds\n x <= 4\nBounds\n x >= 1", (1, 4, 0)),
        ("General\n x\nBounds\n x <= 4", (0, 4, 1)),
        ("Bounds\n 0.5 <= x <= 4.5\nGeneral\n x", (0.5, 4.5, 1)),
        ("Bounds\n x = 1\nBinary\n x", (1, 1, 1)),
        ("Bounds\n x = 0\nBinary\n x", (0, 0, 1)),
        ("Bounds\n 2 <= x <= 8\nGeneral\n x\nSemi\n x", (2, 8, 3)),
        ("Bounds\n x <= 8\nSemi Continuous\n x > 2", (2, 8, 2)),
        ("Bounds\n x <= 8\nSemi Integers\n x > 2", (2, 8, 3)),
        *(
            (f"{word}\n y x", (0, INF, 1))
            for word in ["general", "generals", "gen", "integer", "integers", "int"]
        ),
        *((f"{word} x", (0, 1, 1)) for word in ("binary", "binaries", "bin")),
        *((f"{word}\n x", (0, INF, 2)) for word in ("semi-continuous", "semi", "semis")),
    ],
)
def test_a_column(text, expected):
    assert column(load(lp(text)), "x") == expected


@pytest.mark.parametrize(
    ("text", "code", "name", "expected"),
    [
        ("Bounds\n x <= -@2", "NW_LP_NEGATIVE_UPPER", "x", (0, -2, 0)),
        ("Bounds\n 5 <= x <= @3", "NW_LP_CROSSED_BOUNDS", "x", (5, 3, 0)),
        ("Bounds\n x <= 4\n x <= @5", "NW_LP_SET_TWICE", "x", (0, 5, 0)),
        ("Bounds\n x <= 4\n x @free", "NW_LP_SET_TWICE", "x", (-INF, 4, 0)),
        ("Bounds\n @z <= 4", "NW_LP_NEW_COLUMN", "z", (0, 4, 0)),
        ("General\n x @z", "NW_LP_NEW_COLUMN", "z", (0, INF, 1)),
        ("Binary\n @z", "NW_LP_NEW_COLUMN", "z", (0, 1, 1)),
        ("Bounds\n -3 <= x <= 5\nBinary\n @x", "NW_LP_BINARY_BOUNDS", "x", (0, 1, 1)),
        ("Bounds\n 1 <= x <= 5\nBinary\n @x", "NW_LP_BINARY_BOUNDS", "x", (1, 1, 1)),
        ("Bounds\n x@\xa0<= 4", "NW_NON_BREAKING_SPACE", "x", (0, 4, 0)),
    ],
)
def test_a_doubtful_column(text, code, name, expected):
    assert column(warned(lp(text), code), name) == expected


def test_a_crossed_row_is_kept():
    assert rows_of(warned(lp(rows="5 <= x + y <= @1"), "NW_LP_CROSSED_BOUNDS")) == [(5, XY, 1)]


def test_a_keyword_as_the_name_of_a_column():
    assert column(load(lp("Bounds\ngen <= 4", objective="x + gen")), "gen") == (0, 4, 0)
    assert column(load(lp("Bounds\ngen free", objective="x + gen")), "gen") == (-INF, INF, 0)
    model = warned(lp("General\n@bin\nx", objective="x + bin"), "NW_LP_KEYWORD_NAME")
    assert (column(model, "x"), column(model, "bin")) == ((0, 1, 1), (0, INF, 0))


@pytest.mark.parametrize(
    "text",
    [
        "x + [ 2 x ^2 + 6 x * y ] / 2",
        "x + [2 x^2 + 6 x*y]/2",
        "x - [ -2 x ^ 2 - 6 y * x ] / 2",
        "[ x * x + 2 x * y + x ^2 + 4 y * x ] / 2 + x",
    ],
)
def test_a_quadratic_objective(text):
    model = load(lp(objective=text))
    assert (model.c.tolist(), dense(model.Q)) == ([1, 0], [[2, 3], [3, 0]])


def test_a_quadratic_row_counts_in_full():
    model = load(lp(rows="x >= 0\nq: x + [ 2 x ^2 + 6 x * y ] <= 4"))
    assert {row: dense(matrix) for row, matrix in model.quadratic_rows.items()} == {1: [[2, 3], [3, 0]]}


@pytest.mark.parametrize(("arrow", "kind"), [("->", "IF"), ("<->", "FF"), ("<-", "OI")])
@pytest.mark.parametrize("value", [0, 1])
def test_an_indicator(arrow, kind, value):
    model = load(lp("Binary\n b", rows=f"x >= 0\ni: b = {value} {arrow} x + y <= 3"))
    assert list(model.indicators) == [(1, 2, value, kind)]
    assert (list(model.row_names), rows_of(model)[1]) == (["c1", "i"], (-INF, XY, 3))


@pytest.mark.parametrize(
    ("lazy", "cuts"),
    [("Lazy Constraints", "User Cuts"), ("lazy constraints 3", "user cuts"), ("Delayed rows", "Model cuts")],
)
def test_lazy_rows_and_cuts(lazy, cuts):
    model = load(lp(f"{cuts}\n x < 2\n{lazy}\n x < 3\n y < 4"))
    assert (model.cut_rows.tolist(), model.lazy_rows.tolist()) == ([1], [2, 3])
    assert model.row_upper.tolist() == [INF, 2, 3, 4]


@pytest.mark.parametrize("text", ["SOS\n s: S2 :: x : 1 y : 2", "sos\ns:S2::x:1\ny:2", "s: x + 2 y = S2"])
def test_an_ordered_set(text):
    model = load(lp(text))
    assert sets_of(model) == [("s", 2, ["x", "y"], [1, 2])] and model.A.shape == (1, 2)


def test_the_options_that_apply():
    kept = warned(lp("Bounds\n x <= -@2"), "NW_LP_NEGATIVE_UPPER", negative_upper="keep")
    assert column(kept, "x") == (0, -2, 0)
    freed = warned(lp("Bounds\n x <= -@2"), "NW_LP_NEGATIVE_UPPER", negative_upper="free")
    assert column(freed, "x") == (-INF, -2, 0)
    assert column(load(lp(), default_lower=-1, default_upper=5), "x") == (-1, 5, 0)
    assert column(load(lp("Bounds\n x <= 100"), infinity=100), "x") == (0, INF, 0)
    assert load(lp(), sense="max").sense == "max"
    assert len(load(lp(), names=False).col_names) == 0
    refused(lp(rows="x + @x >= 1"), "NE_LP_REPEAT_TERM", duplicates="error")
