import ast
import csv
import math
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from cli_helpers import PLAN, SMALL_SDP
from scipy.optimize import milp

import mpsio
from mpsio import Model

INF = math.inf
PACKAGES = {"highs": "highspy", "cvxpy": "cvxpy", "scipy": "scipy"}
each_target = pytest.mark.parametrize("target", PACKAGES)


def solve(model, target):
    """The optimum, which the target's own figure must agree with."""
    pytest.importorskip(PACKAGES[target])
    if target == "scipy":
        return model.objective_value(milp(**model.to_scipy(), options={"mip_rel_gap": 0}).x)
    if target == "highs":
        highs = model.to_highs()
        highs.setOptionValue("output_flag", False)
        highs.run()
        value, x = highs.getInfo().objective_function_value, highs.getSolution().col_value
    else:
        problem = model.to_cvxpy()
        if problem.is_mixed_integer():
            value = problem.solve("SCIPY")
        else:  # with its chordal decomposition, Clarabel 0.11 stops short on control1
            value = problem.solve("CLARABEL", chordal_decomposition_enable=False)
        x = problem.var_dict["x"].value
    assert model.objective_value(x) == pytest.approx(value, rel=1e-6, abs=1e-6)
    return value


@each_target
def test_sense_offset_and_integers(target):
    model = Model([3, 2, 1.5], [[2, 2, 3]], row_upper=9, col_upper=[2.5, INF, INF], integrality=[1, 1, 0])
    model.sense, model.offset = "max", 7
    assert solve(model, target) == pytest.approx(6 + 4 + 0.5 + 7)
    assert model.c.tolist() == [3, 2, 1.5]


@each_target
def test_all_targets_agree_on_the_example(target):
    assert solve(mpsio.read(PLAN), target) == pytest.approx(solve(mpsio.read(PLAN), "scipy"))


@each_target
def test_every_kind_of_row_and_no_rows(target):
    rows = {"row_lower": [1, -INF, 3, 2, -INF], "row_upper": [1, 2, INF, 4, INF]}
    assert solve(Model([1, -10, 100, -1000, 0], np.eye(5), **rows), target) == pytest.approx(-3719)
    assert solve(Model([1, -1], col_lower=-1, col_upper=2), target) == pytest.approx(-3)


@each_target
@pytest.mark.parametrize(("code", "least", "optimum"), [(2, 0, 0), (2, 1, 2.5), (3, 1, 3), (2, 4, 4)])
def test_semicontinuous(target, code, least, optimum):
    model = Model([1], [[1]], row_lower=least, col_lower=2.5, col_upper=8, integrality=code)
    assert solve(model, target) == pytest.approx(optimum)


@pytest.mark.parametrize("target", ["highs", "cvxpy"])
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_quadratic_objective(target, sense, sign):
    hessian = sign * np.array([[2, 0, 1], [0, 0, 0], [1, 0, 2]])
    model = Model(sign * np.array([-3, 1, -3]), Q=hessian, offset=5, sense=sense)
    assert solve(model, target) == pytest.approx(5 - 3 * sign, abs=1e-5)


def test_objective_value():
    model = Model([1, 2], Q=[[2, 1], [1, 4]], offset=7, sense="max")
    assert model.objective_value([1, 3]) == 7 + (1 + 3 + 18) + 7
    assert mpsio.read_sdpa(SMALL_SDP).objective_value([2, 0.5]) == 4
    for wrong, message in ((None, "no solution"), ([1, 2, 3], "shape"), (1, "shape")):
        with pytest.raises(ValueError, match=message):
            model.objective_value(wrong)


PARTS = {
    "a quadratic objective": ({"Q": np.eye(2)}, ["scipy"]),
    "quadratic rows": ({"quadratic_rows": {0: np.eye(2)}}, ["scipy", "highs"]),
    "cones": ({"cones": [("k", "QUAD", 0, [0, 1])]}, ["scipy", "highs"]),
    "special ordered sets": ({"sos": [("s", 1, 0, [0, 1], [1, 2])]}, PACKAGES),
    "indicator constraints": ({"indicators": [(0, 1, 1, "IF")]}, PACKAGES),
}


