"""Writes a solution in MIPLIB's form."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mpsio._base.errors import quote
from mpsio._formats.solution.columns import values_for
from mpsio._formats.solution.lines import format_lines
from mpsio._io.output import spans
from mpsio._model.model import Model
from mpsio._model.names import name_arrays
from mpsio._model.parts import Floats


def check_names(model: Model) -> None:
    """Raise `ValueError` for a column name that would not read back."""
    values = values_for(model)
    data, offsets = name_arrays(model.col_names)
    if len(blanks := np.flatnonzero(data <= ord(" "))):
        column = int(offsets.searchsorted(blanks[0], "right")) - 1
    else:
        column = max(values.position(name) for name in (b"", b"=obj=", b"=infeas="))
    if column >= 0:
        raise ValueError(
            f"column {column} is named {quote(model.col_names[column])}, which a solution file cannot hold: "
            "a name must be one word, and not =obj= or =infeas="
        )


def pieces(x: Floats, objective: float, model: Model) -> Iterator[Any]:
    """The text of the file, as bytes-like objects."""
    yield f"=obj= {objective!r}\n".encode()
    data, offsets = name_arrays(model.col_names)
    for span in spans(len(x)):
        yield memoryview(format_lines(data, offsets[span.start : span.stop + 1], x[span]).data)
