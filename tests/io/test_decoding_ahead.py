"""A worker decodes ahead of the commits, and nothing but the speed shows it."""

import bz2
import gzip
import io
import lzma
import threading
import time
import zipfile

import pytest
from fuzz.oracle import agreed

import mpsio
from mpsio._base.tuning import override
from mpsio._io import compression
from mpsio._io.source import open_source
from mpsio._io.stream_source import StreamSource

COLUMNS = 30_000
TUNINGS = [{"threads": 1}, {"threads": 2}, {"threads": 4, "chunk_size": 20_000, "stall_seed": 5}]
MPS = b"NAME\nROWS\n N c\n L r\nCOLUMNS\n%sENDATA\n" % b"".join(
    b" column_%d_x c %d r 1\n" % (j * 7919 % 100_003, j) for j in range(COLUMNS)
)
LP = b"min\n" + b"".join(b" + %d column_%d_x\n" % (j, j) for j in range(COLUMNS)) + b"end\n"


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("model", data)
    return file.getvalue()


def gzipped(data):
    return gzip.compress(data, 1)


@pytest.mark.parametrize("pack", [gzipped, zipped, lambda data: lzma.compress(data, preset=0)])
@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_every_codec_and_format(pack, text):
    assert agreed(mpsio.read, pack(text), TUNINGS).c.tolist() == list(range(COLUMNS))


@pytest.mark.parametrize("kind", ["bytes", "path", "file", "member"])
def test_a_repeated_name_is_found_at_its_line_by_a_second_pass(tmp_path, kind):
    data = gzipped(MPS.replace(b"ENDATA", b" column_0_x r 2\nENDATA"))
    (tmp_path / "a.gz").write_bytes(data)
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("a.gz", data)
    (file := io.BytesIO(b"skipped" + data)).read(7)
    source = {"bytes": data, "path": tmp_path / "a.gz", "file": file, "member": tmp_path / "c.zip/a.gz"}[kind]
    done = []
    with override(min_threaded_size=1000), pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(source, threads=2, progress=lambda count, _: done.append(count))
    assert (caught.value.code, caught.value.line) == ("NE_MPS_SPLIT_COL", COLUMNS + 6)
    assert done == sorted(done)


def test_damage_comes_after_the_text_before_it():
    assert "cut off" in agreed(mpsio.read, gzipped(MPS)[:-2000], TUNINGS).message
    assert agreed(mpsio.read, gzipped(MPS.replace(b" r 1", b" s 1", 1))[:-2000], TUNINGS).line == 6


@pytest.mark.parametrize(
    ("threads", "pack", "is_ahead"), [(1, gzipped, False), (2, gzipped, True), (2, bz2.compress, False)]
)
def test_which_thread_decodes(monkeypatch, threads, pack, is_ahead):
    """bzip2 has threads of its own. `progress` is always called in the caller's thread."""
    decoders, reporters, next_segments = set(), set(), StreamSource.next_segments

    def spy(source):
        decoders.add(threading.get_ident())
        return next_segments(source)

    monkeypatch.setattr(StreamSource, "next_segments", spy)
    with override(oversubscribes=True):
        mpsio.read(pack(MPS), threads=threads, progress=lambda *_: reporters.add(threading.get_ident()))
    assert (len(decoders) > 1, reporters) == (is_ahead, {threading.get_ident()})


def test_an_error_ends_a_fetch_that_would_go_on_for_ever(monkeypatch):
    caller, next_segments, is_stuck = threading.get_ident(), StreamSource.next_segments, threading.Event()

    def endless(source):
        while threading.get_ident() != caller:
            is_stuck.set()
            time.sleep(0.001)
        return next_segments(source)

    def give_up(done, total):
        if is_stuck.is_set():
            raise KeyError("enough")

    monkeypatch.setattr(StreamSource, "next_segments", endless)
    monkeypatch.setattr(StreamSource, "report", lambda source, done: give_up(done, None))
    with override(oversubscribes=True), pytest.raises(KeyError, match="enough"):
        mpsio.read(gzipped(MPS), threads=2)


def test_a_stated_size_is_only_a_hint():
    packed = gzipped(MPS)
    with open_source(packed) as source:
        assert source.expected_size == len(MPS)
    with open_source(packed[:-4] + b"\xff" * 4) as source:
        assert source.expected_size == len(packed) * compression._USUAL_RATIO
    assert len(mpsio.read(gzipped(MPS[:-10]) + gzipped(MPS[-10:])).c) == COLUMNS
