"""Every error that a file can cause in the four NAG routines, with its line."""

import gzip
import io

import numpy as np
import pytest
from mps_helpers import card
from vendor_helpers import (
    BOUNDS,
    COLUMNS,
    NAME,
    QUADOBJ,
    RANGES,
    ROWS,
    and_column,
    and_row,
    bounds,
    cone,
    deck,
    entry,
    failure,
    lines,
    marker,
)

import mpsio
from mpsio.nag import NagError, e04mxf, e04mzc, e04sac, h02buc

HEADER, LINE, MARKER = "INDICATOR", "ILLEGAL_DATA_LINE", "INVALID_INTORG_INTEND"
BAD_HEADER, NUMBER = "INVALID_INDICATOR", "ILLEGAL_NUMBER"
TOP = lines(NAME, "ROWS", ROWS)

# The file, e04mxf's ifail, e04sac's code, and the code of e04mzc and h02buc. None: not this routine's case.
CASES = {
    "objname late": (deck(rows=lines(ROWS, "@OBJNAME", entry("COST"))), 3, HEADER, BAD_HEADER),
    "objsense late": (deck("@OBJSENSE\n    MAX"), 3, HEADER, BAD_HEADER),
    "columns first": (lines(NAME, "@COLUMNS", COLUMNS, ""), 4, HEADER, BAD_HEADER),
    "rhs before columns": (lines(TOP, "@RHS", "COLUMNS", ""), 5, HEADER, BAD_HEADER),
    "ranges before rhs": (deck(f"@{RANGES}\nRHS", rhs=None), 6, HEADER, BAD_HEADER),
    "bounds before columns": (lines(TOP, "@BOUNDS", "COLUMNS", ""), 7, HEADER, BAD_HEADER),
    "bounds before ranges": (deck(f"{BOUNDS}\n@{RANGES}"), 7, HEADER, BAD_HEADER),
    "quadobj before bounds": (deck(f"{QUADOBJ}\n@{BOUNDS}"), 8, HEADER, None),
    "quadobj before columns": (lines(TOP, "@QUADOBJ", "COLUMNS", ""), 9, HEADER, BAD_HEADER),
    "unknown header": (deck("@SOS"), 10, HEADER, BAD_HEADER),
    "qmatrix": (deck("@QMATRIX"), 10, HEADER, BAD_HEADER),
    "lower-case header": (deck("@bounds"), 10, HEADER, BAD_HEADER),
    "title": (deck(head=f"@My model\n{NAME}"), 10, HEADER, BAD_HEADER),
    "cones": (deck("@" + cone("K", "QUAD", "X", "Y")), 10, None, BAD_HEADER),
    "quadobj": (deck(f"@{QUADOBJ}"), None, None, BAD_HEADER),
    "header twice": (deck(f"{BOUNDS}\n@{BOUNDS}"), 12, HEADER, BAD_HEADER),
    "no endata": (deck(end=""), 13, "ENDATA_NOT_FOUND", "ENDATA_NOT_FOUND"),
    "empty": ("", 14, "NE_NOT_READ_FILE", "ENDATA_NOT_FOUND"),
    "no header": ("@  some text\n", 14, HEADER, BAD_HEADER),
    "no rhs": (deck(rhs=None, end="@ENDATA"), 15, "MANDATORY", BAD_HEADER),
    "no columns": (lines(TOP, "@ENDATA", ""), 15, "MANDATORY", BAD_HEADER),
    "no name": ("@" + deck(head=""), None, None, BAD_HEADER),
    "name out of place": (deck(head="@NAME DEMO"), None, None, BAD_HEADER),
    "name too long": (deck(head="@NAME          NINELETTER"), None, None, BAD_HEADER),
    "text after header": (deck("@BOUNDS  X"), None, None, BAD_HEADER),
    "indented header": (deck("@ BOUNDS"), 16, LINE, BAD_HEADER),
    "indented name": (deck(head=f"@ {NAME}"), 16, LINE, BAD_HEADER),
    "data under name": (deck(head=f"{NAME}\n@ N  COST"), 16, LINE, LINE),
    "between fields": (and_column("@" + entry("W", "CAP", 1) + " ?"), 16, LINE, LINE),
    "after fields": (and_column("@" + entry("W", "CAP", 1).ljust(65) + "?"), 16, LINE, LINE),
    "dollar after fields": (and_column("@" + entry("W", "CAP", 1).ljust(65) + "$"), 16, LINE, LINE),
    "dollar line": (deck("@$ remark"), 16, LINE, LINE),
    "dollar field": (and_column("@" + entry("W", "CAP", 1, "$ remark")), 16, LINE, None),
    "star field": (and_column("@" + entry("W", "CAP", 1, "* remark")), 16, LINE, LINE),
    "free layout": (and_column("@ W CAP 1"), None, LINE, LINE),
    "blank line": (deck("@"), None, None, LINE),
    "no column name": (and_column("@" + entry("", "CAP", 1)), 16, LINE, "ILLEGAL_NAME"),
    "bad sense": (deck(head=f"{NAME}\nOBJSENSE\n@    UP"), 16, LINE, None),
    "lower-case sense": (deck(head=f"{NAME}\nOBJSENSE\n@    max"), 16, LINE, None),
    "two senses": (deck(head=f"{NAME}\nOBJSENSE\n    MAX\n@    MIN"), 16, LINE, None),
    "row type": (and_row("@" + card("Q", "R")), 17, "ROWS", "INVALID_ROW_TYPE"),
    "lower-case row type": (and_row("@" + card("e", "R")), 17, "ROWS", "INVALID_ROW_TYPE"),
    "no rows": (lines(NAME, "ROWS", "@COLUMNS", "RHS", "ENDATA", ""), 18, "ROWS_OR_CONS", "NO_ROWS"),
    "empty columns": (lines(TOP, "COLUMNS", "@RHS", "ENDATA", ""), None, None, "NO_COLS"),
    "no free row": (lines(NAME, "ROWS", card("L", "CAP"), "@COLUMNS", ""), None, None, "NO_OBJ"),
    "objname unknown": (deck(head=f"{NAME}\nOBJNAME\n@    GAIN"), 19, "OBJNAME", None),
    "objname not free": (deck(head=f"{NAME}\nOBJNAME\n@    CAP"), 19, "OBJNAME", None),
    "control in row": (and_row("@" + card("E", "R\x01")), 23, "PRINTABLE", "ILLEGAL_NAME"),
    "accent in row": (and_row("@" + card("E", "Ré")), 23, "PRINTABLE", "ILLEGAL_NAME"),
    "control in row entry": (and_column("@" + entry("W", "C\x02", 1)), 23, "PRINTABLE", "ILLEGAL_NAME"),
    "control in column": (and_column("@" + entry("W\x01", "CAP", 1)), 24, "PRINTABLE", "ILLEGAL_NAME"),
    "delete in column": (and_column("@" + entry("W\x7f", "CAP", 1)), 24, "PRINTABLE", "ILLEGAL_NAME"),
    "underscore in row": (and_row("@" + card("E", "R_1")), None, None, "ILLEGAL_NAME"),
    "underscore in column": (and_column("@" + entry("W_1", "CAP", 1)), None, None, "ILLEGAL_NAME"),
    "leading blank": (and_row("@" + card("E", " R")), None, None, "ILLEGAL_NAME"),
    "underscore in set": (deck(rhs="@" + entry("B_1", "CAP", 1)), None, None, "ILLEGAL_SETNAME"),
    "leading blank in set": (deck(rhs="@" + entry(" B", "CAP", 1)), None, None, "ILLEGAL_SETNAME"),
    "row twice": (and_row("@" + card("E", "CAP")), 25, "REPEAT_ROW", "REPEAT_ROW"),
    "split column": (and_column("@" + entry("Y", "NEED", 1)), 26, "COLUMNS", "SPLIT_COL"),
    "nested marker": (and_column(marker("INTORG"), "@" + marker("INTORG")), 27, MARKER, MARKER),
    "stray marker": (and_column("@" + marker("INTEND")), 28, MARKER, MARKER),
    "open marker": (lines(TOP, "COLUMNS", marker("INTORG"), COLUMNS, "@RHS", ""), 29, MARKER, None),
    "marker type": (and_column("@" + marker("INTBEG")), 30, MARKER, MARKER),
    "sos marker": (and_column("@" + marker("SOSORG")), 30, MARKER, MARKER),
    "lower-case marker": (and_column("@" + marker("intorg")), 30, MARKER, MARKER),
    "unknown row": (and_column("@" + entry("W", "CUP", 1)), 31, "ROWS", "UNKNOWN_ROWNAME"),
    "unknown rhs row": (deck(rhs="@" + entry("B", "CUP", 1)), 31, "ROWS", "UNKNOWN_ROWNAME"),
    "unknown range row": (deck("RANGES\n@" + entry("R", "CUP", 1)), 31, "ROWS", "UNKNOWN_ROWNAME"),
    "unknown column": (deck(bounds(("@UP", "W", 1))), 32, "COLUMNS", "UNKNOWN_COLNAME"),
    "unknown hessian column": (deck("QUADOBJ\n@" + entry("X", "W", 1)), 32, "COLUMNS", None),
    "crossed bounds": (deck(bounds(("LO", "X", 2), ("@UP", "X", 1))), 33, "BOUNDS", None),
    "negative upper": (deck(bounds(("@UP", "X", -1))), 33, "BOUNDS", None),
    "infinite lower": (deck(bounds(("@LO", "X", "1E20"))), 33, "BOUNDS", None),
    "infinite upper": (deck(bounds(("MI", "X"), ("@UP", "X", "-1E20"))), 33, "BOUNDS", None),
    "infinite row": (deck(rhs="@" + entry("B", "NEED", "1E20")), 33, "BOUNDS", None),
    "bound type": (deck(bounds(("@SC", "X", 1))), 33, "BOUNDS", "INVALID_BND_TYPE"),
    "lower-case bound type": (deck(bounds(("@up", "X", 1))), 33, "BOUNDS", "INVALID_BND_TYPE"),
    "lower integer": (deck(bounds(("@LI", "X", 1))), None, None, "INVALID_BND_TYPE"),
    "entry twice": (and_column("@" + entry("Z", "NEED", 1)), 34, "REPEAT_COLUMN", "REPEAT_ROW"),
    "cost twice": (and_column("@" + entry("W", "COST", 1, "COST", 2)), 34, "REPEAT_COLUMN", "REPEAT_ROW"),
    "bad number": (and_column("@" + entry("W", "CAP", "1.2.3")), 35, NUMBER, NUMBER),
    "no number": (and_column("@" + entry("W", "CAP")), 35, NUMBER, NUMBER),
    "bad bound": (deck(bounds(("@UP", "X", "one"))), 35, NUMBER, NUMBER),
    "no bound": (deck(bounds(("@UP", "X"))), 35, NUMBER, "INVALID_BND_VAL"),
    "needless bound": (deck(bounds(("@FR", "X", 1))), None, None, "INVALID_BND_VAL"),
    "needless text": (deck(bounds(("@BV", "X", "one"))), None, None, "INVALID_BND_VAL"),
    "endless line": (deck("@" + "*" * (2 << 20)), 16, LINE, "NO_NEWLINE"),
    "no last newline": (deck(end="@ENDATA").rstrip(), None, None, "NO_NEWLINE"),
    "cone too soon": (lines(TOP, "@" + cone("K", "QUAD", "X", "Y"), ""), None, HEADER, None),
    "cone and hessian": (deck(f"{QUADOBJ}\n@" + cone("K", "QUAD", "X", "Y")), None, HEADER, None),
    "hessian and cone": (deck(cone("K", "QUAD", "X", "Y") + f"\n@{QUADOBJ}"), None, HEADER, None),
    "cone type": (deck("@" + cone("K", "PEXP", "X", "Y", "Z")), None, HEADER, None),
    "lower-case cone type": (deck("@" + cone("K", "quad", "X", "Y")), None, HEADER, None),
    "empty cone": (deck("@" + cone("K", "QUAD")), None, "ILL_NCONEVAR", None),
    "small cone": (deck("@" + cone("K", "QUAD", "X")), None, "ILL_NCONEVAR", None),
    "small rotated cone": (deck("@" + cone("K", "RQUAD", "X", "Y")), None, "ILL_NCONEVAR", None),
    "cone twice": (deck(cone("K", "QUAD", "X", "Y") + "\n@" + cone("K", "QUAD")), None, "REPEAT_CONE", None),
    "member twice": (deck(cone("K", "QUAD", "X") + "\n@" + entry("X")), None, "REPEAT_CONEVAR", None),
    "unknown member": (deck(cone("K", "QUAD", "X") + "\n@" + entry("W")), None, "COLUMNS", None),
    "accent in cone": (deck("@" + cone("Ké", "QUAD", "X", "Y")), None, "PRINTABLE", None),
    "control in cone": (deck("@" + cone("K\x01", "QUAD", "X", "Y")), None, "PRINTABLE", None),
    "no cone name": (deck("@" + cone("", "QUAD", "X", "Y")), None, LINE, None),
}


