"""Writes MPS for the table of formats."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO

from mpsio._base.errors import quote, warn
from mpsio._formats.mps.writer.formatter import NumberTooWide
from mpsio._formats.mps.writer.read_back import verified_text
from mpsio._formats.mps.writer.sections import MpsText
from mpsio._formats.request import WriteRequest
from mpsio._io.output import Piece, write_pieces
from mpsio._model.model import Model


def prepare_writing(model: Model, request: WriteRequest) -> Callable[[IO[bytes]], None]:
    """Refuse what MPS cannot hold, issue the warnings, and return the function that writes the text."""
    text = MpsText(model, request.is_fixed, request.rename, request.rounding, request.threads)
    pieces: Iterable[Piece] = text.pieces()
    lines_to_format = text.lines
    if text.names.refusal is not None:
        with _explaining_wide_numbers():
            pieces = [verified_text(model, text, request.is_fixed, request.rounding, request.threads)]
        lines_to_format = 0
    for message in text.warnings():
        warn(UserWarning(message))

    def fill(file: IO[bytes]) -> None:
        with _explaining_wide_numbers():
            write_pieces(pieces, file, lines_to_format, request.threads)

    return fill


@contextmanager
def _explaining_wide_numbers() -> Iterator[None]:
    try:
        yield
    except NumberTooWide as error:
        value, *names = error.args
        raise ValueError(
            f"{value!r} (at {', '.join(quote(name) for name in names if name)}) needs more than the 12 "
            "characters of the fixed layout: write with layout='free' or rounding=True"
        ) from None
