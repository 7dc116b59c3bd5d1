"""A change to a model does what it says, is refused, or warns."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import sparse

import mpsio
from mpsio import Model, Names


def test_names_compare_with_a_string_item_by_item():
    names = Names(["JIG", "JOG", "", "JIGS", "JIG", "é"])
    for text in (*names, "other", "\ud800"):
        assert (names == text).tolist() == [name == text for name in names]
        assert (text != names).tolist() == [name != text for name in names]
    assert (names == list(names)) is (names != ["JIG"]) is (names != 3) is True
    assert (names != Names(names)) is False
    assert type(Model([1]).col_names) is Names
    with pytest.raises(TypeError, match="not one string"):
        Names("JIG")


@pytest.mark.parametrize("flag", [True, False, np.True_])
def test_a_bare_bool_is_no_index(flag):
    model = Model([1], col_names=["x"])
    with pytest.raises(TypeError, match="whole mask"):
        model.col_names[flag]
    with pytest.raises(ValueError, match="whole mask"):
        model.select(cols=flag)


def test_no_two_fields_share_memory():
    vector, matrix = np.array([1.0, 2.0]), sparse.csc_array(np.eye(2))
    model = Model(matrix.data, matrix, Q=matrix, row_lower=vector, row_upper=vector[:])
    model.col_lower = model.col_upper = model.row_lower
    arrays = [model.A.data, model.Q.data, model.c, model.row_lower, model.row_upper, model.col_lower]
    for k, array in enumerate(arrays := [*arrays, model.col_upper]):
        array[:] = k
    assert [array[0] for array in arrays] == list(range(7))
    assert model.row_lower is vector


def scale_in_place(rows):
    rows[0] *= 5


def replace_values(rows):
    rows[0].data = rows[0].data * 5


@pytest.mark.parametrize("edit", [scale_in_place, replace_values, lambda rows: rows[0].setdiag(5)])
def test_a_change_to_a_quadratic_row_is_kept(edit):
    model = Model(A=np.zeros((2, 2)), row_upper=3, quadratic_rows={0: np.eye(2), 1: np.eye(2)})
    edit(model.quadratic_rows)
    for result in (model, model.copy(), pickle.loads(pickle.dumps(model))):
        assert [matrix.diagonal().tolist() for matrix in result.quadratic_rows.values()] == [[5, 5], [1, 1]]
        assert not result.verify([1, 0]).feasible


def test_a_wrong_change_to_a_quadratic_row_is_refused():
    model = Model(A=[[0, 0]], quadratic_rows={0: np.eye(2)})
    with pytest.raises(TypeError, match="does not support item assignment: write"):
        model.quadratic_rows[0] = np.eye(2)
    model.quadratic_rows[0].setdiag(1, k=1)
    with pytest.raises(ValueError, match="must be symmetric"):
        model.copy()


@pytest.mark.parametrize(
    ("name", "meant"),
    [("lb", "col_lower"), ("col_uper", "col_upper"), ("C", "c"), ("nmae", "name"), ("sence", "sense")],
)
def test_an_attribute_that_looks_like_a_field_warns(name, meant):
    model = Model([1])
    with pytest.warns(UserWarning, match=f"no field '{name}'.* did you mean {meant}") as caught:
        setattr(model, name, 3)
    assert (getattr(model, name), caught[0].filename) == (3, __file__)


@pytest.mark.parametrize(
    "name", ["source", "x", "tag", "solution", "col_lower_old", "row_scale", "_lb", "sos"]
)
def test_other_attributes_are_allowed(name):
    model = Model([1])
    with warnings.catch_warnings(action="error"):
        setattr(model, name, ())
    assert getattr(model, name) == ()


def test_the_relaxation_has_its_cuts_as_ordinary_rows():
    relaxed = Model(A=np.eye(2), integrality=1, lazy_rows=[0], cut_rows=[1]).relax()
    assert (relaxed.shape, relaxed.lazy_rows.tolist(), relaxed.cut_rows.tolist()) == ((2, 2), [0], [])


def test_the_standard_form_warns_of_a_lost_right_hand_side():
    model = Model([1], [[1e6]], row_lower=0.3, row_upper=0.3, col_lower=-9e9)
    with pytest.warns(UserWarning, match="row 0 .* right-hand side 0.3 loses digits"):
        model.to_standard_form()
    model.col_lower[0] = -9
    with warnings.catch_warnings(action="error"):
        assert model.to_standard_form().b.tolist() == [9e6 + 0.3]


@pytest.mark.parametrize("count", [19, 20, 30, 39, 40, 60])
@pytest.mark.parametrize("tail", ["", " $ a comment"])
def test_a_name_of_many_words_is_read_whole(count, tail):
    name = " ".join(f"w{k}" for k in range(count))
    text = f"NAME {name}{tail}\nROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA\n"
    assert mpsio.read(text.encode()).name == name
