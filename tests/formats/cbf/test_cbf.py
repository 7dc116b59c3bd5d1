"""Reading CBF files."""

import gzip
import io
import random
import tracemalloc

import numpy as np
import pytest
from fuzz.cbf import MATRICES, SCALARS
from fuzz.oracle import agreed, attempt, snapshot, tunings

import mpsio
from mpsio import ParseError, ParseWarning

START = "VER|3|OBJSENSE|MIN|"
SMALL = START + "VAR|2 1|F 2|CON|2 1|L+ 2|"  # 10 lines
MATRIX = START + "PSDVAR|2|1|3|PSDCON|1|2|VAR|1 1|F 1|CON|1 1|L= 1|"  # 17 lines
WEIGHTS = "VER|3|POWCONES|1 2|2|1|3|OBJSENSE|MIN|"  # 9 lines
FEW_TUNINGS = [{"threads": 1}, {"threads": 3, "chunk_size": 1}, {"threads": 2, "chunk_size": 40}]


def text(lines):
    return lines.replace("|", "\n").encode()


def cones(model):
    return [(kind, size, *weights.tolist()) for kind, size, weights in model.cones]


def entries(matrix):
    return dict(matrix.todok().items())


def test_scalar_cones():
    model = agreed(mpsio.read_cbf, SCALARS, tunings())
    assert cones(model) == [
        *[("L=", 1), ("L-", 1), ("F", 1), ("Q", 2), ("EXP*", 3), ("POW", 4, 1, 1, 2.5), ("POW", 3, 1, 3)],
        *[("L+", 2), ("QR", 3), ("POW*", 3, 4, 1), ("EXP", 3)],
    ]
    listed = {(3, 1): -1e-3, (0, 1): -2, (1, 0): 1, (14, 11): -0.25}
    assert entries(model.A) == listed | {(14 + col, col): -1 for col in range(1, 12)}
    assert model.b.tolist() == [-4, *[0] * 6, 1, *[0] * 18]
    assert model.c.tolist() == [1.5, *[0] * 10, -2]
    assert np.flatnonzero(model.integrality).tolist() == [0, 2]
    assert (model.sense, model.offset, model.Q, model.warnings) == ("max", 7, None, ())


def test_matrices():
    model = agreed(mpsio.read_cbf, MATRICES, tunings())
    assert cones(model) == [("L=", 1), ("L+", 1), ("PSD", 1), ("PSD", 6), ("PSD", 3)]
    assert model.c.tolist() == [0, 0, 1, 6, 0]
    # The slack is the row of CON, the first variable, the two constraints, and the matrix variable.
    slack = model.b - model.A @ [1, 10, 100, 1000, 10000]
    assert slack.tolist() == [20 + 10000 + 70000 - 9, 1, 6, 0, 0, 0.5, 80, 40, 0, 100, 1000, 10000]


def test_entries_in_any_order():
    dense = np.random.default_rng(0).integers(-2, 3, (90, 40)) / 7
    lines = [f"{row} {col} {value}|" for (row, col), value in np.ndenumerate(dense)]
    by_column = sorted(lines, key=lambda line: int(line.split()[1]))
    for order in (lines, by_column, by_column[::-1], random.Random(0).sample(lines, len(lines))):
        data = text(START + f"VAR|40 2|F 30|Q 10|CON|90 1|L= 90|ACOORD|{len(order)}|" + "".join(order))
        A = agreed(mpsio.read_cbf, data, FEW_TUNINGS).A
        assert np.array_equal(A.toarray(), -np.vstack((dense, np.eye(40)[30:])))
        assert A.data.all() and A.indices.tolist() == A.tocsr().tocsc().indices.tolist()


@pytest.mark.parametrize(
    "data",
    [
        SCALARS.replace(b"\n", b"\r\n"),
        SCALARS.replace(b" ", b" \t").replace(b"\n", b" \n  "),
        SCALARS.replace(b"\n\n", b"\n"),
        SCALARS.replace(b"\n", b"\n# note\n\n"),
        SCALARS.replace(b"VER\n3", b"VER\n4"),
        SCALARS + text("PSDVARRANK1|0|HCOORD|0|PSDCON|0|"),
        gzip.compress(SCALARS.replace(b"BCOORD\n2", b"#" + b"-" * 3_000_000 + b"\nBCOORD\n2")),
    ],
    ids=["crlf", "blanks", "dense", "comments", "version 4", "empty items", "long comment"],
)
def test_other_spellings(data):
    model = attempt(mpsio.read_cbf, io.BytesIO(data))
    model.warnings = ()
    assert snapshot(model) == snapshot(mpsio.read_cbf(SCALARS))


