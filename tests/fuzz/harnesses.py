"""One function for each reader, which takes any bytes and asserts what must hold for them.

Whatever a reader takes is also written, and must read back the same.

Options and tunings are drawn from a checksum of the input, so a saved input fails the same way again.
"""

import math
import random
import warnings
import zlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import mpsio
import mpsio.imsl
import mpsio.nag

from . import mutators, seeds
from .oracle import PLAINEST, agreed, assert_valid, attempt, tunings
from .round_trip import assert_round_trips

MAX_BYTES = 1 << 22  # keeps a compression bomb cheap
_TUNINGS = tunings((1, 23, 100, 400, 1 << 20))
# Threads over small chunks cost ten times as much, and would take most of the run.
_WEIGHTS = [8 if tuning["threads"] == 1 else 1 for tuning in _TUNINGS]
MPS_OPTIONS = {
    "layout": ["fixed", "free"],
    "problem": ["demo", "SECOND"],
    "objective": ["spare", "COST"],
    "free_rows": ["keep"],
    "objective_rhs": ["keep", "ignore"],
    "rhs": ["b", ""],
    "bounds": ["s", "BND"],
    "default_lower": [-math.inf, 1],
    "default_upper": [5],
    "marker_upper": [None],
    "negative_upper": ["keep"],
    "infinity": [4, math.inf],
    "duplicates": ["sum", "first", "last"],
    "strict": [True],
    "names": [False],
}
# With these, `read` can give a model that no file gives without them.
_BEYOND_DEFAULTS = {"layout", "infinity"}


def _draw(data):
    rng = random.Random(zlib.crc32(data))
    return rng, [{"threads": 1}, *rng.choices(_TUNINGS, _WEIGHTS, k=2)]


def _assert_check_agrees(data, outcome, choices, options):
    found = agreed(mpsio.check, data, choices, **options)
    assert isinstance(found, list) and len(found) <= 100
    errors = [item for item in found if item.severity == "error"]
    if not isinstance(outcome, mpsio.ParseError):
        assert not errors, errors[0]
    elif outcome.code != "NE_WRONG_FORMAT":  # `check` takes either format
        assert errors, outcome


def _assert_scan_agrees(data, choices):
    """`scan` may count a file that `read` refuses, but must be right about any that it reads."""
    model = attempt(mpsio.read, data, PLAINEST)
    for tuning in choices:
        size = attempt(mpsio.scan, data, tuning)
        if isinstance(model, mpsio.Model):
            assert size == mpsio.Size(*model.A.shape, model.A.nnz, (model.integrality & 1).sum()), tuning


def _run_preset(data, rng):
    presets = [
        mpsio.nag.e04mxf,
        mpsio.nag.e04mzc,
        mpsio.nag.h02buc,
        partial(mpsio.nag.e04sac, ftype="MPS"),
        mpsio.imsl.read_mps,
    ]
    outcome = attempt(rng.choice(presets), data)
    if isinstance(outcome, mpsio.ParseError):
        assert_valid(outcome)


def fuzz_mps(data):
    rng, choices = _draw(data)
    options = {name: rng.choice(values) for name, values in MPS_OPTIONS.items() if rng.random() < 0.06}
    options["max_bytes"] = MAX_BYTES
    outcome = agreed(mpsio.read, data, choices, **options)
    assert_valid(outcome)
    assert_round_trips(outcome, choices[1], is_read_by_default=not options.keys() & _BEYOND_DEFAULTS)
    _assert_check_agrees(data, outcome, choices[1:2], options)
    if getattr(outcome, "code", None) != "NE_TOO_LARGE":
        _assert_scan_agrees(data, choices[:2])
        with warnings.catch_warnings(action="ignore"):
            _run_preset(data, rng)


def fuzz_sdpa(data):
    _, choices = _draw(data)
    outcome = agreed(mpsio.read_sdpa, data, choices, max_bytes=MAX_BYTES)
    assert_valid(outcome)
    assert_round_trips(outcome, choices[1], is_read_by_default=True)
    assert len(agreed(mpsio.check, data, choices[1:2], max_bytes=MAX_BYTES)) <= 100


def fuzz_npz(data):
    for reader in (mpsio.read, mpsio.read_sdpa):
        outcome = agreed(reader, data, [{"threads": 2}], max_bytes=MAX_BYTES)
        assert_valid(outcome)
        assert_round_trips(outcome, {"threads": 1}, is_read_by_default=False)


class Harness(NamedTuple):
    run: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]
    mutate: Callable[[bytes, random.Random], bytes]


HARNESSES = {
    "mps": Harness(fuzz_mps, seeds.mps, mutators.mutate_text),
    "sdpa": Harness(fuzz_sdpa, seeds.sdpa, mutators.mutate_text),
    "npz": Harness(fuzz_npz, seeds.npz, mutators.mutate_archive),
}
