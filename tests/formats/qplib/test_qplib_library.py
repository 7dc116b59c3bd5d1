"""The published QPLIB files, against their expected values, their twins and their published points."""

import csv
import runpy

import numpy as np
import pytest

import mpsio
from tests.conftest import SHARED

_TABLE = SHARED / "qplib/expected.csv"
ROWS = list(csv.DictReader(_TABLE.read_text().splitlines())) if _TABLE.exists() else []
POINTS = "0031", "2967", "3385", "3496", "3562", "3814", "3815", "3852", "3871"

pytestmark = [pytest.mark.skipif(not ROWS, reason="needs ../shared"), pytest.mark.filterwarnings("error")]


def _read(row):
    """Only GALAHAD's examples do not show what their pairs mean."""
    options = {"qmatrix": "mirror"} if row["file"].startswith("galahad") else {}
    return mpsio.read(SHARED / "qplib" / row["file"], **options)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_expected_values(row):
    model = _read(row)
    terms = [matrix.data for matrix in model.quadratic_rows.values()]
    found = {
        "rows": model.shape[0],
        "cols": model.shape[1],
        "A_nnz": model.A.nnz,
        "Q_nnz": 0 if model.Q is None else model.Q.nnz,
        "quadratic_rows": len(terms),
        "P_nnz": sum(map(len, terms)),
        "integers": np.count_nonzero(model.integrality),
        "sense": model.sense,
        "digest": runpy.run_path(str(SHARED / "corpus/digest.py"))["digest"](model),
    }
    assert {key: str(value) for key, value in found.items()} == {key: row[key] for key in found}
    assert sum(abs(values).sum() for values in terms) == pytest.approx(float(row["P_abs_sum"]), rel=1e-12)


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row["twin"].startswith("twins")], ids=lambda row: row["file"]
)
def test_the_twin_in_lp_agrees(row):
    twin = mpsio.read(SHARED / "qplib" / row["twin"])
    tolerance = 1e-9 if row["file"].startswith("converted") else 0  # that copy is rounded otherwise
    assert list(mpsio.diff(_read(row), twin, tolerance=tolerance, by="position")) == []


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize(
    "row", [row for row in ROWS if row["twin"].startswith("shared")], ids=lambda row: row["file"]
)
def test_the_twin_in_qps_has_the_same_quadratic_objective(row):
    twin = mpsio.read(SHARED.parent / row["twin"])
    np.testing.assert_allclose(_read(row).Q.toarray(), twin.Q.toarray(), rtol=1e-12)


@pytest.mark.parametrize("number", POINTS)
def test_the_published_point_verifies(number):
    row = next(row for row in ROWS if row["file"] == f"site/QPLIB_{number}.qplib")
    model = _read(row)
    solution = mpsio.read_solution(SHARED / f"qplib/site/QPLIB_{number}.sol", model)
    report = model.verify(solution)
    assert report.feasible
    assert report.objective == pytest.approx(solution.objective, rel=1e-8)
    assert report.objective == pytest.approx(float(row["published_best"]), rel=1e-8)


def test_the_invalid_file_is_refused():
    with pytest.raises(mpsio.ParseError, match="from 1 to 615") as caught:
        mpsio.read(SHARED / "qplib/invalid/QPLIB_3496.qplib.zip")
    assert caught.value.code == "NE_QPLIB_INDEX"
