"""Each error's code and place, the form of messages, and how warnings are issued."""

import pickle
import re
import warnings
from pathlib import Path

import pytest
from mps_helpers import COLUMNS, INTEND, INTORG, ROWS, mps, refused, unmark, warned

import mpsio
from mpsio._formats.mps.faults import VERDICTS

SOSORG = " S1 a 'MARKER' 'SOSORG'"

FAULTS = {
    "NE_NOT_READ_FILE": ["", "\n \n", "* only a comment\n"],
    "NE_MPS_ENDATA_NOT_FOUND": [mps(end=""), mps(end="* ENDATA"), "NAME demo\n"],
    "NE_MPS_MANDATORY": ["NAME demo\n@ENDATA\n", f"ROWS\n{ROWS}\n@ENDATA\n"],
    "NE_MPS_PRINTABLE": [mps(columns=" x@\x00 cap 1"), mps(rows=" N a@\x1b[0m"), mps(rhs=" b cap 1@\x1a")],
    "NE_MPS_INVALID_INDICATOR": [
        mps("@BOUND\n UP s x 1"),
        mps("@COLUMNS\n w cap 1"),
        mps("@ROWS\n L more"),
        mps("@LAZYCONS\n L more"),
        mps("@NAME again"),
        mps("@OBJSENSE MIN", head="OBJSENSE MAX"),
        mps("OBJNAME @other", rows=ROWS + "\n N other"),
        mps(head="NAME\n@COLUMNS"),
        mps(rows=ROWS + "\n@RHS"),
        "NAME\n @N cost\nENDATA\n",
    ],
    "NE_MPS_INVALID_SENSE": [mps(head="OBJSENSE @UP"), mps(head="OBJSENSE\n  @MAXI")],
    "NE_MPS_NO_OBJ": [mps(head="OBJNAME @profit"), mps(head="OBJNAME\n @cap")],
    "NE_MPS_INVALID_ROW_TYPE": [mps(rows=ROWS + "\n @X more"), mps(rows=ROWS + "\n @LE more")],
    "NE_MPS_REPEAT_ROW": [
        mps(rows=ROWS + "\n L @cap"),
        mps(rows=ROWS + "\n N @cap"),
        mps(rows=ROWS + "\n E @cost"),
        mps(rows=ROWS + "\n N @cost"),
        mps(rows=ROWS + "\nLAZYCONS\n L @need"),
        mps(rows=" L r1\n L r2\n L r3\n L @r2\n L r4"),
    ],
    "NE_MPS_UNKNOWN_ROWNAME": [
        mps(columns=" x @CAP 1"),
        mps(columns=" x cap 1 @ca 1"),
        mps(rhs=" b @capp 1"),
        mps(rhs=" b cap 1\n b @oops 1"),
        mps("RANGES\n r cap 1 @x 1"),
        mps("QCMATRIX @oops\n x x 1"),
        mps("QSECTION @oops\n x x 1"),
        mps("INDICATORS\n IF @oops x 1"),
        mps(rows=" L r1\n L r2\n L r3", columns=" x r1 1 @r4 1"),
        mps(rows=" L r1\n L r2\n L r3", columns=" x r1 1 @r02 1"),
    ],
    "NE_MPS_UNKNOWN_COLNAME": [
        mps("CSECTION k 0 QUAD\n x\n @w"),
        mps("SOS\n S1 a\n    @w 1"),
        mps("SOS\n S1 a\n    @x:5"),
        mps("INDICATORS\n IF cap @w 1"),
    ],
    "NE_MPS_SPLIT_COL": [
        mps(columns=COLUMNS + "\n @y need 1"),
        mps(columns=" x1 cap 1\n x2 cap 1\n x3 cap 1\n @x2 need 1\n x4 cap 1"),
        mps(columns=f" x cap 1\n{INTORG}\n @x need 1"),
    ],
    "NE_MPS_REPEAT_COLUMN": [mps(columns=COLUMNS + "\n z cap 1 @need 6")],
    "NE_MPS_INVALID_INTORG_INTEND": [
        mps(columns=" m 'MARKER' @'INTEND'"),
        mps(columns=" x cap 1\n 'Marker' @need 1"),
        mps(columns=f"{INTORG}\n x cap 1\n m 'MARKER' @'INTORG'"),
        mps(columns=f"{INTORG}\n{INTEND}\n m 'MARKER' @'INTEGER'"),
    ],
    "NE_MPS_ILLEGAL_DATA_LINE": [
        mps(rows=ROWS + "\n L@"),
        mps(rows=ROWS + "\n L long_row_name @extra"),
        mps(columns=" x cap@"),
        mps(columns=" x cap 1 need@"),
        mps(columns=" x cap 1 need 2 @cost 3"),
        mps(rhs=" b cap 1 need 2 @cost 3"),
        mps("BOUNDS\n UP s x 1 @2"),
        mps("QUADOBJ\n x y@"),
        mps("QCMATRIX@\n x x 1"),
        mps("CSECTION k@\n x"),
        mps("CSECTION k 0 QUAD\n x @y"),
        mps("INDICATORS\n @IFF cap x 1"),
        mps("INDICATORS\n IF @cost x 1"),
        mps(head="OBJSENSE\n MAX\n @MIN"),
    ],
    "NE_MPS_ILLEGAL_NUMBER": [
        mps(columns=" x cap @one"),
        mps(columns=" x cap @inf"),
        mps(columns=" x cost @-1e999"),
        mps(rhs=" b cap @nan"),
        mps(rhs=" b @cost inf"),
        mps("RANGES\n r cap @1..2"),
        mps("BOUNDS\n UP s x @1x"),
        mps("QUADOBJ\n x x @Infinity"),
        mps("CSECTION k @1.5 PPOW\n x\n y"),
        mps("CSECTION k @zero QUAD\n x\n y"),
        mps("SOS\n S1 a\n    x @heavy"),
        mps("INDICATORS\n IF cap x @2"),
    ],
    "NE_MPS_INVALID_BND_TYPE": [mps("BOUNDS\n @XX s x 1"), mps("BOUNDS\n UP s x 1\n @PI s y 1")],
    "NE_MPS_INVALID_BND_VAL": [mps(f"BOUNDS\n {kind} s x@") for kind in ("UP", "LO", "LI", "UI", "SC", "SI")],
    "NE_MPS_INDICATOR": [mps("CSECTION k 0 @CUBE\n x")],
    "NE_MPS_ILL_NCONEVAR": [mps("CSECTION @k 0 PEXP\n x\nCSECTION l 0 QUAD\n y")],
    "NE_MPS_REPEAT_CONE": [mps("CSECTION k 0 QUAD\n x\nCSECTION @k 0 QUAD\n y")],
    "NE_MPS_REPEAT_CONEVAR": [mps("CSECTION k 0 QUAD\n x\n y\n @x")],
    "NE_MPS_INVALID_SOS": [
        mps("SOS\n @S3 a\n    x 1"),
        mps("SOS\n    @x 1"),
        mps(columns=f"{SOSORG}\n x cap 1").replace("RHS", "@RHS"),
    ],
}


