"""The outputs, options and printing of e04mzc and h02buc."""

import errno
import io
import sys
import tracemalloc

import pytest
from mps_helpers import card
from vendor_helpers import (
    CHOICES,
    NAME,
    RHS,
    ROWS,
    and_column,
    bounds,
    deck,
    entry,
    failure,
    lines,
    marker,
    quietly,
)

import mpsio
from mpsio._base.tuning import override
from mpsio.nag import NagError, _h02buc, _mpsx_printing, e04mzc, h02buc

BIG = 1e20
INTEGERS = and_column(marker("INTORG"), entry("W", "CAP", 1), tail=bounds(("BV", "X"), ("UI", "Y", 5)))
both = pytest.mark.parametrize("routine", [e04mzc, h02buc])


def names(result):
    return result.prob_name, result.obj_name, result.rhs_name, result.range_name, result.bnd_name


def test_e04mzc_outputs(capsys):
    tail = bounds(("LO", "X", 2), ("MI", "Y"), ("UP", "Y", -3))
    result = quietly(e04mzc, and_column(entry("Z", "CAP", 0), tail=tail))
    assert (result.n, result.m, result.nnz, result.iobj) == (3, 3, 6, 2)
    assert result.a.tolist() == [2, 1, 3, 5, 4, 6]
    assert (result.ha.tolist(), result.ka.tolist()) == ([1, 2, 3, 1, 2, 3], [0, 3, 5, 6])
    assert result.bl.tolist() == [2, -BIG, 0, -BIG, -BIG, 1]
    assert result.bu.tolist() == [BIG, -3, BIG, 10, BIG, BIG]
    assert result.xs.tolist() == [2, -3, 0, 0, 0, 1]
    assert result.crnames == [f"{name:8}" for name in ("X", "Y", "Z", "CAP", "COST", "NEED")]
    assert names(result) == ("DEMO", "COST", "B", "", "BND")
    assert capsys.readouterr().out == ""


def test_h02buc_outputs():
    result = quietly(h02buc, deck(bounds(("LO", "X", 2)), rhs=lines(RHS, entry("B", "COST", 8))))
    assert (result.n, result.m, result.n_ivar) == (3, 2, 0)
    assert result.a.tolist() == [[2, 5, 0], [3, 0, 6]] and result.a.flags.c_contiguous
    assert (result.bl.tolist(), result.bu.tolist()) == ([2, 0, 0, -BIG, 1], [BIG, BIG, BIG, 10, BIG])
    assert (result.cvec.tolist(), result.x.tolist()) == ([1, 4, 0], [2, 0, 0])
    assert result.crnames == [f"{name:8}" for name in ("X", "Y", "Z", "CAP", "NEED")]
    assert str(quietly(h02buc, deck(), minimize=False).cvec.tolist()) == "[-1.0, -4.0, 0.0]"


def test_integers_and_an_unclosed_marker():
    relaxed, result = quietly(e04mzc, INTEGERS), quietly(h02buc, INTEGERS)
    assert relaxed.bu[:4].tolist() == result.bu[:4].tolist() == [1, 5, BIG, BIG]
    assert (result.intvar.tolist(), result.n_ivar) == ([True, True, False, True], 3)


def test_empty_objective():
    text = deck(rows=lines(card("N", "DUMMYROW"), ROWS))
    sparse, dense = quietly(e04mzc, text), quietly(h02buc, text)
    assert (sparse.iobj, sparse.m, sparse.obj_name) == (0, 4, "DUMMYROW")
    assert (dense.cvec.tolist(), dense.a[1].tolist(), dense.bl[4], dense.bu[4]) == (
        [0] * 3,
        [1, 4, 0],
        -BIG,
        BIG,
    )


@both
def test_comments_and_odd_names(routine):
    odd = "a+-*:$ ."
    columns = lines("* remark", entry(odd, "CAP", "1e+0", "$ remark"), entry("Y", "$ a column with no entry"))
    text = deck(head=f"{NAME}     and a remark", columns=columns)
    result = quietly(routine, "".join(f"{line:71}00000010 ignored\n" for line in text.splitlines()))
    assert (result.crnames[:2], result.prob_name, result.a.sum()) == ([odd, "Y       "], "DEMO", 1)


