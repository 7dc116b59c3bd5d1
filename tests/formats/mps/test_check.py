"""`check` on MPS files: every finding once, and notes on what other solvers would do."""

import gzip
import warnings

import pytest
from fuzz.oracle import agreed, tunings
from mps_helpers import COLUMNS, INTEND, INTORG, ROWS, card, load, mps, unmark

import mpsio


def check(text, **options):
    with warnings.catch_warnings(action="error"):
        return mpsio.check(unmark(text)[0], **options)


def faults(text, **options):
    return [(found.code, found.line) for found in check(text, **options) if found.severity != "note"]


def test_a_portable_file_has_no_findings():
    assert check(mps("RANGES\n r cap 1\nBOUNDS\n UP s x 4", head="NAME a\nOBJSENSE\n MAX")) == []


def test_all_findings_come_in_file_order():
    text = mps(
        "BOUNDS\n UP s x -1\n XX s y 1\n UP s w 1",
        rows=ROWS + "\n L cap",
        columns=" x cap one\n x need 1\n y oops 1\n z cap 1 cap 2",
        end="",
    )
    found = agreed(mpsio.check, text.encode(), tunings())
    assert [(item.severity, item.code, item.line, item.section) for item in found] == [
        ("error", "NE_MPS_REPEAT_ROW", 6, "ROWS"),
        ("error", "NE_MPS_ILLEGAL_NUMBER", 8, "COLUMNS"),
        ("error", "NE_MPS_UNKNOWN_ROWNAME", 10, "COLUMNS"),
        ("error", "NE_MPS_REPEAT_COLUMN", 11, "COLUMNS"),
        ("warning", "NW_MPS_NEGATIVE_UPPER", 15, "BOUNDS"),
        ("error", "NE_MPS_INVALID_BND_TYPE", 16, "BOUNDS"),
        ("warning", "NW_MPS_NEW_COLUMN", 17, "BOUNDS"),
        ("error", "NE_MPS_ENDATA_NOT_FOUND", None, None),
    ]


@pytest.mark.parametrize(
    "text",
    [
        mps(rows=" N cost\n @X cap\n G need"),
        mps(rows=" @X cost\n L cap\n G need", head="NAME\nOBJNAME cost"),
        mps(rows=" N cost\n G need", columns=COLUMNS.replace("cap", "@cap", 1)),
        mps("BOUNDS\n UP s x 1\nSOS\n S1 a\n    x 1", columns=" x cap @one\n y cap 1"),
        mps(columns=" x cap 1\n y cap 1\n @x need 1\n x cost 1"),
        mps(columns=f" m 'MARKER' @'INTOGR'\n x cap 1\n{INTEND}"),
        mps(columns=f"{INTORG}\n x cap 1\n m 'MARKER' @'INTEDN'\n{INTORG}\n y cap 1\n{INTEND}"),
        mps("BOUNDS\n LO s x @one\n UP s x -1"),
        mps("QMATRIX\n x y @one\n y x 1"),
        mps("CSECTION k 0 PEXP\n x\n @w\n y"),
        mps("CSECTION k 0 @CUBE\n x\n y"),
        mps("SOS\n @S3 a\n    x 1\n    y 2"),
        mps("QCMATRIX @oops\n x x 1\n y y 1"),
        mps("@GENCONS\n MAX g\n  x\n  y"),
        mps().replace("COLUMNS", "@COLUMS"),
        mps().replace("ROWS", "@ROW"),
        mps().replace("COLUMNS\n", "@"),
        mps().replace("ROWS\n", "@"),
        mps("@ UP s x 1\n UP s y 1\n LO s z 1"),
    ],
    ids=range(19),
)
def test_one_cause_gives_one_finding(text):
    assert [line for _, line in faults(text)] == [unmark(text)[1]], faults(text)


def test_a_resumed_column_stays_one_column():
    text = mps("QMATRIX\n x y 1\n y x 1\n z x 1\n x z 1", columns=" x cap 1\n y cap 1\n x need 1\n z cap 1")
    assert [found.code for found in agreed(mpsio.check, text.encode(), tunings())] == ["NE_MPS_SPLIT_COL"]


def test_checking_goes_on_after_an_unknown_section():
    assert faults(mps("GENCONS\n MAX g\nBOUNDS\n UP s x one")) == [
        ("NE_MPS_INVALID_INDICATOR", 13),
        ("NE_MPS_ILLEGAL_NUMBER", 16),
    ]


