"""`ConicModel`: its checks and its stored forms."""

import io
import pickle

import numpy as np
import pytest

import mpsio
from mpsio import ConicModel

CONES = [("L=", 1), ("POW", 3, [1, 3]), ("L+", 2), ("PSD", 3)]


@pytest.fixture
def model():
    matrix = np.arange(18).reshape(9, 2)
    return ConicModel(
        [1, 2], matrix, range(9), CONES, Q=-np.eye(2), offset=3, sense="max", integrality=[0, 1]
    )


def content(model):
    arrays = (model.c, model.b, model.A.toarray(), model.Q.toarray(), model.integrality)
    return [array.tolist() for array in arrays], model.offset, model.sense, model.cones


def as_npz(model):
    mpsio.write(model, file := io.BytesIO(), format="npz")
    return file.getvalue()


@pytest.mark.parametrize(
    ("cones", "message"),
    [
        ([("Q", 3)], "add up to 3, but A has 4 rows"),
        ([("SOC", 4)], "has the kind 'SOC'"),
        (["Q"], r"must be \(kind, size\)"),
        ([("Q", 4.0)], "sequence of integers"),
        ([("F", 5), ("F", -1)], "cone 1 .* negative size"),
        ([("F", 4), ("Q", 0)], "at least 1 row"),
        ([("F", 3), ("QR", 1)], "at least 2 rows"),
        ([("EXP*", 4)], "needs 3 rows"),
        ([("PSD", 4)], r"needs n \(n \+ 1\) / 2 rows"),
        ([("POW", 4)], "one weight"),
        ([("POW", 4, [1] * 5)], "one weight"),
        ([("POW", 4, [1, 0])], "positive and finite"),
        ([("Q", 4, [1])], "takes no weights"),
    ],
)
def test_wrong_cones_are_refused(cones, message):
    with pytest.raises(ValueError, match=message):
        ConicModel([1], np.ones((4, 1)), 0, cones)


def test_a_changed_model_is_checked_again(model):
    model.cones = model.cones[1:]
    for use in (ConicModel.to_scs, ConicModel.relax, ConicModel.summary, as_npz):
        with pytest.raises(ValueError, match="add up to 8"):
            use(model)


def test_the_objective_has_all_its_terms(model):
    assert model.objective_value([2, 4]) == 10 - 10 + 3


def test_the_relaxation_is_independent(model):
    before = content(pickle.loads(pickle.dumps(model)))
    relaxed = model.relax()
    assert not relaxed.integrality.any()
    for array in (relaxed.c, relaxed.b, relaxed.A.data, relaxed.Q.data, relaxed.cones[1].weights):
        array[:] = 7
    assert content(model) == before


def test_the_summary_has_the_fields_of_a_model(model):
    summary = model.summary()
    expected = {"kind": "MICP", "rows": 9, "cones": 4, "equal_rows": 1, "at_most_rows": 2, "rhs_max": 8}
    assert summary.items() >= expected.items()
    assert list(summary) == list(mpsio.Model([1]).summary())


def test_a_pickle_names_no_private_module(model):
    assert b"mpsio._" not in pickle.dumps(model)
    assert content(pickle.loads(pickle.dumps(model))) == content(model)


def test_npz_holds_the_model_for_read_cbf_alone(model):
    data = as_npz(model)
    assert content(mpsio.read_cbf(data)) == content(model)
    assert mpsio.scan(data) == mpsio.Size(9, 2, 17, 1)
    assert mpsio.check(data) == []
    for reader in (mpsio.read, mpsio.read_sdpa):
        with pytest.raises(mpsio.ParseError, match=r"conic model: read it with mpsio\.read_cbf"):
            reader(data)
    with pytest.raises(mpsio.ParseError, match=r"read it with mpsio\.read$"):
        mpsio.read_cbf(as_npz(mpsio.Model([1])))


@pytest.mark.parametrize("name", ["cone_kinds", "cone_sizes", "cone_weight_starts", "integrality"])
def test_a_damaged_npz_is_refused(model, name):
    arrays = dict(np.load(io.BytesIO(as_npz(model))))
    arrays[name][1] += 20
    np.savez(file := io.BytesIO(), **arrays)
    with pytest.raises(mpsio.ParseError, match="NE_NPZ_INVALID"):
        mpsio.read_cbf(file.getvalue())


def test_what_cannot_take_a_conic_model_says_so(model):
    with pytest.raises(ValueError, match=r"a ConicModel cannot be written as MPS: use \.cbf or \.npz"):
        mpsio.write(model, io.BytesIO(), format="mps")
    with pytest.raises(ValueError, match="convert it with to_conic"):
        mpsio.write(mpsio.Model([1]), io.BytesIO(), format="cbf")
    with pytest.raises(ValueError, match="diff cannot compare a conic model"):
        mpsio.diff(model, model)
    with pytest.raises(TypeError, match="takes a Model second, not ConicModel"):
        mpsio.read_solution(b"", model)
    with pytest.raises(ValueError, match=r"read CBF files with mpsio\.read_cbf"):
        mpsio.read(b"", format="cbf")
