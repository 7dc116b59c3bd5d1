"""Every route to every solver gives the optimum of a generated model, or a warning that names that solver.

Set MPSIO_GENERATED_MODELS to try more models. The optimum is the best value among the points, from any
route, that `verify` accepts.
"""

import os
import warnings
from functools import partial
from importlib.util import find_spec

import numpy as np
import pytest
import scipy.optimize
from generated_models import generated
from peer_helpers import PACKAGES, gurobi_environment, loaded, optimum_by, solution_by, write_by

import mpsio

COUNT = int(os.environ.get("MPSIO_GENERATED_MODELS", "32"))
SOLVERS = [solver for solver, package in PACKAGES.items() if find_spec(package)]
TOLERANCE = 2e-3
# The seeds and solvers for which the solver is wrong even if its own interface builds the model.
SOLVER_BUGS = {(228, "CPLEX")}  # its presolve gives a point that breaks a lazy row


def with_warnings(call, *arguments):
    """The result and the text of the warnings. The result is None if mpsio refuses the model."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call(*arguments)
        except ValueError:
            result = None
    # The advice after the last colon may recommend a solver.
    return result, " ".join(str(item.message).split(", such as")[0].split(": ")[0] for item in caught)


def by_position(model, found):
    return found and (found[0], [found[1].get(name, np.nan) for name in model.col_names])


def written_files(model, folder):
    """Each solver and file for which there was neither a refusal nor a warning."""
    for path in (folder / "m.mps", folder / "m.lp"):
        is_written, said = with_warnings(lambda path: mpsio.write(model, path) is None, path)
        yield from ((solver, path) for solver in SOLVERS if is_written and solver not in said)


def by_scipy(model, arguments):
    result = scipy.optimize.milp(**arguments)
    return (model.objective_value(result.x), result.x) if result.success else None


def by_cvxpy(problem):
    problem.solve(solver="HIGHS")
    return (problem.value, problem.var_dict["x"].value) if problem.status == "optimal" else None


def by_gurobi(model, held):
    found = solution_by("Gurobi", held)
    return found and (found[0], held.X[: len(model.c)])


def answers(model, folder):
    """The solver, the route, and the optimum with its point or None, for each route that gave no warning."""
    for solver, path in written_files(model, folder):
        try:
            yield solver, path.suffix, by_position(model, solution_by(solver, loaded(solver, path)))
        except Exception:  # each solver has exceptions of its own
            yield solver, path.suffix, None
    methods = [("HiGHS", "to_scipy", (), lambda held: by_scipy(model, held))]
    if "HiGHS" in SOLVERS:
        methods.append(("HiGHS", "to_highs", (), lambda held: by_position(model, solution_by("HiGHS", held))))
        if find_spec("cvxpy") and model.Q is None and not model.quadratic_rows:
            methods.append(("HiGHS", "to_cvxpy", (), by_cvxpy))
    if "Gurobi" in SOLVERS:
        methods.append(("Gurobi", "to_gurobi", (gurobi_environment(),), lambda held: by_gurobi(model, held)))
    for solver, method, arguments, solve in methods:
        held, said = with_warnings(getattr(model, method), *arguments)
        if held is not None and solver not in said:
            yield solver, method, solve(held)


@pytest.mark.parametrize("seed", range(COUNT))
def test_the_optimum_or_a_warning(seed, tmp_path):
    model, point = generated(seed)
    assert model.verify(point).feasible
    found = list(answers(model, tmp_path))
    points = [point, *(answer[1] for *_, answer in found if answer and np.isfinite(answer[1]).all())]
    values = [model.objective_value(x) for x in points if model.verify(x).feasible]
    best = pytest.approx(min(values) if model.sense == "min" else max(values), rel=TOLERANCE, abs=TOLERANCE)
    wrong = [
        (solver, route, answer and answer[0])
        for solver, route, answer in found
        if (seed, solver) not in SOLVER_BUGS and (answer is None or answer[0] != best)
    ]
    assert not wrong, f"the optimum is {best}"


def rewritten_files(model, folder):
    """Each file that a solver writes from one of ours and can solve itself, with its optimum."""
    for solver, path in written_files(model, folder):
        for suffix in ("mps", "lp"):
            back = folder / f"{solver}-from-{path.suffix[1:]}.{suffix}"
            try:
                write_by(solver, loaded(solver, path), back)
                optimum = optimum_by(solver, back)
            except Exception:  # SCIP cannot write some indicators, and writes others as broken text
                continue
            if optimum is not None:
                yield solver, back, optimum


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize("seed", range(COUNT // 4))  # a model takes about four times as long here
def test_what_the_solvers_write_is_read_as_they_read_it(seed, tmp_path):
    model, _ = generated(seed)
    model.row_names, model.col_names = [], []
    for solver, path, optimum in rewritten_files(model, tmp_path):
        again = tmp_path / f"again{path.suffix}"
        _, said = with_warnings(partial(mpsio.write, rename=True), mpsio.read(path), again)
        if solver not in said and (seed, solver) not in SOLVER_BUGS:
            assert optimum_by(solver, again) == pytest.approx(optimum, rel=TOLERANCE, abs=TOLERANCE), path
