"""`read` on the public files and cases beside the checkout. Everything here skips without them."""

import csv
import json
import re
import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from fuzz.oracle import assert_valid, attempt
from mps_helpers import INF, col_bounds, dense, row_bounds

import mpsio

REFUSED = {
    "cuopt/good-mip-mps-no-bounds.mps": "NE_MPS_ENDATA_NOT_FOUND",
    "cuopt/good-mps-rhs-cost.mps": "NE_MPS_ENDATA_NOT_FOUND",
    "cuopt/good-mps-free-ranges.mps": "NE_MPS_REPEAT_COLUMN",
    "mathoptinterface/duplicate_coefficient.mps": "NE_MPS_REPEAT_COLUMN",
    "mathoptinterface/stacked_data.mps": "NE_MPS_REPEAT_COLUMN",
    "highs/warnings.mps": "NE_MPS_UNKNOWN_ROWNAME",
    "qpsreader/rim_obj.qps": "NE_MPS_SPLIT_COL",
    "papilo/simple_subsitution_gdc_detection.mps": None,
    "scip/flugpl_rational.mps": "NE_MPS_ILLEGAL_NUMBER",
    "solver-written/cplex_extra.mps": "NE_MPS_INVALID_INDICATOR",
    "solver-written/gurobi_gencons.mps": "NE_MPS_INVALID_INDICATOR",
    "solver-written/xpress_extra.mps": None,
}
# The published nonzeros of KSIP leave out those up to 1e-12. For the rest, `test_fingerprints` has the
# count that other readers find too.
MISCOUNTED = ("KSIP.QPS", "cap6000.gz", "mas74.gz", "mas76.gz", "rentacar.gz")
NOT_MPS = re.compile(r"\.(md|csv|pyc?|dat|sdpa)$|\.dat-s")


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def corpus(shared):
    """For each MPS file, its error or a summary of its model."""
    folder, results = shared / "corpus", {}
    digest = runpy.run_path(str(folder / "digest.py"))["digest"]
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not NOT_MPS.search(path.name) and path.parent.name != "invalid":
            outcome = attempt(mpsio.read, path)
            if isinstance(outcome, mpsio.Model):
                outcome = SimpleNamespace(
                    sizes=(*outcome.A.shape, outcome.A.nnz),
                    costs=np.count_nonzero(outcome.c),
                    integers=np.count_nonzero(outcome.integrality),
                    quadratic=0
                    if outcome.Q is None
                    else outcome.Q.nnz - np.count_nonzero(outcome.Q.diagonal()),
                    digest=digest(outcome),
                )
            results[path.relative_to(folder).as_posix()] = outcome
    return results


def test_only_the_listed_files_are_refused(corpus):
    errors = {name: found for name, found in corpus.items() if isinstance(found, mpsio.ParseError)}
    assert errors.keys() == REFUSED.keys()
    assert {name: code and errors[name].code for name, code in REFUSED.items()} == REFUSED
    assert errors["papilo/simple_subsitution_gdc_detection.mps"].text.startswith("%")


def test_fingerprints(shared, corpus):
    expected = {
        row["file"]: ((int(row["rows"]), int(row["cols"]), int(row["nonzeros"])), row["digest"])
        for row in table(shared / "corpus" / "agreed.csv")
    }
    assert len(expected) > 400
    assert {name: (corpus[name].sizes, corpus[name].digest) for name in expected} == expected


def test_published_sizes(shared, corpus):
    compared = 0
    for row in table(shared / "corpus" / "published.csv"):
        convention = row["convention"]
        if row["file"] not in corpus or not row["rows"]:
            continue
        found = corpus[row["file"]]
        rows, cols, nonzeros = found.sizes
        if "include the objective" in convention:
            rows, nonzeros = rows + 1, nonzeros + found.costs
        if misprint := re.search(r"the file has (\d+) rows", convention):
            row["rows"] = misprint[1]
        if row["file"].endswith(MISCOUNTED):
            row["nonzeros"] = ""
        sizes = {"rows": rows, "cols": cols, "nonzeros": nonzeros, "integers": found.integers}
        sizes = {key: str(size) for key, size in sizes.items() if row[key]}
        assert sizes == {key: row[key] for key in sizes}, row["file"]
        below = re.search(r"QNZ=(\d+)", convention)
        if below and "LASER" not in row["file"]:  # its count includes explicit zeros
            assert found.quadratic == 2 * int(below[1]), row["file"]
        compared += 1
    assert compared > 250


def test_other_readers_refusals_give_a_model_or_an_error(shared):
    paths = list(shared.glob("corpus/*/invalid/*.mps"))
    assert paths
    for path in paths:
        assert_valid(attempt(mpsio.read, path))


@pytest.mark.parametrize("folder", ["cases", "reports"])
def test_cases(shared, folder):
    cases = json.loads((shared / folder / "cases.json").read_text())
    for name in [name for name in cases if name.endswith(".mps")]:
        expected = cases[name]["expect"]
        model = attempt(mpsio.read, shared / folder / name, **cases[name].get("options", {}))
        if "error_line" in expected:
            assert isinstance(model, mpsio.ParseError) and model.line == expected["error_line"], name
            continue
        found = {
            "sense": model.sense,
            "offset": model.offset,
            "rows": list(model.row_names),
            "cols": list(model.col_names),
            "A": dense(model.A),
            "Q": None if model.Q is None else dense(model.Q),
            "cones": [
                {"name": cone.name, "type": cone.kind, "cols": [model.col_names[j] for j in cone.columns]}
                for cone in model.cones
            ],
        }
        for field in ("c", "row_lower", "row_upper", "col_lower", "col_upper", "integrality"):
            found[field] = [str(x) if np.isinf(x) else x for x in getattr(model, field).tolist()]
        assert found == {"Q": None, "cones": []} | expected, name


