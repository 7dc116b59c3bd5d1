"""`scan`: a quick count where a format has one that can be used, and else a full read."""

from __future__ import annotations  # keeps the signatures in help() short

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
    r"""Count the rows, columns and nonzeros that `read` would give, without building the model.

    This does not check the file: it issues no warnings, and it can count a file that `read` refuses. It does
    not look for unknown or repeated rows, repeated entries, resumed columns or misspelt numbers, nor into
    RHS, RANGES, SOS, cones and indicators.

    LP and ``.npz`` files, pipes, open files, unusual layouts and options that change the model take a
    full read.

    Parameters
    ----------
    source : path, URL, bytes or open file
        An MPS, QPS, LP or ``.npz`` file, in any form that `read` takes. SDPA files are refused.
    **options
        The options of `read`.

    Returns
    -------
    Size
        The numbers of rows, columns, nonzeros and integer columns.

    Raises
    ------
    ParseError
        If the file is cut off or is not a model, or if a full read finds a fault.
    OSError
        If the file cannot be opened or read.
    ValueError
        If an option has a wrong value.

    Examples
    --------
    >>> mpsio.scan(b"NAME\nROWS\n N cost\n L cap\nCOLUMNS\n x cost 1 cap 2\nRHS\nENDATA\n")
    Size(rows=1, cols=1, nonzeros=1, integers=0)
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
