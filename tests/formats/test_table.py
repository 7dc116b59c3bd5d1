"""The table of formats: a new row is all that the public functions need, and unused rows cost nothing."""

import gzip
import inspect
import subprocess
import sys
from typing import get_args

import pytest
from cli_helpers import cli, cli_json

import mpsio
from mpsio._base.errors import Diagnostic
from mpsio._formats import table
from mpsio._formats.options import COMMON_OPTIONS, OPTIONS
from mpsio._formats.sample import Likeness

MPS = b"NAME m\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA\n"
SDPA = b"1\n1\n1\n1.0\n1 1 1 1 1.0\n"
TOY = b"COSTS 3 5\n"


def read_toy(source, request):
    word, *costs = source.head.split()
    if word != b"COSTS":
        source.has_early_error = True
        raise mpsio.ParseError(Diagnostic(mpsio.Code.NE_INVALID_FORMAT, "COSTS is missing"))
    columns = b"".join(b" x%d obj %s\n" % pair for pair in enumerate(costs))
    return mpsio.read(MPS.replace(b" x obj 1\n", columns), sense=request.options["sense"])


@pytest.fixture
def toy(monkeypatch):
    """A format that holds only the costs."""
    row = table.Format(
        name="toy",
        description="a toy file",
        holds=(mpsio.Model,),
        suffixes=("toy",),
        options=COMMON_OPTIONS | {"sense"},
        recognise=lambda sample: Likeness.CERTAIN if sample.head.startswith(b"COSTS") else Likeness.NONE,
        read=read_toy,
        check=lambda source, _: [Diagnostic(mpsio.Code.NW_TITLE, source.head.decode(), severity="note")],
        write=lambda model, _: lambda file: file.write(b"COSTS %d %d\n" % tuple(model.c)),
    )
    monkeypatch.setitem(table.FORMATS, "toy", row)
    monkeypatch.setitem(OPTIONS, "format", OPTIONS["format"]._replace(choices=tuple(table.FORMATS)))
    table.text_formats.cache_clear()
    yield
    table.text_formats.cache_clear()


def test_a_new_row_reaches_every_public_function(toy, tmp_path):
    model = mpsio.read(TOY, sense="max")
    assert (model.c.tolist(), model.sense) == ([3, 5], "max")
    assert mpsio.read(MPS).c.tolist() == [1]
    assert mpsio.scan(TOY) == mpsio.Size(0, 2, 0, 0)
    assert [found.message for found in mpsio.check(TOY)] == [TOY.decode()]
    assert next(mpsio.read_many([TOY])).value.c.tolist() == [3, 5]
    mpsio.write(model, tmp_path / "a.toy.gz")
    assert gzip.decompress((tmp_path / "a.toy.gz").read_bytes()) == TOY
    assert [record["cols"] for record in cli_json("info", tmp_path)] == [2]
    cli("convert", tmp_path / "a.toy.gz", tmp_path / "b", "--to", "toy")
    assert (tmp_path / "b").read_bytes() == TOY


def test_a_new_row_takes_part_in_the_errors(toy, tmp_path):
    with pytest.raises(mpsio.ParseError, match=r"this is a toy file: read it with mpsio\.read$"):
        mpsio.read_sdpa(TOY)
    with pytest.raises(ValueError, match="the option rhs does not apply to a toy file"):
        mpsio.read(TOY, rhs="first")
    with pytest.raises(mpsio.ParseError, match="COSTS is missing"):
        mpsio.read(SDPA, format="toy")
    (path := tmp_path / "a.toy").write_bytes(SDPA)
    with pytest.raises(mpsio.ParseError, match="this is an SDPA file"):
        mpsio.read(path)


def test_the_type_of_the_format_option_lists_the_rows():
    assert list(get_args(table.FormatName)) == list(table.FORMATS)


def test_the_defaults_in_the_signature_of_read_mean_the_same_when_they_are_passed():
    call = inspect.signature(mpsio.read).bind(b"min\n obj: x + x\nbounds\n x <= -1\nend\n")
    call.apply_defaults()
    with pytest.warns(mpsio.ParseWarning):
        model = mpsio.read(*call.args, **call.kwargs)
    assert (model.c.tolist(), model.col_lower.tolist()) == ([2], [0])


def test_reading_mps_imports_no_writer_and_no_other_format():
    code = f"import sys, mpsio; mpsio.read({MPS}); mpsio.check({MPS}); mpsio.scan({MPS}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    unwanted = ("mpsio._formats.mps.writer", "mpsio._formats.sdpa", "mpsio._formats.npz", "mpsio._io.zip")
    assert "mpsio._formats.mps.parser" in loaded.split()
    assert [name for name in loaded.split() if name.startswith(unwanted)] == []