@both
def test_choice_by_name(routine):
    text = deck(head="NAME          QP 1") + deck(head="NAME          QP", **CHOICES)
    assert names(quietly(routine, text)) == ("QP 1", "COST", "B", "", "")
    assert names(quietly(routine, text, prob_name="QP      ")) == ("QP", "COST", "B", "R", "BND")
    options = {"obj_name": "COST 2", "rhs_name": "B2", "range_name": "R2", "bnd_name": "BND2"}
    result = quietly(routine, text, prob_name="QP", **options)
    assert names(result) == ("QP", *options.values())
    assert (result.bl[3], result.bu[3], result.bu[0], result.bu[1]) == (12, 20, BIG, 3)
    assert result.iobj == 4 if routine is e04mzc else result.cvec.tolist() == [0, 0, 9]


@both
def test_default_bounds(routine):
    result = quietly(routine, INTEGERS, col_lo_default=-2, col_up_default=50)
    assert (result.bl[:4].tolist(), result.bu[:4].tolist()) == ([0, -2, -2, -2], [1, 5, 50, 50])
    assert routine is h02buc or (result.bl[5], result.bu[5]) == (-50, 50)


@both
def test_negative_upper_bound_keeps_the_lower(routine):
    with pytest.warns(mpsio.ParseWarning, match="NW_MPS_CROSSED_BOUNDS"):
        result = routine(deck(bounds(("UP", "X", -1))).encode())
    assert (result.bl[0], result.bu[0]) == (0, -1)


@both
@pytest.mark.parametrize("source", [None, ""])
def test_standard_input(routine, source, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(deck().encode())))
    assert routine(source).n == 3


@both
@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"col_lo_default": 2, "col_up_default": 1}, "NE_2_REAL_EE_OPT_ARG_CONS"),
        ({"col_lo_default": float("nan")}, "NE_BAD_PARAM"),
        ({"output_level": "loud"}, "NE_BAD_PARAM"),
        ({"outfile": 1}, "NE_BAD_PARAM"),
        ({"prob_name": "A_B"}, "NE_BAD_PARAM"),
        ({"obj_name": " A"}, "NE_BAD_PARAM"),
        ({"rhs_name": "NINELONGS"}, "NE_BAD_PARAM"),
        ({"range_name": "é"}, "NE_BAD_PARAM"),
        ({"bnd_name": 1}, "NE_BAD_PARAM"),
        ({"ncol_approx": 0}, "NE_INT_OPT_ARG_LT"),
        ({"nrow_approx": 0}, "NE_INT_OPT_ARG_LT"),
    ],
)
def test_bad_option(routine, options, code):
    error = failure(routine, deck(), **options)
    assert error.code == code and next(iter(options)) in error.message


def test_size_hints():
    assert failure(e04mzc, deck(), est_density=0).code == "NE_INVALID_REAL_RANGE_F"
    assert quietly(e04mzc, deck(), ncol_approx=10**15, nrow_approx=1, est_density=1).nnz == 6


@both
def test_printing(routine, capsys, tmp_path):
    quietly(routine, INTEGERS, list=True, rhs_name="B")
    settings = capsys.readouterr().out
    assert "rhs_name = 'B'" in settings and "Lines read" not in settings
    quietly(routine, INTEGERS, output_level="Nag_MPS_Summary")
    summary = capsys.readouterr().out
    assert summary.splitlines()[1:] == [
        *(
            "  Lines read: 18",
            "  Columns: 4 (3 integer)",
            "  Rows: 3 (with the objective)",
            "  Problem: DEMO",
        ),
        *("  Objective row: COST", "  RHS set: B", "  RANGES set:", "  BOUNDS set: BND"),
    ]
    outfile = tmp_path / "log"
    outfile.write_text("before\n")
    quietly(routine, INTEGERS + deck(), output_level="Nag_MPS_List", outfile=outfile)
    assert (outfile.read_text(), capsys.readouterr().out) == ("before\n" + INTEGERS + summary, "")


@both
@pytest.mark.parametrize("chunk_size", [1, 100, 1 << 20])
def test_echo_stops_at_the_error_or_the_end(routine, chunk_size, capsys):
    text = and_column("* \x1b[2J", entry("W", "CUP", 1))
    with override(chunk_size=chunk_size), pytest.raises(NagError):
        routine(io.BytesIO(text.encode()), output_level="Nag_MPS_List")
    assert capsys.readouterr().out == text[: text.index("RHS")].replace("\x1b", "\\x1b")


