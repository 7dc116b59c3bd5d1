"""Finds the dashes that a word processor or a PDF puts in place of minus signs.

The grammar takes them for letters, as solvers do, so a term with one is either an error or a new column.
"""

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import decode, quote
from mpsio._base.findings import Findings
from mpsio._formats.arrays import NameArrays

# The hyphens and dashes of Unicode, and its own minus sign.
DASHES = (*map(chr, range(0x2010, 0x2016)), "\N{MINUS SIGN}")
DASH_MESSAGE = "{word} starts with a typographic dash, which is not a minus sign: write - in its place"
_FIRST_BYTES = (0xE2, 0x96, 0x97)  # of all of them in UTF-8, and of the two that Windows-1252 has


def warn_of_dashes(names: NameArrays, findings: Findings) -> None:
    """Warn of the columns whose names start with a dash."""
    data, offsets = names
    if data.max(initial=0) < min(_FIRST_BYTES):
        return
    for column in np.flatnonzero(np.isin(data[offsets[:-1]], _FIRST_BYTES)):
        name = decode(data[offsets[column] : offsets[column + 1]].tobytes())
        if name.startswith(DASHES):
            findings.report(Code.NW_LP_DASH, DASH_MESSAGE.format(word=f"column {quote(name)}"))
