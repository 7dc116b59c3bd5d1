"""Other solvers' readings of an MPS file. Each skips the test if its package is missing."""

from functools import cache

import pytest


@cache
def gurobi_environment():
    gurobipy = pytest.importorskip("gurobipy")
    try:
        return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:  # the licence that comes with the package runs out in time
        pytest.skip(str(error))


def gurobi_reading(path):
    return pytest.importorskip("gurobipy").read(str(path), gurobi_environment())


def highs_reading(path):
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs.getModel()


def scip_reading(path):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


def optimum_by(solver, path):
    model = {"gurobi": gurobi_reading, "scip": scip_reading}[solver](path)
    model.optimize()
    return model.ObjVal if solver == "gurobi" else model.getObjVal()
