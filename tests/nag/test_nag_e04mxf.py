"""The outputs and modes of e04mxf, and of e04sac, which has the same MPS format."""

import numpy as np
import pytest
from mps_helpers import card
from vendor_helpers import (
    CHOICES,
    COLUMNS,
    NAME,
    QUADOBJ,
    RHS,
    ROWS,
    and_column,
    bounds,
    cone,
    deck,
    entry,
    failure,
    lines,
    marker,
    matrix_of,
    quietly,
)

import mpsio
from mpsio._base.tuning import override
from mpsio.nag import NagWarning, e04mxf, e04sac

BIG = 1e20
SIZES = ("n", "m", "nnz", "ncolh", "nnzh", "lintvar")
MIQP = deck(lines(bounds(("BV", "Y")), "QUADOBJ", entry("X", "X", 2, "Y", 1)))


def sizes(result):
    return tuple(getattr(result, size) for size in SIZES)


def test_linear_outputs():
    result = quietly(e04mxf, deck(rhs=lines(RHS, entry("B", "COST", 1000))))
    assert sizes(result) == (3, 3, 6, 0, 0, 0)
    assert (result.iobj, result.nname, result.minmax, result.ifail) == (2, 6, -1, 0)
    assert result.a.tolist() == [2, 1, 3, 5, 4, 6]
    assert result.irowa.tolist() == [1, 2, 3, 1, 2, 3]
    assert result.iccola.tolist() == [1, 4, 6, 7]
    assert result.bl.tolist() == [0, 0, 0, -BIG, -BIG, 1]
    assert result.bu.tolist() == [BIG, BIG, BIG, 10, BIG, BIG]
    assert result.pnames == ("DEMO", "COST", "B", "", "")
    assert result.crname == ["X", "Y", "Z", "CAP", "COST", "NEED"]
    assert [x.tolist() for x in (result.h, result.irowh, result.iccolh, result.intvar)] == [[], [], [1], []]


@pytest.mark.parametrize(
    ("rows", "lower", "upper", "is_integer"),
    [
        ([("UP", "X", 4)], 0, 4, False),
        ([("LO", "X", -4)], -4, BIG, False),
        ([("FX", "X", 4)], 4, 4, False),
        ([("UP", "X", 4), ("FR", "X", "ignored")], -BIG, BIG, False),
        ([("UP", "X", 4), ("MI", "X", 1)], -BIG, 4, False),
        ([("FX", "X", 4), ("PL", "X")], 4, BIG, False),
        ([("BV", "X", 5)], 0, 1, True),
        ([("UI", "X", 4)], 0, 4, True),
        ([("LI", "X", 4)], 4, BIG, True),
        ([("UP", "X", -1), ("LO", "X", "-1D30")], -BIG, -1, False),
    ],
)
def test_bound_types(rows, lower, upper, is_integer):
    result = quietly(e04mxf, deck(bounds(*rows)))
    assert (result.bl[0], result.bu[0], result.intvar.tolist()) == (lower, upper, [1] * is_integer)


@pytest.mark.parametrize(
    ("kind", "extent", "ends"),
    [("E", 2, (5, 7)), ("E", -2, (3, 5)), ("G", -2, (5, 7)), ("L", -2, (3, 5)), ("N", 2, (-BIG, BIG))],
)
def test_ranges(kind, extent, ends):
    text = deck("RANGES\n" + entry("R", "A", extent), rows=f"{ROWS}\n {kind:>2} A", rhs=entry("B", "A", 5))
    result = quietly(e04mxf, text)
    assert (result.bl[-1], result.bu[-1]) == ends


def test_marked_integers_keep_the_default_bounds():
    text = and_column(marker("INTORG"), entry("W", "CAP", 1), marker("INTEND"))
    result, model = quietly(e04mxf, text), quietly(e04sac, text, "M").handle
    assert (result.lintvar, result.intvar.tolist(), result.bu[3]) == (1, [4], BIG)
    assert (model.integrality[3], model.col_upper[3]) == (1, np.inf)


