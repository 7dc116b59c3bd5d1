"""Reading SDPA files."""

import csv
import gzip
import io
import json
import pickle
import random
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpsio
from mpsio import ParseError, ParseWarning, SDPModel
from mpsio._base.tuning import override
from mpsio._formats.sdpa import read_opened
from mpsio._io.source import open_source
from mpsio._native.fields import instruction_sets

HEADER = "2\n2\n2 -3\n7 9\n"
CLEAN = HEADER + "0 1 1 1 2.0\n1 1 1 2 0.5\n1 2 2 2 4\n2 1 2 2 -3e0\n"
ENTRIES = [(0, 0, 0, 0, 2.0), (1, 0, 0, 1, 0.5), (1, 1, 1, 1, 4.0), (2, 0, 1, 1, -3.0)]
DENSE = (
    HEADER
    + "{ {{2, 0}, {0, 0}}\n {0, 0, 0} }\n{ {{0, .5},\n {.5, 0}} {0, 4, 0} }\n"
    + "{ {{0, 0}, {0, -3}} {0, 0, 0} }\n"
)
SETTINGS = [
    ({"fast_path": False}, 1),
    ({"chunk_size": 1}, 1),
    ({"chunk_size": 1, "min_threaded_size": 0}, 3),
    ({"chunk_size": 40, "min_threaded_size": 0}, 2),
    *(({"instruction_set": name}, 1) for name in instruction_sets()),
]


def entries(model):
    parts = model.matrix, model.block, model.row, model.col, model.value
    return list(zip(*(part.tolist() for part in parts), strict=True))


def everywhere(action, text):
    """The result that every setting gives, from bytes and from a stream."""
    data = text.encode() if isinstance(text, str) else text
    results = []
    for settings, threads in SETTINGS:
        with override(**settings):
            results += [action(source, threads) for source in (data, io.BytesIO(data))]
    assert all(result == results[0] for result in results)
    return results[0]


def outcome(text, **options):
    def action(source, threads):
        try:
            with warnings.catch_warnings(action="ignore"):
                model = mpsio.read_sdpa(source, threads=threads, **options)
        except ParseError as error:
            return error.diagnostic
        found = [(item.code, item.line, item.count) for item in model.warnings]
        return model.c.tolist(), model.block_sizes.tolist(), entries(model), model.integrality.tolist(), found

    return everywhere(action, text)


def checked(text):
    found = everywhere(lambda source, threads: mpsio.check(source, threads=threads), text)
    return [(item.code, item.line, item.count) for item in found]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        DENSE,
        HEADER + "2 0\n0 0\n0 0 0\n0 .5\n.5 0\n0 4 0\n0 0\n0 -3\n0 0 0\n",
        HEADER + "2 0 0 0 0 0 0\n0 .5 .5 0 0 4 0\n0 0 0 -3 0 0 0\n",
        '"a title\n* and more\n' + CLEAN,
        CLEAN.replace(HEADER, "2 = m\n2=blocks\n(2, -3)= sizes\n* costs\n{+7.0,\n\n 9d0}\n"),
        CLEAN.replace("2 -3\n", "2S 3L\n"),
        CLEAN.replace("2 -3\n", "{+2s, -3l} = sizes\n"),
        CLEAN.replace("7 9", "7\n9"),
        CLEAN.replace(HEADER, "2\n2\n2\n-3\n7 * a cost (x=1)\n******\n\n9\n"),
        DENSE.replace("7 9", "7\n9"),
        DENSE.replace("0, 4, 0} }", "0, 4, 0} } *** F1"),
        CLEAN + "** 2 1 1 1 5\n*** 3 ***\n",
        CLEAN.replace(" ", ","),
        CLEAN.replace(" ", "\t "),
        CLEAN.replace("\n", " * a remark\n"),
        CLEAN.replace("\n", " \n\n \t\n"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n1 1 1 2", "\n+1 01 1 000000000002"),
        CLEAN.replace("1 2 0.5", "1 2" + " " * 9000 + "0.5"),
        CLEAN.replace("0 1 1 1 2.0", "{0, 1, 1, 1, 2.0}"),
        CLEAN + "* caf\xe9\n",
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
    ids=lambda text: None if len(text) < 300 else "long",
)
def test_spellings_of_one_model(text):
    assert outcome(text) == ([7, 9], [2, -3], ENTRIES, [0, 0], [])


