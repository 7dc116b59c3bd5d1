"""Has solvers and modelling languages write a linear model again, as MPS or LP, each in its own style.

Each writer reads the MPS file `source`, and takes the format of `target` from its suffix.
"""

import math
from collections.abc import Callable
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks import corpus, shapes


def _highs(source: Path, target: Path) -> None:
    solver = import_module("highspy").Highs()
    solver.silent()
    solver.readModel(str(source))
    solver.writeModel(str(target))


def _gurobi(source: Path, target: Path) -> None:
    gurobipy = import_module("gurobipy")
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(source), env) as model:
        model.write(str(target))


def _scip(source: Path, target: Path) -> None:
    model = import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(source))
    model.writeProblem(str(target), verbose=False)


def _cplex(source: Path, target: Path) -> None:
    with import_module("cplex").Cplex() as model:
        for silence in (model.set_log_stream, model.set_results_stream, model.set_warning_stream):
            silence(None)
        model.read(str(source))
        model.write(str(target))


def _pulp(source: Path, target: Path) -> None:
    """PuLP's own reader takes few dialects, so the model is built from mpsio's arrays."""
    pulp, model = import_module("pulp"), import_module("mpsio").read(source)
    problem = pulp.LpProblem("model", pulp.LpMinimize if model.sense == "min" else pulp.LpMaximize)
    columns = [
        pulp.LpVariable(name, lower, upper, pulp.LpInteger if is_integer else pulp.LpContinuous)
        for name, (lower, upper, is_integer) in zip(model.col_names, _columns(model), strict=True)
    ]
    problem.setObjective(pulp.LpAffineExpression(_costs(model, columns), model.offset))
    for name, (lower, terms, upper) in zip(model.row_names, _rows(model, columns), strict=True):
        sides = [(pulp.LpConstraintGE, lower), (pulp.LpConstraintLE, upper)]
        sides = [(pulp.LpConstraintEQ, lower)] if lower == upper else sides
        # PuLP has no ranges, so a range becomes two rows.
        for count, (sense, side) in enumerate(pair for pair in sides if pair[1] is not None):
            problem.addConstraint(pulp.LpConstraint(terms, sense, name + "_upper" * count, side))
    (problem.writeLP if target.suffix == ".lp" else problem.writeMPS)(str(target))


def _pyomo(source: Path, target: Path) -> None:
    """Pyomo has no reader, so the model is built from mpsio's arrays. Pyomo makes up the names."""
    pyomo, model = import_module("pyomo.environ"), import_module("mpsio").read(source)
    problem = pyomo.ConcreteModel()
    problem.x = pyomo.Var(range(model.shape[1]))
    columns = list(problem.x.values())
    for column, (lower, upper, is_integer) in zip(columns, _columns(model), strict=True):
        column.domain, column.bounds = pyomo.Integers if is_integer else pyomo.Reals, (lower, upper)

    def total(terms: list[tuple[Any, float]]) -> Any:
        return pyomo.quicksum(value * column for column, value in terms or [(columns[0], 0.0)])

    sense = pyomo.minimize if model.sense == "min" else pyomo.maximize
    problem.cost = pyomo.Objective(expr=total(_costs(model, columns)) + model.offset, sense=sense)
    problem.rows = pyomo.ConstraintList()
    for lower, terms, upper in _rows(model, columns):
        if lower is not None or upper is not None:
            problem.rows.add(total(terms) == lower if lower == upper else (lower, total(terms), upper))
    problem.write(str(target))


def _finite(bounds: Any) -> list[float | None]:
    """Both modelling languages take None for an infinite bound."""
    return [bound if math.isfinite(bound) else None for bound in bounds.tolist()]


def _columns(model: Any) -> list[tuple[float | None, float | None, int]]:
    bounds = _finite(model.col_lower), _finite(model.col_upper)
    return list(zip(*bounds, model.integrality.tolist(), strict=True))


def _costs(model: Any, columns: list[Any]) -> list[tuple[Any, float]]:
    return [(column, cost) for column, cost in zip(columns, model.c.tolist(), strict=True) if cost]


def _rows(model: Any, columns: list[Any]) -> list[tuple[float | None, list[tuple[Any, float]], float | None]]:
    """Each row's lower bound, its pairs of a column and a value, and its upper bound."""
    matrix = model.A.tocsr()
    terms = list(zip([columns[j] for j in matrix.indices.tolist()], matrix.data.tolist(), strict=True))
    rows = (terms[start:end] for start, end in pairwise(matrix.indptr.tolist()))
    return list(zip(_finite(model.row_lower), rows, _finite(model.row_upper), strict=True))


def _mpsio(source: Path, target: Path) -> None:
    mpsio = import_module("mpsio")
    mpsio.write(mpsio.read(source), target)


PEERS: dict[str, Callable[[Path, Path], None]] = {
    "HiGHS": _highs,
    "Gurobi": _gurobi,
    "SCIP": _scip,
    "CPLEX": _cplex,
    "PuLP": _pulp,
    "Pyomo": _pyomo,
}
ALL = PEERS | {"mpsio": _mpsio}


def write(writer: str, source: Path, target: Path) -> Path:
    """Write a file under its name only once it is whole."""
    unfinished = target.with_name(f".{target.name}")  # the writers choose the format by the suffix
    ALL[writer](source, unfinished)
    return unfinished.replace(target)


def path(writer: str, source: Path, suffix: str) -> Path:
    """A public model as this writer gives it, made now unless the cache has it."""
    stem = source.name.partition(".")[0]
    target = shapes.cache() / f"{stem}-{source.stat().st_size}-{writer.lower()}{suffix}"
    return target if target.exists() else write(writer, corpus.decompressed(source), target)
