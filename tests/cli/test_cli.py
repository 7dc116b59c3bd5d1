"""`mpsio info` and `mpsio check`, and what all the commands have in common."""

import csv
import gzip
import inspect
import io
import os
import signal
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from cli_helpers import BAD, COMMAND, DOUBTFUL, PLAN, SMALL_SDP, cli, cli_json, put, spawn, text_of

import mpsio
from mpsio._cli.options import _READING

INF = np.inf
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_info_of_one_file():
    lines = [" ".join(line.split()) for line in cli("info", PLAN).stdout.splitlines()]
    assert lines[1:] == [
        "Name PLAN",
        "Problem MIP, maximise",
        "Rows 5 (4 at most, 1 at least)",
        "Columns 5 (1 continuous, 1 binary, 3 integer)",
        "Nonzeros 13 (52% dense)",
        "Matrix 1 to 35",
        "Costs 18 to 400",
        "Bounds 1 to 60",
        "RHS 20 to 640",
    ]
    assert "2 (1 diagonal)" in cli("info", SMALL_SDP).stdout


def test_info_counts_every_kind():
    rows = {"row_lower": [1, -INF, 3, -9, -INF], "row_upper": [1, 0, INF, 4, INF]}
    parts = {"Q": np.diag([8, 0, 0, 0, 0]), "quadratic_rows": {1: np.eye(5) / 2}, "lazy_rows": [0, 2]}
    columns = {"integrality": [0, 1, 1, 2, 3], "col_upper": [INF, 1, 2, 5, 6]}
    mpsio.write(mpsio.Model(None, np.diag([-7, 1, 1, 0.5, 0]), **rows, **parts, **columns), "all.npz")
    (found,) = cli_json("info", "all.npz")
    kinds = (
        "continuous binary integer semicontinuous semiinteger "
        "equal_rows at_most_rows at_least_rows ranged_rows free_rows q_nonzeros quadratic_rows"
    )
    assert {found[kind] for kind in kinds.split()} == {1}
    assert [found[key] for key in ("kind", "nonzeros", "integers", "lazy_rows")] == ["MIQCP", 4, 3, 2]
    names = ("matrix", "cost", "bound", "rhs", "quadratic")
    ranges = [(found[f"{name}_min"], found[f"{name}_max"]) for name in names]
    assert ranges == [(0.5, 7), (None, None), (1, 6), (1, 9), (0.5, 8)]


def test_info_of_an_empty_model():
    assert "0 (0% dense)" in cli("info", "-", stdin="NAME\nROWS\nCOLUMNS\nENDATA\n").stdout


def test_folders_are_searched_by_suffix_and_content():
    models = ["A.QPS", "afiro", "dense.dat", "p0033.gz", "z.dat-s", "sub/deep.mps.gz"]
    for name in models:
        text = SMALL_SDP.read_text() if ".dat" in name else text_of()
        put(f"d/{name}", gzip.compress(text.encode()) if name.endswith(".gz") else text)
    others = {
        "README.md": "Name of things\n",
        "sizes.csv": "1,2\n3,4\n5,6\n",
        "npz": "",
        "log.gz": gzip.compress(b"x"),
    }
    for name, text in (others | {".hidden.mps": BAD, ".git/x.mps": BAD}).items():
        put(f"d/{name}", text)
    if hasattr(os, "mkfifo"):
        os.mkfifo("d/pipe.mps")
    expected = [os.path.normpath(f"d/{name}") for name in models]
    assert [record["path"] for record in cli_json("info", "d")] == expected
    assert [line.split()[0] for line in cli("info", "d", "-j", 1).stdout.splitlines()] == ["File", *expected]


def test_failures_are_reported_and_the_rest_go_on():
    os.mkdir("empty")
    given = [put("bad.mps", BAD), "none.mps", "empty", PLAN]
    result = cli("info", *given, "--csv", status=1)
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert [row["rows"] for row in rows] == ["", "", "", "5"]
    assert rows[0]["error"].startswith("bad.mps:6:4: NE_MPS_UNKNOWN_ROWNAME")
    assert rows[1]["error"] == "none.mps: No such file or directory"
    assert "no model files" in rows[2]["error"]
    assert result.stderr.endswith("3 of 4 files failed\n")
    assert list(rows[0]) == list(cli_json("info", *given, status=1)[0])


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\r=1", "a;=1", 'a",=1'])
def test_csv_holds_no_formula(name):
    mpsio.write(mpsio.Model([1], name=name, offset=-2), "=m.npz")
    text = cli("info", "=m.npz", "--csv").stdout
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["path"], row["offset"]) == ("'=m.npz", "-2.0")
    assert row["name"][0] in "'\\a"
    assert ";" not in name or f'"{name}"' in text


@pytest.mark.parametrize("form", [(), ("m.npz",), ("--csv",), ("--json",)])
def test_names_stay_text(form):
    mpsio.write(mpsio.Model([1], name="[/b]:cat:\x1b[2J\x9b\n"), "m.npz")
    text = cli("info", "m.npz", *form).stdout
    assert "[/b]:cat:\\" in text
    assert text.replace("\n", "").isprintable()