ERRORS = [
    ("OBJSENSE|MIN|", "SYNTAX", 1, "start with VER"),
    ("VER|5|", "UNSUPPORTED", 1, "version 5"),
    ("VER|3|VAR|1 1|F 1|", "SYNTAX", 3, "no OBJSENSE"),
    ("VER|3|OBJSENSE|min|", "SYNTAX", 4, "MIN or MAX"),
    (START + "OBJSENSE|MAX|", "SYNTAX", 5, "twice"),
    (START + "var|", "SYNTAX", 5, "upper case"),
    (START + "BOUNDS|", "SYNTAX", 5, "'BOUNDS' is not a keyword"),
    (START + "QKDCONES|", "UNSUPPORTED", 5, "QKDCONES"),
    (MATRIX + "PSDVARRANK1|1|0|", "UNSUPPORTED", 18, "PSDVARRANK1"),
    (START + "VAR|4 2|F 1|GMEANABS 3|", "UNSUPPORTED", 8, "GMEANABS"),
    (START + "VAR|3 1|PSD 3|", "UNSUPPORTED", 7, "'PSD'"),
    (START + "VAR|4 3|SVECPSD 3|F x|", "UNSUPPORTED", 7, "SVECPSD"),
    (START + "VAR|3 1|F 2|", "SYNTAX", 5, "add up to 2"),
    (START + "VAR|4 1|EXP 4|", "SYNTAX", 7, "must be 3, not 4"),
    (START + "VAR|1 1|QR 1|", "SYNTAX", 7, "at least 2"),
    (START + "VAR|0 1|Q 0|", "SYNTAX", 7, "at least 1"),
    (START + "VAR|3 1|@0:POW 3|", "INDEX", 7, "POWCONES"),
    (START + "VAR|3 1|@0:Q 3|", "SYNTAX", 7, "written as Q"),
    (WEIGHTS + "VAR|3 1|POW 3|", "SYNTAX", 12, "@k:POW"),
    (WEIGHTS + "VAR|3 1|@1:POW 3|", "INDEX", 12, "POWCONES"),
    (WEIGHTS + "VAR|3 1|@0:POW* 3|", "INDEX", 12, "POW*CONES"),
    (WEIGHTS + "VAR|1 1|@0:POW 1|", "SYNTAX", 12, "at least 2"),
    (START + "POWCONES|1 2|2|1|0|", "ILLEGAL_NUMBER", 9, "positive"),
    (START + "POWCONES|1 2|3|1|1|", "SYNTAX", 7, "count"),
    (START + "POWCONES|1 3|1|1|1|1|", "SYNTAX", 5, "make 2"),
    (START + "PSDCON|2|1|0|", "SYNTAX", 8, "at least 1"),
    (START + "INT|1|0|", "SYNTAX", 5, "VAR, which must come before"),
    (SMALL + "ACOORD|1|0 0 1|1 1 1|", "SYNTAX", 14, "more lines"),
    (SMALL + "ACOORD|2|0 0 1|BCOORD|0|", "ILLEGAL_NUMBER", 14, "BCOORD"),
    (SMALL + "ACOORD|999999999999|0 0 1|", "CUT_OFF", 13, "after 1 of"),
    (SMALL + "OBJBCOORD|", "CUT_OFF", 11, "OBJBCOORD"),
    (SMALL + "ACOORD|1|2 0 1|", "INDEX", 13, "row '2'"),
    (SMALL + "INT|1|-1|", "INDEX", 13, "variable '-1'"),
    (SMALL + "BCOORD|1|0 1e999|", "ILLEGAL_NUMBER", 13, "finite"),
    (SMALL + "OBJBCOORD|nan|", "ILLEGAL_NUMBER", 12, "finite"),
    (SMALL + "ACOORD|4|1 1 1|0 0 1|# note|1 1 0|0 0 1|", "REPEAT", 16, "'1 1' twice, first on line 13"),
    (SMALL + "ACOORD|3|0 0 1|0 0 1|0 x 1|", "REPEAT", 14, "first on line 13"),
    (SMALL + "ACOORD|2|0 0 1|0 0 1|BCOORD|2|0 1|0 1|", "REPEAT", 14, "ACOORD"),
    (SMALL + "INT|2|1|1|", "REPEAT", 14, "INT"),
    (SMALL + "OBJACOORD|2|1 1|1 2|", "REPEAT", 14, "OBJACOORD"),
    (MATRIX + "OBJFCOORD|2|1 2 0 1|1 0 2 1|", "REPEAT", 21, "both triangles"),
    (MATRIX + "FCOORD|2|0 1 2 0 1|0 1 0 2 1|", "REPEAT", 21, "both triangles"),
    (MATRIX + "HCOORD|2|0 0 1 0 1|0 0 0 1 1|", "REPEAT", 21, "both triangles"),
    (MATRIX + "DCOORD|2|0 1 0 1|0 0 1 1|", "REPEAT", 21, "both triangles"),
    (MATRIX + "FCOORD|3|0 1 2 2 1|0 0 0 1 1|x|", "INDEX", 21, "the side 1"),
    (MATRIX + "OBJFCOORD|1|1 1 0 1e308|", "ILLEGAL_NUMBER", 20, "counts twice"),
]


