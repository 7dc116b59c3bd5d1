"""`read_many` issues the warnings that `read` would."""

import gzip
import io
import warnings
import zipfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import mpsio

DOUBTFUL = b"NAME\nROWS\n N obj\nCOLUMNS\n x obj 1\nRHS\nBOUNDS\n UP b x -1\nENDATA\n"


def issued(action):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = action()
    return result, [str(found.message) for found in caught if found.category is mpsio.ParseWarning]


def fail(model):
    raise KeyError("from func")


def unpicklable(model):
    return lambda: None


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("func", [None, fail])
@pytest.mark.parametrize("kind", ["path", "zip", "open zip", "open gzip", "text"])
def test_each_source_gives_the_warnings_of_read(tmp_path, kind, func, workers):
    (tmp_path / "a.mps").write_bytes(DOUBTFUL)
    (tmp_path / "a.mps.gz").write_bytes(gzip.compress(DOUBTFUL))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.mps", DOUBTFUL)
    with open(tmp_path / "a.zip", "rb") as zipped, gzip.open(tmp_path / "a.mps.gz") as unpacked:
        source = {
            "path": tmp_path / "a.mps",
            "zip": tmp_path / "a.zip",
            "open zip": zipped,
            "open gzip": unpacked,
            "text": io.StringIO(DOUBTFUL.decode()),
        }[kind]
        _, expected = issued(lambda: mpsio.read(source))
        if hasattr(source, "seek"):
            source.seek(0)
        [record], found = issued(lambda: list(mpsio.read_many([source], func, workers)))
    assert len(expected) == 1
    assert found == expected
    assert isinstance(record.error, KeyError) if func else record.error is None


def test_stored_warnings_are_not_issued_again():
    model, _ = issued(lambda: mpsio.read(DOUBTFUL))
    mpsio.write(model, stored := io.BytesIO(), format="npz")
    [record], found = issued(lambda: list(mpsio.read_many([stored.getvalue()])))
    assert (len(record.value.warnings), found) == (1, [])


def test_warnings_come_back_from_a_process_after_a_failure():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        records, found = issued(
            lambda: [next(mpsio.read_many([DOUBTFUL], func, executor=pool)) for func in (fail, unpicklable)]
        )
    assert [type(record.error).__name__ for record in records] == ["KeyError", "PickleError"]
    assert len(found) == 2
