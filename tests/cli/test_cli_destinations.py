"""What `convert` and `spy` do with inputs that change, and with unusual destinations."""

import os
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from cli_helpers import PLAN, cli, put, text_of

import mpsio
from mpsio._cli.output import describe

CONVERT = sys.modules["mpsio._cli.convert"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def supply(source, cost):
    put("in/a.mps", text_of(cost=cost))
    if source == "in.tgz":
        with tarfile.open("new", "w:gz") as archive:
            archive.add("in/a.mps", "a.mps")
        os.replace("new", source)


@pytest.mark.parametrize("step", ["load", "write"])
@pytest.mark.parametrize("source", ["in", "in.tgz"])
def test_an_input_that_changes_fails_and_is_converted_by_the_next_run(source, step, monkeypatch):
    supply(source, 1)
    usual = getattr(CONVERT, step)

    def disturbed(*args, **options):
        supply(source, 1250)
        return usual(*args, **options)

    with monkeypatch.context() as patch:
        patch.setattr(CONVERT, step, disturbed)
        result = cli("convert", source, "out", "--to", "npz", status=1)
    assert "changed while it was converted" in result.stderr
    assert Path("out/a.npz").exists() == (step == "write")
    assert cli("convert", source, "out", "--to", "npz").stdout.startswith("1 converted")
    assert mpsio.read("out/a.npz").c[0] == 1250


@pytest.mark.parametrize("prefix", ["file://", "FILE://", "local://", "simplecache::file://"])
def test_a_file_url_does_not_replace_an_input(prefix, tmp_path):
    put("m/a.mps", text := "* my notes\n" + text_of())
    url = prefix + (tmp_path / "m").as_posix()
    for source, dest in (("m", url), (url, "m")):
        assert cli("convert", source, dest, "--to", "mps").stdout.startswith("0 converted")
        assert "same file" in cli("convert", f"{source}/a.mps", f"{dest}/a.mps", status=2).stderr
    assert Path("m/a.mps").read_text() == text
    cli("convert", "m/a.mps", f"{url}/a.mps", "--force")
    assert Path("m/a.mps").read_text().startswith("NAME")


def test_the_archive_at_the_end_of_a_chain_is_not_replaced():
    pytest.importorskip("fsspec")
    with zipfile.ZipFile("c.zip", "w") as archive:
        archive.write(PLAN, "a.mps")
    assert "same file" in cli("convert", "zip://a.mps::file://c.zip", "c.zip", status=2).stderr


@pytest.mark.parametrize("dest", ["out.zip", "out.TAR.gz", "out.tgz/", "out.7z", "out.zip/sub"])
def test_no_folder_is_named_like_an_archive(dest):
    put("in/a.mps", text_of())
    assert "names an archive" in cli("convert", "in", dest, "--to", "mps", status=2).stderr
    assert os.listdir() == ["in"]
    os.makedirs(dest)
    cli("convert", "in", dest, "--to", "mps")
    assert os.listdir(dest) == ["a.mps"]


def test_a_missing_destination_is_named():
    assert "DEST is missing" in cli("convert", PLAN, status=2).stderr


def test_spy_writes_to_a_url_and_hides_its_secrets(tmp_path):
    pytest.importorskip("matplotlib")
    pytest.importorskip("fsspec")
    cli("spy", PLAN, "-o", f"file://{tmp_path.as_posix()}/a.png")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    # An HTTP destination is refused before any connection is made.
    result = cli("spy", PLAN, "-o", "http://me:SECRET@127.0.0.1/a.png?token=SECRET", status=1)
    assert result.stderr == "http://***@127.0.0.1/a.png: an HTTP URL can only be read\n"


def test_any_error_is_described_without_secrets():
    url = "tcp://me:SECRET@host/a?token=SECRET"
    assert describe(OSError(5, f"{url} failed", url)) == "tcp://***@host/a: tcp://***@host/a failed"