@pytest.mark.parametrize("integers", [2**31 - 1, 2])
def test_hessian_is_summed_and_moved_to_the_front(integers):
    quadobj = lines("QUADOBJ", entry("Y", "LONGER", 1, "Y", 8), entry("LONGER", "Y", 2), entry("Y", "Y", 1))
    text = and_column(
        entry("LONGER", "CAP", 7), tail=lines(bounds(("UI", "LONGER", 9), ("BV", "X")), quadobj)
    )
    with override(int32_limit=integers):
        result = quietly(e04mxf, text)
    assert result.crname[:4] == ["Y", "LONGER", "X", "Z"]
    assert (result.ncolh, result.nnzh) == (2, 2)
    assert [x.tolist() for x in (result.h, result.irowh, result.iccolh)] == [[9, 3], [1, 2], [1, 3, 3]]
    matrix = matrix_of(result.a, result.irowa, result.iccola, 3)
    assert matrix.toarray().tolist() == [[5, 7, 2, 0], [4, 0, 1, 0], [0, 0, 3, 6]]
    assert (result.bu[:4].tolist(), result.intvar.tolist()) == ([BIG, 9, 1, BIG], [2, 3])
    assert result.irowa.dtype == result.iccolh.dtype == (np.int64 if integers == 2 else np.int32)


@pytest.mark.parametrize(("sense", "minmax"), [("MAX", 1), ("MAXIMIZE", 1), ("MINIMIZE", -1), ("", -1)])
def test_sense(sense, minmax):
    result = quietly(e04mxf, deck(head=f"OBJSENSE\n    {sense}"))
    assert (result.minmax, result.a[1], result.pnames[0]) == (minmax, 1, "")


@pytest.mark.parametrize("rows", [ROWS, lines(card("L", "CAP"), card("G", "NEED"))])
def test_no_objective(rows):
    parts = {"rows": rows, "columns": entry("X", "CAP", 1)}
    feasibility, quadratic = quietly(e04mxf, deck(**parts)), quietly(e04mxf, deck(QUADOBJ, **parts))
    assert (feasibility.iobj, feasibility.minmax, quadratic.iobj, quadratic.minmax) == (0, 0, 0, -1)
    assert [quietly(e04sac, deck(tail, **parts), "M").pinfo[20] for tail in ("", QUADOBJ)] == [0, 2]


def test_pnames():
    first = quietly(e04mxf, deck(**CHOICES))
    assert (first.pnames, first.iobj, first.m) == (("DEMO", "COST", "B", "R", "BND"), 2, 4)
    assert (first.bl[3], first.bu[3], first.bu[0]) == (6, 10, 7)
    named = deck(head=f"{NAME}\nOBJNAME\n    COST 2", **CHOICES)
    assert quietly(e04mxf, named).iobj == 4
    chosen = quietly(e04mxf, named, pnames=[" " * 8, "COST    ", "B2", "R2", "BND2"])
    assert (chosen.pnames, chosen.iobj) == (("DEMO", "COST", "B2", "R2", "BND2"), 2)
    assert (chosen.bl[3], chosen.bu[3], chosen.bu[0], chosen.bu[1]) == (12, 20, BIG, 3)
    for wrong in ("ABCDE", ["A"], [1] * 5):
        with pytest.raises(ValueError, match="pnames"):
            e04mxf(b"", pnames=wrong)


def test_columns_from_72_are_ignored():
    plain = deck(QUADOBJ, head=f"{NAME}\nOBJSENSE\n    MAX\n* remark\n")
    numbered = "".join(f"{line:71}SEQ 0001 and \x01 more \xa0 text\n" for line in plain.splitlines())
    result, expected = quietly(e04mxf, numbered), quietly(e04mxf, plain)
    assert (result.minmax, result.pnames, result.a.tolist()) == (1, expected.pnames, expected.a.tolist())


