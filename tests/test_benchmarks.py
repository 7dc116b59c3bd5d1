"""The benchmark files hold what their generator says, and the tables say what was measured."""

import bz2
import gzip
import json
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import mpsio
from benchmarks import (
    chart,
    corpus,
    instructions,
    lp_shapes,
    passes,
    release,
    report,
    shapes,
    targets,
    writers,
)
from benchmarks.__main__ import main
from benchmarks.contenders import Loaded
from benchmarks.growth import verify
from benchmarks.measure import race
from benchmarks.tables import Table, ratios

SIZE = 50_000
INSTALLED = Path(mpsio.__file__).parents[1]
needs_plain_build = pytest.mark.skipif(
    bool(os.environ.get("MPSIO_CHECKED")) or sys.platform != "linux",
    reason="valgrind and the compiled clock need Linux and a build without sanitizers",
)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MPSIO_BENCH_CACHE", str(tmp_path))


@pytest.mark.parametrize("name", [*shapes.FIVE, *shapes.AWKWARD])
def test_a_shape_reads_as_generated(name):
    model = mpsio.read(shapes.path(name, SIZE), strict=True)
    assert model.A.nnz == SIZE
    verify(model, shapes.ALL[name](SIZE))


@pytest.mark.parametrize("name", lp_shapes.MADE)
def test_an_lp_shape_has_its_size(name):
    assert mpsio.read(lp_shapes.path(name, SIZE), strict=True).A.nnz == SIZE


def test_verify_notices_another_model():
    shape = shapes.modelling(SIZE)
    with pytest.raises(AssertionError):
        verify(mpsio.read(shapes.path("modelling", SIZE)), replace(shape, entries=shape.costs))


def test_the_quadratic_and_sdpa_shapes_have_their_counts():
    model = mpsio.read(shapes.path("quadratic", SIZE), strict=True)
    assert len(model.cones) == len(model.quadratic_rows) == SIZE // 10
    assert sum(matrix.nnz for matrix in model.quadratic_rows.values()) == SIZE
    assert model.Q.nnz == 2 * SIZE - SIZE // 5
    assert len(mpsio.read_sdpa(shapes.path("sdpa", SIZE)).value) == SIZE


def test_a_race_shows_refusals_and_disagreements():
    result = race({"a": lambda: Loaded((1,)), "b": lambda: Loaded((2,)), "c": lambda: int("x")}, 2)
    assert result.seconds["c"] == "refused"
    assert result.sizes == "DIFFER: a (1,), b (2,)"


def test_a_mean_says_when_files_are_missing_from_it():
    rows = {"x": {"a": 2.0, "b": 1.0}, "y": {"a": 8.0, "b": 1.0}, "z": {"a": "refused", "b": 1.0}}
    table = Table("", {name: ratios(row, [("a", "b")]) for name, row in rows.items()})
    assert str(table).endswith("| geometric mean | 4.00 (2 files) |\n")


def _build(folder, source):
    (folder / "mpsio").mkdir(parents=True)
    (folder / "mpsio/__init__.py").write_text(source)
    return folder


def test_read_times_another_build_and_shows_that_it_is_missing(tmp_path):
    other = _build(tmp_path / "other", "import no_such_package")
    options = "read --shapes fixed --size 1e3 --readers mpsio-2 --rounds 1 --no-memory --json"
    main([*options.split(), str(tmp_path / "read.json"), "--other", str(other)])
    tables = json.loads((tmp_path / "read.json").read_text())["tables"]
    row = tables["Shapes of 1,000 nonzeros: seconds"]["fixed"]
    assert row["other-2"] == "missing"
    assert row["mpsio-2"] > 0


def test_a_pass_goes_on_after_a_crash_and_a_refusal(tmp_path):
    source = """
import os, types
def read(path, threads):
    if path.name == "crash":
        os._exit(1)
    if path.name == "bad":
        raise ValueError("no")
    return types.SimpleNamespace(A=types.SimpleNamespace(shape=(1, 2), nnz=3))
"""
    reader = passes.Reader("mpsio-1", build=_build(tmp_path / "other", source))
    replies = passes.one_pass(reader, [tmp_path / name for name in ("good", "crash", "bad", "good")])
    found = [reply.get("failure") or reply["sizes"] for reply in replies]
    assert found == [[1, 2, 3], "crashed", "refused", [1, 2, 3]]


