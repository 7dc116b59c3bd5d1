"""`to_linprog` and `to_standard_form`."""

import csv
import pickle
import re
from math import inf

import numpy as np
import pytest
from cli_helpers import PLAN
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, milp

import mpsio
from mpsio import Model

METHODS = ["to_linprog", "to_standard_form"]
each_method = pytest.mark.parametrize("method", METHODS)
INFEASIBLE = 2
SMALL_FILE = 30_000  # bytes


def solve(model, method):
    """The model's x, or None if it is infeasible."""
    if method == "to_linprog":
        result = linprog(**model.to_linprog())
    else:
        form = pickle.loads(pickle.dumps(model.to_standard_form()))
        result = linprog(form.c, A_eq=form.A, b_eq=form.b)
    if result.status == INFEASIBLE:
        return None
    assert result.success, result.message
    if method == "to_linprog":
        return result.x
    x, sign = form.recover(result.x), -1 if model.sense == "max" else 1
    assert sign * (result.fun + form.offset) == pytest.approx(model.objective_value(x), abs=1e-7)
    return x


RANGES = [(0, inf), (-inf, inf), (2, 2), (-inf, 3), (-2, inf), (-1, 4), (-5, 1), (-3, -1)]


@st.composite
def bounded_models(draw):
    cols, rows = (draw(st.lists(st.sampled_from(RANGES), min_size=n, max_size=4)) for n in (1, 0))
    numbers = st.lists(st.integers(-3, 3), min_size=len(cols), max_size=len(cols))
    matrix = [*(draw(numbers) for _ in rows), *np.eye(len(cols))]
    rows, cols = np.array(rows + [(-20, 30)] * len(cols)), np.array(cols)
    bounds = {
        "row_lower": rows[:, 0],
        "row_upper": rows[:, 1],
        "col_lower": cols[:, 0],
        "col_upper": cols[:, 1],
    }
    return Model(draw(numbers), matrix, **bounds, offset=7, sense=draw(st.sampled_from(["min", "max"])))


@each_method
@settings(max_examples=80)
@given(model=bounded_models())
def test_every_kind_of_bound_gives_the_optimum_of_milp(method, model):
    before = model.A.toarray()
    expected, x = milp(**model.to_scipy()).x, solve(model, method)
    assert np.array_equal(model.A.toarray(), before)
    assert (x is None) == (expected is None)
    if x is not None:
        assert model.objective_value(x) == pytest.approx(model.objective_value(expected), abs=1e-6)
        values = np.r_[x, model.A @ x]
        assert (values >= np.r_[model.col_lower, model.row_lower] - 1e-6).all()
        assert (values <= np.r_[model.col_upper, model.row_upper] + 1e-6).all()


def test_the_rows_of_linprog_keep_their_order():
    rows = {"row_lower": [1, -inf, 3, 2, -inf], "row_upper": [1, 2, inf, 4, inf]}
    arguments = Model([1], [[1], [2], [3], [4], [5]], **rows, sense="max").to_linprog()
    assert arguments.pop("A_ub").toarray().tolist() == [[2], [-3], [4], [-4]]
    assert arguments.pop("A_eq").toarray().tolist() == [[1]]
    rest = {key: value.tolist() for key, value in arguments.items()}
    assert rest == {"c": [-1], "b_ub": [2, -3, 4, -2], "b_eq": [1], "bounds": [[0, inf]]}


def test_the_layout_of_the_standard_form():
    columns = {"col_lower": [-inf, 2, -inf, 1], "col_upper": [inf, 2, 3, 5]}
    form = Model([1, 2, 3, 4], [[9] * 4, [5, 6, 7, 8]], row_lower=[-inf, 10], row_upper=[inf, 30], **columns)
    form = form.to_standard_form()
    assert form.A.toarray().tolist() == [
        [5, -7, 8, -5, -1, 0, 0],
        [0, 0, 1, 0, 0, 1, 0],
        [0, 0, 0, 0, 1, 0, 1],
    ]
    assert form.A.has_canonical_format
    assert (form.c.tolist(), form.b.tolist(), form.offset) == ([1, -3, 4, -1, 0, 0, 0], [-31, 4, 20], 17)
    assert form.recover([1, 2, 3, 4, 0, 0, 0]).tolist() == [-3, 2, 1, 4]
    assert repr(form) == "<StandardForm: 3 rows, 7 columns, 9 nonzeros>"
    with pytest.raises(ValueError, match=r"y must have shape \(7,\)"):
        form.recover([1, 2, 3, 4])


