"""A user's script, which `mypy --strict` must pass. test_package.py also runs it."""

import gzip
import io
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, assert_type

import numpy as np

import mpsio

path = Path(sys.argv[1])
model = mpsio.read(path, threads=2)
if TYPE_CHECKING:
    from scipy.sparse import csc_array

    assert_type(model.A, csc_array[np.float64])
    assert_type(model.Q, csc_array[np.float64] | None)
    mpsio.check(path, layout="loose")  # type: ignore[arg-type]
    mpsio.scan(path, thread=2)  # type: ignore[call-arg]
    mpsio.read_many([path], strict="yes")  # type: ignore[call-overload]

assert_type(model.col_names[0], str)
assert_type(model.col_names[model.c > 0].tolist(), list[str])
assert_type(mpsio.scan(path, layout="free").rows, int)
assert_type(mpsio.check(path, strict=True), list[mpsio.Diagnostic])

for result in mpsio.read_many([path], lambda each: each.shape[0], workers=1, names=False):
    assert_type(result.value, int | None)
for loaded in mpsio.read_many([path]):
    assert_type(loaded.value, mpsio.Model | mpsio.SDPModel | mpsio.ConicModel | None)

built = mpsio.Model(c=[1, 2], A=model.A[:1, :2], col_lower=None, col_upper=[4, None], integrality=None)
assert_type(built.select(cols=[1]).relax().verify([0.5]).feasible, bool)
assert len(mpsio.diff(model, model.copy())) == 0

with tempfile.TemporaryDirectory() as folder:
    with gzip.open(Path(folder, "a.mps.gz"), "wb") as packed:
        mpsio.write(model, packed)
    with gzip.open(Path(folder, "b.lp.gz"), "wt") as text:
        mpsio.write(model, text, format="lp")
    with gzip.open(Path(folder, "a.mps.gz")) as source:
        assert mpsio.read(source).shape == model.shape
mpsio.write(model, io.StringIO())