@pytest.mark.parametrize(("lines", "code", "line", "words"), ERRORS)
def test_errors(lines, code, line, words):
    error = agreed(mpsio.check, text(lines), FEW_TUNINGS, format="cbf")[0]
    assert (error.code, error.line) == (f"NE_CBF_{code}", line) and words in error.message
    if lines.startswith("VER"):
        assert agreed(mpsio.read_cbf, text(lines), FEW_TUNINGS).diagnostic == error


def test_change_gives_the_first_instance():
    data = text(SMALL + "OBJACOORD|1|0 1|CHANGE|OBJACOORD|1|0 5")
    with pytest.warns(ParseWarning, match="NW_CBF_CHANGE"):
        model = mpsio.read_cbf(data)
    assert model.c.tolist() == [1, 0] and [found.line for found in model.warnings] == [14]
    with pytest.raises(ParseError, match="NW_CBF_CHANGE"):
        mpsio.read_cbf(data, strict=True)


def test_a_cut_within_an_item_is_never_silent():
    for end in range(MATRICES.index(b"PSDVAR"), len(MATRICES)):
        is_between_items = b"\n\n" in MATRICES[end - 2 : end + 1]
        assert bool(mpsio.check(MATRICES[:end], format="cbf")) != is_between_items, end
    with pytest.warns(ParseWarning, match="NW_CBF_NO_NEWLINE"):
        assert mpsio.read_cbf(MATRICES[:-1]).b[5] == 0.5


@pytest.mark.parametrize(
    "item",
    [
        "VAR|2000000000 1|F 2000000000|",
        "VAR|99999999999 1|F 1|",
        "CON|100000000 1|L= 100000000|",
        "PSDVAR|1|10000|",
        "PSDCON|9|" + "2147483646|" * 9,
    ],
)
def test_a_size_alone_takes_no_memory(item):
    tracemalloc.start()
    try:
        error = attempt(mpsio.read_cbf, text(START + item))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (error.code, error.line) == ("NE_TOO_LARGE", 5) and peak < 20e6


def test_max_bytes_sets_the_limit_on_vectors():
    data = text(START + "CON|40000000 1|L= 40000000|")
    assert attempt(mpsio.read_cbf, data).code == "NE_TOO_LARGE"
    assert attempt(mpsio.read_cbf, data, max_bytes=320_000_000 - 1).code == "NE_TOO_LARGE"
    assert mpsio.read_cbf(data, max_bytes=320_000_000).A.shape == (40_000_000, 0)
    assert attempt(mpsio.read_cbf, gzip.compress(SCALARS), max_bytes=100).code == "NE_TOO_LARGE"