@pytest.mark.parametrize(
    ("text", "code", "line", "count"),
    [
        (CLEAN.replace("1 2 0.5", "2 1 0.5"), "NW_SDPA_LOWER_TRIANGLE", 6, 1),
        (DENSE.replace("{.5, 0}", "{.6, 0}"), "NW_SDPA_UNSYMMETRIC", 8, 1),
        (CLEAN.replace(" ", "\xa0"), "NW_NON_BREAKING_SPACE", 3, 6),
        (CLEAN.replace(" ", "\xa0").encode("cp1252"), "NW_NON_BREAKING_SPACE", 3, 6),
        ("My model\n" + CLEAN, "NW_TITLE", 1, 1),
    ],
)
def test_warnings(text, code, line, count):
    assert outcome(text) == ([7, 9], [2, -3], ENTRIES, [0, 0], [(code, line, count)])
    error = outcome(text, strict=True)
    assert (error.code, error.line, error.severity) == (code, line, "error")
    with pytest.warns(ParseWarning, match=code):
        mpsio.read_sdpa(text.encode() if isinstance(text, str) else text)


@pytest.mark.parametrize("keyword", ["*INTEGER", "*INTEGERS*", "* integer"])
def test_integer_variables(keyword):
    for text in (CLEAN, DENSE):
        assert outcome(f"{text}*1 is no index yet\n{keyword}\n* a comment\n*2\n")[3] == [0, 1]


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("", "NE_NOT_READ_FILE", None, None),
        *((HEADER[:size], "NE_FILE_INCOMPLETE", None, None) for size in (2, 4, 9, 12)),
        ('" only a comment\n', "NE_FILE_INCOMPLETE", None, None),
        (DENSE[:-8], "NE_FILE_INCOMPLETE", None, None),
        ("1\n1\n2000000000\n1\n{{1, 2\n", "NE_FILE_INCOMPLETE", None, None),
        ("0\n", "NE_INT", 1, 1),
        ("2\n -1\n", "NE_INT", 2, 2),
        ("2\n2\n2 0\n", "NE_INT_ARRAY", 3, 3),
        ("9" * 30 + "\n", "NE_TOO_LARGE", 1, 1),
        ("2\n1\n-3000000000\n", "NE_TOO_LARGE", 3, 1),
        ("2000000000\n1\n2\n1 2\n", "NE_WRONG_NUM_TOKENS", 4, 4),
        ("2\n2000000000\n2\n", "NE_WRONG_NUM_TOKENS", 3, 2),
        ("2\n1\n2 2\n", "NE_WRONG_NUM_TOKENS", 3, 3),
        ("2\n1\n2\n1,5 2,5\n", "NE_WRONG_NUM_TOKENS", 4, 5),
        (CLEAN + "2 1 1 1\n", "NE_WRONG_NUM_TOKENS", 9, 8),
        (CLEAN + "2 1 1 1 0,5\n", "NE_WRONG_NUM_TOKENS", 9, 11),
        (CLEAN.replace("0 1 1 1 2.0", "0 1"), "NE_WRONG_NUM_TOKENS", 5, 4),
        (DENSE + "{ 1 }\n", "NE_WRONG_NUM_TOKENS", 10, 3),
        (CLEAN.replace("7 9", "7"), "NE_WRONG_NUM_TOKENS", 4, 2),
        (CLEAN.replace("7 9", "{7}\n9"), "NE_WRONG_NUM_TOKENS", 4, 4),
        (DENSE.replace("7 9", "7"), "NE_WRONG_NUM_TOKENS", 4, 2),
        # Each list lacks just as many numbers as the lines after it hold.
        ("8\n1\n2\n1\n2\n3\n0 1 1 1 2\n1 1 1 1 2\n", "NE_WRONG_NUM_TOKENS", 6, 2),
        ("5\n6\n2\n1 2 3 4 5\n0 1 1 1 2\n1 1 1 1 2\n", "NE_WRONG_NUM_TOKENS", 5, 1),
        (HEADER + "{\n", "NE_FILE_INCOMPLETE", None, None),
        ("2\n2\n2S 3Q\n", "NE_INVALID_FORMAT", 3, 4),
        ("2\n2\n-2S 3L\n", "NE_INVALID_FORMAT", 3, 1),
        ("2\n2\n2S 0L\n", "NE_INT_ARRAY", 3, 4),
        ("2.5\n", "NE_INVALID_FORMAT", 1, 1),
        ("two\n2\n2 -3\n7 9\n0 1 1 1 2\n", "NE_INVALID_FORMAT", 1, 1),
        ("2\n2\n2 3.0\n", "NE_INVALID_FORMAT", 3, 3),
        ("2\n1\n2\n1 nan\n", "NE_INVALID_FORMAT", 4, 3),
        (CLEAN + "2 1 1.0 1 1\n", "NE_INVALID_FORMAT", 9, 5),
        *(
            (f"{CLEAN}2 1 1 1 {word}\n", "NE_INVALID_FORMAT", 9, 9)
            for word in ("x", "inf", "1e999", "1\0", "2*3")
        ),
        (DENSE.replace("-3}", "x}"), "NE_INVALID_FORMAT", 9, 16),
        (CLEAN + "*INTEGER\n*1.5\n", "NE_INVALID_FORMAT", 10, 2),
        (CLEAN + "3 1 1 1 1\n", "NE_OUT_OF_RANGE", 9, 1),
        (CLEAN + "2 0 1 1 1\n", "NE_OUT_OF_RANGE", 9, 3),
        (CLEAN + "2 4294967297 1 1 1\n", "NE_OUT_OF_RANGE", 9, 3),
        (CLEAN + "*INTEGER\n*3\n", "NE_OUT_OF_RANGE", 10, 2),
        (CLEAN + "2 1 0 1 1\n", "NE_INVALID_CS", 9, 5),
        (CLEAN + "2 1 1 3 1\n", "NE_INVALID_CS", 9, 7),
        (CLEAN + "2 2 4 4 1\n", "NE_INVALID_CS", 9, 5),
        (CLEAN + "2 2 1 2 1\n", "NE_DIAG_ELEMENTS", 9, 7),
        (CLEAN + "2 1 2 2 1\nx\n", "NE_DUPLICATE_ELEMENT", 9, 1),
        (CLEAN + "\n 1 1 2 1 1\n", "NE_DUPLICATE_ELEMENT", 10, 2),
        (CLEAN + "-2 2 1 1 1\n", "NE_SDPA_EXTENSION", 9, 1),
        (CLEAN + "*RANK1\n*1\n", "NE_SDPA_EXTENSION", 9, 1),
    ],
)
def test_errors(text, code, line, column):
    error = outcome(text)
    assert (error.code, error.line, error.column) == (code, line, column)
    assert error.text == (text.split("\n")[line - 1] if line else "")


