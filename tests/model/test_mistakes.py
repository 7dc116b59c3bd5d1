"""Common mistakes are accepted where their meaning is plain, and explained where it is not."""

import warnings

import numpy as np
import pytest

import mpsio
from mpsio import Model

INF = np.inf


@pytest.mark.parametrize("reader", [mpsio.read, mpsio.read_sdpa, mpsio.check, mpsio.scan])
@pytest.mark.parametrize("lines", [1, 5000])
def test_text_in_place_of_a_path(reader, lines):
    with pytest.raises(OSError, match=r"text\.encode\(\) or io\.StringIO") as caught:
        reader("NAME plan\n" + "* a/comment\n" * lines)
    assert len(str(caught.value)) < 200


def test_none_is_no_bound():
    model = Model(A=np.eye(2), col_lower=None, col_upper=[3, None], row_lower=(None, 1), row_upper=None)
    assert (model.col_lower.tolist(), model.col_upper.tolist()) == ([-INF, -INF], [3, INF])
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-INF, 1], [INF, INF])
    assert Model(c=[1, 2], integrality=None).integrality.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"c": [1, np.nan, 2]}, "c holds NaN for column 1"),
        ({"c": [1, 2, INF]}, "c must be finite, and is not for column 2"),
        ({"row_upper": [1, np.nan]}, "row_upper holds NaN for row 1"),
        ({"col_lower": [None, 0, np.nan]}, "col_lower holds NaN for column 2"),
        ({"A": [[1, 0, 0], [0, 0, np.nan]]}, "NaN in row 1, column 2"),
        ({"Q": np.diag([1, np.nan, 0])}, "Q must be finite, but holds NaN in row 1, column 1"),
    ],
)
def test_a_nan_is_located(fields, message):
    with pytest.raises(ValueError, match=message):
        Model(**{"A": np.ones((2, 3))} | fields)


def test_a_hessian_that_is_unsymmetric_by_rounding():
    factor = np.random.default_rng(0).normal(size=(6, 6))
    hessian = np.linalg.inv(factor @ np.diag(np.arange(1, 7)) @ factor.T)
    assert (hessian != hessian.T).any()
    assert np.array_equal(Model(c=np.ones(6), Q=hessian).Q.toarray(), hessian / 2 + hessian.T / 2)
    assert Model(c=[0, 0], Q=[[2, 1e-17], [0, 3]]).Q[1, 0] == 5e-18
    for unsymmetric in ([[2, 1e-6], [0, 3]], [[0, 1e-20], [0, 0]]):
        with pytest.raises(ValueError, match="symmetric"):
            Model(c=[0, 0], Q=unsymmetric)


def test_fields_that_are_replaced_later():
    model = Model(c=[1, 2], name="m")
    model.A, model.row_lower, model.row_upper = np.array([[1, 0], [2, 3]]), None, 4
    model.integrality = [1, 0]
    assert repr(model) == "<Model 'm': min, 2 rows, 2 columns, 3 nonzeros, 1 integer>"
    model.A = [[1, 2, 3]]
    assert "not valid: c has shape (2,)" in repr(model)


@pytest.mark.parametrize("name", ["m.csv", "m.mpz", "m.MPZ.gz"])
def test_an_unknown_suffix_warns(tmp_path, name):
    with pytest.warns(UserWarning, match=r"knows no \.(csv|mpz) format, so this is written as MPS"):
        mpsio.write(Model(c=[1, 2]), tmp_path / name)
    assert mpsio.read(tmp_path / name).c.tolist() == [1, 2]


def test_other_names_do_not_warn(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for name in ("m", "m.gz", "m.txt", "m.v2", "m.QPS", ".hidden"):
            mpsio.write(Model(c=[1, 2]), tmp_path / name)
        mpsio.write(Model(c=[1, 2]), tmp_path / "m.csv", format="mps")
    assert len(list(tmp_path.iterdir())) == 7
