"""The outline of a file, its objective and its matrix, and the options for them."""

import numpy as np
import pytest
from mps_helpers import (
    COLUMNS,
    INF,
    ROWS,
    col_bounds,
    content,
    dense,
    load,
    mps,
    refused,
    row_bounds,
    warned,
)
from scipy.sparse import csc_array

import mpsio

TWO_OBJECTIVES = {
    "rows": " N cost\n L cap\n N waste\n G need",
    "columns": " x cost 1 cap 2\n x waste 7 need 3\n y waste 8",
    "rhs": " b cap 10 waste 9\n b cost 2",
}


def test_every_field_of_a_plain_model():
    model = load(mps("RANGES\n r cap 4\nBOUNDS\n UP s y 7"))
    assert type(model.A) is csc_array and dense(model.A) == [[2, 5, 0], [3, 0, 6]]
    assert model.A.indices.dtype == model.A.indptr.dtype == np.int32
    assert (model.c.tolist(), model.offset, model.sense) == ([1, 4, 0], 0, "min")
    assert row_bounds(model) == [(6, 10), (1, INF)]
    assert col_bounds(model) == [(0, INF), (0, 7), (0, INF)]
    assert model.integrality.dtype == np.uint8 and not model.integrality.any()
    assert (list(model.row_names), list(model.col_names)) == (["cap", "need"], ["x", "y", "z"])
    assert (model.name, model.objective_name) == ("demo", "cost")
    assert (model.rhs_name, model.ranges_name, model.bounds_name) == ("b", "r", "s")
    assert model.Q is None
    assert not any(map(len, (model.quadratic_rows, model.cones, model.sos, model.indicators)))
    assert model.lazy_rows.tolist() == model.cut_rows.tolist() == []


def test_name_and_rhs_may_be_absent():
    model = load(mps(head="", rhs=None))
    assert model.name == model.rhs_name == model.ranges_name == model.bounds_name == ""
    assert row_bounds(model) == [(-INF, 0), (0, INF)]


@pytest.mark.parametrize(
    ("rows", "columns", "shape"), [("", "", (0, 0)), (ROWS, "", (2, 0)), (" N cost", " x cost 1", (0, 1))]
)
def test_empty_sections(rows, columns, shape):
    assert load(mps("RANGES\nBOUNDS\nQUADOBJ\nSOS", rows=rows, columns=columns, rhs="")).A.shape == shape


def test_entries_are_sorted_and_zeros_dropped():
    model = load(mps(columns=" x need 3 cap 2\n y cap 0 need -0.0\n z cap 1e-999"))
    assert (model.A.indptr.tolist(), model.A.indices.tolist()) == ([0, 2, 2, 2], [0, 1])


def test_sections_after_columns_may_come_in_any_order():
    parts = ["RHS\n b cap 10", "RANGES\n r cap 4", "BOUNDS\n UP s y 7", "QUADOBJ\n x x 1"]
    forwards, backwards = (load(mps("\n".join(order), rhs=None)) for order in (parts, parts[::-1]))
    assert content(forwards) == content(backwards)


def test_names_false_keeps_only_the_numbers():
    model = load(mps(), names=False)
    assert len(model.row_names) == len(model.col_names) == 0
    assert content(model) == content(load(mps())) | {"row_names": [], "col_names": []}


# The objective


@pytest.mark.parametrize(
    ("head", "options", "expected"),
    [
        ("NAME", {}, ("cost", [1, 0], -2)),
        ("NAME\nOBJNAME\n waste", {}, ("waste", [7, 8], -9)),
        ("NAME\nOBJNAME waste", {}, ("waste", [7, 8], -9)),
        ("NAME", {"objective": "waste"}, ("waste", [7, 8], -9)),
        ("NAME\nOBJNAME waste", {"objective": "cost"}, ("cost", [1, 0], -2)),
    ],
)
def test_choice_of_objective(head, options, expected):
    model = load(mps(head=head, **TWO_OBJECTIVES), **options)
    assert (model.objective_name, model.c.tolist(), model.offset) == expected
    assert (model.row_names, dense(model.A)) == (["cap", "need"], [[2, 0], [3, 0]])


def test_no_n_row_means_no_costs():
    model = load(mps(rows=" L cap", columns=" x cap 1", rhs=""))
    assert (model.c.tolist(), model.objective_name) == ([0], "")


@pytest.mark.parametrize(
    ("objective", "c", "offset", "names", "matrix"),
    [
        (None, [1, 0], -2, ["cap", "waste", "need"], [[2, 0], [7, 8], [3, 0]]),
        ("waste", [7, 8], -9, ["cost", "cap", "need"], [[1, 0], [2, 0], [3, 0]]),
    ],
)
def test_free_rows_can_be_kept(objective, c, offset, names, matrix):
    model = load(mps(**TWO_OBJECTIVES), free_rows="keep", objective=objective)
    assert (model.c.tolist(), model.offset, model.row_names, dense(model.A)) == (c, offset, names, matrix)
    assert row_bounds(model)[names.index("cost" if objective else "waste")] == (-INF, INF)


def test_multi_objective_rows_warn():
    text = mps(**TWO_OBJECTIVES | {"rows": " N @cost 2 1 0 0\n N waste 1 .5 0 0\n L cap\n G need"})
    assert warned(text, "NW_MPS_MULTI_OBJECTIVE").c.tolist() == [1, 0]


