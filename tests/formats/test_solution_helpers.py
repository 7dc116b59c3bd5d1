"""Solutions that list a column which the model lacks, or lack one which it has."""

import warnings

import numpy as np
import pytest
from peer_helpers import gurobi_environment, gurobi_reading, scip_reading

import mpsio

pytestmark = pytest.mark.filterwarnings("error::mpsio.ParseWarning")

BASE = {
    "c": [1, 2, -1, 1],
    "A": [[1, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1]],
    "row_lower": [1, -np.inf, 1],
    "row_upper": [4, 5, np.inf],
    "col_lower": [0, 0, 0, 2],
    "col_upper": [9, 9, 1, 2],
    "col_names": ["x", "y", "z", "f"],
    "row_names": ["r", "s", "t"],
    "offset": 7,
}
PARTS = {
    "linear": {},
    "nameless rows": {"row_names": None},
    "a column named Constant": {"col_names": ["x", "y", "z", "Constant"], "col_upper": [9, 9, 1, 3]},
    "quadratic objective": {"Q": np.eye(4)},
    "quadratic row": {"quadratic_rows": {1: np.eye(4)}},
    "indicator": {
        "integrality": [0, 0, 1, 0],
        "row_upper": [4, 0.5, np.inf],
        "indicators": [(1, 2, 1, "IF")],
    },
    "ordered set": {"c": [-1, -2, -1, 1], "sos": [("set", 2, 0, [0, 1, 2], [1, 3, 2])]},
}
PLAIN = mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=1, col_names=["x", "y"], row_names=["r"])
SLACK = mpsio.Model(
    c=[1, 0, 5],
    A=[[1, -1, 0]],
    row_lower=1,
    row_upper=1,
    col_lower=[0, 0, 1],
    col_upper=[9, 3, 1],
    col_names=["x", "Rgr", "Constant"],
    row_names=["r"],
)


def solve(solver, path, answer):
    """Write a solver's solution of a model file, and return its objective value."""
    if solver == "gurobi":
        (peer := gurobi_reading(path)).optimize()
        peer.write(answer)
        return peer.ObjVal
    if solver == "scip":
        (peer := scip_reading(path)).optimize()
        peer.writeBestSol(answer)
        return peer.getObjVal()
    if solver == "cplex":
        peer = pytest.importorskip("cplex").Cplex(path)
        peer.solve()
        peer.solution.write(answer)
        return peer.solution.get_objective_value()
    peer = pytest.importorskip("highspy").Highs()
    peer.silent()
    peer.readModel(path)
    peer.run()
    peer.writeSolution(answer, 0)
    return peer.getObjectiveValue()


def assert_verifies(answer, model, objective):
    report = model.verify(mpsio.read_solution(answer, model))
    assert (list(report.violations), report.objective) == ([], pytest.approx(objective, abs=1e-4))


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize(
    ("solver", "part"),
    [(solver, part) for solver in ("gurobi", "cplex", "scip") for part in PARTS]
    + [("highs", part) for part in list(PARTS)[:4]],
)
def test_a_solvers_solution_of_a_written_file_verifies(tmp_path, solver, part, suffix):
    model, path, answer = mpsio.Model(**BASE | PARTS[part]), tmp_path / f"a.{suffix}", tmp_path / "a.sol"
    with warnings.catch_warnings(action="ignore"):
        mpsio.write(model, path)
    objective = solve(solver, str(path), str(answer))
    for candidate in (model, mpsio.read(path)):
        assert_verifies(answer, candidate, objective)


@pytest.mark.parametrize("suffix", ["sol", "json"])
@pytest.mark.parametrize("part", PARTS)
def test_a_solution_of_to_gurobi_verifies(tmp_path, part, suffix):
    model = mpsio.Model(**BASE | PARTS[part])
    (peer := model.to_gurobi(gurobi_environment())).optimize()
    peer.write(answer := str(tmp_path / f"a.{suffix}"))
    assert_verifies(answer, model, peer.ObjVal)


@pytest.mark.parametrize("names", [{"col_names": ["x 1", "y", "z", "f"]}, {"row_names": ["r 1", "s", "t"]}])
def test_names_that_gurobi_replaces_are_matched_by_position(names):
    text = b"# Objective value = 9\nC0(1) 1\nC1(1) 0\nC2(1) 1\nC3(1) 2\nC4(1) 1\n"
    assert mpsio.read_solution(text, mpsio.Model(**BASE | names)).x.tolist() == [1, 0, 1, 2]
    with pytest.raises(mpsio.ParseError, match="NE_SOL_UNKNOWN_COLNAME"):
        mpsio.read_solution(text, mpsio.Model(**BASE))


@pytest.mark.parametrize("part", list(PARTS)[:4])
def test_a_solution_of_to_highs_verifies(tmp_path, part):
    pytest.importorskip("highspy")
    model = mpsio.Model(**BASE | PARTS[part])
    (peer := model.to_highs()).run()
    peer.writeSolution(answer := str(tmp_path / "a.sol"), 0)
    assert_verifies(answer, model, peer.getObjectiveValue())


@pytest.mark.parametrize("solver", ["gurobi", "cplex"])
def test_a_solution_verifies_against_the_solvers_own_lp_file(tmp_path, solver):
    path, rewritten, answer = (str(tmp_path / name) for name in ("a.mps", "b.lp", "a.sol"))
    mpsio.write(mpsio.Model(**BASE | {"c": [-1, 2, -1, 1]}), path)
    objective = solve(solver, path, answer)
    (gurobi_reading if solver == "gurobi" else pytest.importorskip("cplex").Cplex)(path).write(rewritten)
    assert_verifies(answer, mpsio.read(rewritten), objective)


@pytest.mark.parametrize("name", ["Constant", "quadobjvar", "indslack_r", "Rgr", "r_range", "MPS_Rgs", "C2"])
def test_a_helper_of_a_part_that_the_model_lacks_is_unknown(name):
    with pytest.raises(mpsio.ParseError, match="unknown='skip'"):
        mpsio.read_solution(f"x 1\ny 0\n{name} 1\n".encode(), PLAIN)


def test_unknown_names_are_skipped_with_one_warning():
    text = b"Objective 5\n# Columns 4\np 7\nx 1\nq 8\ny 2\n"
    with pytest.warns(mpsio.ParseWarning, match="2 of the file's 4 values, first 'p'") as caught:
        assert mpsio.read_solution(text, PLAIN, unknown="skip").x.tolist() == [1, 2]
    assert len(caught) == 1
    with pytest.raises(ValueError, match="'error' or 'skip'"):
        mpsio.read_solution(text, PLAIN, unknown="ignore")


def test_a_fixed_column_and_a_slack_get_their_only_values():
    assert mpsio.read_solution(b"x 3\n", SLACK).x.tolist() == [3, 2, 1]
    assert SLACK.verify(mpsio.read_solution(b"x 6\n", SLACK)).violations == [("row", "r", 2)]


def test_a_form_that_omits_zeros_still_states_them():
    assert mpsio.read_solution(b"=obj= 3\nx 3\n", SLACK).x.tolist() == [3, 0, 0]
    fixed = mpsio.Model(c=[1, 0], col_lower=1, col_upper=[9, 1], col_names=["x", "y"])
    assert mpsio.read_solution(b"objective value: 3\nx 3\n", fixed).x.tolist() == [3, 0]
