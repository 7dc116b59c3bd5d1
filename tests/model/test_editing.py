"""`copy`, `select`, `add_rows` and `relax`, on models with every part."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import mpsio
from mpsio._model.model import validated_model
from mpsio._model.names import name_arrays
from mpsio._model.parts import quadratic_arrays

ROWS, COLS = 5, 6
POINTS = np.array(list(product(range(3), repeat=COLS)), float)
seeds = st.integers(0, 2**32)
quick = settings(max_examples=40, deadline=None)


def full_model(seed=0):
    """Every column is an integer from 0 to 2, and 0 is feasible. Column f is in no cone, set or indicator."""
    random = np.random.default_rng(seed)

    def symmetric():
        half = random.integers(-1, 2, (COLS, COLS))
        return half + half.T

    return mpsio.Model(
        random.integers(-9, 5, COLS),
        random.integers(-2, 3, (ROWS, COLS)),
        row_lower=random.integers(-8, 0, ROWS),
        row_upper=random.integers(0, 9, ROWS),
        col_lower=[0, 0, 0, 0, 0, 2],
        col_upper=[2, 2, 2, 2, 1, 2],
        integrality=[1, 1, 1, 1, 1, 3],
        offset=3,
        Q=symmetric(),
        row_names=list("pqrst"),
        col_names=list("abcdef"),
        quadratic_rows={1: symmetric(), 3: symmetric()},
        cones=[("K", "QUAD", 0, random.permutation(3))],
        sos=[("S", 1, 2, [3, 1], [1, 2]), ("T", 2, 1, [0, 2, 3], [1, 2, 3])],
        indicators=[(2, 4, int(random.integers(2)), "IF")],
        lazy_rows=[4, 0],
        cut_rows=[3],
    )


def feasible_objectives(model):
    """The objective at every feasible point, least first, by trying them all."""
    x = POINTS
    activity = x @ model.A.toarray().T
    for row, matrix in model.quadratic_rows.items():
        activity[:, row] += ((x @ matrix.toarray()) * x).sum(axis=1)
    holds = (model.row_lower <= activity) & (activity <= model.row_upper)
    for row, column, value, _ in model.indicators:
        holds[:, row] |= x[:, column] != value
    in_bounds = ((model.col_lower <= x) & (x <= model.col_upper)) | ((model.integrality > 1) & (x == 0))
    feasible = holds.all(axis=1) & in_bounds.all(axis=1)
    for cone in model.cones:
        feasible &= x[:, cone.columns[0]] ** 2 >= (x[:, cone.columns[1:]] ** 2).sum(axis=1)
    for item in model.sos:
        for first, second in zip(*np.triu_indices(len(item.columns), item.kind), strict=True):
            feasible &= x[:, item.columns[first]] * x[:, item.columns[second]] == 0
    return sorted((x @ model.c + ((x @ model.Q.toarray()) * x).sum(axis=1) / 2 + model.offset)[feasible])


def arrays_of(model):
    parts = [*vars(model).values(), *quadratic_arrays(model.quadratic_rows)]
    parts += [*name_arrays(model.row_names), *name_arrays(model.col_names)]
    parts += [part for group in (*model.cones, *model.sos) for part in group]
    parts += [part for matrix in (model.A, model.Q) for part in (matrix.data, matrix.indices, matrix.indptr)]
    return [part for part in parts if isinstance(part, np.ndarray)]


@quick
@given(seeds, st.permutations(range(ROWS)), st.permutations(range(COLS)))
def test_permuting_changes_nothing(seed, rows, cols):
    model = full_model(seed)
    permuted = model.select(rows, cols)
    assert feasible_objectives(permuted) == feasible_objectives(model) != []
    assert mpsio.diff(model, permuted) == []
    assert mpsio.diff(model, permuted.select(model.row_names, model.col_names), by="position") == []


@quick
@given(seeds, st.lists(st.integers(0, ROWS - 1), unique=True), st.permutations(range(COLS - 1)))
def test_a_selection_is_that_of_the_dense_arrays(seed, rows, cols):
    model = full_model(seed)
    part = model.select(rows, cols)
    assert validated_model(part).A.data is part.A.data  # so it needed no repair
    assert np.array_equal(part.A.toarray(), model.A.toarray()[rows][:, cols])
    assert np.array_equal(part.Q.toarray(), model.Q.toarray()[cols][:, cols])
    terms = model.quadratic_rows
    expected = {rows.index(row): terms[row].toarray()[cols][:, cols].tolist() for row in terms if row in rows}
    assert {row: matrix.toarray().tolist() for row, matrix in part.quadratic_rows.items()} == expected
    assert [rows[row] for row in part.lazy_rows] == [row for row in (4, 0) if row in rows]
    assert [(rows[item.row], cols[item.column]) for item in part.indicators] == [(2, 4)] * (2 in rows)


@pytest.mark.parametrize(
    "edit",
    [
        mpsio.Model.copy,
        mpsio.Model.relax,
        lambda model: model.select(rows=[0, 1, 3]),
        lambda model: model.select(cols=slice(5)),
        lambda model: model.add_rows(np.ones((2, COLS))),
        lambda model: model.add_rows(np.ones((0, COLS))),
        lambda model: model.add_cols(np.ones((ROWS, 2))),
        lambda model: model.add_cols(c=[]),
        lambda model: model.fix("f", 2),
        lambda model: model.fix([], []),
    ],
)
def test_a_result_shares_no_array(edit):
    model = full_model()
    result = edit(model)
    assert not any(np.shares_memory(a, b) for a in arrays_of(model) for b in arrays_of(result))
    assert not mpsio.diff(model, full_model())


@pytest.mark.parametrize(
    ("cols", "message"),
    [
        ("bcdef", "column 'a' cannot be dropped, as it is in cone 'K'"),
        ("abcef", "column 'd' cannot be dropped, as it is in SOS 'S'"),
        ("abcdf", "column 'e' cannot be dropped, as it is the indicator of row 'r'"),
        ("abcdefb", "column 'b' is chosen more than once"),
    ],
)
def test_a_choice_that_would_change_the_meaning_is_refused(cols, message):
    with pytest.raises(ValueError, match=message):
        full_model().select(cols=list(cols))


def test_dropping_whole_parts():
    assert full_model().select(["p"], list("abcd")).indicators == ()
    model = mpsio.Model([1, 2], [[1, 1]], Q=[[1, 0], [0, 0]], quadratic_rows={0: [[1, 0], [0, 0]]})
    part = model.select(cols=[False, True])
    assert (part.Q, len(part.quadratic_rows), part.c.tolist()) == (None, 0, [2])
    assert model.select([], []).copy().shape == (0, 0)


def test_relax():
    relaxed = full_model().relax()
    assert (relaxed.row_names, relaxed.sos, relaxed.indicators) == (list("pqst"), (), ())
    assert (list(relaxed.quadratic_rows), relaxed.lazy_rows.tolist(), len(relaxed.cones)) == (
        [1, 2],
        [3, 0],
        1,
    )
    relaxed = mpsio.Model(
        [1, 1, 1], col_lower=[2, -5, 2], col_upper=[4, -3, 4], integrality=[2, 3, 1]
    ).relax()
    assert (relaxed.col_lower.tolist(), relaxed.col_upper.tolist()) == ([0, -5, 2], [4, 0, 4])
    assert not relaxed.integrality.any()


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix])
def test_add_rows(form):
    model, rows = full_model(), np.eye(2, COLS)
    larger = model.add_rows(form(rows), 1, [2, 3])
    assert np.array_equal(larger.A.toarray(), np.vstack([model.A.toarray(), rows]))
    assert (larger.row_lower[ROWS:].tolist(), larger.row_upper[ROWS:].tolist()) == ([1, 1], [2, 3])
    assert mpsio.diff(model, larger) == [("row", ("R5",), None, True), ("row", ("R6",), None, True)]


def test_the_names_of_added_rows():
    model = mpsio.Model(A=[[1, 2]])
    assert model.add_rows([1, 1]).row_names == []
    assert model.add_rows([1, 1], names=["R0"]).row_names == ["R1", "R0"]
    assert model.add_rows([1, 1], names=["R2"]).add_rows([1, 1]).row_names == ["R0", "R2", "R3"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2]],), "have 2 columns, but the model has 6"),
        ((np.ones(COLS), np.nan), "in the new rows, .*NaN"),
        ((np.ones(COLS), 0, 1, ["p"]), "'p' would be used twice"),
        ((np.ones((2, COLS)), 0, 1, ["u", "u"]), "'u' would be used twice"),
    ],
)
def test_bad_rows_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        full_model().add_rows(*arguments)