def _rounds(*seconds, nonzeros=3):
    return [{"seconds": each, "sizes": [1, 2, nonzeros]} for each in seconds]


def test_the_report_compares_best_times_on_the_files_that_both_read():
    refused = [{"failure": "refused", "message": "no"}]
    results = {
        "mpsio-2": {"a": _rounds(3.0, 1.0), "b": _rounds(2.0, 5.0), "c": _rounds(7.0, 7.0)},
        "numnom": {"a": _rounds(2.0), "b": _rounds(16.0, nonzeros=4), "c": refused},
    }
    part = {"bytes": {"a": 10, "b": 2_000_000, "c": 10}, "results": results}
    row = report.TABLES["plain"](part).rows["numnom"]
    assert list(row.values()) == [2, 1, 18.0, 6.0, pytest.approx(4.0), "8.00 (b)"]
    assert list(report.cross_check(results)) == [
        "numnom on b: found [1, 2, 4] where mpsio-2 found [1, 2, 3].",
        "numnom on c: refused (no).",
    ]
    assert chart.totals(part) == ({"mpsio-2": 3.0, "numnom": 18.0}, 2)


def test_the_ceiling_counts_the_work_of_both_processes():
    seconds = {"mpsio-1": 3.0, "mpsio-2": 2.0, report.SIDE_BY_SIDE: 3.75}
    part = {"bytes": {"a": 1}, "results": {name: {"a": _rounds(each)} for name, each in seconds.items()}}
    assert [row["Ratio of totals"] for row in report.TABLES["threads"](part).rows.values()] == [1.5, 1.6]


def test_a_busy_read_is_judged_by_its_allowance():
    seconds = dict(zip(["mpsio-1", *report.BUSY], [0.1, 0.21, 0.19], strict=True))
    part = {"bytes": {"a": 1}, "results": {name: {"a": _rounds(each)} for name, each in seconds.items()}}
    row = report.TABLES["busy-plain"](part).rows["a"]
    assert (row["allowed"], row["within"]) == (pytest.approx(200), "NO, yes")


def test_the_published_forms_are_read_whole(tmp_path, capsys):
    text = shapes.path("fixed", SIZE).read_bytes()
    for name, codec in {"corpus/miplib2017/a.mps.gz": gzip, "collections/bzip2/b.mps.bz2": bz2}.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_bytes(codec.compress(text))
    main(["real", str(tmp_path), str(tmp_path / "real.json"), "--parts", "zip", "bzip2", "--rounds", "1"])
    parts = report.load(tmp_path / "real.json")
    replies = *parts["zip"]["results"]["collection"].values(), parts["bzip2"]["results"]["mpsio-2"]["b"]
    assert [reply["sizes"][2] for (reply,) in replies] == [SIZE] * 3
    assert capsys.readouterr().out.count("No reader failed") == 2


def test_parts_that_run_separately_share_one_file(tmp_path, capsys):
    (folder := tmp_path / "corpus/miplib2017").mkdir(parents=True)
    (folder / "a.mps.gz").write_bytes(gzip.compress(shapes.path("fixed", SIZE).read_bytes()))
    saved = tmp_path / "real.json"
    for part in ("plain", "gzip"):
        main(["real", str(tmp_path), str(saved), "--parts", part, "--readers", "mpsio-2:1"])
    parts = report.load(saved)
    assert [part["results"]["mpsio-2"]["a"][0]["sizes"][2] for part in parts.values()] == [SIZE, SIZE]
    assert "### MIPLIB set, as published in gzip" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "base", "mark"),
    [("tabs", "network", "\t"), ("crlf", "fixed", "\r\n"), ("outside-ascii", "modelling", "ö")],
)
def test_another_spelling_holds_the_same_matrix(name, base, mark):
    path = shapes.path(name, shapes.MIN_SIZE)
    assert mark.encode() in path.read_bytes()
    assert (mpsio.read(path, strict=True).A != mpsio.read(shapes.path(base, shapes.MIN_SIZE)).A).nnz == 0


