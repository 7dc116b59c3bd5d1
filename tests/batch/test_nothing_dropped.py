"""A search reports all that may be a model, reads names as zip tools write them, and keeps to its limits."""

import gzip
import io
import os
import subprocess
import sys
import tarfile
import zipfile

import pytest

import mpsio
from mpsio._io import members, spool

MPS = b"NAME t\nROWS\n N c\nCOLUMNS\n x c 2\nENDATA\n"
COMPRESS, SEVEN_ZIP = b"\x1f\x9d\x90" + bytes(40), b"7z\xbc\xaf\x27\x1c" + bytes(40)


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in content.items():
            header = zipfile.ZipInfo()
            header.filename = name  # the constructor would respell a backslash on Windows
            archive.writestr(header, data)
    return file.getvalue()


def tarred(content):
    """A `str` in place of a member's bytes makes it a link."""
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        for name, data in content.items():
            header = tarfile.TarInfo(name)
            if isinstance(data, str):
                header.type, header.linkname, data = tarfile.LNKTYPE, data, b""
            header.size = len(data)
            archive.addfile(header, io.BytesIO(data))
    return file.getvalue()


def outcomes(place, **options):
    return {
        os.path.basename(path): str(error or "read") for path, _, error in mpsio.read_many(place, **options)
    }


def test_compressions_that_cannot_be_read_are_reported(tmp_path):
    files = {"a.mps.Z": COMPRESS, "b.7z": SEVEN_ZIP, "c": COMPRESS, "notes.txt.Z": COMPRESS}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    found = outcomes(tmp_path)
    assert list(found) == ["a.mps.Z", "b.7z", "c"]
    assert all("unpack it first" in text for text in found.values())


def test_links_that_may_be_models_are_reported(tmp_path):
    (path := tmp_path / "c.tgz").write_bytes(
        tarred({"a.mps": MPS, "b.mps": "a.mps", "c": "a.mps", "d.txt": "x"})
    )
    found = outcomes(path)
    assert [name for name, text in found.items() if "links are not followed" in text] == ["b.mps", "c"]
    assert [item.name for item in mpsio.find(path)] == list(found) == ["a.mps", "b.mps", "c"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_names_without_the_flag_for_utf8(tmp_path, encoding):
    name = "modèle.mps".encode(encoding)
    data = zipped({"x" * len(name): MPS, "b.mps": MPS}).replace(b"x" * len(name), name)
    (tmp_path / "c.zip").write_bytes(data)
    assert outcomes(tmp_path / "c.zip") == {"b.mps": "read", "modèle.mps": "read"}


def test_folders_with_backslashes(tmp_path):
    (tmp_path / "c.zip").write_bytes(zipped({"m\\": b"", "m\\a.mps": MPS, "m\\b.mps": MPS}))
    assert outcomes(tmp_path / "c.zip/m") == {"a.mps": "read", "b.mps": "read"}
    assert mpsio.read(zipped({"m\\": b"", "m\\a.mps": MPS})).c == [2]


def test_a_compressed_zip_is_searched(tmp_path):
    (path := tmp_path / "c.zip.gz").write_bytes(gzip.compress(zipped({"a.mps": MPS, "b.mps": MPS})))
    assert outcomes(path) == outcomes(mpsio.find(path)) == {"a.mps": "read", "b.mps": "read"}
    assert "NE_TOO_LARGE" in outcomes(path, max_bytes=100)["c.zip.gz"]


def test_deflate64_is_named():
    data = bytearray(zipped({"a.mps": MPS}))
    data[8] = data[data.index(b"PK\x01\x02") + 10] = 9
    with pytest.raises(mpsio.ParseError, match=r"Deflate64.*unpack it first"):
        mpsio.read(data)


def test_the_stated_count_of_members_is_checked_before_the_directory_is_read(monkeypatch):
    data = zipped({f"{number}.mps": MPS for number in range(5)})
    monkeypatch.setattr(members, "MAX_MEMBERS", 4)
    monkeypatch.setattr(zipfile, "ZipFile", lambda _: pytest.fail("read the directory"))
    with pytest.raises(mpsio.ParseError, match="more than 4 members"):
        mpsio.read(data)


def test_max_bytes_bounds_the_copy_of_a_member(tmp_path, monkeypatch):
    (path := tmp_path / "c.tgz").write_bytes(tarred({"a.mps": b"* comment\n" * 10**6, "b.mps": MPS}))
    written = []

    def append(file, pieces, path):
        spool.append(file, (written.append(len(piece)) or piece for piece in pieces), path)

    monkeypatch.setattr("mpsio._batch.member_copies.append", append)
    found = outcomes([path / "a.mps", path / "b.mps"], max_bytes=1000)
    assert ("NE_TOO_LARGE" in found["a.mps"], found["b.mps"], sum(written)) == (True, "read", 1000 + len(MPS))


def test_a_large_copy_leaves_memory(monkeypatch):
    monkeypatch.setattr(spool, "_MOST_IN_MEMORY", 10)
    assert mpsio.read(gzip.compress(zipped({"a.mps": MPS + b"*\n" * 10**6}))).c == [2]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_temporary_folder_fails_only_the_record(tmp_path):
    (tmp_path / "c.tgz").write_bytes(tarred({"a.mps": MPS + b"*\n" * 500, "b.mps": MPS}))
    script = (
        "import mpsio, resource\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
        "for record in mpsio.read_many(['c.tgz/a.mps', 'c.tgz/b.mps']): print(record.error)"
    )
    first, second = subprocess.check_output(
        [sys.executable, "-Bc", script], cwd=tmp_path, text=True
    ).splitlines()
    assert ("a temporary copy cannot be made" in first, second) == (True, "None")