@pytest.mark.parametrize(
    ("text", "line", "last_column"),
    [
        (and_column(" a_long_name CAP 1.5"), 11, "a_long_name"),
        (and_column("    W\tCAP\t1.5"), 11, "W"),
        (and_column(entry("W", "CAP", "1.5000000000000")), 11, "W"),
        (deck(head="NAME DEMO"), 1, "Z"),
        (deck(head=f"{NAME}\nOBJSENSE MIN"), 2, "Z"),
        (deck("BOUNDS follow"), 13, "Z"),
    ],
)
def test_not_strictly_fixed(text, line, last_column):
    with pytest.warns(NagWarning) as issued:
        result = e04mxf(text.encode())
    assert [(item.message.ifail, item.message.line, item.filename) for item in issued] == [
        (1, line, __file__)
    ]
    assert (result.ifail, result.crname[result.n - 1]) == (1, last_column)
    assert result.a[-1] == (6 if last_column == "Z" else 1.5)


@pytest.mark.parametrize(
    "limit", [{"maxn": 0}, {"maxm": 0}, {"maxnnz": 0}, {"maxncolh": -1}, {"maxnnzh": -1}]
)
def test_query_mode(limit):
    result = quietly(e04mxf, MIQP, **limit)
    assert (sizes(result), result.ifail) == ((3, 3, 6, 2, 2, 1), 0)
    assert result.a is result.iobj is result.crname is result.nname is result.minmax is result.intvar is None


def test_query_mode_finds_only_faults_of_form():
    text = and_column(entry("Z", "NEED", 1), entry("X", "CAP", 1), tail=bounds(("UP", "X", -1)))
    assert quietly(e04mxf, text, maxn=0).n >= 3
    assert failure(e04mxf, deck("@SOS"), maxn=0).ifail == 10


@pytest.mark.parametrize("text", [MIQP, deck(columns="")])
def test_estimates_serve_as_limits(text):
    limits = {
        f"max{size}": count for size, count in zip(SIZES, sizes(quietly(e04mxf, text, maxn=0)), strict=True)
    }
    result = quietly(e04mxf, text, **limits)
    assert (result.ifail, result.nname) == (0, result.n + 3)


@pytest.mark.parametrize(("size", "count"), list(zip(SIZES, (3, 3, 6, 2, 2, 1), strict=True)))
def test_limit_too_small(size, count):
    with pytest.warns(NagWarning, match=f"max{size} = {count - 1} is below {count}") as issued:
        result = e04mxf(MIQP.encode(), **{f"max{size}": count - 1})
    assert (result.ifail, issued[0].message.ifail, sizes(result), result.a) == (
        2,
        2,
        (3, 3, 6, 2, 2, 1),
        None,
    )


def test_relaxation():
    result = quietly(e04mxf, MIQP, maxlintvar=-5)
    assert (result.lintvar, result.intvar, result.bu[1], result.ifail) == (-1, None, 1, 0)


def test_mpslst(capsys):
    quietly(e04mxf, MIQP)
    assert capsys.readouterr().out == ""
    with pytest.warns(NagWarning):
        e04mxf(and_column(" W CAP 1").encode(), mpslst=1)
    listing = capsys.readouterr().out
    assert all(part in listing for part in ("Line 6: COLUMNS", "Problem: DEMO", "n = 4", ":11:", " W CAP 1"))


def counts(pinfo):
    assert pinfo.shape == (100,)
    return {int(place): pinfo[place] for place in np.flatnonzero(pinfo)}


@pytest.mark.parametrize("ftype", ["MPS", "m", "Mps"])
def test_e04sac_cones(ftype):
    cones = cone("K 1", "QUAD", "Z", "X", parameter=""), cone("K2", "RQUAD", "X", "Y", "Z")
    tail = lines(bounds(("BV", "X"), ("UI", "Y", 4)), *cones)
    model, pinfo = quietly(e04sac, deck(tail, rhs=lines(RHS, entry("B", "COST", 5))), ftype)
    assert isinstance(model, mpsio.Model) and (model.c.tolist(), model.offset) == ([1, 4, 0], 0)
    found = [(item.name, item.kind, item.columns.tolist()) for item in model.cones]
    assert found == [("K 1", "QUAD", [2, 0]), ("K2", "RQUAD", [0, 1, 2])]
    assert counts(pinfo) == {0: 3, 1: 2, 2: 1, 10: 10, 11: 5, 20: 1, 30: 1, 31: 2, 40: 2}