@pytest.mark.parametrize("count", [99, 100, 101, 5000])
def test_at_most_a_hundred_findings(count):
    text = mps(columns="\n".join(f" x{i} cap bad" for i in range(count)))
    assert [found.line for found in check(text)] == list(range(7, 7 + min(count, 100)))


def test_options_apply():
    repeated, negative = mps(columns=" x cap 1 cap 2"), mps("BOUNDS\n UP s x -1")
    assert faults(repeated) == [("NE_MPS_REPEAT_COLUMN", 7)] and faults(repeated, duplicates="sum") == []
    assert [found.severity for found in check(negative)] == ["warning"]
    assert [found.severity for found in check(negative, strict=True)] == ["error"]
    assert [found.severity for found in check(mps(head=""), strict=True)] == ["note"]
    with pytest.raises(ValueError, match="layout"):
        check(mps(), layout="loose")
    with pytest.raises(TypeError, match="duplicate"):
        check(mps(), duplicate="sum")


def test_faults_of_the_whole_input_are_listed_not_raised(tmp_path):
    assert faults("") == [("NE_NOT_READ_FILE", None)]
    assert faults(gzip.compress(mps().encode())[:-12])[-1][0] == "NE_COMPRESSION"
    assert [code for code, _ in faults("<!DOCTYPE html>\n<html>404</html>")] == ["NE_WRONG_FORMAT"]
    with pytest.raises(FileNotFoundError):
        mpsio.check(tmp_path / "absent.mps")


NOTES = {
    "same line": mps(head="NAME\n@OBJSENSE MAX"),
    "follows NAME": mps("@OBJSENSE\n MAX"),
    "OBJNAME": mps(head="NAME\n@OBJNAME\n cost"),
    "no NAME": mps(head=""),
    "no RHS": mps(rhs=None),
    "D exponent": mps(columns=" x cap 1\n y cap @1D3"),
    "1e30 is safer": mps("BOUNDS\n UP s x 1\n UP s y @Inf"),
    "read as infinite": mps("BOUNDS\n UP s x 1\n UP s @y 1e30"),
    "tabs": mps(columns=" x cap 1\n y@\tcap 1"),
    "lower case": mps("BOUNDS\n UP s x 1\n @up s y 1"),
    "$ comment": mps(columns=" x cap 1\n y cap 1 @$ note"),
    "has a blank": mps(columns=card("", "@x 1", "cap", "1").replace("@x 1", "@x 1 ")),
    "further N row": mps(rows=ROWS + "\n N @other"),
    "marked integer": mps(columns=f"{INTORG}\n x cap 1\n{INTEND}"),
    "set name is left out": mps(rhs=" @cap 1"),
    "same value twice": mps(rhs=" b cap 1\n b @cap 1"),
    "minus its constant": mps(rhs=" b cap 1\n b @cost 1"),
    "range of N row": mps("RANGES\n r @cost 1"),
    "no lower bound": mps("BOUNDS\n SC s @x 5"),
    "QSECTION": mps("@QSECTION cost\n x x 1"),
    "no weight": mps("SOS\n S1 a\n    @x"),
    "SOS markers": mps(columns=" a 'MARKER' @'SOSORG'\n x cap 1\n e 'MARKER' 'SOSEND'"),
    "only CPLEX reads 'FF'": mps("INDICATORS\n @FF cap x 1"),
}


@pytest.mark.parametrize("phrase", NOTES)
def test_portability_notes(phrase):
    data, line, column = unmark(NOTES[phrase])
    load(data, strict=True)
    (note,) = (item for item in agreed(mpsio.check, data, tunings((1, 1000))) if phrase in item.message)
    assert (note.severity, note.code, note.line, note.column) == ("note", "NW_MPS_PORTABILITY", line, column)


@pytest.mark.parametrize("lines", [" UP s x -1", " UP s x 1\n UP t y 1", " UP s x 1\n UP s x 2"])
def test_warnings_name_the_solvers_that_differ(lines):
    (warning,) = check(mps(f"BOUNDS\n{lines}"))
    assert warning.severity == "warning" and "HiGHS" in warning.message


def test_a_note_stands_for_all_lines_of_its_kind():
    (note,) = check(mps(columns="\n".join(f" x{i} cap 1d0" for i in range(500))))
    assert (note.line, note.count) == (7, 500)
