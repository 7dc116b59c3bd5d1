"""`scan`: a quick count where a format has one that can be used, and else a full read."""

from typing import Unpack

import numpy as np

from mpsio._base.tuning import tuning
from mpsio._formats.reading import choose_format, make_request, read_as, refuse_sdpa, require_model
from mpsio._formats.request import ReadOptions, ReadRequest, with_defaults
from mpsio._formats.size import Size
from mpsio._formats.table import Format
from mpsio._io.source import Progress, Source, SourceLike
from mpsio._model.model import Model
from mpsio._model.sparse import CscArrays


def scan(source: SourceLike, **options: Unpack[ReadOptions]) -> Size:
    """The sizes that `read` would give, for the same sources and options, at a fraction of the cost.

    This is no check: it issues no warnings, and it can count a file that `read` refuses. It does not look
    for unknown or repeated rows, repeated entries, resumed columns or misspelt numbers, nor into RHS,
    RANGES, SOS, cones and indicators. A file that is cut off, or is not MPS at all, raises `ParseError`.

    LP and ``.npz`` files, pipes, open files, unusual layouts and options that change the model take a
    full read.
    """
    if callable(progress := options.get("progress")):
        options["progress"] = _never_backwards(progress)
    request = make_request(with_defaults({**options, "names": False}), make_matrix=CscArrays)
    refuse_sdpa(request)
    try:
        with request.open(source) as opened:
            row = choose_format(opened, request, Model)
            if row.scan is None or not opened.replayable or not tuning.fast_path:
                return _size_by_reading(row, opened, request)
            if (size := row.scan(opened, request)) is None:
                raise _NeedsFullRead  # leaving the block normally would report the progress as complete
            return size
    except _NeedsFullRead:
        pass
    with request.open(source) as opened:
        return _size_by_reading(choose_format(opened, request, Model), opened, request)


class _NeedsFullRead(Exception):
    """The quick count gave up."""


def _size_by_reading(row: Format, source: Source, request: ReadRequest) -> Size:
    model = require_model(read_as(row, source, request), source)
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
