"""Other readers take what we write for the same model, and the public files survive being written."""

import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest
from peer_helpers import gurobi_reading, highs_reading, optimum_by, scip_reading
from scipy.sparse import csc_array, tril
from write_helpers import INF, LABELS, full_model, reread, written

import mpsio
from mpsio import Model
from mpsio._formats.npz.layout import flatten
from mpsio._formats.reading import read_any
from mpsio._model.hazards import find_hazards
from mpsio._model.model import validated_model

BOUNDS = [
    (0, INF),
    (0, 1),
    (0, 5),
    (2, INF),
    (2, 5),
    (3, 3),
    (-INF, INF),
    (-INF, -2),
    (-INF, 4),
    (-5, -2),
    (-5, 0),
]
ROWS = [(1, 1), (0, 0), (-INF, 4), (-3, INF), (-2, 7.5), (0.25, 0.5), (-1, 0), (-INF, INF)]


@pytest.fixture(params=["free", "fixed", "long names"])
def corners(request, tmp_path):
    """Every kind of bound for every kind of column, and every kind of row; and the file that holds them."""
    kinds = [(kind, *ends) for kind in (0, 1) for ends in BOUNDS] + [
        (2, 2, 5),
        (3, 2, 5),
        (1, 0, 9),
        (2, 1, 9),
    ]
    integrality, col_lower, col_upper = np.transpose(kinds)
    rng = np.random.default_rng(1)
    matrix, c = rng.integers(-2, 3, (len(ROWS), len(kinds))) / 4, rng.integers(1, 9, len(kinds))
    matrix[:, 2], c[2] = 0, 0
    stem = "a_name_of_some_length" if request.param == "long names" else "x"
    model = Model(
        c,
        matrix,
        row_lower=np.transpose(ROWS)[0],
        row_upper=np.transpose(ROWS)[1],
        col_lower=col_lower,
        col_upper=col_upper,
        integrality=integrality,
        offset=7,
        sense="max",
        row_names=["RHS", "*OBJ*", *(f"{stem}[{i}]" for i in range(2, len(ROWS)))],
        col_names=["BND", "RANGES", *(f"{stem}({j})" for j in range(2, len(kinds)))],
    )
    mpsio.write(model, tmp_path / "m.mps", layout="fixed" if request.param == "fixed" else "free")
    return model, str(tmp_path / "m.mps")


def test_gurobi_reads_the_corners(corners):
    model, path = corners
    found = gurobi_reading(path)
    columns = found.getVars()[: len(model.c)]  # each range adds a slack column after these
    assert (found.ModelSense, found.ObjCon) == (-1, 7)
    assert [(x.VarName, x.LB, x.UB, x.Obj) for x in columns] == list(
        zip(model.col_names, model.col_lower, model.col_upper, model.c, strict=True)
    )
    assert ["CISN".index(x.VType.replace("B", "I")) for x in columns] == model.integrality.tolist()
    matrix = found.getA().toarray()
    assert (matrix[:, : len(model.c)] == model.A.toarray()).all()
    widths = np.array([x.UB for x in found.getVars()[len(model.c) :]])
    for row, slacks, ends in zip(found.getConstrs(), matrix[:, len(model.c) :], ROWS, strict=True):
        rhs = INF if row.RHS >= 1e20 else row.RHS
        by_sense = {"<": (-INF, rhs), ">": (rhs, INF), "=": tuple(sorted([rhs, rhs - slacks @ widths]))}
        assert by_sense[row.Sense] == ends


def test_highs_reads_the_corners(corners):
    model, path = corners
    lp = highs_reading(path).lp_
    for field in ("row_lower", "row_upper", "col_lower", "col_upper", "row_names", "col_names"):
        assert list(getattr(lp, f"{field}_")) == list(getattr(model, field))
    assert [int(kind) for kind in lp.integrality_] == model.integrality.tolist()
    assert (list(lp.col_cost_), lp.offset_, lp.sense_.name) == (model.c.tolist(), 7, "kMaximize")
    matrix = csc_array((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), shape=model.A.shape)
    assert (matrix != model.A).nnz == 0


