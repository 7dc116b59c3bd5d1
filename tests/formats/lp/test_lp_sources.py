"""LP files through every source, function and command, and how they are told from other formats."""

import gzip
import os
import zipfile

import pytest
from cli_helpers import cli, cli_json, put, text_of
from fuzz.oracle import agreed
from fuzz.seeds import EVERYTHING_LP
from lp_helpers import lp
from mps_helpers import content

import mpsio

pytestmark = pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
TEXT = EVERYTHING_LP.decode().replace("cap", "größe")
SMALL, MPS = lp().encode(), text_of(cost=9).encode()
DOUBTFUL = lp("Bounds\n y <= -1", rows="x + x >= 1").encode()
SDPA = "1 = m\n1 = blocks\n2 = sizes\n1.0\n1 1 1 1 1.0\n"
LONG_COMMENTS = "\\ a line of comment\n" * 5000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_saved_forms(encoding, line_end):
    data = TEXT.replace("\n", line_end).encode(encoding)
    model = agreed(mpsio.read, data, [{"threads": 2, "chunk_size": 7}, {}])
    assert content(model) == content(mpsio.read(TEXT.encode())) and model.row_names[0] == "größe"
    error = agreed(
        mpsio.read, lp(rows="x >= y").replace("\n", line_end).encode(encoding), [{"chunk_size": 1}]
    )
    assert (error.line, error.column) == (4, 6)


def test_sources(tmp_path):
    expected, data = content(mpsio.read(EVERYTHING_LP)), EVERYTHING_LP
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("a.lp", data)
        archive.writestr("b.mps", MPS)
    read_end, write_end = os.pipe()
    os.write(write_end, data)
    os.close(write_end)
    with open(read_end, "rb") as pipe:
        files = [put(tmp_path / "a.lp.gz", gzip.compress(data)), put(tmp_path / "plain", data.rstrip())]
        for source in (pipe, tmp_path / "all.zip/a.lp", *files):
            assert content(mpsio.read(source)) == expected
    assert mpsio.scan(files[0]) == mpsio.Size(rows=8, cols=5, nonzeros=13, integers=3)


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_a_huge_line_or_statement(gap):
    count = 300_000  # its text is more than the parser takes at once
    terms = gap.join(f"+ {at + 1} name{at}" for at in range(count))
    data = lp(objective="", rows=f"c: {terms} >= 1").encode()
    model = agreed(mpsio.read, data, [{"threads": 2}])
    assert model.A.data.tolist() == list(range(1, count + 1)) and model.col_names[-1] == f"name{count - 1}"
    error = agreed(mpsio.read, data.replace(b">= 1", b">= z"), [{"threads": 2}])
    lines = data.splitlines()
    assert (error.line, error.column) == (len(lines) - 1, len(lines[-2])) and len(str(error)) < 1000


@pytest.mark.parametrize(
    "option", [{"layout": "free"}, {"rhs": "b"}, {"marker_upper": 5}, {"sense": "comment"}]
)
def test_an_option_that_cannot_apply_says_so_except_in_a_batch(option):
    for function in (mpsio.read, mpsio.check, mpsio.scan):
        with pytest.raises(ValueError, match=f"option {min(option)}.* does not apply to an LP file"):
            function(SMALL, **option)
    results = mpsio.read_many([SMALL, MPS.replace(b" rhs", b" b")], **option)
    assert [result.value.c.tolist() for result in results] == [[1, 2], [9]]
    assert isinstance(next(mpsio.read_many([SMALL], format="lp", **option)).error, ValueError)


def test_the_commands_ignore_such_an_option_only_in_a_batch(tmp_path):
    folder, flag = tmp_path / "in", ("--layout", "free")
    first, second = put(folder / "a.lp", SMALL), put(folder / "b.mps", MPS)
    assert "does not apply" in cli("info", first, *flag, status=1).output
    assert [record["cols"] for record in cli_json("info", folder, *flag)] == [2, 1]
    assert cli_json("check", first, second, *flag) == []
    assert cli_json("diff", first, second, *flag, status=1)["count"] > 0
    assert "2 converted" in cli("convert", folder, tmp_path / "out", "--to", "npz", *flag).output


