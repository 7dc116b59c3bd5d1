"""Other solvers read our LP files as the same problem, or `write` warns of them by name."""

import warnings

import numpy as np
import pytest
from fuzz.oracle import attempt
from peer_helpers import optimum_by
from write_helpers import INF, written

import mpsio
from mpsio import Code, Model
from mpsio._model.parts import quadratic_arrays

SOLVERS = ("CPLEX", "Gurobi", "HiGHS", "SCIP")
SMALL = 3000  # nonzeros


def highs_optimum(highs):
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus().name == "kOptimal" else None


def model(**fields):
    """Maximises x + 2 y with x + y <= 4 and y - x <= 2, which gives 7. The third column is binary."""
    usual = {"c": [1, 2, 0], "A": [[1, 1, 0], [-1, 1, 0]], "row_upper": [4, 2], "col_upper": [9, 9, 1]}
    return Model(**usual | {"integrality": [0, 0, 1], "sense": "max"} | fields)


CIRCLE = np.diag([1.0, 1, 0])
# The model, its optimum, and the solvers that `write` must warn of.
CASES = {
    "plain": (model(), 7, ""),
    "offset": (model(offset=-2.5), 4.5, ""),
    "upper ends": (model(row_lower=[1, -3]), 7, ""),
    "lower ends": (model(row_lower=[1, 1], sense="min"), 2, ""),
    "free row": (model(row_upper=[4, INF]), 8, ""),
    "empty row": (model(A=[[1, 1, 0], [0, 0, 0]], row_lower=-1), 8, ""),
    "negative bounds": (model(col_lower=[-INF, -INF, 0], col_upper=[-1, INF, 1]), 1, ""),
    "integer": (model(row_upper=[4.5, 2], integrality=1, col_upper=INF), 7, ""),
    "semicontinuous": (model(integrality=[0, 2, 1], col_lower=[0, 3.5, 0]), 4, ""),
    "semi-integer": (model(integrality=[0, 3, 1], col_lower=[0, 2, 0], row_upper=[4, 1]), 6, ""),
    "quadratic": (model(Q=[[-2, -1, 0], [-1, -2, 0], [0, 0, 0]], integrality=0), 1, ""),
    "quadratic row": (model(A=[[0, 0, 0]], row_upper=5, quadratic_rows={0: CIRCLE}), 5, "HiGHS"),
    "set": (model(sos=[("", 1, 2, [0, 1], [1, 2])]), 4, "HiGHS"),
    "lazy": (model(lazy_rows=[0], row_lower=[1, -INF]), 7, "HiGHS"),
    "cut": (model(cut_rows=[0], row_upper=[99, 2]), 27, "HiGHS"),
    "indicator": (model(c=[1, 2, 2], indicators=[(1, 2, 1, "IF")], row_lower=[0, -1]), 9, "HiGHS"),
    "two indicators": (model(indicators=[(1, 2, 1, "IF"), (1, 2, 0, "IF")]), 7, "HiGHS"),
    "equivalence": (model(c=[1, 2, 2], indicators=[(1, 2, 1, "FF")]), 9, "Gurobi HiGHS SCIP"),
    "odd names": (model(col_names=["x(1,2)", "inflow", "é_{1}.#"], row_names=["max", "e1"]), 7, ""),
    "brackets": (model(col_names=["x[1]", "a-b", "3a"]), 7, "CPLEX HiGHS SCIP"),
    "exponent": (model(col_names=["x", "e1", "b"]), 7, "CPLEX"),
    "lone e": (model(col_names=["x", "E", "b"]), 7, "CPLEX"),
    "keyword": (model(col_names=["x", "y", "bin"]), 7, "CPLEX Gurobi HiGHS SCIP"),
    "equal weights": (model(sos=[("s", 1, 0, [0, 1], [1, 1])]), 4, "CPLEX HiGHS"),
    "tiny entry": (model(A=[[1, 1, 1e-10], [-1, 1, 0]]), 7, "HiGHS SCIP"),
    "negative semicontinuous": (model(integrality=[2, 0, 1], col_lower=[-1, 0, 0]), 7, "CPLEX HiGHS SCIP"),
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("case", CASES)
def test_a_solver_agrees_or_is_named(case, solver, tmp_path):
    given, expected, named = CASES[case]
    with warnings.catch_warnings(record=True, action="always") as caught:
        mpsio.write(given, tmp_path / "m.lp")
    assert any(solver in str(item.message) for item in caught) == (solver in named)
    if solver not in named:
        assert optimum_by(solver, tmp_path / "m.lp") == pytest.approx(expected, abs=1e-3)


def corpus_models(folder):
    for path in sorted(folder.rglob("*")):
        if (
            path.is_file()
            and path.suffix not in (".md", ".csv", ".py", ".pyc")
            and path.parent.name != "invalid"
        ):
            found = attempt(mpsio.read, path)
            if isinstance(found, Model) and not found.cones:
                yield path, found


def contents(item):
    """All the numbers of a model. `facts` would be slow for the large ones."""
    arrays = [item.c, item.row_lower, item.row_upper, item.col_lower, item.col_upper, item.integrality]
    arrays += [item.lazy_rows, item.cut_rows, *quadratic_arrays(item.quadratic_rows)[1:]]
    arrays += [part for m in (item.A, item.Q) if m is not None for part in (m.data, m.indices, m.indptr)]
    arrays += [np.concatenate(([s.kind, s.priority], s.columns, s.weights)) for s in item.sos]
    return [array.tobytes() for array in arrays], item.offset, item.sense, item.indicators


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_corpus_goes_to_lp_and_back(shared):
    count = 0
    for path, given in corpus_models(shared / "corpus"):
        try:
            text, keeps_names = written(given, format="lp"), True
        except ValueError as error:
            if "rename=True" not in str(error):
                raise
            text, keeps_names = written(given, format="lp", rename=True), False
        found = mpsio.read(text)
        is_same = contents(found) == contents(given)  # so that a failure does not print them
        assert is_same, path
        assert {item.code for item in found.warnings} <= {Code.NW_LP_CROSSED_BOUNDS}, path
        assert (found.name, found.objective_name) == (given.name, given.objective_name), path
        assert not keeps_names or (found.row_names, found.col_names) == (given.row_names, given.col_names), (
            path
        )
        count += 1
    assert count > 100


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_small_corpus_models_have_the_same_optimum_in_highs(shared, tmp_path):
    pytest.importorskip("highspy")
    count = 0
    for folder in ("netlib", "maros-meszaros"):
        for path, given in corpus_models(shared / "corpus" / folder):
            if given.A.nnz < SMALL and (given.Q is None or len(given.c) < 30):
                mpsio.write(given, tmp_path / "m.lp", rename=True)
                if (expected := highs_optimum(given.to_highs())) is not None:
                    assert optimum_by("HiGHS", tmp_path / "m.lp") == pytest.approx(
                        expected, rel=1e-6, abs=1e-6
                    ), path
                    count += 1
    assert count > 20