def test_scip_reads_the_corners(corners):
    model, path = corners
    scip = scip_reading(path)

    def ends(*values):
        return tuple(np.copysign(INF, value) if abs(value) >= 1e20 else value for value in values)

    assert (scip.getObjectiveSense(), scip.getObjoffset()) == ("maximize", 7)
    variables = {variable.name: variable for variable in scip.getVars()}
    for j, name in enumerate(model.col_names):
        variable, kind = variables[name], model.integrality[j]
        lower = 0 if kind & 2 else model.col_lower[j]  # SCIP keeps the threshold in a constraint
        assert ends(variable.getLbOriginal(), variable.getUbOriginal()) == (lower, model.col_upper[j])
        assert (variable.getObj(), variable.vtype() != "CONTINUOUS") == (model.c[j], kind & 1)
    rows = {row.name: row for row in scip.getConss()}
    assert len(rows) == len(ROWS) + np.count_nonzero(model.integrality & 2)
    for name, expected, entries in zip(model.row_names, ROWS, model.A.toarray(), strict=True):
        assert ends(scip.getLhs(rows[name]), scip.getRhs(rows[name])) == expected
        assert scip.getValsLinear(rows[name]) == {
            n: a for n, a in zip(model.col_names, entries, strict=True) if a
        }


@pytest.mark.skipif(sys.platform == "win32", reason="highspy is built without zlib there")
def test_highs_reads_the_hessian_from_gzip(tmp_path):
    model = Model([1, 1, 1], Q=[[2, 0.1, 0], [0.1, 4, -1], [0, -1, 3]])
    mpsio.write(model, tmp_path / "m.mps.gz")
    hessian = highs_reading(tmp_path / "m.mps.gz").hessian_
    lower = csc_array((hessian.value_, hessian.index_, hessian.start_), shape=(3, 3))
    assert (lower != tril(model.Q)).nnz == 0


@pytest.mark.parametrize("layout", ["free", "fixed"])
@pytest.mark.parametrize(
    ("extension", "optimum"),
    [
        ({}, 20),
        ({"Q": [[-2, -1, 0], [-1, -2, 0], [0, 0, 0]]}, 2),  # x = 0, y = 1, b = 1
        (
            {"quadratic_rows": {0: [[0, 0, 0], [0, 0.5, 0.5], [0, 0.5, 0]]}, "col_upper": [0, 9, 0]},
            2 * (21**0.5 - 1),
        ),
        ({"sos": [("", 1, 0, [0, 1], [1, 2])]}, 19),
        ({"sos": [("s", 2, 4, [0, 2, 1], [1, 2, 3])]}, 19),
        ({"indicators": [(0, 2, 1, "IF")]}, 27),
        ({"lazy_rows": [0]}, 20),
    ],
)
@pytest.mark.parametrize("solver", ["gurobi", "scip"])
def test_solvers_solve_the_extensions(extension, optimum, layout, solver, tmp_path):
    fields = {"row_upper": 10, "col_upper": [9, 9, 1], "integrality": [0, 0, 1], "sense": "max"}
    mpsio.write(Model([1, 2, 1], [[1, 1, 0]], **fields | extension), tmp_path / "m.mps", layout=layout)
    assert optimum_by(solver, tmp_path / "m.mps") == pytest.approx(optimum, abs=1e-4)


def test_check_has_no_note_on_the_spelling_of_ordinary_output():
    model = replace(full_model(), cones=(), indicators=(), offset=0, integrality=[1, 0, 2, 0, 0])
    hazards = {str(finding) for finding in find_hazards(validated_model(model), "MPS")}
    assert {note.message for note in mpsio.check(written(model))} == hazards


def _differences(model, back):
    first, second = (flatten(validated_model(m) if isinstance(m, Model) else m) for m in (model, back))
    return {
        name
        for name, array in first.items()
        if not np.array_equal(*(a.view(np.int64) if a.dtype == float else a for a in (array, second[name])))
    }


def test_every_readable_public_file_survives(shared):
    count = 0
    for path in sorted((shared / "corpus").rglob("*.*")):
        if not path.is_file():
            continue
        try:
            model = read_any(path, {})[0]
        except mpsio.ParseError:
            continue
        count += 1
        assert not _differences(model, reread(model, format="npz")), path
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            back = reread(model)
        given = {label for label in LABELS if getattr(model, label, None) == ""}  # absent names are made up
        assert _differences(model, back) <= {"warnings", *given}, path
    assert count > 500
