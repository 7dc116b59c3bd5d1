"""Harnesses that do little besides parsing, and so try far more inputs than those of `harnesses.py`.

Each input is read on one thread, and must give a model or a ParseError. Some are read again without the fast
path, and must give the same. To cover another format, add a row to `LEAN_HARNESSES`.
"""

import pickle
import zlib
from functools import partial

from mpsio import ParseError
from mpsio._base.tuning import override
from mpsio._formats.mps import hints
from mpsio._formats.reading import read_any
from mpsio._native.fields import instruction_sets

from . import mutators, seeds
from .harnesses import MAX_BYTES, MPS_OPTIONS, Harness
from .oracle import assert_same

_COMPARED_ONE_IN = 10
_GENERAL = {"fast_path": False, "instruction_set": instruction_sets()[-1]}
# A text that reaches `min_threaded_size` is read as a large file is, even on one thread. That route reads a
# faulty file twice, and small chunks are slow too, so most inputs take neither.
_ROUTES = [{"chunk_size": 61}, {"chunk_size": 300, "min_threaded_size": 0}, {"chunk_size": 300}, *[{}] * 5]
_FAST = [
    route | {"instruction_set": instructions} for route in _ROUTES for instructions in instruction_sets()
]


def _outcome(data, tuning, options):
    # The search for a misspelt name is Python, and would take most of the time of a read that fails.
    suggestion, hints.suggestion = hints.suggestion, lambda word, is_known: ""
    try:
        with override(**tuning):
            return read_any(data, warn=False, threads=1, max_bytes=MAX_BYTES, **options)
    except ParseError as error:
        return error.diagnostic
    finally:
        hints.suggestion = suggestion


def _read(choices, data):
    """A checksum of the input makes every choice, so a saved input fails the same way again."""
    rest, choice = divmod(zlib.crc32(data), len(choices))
    rest, setting = divmod(rest, len(_FAST))
    options, tuning = choices[choice], _FAST[setting]
    found = _outcome(data, tuning, options)
    if rest % _COMPARED_ONE_IN == 0:
        expected = _outcome(data, _GENERAL, options)
        # Equal pickles prove equal outcomes, and take much less time to make than snapshots.
        if pickle.dumps(found) != pickle.dumps(expected):
            assert_same(expected, found, tuning, options)


def _lean(format, seeds, options=None, mutate=mutators.mutate_text):
    """Half of the inputs are read with the defaults, and the others with one value of one option."""
    changes = [{name: value} for name, values in (options or {}).items() for value in values]
    choices = [{"format": format} | change for change in changes + [{}] * max(len(changes), 1)]
    return Harness(partial(_read, choices), seeds, mutate)


LEAN_HARNESSES = {
    "mps-lean": _lean("mps", seeds.plain_mps, MPS_OPTIONS),
    "sdpa-lean": _lean("sdpa", seeds.plain_sdpa, {"strict": [True]}),
}
