"""Where `write` puts its bytes: formats, compressions, open files, and atomic replacement."""

import bz2
import errno
import gzip
import io
import lzma
import os
import signal
import stat
import struct
import subprocess
import sys
import tempfile
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from write_helpers import FLOATS, facts, full_model, full_sdp, ignoring_solvers, reread, wide_model, written

import mpsio
from mpsio._base.tuning import override
from mpsio._formats.file_names import kind_of
from mpsio._io.compression import compression_of

pytestmark = ignoring_solvers
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")
CODECS = {"gz": "gzip", "bz2": "bzip2", "xz": "xz", "zst": "zstd", "lz4": "lz4", "zip": "zip"}


@pytest.mark.parametrize("suffix", CODECS)
def test_each_compression_by_suffix_and_by_keyword(suffix, tmp_path):
    if suffix == "lz4":
        pytest.importorskip("lz4")
    for model, read, name in ((full_model(), mpsio.read, "m.mps"), (full_sdp(), mpsio.read_sdpa, "m.dat-s")):
        path = tmp_path / f"{name}.{suffix}"
        mpsio.write(model, path)
        for data in (path.read_bytes(), written(model, compression=CODECS[suffix])):
            assert compression_of(data) == CODECS[suffix]
            assert facts(read(data)) == facts(model)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_many_pieces_make_one_standard_stream(module):
    model = wide_model(500)
    with override(chunk_size=2000, min_threaded_size=0):
        data = written(model, compression={gzip: "gzip", bz2: "bzip2", lzma: "xz"}[module], threads=2)
    assert module.decompress(data) == written(model)


def test_gzip_without_isal(monkeypatch):
    monkeypatch.setitem(sys.modules, "isal.igzip", None)
    assert gzip.decompress(written(full_model(), compression="gzip")) == written(full_model())


def test_lz4_without_its_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "lz4.frame", None)
    with pytest.raises(ImportError, match="pip install"):
        mpsio.write(full_model(), tmp_path / "m.mps.lz4")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["plan.zip", "plan.mps.zip"])
def test_the_file_in_a_zip_is_named_after_it(name, tmp_path):
    mpsio.write(full_model(), tmp_path / name)
    with zipfile.ZipFile(tmp_path / name) as archive:
        assert archive.namelist() == ["plan.mps"]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("mps.zst", ("mps", "zstd")),
        ("npz", ("npz", None)),
        ("a.b/C.QPS.GZ", ("mps", "gzip")),
        ("x.dat-s", ("sdpa", None)),
        ("gz", (None, "gzip")),
        ("x.txt", (None, None)),
        ("", (None, None)),
    ],
)
def test_what_a_name_asks_for(name, kind):
    assert kind_of(name) == kind


def test_keywords_win_over_the_suffix(tmp_path):
    mpsio.write(full_model(), tmp_path / "m.npz.gz", format="mps", compression="none")
    assert (tmp_path / "m.npz.gz").read_bytes() == written(full_model())


