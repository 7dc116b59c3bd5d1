"""IMSL's READ_MPS: its structure, rules, options and numbered errors."""

import gzip
import io
import pickle

import numpy as np
import pytest
from mps_helpers import card
from vendor_helpers import (
    BOUNDS,
    CHOICES,
    COLUMNS,
    NAME,
    QUADOBJ,
    RANGES,
    RHS,
    ROWS,
    and_column,
    and_row,
    bounds,
    deck,
    entry,
    expand,
    failure,
    lines,
    marker,
    quietly,
)

import mpsio
from mpsio.imsl import ImslError, ImslWarning, _records, read_mps

BIG = 1e30


def test_structure(tmp_path):
    path = tmp_path / "demo.mps"
    path.write_text(deck(lines(RANGES, BOUNDS), rhs=lines(RHS, entry("B", "COST", 5))))
    mps = quietly(read_mps, path)
    assert (mps.filename, mps.name, mps.nrows, mps.ncolumns, mps.nonzeros) == (str(path), "DEMO", 2, 3, 4)
    assert (mps.nhessian, mps.hessian, mps.ninteger, mps.nbinary) == (0, None, 0, 0)
    assert mps.constraint.tolist() == [(1, 1, 2), (2, 1, 3), (1, 2, 5), (2, 3, 6)]
    assert (mps.constraint[3].row, mps.constraint[3].column, mps.constraint[3].value) == (2, 3, 6)
    assert (mps.objective.tolist(), mps.variable_type.tolist()) == ([1, 4, 0], [0, 0, 0])
    assert (mps.lower_range.tolist(), mps.upper_range.tolist()) == ([6, 1], [10, BIG])
    assert (mps.lower_bound.tolist(), mps.upper_bound.tolist()) == ([0, 0, 0], [7, BIG, BIG])
    assert (mps.name_objective, mps.name_rhs, mps.name_ranges, mps.name_bounds) == ("COST", "B", "R", "BND")
    assert (mps.name_row, mps.name_column) == (["CAP", "NEED"], ["X", "Y", "Z"])
    assert (mps.positive_infinity, mps.negative_infinity) == (BIG, -BIG)
    assert mps.objective.dtype == mps.constraint.value.dtype == np.float64


@pytest.mark.parametrize("block", [1, 2, 3])
def test_records_across_blocks_and_empty_columns(block, monkeypatch):
    monkeypatch.setattr(_records, "_BLOCK", block)
    columns = lines(
        entry("U", "COST", 1), COLUMNS, entry("V", "COST", 1), entry("W", "CAP", 7), entry("T", "COST", 1)
    )
    found = quietly(read_mps, deck(columns=columns)).constraint
    assert found.tolist() == [(1, 2, 2), (2, 2, 3), (1, 3, 5), (2, 4, 6), (1, 6, 7)]
    assert quietly(read_mps, deck(columns=entry("U", "COST", 1))).constraint.tolist() == []


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("LO", "X", 2), ("UP", "X", 6)], (2, 6, 0)),
        ([("fx", "X", 2)], (2, 2, 0)),
        ([("FR", "X")], (-BIG, BIG, 0)),
        ([("MI", "X")], (-BIG, BIG, 0)),
        ([("UP", "X", 6), ("PL", "X")], (0, BIG, 0)),
        ([("BV", "X")], (0, 1, 2)),
        ([("UI", "X", 6)], (0, 6, 1)),
        ([("LI", "X", 2)], (2, BIG, 1)),
        ([("SC", "X", 6)], (0, 6, 4)),
        ([("LI", "X", 2), ("SC", "X", 6)], (2, 6, 5)),
        ([("UP", "X", -1)], (-BIG, -1, 0)),
        ([("LO", "X", -5), ("UI", "X", -1)], (-BIG, -1, 1)),
        ([("UP", "X", "1E25")], (0, 1e25, 0)),
        ([("UP", "Y", 3, "X", 6)], (0, 6, 0)),
        ([("BV", "Y", "", "X")], (0, 1, 2)),
        ([("MI", "Y", 0, "X", 0)], (-BIG, BIG, 0)),
    ],
)
def test_bounds(rows, expected):
    mps = quietly(read_mps, deck(bounds(*rows)))
    assert (mps.lower_bound[0], mps.upper_bound[0], mps.variable_type[0]) == expected
    assert mps.ninteger == np.isin(mps.variable_type, (1, 2, 5)).sum()
    assert mps.nbinary == (mps.variable_type == 2).sum()


