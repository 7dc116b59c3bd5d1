"""The lean harness for CBF. Each input must give a model or a ParseError, and some get a closer look."""

import io
import zlib
from contextlib import suppress
from dataclasses import fields

import mpsio
from mpsio._formats.cbf import reader
from mpsio._formats.request import ReadRequest

from . import mutators
from .harnesses import MAX_BYTES, Harness
from .oracle import agreed, attempt, snapshot

SCALARS = b"""# Every kind of cone.
VER
3

POWCONES
2 5
2
1
3
3
1
1
2.5

POW*CONES
1 2
2
4
1

OBJSENSE
MAX

VAR
12 5
F 1
L+ 2
QR 3
@0:POW* 3
EXP 3

INT
2
0
2

CON
15 7
L= 1
L- 1
F 1
Q 2
EXP* 3
@1:POW 4
@0:POW 3

OBJACOORD
2
0 1.5
11 -2

OBJBCOORD
7

ACOORD
5
3 1 1e-3
0 1 2
1 0 -1
14 11 0.25
2 2 0

BCOORD
2
0 -4
7 1
"""
MATRICES = b"""VER
1

OBJSENSE
MIN

PSDVAR
1
2

VAR
2 2
L+ 1
F 1

PSDCON
2
1
3

CON
1 1
L= 1

OBJFCOORD
2
0 0 0 1
0 0 1 3

FCOORD
2
0 0 1 0 5
0 0 1 1 7

ACOORD
1
0 1 2

BCOORD
1
0 -9

HCOORD
3
1 1 2 1 4
0 0 0 0 6
1 1 0 2 8

DCOORD
1
1 1 1 0.5
"""
_EXAMINED_ONE_IN = 64
_OPTIONS = {"format": "cbf", "max_bytes": MAX_BYTES}
_REQUEST = ReadRequest(_OPTIONS | {"threads": 1})


def _seeds():
    return [SCALARS, MATRICES, MATRICES + b"\nCHANGE\n", b"VER\n2\nOBJSENSE\nMIN\nVAR\n3 1\nEXP 3\n"]


def _run(data):
    """A checksum of the input makes every choice, so a saved input fails the same way again."""
    rest, choice = divmod(zlib.crc32(data), _EXAMINED_ONE_IN)
    if choice:
        with suppress(mpsio.ParseError), _REQUEST.open(data) as source:
            reader.read(source, _REQUEST)
        return
    tuning = {"threads": 1 + rest % 2, "chunk_size": (1, 23, 300)[rest % 3]}
    model = agreed(_read, data, [tuning])
    if isinstance(model, mpsio.ParseError):
        assert model.diagnostic in attempt(mpsio.check, data, **_OPTIONS)
        return
    # The constructor must find nothing to put right, and the model must survive writing.
    given = {field.name: getattr(model, field.name) for field in fields(model)}
    assert snapshot(mpsio.ConicModel(**given)) == snapshot(model)
    mpsio.write(model, file := io.BytesIO(), format="cbf")
    model.warnings = ()
    assert snapshot(mpsio.read_cbf(file.getvalue())) == snapshot(model)


def _read(data, threads=1):
    request = ReadRequest(_OPTIONS | {"threads": threads})
    with request.open(data) as source:
        return reader.read(source, request)


HARNESS = Harness(_run, _seeds, mutators.mutate_text)
