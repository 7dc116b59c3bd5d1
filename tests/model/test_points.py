import io

import pytest

import mpsio

MODEL = mpsio.Model(c=[1, 10], col_upper=[5, 1], col_names=["x", "y"])


def assert_is_three_and_one(x):
    mpsio.write_solution(x, MODEL, text := io.StringIO())
    assert text.getvalue() == "=obj= 13.0\nx 3\ny 1\n"
    assert (MODEL.verify(x).feasible, MODEL.objective_value(x)) == (True, 13)


@pytest.mark.parametrize("x", [{"y": 1, "x": 3}, mpsio.Solution([3, 1], None, None), (3, 1)])
def test_each_form_of_a_point(x):
    assert_is_three_and_one(x)


def test_a_series_goes_by_name_if_it_has_names():
    series = pytest.importorskip("pandas").Series
    assert_is_three_and_one(series({"y": 1, "x": 3}))
    assert_is_three_and_one(series([3, 1], index=[1, 0]))
    assert mpsio.Model(c=[1, 10]).verify(series({"y": 3, "x": 1})).objective == 13
    with pytest.warns(UserWarning, match="taken in their order"):
        assert MODEL.objective_value(series({"a": 3, "b": 1})) == MODEL.objective_value([3, 1])
    with pytest.raises(ValueError, match="more than one value for column 'x'"):
        MODEL.verify(series([1, 2], index=["x", "x"]))


@pytest.mark.parametrize(
    ("names", "x", "words"),
    [
        (["x", "y"], {"x": 1}, "no value for 1 of the 2 columns, first 'y'"),
        (["x", "y"], {}, "no value for 2"),
        (["x", "y"], {"x": 1, "yy": 1}, "no column named 'yy'"),
        (["x", "y"], {0: 1, 1: 1}, "must be column names"),
        (["x", "y"], {"x": 1, "y": float("nan")}, "NaN"),
        (["x", "x"], {"x": 1}, "share a name"),
        (None, {"x": 1, "y": 1}, "no names"),
    ],
)
def test_a_mapping_must_name_each_column_once(names, x, words):
    with pytest.raises(ValueError, match=words):
        mpsio.Model(c=[1, 1], col_names=names).verify(x)
