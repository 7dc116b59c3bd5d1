"""Counts the sizes of an ordinary MPS file without building its model."""

from operator import itemgetter

import numpy as np

from mpsio._base.errors import ParseError
from mpsio._base.tuning import tuning
from mpsio._formats.mps.options import OTHER_OPTIONS
from mpsio._formats.mps.order import order_fault
from mpsio._formats.mps.parser import Section, Tally, Unusual
from mpsio._formats.mps.recognition import is_packed
from mpsio._formats.mps.rules import KEYWORDS
from mpsio._formats.request import DEFAULTS, ReadRequest
from mpsio._formats.size import Size
from mpsio._io.source import Source
from mpsio._native import pipeline as _pipeline

_INTEGER = np.uint64(1)  # the flag in a column's key
# The options that can change the sizes, or what is refused.
_model_options = itemgetter(*(DEFAULTS.keys() - OTHER_OPTIONS - {"format"}))
_DEFAULT_MODEL_OPTIONS = _model_options(DEFAULTS)


def scan(source: Source, request: ReadRequest) -> Size | None:
    """The sizes, or None if the options or the file need a full read."""
    if _model_options(request.options) != _DEFAULT_MODEL_OPTIONS or is_packed(source.head):
        return None
    tally = Tally(_Headers().enter, tuning.instruction_set)
    try:
        _pipeline.run(tally, source, request.threads_for(source))
    except (Unusual, ParseError):  # the latter is the source's, and the parser may find an earlier fault
        return None
    return _size(tally) if tally.section == Section.TRAILER else None


def _size(tally: Tally) -> Size | None:
    columns, misses = tally.take_keys()
    # Such a set's name may be a column on a line that leaves the set out.
    if tally.bound_set and (columns & ~_INTEGER == np.uint64(tally.bound_set)).any():
        return None
    if len(misses):
        columns.sort()
        misses.sort()
        places = np.searchsorted(columns, misses & ~_INTEGER)
        if places[-1] == len(columns) or (columns[places] ^ misses > _INTEGER).any():
            return None  # a new column, or a line that was misunderstood
        columns[places[misses & _INTEGER != 0]] |= _INTEGER
    return Size(tally.rows, len(columns), tally.nonzeros, int(np.count_nonzero(columns & _INTEGER)))


class _Headers:
    """Follows the order of the sections."""

    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._previous = ""

    def enter(self, header: bytes) -> Section:
        first, *rest = header.split(maxsplit=1)
        word = first.upper().decode("latin-1")
        keyword = KEYWORDS.get(word)
        if keyword is None or (rest and not keyword.has_arguments):
            raise Unusual
        if order_fault(word, keyword.section, self._previous, self._seen) is not None:
            raise Unusual
        self._seen.add(word)
        self._previous = word
        return keyword.section