def test_reading_flags():
    assert set(_READING) == set(inspect.signature(mpsio.read).parameters) - {
        "source",
        "names",
        "progress",
        "storage_options",
    }
    put("twice.mps", text_of().replace("RHS", " x cap 2\nRHS"))
    assert "--duplicates 'sum'" in cli("info", "twice.mps", status=1).stderr
    flags = ("--duplicates", "sum", "--default-upper", 9, "--no-memory-map")
    (found,) = cli_json("info", "twice.mps", *flags)
    assert (found["matrix_max"], found["bound_max"]) == (3, 9)
    assert "NW_" in cli("info", put("doubt.mps", DOUBTFUL)).stderr
    assert cli_json("info", "-", stdin=DOUBTFUL)[0]["warnings"] == 1
    cli("info", "doubt.mps", "--strict", status=1)


@pytest.mark.parametrize(
    "args",
    [
        "info",
        "info m --json --csv",
        "info m --jobs 0",
        "info m --infinity -1",
        "info m --encoding none",
        "info m --default-lower nan",
        "info - -",
        "info - --scheduler x",
        "check m --scheduler=",
        "check m --layout wide",
        "solve m",
    ],
)
def test_bad_usage(args):
    assert "Error: " in cli(*args.split(), status=2).stderr


@pytest.mark.parametrize(
    ("args", "package", "extra"),
    [("info m --scheduler x", "distributed", "dask"), ("spy m -o m.png", "matplotlib", "plot")],
)
def test_a_missing_extra_is_named(args, package, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    assert f'pip install ".[{extra}]"' in cli(*args.split(), status=1).stderr


def test_check_lists_everything():
    put("bad.mps", BAD.replace("ENDATA", " y cap 1D2\n z cap 6,5\nRHS\nENDATA"))
    result = cli("check", "bad.mps", put("doubt.mps", DOUBTFUL), "none", SMALL_SDP, status=1)
    assert result.stdout.startswith("bad.mps:6:4: NE_MPS_UNKNOWN_ROWNAME: ")
    assert result.stderr.startswith("4 files: 3 errors, 1 warning, ")
    found = cli_json("check", "bad.mps", "doubt.mps", "none", status=1)
    places = [(item["path"], item["line"], item["severity"]) for item in found]
    assert places[:3] == [("bad.mps", 6, "error"), ("bad.mps", 7, "note"), ("bad.mps", 8, "error")]
    assert ("doubt.mps", 8, "warning") in places
    assert (places[-1], found[-1]["code"], list(found[-1])) == (("none", None, "error"), None, list(found[0]))


def test_only_an_error_fails_a_check():
    assert cli_json("check", SMALL_SDP) == []
    assert cli("check", "-", stdin=DOUBTFUL).stdout.startswith("<stdin>:8:")
    cli("check", "-", "--strict", stdin=DOUBTFUL, status=1)


def test_help_and_version():
    assert cli("--version").stdout == f"mpsio {mpsio.__version__}\n"
    assert "--free-rows" in cli("check", "-h").stdout


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names of any bytes")
def test_odd_file_names_on_an_ascii_terminal():
    put(os.fsdecode(b"d/caf\xe9\x1b.mps"), text_of("\u6a21\u578b"))
    put(os.fsdecode(b"d/\xff.mps"), BAD.replace("cup", "\u6a21"))
    done = spawn("info", "d", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 1
    assert rb"caf\udce9\x1b.mps  \u6a21\u578b" in done.stdout
    assert done.stderr.startswith(rb"d/\udcff.mps:6:4:")


@posix_only
@pytest.mark.parametrize("args", [("info", PLAN, PLAN), ("convert", PLAN, "-")])
def test_a_broken_pipe_is_silent(args):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *args], stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_is_reported_once():
    settings = {"stderr": subprocess.PIPE, "env": os.environ | {"PYTHONUNBUFFERED": ""}, "timeout": 60}
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*COMMAND, "info", PLAN], stdout=full, **settings)
    assert (done.returncode, done.stderr) == (1, f"mpsio: No space left on device{os.linesep}".encode())


@posix_only
def test_ctrl_c():
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "info", "-"], preexec_fn=heed, **pipes) as process:
        process.stdin.write(b"* more than a pipe holds\n" * 200_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.wait(20), process.stderr.read()) == (130, b"\nInterrupted\n")


@posix_only
def test_the_bar_is_for_terminals_only():
    assert cli("info", PLAN, PLAN).stderr == ""
    screen, terminal = os.openpty()
    settings = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([*COMMAND, "info", PLAN, PLAN, "--csv"], **settings) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
        os.close(screen)
        assert process.stdout.read().decode() == cli("info", PLAN, PLAN, "--csv").stdout
    assert b"0/2" in shown


def test_sense_flag():
    commented = "*SENSE:Maximize\n" + text_of()
    for flag, sense in (("comment", "max"), ("min", "min"), ("max", "max")):
        assert cli_json("info", "-", "--sense", flag, stdin=commented)[0]["sense"] == sense
    assert "--sense 'comment'" in cli("info", "-", stdin=commented).stderr


def test_qmatrix_flag():
    text = "NAME q\nROWS\n N obj\nCOLUMNS\n x obj 1\n y obj 1\nQMATRIX\n x y 6\nENDATA\n"
    assert cli_json("info", "-", stdin=text)[0]["quadratic_max"] == 3
    assert cli_json("info", "-", "--qmatrix", "mirror", stdin=text)[0]["quadratic_max"] == 6
