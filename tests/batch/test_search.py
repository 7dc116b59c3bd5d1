import gzip
import multiprocessing
import operator
import tracemalloc
import zipfile
from concurrent.futures import ProcessPoolExecutor

import pytest
from archive_helpers import KINDS, collection, pack, text

import mpsio
from mpsio._batch import snapshot
from mpsio._io import archives

SORTED = ["a.QPS", "c.mps.gz", "e.gz", "sub/b", "sub/d.npz"]
NAME = operator.attrgetter("name")


def names(paths, **options):
    return "".join(
        "!" if record.error else record.value for record in mpsio.read_many(paths, NAME, **options)
    )


def count_calls(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: calls.append(args) or function(*args))
    return calls


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("workers", [1, 2])
def test_an_archive_is_found_and_read(tmp_path, kind, workers):
    archive = pack(tmp_path / f"all.{kind}", collection() | {"link.txt": "a.QPS"})
    assert mpsio.find(archive, str(archive)) == [archive / name for name in SORTED]
    assert mpsio.find(archive / "sub") == [archive / name for name in SORTED[3:]]
    assert mpsio.find(archive / "sub/b") == [archive / "sub/b"]
    assert sorted(record.path for record in mpsio.read_many(archive, workers=workers)) == mpsio.find(archive)
    assert names(str(archive), workers=workers) == ("cbade" if "tar." in kind else "acebd")
    assert names([*mpsio.find(archive), archive / "none"], workers=workers) == "acebd!"
    assert names(reversed(mpsio.find(archive)), workers=workers) == "dbeca"


def test_folders_and_single_files(tmp_path):
    with zipfile.ZipFile(pack(tmp_path / "all.zip", collection())) as archive:
        archive.extractall(tmp_path)
    one = pack(tmp_path / "z.zip", {"z.mps": text("z")})
    assert mpsio.find(tmp_path) == [tmp_path / name for name in [*SORTED, "z.zip"]]
    assert names(tmp_path) == "acebdz"
    for path in (one, tmp_path / "sub/d.npz", tmp_path / "e.gz"):
        assert mpsio.find(path) == [path]
        assert names(path) == path.name[0]
    for missing in (tmp_path / "none", tmp_path / "all.zip/none"):
        with pytest.raises(FileNotFoundError):
            mpsio.find(missing)
        assert names(missing) == "!"


def test_a_zip_directory_is_read_once(tmp_path, monkeypatch):
    archive = pack(tmp_path / "all.zip", {f"{k}.mps": text("m") for k in range(50)})
    calls = count_calls(monkeypatch, zipfile, "ZipFile")
    assert names(archive, workers=2) == "m" * 50
    assert len(calls) == 1


def test_a_compressed_tar_takes_one_pass(tmp_path, monkeypatch):
    archive = pack(tmp_path / "all.tar.gz", collection())
    paths = mpsio.find(archive)
    passes = count_calls(monkeypatch, archives, "decompress")
    assert (names(archive, workers=2), len(passes)) == ("cbade", 1)
    assert (names(paths, workers=2), len(passes)) == ("acebd", 2)


def test_a_compressed_tar_is_not_held_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(snapshot, "MAX_COPY_SIZE", 1 << 20)
    comments = b"*" * 99 + b"\n"
    content = {f"{k}.mps": comments * 5_000 + text("s") for k in range(150)}
    archive = pack(tmp_path / "all.tar.gz", content | {"large.mps": comments * 20_000 + text("L")})
    tracemalloc.start()
    try:
        assert names(archive, workers=2) == "s" * 150 + "L"
        assert tracemalloc.get_traced_memory()[1] < 35 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("damage", [(b"NAME a", b"NAME z"), (b"PK\3\4", b"JK\3\4")])
def test_a_damaged_member_of_a_zip_fails_alone(tmp_path, damage):
    archive = pack(tmp_path / "all.zip", {f"{name}.mps": text(name) for name in "abc"})
    archive.write_bytes(archive.read_bytes().replace(*damage, 1))
    assert names(archive) == "!bc"
    assert f"{archive}/a.mps: NE_COMPRESSION" in str(next(mpsio.read_many(archive)).error)


@pytest.mark.parametrize("squeeze", [bytes, gzip.compress])
def test_a_tar_that_ends_early_says_so(tmp_path, squeeze):
    archive = pack(tmp_path / "all.tar", {f"{name}.mps": text(name) for name in "abc"})
    whole = archive.read_bytes()
    for data, expected in [
        (whole[:2048], "ab!"),
        (whole[:1550], "a!!"),
        (whole.replace(b"b.mps", b"x.mps"), "a!"),
    ]:
        archive.write_bytes(squeeze(data))
        assert names(archive) == expected
        with pytest.raises(mpsio.ParseError, match="damaged or cut off"):
            mpsio.find(archive)


def check_on(executor, folder):
    assert names(pack(folder / "all.zip", collection()), executor=executor) == "acebd"
    streamed = pack(folder / "all.tar.gz", collection())
    assert names(streamed, executor=executor) == "cbade"
    assert names(mpsio.find(streamed), executor=executor) == "acebd"
    with zipfile.ZipFile(folder / "all.zip") as root:
        assert names([zipfile.Path(root, "a.QPS")], executor=executor) == "a"


def test_archives_on_a_process_pool(tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        check_on(pool, tmp_path)


def test_archives_on_dask(tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=1, host="127.0.0.1", protocol="tcp", processes=False, dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        check_on(client, tmp_path)
