"""A file of another kind is named for what it is."""

import gzip
import io
import tarfile

import pytest

import mpsio

MPS = b"NAME m\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA\n"
SDPA = b"1\n1\n1\n1.0\n1 1 1 1 1.0\n"


def tar():
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        member = tarfile.TarInfo("model.mps")
        member.size = len(MPS)
        archive.addfile(member, io.BytesIO(MPS))
    return file.getvalue()


FOREIGN = [
    ("HTML", b"\n<!DOCTYPE html>\n<html><body>404</body></html>"),
    ("XML", b'<?xml version="1.0"?>\n<Error>denied</Error>'),
    ("Git LFS", b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n"),
    ("tar archive", tar()),
    ("tar archive", gzip.compress(tar())),
    ("7z", b"7z\xbc\xaf\x27\x1c\x00\x04"),
    ("AMPL", b"g3 1 1 0\t# problem m\n 2 1 1 0 0\n"),
    ("binary", bytes(range(256)) * 4),
]


@pytest.mark.parametrize("reader", [mpsio.read, mpsio.read_sdpa, mpsio.scan])
@pytest.mark.parametrize(("name", "data"), FOREIGN, ids=[name for name, _ in FOREIGN])
def test_foreign_files(reader, name, data):
    with pytest.raises(mpsio.ParseError, match=name) as caught:
        reader(data)
    assert caught.value.code == "NE_WRONG_FORMAT"
    assert caught.value.line is None or ("lp_solve" in name and caught.value.line == 1)
    assert [found.code for found in mpsio.check(data)] == ["NE_WRONG_FORMAT"]


@pytest.mark.parametrize(
    "comment", [b"", b"* a comment\n", b"A title\n", b" Two\nlines\n", b"* long\n" * 900], ids=len
)
def test_each_reader_names_the_other(comment):
    with pytest.raises(mpsio.ParseError, match=r"NE_WRONG_FORMAT.*mpsio\.read_sdpa"):
        mpsio.read(comment + SDPA)
    with pytest.raises(mpsio.ParseError, match=r"NE_WRONG_FORMAT.*mpsio\.read$"):
        mpsio.read_sdpa(comment + MPS)


def test_a_broken_file_of_the_right_kind_keeps_its_error():
    with pytest.raises(mpsio.ParseError, match="NE_MPS_INVALID_ROW_TYPE"):
        mpsio.read(b"Maximize profit\n" + MPS.replace(b" N ", b" X "))
