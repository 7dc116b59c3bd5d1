"""A model's sizes without the model: a quick count where the file is ordinary, and a full read where not."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.tuning import tuning
from mpsio._formats.mps.options import OTHER_OPTIONS
from mpsio._formats.mps.order import order_fault
from mpsio._formats.mps.parser import CountedChunk, Section, Tally
from mpsio._formats.mps.rules import KEYWORDS
from mpsio._formats.reading import _Request, _with_defaults
from mpsio._io.source import MAX_MPS_LINE, Progress, Source, SourceLike
from mpsio._model.model import Model
from mpsio._native import pipeline as _pipeline
from mpsio._native.fields import Span

_INTEGER = np.uint64(1)  # the flag in a column's key


@dataclass(frozen=True)
class Size:
    """The shape and entry count of a model's ``A``, and how many columns are integer or semi-integer."""

    rows: int
    cols: int
    nonzeros: int
    integers: int


def scan(source: SourceLike, **options: Any) -> Size:
    """The sizes that `read` would give, for the same sources and options, at a fraction of the cost.

    This is no check: it issues no warnings, and it can count a file that `read` refuses. It does not look
    for unknown or repeated rows, repeated entries, resumed columns or misspelt numbers, nor into RHS,
    RANGES, SOS, cones and indicators. A file that is cut off, or is not MPS at all, raises `ParseError`.

    Pipes, open files, ``.npz`` files, unusual layouts and options that change the model take a full read.
    """
    if callable(options.get("progress")):
        options["progress"] = _never_backwards(options["progress"])
    request = _Request(_with_defaults(options | {"names": False}))
    request.refuse_sdpa()
    options.pop("format", None)  # the request has it, and it changes no size
    try:
        with request.open(source, MAX_MPS_LINE) as opened:
            is_text = opened.archive is None
            if is_text and opened.replayable and tuning.fast_path and options.keys() <= OTHER_OPTIONS:
                return _Counter().count(opened, request.threads)
            return _size_by_reading(request, opened)
    except _Unusual:
        pass
    with request.open(source, MAX_MPS_LINE) as opened:
        return _size_by_reading(request, opened)


def _size_by_reading(request: _Request, source: Source) -> Size:
    model = request.load(source) if source.archive else request.parse(source)
    if not isinstance(model, Model):
        message = "this is a semidefinite program: read it with mpsio.read_sdpa"
        raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=source.path))
    rows, cols = model.A.shape
    return Size(int(rows), int(cols), int(model.A.nnz), int(np.count_nonzero(model.integrality & 1)))


def _never_backwards(progress: Progress) -> Progress:
    """A full read starts again where the quick count gave up."""
    furthest = 0

    def report(done: int, total: int | None) -> None:
        nonlocal furthest
        if done >= furthest:
            furthest = done
            progress(done, total)

    return report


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