def test_messages_name_the_cause():
    assert "decimal comma" in outcome(CLEAN.replace("2.0", "2,0")).message
    assert "on line 7" in outcome(CLEAN.replace("\n1", "\n\n1") + "1 1 1 2 9\n").message
    assert "indicator" in outcome(CLEAN + "-2 2 1 1 1\n").message


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        (CLEAN + "2 1 1 1 **********\n", 9, 9),
        (CLEAN + "2 1 1 1**********\n", 9, 7),
        (CLEAN + "2 1 *** 1 1.0\n", 9, 5),
        (CLEAN + "*** 1 1 1 1.0\n", 9, 1),
        (HEADER + "*** 1 1 1 1.0\n", 5, 1),
        (CLEAN.replace("7 9", "7 ****"), 4, 3),
        (CLEAN.replace("7 9", "7\n****"), 5, 1),
        (CLEAN.replace("7 9", "**** 9"), 4, 1),
        (DENSE.replace("0, 4, 0", "0, ****, 0"), 8, 15),
    ],
)
def test_fortran_asterisks_are_named(text, line, column):
    error = outcome(text)
    assert (error.line, error.column, "Fortran" in error.message) == (line, column, True)


def test_a_file_with_no_entries():
    assert outcome(HEADER) == ([7, 9], [2, -3], [], [0, 0], [])
    assert outcome(HEADER + "*INTEGER\n*2") == ([7, 9], [2, -3], [], [0, 1], [])
    assert checked(HEADER) == []


