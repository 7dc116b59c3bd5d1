"""The public LP files, the cases and the solvers' own output in ../shared/lp."""

import csv
import json
import runpy

import numpy as np
import pytest
from fuzz.oracle import attempt
from lp_helpers import column, rows_of, sets_of
from mps_helpers import INF, dense

import mpsio

pytestmark = pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
REFUSED = {
    "haskell-mip/test-qcp2.lp": "NE_LP_QUADRATIC",
    "highs/1449a.lp": "NE_LP_SYNTAX",
    "highs/1449b.lp": "NE_LP_SYNTAX",
    "lp_parser_rs/2obj_2cons_all_variable_types.lp": "NE_LP_UNSUPPORTED",
    "lp_parser_rs/3obj_2cons.lp": "NE_LP_UNSUPPORTED",
    "lp_parser_rs/afiro_ext.lp": "NE_LP_UNSUPPORTED",
    "lp_parser_rs/no_end_section.lp": "NE_LP_UNSUPPORTED",
    "mathoptinterface/model1.lp": "NE_LP_SYNTAX",
    "mathoptinterface/tricky_quadratic.lp": "NE_LP_QUADRATIC",
    "scip/Side-coeftest.lp": "NE_LP_SYNTAX",
    "scip/meanvarxsc.lp": "NE_LP_QUADRATIC",
}
READ_THOUGH_INVALID = {
    "lp_parser_rs/invalid/corrupt.lp",
    "mathoptinterface/invalid/invalid_after_end.lp",
    "mathoptinterface/invalid/invalid_sos_constraint.lp",
}


@pytest.fixture(scope="module")
def folder(shared):
    if not (shared / "lp").is_dir():
        pytest.skip("needs ../shared/lp")
    return shared / "lp"


@pytest.fixture(scope="module")
def outcomes(folder):
    paths = mpsio.find(folder / "corpus")
    return {path.relative_to(folder / "corpus").as_posix(): attempt(mpsio.read, path) for path in paths}


def test_the_agreed_digests(shared, folder, outcomes):
    digest = runpy.run_path(str(shared / "corpus/digest.py"))["digest"]
    rows = list(csv.DictReader((folder / "agreed.csv").read_text().splitlines()))
    assert {row["file"]: digest(outcomes[row["file"]]) for row in rows} == {
        row["file"]: row["digest"] for row in rows
    }


def test_the_refusals(outcomes):
    errors = {name: found.code for name, found in outcomes.items() if isinstance(found, mpsio.ParseError)}
    assert {
        name.removesuffix(".gz"): code for name, code in errors.items() if "invalid/" not in name
    } == REFUSED
    assert {name for name in outcomes if "invalid/" in name} - errors.keys() == READ_THOUGH_INVALID
    assert all(outcomes[name].warnings for name in READ_THOUGH_INVALID)
    assert {code for name, code in errors.items() if name.startswith("lp_solve/")} == {"NE_WRONG_FORMAT"}


def test_the_cases(folder):
    for name, case in json.loads((folder / "cases/cases.json").read_text()).items():
        outcome, expected = attempt(mpsio.read, folder / "cases" / name), dict(case["expect"])
        if "error_line" in expected:
            assert outcome.line == expected["error_line"], name
            continue
        labels = outcome.sense, list(outcome.col_names), list(outcome.row_names)
        assert labels == tuple(map(expected.pop, ("sense", "cols", "rows"))), name
        for field, value in expected.items():
            found = getattr(outcome, field)
            np.testing.assert_equal(found.toarray() if field in "AQ" else found, np.array(value, float), name)


COSTS = {"x": 1, "y": 2, "i": -3} | dict.fromkeys("bstuvwn", 1)
BOUNDS = {
    "x": (0, 4),
    "y": (-INF, INF),
    "i": (0, INF),
    "b": (0, 1),
    "s": (2, 8),
    "t": (3, 9),
    "n": (-INF, -1),
}
BOUNDS |= dict.fromkeys("uvw", (0, 5))
# The parts that each file holds besides the linear core, and the column that holds its constant.
WRITTEN = {
    "cplex": ("offset Q qc ind lazy sos s t", None),
    "gurobi": ("Q qc ind lazy sos s t", "Constant"),
    "xpress": ("offset Q qc ind lazy sos s t", None),
    "highs": ("offset Q s t", None),
    "scip": ("offset qc ind sos", None),
    "glpk": ("", None),
    "cbc": ("negated", None),
    "python-mip": ("negated", None),
    "pulp": ("sos", None),
    "pyomo": ("Q qc sos", "ONE_VAR_CONSTANT"),
    "linopy": ("Q s", None),
    "linopy_names": ("Q s", None),
}


