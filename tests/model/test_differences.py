"""`mpsio.diff`, and the command's ``--by``. The tests of the command cover each kind of difference."""

import pickle

import pytest
from cli_helpers import SMALL_SDP, cli_json

import mpsio

FIRST = mpsio.Model([1, 2], [[3, 4]], row_upper=5, row_names=["r"], col_names=["x", "y"])
RENAMED = mpsio.Model([1, 2], [[3, 4]], row_upper=5, row_names=["s"], col_names=["y", "x"])


def test_the_differences_are_a_sequence():
    found = mpsio.diff(FIRST, RENAMED)
    expected = [("row", ("r",), True, None), ("row", ("s",), None, True)]
    expected += [("cost", ("x",), 1, 2), ("cost", ("y",), 2, 1)]
    assert found == expected == pickle.loads(pickle.dumps(found))
    assert (found[-1].what, found[1:3]) == ("cost", expected[1:3])
    for position in (4, -5):
        with pytest.raises(IndexError):
            found[position]


def test_by_position_ignores_names(tmp_path):
    assert not mpsio.diff(FIRST, RENAMED, by="position")
    mpsio.write(FIRST, a := tmp_path / "a.mps")
    mpsio.write(RENAMED, b := tmp_path / "b.mps")
    assert cli_json("diff", str(a), str(b), "--by", "position")["count"] == 0


def test_a_field_that_was_assigned_is_compared():
    other = FIRST.copy()
    other.A = [[3, 4.5]]
    assert mpsio.diff(FIRST, other) == [("entry", ("r", "y"), 4, 4.5)]
    assert not mpsio.diff(FIRST, other, tolerance=0.2)


def test_semidefinite_programs():
    model = mpsio.read_sdpa(SMALL_SDP)
    assert not mpsio.diff(model, model)
    assert mpsio.diff(model, FIRST) == [("kind", (), "SDP", "not SDP")]


def test_bad_arguments():
    with pytest.raises(TypeError, match="load a file"):
        mpsio.diff("a.mps", FIRST)
    with pytest.raises(ValueError, match="tolerance must"):
        mpsio.diff(FIRST, FIRST, float("nan"))
    with pytest.raises(ValueError, match="by must"):
        mpsio.diff(FIRST, FIRST, by="index")


@pytest.mark.parametrize("name", ["x", "z"])
def test_a_name_that_is_used_twice_cannot_be_matched(name):
    repeated = mpsio.Model([1, 2], col_names=[name, name])
    for pair in ((FIRST, repeated), (repeated, FIRST)):
        with pytest.raises(ValueError, match="used twice"):
            mpsio.diff(*pair)