@pytest.mark.parametrize("per_line", [1, 3, 5])
def test_an_objective_over_many_lines(per_line):
    costs = [k - 7.5 for k in range(40)]
    lines = "".join(" ".join(map(str, costs[k : k + per_line])) + "\n" for k in range(0, 40, per_line))
    for objective in (lines, "{\n" + lines + "}\n"):
        text = f"40\n1\n2\n{objective}40 1 1 2 6\n"
        assert outcome(text)[:3] == (costs, [2], [(40, 0, 0, 1, 6.0)])
        assert outcome(text + "x\n").line == text.count("\n") + 1


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"], ids=repr)
@pytest.mark.parametrize("start", ['"', "*-", "* "])
def test_long_comments_change_nothing(start, end):
    comment = start + "7 " * 100_000
    text = f"{comment}\n{CLEAN}".replace("0.5", f"0.5 {comment}").replace("\n", end)
    assert outcome(text + comment) == ([7, 9], [2, -3], ENTRIES, [0, 0], [])
    error = outcome(f"{text}9 1 1 1 1 {comment}{end}")
    assert (error.code, error.line) == ("NE_OUT_OF_RANGE", 10)


def peak_memory(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("pack", [bytes, partial(gzip.compress, compresslevel=1)], ids=["plain", "gzip"])
def test_a_long_comment_is_not_held(pack):
    comment = b"*" + b"-" * 30_000_000 + b"\n"
    data = pack(comment + CLEAN.encode() + comment)
    found, peak = peak_memory(lambda: mpsio.check(data, threads=1))
    assert found == [] and peak < (8_000_000 if pack is bytes else 24_000_000)  # a few decoded pieces


def test_an_objective_takes_little_memory_for_each_line():
    count = 20_000
    data = f"{count}\n1\n1\n".encode() + b"1.5 * a cost\n" * count
    model, peak = peak_memory(lambda: mpsio.read_sdpa(data))
    assert model.c.tolist() == [1.5] * count and peak < 60 * count


def test_check_goes_on_and_counts_one_cause_once():
    text = CLEAN + "3 1 1 1 1\n2 1 1 1 x\n3 1 2 2 1\n2 1 2 1 1\n0 1 1 1 1\n*RANK1\n*9\n"
    assert checked(text) == [
        ("NE_OUT_OF_RANGE", 9, 2),
        ("NE_INVALID_FORMAT", 10, 1),
        ("NW_SDPA_LOWER_TRIANGLE", 12, 1),
        ("NE_DUPLICATE_ELEMENT", 13, 1),
        ("NE_SDPA_EXTENSION", 14, 1),
    ]
    assert checked(CLEAN) == []
    assert len(checked(CLEAN + "x\n" * 150)) == 100


@given(
    st.lists(
        st.tuples(st.integers(0, 2), st.integers(1, 2), st.integers(1, 3), st.integers(3, 4)), min_size=1
    ),
    st.integers(0, 4),
)
def test_repeats_are_found_in_any_order(places, sorted_fields):
    places.sort(key=lambda place: place[:sorted_fields])
    text = "2\n2\n4 4\n0 0\n" + "".join("{} {} {} {} 1\n".format(*place) for place in places)
    repeats = [("NE_DUPLICATE_ELEMENT", 5 + k, 1) for k, place in enumerate(places) if place in places[:k]]
    assert checked(text) == repeats


@pytest.mark.parametrize("sorted_fields", [0, 1, 4])
def test_a_large_file(sorted_fields):
    rng = random.Random(sorted_fields)
    places = [(m, 0, i, j) for m in range(4) for i in range(120) for j in range(i, 120)]
    rng.shuffle(places)
    places.sort(key=lambda place: place[:sorted_fields])
    wanted = [(*place, rng.gauss()) for place in places]
    lines = [f"{m} 1 {i + 1} {j + 1} {value!r}\n" for m, _, i, j, value in wanted]
    text = "3\n1\n120\n1 2 3\n" + "".join(lines)
    with override(chunk_size=30_000, min_threaded_size=0):
        assert entries(mpsio.read_sdpa(text.encode(), threads=3)) == wanted
        for earlier in (0, len(lines) - 99):
            with pytest.raises(ParseError, match=f":{len(lines) + 5}:1: NE_DUP.*on line {earlier + 5}"):
                mpsio.read_sdpa((text + lines[earlier]).encode(), threads=3)


def test_index_types():
    assert mpsio.read_sdpa(CLEAN.encode()).row.dtype == np.int32
    with override(int32_limit=1):
        model = mpsio.read_sdpa(CLEAN.encode())
    assert (model.row.dtype, entries(model)) == (np.int64, ENTRIES)


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (CLEAN + "2 1 2 1 1\n", "NE_INVALID_CS", 9),
        (CLEAN + "-2 2 1 1 1\n", "NE_OUT_OF_RANGE", 9),
        (CLEAN + "*INTEGER\n*1\n", "NE_INVALID_FORMAT", 9),
        ("Title\n" + CLEAN, "NE_INVALID_FORMAT", 1),
        (DENSE, "NE_WRONG_NUM_TOKENS", 5),
        (HEADER, "NE_FILE_INCOMPLETE", None),
        (CLEAN.replace("2 -3\n", "2S 3L\n"), "NE_INVALID_FORMAT", 3),
        (CLEAN.replace("7 9", "7\n9"), "NE_WRONG_NUM_TOKENS", 4),
    ],
)
def test_what_the_nag_routine_refuses(text, code, line):
    with open_source(text.encode()) as source, pytest.raises(ParseError) as caught:
        read_opened(source, threads=1, nag=True)
    assert (caught.value.code, caught.value.line) == (code, line)


