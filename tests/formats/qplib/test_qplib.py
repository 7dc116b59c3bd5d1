"""The grammar of QPLIB, its traps and its faults."""

import gzip
import io
import tracemalloc

import numpy as np
import pytest

import mpsio
from tests.fuzz.oracle import agreed, assert_valid, attempt, snapshot, tunings
from tests.fuzz.seeds import EVERYTHING_QPLIB, plain_qplib

pytestmark = pytest.mark.filterwarnings("error")

TEXT = EVERYTHING_QPLIB.replace(b"demo", b"QPLIB_7")
_, BINARY, BOXED, LINEAR = plain_qplib()
INF = np.inf


def changed(old, new, text=TEXT):
    assert text.count(old) == 1
    return text.replace(old, new)


def read(text, **options):
    return attempt(mpsio.read, text, format="qplib", **options)


def places(diagnostics):
    return [(item.code, item.line) for item in diagnostics]


def test_every_item():
    model = mpsio.read(TEXT)
    assert (model.name, model.sense, model.offset) == ("QPLIB_7", "max", 7)
    assert model.c.tolist() == [0.5, -4, 0.5]
    assert model.A.toarray().tolist() == [[1.5, 0, 2.5], [0, -1, 0]]
    assert model.Q.toarray().tolist() == [[2, -3, 0], [-3, 0, 5], [0, 5, 0]]
    assert list(model.quadratic_rows) == [1]
    assert model.quadratic_rows[1].toarray().tolist() == [[2, 0, 2], [0, 0, 0], [2, 0, -1]]
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-INF, 1], [9, 9])
    assert (model.col_lower.tolist(), model.col_upper.tolist()) == ([-INF, 0, 0], [INF, 5, 1])
    assert model.integrality.tolist() == [0, 1, 1]
    assert (model.col_names, model.row_names) == (["left", "in between", "right"], ["cap", "ball"])
    assert_valid(model)


def test_the_type_says_which_items_follow():
    binary, boxed, linear = map(mpsio.read, (BINARY, BOXED, LINEAR))
    assert (binary.shape, boxed.shape, linear.shape) == ((0, 2), (0, 2), (1, 2))
    assert (binary.col_lower.tolist(), binary.col_upper.tolist()) == ([0, 0], [1, 1])
    assert [model.integrality.tolist() for model in (binary, boxed, linear)] == [[1, 1], [0, 0], [1, 1]]
    assert linear.Q is None and linear.A.toarray().tolist() == [[4, 3]]
    assert len(linear.col_names) == len(linear.row_names) == 0


@pytest.mark.parametrize(
    ("title", "options", "mirrors"),
    [
        (b"QPLIB_12 CUTEst", {}, False),
        (b"demo from CUTEst", {}, True),
        (b"demo from CUTEst", {"qmatrix": "average"}, False),
        (b"QPLIB_12", {"qmatrix": "mirror"}, True),
        (b"demo", {"qmatrix": "average"}, False),
    ],
)
def test_the_meaning_of_pairs(title, options, mirrors):
    model = mpsio.read(changed(b"QPLIB_7 a name", title), **options)
    assert model.Q.toarray()[0].tolist() == [2, -6 if mirrors else -3, 0]
    assert model.quadratic_rows[1].toarray()[0].tolist() == [2, 0, 4 if mirrors else 2]


def test_pairs_of_unknown_origin_are_halved_with_a_warning():
    with pytest.warns(mpsio.ParseWarning, match="qmatrix='mirror'"):
        model = mpsio.read(EVERYTHING_QPLIB)
    assert places(model.warnings) == [("NW_QPLIB_OFF_DIAGONAL", 10)] and model.warnings[0].count == 3
    assert model.Q[0, 1] == -3
    assert read(EVERYTHING_QPLIB, strict=True).code == "NW_QPLIB_OFF_DIAGONAL"
    assert mpsio.check(changed(b"2 1 3", b"1 1 3", BINARY).replace(b"QPLIB_1", b"diagonal")) == []


def test_sense_and_names_options():
    model = mpsio.read(TEXT, sense="min", names=False)
    assert model.sense == "min" and len(model.col_names) == len(model.row_names) == 0
    with pytest.raises(ValueError, match="does not apply"):
        mpsio.read(TEXT, sense="comment")


def test_names_in_any_order_with_defaults_and_comments():
    text = changed(b"3 # column names\n1 left\n2 in between\n3 right", b"2\n3 caf\xe9 #1  # last\n1 a#b")
    assert mpsio.read(text).col_names == ["a#b", "x2", "café #1"]


