"""`to_gurobi`."""

from math import inf

import numpy as np
import pytest
from cli_helpers import PLAN
from peer_helpers import gurobi_environment, optimum_by

import mpsio
from mpsio import Model


def load(model):
    return model.to_gurobi(gurobi_environment())


def solve(model):
    target = load(model)
    target.optimize()
    assert model.objective_value(target.X[: len(model.c)]) == pytest.approx(target.ObjVal, abs=1e-6)
    return target.ObjVal


def test_names_types_and_sense():
    model = mpsio.read(PLAN)
    target = load(model)
    assert (target.ModelName, target.ModelSense, "".join(target.VType)) == ("PLAN", -1, "IIIBC")
    assert (target.VarName, target.ConstrName) == (list(model.col_names), list(model.row_names))
    assert solve(model) == pytest.approx(optimum_by("gurobi", PLAN))


def test_every_kind_of_row():
    rows = {"row_lower": [1, -inf, 3, 2, -inf], "row_upper": [1, 2, inf, 4, inf], "row_names": list("abcde")}
    model = Model([1, -10, 100, -1000, 0], np.eye(5), **rows, col_names=list("vwxyz"), offset=19)
    assert solve(model) == -3700
    assert load(model).VarName == [*"vwxyz", "d_range"]
    assert solve(Model([1, -1], col_lower=-1, col_upper=2)) == -3
    assert load(Model(A=np.zeros((2, 0)), row_upper=1)).NumConstrs == 2


def test_quadratic_objective():
    assert solve(Model([-3, -3], Q=[[2, 1], [1, 2]], offset=1)) == pytest.approx(-2)
    assert solve(Model([3, 3], Q=[[-2, -1], [-1, -2]], sense="max")) == pytest.approx(3)


@pytest.mark.parametrize(("lower", "cost", "optimum"), [(-inf, -1, -4), (14, -1, -4), (4, 1, 1.5616)])
def test_quadratic_rows(lower, cost, optimum):
    terms = {1: [[1, 0.5], [0.5, 1]]}
    model = Model(
        [cost] * 2, [[1, -1], [1, 0]], row_lower=[-9, lower], row_upper=[9, 14], quadratic_rows=terms
    )
    if cost < 0:  # on the line x = y, the row is 3x^2 + x
        model.row_lower[0] = model.row_upper[0] = 0
    assert solve(model) == pytest.approx(optimum, rel=1e-3)


def test_semicontinuous_columns():
    columns = {"col_lower": 2.5, "col_upper": 9, "integrality": [2, 2, 3]}
    assert solve(Model([1, 10, 100], np.eye(3), row_lower=[0, 1, 1], **columns)) == pytest.approx(325)


@pytest.mark.parametrize(
    ("kind", "weights", "optimum"), [(1, [1, 2, 3], 4), (2, [1, 3, 2], 7), (2, [1, 1, 1], 5)]
)
def test_ordered_sets(kind, weights, optimum):
    assert (
        solve(Model([4, 1, 3], col_upper=1, sense="max", sos=[("s", kind, 0, [0, 1, 2], weights)])) == optimum
    )


@pytest.mark.parametrize(
    ("value", "cost", "optimum"), [(1, 1, -98), (1, -1, -103), (0, 1, -100), (0, -1, -109)]
)
def test_a_ranged_indicator_row(value, cost, optimum):
    parts = {"col_upper": [9, 1], "integrality": [0, 1], "indicators": [(0, 1, value, "IF")]}
    assert solve(Model([cost, -100], [[1, 0]], row_lower=2, row_upper=3, **parts)) == pytest.approx(optimum)


def test_lazy_rows_and_cuts():
    rows = {"row_lower": [-inf, -inf, -inf, 1, 1], "row_upper": [9, 8, 9, 4, 9]}
    model = Model([-1], np.ones((5, 1)), **rows, integrality=1, lazy_rows=[1, 3], cut_rows=[2, 4])
    assert load(model).Lazy == [0, 1, -1, 1, 0]
    assert solve(model) == -4


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"cones": [("k", "QUAD", 0, [0, 1])]}, "has cones: use to_cvxpy"),
        ({"indicators": [(0, 1, 1, "FF")]}, "indicator of row 'r': it is of kind FF"),
        ({"indicators": [(0, 1, 1, "OI")]}, "indicator of row 'r': it is of kind OI"),
        ({"indicators": [(0, 0, 1, "IF")]}, "column 0 is not binary"),
        ({"indicators": [(0, 1, 1, "IF")], "quadratic_rows": {0: np.eye(2)}}, "the row is quadratic"),
        ({"row_lower": inf}, r"lower bound of \+inf"),
    ],
)
def test_refusals(parts, message):
    with pytest.raises(ValueError, match=message):
        load(Model([1, 1], [[1, 0]], row_names=["r"], col_upper=[5, 1], integrality=1, **parts))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"A": [[1e-14]]}, "Gurobi can drop a matrix entry .* 1e-14 in row 0"),
        ({"Q": [[1.5e-13]]}, "quadratic coefficient .* column 0 in the objective"),
        ({"A": [[1]], "quadratic_rows": {0: [[1e-14]]}}, "quadratic coefficient .* in row 0"),
        ({"col_upper": 1e20}, r"infinity .* col_upper\[0\], which is 1e\+20"),
        ({"col_names": ["é" * 128]}, "cannot hold .* 'éé.* left out"),
        ({"A": [[1]], "row_names": ["r" * 256]}, "cannot hold .* 'rr.* left out"),
    ],
)
def test_warnings(parts, message):
    with pytest.warns(UserWarning, match=message):
        assert load(Model([1], **parts)).NumVars == 1


def test_a_wrong_environment():
    pytest.importorskip("gurobipy")
    with pytest.raises(TypeError, match=r"env must be a gurobipy\.Env"):
        Model([1]).to_gurobi({"OutputFlag": 0})


@pytest.mark.parametrize(
    "pattern",
    [
        *(f"netlib/{name}.*" for name in ("afiro", "boeing1", "capri", "e226")),
        *(f"miplib3/{name}.*" for name in ("egout", "flugpl", "p0033")),
        *(f"maros-meszaros/{name}.*" for name in ("HS21", "HS118", "QAFIRO")),
    ],
)
def test_it_solves_as_gurobis_reading_does(shared, pattern, tmp_path):
    (path,) = (shared / "corpus").glob(pattern)
    copy = tmp_path / ("model.mps.gz" if path.suffix == ".gz" else "model.mps")  # Gurobi goes by the suffix
    copy.write_bytes(path.read_bytes())
    assert solve(mpsio.read(path)) == pytest.approx(optimum_by("gurobi", copy), rel=1e-6)
