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
def test_every_reader_names_the_format(text, name):
    for reader in (mpsio.read, mpsio.read_sdpa, mpsio.scan):
        with pytest.raises(mpsio.ParseError, match=f"NE_WRONG_FORMAT.*this is a {name}"):
            reader(text)
    [found] = mpsio.check(text)
    assert f"this is a {name}" in found.message


@pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
@pytest.mark.parametrize("title", [b"VER\n", b"name\nQCL\n"])
def test_a_title_alone_does_not_make_one(title):
    assert mpsio.read_sdpa(title + b"1\n1\n1\n5\n1 1 1 1 1\n").c == [5]
