"""Rarer forms of compression, and files in unusual places."""

import io
import lzma
import os
import struct
import tempfile
import zipfile

import pytest
from cli_helpers import put, text_of

import mpsio
from mpsio._io.source import open_source

TEXT = text_of(cost=6).encode()


def skippable(size):
    return struct.pack("<II", 0x184D2A57, size) + b"\1" * size


def zstd_frame(data):
    """One frame that holds one raw block (RFC 8878)."""
    return b"\x28\xb5\x2f\xfd\x20" + bytes([len(data)]) + (len(data) << 3 | 1).to_bytes(3, "little") + data


def lz4_frame(data):
    return pytest.importorskip("lz4.frame").compress(data)


@pytest.mark.parametrize("frame", [zstd_frame, lz4_frame])
@pytest.mark.parametrize("size", [0, 5, 200_000])
def test_skippable_frames(frame, size):
    skip = skippable(size)
    data = skip + skip + frame(TEXT[:30]) + skip + frame(TEXT[30:]) + skip
    for source in (data, io.BytesIO(data)):
        assert mpsio.read(source).c.tolist() == [6]
    for damaged in (data[:-1], skip + TEXT):
        with pytest.raises(mpsio.ParseError, match="NE_COMPRESSION"):
            mpsio.read(damaged)


@pytest.mark.parametrize("settings", [{"preset": 0}, {"preset": 6}, {"dict_size": 4096, "lc": 0, "pb": 0}])
def test_lzma(settings):
    data = lzma.compress(TEXT, lzma.FORMAT_ALONE, filters=[{"id": lzma.FILTER_LZMA1, **settings}])
    assert mpsio.read(data).c.tolist() == [6]
    with pytest.raises(mpsio.ParseError, match="NE_COMPRESSION"):
        mpsio.read(data[:-20])


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_text_with_zero_bytes_is_not_taken_for_lzma(encoding):
    assert mpsio.read(TEXT.decode().encode(encoding), encoding=encoding).c.tolist() == [6]


@pytest.mark.parametrize("names", [["._a.mps", "a.mps"], ["d/._a.mps", "._d", "d/a.mps"], ["._a.mps"]])
def test_a_zip_with_attribute_entries(names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in names:
            archive.writestr(name, TEXT if name == names[-1] else b"\0\5\x16\7")
    assert mpsio.read(file.getvalue()).c.tolist() == [6]


@pytest.mark.skipif(not os.access("/dev/shm", os.W_OK), reason="needs /dev/shm")
def test_a_file_in_shared_memory_is_an_ordinary_file():
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        path = put(f"{folder}/a.mps", TEXT)
        with open_source(path) as source:
            assert source.can_rewind
        assert mpsio.scan(path).nonzeros == 1
