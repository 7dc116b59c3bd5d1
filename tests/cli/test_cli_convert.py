import gzip
import os
import time
import warnings
from pathlib import Path

import pytest
from cli_helpers import BAD, PLAN, SMALL_SDP, cli, put, text_of

import mpsio


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def listing(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def tally(*args, status=0):
    """How many were converted, were skipped and failed."""
    return [int(word) for word in cli("convert", *args, status=status).stdout.split() if word.isdigit()]


@pytest.mark.parametrize(
    ("source", "dest", "start"),
    [
        (PLAN, "a.npz", b"PK"),
        (PLAN, "a.mps.gz", b"\x1f\x8b"),
        (PLAN, "a", b"NAME"),
        (SMALL_SDP, "a.dat-s.xz", b"\xfd"),
    ],
)
def test_one_file(source, dest, start):
    assert cli("convert", source, put(dest, "old")).output == ""
    assert Path(dest).read_bytes().startswith(start)
    cli("diff", source, dest)


def test_pipes():
    packed = cli("convert", "-", "-", "--to", "mps.gz", stdin=PLAN.read_bytes()).stdout_bytes
    assert mpsio.read(gzip.decompress(packed)).name == "PLAN"
    binary = cli("convert", "-", "-", "--to", "npz", stdin=packed).stdout_bytes
    assert cli("convert", "-", "-", stdin=binary).stdout_bytes == gzip.decompress(packed)


def test_a_folder_keeps_its_shape_and_a_rerun_skips():
    for name in ("a.QPS", "pilot.we.mps", "sub/a.mps", "afiro"):
        put(f"in/{name}", text_of())
    put("in/p0033.gz", gzip.compress(text_of().encode()))
    put("in/s.dat-s", SMALL_SDP.read_bytes())
    put("in/bad.mps", BAD)
    args = ("in", "in/out", "--to", "npz")
    assert tally(*args, status=1) == [6, 0, 1]
    assert listing("in/out") == ["a.npz", "afiro.npz", "p0033.npz", "pilot.we.npz", "s.npz", "sub/a.npz"]
    os.remove("in/bad.mps")
    assert tally(*args) == [0, 6, 0]
    time.sleep(0.02)  # a tick of the file system's clock
    os.utime(put("in/afiro", text_of(cost=5)), (1, 1))  # as unpacking an archive would leave it
    assert tally(*args) == [1, 5, 0] or os.name == "nt"
    assert tally(*args, "--force") == [6, 0, 0]
    assert mpsio.read("in/out/afiro.npz").c[0] == 5


def test_a_file_into_a_folder():
    assert tally(PLAN, "out/", "--to", ".MPS.zst") == [1, 0, 0]
    assert tally(PLAN, "out", "--to", "mps.zst") == [0, 1, 0]
    assert listing("out") == ["plan.mps.zst"]


def test_two_inputs_never_share_an_output():
    for name in ("a.mps", "a.qps", "b.mps"):
        put(f"in/{name}", text_of())
    result = cli("convert", "in", "out", "--to", "npz", "--force", status=1)
    assert result.stderr.count("would be written to") == 2
    assert listing("out") == ["b.npz"]


def test_in_place_an_input_is_not_overwritten():
    put("d/a.mps", text_of("first"))
    assert tally("d", "d", "--to", "npz") == [1, 0, 0]
    assert tally("d", "d", "--to", "npz") == [0, 1, 0]
    os.utime("d/a.mps", (1, 1))
    assert "is one of the inputs" in cli("convert", "d", "d", "--to", "mps", status=1).stderr
    assert Path("d/a.mps").read_text() == text_of("first")

    put("top/sub/sub/b.mps", text_of("inner"))
    put("top/sub/b.mps", text_of("outer"))
    assert tally("top/sub", "top", "--to", "mps", "--force", status=1) == [1, 0, 1]
    assert mpsio.read("top/b.mps").name == mpsio.read("top/sub/b.mps").name == "outer"


def test_the_writer_speaks_in_flags():
    put("long.mps", text_of().replace(" x ", " a_long_name "))
    fixed = ("convert", "long.mps", "out.mps", "--output-layout", "fixed")
    assert "--output-layout 'free' or --rename," in cli(*fixed, status=1).stderr
    assert listing(".") == ["long.mps"]
    cli(*fixed, "--rename")
    assert len(mpsio.read("out.mps").col_names[0]) <= 8
    assert "cannot write no/a.mps: No such file" in cli("convert", PLAN, "no/a.mps", status=1).stderr
    assert "cannot be written as MPS" in cli("convert", SMALL_SDP, "a.mps", status=1).stderr


def test_each_warning_of_the_writer_names_its_file():
    for k in range(12):
        put(f"in/{k:02}.mps", text_of().replace(" x ", " NAME " if k % 2 else " x "))
    before = (warnings.showwarning, list(warnings.filters))
    lines = cli("convert", "in", "out", "--to", "mps", "-j", 4).stderr.splitlines()
    assert [line[4:19] for line in lines] == [f"{k:02}.mps: warning" for k in range(1, 12, 2)]
    assert (warnings.showwarning, warnings.filters) == before


@pytest.mark.parametrize(
    "args",
    [
        "in out",
        "in out --to nl",
        "in out --to npz.gz",
        "in out --to gz",
        "in out --to mps.gz/../x",
        "in - --to npz",
        "in in/a.mps --to npz",
        "- in --to npz",
        "in/a.mps out.nl",
        "in/a.mps out.npz.gz",
        "in/a.mps out.mps --to npz",
        "in/a.mps in/./a.mps",
        "in/a.mps - --scheduler x",
    ],
)
def test_bad_usage(args):
    put("in/a.mps", text_of())
    cli("convert", *args.split(), status=2)
    assert listing(".") == ["in/a.mps"]