# One model, as each solver writes it


def describe(model):
    """A model by names, so that the order of rows and columns does not matter."""
    cols, rows = list(model.col_names), [name.removeprefix("indlin_") for name in model.row_names]

    def terms(values):
        return {col: value for col, value in zip(cols, values, strict=True) if value}

    def products(matrix):
        return {cols[i] + cols[j]: value for (i, j), value in matrix.todok().items()}

    linear = zip(rows, dense(model.A), row_bounds(model), strict=True)
    columns = zip(cols, col_bounds(model), model.integrality.tolist(), strict=True)
    return {
        "sense": model.sense,
        "offset": model.offset,
        "c": terms(model.c.tolist()),
        "Q": {} if model.Q is None else products(model.Q),
        "rows": {name: (terms(values), *ends) for name, values, ends in linear},
        "cols": {name: (*ends, kind) for name, ends, kind in columns},
        "quadratic_rows": {rows[row]: products(matrix) for row, matrix in model.quadratic_rows.items()},
        "sos": [(s.kind, "".join(cols[j] for j in s.columns), s.weights.tolist()) for s in model.sos],
        "cones": [(k.kind, k.parameter, "".join(cols[j] for j in k.columns)) for k in model.cones],
        "indicators": [(rows[row], cols[col], value, kind) for row, col, value, kind in model.indicators],
        "lazy": [rows[row] for row in model.lazy_rows],
        "cuts": [rows[row] for row in model.cut_rows],
    }


def ones(columns):
    return dict.fromkeys(columns, 1)


def expected_model(traits):
    model = {
        "sense": "min" if {"min", "negated"} & traits else "max",
        "offset": 0 if "no-constant" in traits else -7 if "plus-rhs" in traits else 7,
        "c": ones("xbstuvwn") | {"y": 2, "i": -3},
        "Q": {"xx": -2, "xy": -1, "yx": -1, "yy": -4} if "Q" in traits else {},
        "quadratic_rows": {"qc": {"xx": 1, "xy": 0.5, "yx": 0.5, "yy": 3}} if "qc" in traits else {},
        "sos": [(1, "uv", [1, 2]), (2, "uvw", [1, 2, 3])] if "sos" in traits else [],
        "cones": [("QUAD", 0, "xy"), ("PPOW", 0.25, "uvw")] if "cones" in traits else [],
        "indicators": [("ind", "b", 1, "IF")] if "ind" in traits else [],
        "lazy": ["lazy"] if "cut" in traits else [],
        "cuts": ["cut"] if "cut" in traits else [],
    }
    semi = 2 * ("semi" in traits)
    cols = {"x": (0, 4, 0), "y": (-INF, INF, 0), "i": (0, INF, 1), "b": (0, 1, 1), "n": (-INF, -1, 0)}
    cols |= {"s": (2, 8, semi), "t": (3, 9, semi + 1)} | dict.fromkeys("uvw", (0, 5, 0))
    rows = {"le": (ones("xyi"), -INF, 10), "ge": (ones("xs") | {"n": -1}, 1, INF), "eq": (ones("uvw"), 6, 6)}
    if "two-rows" in traits:
        rows |= {"rng_lo": (ones("ystb"), 2, INF), "rng_up": (ones("ystb"), -INF, 12)}
    elif "slack" in traits:
        rows["rng"], cols["Rgrng"] = (ones([*"ystb", "Rgrng"]), 12, 12), (0, 10, 0)
    else:
        rows["rng"] = (ones("ystb"), 2, 12)
    optional = {"qc": ("x", 20), "ind": ("xu", 3), "lazy": ("xi", 9), "cut": ("ib", 11)}
    rows |= {name: (ones(terms), -INF, rhs) for name, (terms, rhs) in optional.items() if name in traits}
    if "negated" in traits:
        model |= {part: {key: -value for key, value in model[part].items()} for part in ("c", "Q")}
    return model | {"rows": rows, "cols": cols}


EVERYTHING = "Q qc ind lazy cut sos semi"
WRITERS = {
    "cplex": f"{EVERYTHING} negated",
    "gurobi": f"{EVERYTHING} slack",
    "xpress": EVERYTHING,
    "mosek": "Q qc",
    "highs": "Q semi",
    "scip": "qc ind sos lazy",
    "lp_solve": "semi sos",
    "glpk": "min plus-rhs",
    "ortools": "",
    "coin": "two-rows min no-constant",
    "pulp": "two-rows min no-constant",
    "gurobi_multiobj": "semi slack",
    "mosek_cones": "cones",
}
WARNINGS = {"pulp": ["NW_MPS_SENSE_COMMENT"], "gurobi_multiobj": ["NW_MPS_MULTI_OBJECTIVE"]}


@pytest.mark.parametrize("writer", WRITERS)
def test_solver_written(shared, writer):
    model = attempt(mpsio.read, shared / "corpus" / "solver-written" / f"{writer}.mps")
    assert describe(model) == expected_model(set(WRITERS[writer].split()))
    assert [found.code for found in model.warnings] == WARNINGS.get(writer, [])
