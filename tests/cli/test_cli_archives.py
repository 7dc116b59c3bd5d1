import json
import os
from contextlib import suppress

import pytest
from archive_helpers import KINDS, collection, pack, text
from click.testing import CliRunner

import mpsio
from mpsio._batch import snapshot
from mpsio._cli import main

each_kind = pytest.mark.parametrize("kind", KINDS[:3])


def cli(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


@each_kind
@pytest.mark.parametrize("copy_size", [10, 1 << 20])
def test_info_check_and_diff(tmp_path, kind, copy_size, monkeypatch):
    monkeypatch.setattr(snapshot, "MAX_COPY_SIZE", copy_size)
    archive = pack(tmp_path / f"all.{kind}", collection() | {"bad.mps": b"ROWS\n X r\n"})
    result = cli("info", archive, "--json", "-j2")
    assert sorted(record["name"] or "!" for record in json.loads(result.stdout)) == list("!abcde")
    assert result.exit_code == 1
    assert f"{archive}/bad.mps:2" in result.stderr
    assert "6 files" in cli("check", archive).stderr
    assert "Problem" in cli("info", archive / "sub/b").stdout
    assert cli("diff", archive / "sub/b", archive / "sub/b").exit_code == 0
    assert "archive holds no model" in cli("info", pack(archive, {"a": b"", "b": b""})).stderr


@each_kind
def test_convert_takes_archives_and_several_sources(tmp_path, kind):
    archive, out = pack(tmp_path / f"all.{kind}", collection()), tmp_path / "out"
    (tmp_path / "z.mps").write_bytes(text("z"))
    arguments = ("convert", archive, tmp_path / "z.mps", out, "--to", "npz")
    assert "6 converted, 0 skipped" in cli(*arguments).stdout
    assert files_in(out) == ["a.npz", "c.npz", "e.npz", "sub/b.npz", "sub/d.npz", "z.npz"]
    assert [record.value.name for record in mpsio.read_many(out)] == list("acebdz")
    (out / "c.npz").unlink()
    assert "1 converted, 5 skipped" in cli(*arguments).stdout

    assert cli("convert", archive / "sub", archive / "e.gz", tmp_path / "part", "--to", "mps").exit_code == 0
    assert files_in(tmp_path / "part") == ["b.mps", "d.mps", "e.mps"]
    assert "NAME" in cli("convert", archive / "e.gz", "-").stdout
    assert "must be a folder" in cli("convert", archive, tmp_path / "z.mps", "--to", "mps").stderr
    assert "same file" in cli("convert", archive / "e.gz", archive).stderr


@each_kind
def test_convert_stays_inside_its_destination(tmp_path, kind):
    names = ["../up.mps", "a/../../up.mps", "..\\back.mps", f"{tmp_path}/root.mps", "link/in.mps", "ok.mps"]
    archive = pack(tmp_path / f"all.{kind}", dict.fromkeys(names, text("m")) | {"soft.mps": "ok.mps"})
    out = tmp_path / "out"
    out.mkdir()
    with suppress(OSError):  # Windows needs a privilege for this, and Wine makes no link
        os.symlink(tmp_path, out / "link")
    refused = 4 if (out / "link").is_symlink() else 3
    result = cli("convert", archive, out, "--to", "npz")
    assert "links are not followed" in result.stderr
    assert f"{6 - refused} converted, 0 skipped as done, {refused + 1} failed" in result.stdout
    assert result.stderr.count("leads out of") == refused
    assert sorted(os.listdir(tmp_path)) == [archive.name, "out"]


def test_nothing_is_converted_from_a_damaged_compressed_tar(tmp_path):
    archive = pack(tmp_path / "all.tar.gz", collection())
    archive.write_bytes(archive.read_bytes()[:-4])
    result = cli("convert", archive, tmp_path / "out", "--to", "npz")
    assert "0 converted, 0 skipped as done, 1 failed" in result.stdout
    assert files_in(tmp_path) == [archive.name]


def test_a_zip_of_one_file_is_still_that_file(tmp_path):
    archive = pack(tmp_path / "one.zip", {"a.mps": text("a")})
    assert cli("convert", archive, tmp_path / "a.npz").exit_code == 0
    assert mpsio.read(tmp_path / "a.npz").name == "a"
