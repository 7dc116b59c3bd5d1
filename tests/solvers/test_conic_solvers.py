"""`to_conic`, `to_clarabel` and `to_scs`, judged by the optima that the two solvers find."""

import csv
from math import e, inf, sqrt

import numpy as np
import pytest

import mpsio
from mpsio import Cone, ConicModel, Model

clarabel = pytest.importorskip("clarabel")
scs = pytest.importorskip("scs")


def by_clarabel(model):
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    solution = clarabel.DefaultSolver(*model.to_clarabel(), settings).solve()
    assert str(solution.status) in ("Solved", "AlmostSolved")
    return model.objective_value(solution.x)


def by_scs(model):
    solution = scs.SCS(*model.to_scs(), verbose=False, eps_abs=1e-7, eps_rel=1e-7).solve()
    assert solution["info"]["status"] == "solved"
    return model.objective_value(solution["x"])


each_solver = pytest.mark.parametrize("solve", [by_clarabel, by_scs])
each_method = pytest.mark.parametrize("method", ["to_clarabel", "to_scs"])

# A cone, the values of its members with None for the one column, and the least value of that column.
LEAST = [
    (("L+", 2), [None, 1], 0),
    (("L=", 1), [None], 0),
    (("Q", 1), [None], 0),
    (("Q", 3), [None, 3, 4], 5),
    (("QR", 2), [None, 2], 0),
    (("QR", 4), [2, None, 3, 4], 6.25),
    (("EXP", 3), [None, 2, 3], 2 * e**1.5),
    (("EXP*", 3), [None, 3, -2], 2 * e**-2.5),
    (("POW", 3, [1, 3]), [None, 4, -3], 3**4 / 4**3),
    (("POW*", 3, [1, 3]), [None, 3, 3], 3**4 / 4**3 / 4),
    (("POW", 3, [7]), [None, 3, 4], 5),
    (("POW*", 3, [1, 2, 3]), [None, 3, 4], 0),
    (("PSD", 1), [None], 0),
    (("PSD", 6), [1, 0, 2, 3, 4, None], 3**2 / 1 + 4**2 / 2),
    (("PSD", 10), [1, 0, 2, 0, 0, None, 0, 0, 6, 4], 6**2 / 4),
]


def least(*cases):
    """The model with one column for each case, whose sum is minimised."""
    members = [(k, value) for k, (_, values, _) in enumerate(cases) for value in values]
    matrix = [[-(value is None and k == col) for col in range(len(cases))] for k, value in members]
    return ConicModel(1, matrix, [value or 0 for _, value in members], [case[0] for case in cases])


@each_solver
@pytest.mark.parametrize("case", LEAST, ids=lambda case: str(case[0]))
def test_each_kind_of_cone(solve, case):
    assert solve(least(case)) == pytest.approx(case[2], abs=1e-4)


@each_solver
@pytest.mark.parametrize("step", [1, -1])
def test_all_kinds_together_in_any_order(solve, step):
    assert solve(least(*LEAST[::step])) == pytest.approx(sum(case[2] for case in LEAST), abs=1e-4)


@each_solver
def test_free_and_nonpositive_rows(solve):
    model = ConicModel([1], [[1], [1], [1]], [-9, 2, -9], [("F", 1), ("L-", 1), ("F", 1)])
    assert solve(model) == pytest.approx(2, abs=1e-5)


@each_solver
def test_a_concave_objective_is_maximised_without_rows(solve):
    model = ConicModel([2, 1], np.zeros((0, 2)), [], [], Q=[[-2, 1], [1, -2]], offset=10, sense="max")
    assert solve(model) == pytest.approx(10 + 7 / 3)


@pytest.mark.parametrize(
    "case",
    [
        (("POW", 4, [1, 1]), [None, 2, 3, 4], 12.5),
        (("POW", 4, [1, 1, 1]), [None, 2, 4, 4], 8),
        (("POW*", 5, [1, 1, 2]), [None, 1, 2, 3, 4], 5**4 / 4**4),
    ],
)
def test_only_clarabel_takes_a_large_power_cone(case):
    assert by_clarabel(least(case)) == pytest.approx(case[2], rel=1e-4)
    with pytest.raises(ValueError, match=r"cone 0, a power cone of .* use to_clarabel"):
        least(case).to_scs()


def test_clarabel_accepts_exponents_whose_sum_is_rounded():
    for count in range(3, 40):
        arguments = least((("POW", count + 1, [0.1] * count), [None, *[1] * count], 1)).to_clarabel()
        assert clarabel.DefaultSolver(*arguments, clarabel.DefaultSettings())


@each_method
def test_integers_and_wrong_curvature_are_refused(method):
    model = ConicModel([1], [[1]], [1], [("L+", 1)], Q=[[1]], sense="max", integrality=1)
    with pytest.raises(ValueError, match=r"integer columns.*relax\(\)"):
        getattr(model, method)()
    with pytest.raises(ValueError, match="not concave"):
        getattr(model.relax(), method)()
    assert getattr(model.relax(), method)(assume_convex=True)


