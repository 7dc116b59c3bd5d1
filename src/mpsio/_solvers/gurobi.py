"""`Model.to_gurobi`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack, triu

from mpsio._base.errors import quote
from mpsio._base.extras import require
from mpsio._model.expressible import require_attainable_bounds, require_expressible
from mpsio._model.hazards import Trait, label, traits, warn_of_hazards
from mpsio._model.parts import Indices, quadratic_arrays

if TYPE_CHECKING:
    from mpsio._model.model import Model

_MAX_NAME_BYTES = 255
_LAZY, _USER_CUT = 1, -1  # values of Gurobi's attribute Lazy
_COLUMN_TYPES = np.array(["C", "I", "S", "N"])  # by the code in `Model.integrality`


def to_gurobi(model: Model, env: Any) -> Any:
    gurobipy = require("gurobi", "to_gurobi")
    if env is not None and not isinstance(env, gurobipy.Env):
        raise TypeError(f"env must be a gurobipy.Env or None, not {type(env).__name__}")
    require_expressible(model, "to_gurobi")
    require_attainable_bounds(model, "to_gurobi")
    _require_plain_indicators(model)
    found: dict[Trait, str] = {}
    title, names, col_names = (
        _usable_names(given, found) for given in ([model.name], model.row_names, model.col_names)
    )
    warn_of_hazards(model, "to_gurobi", found)

    target = gurobipy.Model("".join(title), env=env)
    x = _add_columns(target, model, col_names)
    if model.Q is not None:
        target.setMObjective(_objective_terms(model.Q), model.c, 0.0, x, x, x)
    target.ObjCon = model.offset
    target.ModelSense = gurobipy.GRB.MAXIMIZE if model.sense == "max" else gurobipy.GRB.MINIMIZE

    matrix, columns = model.A.tocsr(), x.tolist()
    _add_linear_rows(target, model, matrix, columns, names)
    _add_quadratic_rows(gurobipy, target, model, matrix, columns, names)
    for row, column, value, _ in model.indicators:
        linear = _linear_terms(gurobipy, matrix, row, columns)
        for sense, rhs, name in _sides(model, row, names):
            target.addGenConstrIndicator(columns[column], bool(value), linear, sense, rhs, name)
    for group in model.sos:
        weights: Any = group.weights
        if len(np.unique(weights)) < len(weights):  # Gurobi needs distinct weights: ties keep their order
            weights = 1.0 + weights.argsort(kind="stable").argsort()
        target.addSOS(group.kind, [columns[k] for k in group.columns.tolist()], weights.tolist())
    target.update()
    return target


def _require_plain_indicators(model: Model) -> None:
    """Gurobi has only "if" on a linear row, and it makes the column binary without a word."""
    is_binary = (model.integrality == 1) & (model.col_lower > -1) & (model.col_upper < 2)
    quadratic = set(model.quadratic_rows)
    for row, column, _, kind in model.indicators:
        if kind != "IF":
            reason = f"it is of kind {kind}, and Gurobi has only IF"
        elif row in quadratic:
            reason = "the row is quadratic"
        elif not is_binary[column]:
            reason = f"its {label('column', model.col_names, column)} is not binary"
        else:
            continue
        name = label("row", model.row_names, row)
        raise ValueError(f"to_gurobi cannot express the indicator of {name}: {reason}")


def _usable_names(names: Sequence[str], found: dict[Trait, str]) -> list[str]:
    """The names, or none at all if Gurobi would refuse or shorten one of them."""
    listed = list(names)
    for name in listed:
        encoded = name.encode(errors="replace")
        if len(encoded) > _MAX_NAME_BYTES or "\0" in name or encoded.decode() != name:
            found.setdefault(traits.unfit_name, quote(name))
            return []
    return listed


def _add_columns(target: Any, model: Model, names: list[str]) -> Any:
    types = _COLUMN_TYPES[model.integrality]
    types[(model.integrality == 1) & (model.col_lower == 0) & (model.col_upper == 1)] = "B"
    x = target.addMVar(len(model.c), lb=model.col_lower, ub=model.col_upper, obj=model.c, vtype=types)
    if names:
        target.setAttr("VarName", x.tolist(), names)
    return x


def _objective_terms(hessian: Any) -> Any:
    """The coefficients of ``x'Qx/2``, with each product of two columns once."""
    terms = coo_array(triu(hessian))
    values = np.where(terms.row == terms.col, terms.data / 2, terms.data)
    return csr_array((values, (terms.row, terms.col)), shape=terms.shape)


