import gzip
import io
import os
import random
import zipfile
from pathlib import Path

import pytest
from archive_helpers import KINDS, collection, pack, text

import mpsio
from mpsio._io import members

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
each_kind = pytest.mark.parametrize("kind", KINDS)
each_main_kind = pytest.mark.parametrize("kind", KINDS[:3])


@each_kind
def test_every_reader_takes_a_path_into_an_archive(tmp_path, kind):
    sdpa = EXAMPLES / "small.dat-s"
    archive = pack(tmp_path / f"all.{kind}", collection() | {"s.dat-s": sdpa.read_bytes()})
    for name in ("a.QPS", "sub/b", "c.mps.gz", "sub/d.npz"):
        assert mpsio.read(archive / name).name == Path(name).name[0]
        assert mpsio.scan(f"{archive}/{name}").cols == 1
        assert mpsio.check(archive / name) == []
    assert mpsio.read_sdpa(archive / "s.dat-s").value.tolist() == mpsio.read_sdpa(sdpa).value.tolist()


def test_the_vendors_routines_take_a_member(tmp_path):
    plain = tmp_path / "a.mps"
    mpsio.write(mpsio.read(text("a", 3)), plain, layout="fixed")
    archive = pack(tmp_path / "all.zip", {"a.mps": plain.read_bytes(), "README": b""})
    for routine in (mpsio.nag.e04mzc, mpsio.imsl.read_mps):
        assert repr(routine(f"{archive}/a.mps")).replace("all.zip/", "") == repr(routine(plain))


@each_main_kind
def test_a_large_member_is_streamed(tmp_path, kind):
    archive = pack(tmp_path / f"all.{kind}", {"big.mps": text("big", 200_000), "README": b""})
    assert mpsio.read(archive / "big.mps").c.tolist() == list(range(1, 200_001))
    assert mpsio.scan(archive / "big.mps").cols == 200_000
    with pytest.raises(mpsio.ParseError, match="NE_TOO_LARGE"):
        mpsio.read(archive / "big.mps", max_bytes=1000)


@each_main_kind
@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_what_cannot_be_read_is_named(tmp_path, kind):
    inner = pack(tmp_path / "inner.zip", collection()).read_bytes()
    content = [("link.mps", "sub/a.mps"), ("sub/a.mps", b"ROWS\n X r\n"), ("inner.zip", inner)]
    archive = pack(tmp_path / f"all.{kind}", [*content, ("two.mps", text("1")), ("two.mps", text("2"))])
    for name, error, words in [
        ("none.mps", FileNotFoundError, "no such member"),
        ("sub", IsADirectoryError, "directory"),
        ("inner.zip/a.QPS", FileNotFoundError, "only one archive"),
        ("link.mps", mpsio.ParseError, "links are not followed"),
        ("two.mps", mpsio.ParseError, "more than one member"),
        ("sub/a.mps", mpsio.ParseError, r"a\.mps:2"),
    ]:
        with pytest.raises(error, match=words) as caught:
            mpsio.read(f"{archive}/{name}")
        message = str(caught.value).replace("\\\\", "\\")  # an OSError doubles each backslash of a path
        assert f"{archive}/{name}" in message
    with pytest.raises(mpsio.ParseError, match="read_many"):
        mpsio.read(archive)


def test_a_path_through_an_ordinary_file_gets_the_usual_error():
    with pytest.raises(NotADirectoryError):
        mpsio.read(EXAMPLES / "plan.mps" / "a.mps")


def test_zipfile_paths_on_disk_and_in_memory(tmp_path):
    archive = pack(tmp_path / "all.zip", collection())
    for opened in (archive, io.BytesIO(archive.read_bytes())):
        with zipfile.ZipFile(opened) as root:
            top = zipfile.Path(root)
            assert mpsio.read(top / "c.mps.gz").name == "c"
            records = mpsio.read_many([top / "sub" / "d.npz", top / "a.QPS"], workers=2)
            assert [record.value.name for record in records] == ["d", "a"]
            with pytest.raises(FileNotFoundError):
                mpsio.read(top / "none.mps")
    with zipfile.ZipFile(archive) as root:
        assert mpsio.find(zipfile.Path(root, "sub/")) == [archive / "sub/b", archive / "sub/d.npz"]


@each_main_kind
def test_a_rewritten_archive_is_read_afresh(tmp_path, kind):
    archive = tmp_path / f"all.{kind}"
    for first, second in ("ab", "ba", "ab"):
        pack(archive, {f"{first}.mps": text("1"), f"{second}.mps": text("2")})
        os.utime(archive, (0, 0))
        assert mpsio.read(archive / f"{first}.mps").name == "1"


def test_the_checksum_of_a_compressed_tar_covers_its_first_member(tmp_path):
    plain = pack(tmp_path / "all.tar", {"a.mps": text("a"), "rest": bytes(1 << 20)}).read_bytes()
    (tmp_path / "all.tgz").write_bytes(gzip.compress(plain, 0).replace(b"row 4", b"row 5"))
    with pytest.raises(mpsio.ParseError, match=r"all\.tgz/a\.mps.*damaged"):
        mpsio.read(tmp_path / "all.tgz/a.mps")


@each_main_kind
def test_the_member_count_is_limited(tmp_path, kind, monkeypatch):
    monkeypatch.setattr(members, "MAX_MEMBERS", 3)
    with pytest.raises(mpsio.ParseError, match="more than 3 members"):
        mpsio.find(pack(tmp_path / f"all.{kind}", collection()))


@each_main_kind
def test_random_damage_gives_only_clear_errors(tmp_path, kind):
    archive = pack(tmp_path / f"all.{kind}", collection())
    whole, choices = archive.read_bytes(), random.Random(1)
    for _ in range(150):
        damaged = bytearray(whole[: choices.choice([None, None, choices.randrange(1, len(whole))])])
        damaged[choices.randrange(len(damaged))] = choices.randrange(256)
        archive.write_bytes(damaged)
        for record in mpsio.read_many(archive, workers=1):
            assert isinstance(record.error, mpsio.ParseError | OSError | None)
