"""The sections of an LP file, in the order and the spellings on which the most readers agree."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from mpsio._formats.group_pieces import group_spans, is_not_plus_zero, uneven_spans
from mpsio._formats.lp.directives import SET_NAMES, comment
from mpsio._formats.lp.writer.formatter import ColumnFormatter, GroupHeaders, RowFormatter
from mpsio._formats.lp.writer.naming import Naming, surveyed
from mpsio._formats.lp.writer.rows import RowArrays
from mpsio._io.output import Piece, spans
from mpsio._model.hazards import SEMICONTINUOUS
from mpsio._model.model import Model
from mpsio._model.names import name_arrays
from mpsio._model.parts import Indices
from mpsio._model.records import indicator_arrays, sos_arrays
from mpsio._native.numbers import spell

# With this comment, which Gurobi writes, the reader splits the text on blanks alone.
_SPLITS_ON_BLANKS = b"\\ LP format - for model browsing\n"
_PLAIN_TITLE = re.compile(r"[\w.-]{1,255}", re.ASCII)
# Old readers limit a line to 510 characters.
_LINE_LIMIT, _MOST_TERMS_A_LINE = 500, 8
_WIDEST_NUMBER, _USUAL_NUMBER = 28, 12  # with its sign and blanks
_INTEGER = 1  # the bit of `Model.integrality`


def _is_plus_zero(value: float) -> bool:
    return value == 0 and not np.signbit(value)


def _ascends(values: Indices) -> bool:
    return bool((values[1:] > values[:-1]).all())


class LpText:
    """`pieces` gives the text of a model that LP can hold. `terms` says about how much there is."""

    def __init__(self, model: Model, arrays: RowArrays, names: Naming) -> None:
        self._model, self._arrays, self._names = model, arrays, names
        rows, cols = model.A.shape
        # Only a column that is fixed at 1 carries a constant to every solver. An empty row needs one too.
        self._has_constant = not _is_plus_zero(model.offset) or (rows > 0 and cols == 0)
        columns = names.cols if cols else surveyed("column", [names.constant])
        data, offsets = name_arrays(columns.names)
        self._width = _USUAL_NUMBER + len(data) // len(columns.names)
        terms_a_line = _LINE_LIMIT // (int(np.diff(offsets).max()) + _WIDEST_NUMBER) - 1
        self._columns = ColumnFormatter(
            columns.table, min(max(terms_a_line, 1), _MOST_TERMS_A_LINE), self._width
        )
        self._rows = RowFormatter(self._columns, names.rows.table, arrays)

        self._lazy, self._cuts = np.unique(model.lazy_rows), np.unique(model.cut_rows)
        special = np.concatenate((self._cuts, self._lazy))
        self._plain = np.delete(np.arange(rows), special)
        self._says_positions = bool((special != np.arange(rows - len(special), rows)).any())
        products = len(arrays.products.values) + (0 if model.Q is None else model.Q.nnz)
        self.terms = model.A.nnz + rows + cols + products

    def pieces(self) -> Iterator[Piece]:
        yield from self._head()
        yield from self._objective()
        yield b"Subject To\n"
        yield from self._row_pieces(self._plain, False)
        if len(self._cuts) or len(self._lazy):
            # SCIP counts the row above a header among that section's. Gurobi takes this header only here.
            yield b"Subject To\n"
        for header, rows in ((b"User Cuts\n", self._cuts), (b"Lazy Constraints\n", self._lazy)):
            if len(rows):
                yield header
                yield from self._row_pieces(rows, self._says_positions)
        yield from self._declarations()
        yield from self._ordered_sets()
        yield self._names.keyword("End") + b"\n"

    def _head(self) -> Iterator[bytes]:
        model, names = self._model, self._names
        if names.splits_on_blanks:
            yield _SPLITS_ON_BLANKS
        labels = {field: getattr(model, field) for field in ("name", *SET_NAMES) if getattr(model, field)}
        if _PLAIN_TITLE.fullmatch(model.name):
            yield f"\\Problem name: {labels.pop('name')}\n".encode()
        if labels:
            yield comment("names", labels)
        if names.objective != model.objective_name:
            yield comment("objective", [names.objective, model.objective_name])
        if self._has_constant:
            yield comment("offset", names.constant)
        for field in ("lazy_rows", "cut_rows"):
            if not _ascends(getattr(model, field)):
                yield comment(field, getattr(model, field).tolist())
        if model.indicators:
            rows = indicator_arrays(model.indicators).rows
            sections = np.isin(rows, self._cuts) + 2 * np.isin(rows, self._lazy)
            if not _ascends(order := np.lexsort((rows, sections))):
                yield comment("indicators", np.argsort(order).tolist())

    def _objective(self) -> Iterator[Piece]:
        model, label = self._model, self._names.objective
        yield b"Maximize\n" if model.sense == "max" else b"Minimize\n"
        if label:
            yield f" {label}:".encode()
        for span in spans(len(model.c), self._width):
            yield partial(self._columns.costs, model.c, span.start, span.stop, bool(label))
        if self._has_constant:
            sign = "-" if np.signbit(model.offset) else "+"
            yield f" {sign} {spell(abs(model.offset))} {self._names.constant}".encode()
        if (hessian := model.Q) is not None:
            yield b"\n  + ["
            # The first entry that is stored is on or below the diagonal, so the first piece is not empty.
            columns = np.repeat(np.arange(len(model.c), dtype=hessian.indices.dtype), np.diff(hessian.indptr))
            for span in spans(hessian.nnz, self._width):
                entries = columns[span], hessian.indices[span], hessian.data[span]
                yield partial(self._columns.products, *entries, span.start == 0)
            yield b" ] / 2"
        yield b"\n"

    def _row_pieces(self, rows: Indices, says_positions: bool) -> Iterator[Piece]:
        """Runs of whole rows that have about as many terms each. A label counts as a term."""
        if not len(rows):
            return
        arrays = self._arrays
        sizes = np.diff(arrays.starts).astype(np.int64) + 1
        if len(arrays.product_starts):
            sizes += np.diff(arrays.product_starts)
        totals = np.concatenate(([0], np.cumsum(sizes if len(rows) == len(sizes) else sizes[rows])))
        for start, stop in uneven_spans(totals, self._width):
            yield partial(self._rows.rows, rows[start:stop], says_positions, totals[stop] - totals[start])

    def _declarations(self) -> Iterator[Piece]:
        model, names = self._model, self._names
        lower, upper, kinds = model.col_lower, model.col_upper, model.integrality
        starts_at_zero = lower.view(np.int64) == 0
        is_binary = (kinds == _INTEGER) & starts_at_zero & (upper == 1)
        is_semi = kinds >= SEMICONTINUOUS
        bounded = np.flatnonzero(~(starts_at_zero & (upper == np.inf) | is_binary) | is_semi)
        if len(bounded) or self._has_constant:
            yield b"Bounds\n"
        for span in spans(len(bounded), 2 * self._width):
            yield partial(self._columns.bounds, lower, upper, kinds, bounded[span])
        if self._has_constant:
            yield f" {names.constant} = 1\n".encode()
        is_general = (kinds & _INTEGER).astype(bool) & ~is_binary
        for header, is_listed in (
            ("Binaries", is_binary),
            ("Generals", is_general),
            ("Semi-Continuous", is_semi),
        ):
            if len(listed := np.flatnonzero(is_listed)):
                yield names.keyword(header)
                for span in spans(len(listed), self._width):
                    yield partial(self._columns.listed, listed[span], names.cols.flaws)
                yield b"\n"

    def _ordered_sets(self) -> Iterator[Piece]:
        if not self._model.sos:
            return
        yield self._names.keyword("SOS") + b"\n"
        sets, labels = sos_arrays(self._model.sos), self._names.sets
        # The first two forms serve the sets that need no comment, by their kind.
        closings = b": S1 ::", b": S2 ::"
        forms, choices = [(b" ", 0, closing) for closing in closings], sets.kinds.astype(np.int64) - 1
        for k in np.flatnonzero(self._names.renamed_sets | is_not_plus_zero(sets.priorities)).tolist():
            opening = comment("set", [labels[k], sets.names[k], sets.priorities[k].item()]) + b" "
            forms.append((opening, 0, closings[choices[k]]))
            choices[k] = len(forms) - 1
        headers = GroupHeaders(*name_arrays(labels), choices, forms)
        # Where the text is split on blanks, a name may hold colons, so the last one in the word ends it.
        separator = b": " if self._names.splits_on_blanks else b" : "
        for first, stop in group_spans(sets.starts, self._width):
            yield partial(self._columns.ordered_sets, headers, sets, separator, first, stop)