def test_the_defaults_of_mps_count_when_they_are_given(tmp_path):
    path = put(tmp_path / "a.lp", DOUBTFUL)
    assert next(mpsio.read_many([path])).value.col_lower.tolist() == [0, 0]
    assert next(mpsio.read_many([path], negative_upper="free")).value.col_lower[1] == -float("inf")
    assert next(mpsio.read_many([path], duplicates="error")).error.code == "NE_LP_REPEAT_TERM"
    assert mpsio.check(path, duplicates="error")[0].code == "NE_LP_REPEAT_TERM"
    assert cli_json("check", path)[0]["code"] == "NW_LP_REPEAT_TERM"
    assert cli_json("check", path, "--duplicates", "error", status=1)[0]["code"] == "NE_LP_REPEAT_TERM"
    cli("convert", path, tmp_path / "a.npz", "--negative-upper", "free")
    assert mpsio.read(tmp_path / "a.npz").col_lower[1] == -float("inf")


def test_standard_input_and_spy(tmp_path):
    assert "LP" in cli("info", "-", stdin=SMALL).output
    pytest.importorskip("matplotlib")
    cli("spy", put(tmp_path / "a.lp", SMALL), "-o", tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("ours", "other"), [("a.lp", "a.mps"), ("a", "a.mps"), ("a.lp", "a")])
def test_the_mps_file_keeps_a_shared_output(tmp_path, ours, other):
    path = put(tmp_path / "in" / ours, SMALL)
    put(tmp_path / "in" / other, MPS)
    result = cli("convert", tmp_path / "in", tmp_path / "out", "--to", "npz", status=1)
    assert "1 converted" in result.stdout and result.stderr.startswith(f"{path}:")
    assert mpsio.read(tmp_path / "out/a.npz").c.tolist() == [9]


def test_an_mps_file_is_not_replaced_by_its_lp_neighbour(tmp_path):
    put(tmp_path / "a.lp", SMALL)
    kept = put(tmp_path / "a.mps", MPS)
    assert "is kept" in cli("convert", tmp_path, tmp_path, "--to", "mps", "--force", status=1).stderr
    assert kept.read_bytes() == MPS


@pytest.mark.parametrize("title", ["Max flow", "min", "Maximize\nsubject to limits", "min: cost;"])
def test_a_title_does_not_make_a_file_lp(title, tmp_path):
    sources = [put(tmp_path / "a.lp", f"{title}\n{text_of(cost=9)}")]
    sources += [f"{title}\n{text}".encode() for text in (SDPA, SDPA.replace(" = sizes", ""))]
    assert [result.value.c.tolist() for result in mpsio.read_many(sources)] == [[9], [1], [1]]


@pytest.mark.parametrize(
    "text",
    [
        lp(),
        LONG_COMMENTS + lp(),
        lp(objective="+1 x\n+2 y\n+7"),
        lp(objective="+1 x\n+2 y\n" + "".join(f"+3 z{at}\n" for at in range(9000))),
        lp("General\n rows\n columns", objective="x + 2 y + rows + columns"),
    ],
    ids=["plain", "long comments", "like counts", "long objective", "like headers"],
)
def test_lp_is_found_without_its_suffix(text, tmp_path):
    path = put(tmp_path / "model", text)
    put(tmp_path / "notes.txt", "Minimize the cost, and in the\nend say so.\n")
    put(tmp_path / "paper.tex", "\\documentclass{article}\n" + "Words.\n" * 20000)
    assert mpsio.find(tmp_path) == [path]
    assert mpsio.read(path).c[:2].tolist() == next(mpsio.read_many(tmp_path)).value.c[:2].tolist() == [1, 2]