@pytest.mark.parametrize(
    ("code", "text"),
    [pytest.param(code, text, id=f"{code}-{i}") for code in FAULTS for i, text in enumerate(FAULTS[code])],
)
def test_code_and_place(code, text):
    error = refused(text, code)
    data = unmark(text)[0]
    assert error.text == (data.decode().split("\n")[error.line - 1] if error.line else "")
    first = next(found for found in mpsio.check(data) if found.severity == "error")
    assert first == error.diagnostic


@pytest.mark.parametrize(
    ("option", "code"),
    [
        ("problem", "NE_MPS_PROB_NOT_FOUND"),
        ("objective", "NE_MPS_NO_OBJ"),
        ("rhs", "NE_MPS_RHS_RANGE_BND_NOT_FOUND"),
        ("bounds", "NE_MPS_RHS_RANGE_BND_NOT_FOUND"),
    ],
)
def test_an_option_names_what_is_not_there(option, code):
    assert "'absent'" in refused(mps(), code, **{option: "absent"}).message


@pytest.mark.parametrize(
    "text",
    [
        mps(head="NAME\n@OBJSENSE"),
        mps(head="NAME\n@OBJNAME"),
        mps("@OBJSENSE"),
    ],
)
def test_a_setting_without_its_value_is_not_passed_over(text):
    data, line, _ = unmark(text)
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(data, strict=True)
    assert caught.value.line in (line, line + 1)


@pytest.mark.parametrize("line", [" UP s 4", " UP x", " FR s", " UP s x y 4", " UP"])
def test_a_bound_that_lost_or_gained_a_field_adds_no_column(line):
    data, number, _ = unmark(mps(f"BOUNDS\n UP s y 1\n@{line}"))
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(data)
    assert caught.value.line == number


def test_text_after_a_header_warns():
    warned(mps(end="ENDATA @demo"), "NW_MPS_IGNORED_TEXT")
    warned(mps().replace("ROWS", "ROWS @3"), "NW_MPS_IGNORED_TEXT")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (mps(rows=ROWS + "\n L @cap\n X more"), "NE_MPS_REPEAT_ROW"),
        (mps(columns=COLUMNS + "\n @x need 1\n w oops 1"), "NE_MPS_SPLIT_COL"),
        (mps(columns=" x need 1\n x cap 1\n x @need 1\n x cost one"), "NE_MPS_REPEAT_COLUMN"),
        (mps(columns=" x @oops 1", end=""), "NE_MPS_UNKNOWN_ROWNAME"),
        (mps("CSECTION @k 0 PEXP\n x\nOOPS"), "NE_MPS_ILL_NCONEVAR"),
    ],
)
def test_the_earliest_error_is_raised(text, code):
    refused(text, code)


