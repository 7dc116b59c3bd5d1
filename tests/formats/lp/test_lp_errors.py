"""Each error of the LP reader with its code, line and column, and what `check` finds."""

import pytest
from lp_helpers import lp
from mps_helpers import refused, unmark

import mpsio

SYNTAX, NUMBER, QUADRATIC = "NE_LP_SYNTAX", "NE_LP_ILLEGAL_NUMBER", "NE_LP_QUADRATIC"
UNSUPPORTED = "NE_LP_UNSUPPORTED"
ERRORS = [
    ("@title\n" + lp(), SYNTAX, "starts with Minimize"),
    ("", "NE_NOT_READ_FILE", "empty"),
    ("\\ only a comment\n", "NE_NOT_READ_FILE", "empty"),
    ("@/* a model */\nmax: 3x;\n", "NE_WRONG_FORMAT", "lp_solve"),
    ("@max: 3x;\nc1: x < 4;\nint x;\n", "NE_WRONG_FORMAT", "lp_solve"),
    ("min\n 2 y @Subject To\n y > 1\nend\n", SYNTAX, "keyword must open its line"),
    (lp(objective="x @>= 1"), SYNTAX, "objective cannot hold"),
    (lp(rows="x >= 1 @Bounds"), SYNTAX, "ends its line"),
    (lp(rows="x >= 1 @d: y >= 1"), SYNTAX, "ends its line"),
    (lp(rows="x >= 1@;"), SYNTAX, "ends its line"),
    (lp(rows="x >= 1 @+ y"), SYNTAX, "ends its line"),
    (lp(rows="x + @3 >= 1"), SYNTAX, "constant"),
    (lp(rows="x @2 y >= 1"), SYNTAX, "+ or -"),
    (lp(rows="x @\N{EN DASH} 2 y >= 1"), SYNTAX, "typographic dash"),
    (lp(rows="x >= @\N{MINUS SIGN}1"), SYNTAX, "typographic dash"),
    (lp(rows="3 @* x >= 1"), SYNTAX, "name must come"),
    (lp(rows="1@/2 x >= 1"), SYNTAX, "name must come"),
    (lp(rows="x + @>= 1"), SYNTAX, "a number or a column"),
    (lp(rows="x >= @y"), SYNTAX, "must be a number"),
    (lp(rows="x + y\n@d: x >= 1"), SYNTAX, "no comparison"),
    (lp(rows="1 <= x + y", end="@End"), SYNTAX, "unfinished"),
    (lp(rows="1 <= x + y >= @0"), SYNTAX, "both be"),
    (lp(rows="x @\x01 >= 1"), SYNTAX, "control character"),
    (lp(rows="x + @" + "n" * (2**20 + 1) + " >= 1"), SYNTAX, "1 MiB"),
    (lp(rows="x >= @1.2.3"), NUMBER, "not a number"),
    (lp(rows="x >= @1,5"), NUMBER, "not a number"),
    (lp(rows="x + @nan y >= 1"), NUMBER, "not a number"),
    (lp(rows="x + @1e999 y >= 1"), NUMBER, "infinite"),
    (lp(rows="x + @inf y >= 1"), NUMBER, "infinite"),
    (lp(rows="1e308 x + 1e308 @x >= 1"), NUMBER, "infinite"),
    (lp(objective="[ 1e308 x ^2 + 1e308 x ^2 ] / 2"), NUMBER, "add up to infinity"),
    (lp(rows="b = 2 @-> x >= 1"), "NE_LP_INDICATOR", "condition"),
    (lp(rows="b + x = 1 @-> x >= 1"), "NE_LP_INDICATOR", "condition"),
    (lp(objective="[ x ^2 ] @+ y"), QUADRATIC, "/ 2"),
    (lp(objective="[ x ^2 ] / @4"), QUADRATIC, "/ 2"),
    (lp(rows="[ x ^2 ] @/ 2 <= 1"), QUADRATIC, "cannot be divided"),
    (lp(rows="[ 2 x @y ] <= 1"), QUADRATIC, "each term"),
    (lp(rows="[ x @+ y ^2 ] <= 1"), QUADRATIC, "each term"),
    (lp(rows="[ x ^ @3 ] <= 1"), QUADRATIC, "exponent"),
    (lp(rows="x @^2 <= 1"), QUADRATIC, "between [ and ]"),
    (lp(rows="3 @[ x ^2 ] <= 1"), SYNTAX, "name must come"),
    (lp("Bounds\n 2 @x <= 4"), SYNTAX, "a bound is like"),
    (lp("Bounds\n 1 <= x >= @4"), SYNTAX, "a bound is like"),
    (lp("General\n x @3"), SYNTAX, "name must come"),
    (lp("SOS\n s: S3 @:: x : 1"), SYNTAX, "S1 or S2"),
    (lp("SOS\n x : @1"), SYNTAX, "before the members"),
    (lp("SOS\n s: S1 :: x @y"), SYNTAX, "ordered set is like"),
    ("Maximize @multi-objectives\n o1: Priority=2\n x\nEnd\n", UNSUPPORTED, "several objectives"),
    ("Maximize\n @o1: Priority=2 Weight=1\n x\nEnd\n", UNSUPPORTED, "several objectives"),
    (lp(objective="a: x\n@b: y"), UNSUPPORTED, "several objectives"),
    (lp("@Maximize\n y"), UNSUPPORTED, "several objectives"),
    (lp("General\n x\n@General Constraints\n g: y = ABS ( x )"), UNSUPPORTED, "general constraints"),
    (lp("General\n x\n@PWLObj\n x: (0, 0) (1, 2)"), UNSUPPORTED, "piecewise"),
    (lp("General\n x\n@Pwl\n p: y = x 0.5 (0, 0) 1.5"), UNSUPPORTED, "piecewise"),
    (lp("General\n x\n@Scenario one"), UNSUPPORTED, "scenarios"),
]


