"""Choosing a file's format, and the warnings that an .npz has stored."""

import gzip
import io
import lzma

import pytest
from cli_helpers import DOUBTFUL, cli, cli_json, put, spawn, text_of

import mpsio

SDPA = "2\n2\n2 -3\n7 9\n1 1 1 2 0.5\n"
COMMENTS = "* some words about the model\n" * 30_000
SPELLINGS = {
    "brackets": "{\n2\n}\n2\n{\n2,\n-3\n}\n{\n7, 9\n}\n1 1 1 2 0.5\n",
    "many brackets": "(\n" * 50 + SDPA,
    "comments": COMMENTS + SDPA,
    "quoted comments": COMMENTS.replace("*", '"') + SDPA,
    "comments in the header": SDPA.replace("\n", "\n" + COMMENTS, 2),
    "one long comment": "*" + "-" * 3_000_000 + "\n" + SDPA,
    "long comment after a count": SDPA.replace("2", "2 *" + "-" * 2_000_000, 1),
    "blank lines": "\n" * 100_000 + SDPA,
    "indent": " " * 400_000 + SDPA,
    "carriage returns": (COMMENTS + SDPA).replace("\n", "\r"),
    "bracketed comment": "( * one\n" * 30 + SDPA,
    "typed sizes": SDPA.replace("2 -3", "2S 3L"),
    "no blanks": SDPA.replace("2\n2\n", "2{}\n2(blocks)\n"),
    "non-breaking spaces": "\xa0" + SDPA.replace("\n", "\xa0\n"),
    "title like LP": "Minimize the largest eigenvalue: an example\n" + SDPA,
    "title like MPS": "Name of the model\n" + SDPA.replace("-3", "-3 sizes"),
}


def errors(source, **options):
    return [found.code for found in mpsio.check(source, **options) if found.severity == "error"]


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_every_reader_takes_what_read_sdpa_takes(text, tmp_path):
    data = text.encode()
    assert mpsio.read_sdpa(data).value.tolist() == [0.5]
    path = put(tmp_path / "model", data)
    for source in (lambda: path, lambda: data, lambda: io.BytesIO(data), lambda: gzip.compress(data, 1)):
        assert errors(source()) == []
        (result,) = mpsio.read_many([source()])
        assert (result.value.c.tolist(), result.value.value.tolist()) == ([7, 9], [0.5])
    assert cli_json("info", "-", stdin=data)[0]["kind"] == "SDP"


def test_lines_are_counted_after_a_look_past_the_comments():
    done = spawn("check", "-", input=(COMMENTS + SDPA + "3 1 1 1 1\n").encode())
    assert done.stdout.startswith(b"<stdin>:30006:1: NE_OUT_OF_RANGE")
    bad_mps = io.BytesIO((COMMENTS + text_of().replace("cap 4", "cup 4")).encode())
    assert [(found.code, found.line) for found in mpsio.check(bad_mps)] == [("NE_MPS_UNKNOWN_ROWNAME", 30008)]


def test_a_failure_among_the_comments_is_reported():
    data = (COMMENTS + SDPA).encode()
    assert errors(gzip.compress(data)[:-500]) == ["NE_COMPRESSION"]
    assert errors(io.BytesIO(data), max_bytes=400_000) == ["NE_TOO_LARGE"]


@pytest.mark.parametrize("comments", ["", COMMENTS, COMMENTS.replace("*", "$")], ids=len)
def test_content_comes_before_the_suffix(comments, tmp_path):
    numbered = "NAME m\nROWS\n N 9\nCOLUMNS\n 1 9 1\n 2 9 1\n 3 9 1\nENDATA\n"
    paths = [put(tmp_path / "a.dat-s", comments + numbered), put(tmp_path / "b.mps", SDPA)]
    assert [type(result.value) for result in mpsio.read_many(paths)] == [mpsio.Model, mpsio.SDPModel]


@pytest.mark.parametrize("name", ["a.dat-s", "a.SDPA", "a.dat-s.gz"])
def test_the_suffix_settles_a_doubt(name, tmp_path):
    assert errors(put(tmp_path / name, "2\n0\n")) == ["NE_INT"]
    assert errors(put(tmp_path / "a.mps", "2\n0\n"))[0].startswith("NE_MPS")


def test_format_overrides_content_and_suffix(tmp_path):
    path = put(tmp_path / "a.mps", "Rows\n" + SDPA)
    assert errors(path) and not errors(path, format="sdpa")
    with pytest.warns(mpsio.ParseWarning, match="NW_TITLE"):
        assert next(mpsio.read_many([path], format="sdpa")).value.c.tolist() == [7, 9]
    cli("convert", path, tmp_path / "out.npz", "--format", "sdpa")
    assert cli_json("info", tmp_path / "out.npz", "--format", "npz")[0]["kind"] == "SDP"
    assert errors(SDPA.encode(), format="mps")[0].startswith("NE_MPS")


@pytest.mark.parametrize("reader", [mpsio.read, mpsio.scan])
def test_format_of_read_and_scan(reader, tmp_path):
    text, binary = text_of().encode(), tmp_path / "a.npz"
    mpsio.write(mpsio.read(text), binary)
    assert repr(reader(text, format="mps")) == repr(reader(binary, format="npz")) == repr(reader(text))
    for source, format in ((text, "npz"), (binary, "mps")):
        with pytest.raises(mpsio.ParseError, match=f"NE_WRONG_FORMAT.*format='{format}'"):
            reader(source, format=format)
    with pytest.raises(ValueError, match="read_sdpa"):
        reader(SDPA.encode(), format="sdpa")
    with pytest.raises(ValueError, match="format must be one of"):
        reader(text, format="xls")


def test_a_folder_search_finds_lzma_and_commented_files(tmp_path):
    put(tmp_path / "in" / "a.dat-s.lzma", lzma.compress(SDPA.encode(), lzma.FORMAT_ALONE))
    put(tmp_path / "in" / "b.dat", COMMENTS + SDPA)
    cli("convert", tmp_path / "in", tmp_path / "out", "--to", "npz")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.npz", "b.npz"]


@pytest.mark.parametrize(
    ("reader", "text"),
    [(mpsio.read, DOUBTFUL), (mpsio.read_sdpa, SDPA.replace("1 2 0.5", "2 1 0.5"))],
    ids=["mps", "sdpa"],
)
def test_an_npz_shows_its_stored_warnings(reader, text, tmp_path):
    with pytest.warns(mpsio.ParseWarning):
        model = reader(put(tmp_path / "original", text))
    (warning,) = model.warnings
    mpsio.write(model, path := tmp_path / "a.npz")
    assert reader(path).warnings == model.warnings

    (found,) = mpsio.check(path)
    assert (found.code, found.line, found.severity) == (warning.code, warning.line, "warning")
    assert found.path == str(path) and warning.path in found.message
    assert errors(path, strict=True) == [warning.code]
    with pytest.raises(mpsio.ParseError, match=warning.code):
        reader(path, strict=True)
    assert next(mpsio.read_many([path], strict=True)).error.code == warning.code

    assert cli_json("info", path)[0]["warnings"] == 1
    for command in (["info"], ["check"], ["diff", path], ["convert", "--to", "npz"]):
        arguments = [*command, path, *[tmp_path / "b.npz"] * (command[0] == "convert")]
        assert warning.code in cli(*arguments).output
        cli(*arguments, "--strict", status=1)