def test_the_irregular_shape_repeats_no_value():
    model = mpsio.read(shapes.path("irregular", SIZE), strict=True)
    assert len({*model.A.data, *model.c, *model.col_upper}) == SIZE + 2 * model.shape[1]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize(
    ("writer", "package"),
    list(zip(writers.PEERS, ["highspy", "gurobipy", "pyscipopt", "cplex", "pulp", "pyomo"], strict=True)),
)
def test_each_peer_writes_the_whole_model(writer, package, suffix):
    pytest.importorskip(package)
    source = shapes.path("fixed", shapes.MIN_SIZE)
    model, original = mpsio.read(writers.path(writer, source, suffix)), mpsio.read(source)
    assert model.shape == original.shape
    assert sorted(model.A.data) == pytest.approx(sorted(original.A.data))


def test_a_target_judges_in_its_own_direction():
    figures = {targets.RELEASE: 3.0, targets.BUILD: 2.0}
    assert list(targets.times_as_fast(1.4).row(figures).values()) == [3.0, 2.0, 1.5, "at least 1.4", "yes"]
    assert targets.at_most(0.5).row(figures)["Met"] == "NO"
    failed = figures | {targets.BUILD: targets.total([1.0, "crashed"])}
    assert list(targets.at_most(0.5).row(failed).values()) == [3.0, "crashed", "-", "at most 0.5", "-"]


def test_release_compares_two_builds(tmp_path, monkeypatch):
    monkeypatch.setattr(release.comparing, "AFIRO_REPEATS", 2)
    for name in ("corpus/miplib2017/a.mps.gz", release.comparing.AFIRO):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_bytes(gzip.compress(shapes.path("fixed", 2000).read_bytes()))
    saved = tmp_path / "release.json"
    main(
        ["release", str(tmp_path), str(INSTALLED), "--parts", "small", "--rounds", "1", "--json", str(saved)]
    )
    afiro, each = json.loads(saved.read_text())["tables"].values()
    assert afiro["afiro"]["Fraction"] > 0
    assert list(each) == [targets.RELEASE, targets.BUILD]


@needs_plain_build
def test_the_serial_clock_leaves_the_results_alone():
    pytest.importorskip("Cython")
    if not shutil.which(os.environ.get("CXX", "c++")):
        pytest.skip("there is no C++ compiler")
    paths = [shapes.path("scattered", SIZE), lp_shapes.path("term-a-line", SIZE)]
    for reply in passes.one_pass(passes.Reader("serial"), paths):
        assert reply["sizes"][2] == SIZE
        assert "serial" in reply


@needs_plain_build
@pytest.mark.skipif(not shutil.which("valgrind"), reason="valgrind is not installed")
def test_instructions_are_counted_without_the_start(tmp_path, monkeypatch):
    # A stand-in for the worker spares valgrind the slow imports. Its start is ten times the work of a file.
    source = """
job = eval(input(), {"null": None, "false": False})
sum(range(1_000_000))
print('{"seconds": 0}', flush=True)
input()
with open(job["log"], "w") as log:
    for item in job["items"]:
        sum(range(100_000))
        print('{"seconds": 0}', file=log)
"""
    monkeypatch.setattr(passes, "WORKER", [sys.executable, "-S", "-c", source])
    groups = {"one": [tmp_path / "a"], "three": [tmp_path / "a"] * 3}
    counts = instructions.count({"stand-in": passes.Reader("mpsio-1")}, groups)["stand-in"]
    assert counts["three"] / counts["one"] == pytest.approx(3, rel=0.1)


def test_the_miplib_set_may_be_any_folder_or_zip(tmp_path, monkeypatch):
    monkeypatch.setenv("MPSIO_BENCH_CACHE", str(tmp_path / "cache"))
    (folder := tmp_path / "download/benchmark").mkdir(parents=True)
    for name in ("b.mps.gz", "a.mps.gz", "notes.txt"):
        (folder / name).write_bytes(name.encode())
    archive = Path(shutil.make_archive(str(tmp_path / "benchmark"), "zip", folder.parent))
    for given in (folder.parent, archive):
        assert [path.read_bytes() for path in corpus.miplib(given)] == [b"a.mps.gz", b"b.mps.gz"]


def test_the_times_of_each_file_are_saved(tmp_path):
    replies = {"a": [{"seconds": 2.0}, {"seconds": 1.5}], "b": [{"failure": "refused"}]}
    part = {"bytes": {"a": 10, "b": 20}, "results": {"numnom": replies}}
    (results := tmp_path / "real.json").write_text(json.dumps({"parts": {"gzip": part}}))
    report.save_times(results, table := tmp_path / "times.csv")
    assert table.read_text().splitlines() == ["file,bytes of text,numnom gzip", "a,10,1.500000", "b,20,"]
