"""The two layouts, comments, and files as people save and type them."""

import io
import re

import pytest
from mps_helpers import INF, card, col_bounds, content, dense, load, mps, refused, row_bounds, warned

import mpsio


def fixed(row="cap", x="x", y="y", sets="b"):
    lines = [
        "NAME          demo",
        "OBJSENSE",
        "    MAX",
        "ROWS",
        card("N", "cost"),
        card("L", row),
        card("G", "need"),
        "COLUMNS",
        card("", x, "cost", "1.5", row, "2"),
        card("", x, "need", "3"),
        card("", "mark", "'MARKER'", "", "'INTORG'"),
        card("", y, row, "-5"),
        card("", "mark", "'MARKER'", "", "'INTEND'"),
        "RHS",
        card("", sets, row, "10", "need", "1"),
        "RANGES",
        card("", sets, row, "4"),
        "BOUNDS",
        card("FR", sets, x),
        card("UP", sets, y, "7"),
        "QUADOBJ",
        card("", x, y, "8"),
        f"QCMATRIX      {row}",
        card("", y, y, "9"),
        "CSECTION      k         0              QUAD",
        card("", y),
        card("", x),
        "SOS",
        card("S1", "set"),
        card("", x, "", "1"),
        card("", y, "", "2"),
        "INDICATORS",
        card("IF", row, y, "1"),
        "ENDATA",
    ]
    return "\n".join(lines) + "\n"


CLEAN = fixed()
FREE = re.sub(" +", " ", CLEAN)
ACCENTED = fixed("größe", "café", "à€")


def renamed(row, x, y, sets="b"):
    names = {"row_names": [row, "need"], "col_names": [x, y]}
    return content(load(CLEAN)) | names | dict.fromkeys(("rhs_name", "ranges_name", "bounds_name"), sets)


def test_the_sample_means_what_it_says():
    model = load(CLEAN)
    assert (model.sense, model.c.tolist(), dense(model.A)) == ("max", [1.5, 0], [[2, -5], [3, 0]])
    assert (row_bounds(model), col_bounds(model)) == ([(6, 10), (1, INF)], [(-INF, INF), (0, 7)])
    assert (dense(model.Q), dense(model.quadratic_rows[0])) == ([[0, 8], [8, 0]], [[0, 0], [0, 9]])
    assert (model.cones[0].columns.tolist(), model.sos[0].weights.tolist()) == ([1, 0], [1, 2])


@pytest.mark.parametrize(
    ("text", "layout"), [(CLEAN, "fixed"), (CLEAN, "free"), (FREE, "free"), (FREE, "auto")]
)
def test_layouts_agree(text, layout):
    assert content(load(text, layout=layout)) == content(load(CLEAN))


@pytest.mark.parametrize("layout", ["auto", "fixed"])
@pytest.mark.parametrize(
    "names",
    [
        ("cap a", "x", "y", "b"),
        ("cap", "x 1", "x 2", "b"),
        ("cap", "x", "y", "set 1"),
        ("cap", "x", "y", ""),
        ("a  b c d", "1 2 3 4", "1 2", "a b"),
        ("need 1", "cost 1", "y", "need 2"),
        ("öl a", "é 1", "é 2", "b"),
    ],
    ids=str,
)
def test_blanks_in_fixed_names(names, layout):
    assert content(load(fixed(*names), layout=layout)) == renamed(*names)


@pytest.mark.parametrize("layout", ["auto", "fixed"])
def test_a_blank_name_field_continues_the_last(layout):
    text = CLEAN.replace(card("", "x", "need", "3"), card("", "", "need", "3"))
    text = text.replace(card("UP", "b", "y", "7"), card("UP", "", "y", "7"))
    assert content(load(text, layout=layout)) == content(load(CLEAN))


def test_a_late_blank_name_needs_no_second_pass():
    class Pipe(io.RawIOBase):
        def __init__(self, data):
            self.readinto = io.BytesIO(data).readinto

        def readable(self):
            return True

    columns = [card("", f"x{i}", "cap", "1") for i in range(50_000)] + [card("", "last one", "cap", "2")]
    model = mpsio.read(Pipe(mps(columns="\n".join(columns)).encode()))
    assert (model.col_names[-1], model.A.sum()) == ("last one", 50_002)