@pytest.mark.parametrize(
    ("make", "name", "options", "message"),
    [
        (full_model, "m.dat-s", {}, "a Model cannot be written as SDPA"),
        (full_sdp, "m.mps", {}, "an SDPModel cannot be written as MPS"),
        (full_model, "m.nl.gz", {}, "does not write .nl"),
        (full_model, "m.npz.gz", {}, "a zip already"),
        (full_model, "m", {"format": "nl"}, "format must be one of"),
        (full_model, "m", {"compression": "rar"}, "compression must be one of"),
        (full_model, "m", {"layout": "auto"}, "layout must be one of"),
        (full_model, "m", {"threads": 0}, "threads must be"),
    ],
)
def test_a_wrong_request_makes_no_file(make, name, options, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        mpsio.write(make(), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_arguments_of_the_wrong_type():
    with pytest.raises(TypeError, match="first, not str"):
        mpsio.write("m.mps", full_model())
    with pytest.raises(TypeError, match="a path or an open file"):
        mpsio.write(full_model(), 1)


# SDPA


def test_the_text_of_an_sdp():
    lines = ["2", "2", "2 -3", " 1.5 -0", "2 2 3 3 0.1", "0 1 1 2 -4", "1 1 2 2 1e-300", "1 1 1 1 0"]
    assert written(full_sdp()).decode().splitlines() == [*lines, "*INTEGER", "*2"]


@st.composite
def sdps(draw):
    c = draw(st.lists(FLOATS, min_size=1, max_size=4))
    sizes = draw(st.lists(st.integers(-3, 3).filter(bool), min_size=1, max_size=3))
    places = [
        (m, b, i, j)
        for m in range(len(c) + 1)
        for b, size in enumerate(sizes)
        for j in range(abs(size))
        for i in range(j if size < 0 else 0, j + 1)
    ]
    chosen = np.array(draw(st.lists(st.sampled_from(places), unique=True)), int).reshape(-1, 4)
    entries = dict(zip(("matrix", "block", "row", "col"), chosen.T, strict=True))
    integrality = [draw(st.booleans()) for _ in c]
    return mpsio.SDPModel(c, sizes, **entries, value=[draw(FLOATS) for _ in chosen], integrality=integrality)


@given(sdps())
def test_random_sdps(model):
    with override(chunk_size=100, min_threaded_size=0):
        text = written(model)
    assert facts(mpsio.read_sdpa(text)) == facts(reread(model, format="npz")) == facts(model)


def test_an_sdp_without_entries():
    model = mpsio.SDPModel([1, 2], [2, -1], matrix=[], block=[], row=[], col=[], value=[])
    assert facts(reread(model)) == facts(model)


@pytest.mark.parametrize("format", ["sdpa", "npz"])
@pytest.mark.parametrize(("field", "value"), [("row", 9), ("matrix", -1), ("value", np.nan), ("block", 2)])
def test_a_damaged_sdp_is_refused(field, value, format):
    model = full_sdp()
    getattr(model, field)[0] = value
    with pytest.raises(ValueError, match=field):
        written(model, format=format)


# Open files


def test_open_files_get_the_text_where_they_stand_and_stay_open(tmp_path):
    text = written(full_model())
    for mode, options in (("wb", {}), ("wb", {"buffering": 0}), ("w", {"encoding": "utf-8", "newline": ""})):
        with open(tmp_path / "m", mode, **options) as file:
            file.write(b"*a\n" if "b" in mode else "*a\n")
            mpsio.write(full_model(), file)
            file.write(b"*z\n" if "b" in mode else "*z\n")
        assert (tmp_path / "m").read_bytes() == b"*a\n" + text + b"*z\n"
    for file in (io.StringIO(), tempfile.SpooledTemporaryFile(mode="w+", encoding="utf-8")):  # noqa: SIM115
        with file:
            mpsio.write(full_model(), file)
            file.seek(0)
            assert file.read() == text.decode()


@pytest.mark.parametrize("opener", [open, gzip.open])
def test_an_open_file_called_gz_is_compressed_once(opener, tmp_path):
    with opener(tmp_path / "m.mps.gz", "wb") as file:
        mpsio.write(full_model(), file)
    assert gzip.decompress((tmp_path / "m.mps.gz").read_bytes()) == written(full_model())


@pytest.mark.parametrize("options", [{"format": "npz"}, {"compression": "xz"}])
def test_a_text_file_takes_no_binary(options):
    with pytest.raises(ValueError, match="'wb'"):
        mpsio.write(full_model(), io.StringIO(), **options)


@pytest.mark.parametrize("options", [{}, {"format": "npz"}, {"compression": "zip"}])
def test_a_raw_file_that_takes_a_few_bytes_at_a_time(options):
    class Slow(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += bytes(data[:7])
            return len(data[:7])

    mpsio.write(full_model(), file := Slow(), **options)
    assert facts(mpsio.read(file.taken)) == facts(full_model())


# Paths


def test_a_missing_folder_is_named_as_it_was_given(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        mpsio.write(full_model(), tmp_path / "no" / "m.mps")
    assert caught.value.filename == str(tmp_path / "no" / "m.mps")


@posix_only
def test_permissions_are_kept_or_follow_the_umask(tmp_path):
    path, old_mask = tmp_path / "m.mps", os.umask(0o027)
    try:
        mpsio.write(full_model(), path)
        assert stat.S_IMODE(path.stat().st_mode) == 0o640
        path.chmod(0o604)
        mpsio.write(full_model(), path)
        assert stat.S_IMODE(path.stat().st_mode) == 0o604
    finally:
        os.umask(old_mask)


ACL, DEFAULT_ACL = "system.posix_acl_access", "system.posix_acl_default"
# An ACL on Linux is a version, then a tag, rights and id for: owner, user 4321, group, mask and others.
ACL_ENTRIES = [(1, 6, -1), (2, 4, 4321), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
ONE_MORE_READER = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in ACL_ENTRIES)


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except (AttributeError, OSError):
        pytest.skip(f"this file system has no {name}")


@pytest.mark.parametrize(("name", "value"), [("user.origin", b"plant 7"), (ACL, ONE_MORE_READER)])
def test_extended_attributes_are_kept(name, value, tmp_path):
    (path := tmp_path / "m.mps").write_bytes(b"old")
    set_attribute(path, name, value)
    mode = path.stat().st_mode
    mpsio.write(full_model(), path)
    assert (os.getxattr(path, name), path.stat().st_mode) == (value, mode)
    assert path.read_bytes() == written(full_model())


def test_the_default_acl_of_the_folder_gives_no_new_rights(tmp_path):
    (path := tmp_path / "m.mps").write_bytes(b"old")
    set_attribute(tmp_path, DEFAULT_ACL, ONE_MORE_READER)
    mpsio.write(full_model(), path)
    assert ACL not in os.listxattr(path)


def refuse(path, *_):
    raise PermissionError(errno.EACCES, "Permission denied", path)


def test_a_lost_attribute_is_warned_of(tmp_path, monkeypatch):
    (path := tmp_path / "m.mps").write_bytes(b"old")
    set_attribute(path, "user.origin", b"plant 7")
    monkeypatch.setattr(os, "setxattr", refuse)
    with pytest.warns(UserWarning, match="loses its extended attribute user.origin"):
        mpsio.write(mpsio.Model([1]), path)


@pytest.mark.parametrize("step", ["open", "replace"])
def test_a_folder_that_cannot_be_written_is_named(step, tmp_path, monkeypatch):
    """The refusal is simulated, as permissions do not bind the superuser."""
    (path := tmp_path / "m.mps").write_bytes(b"old")
    with monkeypatch.context() as patch, pytest.raises(PermissionError, match="in the folder") as caught:
        patch.setattr(os, step, refuse)
        mpsio.write(full_model(), path)
    assert caught.value.filename == os.path.realpath(tmp_path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@posix_only
@pytest.mark.parametrize("parent", [None, "/dev/shm"])
def test_another_hard_link_keeps_the_old_contents(parent):
    if parent and not os.access(parent, os.W_OK):
        pytest.skip(f"needs {parent}")
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        (path := Path(folder, "m.mps")).write_bytes(b"old")
        os.link(path, other := Path(folder, "other"))
        mpsio.write(full_model(), path)
        assert (path.read_bytes(), other.read_bytes()) == (written(full_model()), b"old")


WRITE_ON_THREADS = """if True:
    import atexit, resource, sys, threading, mpsio, write_helpers
    from mpsio._base.tuning import override
    model = write_helpers.wide_model()

    def write_all():
        with override(chunk_size=2000, min_threaded_size=0):
            for path in sys.argv[2:]:
                mpsio.write(model, path, threads=3)

    if sys.argv[1] == "atexit":
        atexit.register(write_all)
    else:
        try:
            threading.Thread(target=int).start()
        except RuntimeError:
            write_all()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
@pytest.mark.parametrize("when", ["atexit", "no threads"])
def test_writing_needs_no_thread(when, tmp_path):
    """No thread can start, in Python or in a codec, if its stack would be larger than the address space."""
    if when == "no threads" and os.environ.get("MPSIO_CHECKED"):
        pytest.skip("a sanitizer reserves more address space than the limit allows")
    limits = "ulimit -s 16000000 && ulimit -v 8000000 || exit 77;" if when == "no threads" else ""
    paths = [tmp_path / name for name in ("m.mps", "m.mps.gz", "m.mps.zst", "m.mps.xz", "m.zip")]
    command = ["sh", "-c", f'{limits} exec "$@"', "sh", sys.executable, "-c", WRITE_ON_THREADS, when, *paths]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        command, cwd=Path(__file__).parents[1], env=environment, capture_output=True, text=True, timeout=120
    )
    if done.returncode == 77:
        pytest.skip("these limits cannot be set here")
    assert (done.returncode, done.stderr) == (0, "")
    assert [facts(mpsio.read(path), names=False) for path in paths] == [facts(wide_model(), names=False)] * 5


@posix_only
def test_a_link_is_followed(tmp_path):
    (tmp_path / "link").symlink_to("target")
    for _ in range(2):  # first it dangles
        mpsio.write(full_model(), tmp_path / "link")
        assert (tmp_path / "link").is_symlink()
        assert (tmp_path / "target").read_bytes() == written(full_model())


@posix_only
@pytest.mark.parametrize("name", ["pipe.mps", "pipe.npz"])
def test_a_fifo_is_written_into(name, tmp_path):
    os.mkfifo(path := tmp_path / name)
    received = []
    reader = threading.Thread(target=lambda: received.append(path.read_bytes()), daemon=True)
    reader.start()
    mpsio.write(full_model(), path)
    reader.join(30)
    assert path.is_fifo()
    assert facts(mpsio.read(received[0])) == facts(full_model())


@pytest.mark.parametrize("threads", [1, 2])
def test_a_late_refusal_leaves_the_old_file(threads, tmp_path):
    (path := tmp_path / "m.mps.gz").write_bytes(b"old")
    model = mpsio.Model([*[1] * 500, 1 / 3])
    with override(chunk_size=400, min_threaded_size=0), pytest.raises(ValueError, match="'C500', 'OBJ'"):
        mpsio.write(model, path, layout="fixed", threads=threads)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@posix_only
def test_a_full_disk_or_a_kill_leaves_the_old_file(tmp_path):
    """A limit on the size of files stands in for the disk. Unless ignored, its signal kills in mid-write."""
    script = """if True:
        import resource, signal, sys, mpsio, write_helpers
        model = write_helpers.wide_model()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
        for path in sys.argv[2:]:
            try:
                mpsio.write(model, path)
            except OSError as error:
                print(error.errno, flush=True)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        mpsio.write(model, sys.argv[1])
    """
    paths = [tmp_path / name for name in ("killed.mps", "m.mps", "m.npz", "m.mps.gz", "m.mps.zst", "m.zip")]
    for path in paths:
        path.write_bytes(b"old")
    command = [sys.executable, "-B", "-c", script, *paths]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (-signal.SIGXFSZ, "")
    assert done.stdout.split() == [str(errno.EFBIG)] * 5
    assert [path.read_bytes() for path in paths] == [b"old"] * 6
    assert [path.stat().st_size for path in tmp_path.glob(".*")] == [20_000]  # only the kill leaves a trace
