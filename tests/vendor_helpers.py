"""Fixed-layout files for the NAG and IMSL routines. An ``@`` opens the line that an error must name."""

import pickle
import warnings

import numpy as np
import pytest
from mps_helpers import card, mps, unmark
from scipy.sparse import csc_array

import mpsio
from mpsio._base.tuning import override


def lines(*parts):
    return "\n".join(parts)


def entry(*fields):
    return card("", *fields)


def marker(kind):
    return entry("M", "'MARKER'", "", f"'{kind}'")


def bounds(*rows):
    """Each row is a type, a column and perhaps a value; ``@`` may stand before the type."""
    return lines("BOUNDS", *(kind[:-2] + card(kind[-2:], "BND", *rest) for kind, *rest in rows))


def cone(name, kind, *members, parameter="0"):
    return lines(f"CSECTION      {name:8}  {parameter:12}   {kind}", *map(entry, members))


NAME = "NAME          DEMO"
ROWS = lines(card("L", "CAP"), card("N", "COST"), card("G", "NEED"))
COLUMNS = lines(
    entry("X", "COST", 1, "CAP", 2),
    entry("X", "NEED", 3),
    entry("Y", "COST", 4, "CAP", 5),
    entry("Z", "NEED", 6),
)
RHS = entry("B", "CAP", 10, "NEED", 1)
RANGES = lines("RANGES", entry("R", "CAP", 4))
BOUNDS = bounds(("UP", "X", 7))
QUADOBJ = lines("QUADOBJ", entry("X", "X", 2))

# Two of everything that can be chosen by name.
CHOICES = {
    "rows": lines(ROWS, card("N", "COST 2")),
    "columns": lines(COLUMNS, entry("Z", "COST 2", 9)),
    "rhs": lines(RHS, entry("B2", "CAP", 20)),
    "tail": lines(RANGES, entry("R2", "CAP", 8), BOUNDS, card("UP", "BND2", "Y", 3)),
}


def deck(tail="", **parts):
    """A model with the rows CAP, COST and NEED and the columns X, Y and Z, with parts replaced."""
    return mps(tail, **{"head": NAME, "rows": ROWS, "columns": COLUMNS, "rhs": RHS} | parts)


def and_row(*more):
    return deck(rows=lines(ROWS, *more))


def and_column(*more, tail=""):
    return deck(tail, columns=lines(COLUMNS, *more))


def quietly(routine, text, *arguments, **options):
    """The result of a call that must not warn."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return routine(text.encode() if isinstance(text, str) else text, *arguments, **options)


def failure(routine, text, *arguments, **options):
    """The error of a file that both paths of the parser must refuse at the marked line."""
    data, line, _ = unmark(text)
    errors = []
    for fast_path in (True, False):
        with override(fast_path=fast_path), pytest.raises(mpsio.ParseError) as caught:
            routine(data, *arguments, **options)
        errors.append(caught.value)
    error, copy = errors[0], pickle.loads(pickle.dumps(errors[1]))
    assert error.line == line, str(error)
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
    return error


def matrix_of(values, rows, starts, row_count):
    """A SciPy matrix from arrays whose rows count from 1."""
    return csc_array((values, rows - 1, starts - starts[0]), shape=(row_count, len(starts) - 1))


def expand(records, shape):
    dense = np.zeros(shape)
    dense[records["row"] - 1, records["column"] - 1] = records["value"]
    return dense.tolist()
