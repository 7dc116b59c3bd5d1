"""The recipes in examples/. See docs/guide.md."""

import runpy
import shutil
from math import inf

import pytest
from cli_helpers import EXAMPLES, PLAN

import mpsio
from mpsio import Model


def recipe(file, function=None):
    return runpy.run_path(str(EXAMPLES / f"{file}.py"))[function or file]


def test_collection_table(tmp_path):
    pytest.importorskip("pandas")
    make_table = recipe("collection_table")
    assert make_table(tmp_path).empty
    shutil.copy(PLAN, tmp_path / "a.mps")
    (tmp_path / "b.mps").write_text("NAME\nROWS\n")
    table = make_table(tmp_path)
    assert table.loc[str(tmp_path / "a.mps"), ["rows", "nonzeros", "integers"]].tolist() == [5, 13, 4]
    assert table["error"].notna().tolist() == [False, True]


def test_osqp():
    pytest.importorskip("osqp")
    solve = recipe("solve_with_osqp")
    concave = Model([3, 3], Q=[[-2, -1], [-1, -2]], col_upper=[0.5, inf], sense="max")
    assert solve(concave) == pytest.approx([0.5, 1.25], abs=1e-5)
    assert solve(Model([1, 2], [[1, 1]], row_lower=3)) == pytest.approx([3, 0], abs=1e-5)
    with pytest.raises(RuntimeError, match="infeasible"):
        solve(Model([1], [[1]], row_upper=-1))
    with pytest.raises(ValueError, match="only continuous"):
        solve(mpsio.read(PLAN))


def test_bipartite_graph():
    model = Model([1, 2], [[0, 5]], row_upper=4, col_upper=[inf, 3], integrality=[1, 2], sense="max")
    assert {name: array.tolist() for name, array in recipe("bipartite_graph")(model).items()} == {
        "row_features": [[0, 1, 0, 4]],
        "col_features": [[-1, 1, 0, 1, 0, 0, 0], [-2, 0, 1, 1, 1, 0, 3]],
        "edge_index": [[0], [1]],
        "edge_features": [[5]],
    }


def test_first_order_lp():
    solve = recipe("first_order_lp", "solve_lp")
    model = Model([1, 2, 0], [[1, 1, 0], [1, -1, 0]], row_lower=[3, -5], row_upper=[3, 1])
    assert solve(model) == pytest.approx([2, 1, 0], abs=1e-6)
    with pytest.raises(RuntimeError, match="no optimum"):
        solve(Model([-1]), max_steps=100)
    with pytest.raises(ValueError, match="only continuous"):
        solve(mpsio.read(PLAN))


def test_first_order_lp_solves_afiro(shared):
    model = mpsio.read(shared / "corpus/netlib/afiro.mps.gz")
    assert model.objective_value(recipe("first_order_lp", "solve_lp")(model)) == pytest.approx(-464.753143)


def test_neighbourhood_search():
    search = recipe("neighbourhood_search")
    model = Model(
        [5, 4, 3],
        [[2, 3, 1]],
        row_lower=1,
        row_upper=3,
        col_upper=1,
        integrality=1,
        sense="max",
        col_names=["x", "y", "z"],
    )
    assert search(model) == pytest.approx({"x": 1, "y": 0, "z": 1})
    with pytest.raises(RuntimeError, match="no feasible point"):
        search(model.add_rows([1, 1, 1], lower=4), rounds=2)
    with pytest.raises(ValueError, match="must have names"):
        search(Model([1]))
