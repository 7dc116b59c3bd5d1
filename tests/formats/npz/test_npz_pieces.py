"""Large arrays are read, checksummed and validated in pieces, and no fault hides between two of them."""

import io
import zlib

import numpy as np
import pytest
import scipy.sparse
from fuzz.oracle import snapshot

import mpsio
from mpsio._base.tuning import override
from mpsio._formats.npz.archive import save
from mpsio._formats.npz.layout import flatten
from mpsio._formats.npz.members import join_checksums

SIZE, CHUNK = 12_000, 4_000  # a piece then holds 1,000 floats, or 2,000 indices


@pytest.fixture(scope="module")
def model():
    matrix = scipy.sparse.csc_array(np.arange(1.0, 2 * SIZE + 1).reshape(SIZE, 2))
    return mpsio.Model(A=matrix, row_upper=np.arange(SIZE), row_names=[f"row{i}" for i in range(SIZE)])


def stored(model, name=None, place=0, value=0):
    arrays = flatten(model)
    if name:
        arrays[name] = arrays[name].copy()
        arrays[name][place] = value
    save(arrays, file := io.BytesIO(), deflate=False)
    return file.getvalue()


@pytest.mark.parametrize("threads", [1, 3])
def test_the_pieces_make_the_model(model, tmp_path, threads):
    (path := tmp_path / "a.npz").write_bytes(stored(model))
    with override(chunk_size=CHUNK), path.open("rb") as file:
        for source in (path, path.read_bytes(), file):
            loaded = mpsio.read(source, threads=threads)
            assert snapshot(loaded) == snapshot(model)
            assert loaded.A.data.flags.writeable


@pytest.mark.parametrize("place", [1, 63, 64, 999, 1000, 1999, 2000, 2001, SIZE - 1])
@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("A_data", np.nan, "holds NaN"),
        ("A_data", -np.inf, "holds -inf"),
        ("A_data", -0.0, "no zeros"),
        ("A_indices", lambda place: place - 1, "out of order"),
        ("A_indices", -1, "out of order"),
        ("A_indices", SIZE, "out of order"),
        ("row_upper", np.nan, "holds NaN"),
        ("row_names_offsets", -1, "ascend"),
        ("row_names_offsets", lambda place: 3 * place if place > 50 else 99, "ascend"),
        ("row_names", 0xFF, "utf-8"),
    ],
)
def test_a_wrong_value_is_found_anywhere(model, name, value, words, place):
    data = stored(model, name, place, value(place) if callable(value) else value)
    with override(chunk_size=CHUNK), pytest.raises(mpsio.ParseError, match=words):
        mpsio.read(data, threads=2)


def test_a_changed_bit_fails_the_checksum(model):
    data = bytearray(stored(model))
    data[data.index(np.float64(5001).tobytes())] ^= 1
    with override(chunk_size=CHUNK), pytest.raises(mpsio.ParseError, match="fails its checksum"):
        mpsio.read(data, threads=2)


@pytest.mark.parametrize("size", [0, 1, 7, 70_001])
def test_checksums_are_joined(size):
    first, second = b"the start", np.random.default_rng(size).bytes(size)
    assert join_checksums(zlib.crc32(first), zlib.crc32(second), size) == zlib.crc32(first + second)
