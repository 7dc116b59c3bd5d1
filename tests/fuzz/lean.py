"""Harnesses that do little besides parsing, and so try far more inputs than those of `harnesses.py`.

Each input is read on one thread, and must give a model or a ParseError. Some are read again without the fast
path, and must give the same. To cover another format, add a row to `LEAN_HARNESSES`.
"""

import pickle
import zlib
from contextlib import suppress
from functools import cache, partial

from mpsio import ParseError, check, read
from mpsio._base.findings import Findings
from mpsio._base.tuning import override
from mpsio._formats.mps import hints
from mpsio._formats.reading import choose_format, read_as
from mpsio._formats.request import ReadRequest
from mpsio._formats.sdpa.faults import FaultHandler as SdpaFaultHandler
from mpsio._formats.sdpa.parse import Parser as SdpaParser
from mpsio._native.fields import instruction_sets

from . import cbf, mutators, packer, seeds
from .harnesses import MAX_BYTES, MPS_OPTIONS, Harness
from .oracle import agreed, assert_same, assert_valid

_COMPARED_ONE_IN = 16
_WHOLE_ONE_IN = 10  # of the SDPA inputs, which is read as a whole file, with or without the shared header
_GENERAL = {"fast_path": False, "instruction_set": instruction_sets()[-1]}
# A text that reaches `min_threaded_size` is read as a large file is, even on one thread. That route reads a
# faulty file twice, and small chunks are slow too, so most inputs take neither.
_ROUTES = [{"chunk_size": 61}, {"chunk_size": 300, "min_threaded_size": 0}, {"chunk_size": 300}, *[{}] * 13]
_FAST = [
    route | {"instruction_set": instructions} for route in _ROUTES for instructions in instruction_sets()
]


def _outcome(data, tuning, request):
    # The search for a misspelt name is Python, and would take most of the time of a read that fails.
    suggestion, hints.suggestion = hints.suggestion, lambda word, is_known: ""
    try:
        with override(**tuning), request.open(data) as source:
            return read_as(choose_format(source, request, None), source, request)
    except ParseError as error:
        return error.diagnostic
    finally:
        hints.suggestion = suggestion


def _read(choices, data):
    """A checksum of the input makes every choice, so a saved input fails the same way again."""
    rest, choice = divmod(zlib.crc32(data), len(choices))
    rest, setting = divmod(rest, len(_FAST))
    (options, request), tuning = choices[choice], _FAST[setting]
    found = _outcome(data, tuning, request)
    if rest % _COMPARED_ONE_IN == 0:
        expected = _outcome(data, _GENERAL, request)
        # Equal pickles prove equal outcomes, and take much less time to make than snapshots.
        if pickle.dumps(found) != pickle.dumps(expected):
            assert_same(expected, found, tuning, options)


def _lean(format, seeds, options=None, mutate=mutators.mutate_text):
    """Half of the inputs are read with the defaults, and the others with one value of one option."""
    changes = [{name: value} for name, values in (options or {}).items() for value in values]
    common = {"format": format, "threads": 1, "max_bytes": MAX_BYTES}
    changes += [{}] * max(len(changes), 1)
    choices = [(change, ReadRequest(common | change)) for change in changes]
    return Harness(partial(_read, choices), seeds, mutate)


_SDPA_FILES = _lean("sdpa", seeds.plain_sdpa, {"strict": [True]})
_SDPA_REQUEST = ReadRequest({"max_bytes": MAX_BYTES})


@cache
def _sdpa_header():
    parser = SdpaParser(Findings(None, collects=False), nag=False)
    with _SDPA_REQUEST.open(seeds.SDPA_HEADER) as source:
        parser.run(source, 1)
    return parser._header


def _read_sdpa_entries(data):
    """Python reads the header, which would take most of the time. So most inputs share one header."""
    setting, choice = divmod(zlib.adler32(data), 2 * _WHOLE_ONE_IN)
    if choice < 2:
        _SDPA_FILES.run(seeds.SDPA_HEADER * choice + data)
        return
    findings = Findings(None, collects=False)
    parser = SdpaParser(findings, nag=False)
    parser._header, parser._faults = _sdpa_header(), SdpaFaultHandler(findings, _sdpa_header(), False)
    with suppress(ParseError), override(**_FAST[setting % len(_FAST)]), _SDPA_REQUEST.open(data) as source:
        parser.run(source, 1)
        parser.model()


_PACKED_FILES = _lean("mps", seeds.packed_mps, MPS_OPTIONS)


def _read_packed(data):
    """Most inputs get correct check lines, or hardly any would reach the decoder."""
    choice = zlib.adler32(data) % 8
    data = packer.with_new_check_lines(data) if choice else data
    if choice == 1:
        check(data, format="mps", threads=1, max_bytes=MAX_BYTES)
    else:
        _PACKED_FILES.run(data)


_LP_OPTIONS = {
    "duplicates": ["error", "sum", "first", "last"],
    "negative_upper": ["free"],
    "default_lower": [-5.0],
    "default_upper": [5.0],
    "infinity": [3.0],
    "names": [False],
    "strict": [True],
}
_LP_FILES = _lean("lp", seeds.plain_lp, _LP_OPTIONS)
_LP_COMPARED_ONE_IN = 32


def _read_lp(data):
    """A few inputs are also checked, which goes on after errors, and are read on two threads."""
    rest, choice = divmod(zlib.adler32(data), _LP_COMPARED_ONE_IN)
    if choice > 1:
        _LP_FILES.run(data)
        return
    tuning = {"threads": 1 + rest % 2, "chunk_size": (1, 23, 61)[rest % 3]}
    outcome = agreed(check if choice else read, data, [tuning], format="lp", max_bytes=MAX_BYTES)
    if not choice:
        assert_valid(outcome)


_QPLIB_OPTIONS = {
    "duplicates": ["sum", "first", "last"],
    "qmatrix": ["average", "mirror"],
    "names": [False],
    "strict": [True],
}

LEAN_HARNESSES = {
    "cbf-lean": cbf.HARNESS,
    "lp-lean": Harness(_read_lp, seeds.plain_lp, mutators.mutate_lp),
    "mps-lean": _lean("mps", seeds.plain_mps, MPS_OPTIONS),
    "packed-lean": Harness(_read_packed, seeds.packed_mps, mutators.mutate_text),
    "qplib-lean": _lean("qplib", seeds.plain_qplib, _QPLIB_OPTIONS),
    "sdpa-lean": Harness(_read_sdpa_entries, seeds.sdpa_entries, mutators.mutate_text),
}