@pytest.mark.parametrize("free_rows", ["drop", "keep"])
@pytest.mark.parametrize(("rule", "offset"), [("negate", -7), ("keep", 7), ("ignore", 0)])
def test_rhs_on_the_objective(rule, offset, free_rows):
    model = load(mps(head="OBJSENSE MAX", rhs=" b cost 7"), objective_rhs=rule, free_rows=free_rows)
    assert model.offset == offset and type(model.offset) is float


@pytest.mark.parametrize("word", ["MAX", "MAXIMIZE", "MIN", "MINIMIZE", "Maximize"])
@pytest.mark.parametrize("gap", [" ", "\n    ", "\n* note\n\n "])
@pytest.mark.parametrize("before", ["NAME", "ROWS", "COLUMNS", "RHS", "ENDATA"])
def test_objsense_anywhere(word, gap, before):
    model = load(mps().replace(before, f"OBJSENSE{gap}{word}\n{before}"))
    assert content(model) == content(load(mps())) | {"sense": word[:3].lower()}


def test_sense_comment_only_warns():
    assert warned(mps(head="@*SENSE:Maximize\nNAME"), "NW_MPS_SENSE_COMMENT").sense == "min"
    assert load(mps(head="*SENSE:Minimize\nNAME")).sense == "min"
    assert load(mps(head="*SENSE:Maximize\nNAME\nOBJSENSE MAX")).sense == "max"


# Duplicates


@pytest.mark.parametrize(("rule", "value"), [("sum", 7), ("first", 2), ("last", 5)])
@pytest.mark.parametrize("columns", [" x {0} 2 @{0} 5", " x {0} 2\n x need 1\n x @{0} 5"])
@pytest.mark.parametrize("row", ["cap", "cost"])
def test_duplicates(row, columns, rule, value):
    text = mps(columns=f" w cap 1\n{columns.format(row)}\n y cap 1")
    assert "duplicates=" in refused(text, "NE_MPS_REPEAT_COLUMN").message
    model = load(text, duplicates=rule)
    assert (model.c[1] if row == "cost" else model.A[0, 1]) == value


def test_duplicates_of_zero():
    for first, second in ((0, 3), (3, 0)):
        assert warned(mps(columns=f" x cap {first}\n x @cap {second}"), "NW_MPS_SET_TWICE").A.data == [3]
        assert warned(mps(columns=f" x cost {first}\n x @cost {second}"), "NW_MPS_SET_TWICE").c == [3]
    assert load(mps(columns=" x cap 0\n x cap 1"), duplicates="first").A.nnz == 0
    assert load(mps(columns=" x cap -1\n x cap 1"), duplicates="sum").A.nnz == 0


def test_a_sum_of_duplicates_must_stay_finite():
    refused(mps(columns=" x cap 1e308\n x @cap 1e308"), "NE_MPS_ILLEGAL_NUMBER", duplicates="sum")


# Several problems


def problems(second_head="NAME other"):
    return mps() + mps(head=second_head, columns=COLUMNS + "\n w cap 9") + mps(head="NAME last", rhs="")


def test_the_first_problem_is_read():
    model = warned(problems("@NAME other"), "NW_MPS_MORE_PROBLEMS")
    assert content(model) == content(load(mps()))


@pytest.mark.parametrize(("name", "columns", "rhs"), [("demo", 3, 10), ("other", 4, 10), ("last", 3, 0)])
def test_a_problem_is_chosen_by_name(name, columns, rhs):
    model = load(problems(), problem=name)
    assert (model.name, len(model.c), model.row_upper[0]) == (name, columns, rhs)


def test_a_problem_takes_nothing_from_its_neighbours():
    text = mps(head="OBJSENSE MAX\nNAME a", columns=" broken") + mps(head="NAME b")
    assert content(load(text, problem="b")) == content(load(mps(head="NAME b")))
    assert load(mps() + mps(head="OBJSENSE MAX\nNAME b"), problem="b").sense == "max"


def test_the_whole_name_picks_a_problem():
    text = mps(head="NAME schedule1") + mps(head="NAME schedule")
    assert load(text, problem="schedule").name == "schedule"


def test_lines_count_from_the_start_of_the_file():
    refused(mps() + mps(head="NAME b", rhs=" b @oops 1"), "NE_MPS_UNKNOWN_ROWNAME", problem="b")


def test_other_text_after_endata_is_skipped():
    assert content(load(mps() + "the end\n x cap oops\n")) == content(load(mps()))


@pytest.mark.parametrize(
    "option",
    [
        {"layout": "loose"},
        {"layout": None},
        {"free_rows": True},
        {"objective_rhs": "flip"},
        {"negative_upper": 0},
        {"duplicates": ["sum"]},
        {"problem": 1},
        {"objective": b"cost"},
        {"rhs": 0},
        {"infinity": 0},
        {"infinity": float("nan")},
        {"default_lower": "0"},
        {"default_lower": 2, "default_upper": 1},
        {"marker_upper": "one"},
        {"threads": 0},
        {"threads": 1.5},
        {"encoding": "no-such-codec"},
        {"max_bytes": -1},
        {"progress": 3},
    ],
    ids=str,
)
def test_a_wrong_option_is_a_value_error_that_names_it(option):
    with pytest.raises(ValueError, match=next(iter(option))) as caught:
        mpsio.read(mps().encode(), **option)
    assert not isinstance(caught.value, mpsio.ParseError)
