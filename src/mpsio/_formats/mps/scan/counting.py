"""Counts the sizes of an ordinary MPS file without building its model."""

from operator import itemgetter

import numpy as np

from mpsio._base.errors import ParseError
from mpsio._base.tuning import tuning
from mpsio._formats.mps.options import OTHER_OPTIONS
from mpsio._formats.mps.order import order_fault
from mpsio._formats.mps.parser import CountedChunk, Section, Tally
from mpsio._formats.mps.rules import KEYWORDS
from mpsio._formats.request import DEFAULTS, ReadRequest
from mpsio._formats.size import Size
from mpsio._io.source import Source
from mpsio._native import pipeline as _pipeline
from mpsio._native.fields import Span

_INTEGER = np.uint64(1)  # the flag in a column's key
# The options that can change the sizes, or what is refused.
_model_options = itemgetter(*(DEFAULTS.keys() - OTHER_OPTIONS - {"format"}))
_DEFAULT_MODEL_OPTIONS = _model_options(DEFAULTS)


def scan(source: Source, request: ReadRequest) -> Size | None:
    """The sizes, or None if the options or the file need a full read."""
    if _model_options(request.options) != _DEFAULT_MODEL_OPTIONS:
        return None
    try:
        return _Counter().count(source, request.threads)
    except _Unusual:
        return None


class _Unusual(Exception):
    """The quick count cannot vouch for this file."""


class _Counter:
    """Follows the sections, for mpsio._native.pipeline to drive."""

    def __init__(self) -> None:
        self._tally = Tally(tuning.instruction_set)
        self._seen: set[str] = set()
        self._previous = ""
        self._section = Section.PREAMBLE

    def count(self, source: Source, threads: int) -> Size:
        try:
            _pipeline.run(self, source, threads)
        except ParseError:  # from the source; the parser may find an earlier fault
            raise _Unusual from None
        if self._section != Section.TRAILER:
            raise _Unusual
        columns, misses = self._tally.finish()
        # Such a set's name may be a column on a line that leaves the set out.
        if self._tally.bound_set and (columns & ~_INTEGER == np.uint64(self._tally.bound_set)).any():
            raise _Unusual
        if len(misses):
            columns.sort()
            misses.sort()
            places = np.searchsorted(columns, misses & ~_INTEGER)
            if places[-1] == len(columns) or (columns[places] ^ misses > _INTEGER).any():
                raise _Unusual  # a new column, or a line that was misunderstood
            columns[places[misses & _INTEGER != 0]] |= _INTEGER
        return Size(
            self._tally.rows, len(columns), self._tally.nonzeros, int(np.count_nonzero(columns & _INTEGER))
        )

    @property
    def epoch(self) -> int:
        return self._section

    def new_parsed(self) -> CountedChunk:
        return CountedChunk()

    def prepare(self, chunk: CountedChunk, span: Span) -> int:
        section = self._section
        self._tally.read(chunk, section, span, 0)
        return section

    def commit(self, chunk: CountedChunk, span: Span) -> None:
        section = self._section
        if chunk.section != section:
            self._tally.read(chunk, section, span, 0)
        while True:
            if chunk.gave_up or not self._tally.add(chunk):
                raise _Unusual
            if (header := chunk.header(span)) is None:
                self._section = section
                return
            section = self._enter(header[0])
            self._tally.read(chunk, section, span, header[1])

    def deliver(self, chunk: CountedChunk) -> None:
        """Nothing is left to do."""

    def _enter(self, header: bytes) -> Section:
        first, *rest = header.split(maxsplit=1)
        word = first.upper().decode("latin-1")
        keyword = KEYWORDS.get(word)
        if keyword is None or (rest and not keyword.has_arguments):
            raise _Unusual
        if order_fault(word, keyword.section, self._previous, self._seen) is not None:
            raise _Unusual
        if keyword.section == Section.COLUMNS:
            self._tally.close_rows()
        self._seen.add(word)
        self._previous = word
        return keyword.section