def test_zeros_are_dropped_and_entries_are_sorted():
    text = changed(b"1 1 1.5\n1 3 2.5\n2 2 -1", b"2 1 4\n1 3 0\n1 1 5")
    model = mpsio.read(changed(b"2 1 1 4\n2 3 1 8\n2 3 3 -2", b"2 3 3 2\n1 2 2 0\n2 1 1 4", text))
    assert model.A.toarray().tolist() == [[5, 0, 0], [4, 0, 0]] and list(model.quadratic_rows) == [1]
    assert_valid(model)


FAULTS = [
    (b"QGQ", b"QXQ", "NE_QPLIB_SYNTAX", 3),
    (b"QGQ\nMaximize", b"MIQPQC", "NE_QPLIB_UNSUPPORTED", 3),
    (b"QGQ\nMaximize", b"QP", "NE_QPLIB_UNSUPPORTED", 3),
    (b"Maximize", b"best", "NE_QPLIB_SYNTAX", 4),
    (b"3 # columns", b"-3", "NE_QPLIB_ILLEGAL_NUMBER", 5),
    (b"3 # columns", b"3000000", "NE_TOO_LARGE", 5),
    (b"2 # rows", b"99999999999", "NE_TOO_LARGE", 6),
    (b"3 # quadratic objective", b"2", "NE_QPLIB_ILLEGAL_NUMBER", 12),
    (b"3 # matrix", b"4", "NE_QPLIB_ILLEGAL_NUMBER", 24),
    (b"2 1 -6", b"4 1 -6", "NE_QPLIB_INDEX", 10),
    (b"2 1 -6", b"2 1 -6,5", "NE_QPLIB_ILLEGAL_NUMBER", 10),
    (b"2 1 -6", b"2 1", "NE_QPLIB_SYNTAX", 10),
    (b"1 1 2.0 a remark\n2 1 -6", b"1 1 1e308\n1 1 1e308", "NE_QPLIB_ILLEGAL_NUMBER", 10),
    (b"2 -4", b"2 inf", "NE_QPLIB_ILLEGAL_NUMBER", 14),
    (b"1\n2 -4", b"2\n2 -4\n2 3", "NE_QPLIB_REPEAT", 15),
    (b"2 3 1 8", b"3 3 1 8", "NE_QPLIB_INDEX", 18),
    (b"1 3 2.5", b"1 0 2.5", "NE_QPLIB_INDEX", 22),
    (b"1 3 2.5", b"\n% gap\n1 1 2.5", "NE_QPLIB_REPEAT", 24),
    (b"1 3 2.5\n2 2 -1", b"1 1 2.5\n2 2 x", "NE_QPLIB_REPEAT", 22),
    (b"1e19 # infinity", b"0", "NE_QPLIB_ILLEGAL_NUMBER", 24),
    (b"2 5\n", b"2 nan\n", "NE_QPLIB_ILLEGAL_NUMBER", 35),
    (b"0 # types", b"3", "NE_QPLIB_ILLEGAL_NUMBER", 36),
    (b"3 2\n", b"3 1.5\n", "NE_QPLIB_ILLEGAL_NUMBER", 39),
    (b"3 right", b"1 right", "NE_QPLIB_REPEAT", 50),
    (b"2 # row names", b"99999999999", "NE_QPLIB_CUT_OFF", 53),
    (b"2 ball\n", b"2 ball\n0\n", "NE_QPLIB_SYNTAX", 54),
]


@pytest.mark.parametrize(("old", "new", "code", "line"), FAULTS)
def test_a_fault_has_its_code_and_line_under_any_tuning(old, new, code, line):
    text = changed(old, new)
    error = agreed(mpsio.read, text, tunings((1, 61))[::5], format="qplib")
    assert (error.code, error.line) == (code, line)
    assert places(mpsio.check(text, format="qplib"))[0] == (code, line)


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "value", "expected"),
    [
        (b"1 3 2.5", b"1 1 0", "NW_QPLIB_REPEAT", 22, lambda model: model.A[0, 0], 1.5),
        (b"1\n2 5", b"2\n2 5\n2 6", "NW_QPLIB_REPEAT", 36, lambda model: model.col_upper[1], 6),
        (b"3 2 1D1", b"1 2 2", "NW_QPLIB_BOTH_TRIANGLES", 11, lambda model: model.Q[0, 1], -2),
        (b"3 right", b"3 left", "NW_QPLIB_SHARED_NAME", 50, lambda model: model.col_names[2], "left"),
        (b"2 5\n", b"2 -5\n", "NW_QPLIB_CROSSED_BOUNDS", None, lambda model: model.col_upper[1], -5),
        (b"ball\n", b"ba", "NW_QPLIB_NO_NEWLINE", 53, lambda model: model.row_names[1], "ba"),
    ],
)
def test_warnings(old, new, code, line, value, expected):
    model = read(changed(old, new))
    assert places(model.warnings) == [(code, line)] and value(model) == expected