def test_the_example():
    model = mpsio.read_sdpa(Path(__file__).parents[3] / "examples" / "small.dat-s")
    slack = (2 * model.F(1, 0) + 0.5 * model.F(2, 0) - model.F(0, 0)).toarray()
    assert slack.tolist() == [[2, 1], [1, 0.5]]
    assert model.F(0, 1).toarray().tolist() == [[-5, 0], [0, -3]]
    assert entries(pickle.loads(pickle.dumps(model))) == entries(model)
    assert repr(model) == "<SDPModel: 2 variables, 2 blocks, 7 entries>"
    with pytest.raises(IndexError):
        model.F(3, 0)


FIELDS = {
    "c": [1],
    "block_sizes": [2, -2],
    "matrix": [0, 1],
    "block": [0, 1],
    "row": [0, 1],
    "col": [1, 1],
    "value": [3, 4],
}


def test_building_a_model():
    assert entries(SDPModel(**FIELDS)) == [(0, 0, 0, 1, 3.0), (1, 1, 1, 1, 4.0)]
    assert entries(SDPModel([1], [1])) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"c": []}, "at least one"),
        ({"block_sizes": [2, 0]}, "nonzero"),
        ({"matrix": [0, 2]}, "between 0 and 1"),
        ({"matrix": [0]}, "same length"),
        ({"row": [1, 1], "col": [0, 1]}, "below the diagonal"),
        ({"block_sizes": [1, -2]}, "outside its block"),
        ({"row": [0, 0]}, "off the diagonal"),
        ({"matrix": [0, 0], "block": [0, 0], "row": [0, 0]}, "same place"),
        ({"value": [1, np.inf]}, "finite"),
        ({"integrality": 2}, "0 and 1"),
    ],
)
def test_a_model_is_checked(change, message):
    with pytest.raises(ValueError, match=message):
        SDPModel(**FIELDS | change)


@pytest.mark.parametrize("folder", ["cases", "reports"])
def test_shared_cases(shared, folder):
    cases = json.loads((shared / folder / "cases.json").read_text())
    for path in (shared / folder).glob("*.dat-s"):
        expect, found = cases[path.name]["expect"], outcome(path.read_bytes())
        if "error_line" in expect:
            assert found.line == expect["error_line"]
        else:
            wanted = expect["sdpa"]
            listed = [(m, b - 1, i - 1, j - 1, value) for m, b, i, j, value in wanted["entries"]]
            assert found[:3] == (wanted["c"], wanted["block_sizes"], listed)


def test_sdplib_has_its_published_sizes(shared):
    with open(shared / "corpus" / "published.csv") as table:
        rows = [row for row in csv.DictReader(table) if row["file"].startswith("sdplib/")]
    assert rows
    for row in rows:
        model = mpsio.read_sdpa(shared / "corpus" / row["file"])
        variables = int(row["convention"].partition("the file has m = ")[2] or row["rows"])
        columns = int(row["cols"])
        assert (len(model.c), abs(model.block_sizes).sum()) == (variables, columns), row["file"]


def test_other_public_files(shared):
    corpus = shared / "corpus"
    dense, sparse = (corpus / "sdpa-examples" / name for name in ("example1.dat", "example1.dat-s"))
    assert outcome(dense.read_bytes()) == outcome(sparse.read_bytes())
    assert mpsio.read_sdpa(corpus / "scip-sdp" / "example_TT.dat-s.gz").integrality.sum() == 36
    invalid = [*corpus.glob("*/invalid/*.sdpa"), *corpus.glob("*/invalid/*.dat-s")]
    assert invalid
    for path in invalid:
        with pytest.raises(ParseError) as caught:
            mpsio.read_sdpa(path)
        assert caught.value.line, path
