"""The table of hazards: its page, the traits that are hard to find, and the changes that avoid a warning."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from peer_helpers import PACKAGES, optimum_by
from write_helpers import INF, written

import mpsio
from mpsio import Model
from mpsio._model.hazards import find_hazards, traits
from mpsio._model.hazards.table import HAZARDS

PAGE = Path(__file__).parents[2] / "docs/solvers.md"


def documented_rows():
    """A row for each trait, which lists what each solver does with it."""
    effects = {}
    for trait, solvers, routes, effect, _ in HAZARDS:
        where = "" if routes == ("MPS", "LP") else f" ({', '.join(routes)})"
        effects.setdefault(trait.phrase, []).append(f"{', '.join(solvers)} {effect} it{where}")
    return [f"| {phrase} | {'; '.join(texts)} |" for phrase, texts in effects.items()]


def traits_of(model, route="LP"):
    return {finding.hazard.trait for finding in find_hazards(model, route)}


def said_by(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments, **options)
    return [str(item.message) for item in caught]


@pytest.mark.skipif(not PAGE.exists(), reason="the manual is not installed")
def test_the_manual_lists_the_table():
    section = PAGE.read_text(encoding="utf-8").partition("## What solvers get wrong")[2]
    assert [line for line in section.splitlines() if line.startswith("| ")][1:] == documented_rows()


def test_every_trait_is_in_the_table():
    defined = {item for item in vars(traits).values() if isinstance(item, traits.Trait)}
    assert defined == {hazard.trait for hazard in HAZARDS}


def test_every_route_says_the_same():
    model = Model([1], [[1e-10]], row_upper=1, row_names=["r"])
    (message,) = said_by(model.to_scipy)
    assert message.startswith(
        "HiGHS drops a matrix entry of size 1e-9 or less, such as 1e-10 in row 'r': scale"
    )
    for kind in ("mps", "lp"):
        said = said_by(written, model, format=kind)
        with warnings.catch_warnings(action="ignore"):
            assert [note.message for note in mpsio.check(written(model, format=kind))] == said
        assert message in said


def test_convexity_of_many_rows_agrees_with_their_eigenvalues():
    random, forms = np.random.default_rng(0), {}
    for row in range(300):
        factor = random.integers(-2, 3, (4, 5)) * (random.random(5) < 0.7)
        forms[row] = factor[1:].T @ factor[1:] - (row % 2) * np.outer(factor[0], factor[0]) / 8
    model = Model(A=np.zeros((300, 5)), row_upper=1, quadratic_rows=forms)
    expected = [row for row, form in forms.items() if np.linalg.eigvalsh(form)[0] < -1e-9]
    assert traits.Survey(model).rows_that_are_not_convex().tolist() == expected


@pytest.mark.parametrize(
    ("form", "changes", "is_cone"),
    [
        (np.diag([1, 1, -1]), {}, True),
        ([[1, 0, 0], [0, 0, -1], [0, -1, 0]], {}, True),
        (np.diag([-1, -1, 1]), {"row_lower": 0, "row_upper": INF}, True),
        (np.diag([1, -1, -1]), {}, False),
        (np.diag([1, 1, -1]), {"col_lower": -1}, False),
        (np.diag([1, 1, -1]), {"row_upper": 1}, False),
        (np.diag([1, 1, -1]), {"A": [[1, 0, 0]]}, False),
    ],
)
def test_a_second_order_cone_counts_as_convex(form, changes, is_cone):
    model = Model(**{"A": [[0, 0, 0]], "row_upper": 0, "quadratic_rows": {0: form}} | changes)
    assert (traits.nonconvex_row not in traits_of(model)) == is_cone


@pytest.mark.parametrize(
    ("kind", "names", "solver"),
    [
        ("lp", {"row_names": ["pair[0:5]"]}, "Gurobi"),
        ("lp", {"col_names": ["a" * 255]}, "CPLEX"),
        ("mps", {"row_names": ["$a"]}, "CPLEX"),
        ("mps", {"col_names": ["MARKER"]}, "CPLEX"),
    ],
)
def test_names_that_a_solver_misreads(kind, names, solver):
    model = Model([1], [[1]], row_upper=1, integrality=1, **names)
    assert any(solver in message for message in said_by(written, model, format=kind))
    assert said_by(written, model, format=kind, rename=True) == []


@pytest.mark.filterwarnings("ignore:HiGHS")
@pytest.mark.parametrize("lazy_rows", [[], [0]])
@pytest.mark.parametrize("solver", sorted(set(PACKAGES) - {"HiGHS"}))
def test_the_row_above_the_cuts_stays_a_constraint(solver, lazy_rows, tmp_path):
    model = Model(
        [-1, -1], [[1, 1], [1, 2]], row_upper=[1.5, 40], col_upper=9, cut_rows=[1], lazy_rows=lazy_rows
    )
    mpsio.write(model, tmp_path / "m.lp")
    assert optimum_by(solver, tmp_path / "m.lp") == pytest.approx(-1.5)


def test_cvxpy_keeps_a_small_term_beside_a_large_one():
    pytest.importorskip("cvxpy")
    form = np.diag([1e-4, 1e6])
    model = Model([-1, 0], [[0, 0]], row_upper=1, col_upper=[1000, 1], quadratic_rows={0: form})
    assert model.to_cvxpy().solve(solver="CLARABEL") == pytest.approx(-100, rel=1e-4)


def test_highs_does_not_swamp_a_small_objective():
    pytest.importorskip("highspy")
    highs = Model([-1], [[1]], row_upper=1e8, Q=[[1e-7]]).to_highs()
    highs.silent()
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(-5e6)