def test_markers_in_either_field():
    columns = entry("M", "'marker'", "'intorg'"), entry("V", "CAP", 1), marker("INTEND"), entry("W", "CAP", 1)
    mps = quietly(read_mps, and_column(*columns, marker("INTORG"), entry("U", "CAP", 1)))
    assert (mps.variable_type[3:].tolist(), mps.upper_bound[3]) == ([1, 0, 1], BIG)


def test_case_comments_and_blanks():
    rows = lines(ROWS, "$ remark", "* remark", "", card("e", " c a p"), card("l", "cap"))
    text = deck("bounds and the rest\n" + card("Up", "BND", "  X", 1), rows=rows).replace("ENDATA", "Endata")
    mps = quietly(read_mps, text)
    assert (mps.name_row[2:], mps.upper_bound[0]) == (["c a p", "cap"], 1)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("NAME", ""),
        ("name a long problem", "a long p"),
        (f"{'NAME':57}ABCDEFG", "ABCD"),
        (f"{'NAME':61}A", ""),
    ],
)
def test_problem_name(line, name):
    assert quietly(read_mps, deck(head=line)).name == name


@pytest.mark.parametrize("header", ["QUADRATIC", "HESSIAN", "QUADS", "QUADOBJ", "QSECTION  CAP", "qmatrix"])
@pytest.mark.parametrize("mirror", ["", entry("Z", "X", 3)])
def test_hessian(header, mirror):
    mps = quietly(read_mps, deck(lines(header, entry("X", "X", 2, "Z", 3), mirror)))
    assert (mps.nhessian, expand(mps.hessian, (3, 3))) == (3, [[2, 0, 3], [0, 0, 0], [3, 0, 0]])


def test_hessian_that_is_neither_a_triangle_nor_full():
    text = deck(lines("QUADRATIC", entry("X", "Y", 1, "Z", 3), entry("Z", "X", 3)))
    with pytest.warns(mpsio.ParseWarning, match="NW_MPS_BOTH_TRIANGLES"):
        assert expand(read_mps(text.encode()).hessian, (3, 3))[0] == [0, 1, 6]


def test_choice_by_name():
    first = quietly(read_mps, deck(**CHOICES))
    assert (first.nrows, first.objective.tolist(), first.upper_range[0]) == (2, [1, 4, 0], 10)
    mps = quietly(read_mps, deck(**CHOICES), obj="COST 2  ", rhs="B2", ranges="R2", bounds="BND2")
    assert (mps.name_objective, mps.name_rhs, mps.name_ranges, mps.name_bounds) == (
        "COST 2",
        "B2",
        "R2",
        "BND2",
    )
    assert (mps.objective.tolist(), mps.lower_range[0], mps.upper_range[0]) == ([0, 0, 9], 12, 20)
    assert mps.upper_bound.tolist() == [BIG, 3, BIG]


def test_infinities():
    mps = quietly(read_mps, deck(bounds(("UP", "X", 5000))), pos_inf=999, neg_inf=-np.inf)
    assert (mps.upper_bound.tolist(), mps.lower_range.tolist()) == ([5000, 999, 999], [-np.inf, 1])
    assert (mps.positive_infinity, mps.negative_infinity) == (999, -np.inf)


def test_single_precision():
    mps = quietly(read_mps, and_column(entry("W", "CAP", 0.1), tail=QUADOBJ), dtype=np.float32)
    arrays = mps.objective, mps.constraint.value, mps.hessian.value, mps.lower_range, mps.upper_bound
    assert {array.dtype for array in arrays} == {np.dtype(np.float32)}
    assert mps.constraint.value[-1] == np.float32(0.1) and float(mps.upper_bound[0]) == mps.positive_infinity
    for row in ("CAP", "COST"):
        assert failure(read_mps, and_column(entry("W", row, "1E39")), dtype="float32").code == 7


