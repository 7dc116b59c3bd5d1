"""The solution files of the QPLIB library, which use the names of its GAMS sources.

Those call the objective `objvar`. A column is a letter for its type, and a number that counts
`objvar` as the first.
"""

import re

from mpsio._model.model import Model
from mpsio._model.names import Names, pack_names

OBJECTIVE = "objvar"
_OBJECTIVE_FIRST = re.compile(rb"\s*objvar[ \t]")
_COLUMN_FIRST = re.compile(rb"\s*[xbi][0-9]+[ \t]")
_COLUMN = re.compile(r"[xbi]([0-9]{1,18})")
_LIBRARY_NAME = re.compile(r"QPLIB_[0-9]+")
_FIRST_NUMBER = 2


def is_library_form(text: bytes, model: Model) -> bool:
    """The form leaves out zeros, and so lacks even the objective if that is zero."""
    if _OBJECTIVE_FIRST.match(text):
        return OBJECTIVE not in model.col_names
    return bool(
        not len(model.col_names) and _LIBRARY_NAME.fullmatch(model.name) and _COLUMN_FIRST.match(text)
    )


def numbered_names(count: int) -> Names:
    """The names that the columns have if they are continuous."""
    return pack_names(f"x{_FIRST_NUMBER + column}" for column in range(count))


def numbered_column(name: str, count: int) -> int:
    """The column that a name of any type stands for, or -1."""
    column = int(found[1]) - _FIRST_NUMBER if (found := _COLUMN.fullmatch(name)) else -1
    return column if 0 <= column < count else -1
