"""`fix` and `add_cols`."""

from math import inf

import numpy as np
import pytest
from scipy import sparse

import mpsio
from mpsio import Model
from mpsio._model.model import validated_model


def quadratic_model(seed):
    random = np.random.default_rng(seed)

    def symmetric():
        half = random.integers(-1, 2, (5, 5))
        return half + half.T

    return Model(
        random.integers(-9, 9, 5),
        random.integers(-2, 3, (3, 5)),
        row_lower=[-inf, -4, 1],
        row_upper=[7, 9, inf],
        col_lower=-3,
        offset=2,
        Q=symmetric(),
        quadratic_rows={0: symmetric(), 2: symmetric()},
        col_names=list("abcde"),
        lazy_rows=[1],
    )


def room_in_rows(model, x):
    values = model.A @ x
    for row, matrix in model.quadratic_rows.items():
        values[row] += x @ matrix.toarray() @ x
    return (values - model.row_lower).tolist(), (model.row_upper - values).tolist()


@pytest.mark.parametrize("seed", range(24))
def test_a_fixed_model_has_the_same_objective_and_rows(seed):
    model, random = quadratic_model(seed), np.random.default_rng(seed)
    x, cols = random.integers(-3, 4, 5).astype(float), random.permutation(5)[: seed % 6]
    rest = model.fix(model.col_names[cols], x[cols])
    assert rest.objective_value(np.delete(x, cols)) == model.objective_value(x)
    assert room_in_rows(rest, np.delete(x, cols)) == room_in_rows(model, x)
    assert rest.col_names == np.delete(model.col_names, cols).tolist()
    assert validated_model(rest).A.data is rest.A.data  # so it needed no repair
    assert not mpsio.diff(model, quadratic_model(seed))


@pytest.mark.parametrize(
    ("cols", "values", "message"),
    [
        ("x", 4.001, "column 'x' cannot be fixed at 4.001, as its bounds are 0.0 and 4.0"),
        ("semi", 1, "column 'semi' cannot be fixed at 1.0"),
        ("x", np.nan, "values holds NaN"),
        ("x", inf, "values must be finite"),
        ("x", [1, 2], "2 values for 1 chosen columns"),
        ("x", {"x": 1}, "in its order"),
        (["x", "x"], 1, "chosen more than once"),
        (None, 1, "needs the columns"),
        (True, 1, "cannot be chosen by True"),
        ("k", 0, "column 'k' cannot be fixed, as it is in cone 'K'"),
        ("s", 0, "column 's' cannot be fixed, as it is in SOS 'S'"),
        ("i", 0, "column 'i' cannot be fixed, as it is the indicator of row 0"),
    ],
)
def test_what_cannot_be_fixed(cols, values, message):
    model = Model(
        A=np.ones((1, 5)),
        col_lower=[0, 2, 0, 0, 0],
        col_upper=4,
        integrality=[0, 2, 0, 0, 1],
        col_names=["x", "semi", "k", "s", "i"],
        cones=[("K", "QUAD", 0, [2])],
        sos=[("S", 1, 0, [3], [1])],
        indicators=[(0, 4, 1, "IF")],
    )
    rest = model.fix(["semi", "x"], [0, 4.00001])
    assert (rest.cones[0].columns[0], rest.sos[0].columns[0], rest.indicators[0].column) == (0, 1, 2)
    with pytest.raises(ValueError, match=message):
        model.fix(cols, values)


def test_a_fraction_warns_and_an_overflow_is_refused():
    with pytest.warns(UserWarning, match="column 0 is integer, but is fixed at 0.5"):
        assert Model([2, 1], integrality=1).fix(0, 0.5).offset == 1
    with pytest.raises(ValueError, match="not finite"):
        Model(A=[[1e200, 1]], row_upper=1).fix(0, 1e200)


def test_added_columns_extend_every_part():
    model = quadratic_model(0)
    wider = model.add_cols(sparse.csr_array([[1, 0], [0, 0], [2, 3]]), [4, 5], -1, [None, 6], [0, 1])
    assert wider.A.toarray()[:, 5:].tolist() == [[1, 0], [0, 0], [2, 3]]
    added = [getattr(wider, name)[5:].tolist() for name in ("c", "col_lower", "col_upper", "integrality")]
    assert added == [[4, 5], [-1, -1], [inf, 6], [0, 1]]
    assert wider.Q.shape == wider.quadratic_rows[2].shape == (7, 7)
    assert wider.col_names[5:] == ["C5", "C6"]
    assert not mpsio.diff(wider.fix([5, 6], 0), model)


@pytest.mark.parametrize(
    ("arguments", "count"),
    [({}, 1), ({"A": [1, 2]}, 1), ({"upper": [1, 2, 3]}, 3), ({"names": iter("yz")}, 2), ({"c": []}, 0)],
)
def test_the_arguments_say_how_many_columns_are_added(arguments, count):
    assert Model(A=[[1], [1]]).add_cols(**arguments).shape == (2, 1 + count)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": [[1, 2]]}, "the new columns have 1 rows, but the model has 2"),
        ({"c": [1, 2], "upper": [1]}, "in the new columns, col_upper has shape"),
        ({"names": ["x"]}, "the column name 'x' would be used twice"),
        ({"names": "new"}, "not one string"),
    ],
)
def test_columns_that_do_not_fit_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Model(A=[[1], [1]], col_names=["x"]).add_cols(**arguments)
