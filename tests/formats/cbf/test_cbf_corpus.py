"""The public CBF files: their sizes and optima, and whether other solvers read mpsio's copies."""

import csv
import json
import re
import subprocess
import sys
from collections import Counter
from importlib.util import find_spec

import pytest
from conftest import SHARED
from fuzz.oracle import attempt, snapshot

import mpsio

FOLDER = SHARED / "cbf"
RANK_ONE = {"scip-sdp/example_multaggr2.cbf", "scip-sdp/example_rank1_primal.cbf"}
# Each reads the files that its arguments name, and prints the counts of variables and of integers in each.
PEERS = {
    "mosek": """
def counts(path):
    task = mosek.Task()
    task.readdata(path)
    sides = [task.getdimbarvarj(j) for j in range(task.getnumbarvar())]
    return task.getnumvar() + sum(n * (n + 1) // 2 for n in sides), task.getnumintvar()
""",
    "coptpy": """
environment = coptpy.Envr()
def counts(path):
    model = environment.createModel()
    model.readCbf(path)
    return None, model.getAttr("Ints") + model.getAttr("Bins")
""",
}


def rows_of(name):
    path = FOLDER / name
    rows = list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []
    return [pytest.param(row, id=row["file"]) for row in rows]


def published(name):
    """The tables count a file that asks for rank 1 without that restriction, which mpsio refuses."""
    if name not in RANK_ONE:
        return mpsio.read_cbf(FOLDER / name)
    assert attempt(mpsio.read_cbf, FOLDER / name).code == "NE_CBF_UNSUPPORTED"
    return mpsio.read_cbf(re.sub(rb"PSDVARRANK1[\s\d]+", b"", (FOLDER / name).read_bytes()))


def solved(model):
    clarabel = pytest.importorskip("clarabel")
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(*model.relax().to_clarabel(), settings).solve()
    return str(solution.status), model.objective_value(solution.x)


@pytest.mark.parametrize("row", rows_of("expected.csv"))
def test_sizes_and_round_trip(row, tmp_path):
    model = published(row["file"])
    expected = Counter(PSD=int(row["psdvar"]) + int(row["psdcon"]))
    for word in [*re.sub(r"F:\d+", "", row["var_cones"]).split(), *row["con_cones"].split()]:
        kind, count = word.split(":")
        expected[kind] += int(count)
    assert Counter(cone.kind for cone in model.cones) == expected
    matrices = [cone.size for cone in model.cones if cone.kind == "PSD"]
    assert len(model.c) == int(row["variables"]) + sum(matrices[int(row["psdcon"]) :])
    assert model.A[: int(row["rows"]), : int(row["variables"])].nnz == int(row["acoord"])
    assert (model.sense.upper(), model.integrality.sum()) == (row["sense"], int(row["integers"]))
    mpsio.write(model, tmp_path / "copy.cbf")
    assert snapshot(mpsio.read_cbf(tmp_path / "copy.cbf")) == snapshot(model)


@pytest.mark.parametrize(
    "row", [row for row in rows_of("expected.csv") if row.values[0]["relaxation_status"]]
)
def test_optimum(row):
    status, objective = solved(published(row["file"]))
    assert status.removeprefix("Almost") == row["relaxation_status"]
    if row["relaxation_objective"]:
        assert objective == pytest.approx(float(row["relaxation_objective"]), rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("row", rows_of("cases/expected.csv"))
def test_case(row):
    outcome = attempt(mpsio.read_cbf, FOLDER / "cases" / row["file"])
    if row["optimum"].startswith("error"):
        assert outcome.code.startswith("NE_CBF_") and outcome.line
    else:
        assert solved(outcome)[1] == pytest.approx(float(re.match(r"[\d.]+", row["optimum"])[0]), rel=1e-5)


@pytest.mark.parametrize("peer", PEERS)
def test_peers_read_what_is_written(peer, shared, tmp_path):
    """They run in a process of their own, because they abort on some files."""
    if find_spec(peer) is None:
        pytest.skip(f"needs {peer}")
    models = {}
    for number, path in enumerate(sorted(FOLDER.glob("[cms]*/*.cbf*"))):
        model = attempt(mpsio.read_cbf, path)
        if isinstance(model, mpsio.ParseError):
            continue
        if peer == "mosek" or not any("POW" in cone.kind for cone in model.cones):  # which COPT lacks
            models[copy := tmp_path / f"{number}-{path.name.removesuffix('.gz')}"] = model
            mpsio.write(model, copy)
    script = f"import json, sys, {peer}\n{PEERS[peer]}\nprint(json.dumps(list(map(counts, sys.argv[1:]))))"
    done = subprocess.run(
        [sys.executable, "-c", script, *models], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    found = json.loads(next(line for line in done.stdout.splitlines() if line.startswith("[[")))
    for (path, model), (variables, integers) in zip(models.items(), found, strict=True):
        assert variables in (None, len(model.c)) and integers == model.integrality.sum(), path.name
