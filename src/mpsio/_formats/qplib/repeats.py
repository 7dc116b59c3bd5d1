"""Settles the entries that a list gives more than once, by the rules for MPS."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.findings import Findings
from mpsio._formats.qplib.lists import Entries
from mpsio._model.parts import Floats

_Positions = NDArray[np.intp]


class Distinct(NamedTuple):
    """Entries without repeats, sorted by their indices."""

    indices: list[NDArray[np.int32]]
    values: Floats


class _Sorted:
    """The entries in the order of their indices. Equal ones keep the order of their lines."""

    def __init__(self, entries: Entries, keys: NDArray[np.int32] | NDArray[np.int64]) -> None:
        self._entries = entries
        self.order = np.argsort(keys, kind="stable")
        keys = keys[self.order]
        self.is_first = np.concatenate([[True], keys[1:] != keys[:-1]])
        self.firsts = np.flatnonzero(self.is_first)
        self.lasts = np.append(self.firsts[1:], len(keys)) - 1
        self.repeats = np.flatnonzero(~self.is_first)

    def distinct(self, values: Floats) -> Distinct:
        return Distinct([array[self.order[self.firsts]] for array in self._entries.indices], values)

    def report(
        self, findings: Findings, code: Code, places: _Positions, earlier: _Positions, outcome: str
    ) -> None:
        """Report the first of the repeats at `places`, each of which repeats the entry at `earlier`."""
        if not len(places):
            return
        entries, first = self._entries, self.order[places].argmin()
        entry = int(self.order[places[first]])
        indices = " ".join(str(array[entry] + 1) for array in entries.indices)
        line = entries.table.line_of(int(self.order[earlier[first]]))
        message = f"entry '{indices}' of {entries.item} is also given on line {line}; {outcome}"
        entries.report(findings, code, message, entry, len(places))


def _sorted_unless_ascending(entries: Entries) -> _Sorted | None:
    first, *others = entries.indices
    keys = first.astype(np.int64) << 32 | others[0] if others else first
    return None if (keys[1:] > keys[:-1]).all() else _Sorted(entries, keys)


def settle_coefficients(entries: Entries, duplicates: str, findings: Findings) -> Distinct:
    """The costs or the matrix, as the option `duplicates` asks."""
    if (found := _sorted_unless_ascending(entries)) is None:
        return Distinct(entries.indices, entries.values)
    values = entries.values[found.order]
    if duplicates in ("first", "last"):
        return found.distinct(values[found.firsts if duplicates == "first" else found.lasts])
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.add.reduceat(values, found.firsts)
    if duplicates == "error":
        _refuse_repeats(found, values, findings)
    else:
        lasts = found.lasts[~np.isfinite(sums)]
        found.report(findings, Code.NE_QPLIB_ILLEGAL_NUMBER, lasts, lasts - 1, "their sum overflows")
    return found.distinct(sums)


def _refuse_repeats(found: _Sorted, values: Floats, findings: Findings) -> None:
    """Two values are an error unless one of them is zero."""
    nonzeros = np.flatnonzero(values)
    cells = np.cumsum(found.is_first)[nonzeros]
    clashes = cells[1:] == cells[:-1]
    refused = nonzeros[1:][clashes]
    advice = "to accept that, use duplicates='sum', 'first' or 'last'"
    found.report(findings, Code.NE_QPLIB_REPEAT, refused, nonzeros[:-1][clashes], advice)
    others = np.setdiff1d(found.repeats, refused, assume_unique=True)
    found.report(findings, Code.NW_QPLIB_REPEAT, others, others - 1, "one value is 0, so the other is kept")


def settle_settings(entries: Entries, findings: Findings) -> Distinct:
    """Bounds or types, of which the last counts."""
    if (found := _sorted_unless_ascending(entries)) is None:
        return Distinct(entries.indices, entries.values)
    values = entries.values[found.order]
    changes = found.repeats[values[found.repeats] != values[found.repeats - 1]]
    found.report(findings, Code.NW_QPLIB_REPEAT, changes, changes - 1, "the last value is kept")
    return found.distinct(values[found.lasts])


def refuse_second_names(entries: Entries, findings: Findings) -> None:
    if (found := _sorted_unless_ascending(entries)) is not None:
        found.report(findings, Code.NE_QPLIB_REPEAT, found.repeats, found.repeats - 1, "it can have one name")