@pytest.mark.parametrize(("part", "target"), [(part, t) for part in PARTS for t in PARTS[part][1]])
def test_nothing_is_dropped(part, target):
    pytest.importorskip(PACKAGES[target])
    with pytest.raises(ValueError, match=f"to_{target} cannot express this model, which has {part}"):
        getattr(Model([1, 1], [[1, 1]], **PARTS[part][0]), f"to_{target}")()


@pytest.mark.parametrize("target", ["highs", "cvxpy"])
def test_a_missing_extra_is_named(target, monkeypatch):
    monkeypatch.setitem(sys.modules, PACKAGES[target], None)
    monkeypatch.delitem(sys.modules, "mpsio._solvers.cvx", raising=False)
    with pytest.raises(ImportError, match=rf'pip install "\.\[{target}\]"'):
        getattr(Model([1]), f"to_{target}")()


def test_highs_keeps_names_and_extreme_numbers(capfd):
    pytest.importorskip("highspy")
    model = Model([1e21, 1], [[1e-11, 1e16]], col_upper=1e25, row_names=["r"], col_names=["x", "\xe9"])
    lp = model.to_highs().getLp()
    assert (lp.row_names_, lp.col_names_) == (["r"], ["x", "\xe9"])
    assert [*lp.a_matrix_.value_, lp.col_cost_[0], lp.col_upper_[0]] == [1e-11, 1e16, 1e21, 1e25]
    assert capfd.readouterr().out == ""
    with pytest.raises(ValueError, match="would drop"):
        Model([1], [[1e-13]]).to_highs()
    with pytest.raises(ValueError, match="refuses"):
        Model([1], col_lower=INF).to_highs()


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"A": [[1e-9]]}, "drops a matrix entry of size 1e-9 or less"),
        ({"A": [[-1e15]]}, "refuses a matrix entry of size 1e15 or more"),
        ({"c": [1e20]}, r"sees infinity .* c\[0\], which is 1e\+20"),
        ({"col_upper": 1e20}, r"sees infinity .* col_upper\[0\]"),
        ({"row_lower": -1e25}, r"sees infinity .* row_lower\[0\]"),
    ],
)
def test_scipy_warns_of_numbers_beyond_the_limits_of_highs(parts, message):
    with pytest.warns(UserWarning, match=f"HiGHS {message}.*to_highs"):
        Model(**{"c": [1], "A": [[1]]} | parts).to_scipy()


@pytest.mark.parametrize("entry", [1.1e-9, 9e14])
def test_scipy_is_right_and_quiet_within_those_limits(entry):
    with warnings.catch_warnings(action="error"):
        assert solve(Model([-1], [[entry]], row_upper=entry, col_upper=1e3), "scipy") == pytest.approx(-1)


def all_or_nothing(lower, upper, code=2):
    """The first column is 0 or 120,000, and the latter is better."""
    bounds = {"row_lower": 0, "row_upper": 0, "col_lower": [lower, 0], "col_upper": [upper, 1]}
    return Model([-1, 10], [[1, -1.2e5]], **bounds, integrality=[code, 1])


@pytest.mark.parametrize("target", ["scipy", "highs"])
def test_a_semicontinuous_column_beyond_1e5(target):
    pytest.importorskip(PACKAGES[target])
    for model in (all_or_nothing(2, 1e6), all_or_nothing(2, INF), all_or_nothing(2, 1e6, code=3)):
        with pytest.warns(UserWarning, match="HiGHS can miss .* over 1e5, such as column 0.*to_cvxpy"):
            getattr(model, f"to_{target}")()
    with warnings.catch_warnings(action="error"):
        assert solve(all_or_nothing(0, 1e6), target) == pytest.approx(-119990)
        assert solve(all_or_nothing(2, 1e5), target) == pytest.approx(0)
    assert solve(all_or_nothing(2, 1e6), "cvxpy") == pytest.approx(-119990)