def test_a_forced_layout_refuses_the_other():
    assert (
        "layout="
        in refused(FREE.replace(" N cost", " N @cost"), "NE_MPS_ILLEGAL_DATA_LINE", layout="fixed").message
    )
    text = mps(rows=" N  cost\n L  cap @a")
    assert "layout=" in refused(text, "NE_MPS_ILLEGAL_DATA_LINE", layout="free").message


def test_a_line_with_two_readings_warns():
    text = mps(columns="    @x cap 1   need                 3")
    assert warned(text, "NW_MPS_AMBIGUOUS_LAYOUT").col_names == ["x"]
    assert dense(load(text, layout="free").A) == [[1], [3]]


def test_blanks_in_earlier_names_settle_a_line_with_two_readings():
    columns = card("", "w 1", "cap", "2") + "\n    x cap 1   need                 3"
    assert load(mps(columns=columns)).col_names == ["w 1", "x cap 1"]


@pytest.mark.parametrize(
    "names",
    [
        ("RHS", "BOUNDS", "ENDATA", "RANGES"),
        ("NAME", "OBJSENSE", "MARKER", "ROWS"),
        ("1", "2", "3", "4"),
        ("1e5", "inf", "nan", "b"),
        ("$r", "$x", "*y", "b"),
        ("*r", "x*", "y$", "$b"),
        ("NEED", "X", "x", "b"),
        ("r" * 300, "x[1,'a']", "y" * 70_000, "s" * 100),
    ],
    ids=lambda names: str(names)[:40],
)
def test_awkward_names(names):
    spelling = dict(zip(("cap", "x", "y", "b"), names, strict=True))
    assert content(load(re.sub(r"\b(cap|x|y|b)\b", lambda word: spelling[word[0]], FREE))) == renamed(*names)
    if max(map(len, names)) <= 8:
        assert content(load(fixed(*names))) == renamed(*names)


def each_line(change, text=CLEAN):
    return "".join(change(line) + "\n" for line in text.splitlines())


def lower_keywords(text):
    return re.sub(r"\b[A-Z][A-Z1]*\b", lambda word: word[0].lower(), text)


HARMLESS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "mixed line ends": lambda text: text.replace("S\n", "S\r\n").replace("1\n", "1\r"),
    "no final newline": str.rstrip,
    "Ctrl-Z": lambda text: text + "\x1a",
    "Ctrl-Z on the last line": lambda text: text.rstrip() + "\x1a",
    "tabs": lambda text: re.sub(" +", "\t", text),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n \t \n"),
    "trailing blanks": lambda text: text.replace("\n", " \t \n"),
    "padded cards": lambda text: each_line(lambda line: line.ljust(80), text),
    "lower case": lower_keywords,
    "comment lines": lambda text: "* é\n" + text.replace("\n", "\n* ENDATA\n$ x cap 1\n*\n"),
    "dollar comments": lambda text: text.replace("\n", "   $ a b c d e f g h i j k l m\n"),
    "star comments": lambda text: text.replace("\n", " *note 1\n"),
    "page breaks": lambda text: text.replace("RHS\n", "\f\nRHS\n"),
}


@pytest.mark.parametrize("text", [CLEAN, FREE], ids=["fixed", "free"])
@pytest.mark.parametrize("change", HARMLESS)
def test_harmless_changes(change, text):
    assert content(load(HARMLESS[change](text))) == content(load(CLEAN))


@pytest.mark.parametrize("change", [name for name in HARMLESS if name != "tabs"])
def test_harmless_changes_beside_blanks_in_names(change):
    names = ("cap a", "x 1", "x 2", "set 1")
    assert content(load(HARMLESS[change](fixed(*names)))) == renamed(*names)


@pytest.mark.parametrize("layout", ["auto", "fixed"])
@pytest.mark.parametrize("names", [("cap", "x", "y"), ("cap a", "x 1", "x 2")])
@pytest.mark.parametrize("number", ["00000010", "DEMO0010"])
def test_sequence_numbers(number, names, layout):
    text = each_line(lambda line: line.ljust(72) + number, fixed(*names))
    assert content(load(text, layout=layout)) == renamed(*names)


def test_a_free_line_that_reaches_column_73_loses_nothing():
    model = load(mps(columns=" x cap 2 need".ljust(73) + "35", head="NAME".ljust(20) + "demo"))
    assert dense(model.A) == [[2], [35]]


def test_a_dollar_opens_a_comment_in_field_3_or_5():
    columns = [
        card("", "x", "cap", "2", "$ need", "3"),
        card("", "x", "$ need", "3"),
        card("", "y", "cap", "1"),
    ]
    assert dense(load(mps(columns="\n".join(columns))).A) == [[2, 1], [0, 0]]