def test_a_constant_that_clarabel_takes_for_infinity_gives_a_warning():
    with pytest.warns(UserWarning, match="Clarabel sees infinity"):
        ConicModel([-1], [[1]], [1e20], [("L+", 1)]).to_clarabel()


@each_solver
@pytest.mark.parametrize(("sense", "optimum"), [("min", 4), ("max", 20)])
def test_every_kind_of_bound(solve, sense, optimum):
    rows = {"row_lower": [1, -inf, 3, -inf], "row_upper": [4, 5, 3, inf]}
    cols = {"col_lower": [-inf, -2, -inf, 7], "col_upper": [inf, inf, 9, 7]}
    model = Model([2, 1, 1, 1], np.eye(4), **rows, **cols, offset=-6 if sense == "min" else -3, sense=sense)
    assert solve(model.to_conic()) == pytest.approx(optimum, abs=1e-5)


@each_solver
@pytest.mark.parametrize(
    ("kind", "others", "optimum"),
    [
        ("ZERO", [0, 0], 0),
        ("QUAD", [1, 2], sqrt(5)),
        ("RQUAD", [2, 3], 9 / 4),
        ("PEXP", [2, 3], 2 * e**1.5),
        ("DEXP", [3, -2], 2 * e**-2.5),
        ("PPOW", [4, 3], 3**4 / 4**3),
        ("DPOW", [3, 3], 3**4 / 4**4),
    ],
)
def test_the_cones_of_a_model(solve, kind, others, optimum):
    cones = [Cone("k", kind, 0.25, [2, 0, 1])]
    model = Model([0, 0, 1], col_lower=[*others, -inf], col_upper=[*others, inf], cones=cones)
    assert solve(model.to_conic()) == pytest.approx(optimum, abs=1e-4)


@each_solver
def test_a_semidefinite_program_with_a_diagonal_block(solve):
    places = {"matrix": [1, 0, 1, 0, 2], "block": [0, 0, 1, 1, 1], "row": [1, 1, 0, 0, 2]}
    model = mpsio.SDPModel([1, 1], [-2, 3], **places, col=[1, 1, 0, 2, 2], value=[1, 4, 1, 2, 1])
    assert solve(model.to_conic()) == pytest.approx(5, abs=1e-5)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"quadratic_rows": {0: np.eye(3)}}, "quadratic rows"),
        ({"sos": [mpsio.SOS("s", 1, 0, [0, 1], [1, 2])]}, "ordered sets"),
        ({"indicators": [mpsio.Indicator(0, 0, 1, "IF")]}, "indicator"),
        ({"integrality": [0, 2, 0], "col_names": ["x", "y", "z"]}, "semicontinuous column 'y'"),
        ({"row_lower": inf}, r"lower bound of \+inf"),
        ({"cones": [Cone("k", "PPOW", 1, [0, 1, 2])]}, "exponent of cone 'k'"),
    ],
)
def test_to_conic_names_what_it_refuses(parts, message):
    with pytest.raises(ValueError, match=message):
        Model([1, 1, 1], [[1, 1, 1]], **parts).to_conic()


def test_to_conic_keeps_integers_and_shares_no_array():
    model = Model([1, 2], [[1, 1]], row_upper=1, Q=np.eye(2), integrality=[0, 1])
    conic = model.to_conic()
    assert conic.integrality.tolist() == [0, 1]
    for name in ("c", "integrality", "A", "Q"):
        assert not np.shares_memory(getattr(conic, name).data, getattr(model, name).data)


def listed(table, name):
    with table.open() as file:
        return next(row for row in csv.DictReader(file) if row["file"] == name)


@each_solver
@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize(
    "name",
    [
        *(f"netlib/{name}.mps.gz" for name in ("afiro", "adlittle", "sc50a", "sc105", "scsd1")),
        *(f"maros-meszaros/{name}.QPS" for name in ("HS21", "HS118", "QAFIRO", "DUAL1", "CVXQP1_S")),
        *(f"sdplib/{name}.dat-s" for name in ("truss1", "truss4", "qap5")),
    ],
)
def test_published_optima(shared, solve, name):
    model = (mpsio.read_sdpa if name.startswith("sdplib") else mpsio.read)(shared / "corpus" / name)
    optimum = float(listed(shared / "corpus/published.csv", name)["optimum"])
    assert solve(model.to_conic()) == pytest.approx(optimum, rel=1e-5)


@each_solver
@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize(
    "name",
    [
        *(f"cblib/{name}.cbf.gz" for name in ("bss1", "beck751", "sambal", "chainsing_1000_1")),
        *(f"cblib/{name}.cbf.gz" for name in ("syn05m", "expdesign_D_8_4", "port_12_9_3_a_1")),
        *(f"scip-sdp/example_{name}.cbf" for name in ("cbf_primal", "soc_sdp")),
    ],
)
def test_the_optima_of_cbf_files(shared, solve, name):
    optimum = float(listed(shared / "cbf/expected.csv", name)["relaxation_objective"])
    assert solve(mpsio.read_cbf(shared / "cbf" / name).relax()) == pytest.approx(optimum, rel=1e-4)