def _row_terms(model: Model) -> tuple[Indices, Indices, Indices, Any]:
    """Where each quadratic row starts, and ``i``, ``j`` and the coefficient of each product, taken once."""
    _, _, starts, i, j, values = quadratic_arrays(model.quadratic_rows)
    upper = np.flatnonzero(i <= j)
    i, j = i[upper], j[upper]
    return upper.searchsorted(starts), i, j, np.where(i == j, 1.0, 2.0) * values[upper]


def _add_linear_rows(target: Any, model: Model, matrix: Any, columns: list[Any], names: list[str]) -> None:
    is_linear = np.ones(matrix.shape[0], bool)
    is_linear[[*model.quadratic_rows, *(indicator.row for indicator in model.indicators)]] = False
    if not len(rows := np.flatnonzero(is_linear)):
        return
    lower, upper, matrix = model.row_lower[rows], model.row_upper[rows], matrix[rows]
    senses = np.where(lower == -np.inf, "<", np.where(upper == np.inf, ">", "="))
    rhs = np.where(lower == -np.inf, upper, lower)
    laziness = np.zeros(len(is_linear), int)
    laziness[model.cut_rows], laziness[model.lazy_rows] = _USER_CUT, _LAZY
    laziness = laziness[rows]

    # Gurobi has no ranged row. Such a row is set equal to a further column that has the row's bounds.
    if count := len(ranged := np.flatnonzero((senses == "=") & (lower != upper))):
        added = target.addMVar(count, lb=lower[ranged], ub=upper[ranged]).tolist()
        if names:
            target.setAttr("VarName", added, [_derived(names[row], "_range") for row in rows[ranged]])
        entries = csr_array((np.full(count, -1.0), (ranged, np.arange(count))), shape=(len(rows), count))
        matrix, columns = hstack((matrix, entries), format="csr"), columns + added
        rhs[ranged] = 0.0
        # A cut must follow from the other rows, and one that defines a column does not.
        laziness[ranged[laziness[ranged] == _USER_CUT]] = 0

    constraints = target.addMConstr(matrix, columns, senses, rhs).tolist()
    if names:
        target.setAttr("ConstrName", constraints, [names[row] for row in rows.tolist()])
    if laziness.any():
        target.setAttr("Lazy", constraints, laziness.tolist())


def _add_quadratic_rows(
    gurobipy: Any, target: Any, model: Model, matrix: Any, columns: list[Any], names: list[str]
) -> None:
    starts, i, j, values = _row_terms(model)
    first, second = ([columns[k] for k in side.tolist()] for side in (i, j))
    for row, start, end in zip(model.quadratic_rows, starts[:-1].tolist(), starts[1:].tolist(), strict=True):
        terms = gurobipy.QuadExpr(_linear_terms(gurobipy, matrix, row, columns))
        terms.addTerms(values[start:end].tolist(), first[start:end], second[start:end])
        for sense, rhs, name in _sides(model, row, names):
            target.addQConstr(terms, sense, rhs, name)


def _linear_terms(gurobipy: Any, matrix: Any, row: int, columns: list[Any]) -> Any:
    part = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return gurobipy.LinExpr(matrix.data[part].tolist(), [columns[k] for k in matrix.indices[part].tolist()])


def _sides(model: Model, row: int, names: list[str]) -> Iterator[tuple[str, float, str]]:
    """The sense, right-hand side and name of each constraint that a quadratic or indicator row needs."""
    lower, upper, name = float(model.row_lower[row]), float(model.row_upper[row]), names[row] if names else ""
    if lower == upper:
        yield "=", upper, name
        return
    if upper < np.inf:
        yield "<", upper, name
    if lower > -np.inf:
        yield ">", lower, _derived(name, "_lower") if upper < np.inf else name


def _derived(name: str, suffix: str) -> str:
    """The name with a suffix. If that is too long, the empty name, which leaves the choice to Gurobi."""
    return name + suffix if name and len((name + suffix).encode()) <= _MAX_NAME_BYTES else ""
