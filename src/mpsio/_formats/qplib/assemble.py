"""Judges the lists of a QPLIB file, and turns them into the arrays of a model."""

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._base.findings import Findings, StopChecking
from mpsio._formats.arrays import ModelArrays
from mpsio._formats.qplib.lists import Entries, Item
from mpsio._formats.qplib.matrices import by_columns
from mpsio._formats.qplib.naming import names_from
from mpsio._formats.qplib.outline import BINARY, CONTINUOUS, INTEGER, Listed
from mpsio._formats.qplib.quadratic import is_mirrored, quadratic_part
from mpsio._formats.qplib.repeats import Distinct, refuse_second_names, settle_coefficients, settle_settings
from mpsio._formats.request import ReadRequest
from mpsio._io.source import DEFAULT_MAX_BYTES
from mpsio._model.parts import Floats

# A size alone asks for vectors. Any file may have twice the columns of the library's largest instance, and
# more rows and columns only in proportion to its lists.
_FREE_SIZE = 2_000_000
_SIZE_PER_LINE = 10
_BYTES_PER_SIZE = 32  # what a row or column counts for if `max_bytes` is set, which replaces that limit
_MAX_SIZE = 2**31 - 2
# The vectors of bounds, and their values in a file whose type leaves them out.
_BOUNDS = {
    Item.ROW_LOWER: -np.inf,
    Item.ROW_UPPER: np.inf,
    Item.COLUMN_LOWER: -np.inf,
    Item.COLUMN_UPPER: np.inf,
}


