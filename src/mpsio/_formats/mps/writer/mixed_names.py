"""MPS text for a model that has both names with a blank and names of over 8 characters.

A name with a blank needs the fixed columns, which a long name does not fit, so the two cannot share a line.
A line of RHS, RANGES or BOUNDS may leave out the name of its set, once an earlier line has given it.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from mpsio._formats.mps.writer.naming import FIXED_WIDTH, Label
from mpsio._formats.mps.writer.sections import MpsText, not_plus_zero
from mpsio._io.output import Piece
from mpsio._model.parts import Floats, Indices
from mpsio._native.names import index_names

_NO_SET = Label("", index_names(np.frombuffer(b" ", np.uint8), np.array([0, 1], np.int64)))


def _can_share_a_line(name: str, others: Sequence[str]) -> NDArray[np.bool_]:
    has_blank, is_long = " " in name, len(name) > FIXED_WIDTH
    clashes = [(has_blank and len(other) > FIXED_WIDTH) or (is_long and " " in other) for other in others]
    return ~np.array(clashes, bool)


class MixedNamesText(MpsText):
    """The same text as `plain`, but each set is named only on the lines that have room for its name."""

    def __init__(self, plain: MpsText) -> None:
        vars(self).update(vars(plain))

    def _row_lines(self, name: Label, rows: Indices, values: Floats) -> Iterator[Piece]:
        fits = _can_share_a_line(name.text, self._row_names)[rows]
        yield from self._set_lines(name, self._rows, rows[fits], values[fits])
        yield from self._set_lines(_NO_SET, self._rows, rows[~fits], values[~fits])

    def _rhs(self) -> Iterator[Piece]:
        yield b"RHS\n"
        name, objective = self.names.rhs, self.names.objective
        fitting = np.flatnonzero(_can_share_a_line(name.text, self._row_names))
        rows = np.union1d(not_plus_zero(self._forms.rhs), fitting[: bool(self._model.rhs_name)])
        offset = np.zeros(1, np.int32), np.array([0.0 - self._model.offset])
        objective_fits = _can_share_a_line(name.text, [objective.text])[0]
        if objective_fits and (self._model.offset or (self._model.rhs_name and not len(fitting))):
            yield from self._set_lines(name, objective.table, *offset)
        yield from self._row_lines(name, rows, self._forms.rhs[rows])
        if self._model.offset and not objective_fits:
            yield from self._set_lines(_NO_SET, objective.table, *offset)

    def _ranges(self) -> Iterator[Piece]:
        rows, ranges = self._forms.ranged, self._forms.ranges
        fits = _can_share_a_line(self.names.ranges.text, self._row_names)
        if self._model.ranges_name and not fits[rows].any():
            spare_row, spare_range = self._range_without_effect(fits)
            rows, ranges = np.concatenate((spare_row, rows)), np.concatenate((spare_range, ranges))
        if len(rows):
            yield b"RANGES\n"
            yield from self._row_lines(self.names.ranges, rows, ranges)

    def _bounds(self) -> Iterator[Piece]:
        model, name = self._model, self.names.bounds
        fits = _can_share_a_line(name.text, self.names.col_names)
        has_lines = (model.integrality != 0) | (model.col_lower.view(np.int64) != 0)
        has_lines |= model.col_upper != np.inf
        yield b"BOUNDS\n"
        if model.bounds_name and not (fits & has_lines).any():
            spare = np.flatnonzero(fits)[:1]
            yield from self._set_lines(name, self._cols, spare, np.zeros(len(spare)), b"LO")
        for set_name, chosen in ((name, fits), (_NO_SET, ~fits)):
            for k in np.flatnonzero(chosen & has_lines).tolist():
                yield bytes(self._formatter.bounds(model, set_name.table, self._cols, k, k + 1))