@pytest.mark.parametrize(("sense", "sign", "shape"), [("min", 1, "convex"), ("max", -1, "concave")])
def test_highs_warns_of_an_objective_that_is_not_convex(sense, sign, shape):
    pytest.importorskip("highspy")
    with pytest.warns(UserWarning, match=f"HiGHS can miss .*{shape}.*Gurobi or SCIP"):
        Model([0, 0], Q=sign * np.array([[1, 2], [2, 1]]), sense=sense).to_highs()
    with warnings.catch_warnings(action="error"):
        Model([0, 0], Q=sign * np.array([[1, 2], [2, 4]]), sense=sense).to_highs()


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_cvxpy_can_assume_convexity(sense, sign):
    pytest.importorskip("cvxpy")
    rounded = np.array([[1, 1.000001], [1.000001, 1]])  # (x + y)^2, but for an eigenvalue of -1e-6
    model = Model([-sign, -sign], Q=sign * rounded, col_upper=3, sense=sense)
    with pytest.raises(ValueError, match="assume_convex=True"):
        model.to_cvxpy()
    assert model.to_cvxpy(assume_convex=True).solve("CLARABEL") == pytest.approx(-0.5 * sign, abs=1e-4)


def test_cvxpy_reaches_the_published_optimum_of_values(shared):
    pytest.importorskip("cvxpy")
    problem = mpsio.read(shared / "corpus/maros-meszaros/VALUES.QPS").to_cvxpy(assume_convex=True)
    assert problem.solve("CLARABEL") == pytest.approx(-1.3966211, rel=1e-6)


def least_first(rest, **parts):
    """The least x[0], with the other columns fixed."""
    lower, upper = [parts.pop("floor", -INF), *rest], [INF, *rest]
    return solve(Model([1] + [0] * len(rest), col_lower=lower, col_upper=upper, **parts), "cvxpy")


@pytest.mark.parametrize(
    ("kind", "rest", "least"),
    [
        ("ZERO", [0], 0),
        ("QUAD", [], 0),
        ("QUAD", [3, -4], 5),
        ("RQUAD", [2], 0),
        ("RQUAD", [2, 3, 4], 25 / 4),
        ("PEXP", [2, 3], 2 * math.exp(1.5)),
        ("DEXP", [3, -2], 2 * math.exp(-2.5)),
        ("PPOW", [2], 0),
        ("PPOW", [2, -3], (3 / 2**0.75) ** 4),
        ("PPOW", [8, 3, 4], (5 / 8**0.75) ** 4),
        ("DPOW", [2, 3, 4], 0.25 * (5 / (2 / 0.75) ** 0.75) ** 4),
    ],
)
def test_cones(kind, rest, least):
    cone = ("k", kind, 0.25, range(len(rest) + 1))
    assert least_first(rest, cones=[cone]) == pytest.approx(least, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "optimum"), [("QUAD", 13 + 10 * 7), ("RQUAD", 160 / 6 + 10 * 45 / 4), ("PPOW", 160 / 3 + 225)]
)
def test_cones_of_one_kind_keep_their_own_columns(kind, optimum):
    fixed = [3, 4, 12, 2, 3, 6]
    cones = [("a", kind, 0.5, [0, 2, 3, 4]), ("b", kind, 0.5, [1, 5, 6, 7])]
    model = Model([1, 10, *[0] * 6], col_lower=[0, 0, *fixed], col_upper=[INF, INF, *fixed], cones=cones)
    assert solve(model, "cvxpy") == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("linear", "form", "limit", "least"),
    [
        ([-1, 0, 0], [[0, 0, 0], [0, 1, 1], [0, 1, 1]], 9, 40),
        ([0, 0, 0], np.diag([-4, 1, 1]), 0, 2.5),
        ([0, 0, 0], [[0, -1, 0], [-1, 0, 0], [0, 0, 3]], 0, 8),
    ],
    ids=["convex", "cone", "rotated cone"],
)
def test_quadratic_rows(sign, linear, form, limit, least):
    side = {"row_upper" if sign > 0 else "row_lower": sign * limit}
    parts = {"A": sign * np.array([linear]), "quadratic_rows": {0: sign * np.array(form)}}
    assert least_first([3, 4], floor=0, **parts, **side) == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"Q": [[1, 2], [2, 1]]}, "not convex"),
        ({"Q": [[1e9, 0], [0, -1e-9]]}, "not convex"),
        ({"Q": np.eye(2), "sense": "max"}, "not concave"),
        ({"quadratic_rows": {0: np.eye(2)}, "row_lower": 1, "row_names": ["ring"]}, "row 'ring'"),
        ({"quadratic_rows": {0: np.diag([1, -1])}, "row_upper": 0, "col_lower": -1}, "not convex"),
        ({"quadratic_rows": {0: np.diag([1, -1])}, "row_upper": 1}, "not convex"),
        ({"integrality": 2, "col_lower": 1}, "semicontinuous column 0"),
        ({"col_lower": INF}, "lower bound of"),
    ],
)
def test_cvxpy_refusals(parts, message):
    pytest.importorskip("cvxpy")
    with pytest.raises(ValueError, match=message):
        Model([1, 1], [[0, 0]], **parts).to_cvxpy()