@pytest.mark.parametrize(("text", "code", "words"), ERRORS, ids=range(len(ERRORS)))
def test_an_error(text, code, words):
    error = refused(text, code, format="lp")
    assert words in error.diagnostic.message
    errors = [found for found in mpsio.check(unmark(text)[0], format="lp") if found.severity == "error"]
    assert [(found.code, found.line, found.column) for found in errors] == [(code, error.line, error.column)]


def test_an_error_shows_its_line_and_a_caret():
    *_, line, caret = str(refused(lp(rows="c: x + y >= @z"), SYNTAX)).splitlines()
    assert line.endswith("c: x + y >= z") and caret.index("^") == line.index("z")


def test_a_file_that_is_cut_off_in_a_row_is_refused():
    with pytest.raises(mpsio.ParseError, match="unfinished"):
        mpsio.read(lp(rows="c: x + y >=", end="").encode())


def test_check_goes_on_after_an_error():
    rows = "a: x y >= 1\nb: x + 3 +\n y >= 1\nc: x + x >= 1\nd: x >= z"
    found = mpsio.check(lp("Bounds\n 2 x <= 4\n y <= -1", rows=rows).encode())
    expected = [(4, "error"), (5, "error"), (7, "warning"), (8, "error"), (10, "error"), (11, "warning")]
    assert [(item.line, item.severity) for item in found] == expected


def test_check_stops_at_100_findings():
    assert len(mpsio.check(lp(rows="x y >= 1\n" * 500).encode())) == 100


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lp(objective="x + @7 + y"), "constant"),
        (lp(rows="1 <= x <= @2"), "two comparisons"),
        (lp(rows="c: 0 >= -@1"), "left side is 0"),
        (lp(rows="x @=< 1"), "=<"),
        (lp(rows="@3x <= 1"), "splits only on blanks"),
        (lp(rows="@z[1] <= 1"), "square brackets"),
        (lp(rows="x = 1 @<-> y <= 1"), "only CPLEX"),
        (lp(rows="x + 2 y = @S1"), "only Xpress"),
        (lp("@Model cuts\n x <= 1"), "keyword"),
        (lp("@Integers\n x"), "upper bound 1"),
        (lp(rows="1e-14 x >= 1"), "HiGHS drops"),
        (lp(rows="1e16 x >= 1"), "HiGHS refuses"),
        (lp("Bounds\n 1 <= x <= 1e6\nSemi\n x"), "HiGHS can miss the optimum"),
    ],
)
def test_a_note(text, words):
    data, line, column = unmark(text)
    note, *hazards = mpsio.check(data, strict=True)
    assert {(item.severity, item.line) for item in hazards} <= {("note", None)}
    assert (note.severity, note.code, note.line, note.column) == ("note", "NW_LP_PORTABILITY", line, column)
    assert words in note.message and not mpsio.read(data).warnings


def test_a_portable_file_has_no_findings():
    assert mpsio.check(lp("Bounds\n x <= 4\nGeneral\n x").encode()) == []


@pytest.mark.parametrize(("dash", "encoding"), [("\N{MINUS SIGN}", "utf-8"), ("\N{EN DASH}", "cp1252")])
def test_a_dash_that_becomes_part_of_a_name_is_warned_of(dash, encoding):
    text = lp(rows=f"{dash}x + y + Paris{dash}Lyon + \N{EURO SIGN} >= 1").encode(encoding)
    with pytest.warns(mpsio.ParseWarning, match="typographic dash"):
        model = mpsio.read(text)
    assert f"{dash}x" in model.col_names
    assert [(item.code, item.count) for item in model.warnings] == [("NW_LP_DASH", 2)]
    with pytest.raises(mpsio.ParseError, match="typographic dash"):
        mpsio.read(text, strict=True)