def cases(column):
    return [pytest.param(case[0], case[column], id=name) for name, case in CASES.items() if case[column]]


def full(code):
    return code if code.startswith("NE_") else f"NE_MPS_{code}"


@pytest.mark.parametrize(("text", "ifail"), cases(1))
def test_e04mxf(text, ifail):
    error = failure(e04mxf, text)
    assert isinstance(error, NagError) and error.ifail == ifail, str(error)
    assert f"ifail = {ifail}" in str(error) and error.code.startswith("NE_")


@pytest.mark.parametrize(("text", "code"), cases(2))
def test_e04sac(text, code):
    error = failure(e04sac, text, "MPS")
    assert isinstance(error, NagError) and error.code == full(code), str(error)


@pytest.mark.parametrize("routine", [e04mzc, h02buc])
@pytest.mark.parametrize(("text", "code"), cases(3))
def test_mpsx_routines(routine, text, code):
    error = failure(routine, text)
    assert isinstance(error, NagError) and error.code == full(code), str(error)


@pytest.mark.parametrize(("position", "ifail"), [(1, 19), (2, 21), (3, 22), (4, 20)])
def test_e04mxf_name_not_found(position, ifail):
    text = deck(lines(RANGES, BOUNDS)).replace("COLUMNS", "@COLUMNS" if ifail == 19 else "COLUMNS")
    pnames = ["OTHER" if i == position else "" for i in range(5)]
    assert failure(e04mxf, text, pnames=pnames).ifail == ifail


