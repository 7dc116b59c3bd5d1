"""`scan`: the sizes of a model, from a read that keeps as little as it can."""

from __future__ import annotations  # keeps the signatures in help() short

from typing import Unpack

import numpy as np

from mpsio._formats.identify import is_conic
from mpsio._formats.options import ReadOptions
from mpsio._formats.reading import choose_format, explained, read_as, refuse_other_formats, require_class
from mpsio._formats.request import ReadRequest
from mpsio._formats.size import Size
from mpsio._io.source import SourceLike
from mpsio._model.conic_model import ConicModel
from mpsio._model.model import Model
from mpsio._model.sparse import CscArrays


def scan(source: SourceLike, **options: Unpack[ReadOptions]) -> Size:
    r"""Count the rows, columns and nonzeros that `read` or `read_cbf` would give, and keep no model.

    The file is read and checked as `read` does it, but no warning is issued. The entries of an MPS file
    are not kept, which saves most of the memory.

    Parameters
    ----------
    source : path, URL, bytes or open file
        An MPS, QPS, LP, QPLIB, CBF or ``.npz`` file, in any form that `read` takes. SDPA files are refused.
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
    refuse_other_formats(request, Model, ConicModel)
    with request.open(source) as opened:
        row = choose_format(opened, request, ConicModel if is_conic(opened) else Model)
        if row.scan is not None and (size := explained(row.scan, row, opened, request)) is not None:
            return size
        found = read_as(row, opened, request)
        model = found if isinstance(found, ConicModel) else require_class(found, opened, Model)
    rows, cols = model.A.shape
    return Size(int(rows), int(cols), int(model.A.nnz), int(np.count_nonzero(model.integrality & 1)))
