"""Other solvers' readings of a file. Each skips the test if its package is missing."""

from functools import cache

import pytest

PACKAGES = {"CPLEX": "cplex", "Gurobi": "gurobipy", "HiGHS": "highspy", "SCIP": "pyscipopt"}
SECONDS = 30


@cache
def gurobi_environment():
    gurobipy = pytest.importorskip("gurobipy")
    try:
        return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:  # the licence that comes with the package runs out in time
        pytest.skip(str(error))


def gurobi_reading(path):
    return pytest.importorskip("gurobipy").read(str(path), gurobi_environment())


def _loaded_highs(path):
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def highs_reading(path):
    return _loaded_highs(path).getModel()


def scip_reading(path):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


def cplex_reading(path):
    cplex = pytest.importorskip("cplex").Cplex()
    for stream in ("log", "results", "warning", "error"):
        getattr(cplex, f"set_{stream}_stream")(None)
    cplex.read(str(path))
    return cplex


def loaded(solver, path):
    """The solver's own object, with the file read into it."""
    readers = {"CPLEX": cplex_reading, "Gurobi": gurobi_reading, "HiGHS": _loaded_highs, "SCIP": scip_reading}
    return readers[solver](path)


def solution_by(solver, held):
    """The optimum and the values by column name, or None if the solver finds no optimum."""
    if solver == "CPLEX":
        held.parameters.threads.set(1)
        held.parameters.timelimit.set(SECONDS)
        held.solve()
        if "optimal" not in held.solution.get_status_string().replace("non-optimal", ""):
            return None
        values = zip(held.variables.get_names(), held.solution.get_values(), strict=True)
        return held.solution.get_objective_value(), dict(values)
    if solver == "Gurobi":
        held.Params.TimeLimit = SECONDS
        held.optimize()
        return (held.ObjVal, {item.VarName: item.X for item in held.getVars()}) if held.Status == 2 else None
    if solver == "HiGHS":
        held.silent()
        held.setOptionValue("time_limit", float(SECONDS))
        held.run()
        if held.getModelStatus().name != "kOptimal":
            return None
        values = zip(held.getLp().col_names_, held.getSolution().col_value, strict=False)
        return held.getObjectiveValue(), dict(values)
    held.setParam("limits/time", SECONDS)
    held.setParam("limits/absgap", 1e-6)
    held.optimize()
    if held.getStatus() not in ("optimal", "gaplimit"):
        return None
    return held.getObjVal(), {item.name: held.getVal(item) for item in held.getVars()}


def optimum_by(solver, path):
    solver = next(name for name in PACKAGES if name.lower() == solver.lower())
    found = solution_by(solver, loaded(solver, path))
    return None if found is None else found[0]


def write_by(solver, held, path):
    """Have the solver write the model that it holds."""
    if solver == "SCIP":
        held.writeProblem(str(path), verbose=False)
    elif solver == "HiGHS":
        held.writeModel(str(path))
    else:
        held.write(str(path))
