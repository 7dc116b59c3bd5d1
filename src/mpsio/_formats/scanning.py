"""`scan`: the sizes of a model, from a read that keeps as little as it can."""

from __future__ import annotations  # keeps the signatures in help() short

from typing import Unpack

import numpy as np

from mpsio._formats.options import ReadOptions
from mpsio._formats.reading import choose_format, explained, read_as, refuse_sdpa, require_model
from mpsio._formats.request import ReadRequest
from mpsio._formats.size import Size
from mpsio._io.source import SourceLike
from mpsio._model.model import Model
from mpsio._model.sparse import CscArrays


def scan(source: SourceLike, **options: Unpack[ReadOptions]) -> Size:
    r"""Count the rows, columns and nonzeros that `read` would give, without returning the model.

    The file is read and checked as `read` does it, but no warning is issued. The entries of an MPS file
    are not kept, which saves most of the memory.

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
        If the file is not valid.
    OSError
        If the file cannot be opened or read.
    ValueError
        If an option has a wrong value.

    Examples
    --------
    >>> mpsio.scan(b"NAME\nROWS\n N cost\n L cap\nCOLUMNS\n x cost 1 cap 2\nRHS\nENDATA\n")
    Size(rows=1, cols=1, nonzeros=1, integers=0)
    """
    request = ReadRequest({**options, "names": False}, make_matrix=CscArrays)
    refuse_sdpa(request)
    with request.open(source) as opened:
        row = choose_format(opened, request, Model)
        if row.scan is not None and (size := explained(row.scan, row, opened, request)) is not None:
            return size
        model = require_model(read_as(row, opened, request), opened)
    rows, cols = model.A.shape
    return Size(int(rows), int(cols), int(model.A.nnz), int(np.count_nonzero(model.integrality & 1)))