def test_e04sac_quadratic():
    tail = lines("QUADOBJ", entry("Y", "Z", 1), entry("Z", "Y", 2))
    result = quietly(e04sac, deck(tail, head="OBJSENSE\n    MAX", columns=COLUMNS), "M")
    assert result.handle.Q.toarray().tolist() == [[0, 0, 0], [0, 0, 3], [0, 3, 0]]
    assert (result.handle.sense, result.pinfo[20]) == ("max", 3)


def test_e04sac_warns_of_a_misplaced_name():
    with pytest.warns(mpsio.ParseWarning, match="NW_MPS_NOT_FIXED"):
        assert e04sac(deck(head="NAME DEMO").encode(), "M").handle.name == "DEMO"


@pytest.mark.parametrize("ftype", ["SDPA", "s"])
def test_e04sac_sdpa(ftype):
    text = lines('"remark', "2 = n", "2 blocks", "{3, -2}", "1.0 2.0", "0 1 1 2 3.0", "2 2 2 2 4.0", "")
    model, pinfo = quietly(e04sac, text, ftype)
    assert isinstance(model, mpsio.SDPModel) and model.F(2, 1).toarray().tolist() == [[0, 0], [0, 4]]
    assert counts(pinfo) == {0: 2, 12: 8, 20: 1, 41: 3}


@pytest.mark.parametrize("fast_path", [True, False])
def test_e04sac_warns_of_a_repeat_in_a_further_free_row(fast_path):
    rows = lines(ROWS, card("N", "SPARE"), card("N", "OTHER"))
    columns = lines(COLUMNS, entry("Z", "SPARE", 1, "OTHER", 1), entry("W", "SPARE", 1), entry("W", "CAP", 7))
    with override(fast_path=fast_path):
        quietly(e04sac, deck(rows=rows, columns=columns), "M")
        with pytest.warns(mpsio.ParseWarning, match="entry in N row 'SPARE'") as issued:
            model, _ = e04sac(deck(rows=rows, columns=lines(columns, entry("W", "SPARE", 2))).encode(), "M")
    assert [item.message.line for item in issued] == [16]
    assert model.A.toarray().tolist() == [[2, 5, 0, 7], [3, 0, 6, 0]]


@pytest.mark.parametrize("min_threaded_size", [0, 1 << 30])
def test_mpslst_prints_before_an_error(min_threaded_size, capsys):
    text = and_column(" W CAP 1", entry("W", "CUP", 1))
    with override(min_threaded_size=min_threaded_size), pytest.raises(mpsio.ParseError, match="ifail = 31"):
        e04mxf(text.encode(), mpslst=1)
    listing = capsys.readouterr().out.splitlines()
    assert listing[:4] == ["e04mxf: MPS input", "  Line 1: NAME", "  Line 2: ROWS", "  Line 6: COLUMNS"]
    assert ":11:" in listing[4] and len(listing) == 7


def test_query_ignores_the_data_of_name_rhs_and_ranges():
    parts = {"head": "NAME          \x01\n  more", "rhs": entry("B", "CUP", "one")}
    assert sizes(quietly(e04mxf, deck("RANGES\n  ? \x02", **parts), maxn=0)) == (3, 3, 6, 0, 0, 0)
    assert failure(e04mxf, deck("RANGES\n@RANGES", **parts), maxn=0).ifail == 12


@pytest.mark.parametrize("chosen", ["", "BND2", "ABSENT"])
def test_query_counts_the_integers_of_every_bound_set(chosen):
    text = deck(lines(bounds(("BV", "X")), card("UI", "BND2", "Y", 3), card("BV", "BND2", "Z")))
    assert quietly(e04mxf, text, maxn=0, pnames=["", "", "", "", chosen]).lintvar == 3
    assert quietly(e04mxf, text).lintvar == 1
