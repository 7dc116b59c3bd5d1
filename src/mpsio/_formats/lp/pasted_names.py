"""Finds the columns whose names hold a pasted dash, sign, digit or space.

The grammar takes those for letters, as solvers do, so a term with one is either an error or a new column.
"""

import re
import sys

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import decode, decode_windows, quote
from mpsio._base.findings import Findings
from mpsio._base.pasted import describe_pasted, first_pasted, pasted_kind
from mpsio._formats.arrays import NameArrays

_FIRST_NON_ASCII = 0x80
_DECODED_AT_ONCE = 1 << 20  # bytes


def warn_of_pasted_characters(names: NameArrays, findings: Findings) -> None:
    data, offsets = names
    if data.max(initial=0) < _FIRST_NON_ASCII:
        return
    text = data.tobytes()
    if not (suspects := _suspect_spellings(text)):
        return
    places = [match.start() for match in re.finditer(b"|".join(map(re.escape, suspects)), text)]
    for column in np.unique(np.searchsorted(offsets, places, side="right") - 1):
        name = decode(text[offsets[column] : offsets[column + 1]])
        if character := first_pasted(name):
            code = Code.NW_LP_DASH if pasted_kind(character) == "dash" else Code.NW_LP_PASTED_CHARACTER
            findings.report(code, f"column {quote(name)} {describe_pasted(name)}")


def _suspect_spellings(text: bytes) -> list[bytes]:
    """The bytes of each pasted character that the names may hold. Most files have none."""
    try:
        text.decode()
    except UnicodeDecodeError:  # each name has its own encoding, which may be Windows-1252
        single_bytes = [bytes([byte]) for byte in range(_FIRST_NON_ASCII, 0x100)]
        spellings = [byte for byte in single_bytes if pasted_kind(decode_windows(byte))]
    else:
        spellings = []
    characters = text.decode(errors="ignore")
    is_used = np.zeros(sys.maxunicode + 1, bool)
    for start in range(0, len(characters), _DECODED_AT_ONCE):
        is_used[np.frombuffer(characters[start : start + _DECODED_AT_ONCE].encode("utf-32-le"), "<u4")] = True
    return spellings + [used.encode() for used in map(chr, np.flatnonzero(is_used)) if pasted_kind(used)]