def test_a_model_of_fixed_columns_has_an_empty_standard_form():
    form = Model([3], [[2]], row_lower=5, row_upper=5, col_lower=2, col_upper=2).to_standard_form()
    assert (form.A.shape, form.b.tolist(), form.offset, form.recover([]).tolist()) == ((1, 0), [1], 6, [2])


@each_method
def test_no_rows_and_crossed_bounds(method):
    assert solve(Model([1, -1], col_lower=-1, col_upper=2), method).tolist() == [-1, 2]
    assert solve(Model([1], col_lower=3, col_upper=2), method) is None
    assert solve(Model([1], [[1]], row_lower=3, row_upper=2), method) is None


@each_method
@pytest.mark.parametrize("lower", [1, -inf])
def test_no_array_is_shared_with_the_model(method, lower):
    model = Model([1, 2], [[1, 1]], row_lower=lower, row_upper=1)
    result = getattr(model, method)()
    for value in (result if method == "to_linprog" else vars(result)).values():
        for array in (value.data, value.indices, value.indptr) if hasattr(value, "nnz") else [value]:
            own = model.c, model.row_upper, model.A.data, model.A.indices, model.A.indptr
            assert not isinstance(array, np.ndarray) or not any(np.shares_memory(array, a) for a in own)


@each_method
def test_refusals(method):
    with pytest.raises(ValueError, match=f"{method} cannot express this model, which has a quadratic"):
        getattr(Model([1], Q=[[1]]), method)()
    with pytest.raises(ValueError, match=r"row 'r', which has a lower bound of \+inf"):
        getattr(Model([1], [[1]], row_lower=inf, row_names=["r"]), method)()


def test_integers():
    model = mpsio.read(PLAN)
    optimum = model.objective_value(milp(**model.to_scipy()).x)
    assert model.objective_value(solve(model, "to_linprog")) == pytest.approx(optimum)
    with pytest.raises(ValueError, match=r"column 'CHAIRS', which is integer .* relax\(\)"):
        model.to_standard_form()


def test_a_semicontinuous_column_may_be_zero():
    assert solve(Model([1], [[1]], row_upper=9, col_lower=2, col_upper=5, integrality=2), "to_linprog") == [0]


def test_linprog_warns_of_what_highs_changes():
    with pytest.warns(UserWarning, match="HiGHS drops"):
        Model([1], [[1e-10]], row_upper=1).to_linprog()
    with pytest.warns(UserWarning, match=r"infinity .* col_upper\[0\], which is 1e\+25"):
        Model([1], col_upper=1e25).to_linprog()


def test_distant_bounds_in_the_standard_form():
    assert Model([1], col_lower=-1e18, col_upper=0.5).to_standard_form().recover([0.25, 0]) == [0.25]
    with pytest.warns(UserWarning, match=r"column 0 from its bound -1e\+18"):
        Model([1], col_lower=-1e18).to_standard_form()
    with pytest.raises(ValueError, match="not finite"):
        Model([1], [[1e200]], row_upper=1, col_lower=1e200).to_standard_form()


@each_method
def test_netlib(shared, method):
    with open(shared / "corpus/published.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("netlib/")]
    rows = [row for row in rows if (shared / "corpus" / row["file"]).stat().st_size < SMALL_FILE]
    assert len(rows) > 30
    for row in rows:
        model = mpsio.read(shared / "corpus" / row["file"])
        left_out = model.offset if "optimum excludes" in row["convention"] else 0
        optimum = model.objective_value(solve(model, method)) - left_out
        corrected = re.search(r"gives (\S+) from CPLEX", row["convention"])  # where netlib gives two optima
        published = float(corrected[1] if corrected else row["optimum"])
        assert optimum == pytest.approx(published, rel=1e-6), row["file"]
