"""Numbers read as Python's `float` reads them, bit for bit, on the fast path and the general one."""

import math
import random
import struct
from decimal import Decimal, localcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mps_helpers import INF, load, mps, refused

FINITE = st.floats(allow_nan=False, allow_infinity=False)
SIGNS = st.sampled_from(["", "-", "+"])
DIGITS = st.text("0123456789", max_size=25)


def as_float(word):
    return float(word.upper().replace("D", "E"))


def assert_exact(words):
    """Each word as a cost, a matrix entry, a right-hand side and a bound."""
    words = [word for word in words if math.isfinite(as_float(word))]

    def lines(form):
        return "\n".join(form.format(i=i, word=word) for i, word in enumerate(words))

    text = mps(
        "BOUNDS\n" + lines(" FX s x{i} {word}"),
        rows=" N cost\n" + lines(" E r{i}"),
        columns=lines(" x{i} cost {word} r{i} {word}"),
        rhs=lines(" b r{i} {word}"),
    )
    model = load(text, infinity=INF)
    expected = [as_float(word).hex() for word in words]
    for values in (model.c, model.row_lower, model.col_upper):
        assert list(zip(words, map(float.hex, values), strict=True)) == list(
            zip(words, expected, strict=True)
        )
    assert model.A.data.tolist() == [value for value in map(as_float, words) if value]


@st.composite
def spellings(draw):
    whole, fraction = draw(DIGITS), draw(st.none() | DIGITS)
    digits = (whole or ("" if fraction else "0")) + ("" if fraction is None else "." + fraction)
    exponent = st.builds("{}{}{:02}".format, st.sampled_from("eEdD"), SIGNS, st.integers(0, 350))
    return draw(SIGNS) + digits + draw(st.just("") | exponent)


def around_halfway(value):
    """The exact midpoint above a float, and the decimals just beside it."""
    with localcontext(prec=1200):
        middle = Decimal(value) + Decimal(math.ulp(value)) / 2
        nudge = Decimal(math.ulp(value)) / 10**40
        return [f"{middle:e}", f"{middle:f}", f"{middle + nudge:E}", f"{middle - nudge:e}".replace("e", "D")]


@given(st.lists(spellings(), max_size=10))
def test_any_spelling(words):
    assert_exact(words)


@given(
    st.lists(FINITE, max_size=10),
    st.sampled_from(["{!r}", "{:.17g}", "{:.15E}", "{:e}", "{:.6f}", "{:+.30e}"]),
)
def test_printed_floats(values, form):
    assert_exact([form.format(value) for value in values])


@given(FINITE.map(abs) | st.floats(0, 1e-307) | st.floats(1, 2**64))
def test_halfway_cases(value):
    assert_exact(around_halfway(value))


def test_short_decimals_of_every_shape():
    rng = random.Random(1)
    words = []
    for length in range(1, 22):
        for point in range(length + 1):
            for digits in ["9" * length, *("".join(rng.choices("0123456789", k=length)) for _ in range(5))]:
                word = rng.choice(["", "-"]) + f"{digits[:point]}.{digits[point:]}"
                words += [digits, word, f"{word}e{rng.randint(-25, 25)}"]
    assert_exact(words)


def test_random_bit_patterns():
    values = struct.unpack("1000d", random.Random(2).randbytes(8000))
    assert_exact([repr(value) for value in values if math.isfinite(value)])


@pytest.mark.parametrize(
    "word", ["1.79769313486232E+308", "1e999", "1D999", "0.001e312", "9" * 400, "0." + "0" * 400 + "1e800"]
)
def test_a_bound_that_overflows_is_infinite(word):
    text = mps(f"BOUNDS\n LO s x -{word}\n UP s x +{word}", rows=" N cost", columns=" x cost 1", rhs="")
    model = load(text, infinity=INF)
    assert (model.col_lower[0], model.col_upper[0]) == (-INF, INF)


def test_edges():
    assert_exact(
        [
            *("0", "-0", "-0.0e5", "0e999999999999999999999", "1e-999999999999999999999", "-1e-400"),
            *("5e-324", "2.4703282292062327e-324", "2.4703282292062328e-324", "2.2250738585072011e-308"),
            *("1.7976931348623157e308", "1.7976931348623158e308", "1e22", "1e23", "8.5e22"),
            *("9007199254740992", "9007199254740993", "9007199254740995", "18446744073709551617"),
            *("0" * 5000 + "1", "0." + "0" * 5000 + "1e5001", "1" + "0" * 5000 + "D-5000", "." + "3" * 9000),
            *("1e" + "0" * 50 + "2", "1" + "0" * 400 + "e-900", "1e-4294967297"),
            *("1" + "0" * 400 + "e-800", "0." + "0" * 400 + "1e60", "0.001e311"),
        ]
    )


@pytest.mark.parametrize(
    "word",
    [
        *(
            "-",
            "+",
            ".",
            "-.",
            "e5",
            ".e5",
            "1e",
            "1e+",
            "1d",
            "1e5.0",
            "1e5e5",
            "1.2.3",
            "--1",
            "+-1",
            "-+1",
        ),
        *("1-", "1_000", "0x10", "0x1p3", "1f", "1q0", "1%", "(1)", "1:", "/", ":", "12345678x", "\uff11"),
        *("nan", "-NAN", "nan(1)", "in", "infinit", "infinityy", "inf1", "1.#INF"),
    ],
)
def test_what_is_not_a_number(word):
    refused(mps(columns=f" x need 1\n x cap @{word}"), "NE_MPS_ILLEGAL_NUMBER")
    refused(mps(rhs=f" b need 1\n b cap @{word}"), "NE_MPS_ILLEGAL_NUMBER")
    refused(mps(f"BOUNDS\n UP s x 1\n UP s y @{word}"), "NE_MPS_ILLEGAL_NUMBER")


@pytest.mark.parametrize("word", ["1.7976931348623159e308", "1e4294967297", "1" + "0" * 309, "0.1e310"])
def test_overflow_is_infinite(word):
    refused(mps(columns=f" x cap @{word}"), "NE_MPS_ILLEGAL_NUMBER")
    assert load(mps(f"BOUNDS\n LO s x -{word}"), infinity=INF).col_lower[0] == -INF
