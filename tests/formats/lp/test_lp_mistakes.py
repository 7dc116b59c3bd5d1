"""A typing mistake never becomes a column in silence, and a fault costs little memory."""

import io

import pytest
from lp_helpers import lp

import mpsio

pytestmark = pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")


def warnings_of(text, encoding="utf-8"):
    return [(item.code, item.line) for item in mpsio.read(text.encode(encoding), format="lp").warnings]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("min\n y + st\nSubject To\n y >= 2\n st - y >= 3\nEnd\n", 5),
        ("min\n y\nSubject To\n y >= 2\n st - y >= 3\nEnd\n", 5),
        ("min\n y\nSubject To\n y >= 2\n st\n - y >= 3\n y + st >= 1\nEnd\n", 5),
        ("min\n y + bin\nSubject To\n y >= 2\nGeneral\n bin\n y\nEnd\n", 6),
    ],
)
def test_a_keyword_that_may_be_a_column(text, line):
    assert set(warnings_of(text)) == {("NW_LP_KEYWORD_NAME", line)}


def test_a_column_may_have_the_name_of_a_keyword_that_is_not_used():
    assert warnings_of("min\n obj: min + st + bin\nSubject To\n c: st + bin >= 1\nEnd\n") == []


@pytest.mark.parametrize("term", ["x\u2212y", "x\u2013y", "x\u2011y", "x\xady", "x\uff0dy"])
def test_a_pasted_dash(term):
    assert warnings_of(lp(rows=f"c: {term} >= 1")) == [("NW_LP_DASH", None)]


@pytest.mark.parametrize(
    "term", ["2\xd7x", "x\xb2", "\uff12x", "\xbdx", "2\u2009x", "x\u200b", "x\uff0by", "2\xb7x"]
)
def test_another_pasted_character(term):
    assert warnings_of(lp(rows=f"c: {term} >= 1")) == [("NW_LP_PASTED_CHARACTER", None)]


def test_a_pasted_character_in_windows_1252():
    assert warnings_of(lp(rows="c: 2\xd7x >= 1"), "cp1252") == [("NW_LP_PASTED_CHARACTER", None)]


@pytest.mark.parametrize(
    "name",
    ["größe", "变量", "工場\uff11", "\u03b1\u2081", "コーヒー", "\u05d0\u05be\u05d1", "(1,2)", "z(a-b)"],
)
def test_other_names_are_read_in_silence(name):
    assert warnings_of(lp(rows=f"c: 2 {name} >= 1")) == []


@pytest.mark.parametrize("row", ["2 \xd7 x >= 1", "x \u2264 1", "x >= \uff11"])
def test_an_error_names_the_pasted_character(row):
    with pytest.raises(mpsio.ParseError, match="outside ASCII"):
        mpsio.read(lp(rows=row).encode())


@pytest.mark.parametrize("terms", ["3(x+y)", "2 (x + y)", "x - (y - z)", "x + 2 (3y - z)"])
def test_a_sum_in_parentheses(terms):
    assert [code for code, _ in warnings_of(lp(rows=f"c: {terms} >= 1"))] == ["NW_LP_PARENTHESES"]


@pytest.mark.parametrize(
    ("following", "is_warned"),
    [
        ("x + y <= 5", True),
        ("x\n + y <= 5", True),
        ("d: x <= 5", False),
        ("x >= 5", False),
        ("2 x <= 5", False),
    ],
)
def test_an_empty_row_that_may_begin_a_range(following, is_warned):
    found = warnings_of(lp(rows=f"c: 0 <= 2\n {following}"))
    assert [code for code, _ in found] == ["NW_LP_BROKEN_RANGE"] * is_warned


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("// shop\n" + lp(), "starts with a backslash"),
        ("/* shop */\n" + lp(), "starts with a backslash"),
        ("Minimize: x\nSubject To\n x >= 1\nEnd\n", "starts with Minimize"),
        ("// shop\nmax: 3x + 2y;\n", "lp_solve"),
        ("min\n obj: x\nst:\n c: x >= 1\nend\n", "remove the colon"),
    ],
)
def test_the_message_names_the_cause(text, message):
    with pytest.raises(mpsio.ParseError, match=message):
        mpsio.read(text.encode(), format="lp")


def test_a_fault_far_along_a_line_keeps_a_window():
    start = " obj: " + " + ".join(f"2 é{i}" for i in range(20_000)) + " + "
    (found,) = mpsio.read(f"min\n{start}é5 + z\nst\n c: z >= 1\nend\n".encode()).warnings
    assert (found.line, found.column, len(found.text) < 2000) == (2, len(start) + 1, True)
    assert found.text[found.column - found.text_column :] == "é5 + z"
    *_, shown, carets = str(found).splitlines()
    assert shown[carets.index("^") :] == "é5 + z"


class Endless(io.RawIOBase):
    def __init__(self, start, filler, end=b""):
        self.start, self.filler, self.end, self.given = start, filler, end, 0

    def read(self, size=-1):
        data = b""
        if size and not self.given:
            data = self.start
        elif size and self.given < 48 << 20:
            data = self.filler * (size // len(self.filler)) or b" "
        elif size:
            data, self.end = self.end, b""
        self.given += len(data)
        return data


def test_an_endless_name_is_refused_at_the_limit():
    with pytest.raises(mpsio.ParseError, match="1 MiB") as caught:
        mpsio.read(stream := Endless(b"min\n 2 x + ", b"y"))
    assert (caught.value.line, caught.value.column) == (2, 8)
    assert stream.given < 32 << 20


def test_a_comment_may_be_longer_than_a_name():
    assert list(mpsio.read(Endless(b"min\n 2 x \\", b"y", b"\nend\n")).c) == [2]