def test_a_declared_name_wins_over_a_comment():
    model = load(
        mps(rows=" L cap\n L $r\n L *r", columns=" x cap 1 $r 2\n y cap 3 *r 4\n z cap 5 $s 6", rhs="")
    )
    assert dense(model.A) == [[1, 3, 5], [2, 0, 0], [0, 4, 0]]


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: ("\ufeff" + text).encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("cp1252"),
    ],
    ids=["UTF-8", "UTF-8 mark", "UTF-16", "UTF-16 BE", "UTF-16 CRLF", "Windows-1252"],
)
def test_encodings(encode):
    model = load(encode(ACCENTED))
    assert content(model) == renamed("größe", "café", "à€")
    assert model.col_names.index("à€") == 1


def test_a_named_encoding():
    assert load(fixed(x="икс").encode("cp1251"), encoding="cp1251").col_names == ["икс", "y"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_options_match_names_in_either_encoding(encoding):
    text = mps(head="NAME été", rows=" N a\n N coût", columns=" x coût 2", rhs=" b a 1\n süd coût 3")
    model = load(text.encode(encoding), problem="été", objective="coût", rhs="süd")
    assert (model.c.tolist(), model.offset, model.rhs_name) == ([2], -3, "süd")


def test_a_windows_comment_does_not_spoil_utf8_names():
    assert load(b"* caf\xe9\n" + ACCENTED.encode()).col_names == ["café", "à€"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_non_breaking_spaces(encoding):
    with pytest.warns(mpsio.ParseWarning, match=":1:5: NW_NON_BREAKING_SPACE"):
        model = mpsio.read(CLEAN.replace(" ", "\xa0").encode(encoding))
    assert content(model) == content(load(CLEAN)) and len(model.warnings) == 1


def test_one_non_breaking_space():
    model = warned(mps(columns=" w cap 1\n x@\xa0cap 2\n y cap 3"), "NW_NON_BREAKING_SPACE")
    assert (model.col_names, dense(model.A)[0]) == (["w", "x", "y"], [1, 2, 3])


@pytest.mark.parametrize(
    "title",
    [
        "@Production plan",
        "  @Plan, March\n  ====\n",
        "@Rows and columns of the plan",
        "@Name of the model: plan",
    ],
)
def test_a_title_above_name(title):
    assert content(warned(f"{title}\n{CLEAN}", "NW_TITLE")) == content(load(CLEAN))


@pytest.mark.parametrize("text", [CLEAN, FREE], ids=["fixed", "free"])
def test_unindented_data_lines(text):
    text = each_line(str.lstrip, text).replace("MAX", "@MAX")
    assert content(warned(text, "NW_MPS_INDENTATION")) == content(load(CLEAN))


def test_an_unindented_set_may_be_called_rhs():
    assert warned(mps(rhs="@RHS cap 10"), "NW_MPS_INDENTATION").row_upper[0] == 10


@pytest.mark.parametrize("margin", [" ", "    ", "\t"])
@pytest.mark.parametrize("names", [("cap", "x", "y"), ("cap a", "x 1", "x 2")])
def test_a_wholly_indented_file(margin, names):
    text = each_line(lambda line: margin + line, "* note\n@" + fixed(*names).replace("RHS", "* note\nRHS"))
    assert content(warned(text, "NW_MPS_INDENTATION")) == renamed(*names)


def test_one_indented_header():
    assert warned(mps(" @BOUNDS\n UP s x 4"), "NW_MPS_INDENTATION").col_upper[0] == 4


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (" x cap @6,75", "comma"),
        (" x cap @1,000.5", "separator"),
        (" x cap @9/10", "fraction"),
        (" x cap @\u22121", "minus"),
        (" x cap @NaN", "NaN"),
        (" x cap @1.0+3", "exponent"),
    ],
)
def test_an_unclear_number_has_its_cause_named(line, cause):
    assert cause in refused(mps(columns=line), "NE_MPS_ILLEGAL_NUMBER").message


@pytest.mark.parametrize("line", ["@ x,cap,2", "@ x;cap;2", "@x,cap,2"])
def test_commas_between_fields_are_named(line):
    assert "comma" in refused(mps(columns=line), "NE_MPS_ILLEGAL_DATA_LINE", column=False).message