@pytest.mark.parametrize(
    "options", [{"dtype": int}, {"pos_inf": np.nan}, {"neg_inf": -1e39, "dtype": "f4"}, {"obj": 1}]
)
def test_bad_option(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read_mps(deck().encode(), **options)


def test_open_file_stays_open():
    file = io.StringIO(deck())
    assert (read_mps(file).filename, file.closed) == ("", False)


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        (deck(columns=entry("X", "CAP", 1)), {}, 5),
        (deck(rows=card("L", "CAP"), columns=entry("X", "CAP", 1), rhs=entry("B", "CAP", 1)), {}, 5),
        (deck(), {"obj": "cost"}, 5),
        (deck(rhs=""), {}, 6),
        (deck(), {"rhs": "b"}, 6),
        (deck("RANGES"), {}, 8),
        (deck(), {"ranges": "R"}, 8),
        (deck("BOUNDS"), {}, 9),
        (deck(BOUNDS), {"bounds": "bnd"}, 9),
    ],
)
def test_informational_errors(text, options, code):
    with pytest.warns(ImslWarning) as issued:
        mps = read_mps(text.encode(), **options)
    found = [pickle.loads(pickle.dumps(item.message)) for item in issued]
    assert [(warning.type, warning.code) for warning in found] == [(3, code)]
    assert mps.objective.any() == (code != 5) and (mps.upper_bound == BIG).all()


def test_set_with_no_name_is_found():
    mps = quietly(read_mps, deck(rhs=entry("", "CAP", 3)))
    assert (mps.name_rhs, mps.upper_range[0]) == ("", 3)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("@" + deck(head=""), 3),
        (deck(head=f"{NAME}\n@ N  COST"), 3),
        ("@ N  COST\n" + deck(), 3),
        (deck(BOUNDS, rhs=None, end="@ENDATA"), 3),
        ("", 4),
        (deck(end=""), 4),
        (gzip.compress(deck().encode())[:-30], 4),
        (and_column("@ W CAP 1"), 4),
        (and_column("@" + entry("W", "CAP", 1, "$ remark")), 4),
        (and_row("@" + card("E", "CAP")), 4),
        (and_column("@" + entry("Y", "NEED", 1)), 4),
        (and_column("@" + entry("Z", "NEED", 1)), 4),
        (and_column("@" + entry("W", "CAP", "1,5")), 7),
        (deck(bounds(("@UP", "X"))), 7),
        (deck(bounds(("@UP", "X", 1, "Y", "one"))), 7),
        (lines(NAME, "@COLUMNS", ""), 11),
        (deck(f"{BOUNDS}\n@{RANGES}"), 11),
        (deck(f"{QUADOBJ}\n@HESSIAN"), 11),
        (and_row("@" + card("Q", "R")), 12),
        (and_column("@" + marker("INTEND")), 13),
        (and_column(marker("INTORG"), "@" + marker("INTORG")), 13),
        (and_column("@" + marker("SOSORG")), 14),
        (deck(bounds(("@UP", "x", 1))), 15),
        (deck("QUADS\n@" + entry("X", "W", 1)), 15),
        (deck(bounds(("@SI", "X", 1))), 16),
        (and_column("@" + entry("W", "cap", 1)), 17),
        (deck(head=f"{NAME}\n@OBJSENSE\n    MAX"), 18),
    ],
)
def test_fatal_errors(text, code):
    error = failure(read_mps, text)
    assert isinstance(error, ImslError) and (error.type, error.code) == (4, code), str(error)
    assert f"type 4, code {code}" in str(error) and isinstance(error.diagnostic.code, mpsio.Code)


def test_missing_file(tmp_path):
    with pytest.raises(ImslError) as caught:
        read_mps(tmp_path / "absent.mps")
    assert (caught.value.type, caught.value.code, caught.value.path) == (4, 4, str(tmp_path / "absent.mps"))


@pytest.mark.parametrize("values", [(0, 0), (1, -1)])
def test_a_zero_pair_does_not_make_a_triangle_full(values):
    entries = entry("X", "Y", 4), entry("X", "Z", values[0]), entry("Z", "X", values[1])
    with pytest.warns(mpsio.ParseWarning, match="NW_MPS_BOTH_TRIANGLES"):
        triangle = read_mps(deck(lines("QUADRATIC", *entries)).encode())
    full = quietly(read_mps, deck(lines("QUADRATIC", *entries, entry("Y", "X", 4))))
    for mps in (triangle, full):
        assert expand(mps.hessian, (3, 3)) == [[0, 4, 0], [4, 0, 0], [0, 0, 0]]


def test_specific_names():
    single, double = (
        quietly(call, deck(), pos_inf=9) for call in (mpsio.imsl.s_read_mps, mpsio.imsl.d_read_mps)
    )
    assert (single.objective.dtype, double.objective.dtype) == (np.float32, np.float64)
    assert single.upper_bound.tolist() == double.upper_bound.tolist() == [9, 9, 9]