def _with_plain_names(path):
    model = mpsio.read(path)
    names = [name.removeprefix("z(").removesuffix(")").partition("#")[0] for name in model.col_names]
    model.col_names = list(COSTS) if path.stem == "linopy" else names
    return model


def _limits(model):
    """The bounds on each sum of the model's own columns. A range may be two rows, or have a slack column."""
    limits = {}
    for lower, entries, upper in rows_of(model):
        for slack in entries.keys() - COSTS.keys():
            shifts = [-entries[slack] * bound for bound in column(model, slack)[:2]]
            lower, upper = lower + min(shifts), upper + max(shifts)
        key = " ".join(f"{entries[name]:g}{name}" for name in COSTS if name in entries)
        known = limits.get(key, (-INF, INF))
        limits[key] = max(lower, known[0]), min(upper, known[1])
    return limits


@pytest.mark.parametrize("writer", WRITTEN)
def test_what_a_solver_wrote(folder, writer):
    model, parts = _with_plain_names(folder / f"written/{writer}.lp"), WRITTEN[writer][0].split()
    names, constant, sign = model.col_names, WRITTEN[writer][1], -1 if "negated" in parts else 1
    assert (model.sense, model.offset) == ("max" if sign > 0 else "min", 7 * ("offset" in parts))
    costs = {name: sign * cost for name, cost in zip(names, model.c, strict=True) if cost}
    assert costs == COSTS | ({constant: 7} if constant else {})
    assert constant is None or column(model, constant) == (1, 1, 0)
    for name, bounds in BOUNDS.items():
        assert column(model, name) == (*bounds, (name in "ibt") + 2 * (name in parts)), name

    limits = {"1x 1y 1i": (-INF, 10), "1x 1s -1n": (1, INF), "1u 1v 1w": (6, 6), "1y 1b 1s 1t": (2, 12)}
    extras = [("qc", "1x", 20), ("ind", "1x 1u", 3), ("lazy", "1x 1i", 9), ("lazy", "1i 1b", 11)]
    assert _limits(model) == limits | {key: (-INF, upper) for part, key, upper in extras if part in parts}

    def in_x_and_y(matrix):
        pair = [names.index("x"), names.index("y")]
        return matrix.nnz, np.array(dense(matrix))[np.ix_(pair, pair)].tolist()

    assert in_x_and_y(model.Q) == (4, [[-2, -1], [-1, -4]]) if "Q" in parts else model.Q is None
    assert list(map(in_x_and_y, model.quadratic_rows.values())) == [(4, [[1, 0.5], [0.5, 3]])] * (
        "qc" in parts
    )
    switches = [(model.row_upper[item.row], names[item.column], *item[2:]) for item in model.indicators]
    assert switches == [(3, "b", 1, "IF")] * ("ind" in parts)
    assert model.row_upper[[*model.lazy_rows, *model.cut_rows]].tolist() == [9, 11] * ("lazy" in parts)
    sets = [(1, ["u", "v"], [1, 2]), (2, ["u", "v", "w"], [1, 2, 3])]
    assert [item[1:] for item in sets_of(model)] == sets * ("sos" in parts)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cplex_extra", "piecewise"),
        ("gurobi_multiobj", "several objectives"),
        ("gurobi_gencons", "piecewise|general constraints"),
        ("gurobi_scenario", "scenarios"),
        ("xpress_extra", "several objectives"),
        ("lp_solve-own-format", "lp_solve's own"),
    ],
)
def test_what_a_model_cannot_hold_is_refused_by_name(folder, name, words):
    with pytest.raises(mpsio.ParseError, match=words):
        mpsio.read(folder / f"written/{name}.lp")
