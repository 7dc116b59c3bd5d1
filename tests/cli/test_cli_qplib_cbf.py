"""QPLIB and CBF files in the commands, and in the functions that take any format."""

import gzip

import pytest
from cli_helpers import cli, cli_json, put

import mpsio

CBF = "VER\n1\nOBJSENSE\nMAX\nVAR\n3 1\nQ 3\nINT\n1\n2\nCON\n1 1\nL= 1\nACOORD\n1\n0 0 1\nBCOORD\n1\n0 -2\n"
QPLIB = "box\nQBN\nminimize\n2\n1\n1 1 2.0\n1.0\n0\n0.0\n1e30\n0.0\n0\n0.0\n0\n0\n"


@pytest.fixture
def folder(tmp_path):
    put(tmp_path / "in/a.cbf.gz", gzip.compress(CBF.encode()))
    put(tmp_path / "in/b.qplib", QPLIB)
    put(tmp_path / "in/c", CBF)
    put(tmp_path / "in/d", QPLIB)
    put(tmp_path / "in/notes", "VER 2 is out.\n")
    return tmp_path / "in"


def test_both_are_found_by_suffix_or_content(folder):
    paths = mpsio.find(folder)
    assert [path.name for path in paths] == ["a.cbf.gz", "b.qplib", "c", "d"]
    assert [type(result.value) for result in mpsio.read_many(folder)] == [mpsio.ConicModel, mpsio.Model] * 2
    assert list(map(mpsio.scan, paths)) == [mpsio.Size(4, 3, 4, 1), mpsio.Size(0, 2, 0, 2)] * 2
    cli("check", folder)


def test_info(folder):
    assert [record["kind"] for record in cli_json("info", folder)] == ["MISOCP", "MIQP"] * 2
    assert "4 (1 equal, 3 in nonlinear cones)" in cli("info", folder / "c").output


def test_convert(folder, tmp_path):
    cli("convert", folder, tmp_path / "out", "--to", "npz")
    cli("convert", tmp_path / "out/a.npz", tmp_path / "back.cbf.gz")
    assert mpsio.read_cbf(tmp_path / "back.cbf.gz").summary() == mpsio.read_cbf(folder / "c").summary()
    assert not mpsio.diff(mpsio.read(tmp_path / "out/b.npz"), mpsio.read(folder / "b.qplib"))


def test_what_cannot_be_done_is_said(folder, tmp_path):
    conic = folder / "c"
    assert "cannot compare a conic model" in cli("diff", conic, conic, status=1).output
    assert "cannot test a conic model" in cli("verify", conic, folder / "notes", status=1).output
    assert "cannot be written as MPS" in cli("convert", conic, tmp_path / "c.mps", status=1).output
    assert "does not write .qplib" in cli("convert", folder / "d", tmp_path / "d.qplib", status=2).output
    assert "does not apply to a CBF file" in cli("info", conic, "--sense", "min", status=1).output