def test_convexity_agrees_with_the_eigenvalues():
    from mpsio._solvers.convexity import compact, is_convex

    random = np.random.default_rng(1)
    for _ in range(100):
        factor = random.normal(size=(6, random.integers(1, 8))) * 10.0 ** random.integers(-3, 4, (6, 1))
        form = factor @ factor.T
        assert is_convex(compact(form))
        form -= np.diag(np.diag(form)) * 0.01
        scaled = form / np.sqrt(np.outer(np.diag(form), np.diag(form)))
        assert is_convex(compact(form)) == (np.linalg.eigvalsh(scaled)[0] > 0)


def test_sdp():
    assert solve(mpsio.read_sdpa(SMALL_SDP), "cvxpy") == pytest.approx(4, rel=1e-6)
    entries = {"matrix": [0, 1, 2], "block": [0] * 3, "row": [0] * 3, "col": [0] * 3, "value": [2.5, 1, 1]}
    assert solve(mpsio.SDPModel([1, 1], [-1], **entries, integrality=1), "cvxpy") == pytest.approx(3)


PUBLISHED = {
    "netlib": ("adlittle afiro agg bandm boeing1 capri e226 forplan israel kb2 sc50a share2b", ["scipy"]),
    "miplib3": ("egout flugpl p0033", PACKAGES),
    "maros-meszaros": ("dual1 hs21 hs35 hs76 hs118 qafiro", ["highs", "cvxpy"]),
    "sdplib": ("control1 truss1 truss4", ["cvxpy"]),
    "nag": ("e04saje", ["cvxpy"]),
}


@pytest.mark.parametrize(
    ("folder", "name", "target"),
    [(folder, name, t) for folder, (names, ts) in PUBLISHED.items() for name in names.split() for t in ts],
)
def test_published_optima(shared, folder, name, target):
    with open(shared / "corpus/published.csv") as file:
        (row,) = [row for row in csv.DictReader(file) if row["file"].lower().startswith(f"{folder}/{name}.")]
    model = (mpsio.read_sdpa if folder == "sdplib" else mpsio.read)(shared / "corpus" / row["file"])
    left_out = model.offset if "optimum excludes" in row["convention"] else 0

    assert solve(model, target) - left_out == pytest.approx(float(row["optimum"]), rel=1e-5)


def test_hand_overs_import_no_format_and_the_models_only_as_types():
    sources = list((Path(mpsio.__file__).parent / "_solvers").glob("*.py"))
    assert sources
    for source in sources:
        tree = ast.parse(source.read_text(encoding="utf-8"))
        anywhere = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
        at_run_time = {node.module for node in tree.body if isinstance(node, ast.ImportFrom)}
        assert not [name for name in anywhere if name.startswith("mpsio._formats")], source.name
        assert not at_run_time & {"mpsio._model.model", "mpsio._model.sdp_model"}, source.name