@both
def test_outfile_errors(routine, tmp_path, monkeypatch):
    assert failure(routine, deck(), outfile=tmp_path).code == "NE_NOT_APPEND_FILE"

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left")

    for method, code in {"write": "NE_WRITE_ERROR", "close": "NE_NOT_CLOSE_FILE"}.items():
        broken = type("Broken", (io.StringIO,), {method: fail, "__del__": lambda self: None})
        monkeypatch.setattr(_mpsx_printing, "open", lambda *_, kind=broken, **__: kind(), raising=False)
        for level in ("Nag_MPS_Summary", "Nag_MPS_List"):
            error = failure(routine, deck(), output_level=level, outfile="log")
            assert (error.code, error.path) == (code, "log")


def test_dense_matrix_too_large(monkeypatch):
    assert _h02buc._memory_size() > 1 << 20
    monkeypatch.setattr(_h02buc, "_memory_size", lambda: 1 << 30)
    rows = lines(ROWS, *(card("L", f"R{i}") for i in range(19_998)))
    data = deck(rows=rows, columns=lines(*(entry(f"C{i}", "CAP", 1) for i in range(20_000)))).encode()
    tracemalloc.start()
    try:
        with pytest.raises(MemoryError, match=r"20,000 by 20,000 takes 3\.2 GB.*mpsio\.read") as caught:
            h02buc(data)
        assert tracemalloc.get_traced_memory()[1] < 1 << 27
    finally:
        tracemalloc.stop()
    assert isinstance(caught.value, NagError) and caught.value.code == "NE_ALLOC_FAIL"


@both
def test_ignored_fields(routine):
    parts = {
        "columns": lines(card("XX", "X", "COST", 1, "CAP", 2), card("$", "Y", "CAP", 5)),
        "rhs": card(" 1", "B", "CAP", 10),
    }
    limits = card("UP", "BND", "X", 7, "Y", 3), card("FR", "BND", "Y", "", "any text", "at_all")
    result = quietly(routine, deck(lines("RANGES", card("*", "R", "CAP", 4), "BOUNDS", *limits), **parts))
    assert (result.bl[:3].tolist(), result.bu[:3].tolist()) == ([0, -BIG, 6], [7, BIG, 10])
    assert result.a.sum() == (8 if routine is e04mzc else 7)
    between_fields = card("UP", "BND", "X", 7).ljust(47) + "?"
    assert failure(routine, deck(f"BOUNDS\n@{between_fields}")).code == "NE_MPS_ILLEGAL_DATA_LINE"


@both
@pytest.mark.parametrize("fast_path", [True, False])
def test_dollar_is_always_a_comment(routine, fast_path):
    alone = lines(" " * 14 + "$ in field 3 \x01", " " * 39 + "$ in field 5")
    columns = entry("X", "CAP", 2, "$R", 9), alone, entry("Y", "$R", 9), entry("$Z", "CAP", 3, "$", 9)
    rows = lines(ROWS, alone, card("L", "$R"), card("L", "$"))
    rhs = lines(RHS, alone, entry("B", "$R", 9))
    with override(fast_path=fast_path):
        result = quietly(routine, deck(lines("BOUNDS", alone), rows=rows, columns=lines(*columns), rhs=rhs))
    assert (result.n, result.a.sum(), result.bu[-2]) == (3, 5, 0)
    no_column = deck(bounds(("UP", "X", 1), ("@UP", "$Z", 1)), rows=rows, columns=lines(*columns))
    assert failure(routine, no_column).code == "NE_MPS_ILLEGAL_DATA_LINE"


def test_nag_booleans(capsys):
    assert quietly(h02buc, deck(), "Nag_FALSE", list="Nag_FALSE").cvec.tolist() == [-1, -4, 0]
    assert capsys.readouterr().out == ""
    assert quietly(h02buc, deck(), "Nag_TRUE", list="Nag_TRUE").cvec.tolist() == [1, 4, 0]
    assert "minimize = True" in capsys.readouterr().out
    for wrong in ("False", "", b"Nag_FALSE"):
        assert (
            failure(h02buc, deck(), wrong).code == failure(e04mzc, deck(), list=wrong).code == "NE_BAD_PARAM"
        )
