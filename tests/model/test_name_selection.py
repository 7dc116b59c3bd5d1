"""Picking names as from an array, and turning a user's choice of rows or columns into positions."""

import numpy as np
import pytest

from mpsio._model.names import find_names, pack_names, positions, unknown_name

WORDS = ["x", "größe", "", "a\0b", "long" * 30, "CHAIRS"]
NAMES = pack_names(WORDS)


@pytest.mark.parametrize(
    "key", [[], [5, 0, 0, -5], np.array([3, 1], np.uint8), np.arange(6) % 2 == 0, range(3)]
)
def test_names_are_picked_as_from_an_array(key):
    assert NAMES[key].tolist() == np.array(WORDS)[key].tolist()


def test_conversions():
    assert NAMES.tolist() == np.asarray(NAMES).tolist() == WORDS
    assert np.asarray(NAMES).dtype.kind == np.asarray(NAMES[[]]).dtype.kind == "U"
    assert type(NAMES[::-2]) is list
    assert NAMES[::-2] == WORDS[::-2]
    assert NAMES[np.int8(1)] == "größe"


@pytest.mark.parametrize("key", [[6], [-7], [True], [0.5], [[0]], np.array([2**64 - 1], np.uint64)])
def test_a_bad_key_is_an_index_error(key):
    with pytest.raises(IndexError):
        NAMES[key]


def test_many_names_are_found_at_once():
    assert find_names(NAMES, [*WORDS[::-1], "y"]).tolist() == [5, 4, 3, 2, 1, 0, -1]
    assert find_names(["R1", "R2", "R3"], ["R3", "R4", "R0", "R1"]).tolist() == [2, -1, -1, 0]
    assert unknown_name((), "x", "row") == "the model has no row named 'x'; its rows have no names"


@pytest.mark.parametrize(
    "choice",
    [
        [5, 0],
        (-1, 0),
        slice(None, None, -5),
        ["CHAIRS", "x"],
        np.array(["CHAIRS", "x"], object),
        NAMES[[5, 0]],
    ],
)
def test_every_kind_of_choice(choice):
    assert positions(choice, NAMES, 6, "column").tolist() == [5, 0]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("chair", "no column named 'chair'; the nearest name is 'CHAIRS'"),
        ([True, False], "mask has 2 entries, but there are 6 columns"),
        (6, "column 6 is out of range"),
        (["x", 1], "all by name or all by index"),
        ([1.0], "must be integers"),
    ],
)
def test_a_bad_choice_is_explained(choice, message):
    with pytest.raises(ValueError, match=message):
        positions(choice, NAMES, 6, "column")


def test_a_name_that_is_used_twice_picks_nothing():
    assert positions("b", ["a", "b", "a"], 3, "row").tolist() == [1]
    with pytest.raises(ValueError, match="more than one row is named 'a'"):
        positions("a", ["a", "b", "a"], 3, "row")
