"""Finds the places that an item gives twice."""

from collections.abc import Iterable

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._base.findings import Findings
from mpsio._formats.cbf.contents import Contents, Int32s


def report_repeats(contents: Contents, keywords: Iterable[str], findings: Findings) -> None:
    """Report the first repeat in each of these items."""
    for keyword in keywords:
        item = contents.coordinates.get(keyword)
        if item is None or (repeat := _first_repeat(item.indices)) is None:
            continue
        first, second = map(item.table.line_of, repeat)
        place = " ".join(str(index[repeat[0]]) for index in item.indices)
        message = f"{keyword} gives '{place}' twice, first on line {first}"
        if len(item.indices) > 2:
            message += "; an entry of a symmetric matrix stands for both triangles"
        findings.add(Diagnostic(Code.NE_CBF_REPEAT, message, line=second, path=findings.path))


def _first_repeat(indices: list[Int32s]) -> tuple[int, int] | None:
    """The positions of the first entry that repeats a place, after that of the entry that it repeats."""
    if (indices[0][1:] > indices[0][:-1]).all():
        return None
    order = np.lexsort(indices)
    is_repeat = np.logical_and.reduce([np.diff(index[order]) == 0 for index in indices])
    if not is_repeat.any():
        return None
    earlier, later = order[:-1][is_repeat], order[1:][is_repeat]
    first = later.argmin()
    return int(earlier[first]), int(later[first])
