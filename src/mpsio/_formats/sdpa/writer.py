"""A semidefinite program as sparse SDPA."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

import numpy as np

from mpsio._formats.request import WriteRequest
from mpsio._formats.sdpa.parser import format_entries, format_numbers
from mpsio._io.output import Piece, spans, write_pieces
from mpsio._model.sdp_model import SDPModel


def prepare_writing(model: SDPModel, request: WriteRequest) -> Callable[[IO[bytes]], None]:
    return partial(write_pieces, sdpa_pieces(model), lines=len(model.value), threads=request.threads)


def sdpa_pieces(model: SDPModel) -> Iterator[Piece]:
    sizes = " ".join(map(str, model.block_sizes.tolist()))
    yield f"{len(model.c)}\n{len(model.block_sizes)}\n{sizes}\n".encode()
    for span in spans(len(model.c)):
        yield partial(format_numbers, model.c[span])
    yield b"\n"
    matrix, block, row, col = model.matrix, model.block, model.row, model.col
    for span in spans(len(model.value)):
        yield partial(format_entries, matrix[span], block[span], row[span], col[span], model.value[span])
    if model.integrality.any():
        yield b"*INTEGER\n"
        yield "".join(
            f"*{variable + 1}\n" for variable in np.flatnonzero(model.integrality).tolist()
        ).encode()
