"""The NAG and IMSL routines on public files: the published optima, and the same problem as `read`."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, minimize
from scipy.sparse import coo_array
from vendor_helpers import matrix_of, quietly

import mpsio
from mpsio.imsl import read_mps
from mpsio.nag import NagError, e04mxf, e04mzc, e04sac, h02buc

MAX_DENSE = 2_000_000


def test_modules_load_on_first_use():
    code = (
        "import sys, mpsio; assert 'mpsio.nag' not in sys.modules and 'nag' in dir(mpsio);"
        "print(mpsio.nag.e04mxf.__name__, mpsio.imsl.read_mps.__name__, hasattr(mpsio, 'nog'))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "e04mxf read_mps False\n"


def solve(objective, lower, upper, *constraints, tolerance=1e-6):
    limits = list(zip(lower, upper, strict=True))
    start = np.ones(len(lower))
    found = minimize(objective, start, method="SLSQP", bounds=limits, constraints=constraints, tol=tolerance)
    assert found.success, found.message
    return found


def test_quadratic_example(shared):
    result = quietly(e04mxf, shared / "corpus/nag/e04mxje.d")
    n, ncolh = result.n, result.ncolh
    matrix = matrix_of(result.a, result.irowa, result.iccola, result.m).toarray()
    triangle = matrix_of(result.h, result.irowh, result.iccolh, ncolh).toarray()
    hessian = triangle + np.tril(triangle, -1).T
    kept = np.arange(result.m) != result.iobj - 1
    found = solve(
        lambda x: matrix[result.iobj - 1] @ x + x[:ncolh] @ hessian @ x[:ncolh] / 2,
        result.bl[:n],
        result.bu[:n],
        LinearConstraint(matrix[kept], result.bl[n:][kept], result.bu[n:][kept]),
        tolerance=1e-11,
    )
    assert found.x == pytest.approx([2, -0.23333, -0.26667, -0.3, -0.1, 2, 2, -1.7777, -0.45555], abs=1e-4)


def test_cone_example(shared):
    model, pinfo = quietly(e04sac, shared / "corpus/nag/e04saje.opt", "MPS")
    head, *rest = model.cones[0].columns
    found = solve(
        lambda x: model.c @ x,
        model.col_lower,
        model.col_upper,
        LinearConstraint(model.A.toarray(), model.row_lower, model.row_upper),
        NonlinearConstraint(lambda x: x[head] - np.linalg.norm(x[rest]), 0, np.inf),
    )
    assert found.fun == pytest.approx(-19.518, abs=1e-3)
    assert pinfo[[0, 10, 11, 31, 40]].tolist() == [3, 10, 3, 2, 1]


def without_objective(result, matrix, names, objective):
    """The cost, matrix, bounds and names, with the objective taken out."""
    row = names.index(objective, result.n) - result.n
    kept = np.arange(result.m) != row
    both = np.concatenate((np.ones(matrix.shape[1], bool), kept))
    matrix = matrix.tocsr()
    cost = matrix[[row]].toarray()[0]
    assert result.iobj == (row + 1 if cost.any() else 0)
    return cost, matrix[kept], result.bl[both], result.bu[both], np.array(names)[both]


def view_e04mxf(path):
    r = e04mxf(path)
    return without_objective(r, matrix_of(r.a, r.irowa, r.iccola, r.m), list(r.crname), r.pnames[1])


def view_e04mzc(path):
    r = e04mzc(path)
    return without_objective(r, matrix_of(r.a, r.ha, r.ka, r.m), list(r.crnames), f"{r.obj_name:8}")


def view_h02buc(path):
    r = h02buc(path)
    return r.cvec, coo_array(r.a), r.bl, r.bu, r.crnames


def view_model(model):
    lower, upper = np.r_[model.col_lower, model.row_lower], np.r_[model.col_upper, model.row_upper]
    return model.c, model.A, lower, upper, [*model.col_names, *model.row_names]


def view_e04sac(path):
    return view_model(e04sac(path, "M").handle)


def view_imsl(path):
    r = read_mps(path)
    entries = r.constraint
    matrix = coo_array((entries.value, (entries.row - 1, entries.column - 1)), shape=(r.nrows, r.ncolumns))
    lower, upper = np.r_[r.lower_bound, r.lower_range], np.r_[r.upper_bound, r.upper_range]
    return r.objective, matrix, lower, upper, [*r.name_column, *r.name_row]


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize(
    ("view", "free_rows", "infinity"),
    [
        (view_e04mxf, "keep", 1e20),
        (view_e04mzc, "keep", 1e20),
        (view_h02buc, "keep", 1e20),
        (view_e04sac, "drop", np.inf),
        (view_imsl, "drop", 1e30),
    ],
)
def test_netlib_is_the_same_problem(shared, view, free_rows, infinity):
    accepted = 0
    for path in sorted(shared.glob("corpus/netlib*/*.mps*")):
        cost, matrix, lower, upper, names = view_model(mpsio.read(path, free_rows=free_rows))
        if view is view_h02buc and np.prod(matrix.shape) > MAX_DENSE:
            continue
        try:
            found = view(path)
        except NagError as error:
            # Only the MPSX format has limits that these files break.
            assert view in (view_e04mzc, view_h02buc), error
            assert error.code in ("NE_MPS_ILLEGAL_NAME", "NE_MPS_INVALID_INDICATOR"), error
            continue
        accepted += 1
        assert np.array_equal(found[0], cost) and (found[1] != matrix).nnz == 0, path
        assert np.array_equal(found[2:4], np.clip((lower, upper), -infinity, infinity)), path
        assert [name.rstrip() for name in found[4]] == names, path
    assert accepted >= 40