@pytest.mark.parametrize("marker", ["MARKER INTORG", '"MARKER" "INTORG"', "'MARKER' INTORG"])
def test_a_marker_without_its_quotes(marker):
    with pytest.raises(mpsio.ParseError, match=r":7:.*quotes"):
        mpsio.read(mps(columns=f" m {marker}\n x cap 1").encode())


@pytest.mark.parametrize("end", ["\r\n", "\r", "\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_places_count_lines_and_characters(encoding, end):
    text = mps(head="* é\n\nNAME", columns=" café  cap 1 @möre 2")
    data, line, column = unmark(text)
    with pytest.raises(mpsio.ParseError, match="'möre'") as caught:
        mpsio.read(data.decode().replace("\n", end).encode(encoding))
    assert (caught.value.line, caught.value.column, caught.value.text) == (
        line,
        column,
        " café  cap 1 möre 2",
    )


def test_the_message_and_attributes(tmp_path):
    path = tmp_path / "plan.mps"
    path.write_text(mps(rows=" G DEMAND", columns="    X17       DEMND     4.5"))
    with pytest.raises(ValueError) as caught:
        mpsio.read(path)
    error = caught.value
    assert str(error).splitlines() == [
        f"{path}:5:15: NE_MPS_UNKNOWN_ROWNAME: row 'DEMND' is not in ROWS (did you mean 'DEMAND'?)",
        "    X17       DEMND     4.5",
        "              ^^^^^",
    ]
    assert error.code is mpsio.Code.NE_MPS_UNKNOWN_ROWNAME
    assert (error.line, error.column, error.section, error.path) == (5, 15, "COLUMNS", str(path))


@pytest.mark.parametrize(
    "line", ["\tx\tcap\t@oops", f" {'x' * 5000} cap @oops", f" é\u202e cap @oops {'y' * 5000}"]
)
def test_the_caret_stays_under_the_word(line):
    _, shown, carets = str(refused(mps(columns=line), "NE_MPS_ILLEGAL_NUMBER")).split("\n")
    assert shown[carets.index("^") : len(carets)] == "oops"
    assert len(shown) < 120 and shown.isprintable()


def test_messages_are_short_and_escaped():
    assert len(str(refused(mps(columns=f" x @{'r' * 100_000} 1"), "NE_MPS_UNKNOWN_ROWNAME"))) < 400
    message = str(refused(mps(columns=" x@\x1b[2J cap 1"), "NE_MPS_PRINTABLE"))
    assert "\x1b" not in message and "\\x1b" in message


def test_errors_and_warnings_pickle():
    error = refused(mps(columns=" x @oops 1"), "NE_MPS_UNKNOWN_ROWNAME")
    for original in (error, mpsio.ParseWarning(error.diagnostic)):
        copy = pickle.loads(pickle.dumps(original))
        assert (type(copy), str(copy), vars(copy)) == (type(original), str(original), vars(original))


def test_each_kind_of_warning_comes_once_with_a_count():
    data, line, _ = unmark(mps("BOUNDS\n UP s @x -1\n UP s w 1\n UP s y -1\n UP s z -1"))
    with pytest.warns(mpsio.ParseWarning) as issued:
        model = mpsio.read(data)
    assert [(found.code, found.line, found.count) for found in model.warnings] == [
        ("NW_MPS_NEGATIVE_UPPER", line, 3),
        ("NW_MPS_NEW_COLUMN", line + 1, 1),
    ]
    assert [item.filename for item in issued] == [__file__] * 2
    assert "3 times" in str(issued[0].message)


def test_a_refused_file_issues_no_warnings():
    with warnings.catch_warnings(action="error"), pytest.raises(mpsio.ParseError, match="ENDATA"):
        mpsio.read(mps("BOUNDS\n UP s w 1", end="").encode())


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        mpsio.read(tmp_path / "absent.mps")
    with pytest.raises(OSError):
        mpsio.read(tmp_path)


def test_the_docs_list_every_code_that_the_parser_reports():
    page = (Path(__file__).parents[3] / "docs" / "errors.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"`(N[EW]_\w+)`", page))
    only_for_presets = {"NE_MPS_ILLEGAL_NAME", "NE_MPS_ILLEGAL_SETNAME"}
    assert {verdict.code for verdict in VERDICTS.values() if verdict.severity} - only_for_presets <= listed
    assert listed <= set(mpsio.Code)