@pytest.mark.parametrize(("duplicates", "expected"), [("sum", 4), ("first", 1.5), ("last", 2.5)])
def test_duplicates(duplicates, expected):
    assert mpsio.read(changed(b"1 3 2.5", b"1 1 2.5"), duplicates=duplicates).A[0, 0] == expected


def test_a_sum_that_overflows_is_refused():
    error = read(changed(b"1 1 1.5\n1 3 2.5", b"1 1 1e308\n1 1 1e308"), duplicates="sum")
    assert (error.code, error.line) == ("NE_QPLIB_ILLEGAL_NUMBER", 22)


def test_a_file_of_comments_is_empty():
    assert read(b"! nothing\n\n").code == "NE_NOT_READ_FILE"


def test_no_cut_passes_in_silence():
    for length in range(len(TEXT)):
        outcome = read(TEXT[:length])
        assert isinstance(outcome, mpsio.ParseError) or outcome.warnings, length


def test_a_size_alone_takes_no_memory():
    tracemalloc.start()
    try:
        error = read(changed(b"3 # columns", b"2000000000"))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert error.code == "NE_TOO_LARGE" and peak < 10_000_000


def test_max_bytes_replaces_the_limit_on_sizes():
    text = changed(b"minimize\n2\n", b"minimize\n2100000\n", BINARY)
    assert "at least 67,200,000" in read(text).message
    assert read(text, max_bytes=67_199_999).code == "NE_TOO_LARGE"
    assert read(text, max_bytes=67_200_000).shape == (0, 2_100_000)


def test_other_sources_give_the_same_model():
    sources = (
        gzip.compress(TEXT),
        io.BytesIO(TEXT),
        TEXT.replace(b"\n", b"\r\n"),
        TEXT.decode().encode("utf-16"),
    )
    for source in sources:
        assert snapshot(mpsio.read(source)) == snapshot(mpsio.read(TEXT))


@pytest.mark.parametrize("order", ["rows", "columns", "random"])
def test_long_lists_under_any_tuning(order):
    rng, size = np.random.default_rng(1), 60
    triangle, matrix = np.tril(rng.integers(-4, 5, (3, size, size))), rng.integers(-2, 3, (2, size))

    def listed(array):
        places = np.argwhere(array)
        if order == "columns":
            places = places[np.lexsort((places[:, -2], places[:, -1], *places.T[:-2]))]
        places = rng.permutation(places) if order == "random" else places
        return [len(places), *(" ".join(map(str, [*place + 1, array[*place]])) for place in places)]

    lines = ["QPLIB_1", "QBQ", "minimize", size, 2, *listed(triangle[0]), 0, 0, 0]
    lines += [*listed(triangle[1:]), *listed(matrix), 1e30, *[0] * 12, ""]
    model = agreed(mpsio.read, "\n".join(map(str, lines)).encode(), tunings((61, 5000, 1 << 20)))
    assert_valid(model)
    np.testing.assert_array_equal(model.A.toarray(), matrix)
    np.testing.assert_array_equal(model.Q.toarray(), (triangle[0] + triangle[0].T) / 2)
    for row, terms in enumerate(triangle[1:]):
        np.testing.assert_array_equal(model.quadratic_rows[row].toarray(), (terms + terms.T) / 4)


def test_a_solution_counts_its_columns_from_two():
    model = mpsio.read(BINARY)
    solution = mpsio.read_solution(b"objvar   1.5\nb3   1.0\n", model)
    assert (solution.x.tolist(), solution.objective) == ([0, 1], 1.5)
    assert mpsio.read_solution(b"x2 1\n", model).x.tolist() == [1, 0]
    with pytest.warns(mpsio.ParseWarning, match="stated objective"):
        mpsio.read_solution(b"objvar 9\nb3 1\n", model)


def test_a_solution_for_a_model_with_names_goes_by_name():
    model = mpsio.Model(c=[1, 2], col_names=["x3", "x2"])
    assert mpsio.read_solution(b"objvar 2\nx2 1\n", model).x.tolist() == [0, 1]
    model = mpsio.Model(c=[1, 2], col_names=["objvar", "x2"])
    assert mpsio.read_solution(b"objvar 2\nx2 1\n", model).x.tolist() == [2, 1]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (b"objvar 1\nb4 1\n", "NE_SOL_UNKNOWN_COLNAME"),
        (b"objvar 1\nx1 1\n", "NE_SOL_UNKNOWN_COLNAME"),
        (b"objvar 1\nx2 1\nb2 1\n", "NE_SOL_REPEAT_COLUMN"),
        (b"b2 1\nobjvar 1\n", "NE_SOL_SYNTAX"),
    ],
)
def test_a_faulty_solution(text, code):
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read_solution(text, mpsio.read(BINARY))
    assert caught.value.code == code