@pytest.mark.parametrize("routine", [e04mzc, h02buc])
def test_mpsx_name_not_found(routine):
    assert failure(routine, deck(), prob_name="OTHER").code == "NE_MPS_PROB_NOT_FOUND"
    assert failure(routine, deck().replace("COLUMNS", "@COLUMNS"), obj_name="CAP").code == "NE_MPS_NO_OBJ"
    for option in ("rhs_name", "range_name", "bnd_name"):
        assert failure(routine, deck(), **{option: "OTHER"}).code == "NE_MPS_RHS_RANGE_BND_NOT_FOUND"


SDPA = ["2", "2", "2 -2", "1.0 2.0", "0 1 1 2 3.0", "1 2 2 2 4.0"]


def sdpa(line, text):
    return lines(*SDPA[: line - 1], "@" + text, *SDPA[line:], "")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (sdpa(6, "1 2 1 2 4.0"), "NE_DIAG_ELEMENTS"),
        (sdpa(6, "0 1 1 2 4.0"), "NE_DUPLICATE_ELEMENT"),
        *((lines('"remark', *SDPA[:count], ""), "NE_FILE_INCOMPLETE") for count in range(5)),
        (sdpa(1, "0"), "NE_INT"),
        (sdpa(2, "0"), "NE_INT"),
        (sdpa(3, "2 0"), "NE_INT_ARRAY"),
        (sdpa(5, "0 1 1 3 3.0"), "NE_INVALID_CS"),
        (sdpa(5, "0 1 0 2 3.0"), "NE_INVALID_CS"),
        (sdpa(5, "0 1 2 1 3.0"), "NE_INVALID_CS"),
        (sdpa(5, "0 1 x 2 3.0"), "NE_INVALID_FORMAT"),
        (sdpa(5, "0 1 1 2 x"), "NE_INVALID_FORMAT"),
        (sdpa(5, "0 1 1 2 " + "9" * 400), "NE_INVALID_FORMAT"),
        ("", "NE_NOT_READ_FILE"),
        (sdpa(5, "0 3 1 2 3.0"), "NE_OUT_OF_RANGE"),
        (sdpa(5, "3 1 1 2 3.0"), "NE_OUT_OF_RANGE"),
        (sdpa(3, "2"), "NE_WRONG_NUM_TOKENS"),
        (sdpa(4, "1.0"), "NE_WRONG_NUM_TOKENS"),
        (sdpa(6, "1 2 2 2"), "NE_WRONG_NUM_TOKENS"),
    ],
)
def test_e04sac_sdpa(text, code):
    error = failure(e04sac, text, "SDPA")
    assert isinstance(error, NagError) and error.code == code, str(error)