class Assembly:
    """`findings` must collect errors, because the lists are not judged in the order of their lines."""

    def __init__(self, listed: Listed, request: ReadRequest, findings: Findings) -> None:
        self._listed, self._request, self._findings = listed, request, findings
        self._duplicates = request.options["duplicates"]

    def judge_without_model(self) -> None:
        """Find the faults that lie before an error. This takes no memory on the word of a size."""
        self._settle_vectors()
        if (entries := self._listed.lists.get(Item.MATRIX)) is not None:
            settle_coefficients(entries, self._duplicates, self._findings)

    def arrays(self) -> ModelArrays:
        """Raises `StopChecking` if the lists make no model."""
        listed, findings, request = self._listed, self._findings, self._request
        self._check_size()
        qmatrix = request.options["qmatrix"] if "qmatrix" in request.given else None
        mirrors = is_mirrored(listed, qmatrix, findings)
        hessian = quadratic_part(listed, Item.QUADRATIC_OBJECTIVE, mirrors, findings)
        row_terms = quadratic_part(listed, Item.QUADRATIC_ROWS, mirrors, findings)
        values, rows, starts = self._matrix()
        settled = self._settle_vectors()
        if findings.has_errors:
            raise StopChecking
        row_lower, row_upper, col_lower, col_upper = (self._bounds(item, settled) for item in _BOUNDS)
        types = self._vector(Item.TYPES, settled)
        if (is_binary := types == BINARY).any():
            np.maximum(col_lower, 0, out=col_lower, where=is_binary)
            np.minimum(col_upper, 1, out=col_upper, where=is_binary)
        self._warn_of_crossed_bounds("row", row_lower, row_upper)
        self._warn_of_crossed_bounds("column", col_lower, col_upper)
        named = listed.lists if request.options["names"] else {}
        col_names = names_from(named.get(Item.COLUMN_NAMES), listed.columns, b"x", findings)
        return ModelArrays(
            c=self._vector(Item.COSTS, settled),
            values=values,
            rows=rows,
            starts=starts.astype(np.uint32),
            col_lower=col_lower,
            col_upper=col_upper,
            integrality=(types != CONTINUOUS).astype(np.uint8),
            row_lower=row_lower,
            row_upper=row_upper,
            lazy_rows=np.zeros(0, np.int32),
            cut_rows=np.zeros(0, np.int32),
            Q=hessian,
            quadratic_rows=row_terms,
            cones=[],
            sos=[],
            indicators=None,
            row_names=names_from(named.get(Item.ROW_NAMES), listed.rows, b"c", findings),
            col_names=col_names,
        )

    def _check_size(self) -> None:
        listed = self._listed
        size, max_bytes = listed.rows + listed.columns, self._request.options["max_bytes"]
        most = _FREE_SIZE + _SIZE_PER_LINE * sum(entries.table.filled for entries in listed.lists.values())
        if max_bytes != DEFAULT_MAX_BYTES:
            most = max_bytes // _BYTES_PER_SIZE
        if size <= min(most, _MAX_SIZE):
            return
        message = (
            f"the file claims {listed.rows:,} rows and {listed.columns:,} columns, "
            f"but it may have only {min(most, _MAX_SIZE):,} together"
        )
        if size <= _MAX_SIZE:
            message += f"; to read it, set max_bytes to at least {size * _BYTES_PER_SIZE:,}"
        self._findings.add(
            Diagnostic(Code.NE_TOO_LARGE, message, line=listed.size_line, path=self._findings.path)
        )
        raise StopChecking

    def _matrix(self) -> tuple[Floats, NDArray[np.int32], NDArray[np.int64]]:
        size = self._listed.columns
        if (entries := self._listed.lists.get(Item.MATRIX)) is None:
            return np.zeros(0), np.zeros(0, np.int32), np.zeros(size + 1, np.int64)
        rows, columns = entries.indices
        if (matrix := by_columns(rows, columns, entries.values, size)) is None:
            (rows, columns), values = settle_coefficients(entries, self._duplicates, self._findings)
            kept = values != 0
            matrix = by_columns(rows[kept], columns[kept], values[kept], size)
            assert matrix is not None
        return matrix

    def _settle_vectors(self) -> dict[Item, Distinct]:
        settled: dict[Item, Distinct] = {}
        for item, entries in self._listed.lists.items():
            if item == Item.COSTS:
                settled[item] = settle_coefficients(entries, self._duplicates, self._findings)
            elif item in _BOUNDS:
                settled[item] = settle_settings(entries, self._findings)
            elif item == Item.TYPES:
                self._check_types(entries)
                settled[item] = settle_settings(entries, self._findings)
            elif item in (Item.COLUMN_NAMES, Item.ROW_NAMES):
                refuse_second_names(entries, self._findings)
        return settled

    def _check_types(self, entries: Entries) -> None:
        types = entries.values
        if len(wrong := np.flatnonzero((types != CONTINUOUS) & (types != INTEGER) & (types != BINARY))):
            message = f"a column's type must be 0, 1 or 2, not {float(types[wrong[0]])!r}"
            entries.report(self._findings, Code.NE_QPLIB_ILLEGAL_NUMBER, message, int(wrong[0]), len(wrong))

    def _vector(self, item: Item, settled: dict[Item, Distinct]) -> Floats:
        listed = self._listed
        size = listed.rows if item in (Item.ROW_LOWER, Item.ROW_UPPER) else listed.columns
        vector = np.full(size, listed.defaults.get(item, _BOUNDS.get(item)), np.float64)
        if item in settled:
            (indices,), values = settled[item]
            vector[indices] = values
        return vector

    def _bounds(self, item: Item, settled: dict[Item, Distinct]) -> Floats:
        bounds, infinity = self._vector(item, settled), self._listed.infinity
        if infinity < np.inf:
            np.copysign(np.inf, bounds, out=bounds, where=np.abs(bounds) >= infinity)
        return bounds

    def _warn_of_crossed_bounds(self, role: str, lower: Floats, upper: Floats) -> None:
        if len(crossed := np.flatnonzero(lower > upper)):
            first = crossed[0]
            message = (
                f"{role} {first + 1} has the lower bound {float(lower[first])!r}, "
                f"which is above its upper bound {float(upper[first])!r}"
            )
            self._findings.report(Code.NW_QPLIB_CROSSED_BOUNDS, message, count=len(crossed))
