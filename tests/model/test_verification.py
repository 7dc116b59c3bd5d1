import numpy as np
import pytest

from mpsio import Model

pytestmark = pytest.mark.filterwarnings("error")


def test_violations_come_worst_first():
    model = Model(A=[[1, 1]], row_upper=1, col_upper=2, integrality=[0, 1], col_names=["x", "y"])
    assert model.verify([3, 0.25]).violations == [
        ("row", "0", 2.25),
        ("bound", "x", 1),
        ("integrality", "y", 0.25),
    ]


def test_positive_terms_widen_a_rows_allowance():
    model = Model(A=[[1, -1]], row_upper=0)
    assert [model.verify([1e6 + gap, 1e6]).feasible for gap in (9, 11)] == [True, False]


@pytest.mark.parametrize("x", [[np.inf, 0], [-np.inf, np.inf], [1e308, 1e308], [1e308, -1e308]])
def test_infinity_and_overflow_are_not_feasible(x):
    assert Model(A=[[9, 9]], row_lower=0, col_lower=-np.inf).verify(x).violations[0].amount == np.inf


def test_semicontinuous_column_and_quadratic_row():
    model = Model(A=[[1]], row_upper=12, quadratic_rows={0: [[1]]}, col_lower=2, col_upper=5, integrality=2)
    found = [model.verify([x]).violations for x in (0, 0.5, 3, 4)]
    assert found == [[], [("semicontinuous", "0", 0.5)], [], [("row", "0", 8)]]


@pytest.mark.parametrize(
    ("kind", "verdicts"), [("IF", [1, 1, 1, 0]), ("FF", [0, 1, 1, 0]), ("OI", [0, 1, 1, 1])]
)
def test_indicators(kind, verdicts):
    model = Model(A=[[0, 1]], row_upper=3, col_upper=[1, 9], integrality=[1, 0], indicators=[(0, 0, 1, kind)])
    assert [model.verify(x).feasible for x in ([0, 2], [0, 4], [1, 2], [1, 4])] == verdicts


@pytest.mark.parametrize(
    ("kind", "x", "amounts"),
    [(1, [0, 0, 0], []), (1, [0, 5, 1e-6], []), (1, [2, 5, 0], [2]), (2, [2, 5, 0], []), (2, [2, 0, 5], [2])],
)
def test_ordered_sets(kind, x, amounts):
    model = Model(c=[0, 0, 0], sos=[("s", kind, 0, [0, 1, 2], [1, 2, 3])])
    assert [violation.amount for violation in model.verify(x).violations] == amounts


@pytest.mark.parametrize(
    ("kind", "inside", "outside"),
    [
        ("ZERO", [0, 1e-6, 0], [0, -1e-3, 0]),
        ("QUAD", [5, 3, 4], [4.99, 3, 4]),
        ("RQUAD", [2, 4, 4], [-2, -4, 4]),
        ("RQUAD", [1, 0, 1e-3], [2, 4, 4.01]),
        ("PEXP", [np.e, 1, 1], [2.7, 1, 1]),
        ("PEXP", [0, 0, -1], [1, 0, 1]),
        ("DEXP", [1, -1, -1], [0.99, -1, -1]),
        ("PPOW", [16, 1, -2], [16, 1, 2.01]),
        ("DPOW", [4, 0.75, 2], [4, 0.75, 2.01]),
    ],
)
def test_cones(kind, inside, outside):
    cones = [("a", kind, 0.25, [0, 1, 2]), ("b", kind, 0.25, [3, 4, 5])]
    ((found, name, amount),) = (
        Model(c=np.zeros(6), col_lower=-np.inf, cones=cones).verify(inside + outside).violations
    )
    assert (found, name) == ("cone", "b")
    assert 0 < amount < 5


def test_neighbours_in_an_ordered_set_go_by_weight():
    sets = [("a", 2, 0, [0, 1, 2], [1, 3, 2]), ("ties", 2, 0, [3, 4, 5], [0, 0, 0])]
    model = Model(c=np.zeros(6), sos=sets)
    assert model.verify([3, 0, 2, 1, 1, 0]).feasible
    assert model.verify([3, 2, 0, 1, 0, 1]).violations == [("sos", "a", 2), ("sos", "ties", 1)]