def test_e04sac_ftype():
    assert failure(e04sac, deck(), "LP").code == "NE_STR_UNKNOWN"
    assert failure(e04sac, deck(), None).code == "NE_BAD_PARAM"
    assert "this is an SDPA file" in str(failure(e04sac, sdpa(1, "2"), "M"))


def test_missing_file(tmp_path):
    path = tmp_path / "absent.mps"
    with pytest.raises(FileNotFoundError):
        e04mxf(path)
    calls = {
        e04mzc: "NE_NOT_READ_FILE",
        h02buc: "NE_NOT_READ_FILE",
        lambda p: e04sac(p, "S"): "NE_READ_ERROR",
    }
    for call, code in calls.items():
        with pytest.raises(NagError) as caught:
            call(path)
        assert (caught.value.code, caught.value.path) == (code, str(path))
        assert isinstance(caught.value.__cause__, FileNotFoundError)


def test_input_that_is_no_text():
    archive = io.BytesIO()
    np.savez(archive, a=np.zeros(1), b=np.zeros(1))
    for data in (gzip.compress(deck().encode())[:-30], archive.getvalue()):
        assert failure(e04mxf, data).ifail == 16
        assert failure(e04mzc, data).code == "NE_NOT_READ_FILE"
        assert failure(e04sac, data, "M").code == "NE_READ_ERROR"


def test_running_out_of_memory():
    class Exhausting(io.RawIOBase):
        def read(self, size=-1):
            raise MemoryError

    for call in (e04mxf, e04mzc, h02buc, lambda file: e04sac(file, "M")):
        with pytest.raises(MemoryError) as caught:
            call(Exhausting())
        assert isinstance(caught.value, NagError) and caught.value.code == mpsio.Code.NE_ALLOC_FAIL
        assert caught.value.ifail == (-999 if call is e04mxf else None)
