"""A wrong number in the first pair of a line is not blamed on a name."""

import pytest

import mpsio


@pytest.mark.parametrize(
    ("column", "rhs", "expected"),
    [
        ("x obj 1,25 r 1", "b r 1", "decimal comma"),
        ("x obj 1/2 r 1", "b r 1", "no fractions"),
        ("x obj ***** r 1", "b r 1", "Fortran"),
        ("x obj one r 1", "b r 1", "'one'"),
        ("x objj 1,25 r 1", "b r 1", ""),
        ("x obj 1 r 1", "b obj 1,25 r 1", "decimal comma"),
        ("x obj 1 r 1", "obj 1,25 r 1", "'1,25'"),
    ],
)
def test_the_number_is_blamed(column, rhs, expected):
    text = f"NAME\nROWS\n N obj\n L r\nCOLUMNS\n {column}\nRHS\n {rhs}\nENDATA\n"
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(text.encode())
    assert expected in caught.value.message
    assert "hold a blank" not in caught.value.message
