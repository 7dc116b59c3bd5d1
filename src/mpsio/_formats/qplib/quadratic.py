"""Decides what an entry off the diagonal means, and builds the quadratic parts of a model accordingly."""

import re
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.findings import Findings
from mpsio._base.tuning import tuning
from mpsio._formats.qplib.lists import Item
from mpsio._formats.qplib.matrices import symmetric
from mpsio._formats.qplib.outline import Listed

_LIBRARY_NAME = re.compile(rb"QPLIB_\d+")
_DOUBT = (
    "the file does not tell whether an entry 'i j v' off the diagonal is the term v x_i x_j / 2, as in the "
    "QPLIB library, or v x_i x_j, as in CUTEst and GALAHAD. It is read as the first; "
    "use qmatrix='average' to confirm that, or qmatrix='mirror' for the second"
)


def is_mirrored(listed: Listed, qmatrix: str | None, findings: Findings) -> bool:
    """Whether an entry off the diagonal stands for its mirror image too. `qmatrix` is None unless given."""
    if qmatrix is not None:
        return qmatrix == "mirror"
    if _LIBRARY_NAME.fullmatch(listed.name):
        return False
    if b"CUTEst" in listed.remark:
        return True
    for item in (Item.QUADRATIC_OBJECTIVE, Item.QUADRATIC_ROWS):
        if (entries := listed.lists.get(item)) is not None:
            is_off = entries.indices[-2] != entries.indices[-1]
            if count := int(is_off.sum()):
                entries.report(findings, Code.NW_QPLIB_OFF_DIAGONAL, _DOUBT, int(is_off.argmax()), count)
    return False


def quadratic_part(listed: Listed, item: Item, mirrors: bool, findings: Findings) -> Any:
    """The field of `ModelArrays` for the objective or the rows."""
    if (entries := listed.lists.get(item)) is None:
        return None
    # A model's objective has x'Qx/2, as the file does, but its rows have x'Px.
    rows, scale = (entries.indices[0], 0.5) if item == Item.QUADRATIC_ROWS else (None, 1.0)
    firsts, seconds = entries.indices[-2:]
    other_scale = scale if mirrors else scale / 2
    part, (pairs, first_pair), (overflows, first_overflow) = symmetric(
        rows,
        firsts,
        seconds,
        entries.values,
        scale,
        other_scale,
        listed.rows,
        listed.columns,
        tuning.fast_path,
    )
    if pairs:
        message = f"both triangles of {item} hold this pair of columns; the values are summed"
        entries.report(findings, Code.NW_QPLIB_BOTH_TRIANGLES, message, first_pair, pairs)
    if overflows:
        message = f"the sum of this entry of {item} and its repeats overflows"
        entries.report(findings, Code.NE_QPLIB_ILLEGAL_NUMBER, message, first_overflow, overflows)
    return part
