"""What must hold for any input: a valid model or a ParseError, and the same one under every tuning."""

import dataclasses
import itertools
import warnings
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import issparse

import mpsio
from mpsio._base.tuning import override
from mpsio._native.fields import instruction_sets

PLAINEST = {
    "threads": 1,
    "fast_path": False,
    "instruction_set": instruction_sets()[-1],
    "min_large_size": 1 << 60,
}


def tunings(chunk_sizes=(1, 61, 300, 1 << 20)):
    """Every combination of the settings that must never change a result."""
    return [
        {"threads": threads, "chunk_size": size, "instruction_set": instructions, "fast_path": fast}
        for threads, size, instructions, fast in itertools.product(
            (1, 2, 5), chunk_sizes, instruction_sets(), (True, False)
        )
    ]


def snapshot(value):
    """Plain data that is equal only if the values are equal bit for bit. Index widths are left out."""
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, mpsio.ParseError):
        return {"error": str(value), "diagnostic": snapshot(value.diagnostic)}
    if dataclasses.is_dataclass(value):
        return {field.name: snapshot(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if issparse(value):
        places = (value.indptr, value.indices) if value.format == "csc" else (value.row, value.col)
        return snapshot((*value.shape, *places, value.data))
    if isinstance(value, np.ndarray):
        return value.astype(np.int64 if value.dtype.kind in "iu" else value.dtype).tobytes()
    if isinstance(value, float):
        return value.hex()
    if isinstance(value, Mapping):
        return {key: snapshot(item) for key, item in value.items()}
    if isinstance(value, Sequence):
        return [snapshot(item) for item in value]
    return value


def attempt(function, source, tuning=None, **options):
    """The result or the ParseError of a reader. The tuning's thread count is passed on if it has one."""
    settings = {"min_threaded_size": 0, "min_large_size": 0} | (tuning or {})
    if "threads" in settings:
        options["threads"] = settings.pop("threads")
    with override(**settings), warnings.catch_warnings():
        warnings.simplefilter("ignore", mpsio.ParseWarning)
        try:
            return function(source, **options)
        except mpsio.ParseError as error:
            return error


def agreed(function, source, choices, **options):
    """The outcome on the plainest path, once each of the tunings has given the same."""
    outcome = attempt(function, source, PLAINEST, **options)
    expected = snapshot(outcome)
    for tuning in choices:
        found = snapshot(attempt(function, source, tuning, **options))
        assert found == expected, f"{tuning} with {options}: {_difference(expected, found)}"
    return outcome


def assert_same(expected, found, tuning, options):
    expected, found = snapshot(expected), snapshot(found)
    assert found == expected, f"{tuning} with {options}: {_difference(expected, found)}"


def _difference(expected, found):
    if isinstance(expected, dict) and isinstance(found, dict) and expected.keys() == found.keys():
        key = next(key for key in expected if expected[key] != found[key])
        return f"{key}: {_difference(expected[key], found[key])}"
    if isinstance(expected, list) and isinstance(found, list):
        return next(
            _difference(*pair) for pair in itertools.zip_longest(expected, found) if pair[0] != pair[1]
        )
    return f"expected {expected!r:.500}, found {found!r:.500}"


def _assert_canonical(matrix):
    """Looks at the arrays, as the matrix's own flags are set on trust."""
    starts, rows = matrix.indptr, matrix.indices
    assert matrix.format == "csc" and matrix.dtype == np.float64 and starts.dtype == rows.dtype
    assert len(starts) == matrix.shape[1] + 1 and starts[0] == 0
    assert starts[-1] == len(rows) == len(matrix.data)
    assert ((rows >= 0) & (rows < matrix.shape[0])).all()
    cells = np.repeat(np.arange(matrix.shape[1]), np.diff(starts)) * matrix.shape[0] + rows
    assert (np.diff(cells) > 0).all()
    assert matrix.data.all()


def assert_valid_model(model):
    _assert_canonical(model.A)
    if model.Q is not None:
        _assert_canonical(model.Q)
    fields = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
    fields["quadratic_rows"] = dict(model.quadratic_rows)
    # The constructor checks shapes, indices, symmetry and NaN, and must find nothing to put right.
    assert snapshot(mpsio.Model(**fields)) == snapshot(model)
    assert repr(model)


def assert_valid_sdp(sdp):
    assert np.isfinite(sdp.c).all() and np.isfinite(sdp.value).all()
    assert len(sdp.integrality) == len(sdp.c) and np.all(sdp.block_sizes)
    assert ((sdp.matrix >= 0) & (sdp.matrix <= len(sdp.c))).all()
    assert ((sdp.block >= 0) & (sdp.block < len(sdp.block_sizes))).all()
    sizes = np.asarray(sdp.block_sizes)[sdp.block]
    assert ((sdp.row >= 0) & (sdp.row <= sdp.col) & (sdp.col < abs(sizes))).all()
    assert (sdp.row == sdp.col)[sizes < 0].all()
    assert len(set(zip(sdp.matrix, sdp.block, sdp.row, sdp.col, strict=True))) == len(sdp.value)


def assert_valid(outcome):
    if isinstance(outcome, mpsio.ParseError):
        assert isinstance(outcome.diagnostic.code, mpsio.Code)
        assert outcome.line is None or outcome.line >= 1
        assert str(outcome).replace("\n", "").isprintable() and len(str(outcome)) < 4000
    elif isinstance(outcome, mpsio.Model):
        assert_valid_model(outcome)
    else:
        assert_valid_sdp(outcome)
