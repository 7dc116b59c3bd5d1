"""The sections of an MPS file, in the order and the spellings on which the most readers agree."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._base.errors import quote
from mpsio._formats.group_pieces import classes_of, group_spans, is_not_plus_zero
from mpsio._formats.mps.writer.formatter import Formatter, GroupHeaders, NumberTooWide
from mpsio._formats.mps.writer.limits import require_expressible
from mpsio._formats.mps.writer.naming import Label, Naming
from mpsio._formats.mps.writer.rows import INFINITY, row_forms
from mpsio._io.output import BYTES_A_LINE, Piece, lines_a_piece, spans
from mpsio._model.hazards import find_hazards
from mpsio._model.hazards.survey import row_kinds
from mpsio._model.model import Model
from mpsio._model.names import name_arrays, pack_names
from mpsio._model.parts import CONE_KINDS, INDICATOR_KINDS, Floats, Indices, QuadraticRows, quadratic_arrays
from mpsio._model.records import cone_arrays, indicator_arrays, sos_arrays
from mpsio._native.names import NameTable
from mpsio._native.numbers import spell

_ROW_SECTIONS = (b"ROWS\n", b"USERCUTS\n", b"LAZYCONS\n")
_NO_CODE = b"  "
_FIELD_WIDTH = 12
_FIRST = np.zeros(1, np.int32)
# Handing a thread fewer lines than this costs more than formatting them.
_FEW_LINES = 256


def not_plus_zero(values: Floats) -> Indices:
    """The positions of the values that differ from the default, which is plus zero."""
    return np.flatnonzero(is_not_plus_zero(values))


def _piece(job: Callable[[], Any], span: slice) -> Piece:
    return bytes(job()) if span.stop - span.start < _FEW_LINES else job


class MpsText:
    """Settles names and rows, and refuses what cannot be written. `pieces` then gives the text."""

    def __init__(self, model: Model, is_fixed: bool, rename: bool, rounding: bool, threads: int) -> None:
        require_expressible(model, rounding)
        self._model = model
        self._is_fixed, self._rounding = is_fixed, rounding
        self.names = Naming(model, is_fixed, rename, threads)
        self._rows, self._row_names = self.names.rows, self.names.row_names
        self._cols = self.names.cols
        lengths = (
            len(names._data) // max(len(names), 1) for names in (self._row_names, self.names.col_names)
        )
        self._width = BYTES_A_LINE + sum(lengths)
        self._formatter = Formatter(is_fixed, rounding, self._width)
        self._forms = row_forms(model.row_lower, model.row_upper)
        assert isinstance(model.quadratic_rows, QuadraticRows)
        self._terms = model.quadratic_rows
        products = len(quadratic_arrays(self._terms).values) + (0 if model.Q is None else model.Q.nnz)
        self.lines = model.A.nnz + sum(model.A.shape) + products

    def with_fixed_numbers(self) -> "MpsText":
        """The same text, but with each number exact within the 12 characters of a fixed field."""
        result = copy(self)
        result._is_fixed, result._rounding = True, False
        result._formatter = Formatter(True, False, self._width)
        return result

    def warnings(self) -> Iterator[str]:
        """What will not read back exactly, and what other solvers will misread."""
        yield from self._range_warnings()
        as_written = copy(self._model)
        as_written.row_names, as_written.col_names = self._row_names, self.names.col_names
        yield from map(str, find_hazards(as_written, "MPS", self.names.traits))

    def _range_warnings(self) -> Iterator[str]:
        if not len(inexact := self._forms.inexact):
            return
        row = int(inexact[0])
        lower, upper = self._model.row_lower[row].item(), self._model.row_upper[row].item()
        loss = "as infinite" if (self._forms.ranges >= INFINITY).any() else "off in its last digits"
        yield (
            f"no RHS and range give both ends of {len(inexact)} row(s), such as "
            f"{quote(self._row_names[row])} ({lower} to {upper}): one end may read back {loss}; .npz is exact"
        )

    def pieces(self) -> Iterator[Piece]:
        yield f"NAME          {self.names.title}".rstrip(" ").encode() + b"\n"
        if self._model.sense == "max":
            yield b"OBJSENSE\n    MAX\n"
        yield from self._row_sections()
        yield from self._columns()
        yield from self._rhs()
        yield from self._ranges()
        yield from self._bounds()
        yield from self._ordered_sets()
        yield from self._quadratics()
        yield from self._indicators()
        yield from self._cones()
        yield b"ENDATA\n"

    def _pairs(
        self,
        firsts: NameTable,
        i: Indices,
        seconds: NameTable | None,
        j: Indices,
        values: Floats,
        code: bytes = _NO_CODE,
    ) -> Iterator[Piece]:
        for span in spans(len(values), self._width):
            yield _piece(
                partial(self._formatter.pairs, code, firsts, i[span], seconds, j[span], values[span]), span
            )

    def _set_lines(
        self, label: Label, table: NameTable, at: Indices, values: Floats, code: bytes = _NO_CODE
    ) -> Iterator[Piece]:
        return self._pairs(label.table, np.zeros(len(at), np.int32), table, at, values, code)

    def _number(self, value: float, name: str) -> str:
        text = spell(value, self._is_fixed, self._rounding)
        if self._is_fixed and len(text) > _FIELD_WIDTH:
            raise NumberTooWide(value, name, "")
        return text

    def _row_sections(self) -> Iterator[Piece]:
        """A header wherever the kind of row changes, which keeps the rows in their order."""
        yield f"ROWS\n N  {self.names.objective.text}\n".encode()
        kinds = row_kinds(self._model)
        changes = np.flatnonzero(np.diff(kinds, prepend=np.int8(0))).tolist()
        for run, (start, stop) in enumerate(pairwise([0, *changes, len(kinds)])):
            if run:
                yield _ROW_SECTIONS[kinds[start]]
            rows, letters = np.arange(start, stop), self._forms.letters[start:stop]
            for span in spans(stop - start, self._width):
                yield _piece(partial(self._formatter.named, self._rows, rows[span], letters[span]), span)

    def _columns(self) -> Iterator[Piece]:
        yield b"COLUMNS\n"
        matrix, step = self._model.A, lines_a_piece(self._width)
        cols = matrix.shape[1]
        by_entries = matrix.indptr.searchsorted(np.arange(0, matrix.nnz, step, dtype=matrix.indptr.dtype))
        tables = self._rows, self._cols, self.names.objective.table
        for start, stop in pairwise(sorted({*by_entries.tolist(), *range(0, cols, step), cols})):
            yield partial(self._formatter.columns, self._model, *tables, start, stop)

    # A set's name stands only in its lines, so a named set without values gets a line that changes nothing.

    def _rhs(self) -> Iterator[Piece]:
        yield b"RHS\n"  # even if empty: SCIP and CoinUtils need it
        model, label = self._model, self.names.rhs
        rows = not_plus_zero(self._forms.rhs)
        if model.rhs_name and not len(rows):
            rows = _FIRST[: len(self._forms.rhs)]
        if model.offset or (model.rhs_name and not len(rows)):
            yield from self._set_lines(
                label, self.names.objective.table, _FIRST, np.array([0.0 - model.offset])
            )
        yield from self._set_lines(label, self._rows, rows, self._forms.rhs[rows])

    def _ranges(self) -> Iterator[Piece]:
        rows, ranges = self._forms.ranged, self._forms.ranges
        if self._model.ranges_name and not len(rows):
            rows, ranges = self._range_without_effect(np.ones(len(self._forms.rhs), bool))
        if len(rows):
            yield b"RANGES\n"
            yield from self._set_lines(self.names.ranges, self._rows, rows, ranges)

    def _range_without_effect(self, may_use: NDArray[np.bool_]) -> tuple[Indices, Floats]:
        """A row and a range that does not change it: 0 on an equation, or infinity on an inequality."""
        forms = self._forms
        is_plain = may_use & np.isfinite(forms.rhs) & ((forms.rhs != 0) | ~np.signbit(forms.rhs))
        is_plain[self._terms._rows] = False
        is_plain[indicator_arrays(self._model.indicators).rows] = False
        is_plain[self._model.lazy_rows] = is_plain[self._model.cut_rows] = False
        if len(equations := np.flatnonzero(is_plain & (forms.letters == ord("E")))):
            return equations[:1], np.zeros(1)
        rows = np.flatnonzero(is_plain)[:1]
        return rows, np.full(len(rows), np.inf)

    def _bounds(self) -> Iterator[Piece]:
        model, label = self._model, self.names.bounds
        if (
            model.integrality.any()
            or model.col_lower.view(np.int64).any()
            or (model.col_upper != np.inf).any()
        ):
            yield b"BOUNDS\n"
            for span in spans(len(model.c), self._width):
                yield partial(self._formatter.bounds, model, label.table, self._cols, span.start, span.stop)
        elif model.bounds_name and len(model.c):
            yield b"BOUNDS\n"
            yield from self._set_lines(label, self._cols, _FIRST, np.zeros(1), b"LO")

    def _ordered_sets(self) -> Iterator[Piece]:
        if not self._model.sos:
            return
        yield b"SOS\n"
        sets, names = sos_arrays(self._model.sos), pack_names(self.names.sets)
        has_name, has_priority = np.diff(name_arrays(names)[1]) > 0, is_not_plus_zero(sets.priorities)
        is_labelled = np.zeros(len(names), bool)
        is_labelled[self.names.labelled_sets] = True

        def form(k: int) -> tuple[bytes, int, bytes]:
            code = f" S{sets.kinds[k]}".encode()
            if not has_priority[k]:
                return code + b" " * bool(has_name[k]), 0, b"\n"
            closing = f"  {self._number(sets.priorities[k].item(), names[k])}\n".encode()
            return (code + b" SOS       ", 8, closing) if is_labelled[k] else (code + b" ", 18, closing)

        firsts, classes = classes_of(4 * sets.kinds + 2 * has_name + is_labelled, sets.priorities)
        headers = GroupHeaders(*name_arrays(names), classes, list(map(form, firsts)))
        yield from self._groups(headers, sets.starts, sets.columns, sets.weights)

    def _groups(
        self, headers: GroupHeaders, starts: Indices, columns: Indices, weights: Floats | None
    ) -> Iterator[Piece]:
        for first, stop in group_spans(starts, self._width):
            yield partial(self._formatter.groups, headers, self._cols, starts, columns, weights, first, stop)

    def _quadratics(self) -> Iterator[Piece]:
        if (hessian := self._model.Q) is not None:
            yield b"QUADOBJ\n"
            columns = np.repeat(
                np.arange(hessian.shape[1], dtype=hessian.indices.dtype), np.diff(hessian.indptr)
            )
            lower = hessian.indices >= columns
            yield from self._pairs(
                self._cols, columns[lower], self._cols, hessian.indices[lower], hessian.data[lower]
            )
        terms = quadratic_arrays(self._terms)
        for row, (start, stop) in zip(self._terms, pairwise(terms.starts.tolist()), strict=True):
            yield f"QCMATRIX      {self._row_names[row]}\n".encode()
            part = slice(start, stop)
            yield from self._pairs(self._cols, terms.i[part], self._cols, terms.j[part], terms.values[part])

    def _indicators(self) -> Iterator[Piece]:
        if self._model.indicators:
            yield b"INDICATORS\n"
        rows, columns, values, kinds = indicator_arrays(self._model.indicators)
        changes = np.flatnonzero(np.diff(kinds.astype(np.int8), prepend=-1)).tolist()
        for start, stop in pairwise([*changes, len(kinds)]):
            run, code = slice(start, stop), INDICATOR_KINDS[kinds[start]].encode()
            yield from self._pairs(
                self._rows, rows[run], self._cols, columns[run], values[run].astype(float), code
            )

    def _cones(self) -> Iterator[Piece]:
        if not self._model.cones:
            return
        cones, names = cone_arrays(self._model.cones), pack_names(self.names.cones)

        def form(k: int) -> tuple[bytes, int, bytes]:
            parameter = self._number(cones.parameters[k].item(), names[k])
            return b"CSECTION      ", 8, f"  {parameter:12}   {CONE_KINDS[cones.kinds[k]]}\n".encode()

        firsts, classes = classes_of(cones.kinds, cones.parameters)
        headers = GroupHeaders(*name_arrays(names), classes, list(map(form, firsts)))
        yield from self._groups(headers, cones.starts, cones.columns, None)
