"""QPLIB and CBF files, which start much as SDPA files with a title do."""

import gzip

import pytest

import mpsio

QPLIB = b"QPLIB_0001\nQCL\nminimize\n2 # number of variables\n1 # number of constraints\n2 # terms\n1 1 2.0\n"
CBF = b"VER\n3\n\nOBJSENSE\nMIN\n\nVAR\n2 1\nL+ 2\n\nCON\n1 1\nL= 1\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (QPLIB, "QPLIB"),
        (b"! about\n\nbox  name\nQBN  type\nMaximize  sense\n1\n1\n1\n1 1 1 1 1\n", "QPLIB"),
        (CBF, "CBF"),
        (gzip.compress(b"# about\r\n" * 1000 + CBF.replace(b"\n", b"\r\n")), "CBF"),
    ],
    ids=["qplib", "commented qplib", "cbf", "commented cbf.gz"],
)
def test_the_other_readers_name_the_format_and_its_reader(text, name):
    right = mpsio.read if name == "QPLIB" else mpsio.read_cbf
    for reader in {mpsio.read, mpsio.read_sdpa, mpsio.read_cbf} - {right}:
        with pytest.raises(mpsio.ParseError, match=f"this is a {name} file: .* mpsio.{right.__name__}$"):
            reader(text)


def test_a_crystallographic_image_is_named(tmp_path):
    path = tmp_path / "frame.cbf"
    path.write_bytes(b"###CBF: VERSION 1.5\r\n\r\ndata_frame\r\n" + bytes(range(256)))
    for reader in (mpsio.read, mpsio.read_sdpa, mpsio.read_cbf, mpsio.scan):
        with pytest.raises(mpsio.ParseError, match=r"NE_WRONG_FORMAT.*crystallographic image"):
            reader(path)
    [found] = mpsio.check(path)
    assert "crystallographic image" in found.message


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize("title", [b"VER\n", b"name\nQCL\n"])
def test_a_title_alone_does_not_make_one(title):
    assert mpsio.read_sdpa(title + b"1\n1\n1\n5\n1 1 1 1 1\n").c == [5]
