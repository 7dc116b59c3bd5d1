"""Puts the items of a CBF file together as a `ConicModel`.

The file's ``Ax + b`` is the model's ``b - Ax``, so the matrix is negated. The rows are those of CON, one
for each variable of VAR that is not free, the triangles of PSDCON, and those of PSDVAR.
"""

from typing import Any

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._base.findings import Findings, StopChecking
from mpsio._formats.cbf.contents import MAX_SIZE, Contents, Int32s, Int64s
from mpsio._formats.cbf.loops import negated_columns
from mpsio._formats.cbf.repeats import report_repeats
from mpsio._io.source import DEFAULT_MAX_BYTES
from mpsio._model.conic_cones import FREE, POWER, PSD, ConicCones, starts_of
from mpsio._model.parts import Floats
from mpsio._model.sparse import MakeMatrix, index_type

# A size in the file asks for vectors without listing anything. Unless `max_bytes` is set, they may take
# this much, and more for each coordinate. A matrix variable with the side 3,000 passes in any file.
_FREE_BYTES = 256 << 20
_BYTES_A_COORDINATE = 1 << 10
_BYTES_A_COLUMN = 17  # its cost, its integrality and its start
_BYTES_A_ROW = 8
_BYTES_AN_ENTRY = 28  # as coordinates, and then in the matrix
_MATRIX_ITEMS = ("ACOORD", "FCOORD", "HCOORD")


class Assembly:
    def __init__(self, contents: Contents, findings: Findings, max_bytes: int) -> None:
        self._contents, self._findings = contents, findings
        variables, constraints = contents.cones["VAR"], contents.cones["CON"]
        self._is_cone = variables.kinds != FREE
        self._triangles = {item: _triangle(sides.astype(np.int64)) for item, sides in contents.sides.items()}
        # These sums are floats, which cannot overflow, and are exact for any size that passes.
        sums = {item: int(sizes.sum(dtype=np.float64)) for item, sizes in self._triangles.items()}
        self._cone_sizes = variables.sizes.compress(self._is_cone)
        in_cones = int(self._cone_sizes.sum(dtype=np.int64))
        self._first_matrix_row = constraints.total + in_cones
        self._rows = self._first_matrix_row + sums["PSDCON"] + sums["PSDVAR"]
        self._cols = variables.total + sums["PSDVAR"]
        self._require_room(in_cones + sums["PSDVAR"], max_bytes, sums)

    def _require_room(self, unit_entries: int, max_bytes: int, matrix_sizes: dict[str, int]) -> None:
        contents = self._contents
        weights = sum(int(cones.weight_counts.sum()) for cones in contents.cones.values())
        needed = _BYTES_A_COLUMN * self._cols + _BYTES_A_ROW * self._rows
        needed += _BYTES_AN_ENTRY * (unit_entries + weights)
        if max_bytes == DEFAULT_MAX_BYTES:
            listed = sum(item.table.filled for item in contents.coordinates.values())
            max_bytes = min(max_bytes, _FREE_BYTES + _BYTES_A_COORDINATE * listed)
        message = f"the model has {self._rows:,} rows and {self._cols:,} columns"
        if max(self._rows, self._cols) > MAX_SIZE:
            message += f", and the limit for each is {MAX_SIZE:,}"
        elif needed > max_bytes:
            message += (
                f", whose vectors need {needed:,} bytes, and the limit for this file is {max_bytes:,};"
                " set max_bytes to at least that need to read it"
            )
        else:
            return
        sizes = matrix_sizes | {item: cones.total for item, cones in contents.cones.items()}
        line = contents.keyword_lines.get(max(sizes, key=sizes.__getitem__))
        self._findings.add(Diagnostic(Code.NE_TOO_LARGE, message, line=line, path=self._findings.path))
        raise StopChecking

    def fields(self, make_matrix: MakeMatrix) -> dict[str, Any]:
        """Each field of the model but its warnings. Raises `StopChecking` if a coordinate repeats."""
        contents, items = self._contents, self._contents.coordinates
        report_repeats(
            contents, [keyword for keyword in items if keyword not in _MATRIX_ITEMS], self._findings
        )
        if (columns := negated_columns(self._matrix_parts(), self._cols)) is None:
            report_repeats(contents, _MATRIX_ITEMS, self._findings)
            raise StopChecking
        values, rows, starts = columns
        kind = index_type(len(values), self._rows, self._cols)
        rows, starts = rows.astype(kind, copy=False), starts.astype(kind, copy=False)

        c, b, integrality = np.zeros(self._cols), np.zeros(self._rows), np.zeros(self._cols, np.uint8)
        if item := items.get("OBJACOORD"):
            c[item.indices[0]] = item.values
        if item := items.get("OBJFCOORD"):
            c[self._columns_of(*item.indices)] = _with_mirror(item.values, *item.indices[-2:])
        if item := items.get("BCOORD"):
            b[item.indices[0]] = item.values
        if item := items.get("DCOORD"):
            b[self._rows_of(*item.indices)] = item.values
        if item := items.get("INT"):
            integrality[item.indices[0]] = 1
        return {
            "c": c,
            "A": make_matrix(values, rows, starts, (self._rows, self._cols)),
            "b": b,
            "cones": self._cones(),
            "Q": None,
            "offset": contents.offset,
            "sense": contents.sense,
            "integrality": integrality,
        }

    def _matrix_parts(self) -> list[tuple[Int32s, Int32s, Floats]]:
        """In the order of their rows, so that most columns need no sorting."""
        items, variables = self._contents.coordinates, self._contents.cones["VAR"]
        parts = []
        if item := items.get("ACOORD"):
            parts.append((item.indices[0], item.indices[1], item.values))
        if item := items.get("FCOORD"):
            values = _with_mirror(item.values, *item.indices[-2:])
            parts.append((item.indices[0], self._columns_of(*item.indices[1:]), values))
        if len(self._cone_sizes):
            cols = np.flatnonzero(np.repeat(self._is_cone, variables.sizes)).astype(np.int32)
            parts.append(_unit_rows(cols, self._first_matrix_row))
        if item := items.get("HCOORD"):
            parts.append((self._rows_of(item.indices[0], *item.indices[2:]), item.indices[1], item.values))
        if self._cols > variables.total:
            parts.append(_unit_rows(np.arange(variables.total, self._cols, dtype=np.int32), self._rows))
        return parts

    def _rows_of(self, matrices: Int32s, rows: Int32s, cols: Int32s) -> Int32s:
        starts = self._first_matrix_row + starts_of(self._triangles["PSDCON"])
        return _places(starts[matrices], rows, cols)

    def _columns_of(self, matrices: Int32s, rows: Int32s, cols: Int32s) -> Int32s:
        starts = self._contents.cones["VAR"].total + starts_of(self._triangles["PSDVAR"])
        return _places(starts[matrices], rows, cols)

    def _cones(self) -> ConicCones:
        variables, constraints = self._contents.cones["VAR"], self._contents.cones["CON"]
        triangles = np.concatenate((self._triangles["PSDCON"], self._triangles["PSDVAR"]))
        matrix_kinds = np.full(len(triangles), PSD, np.uint8)
        kinds = np.concatenate((constraints.kinds, variables.kinds.compress(self._is_cone), matrix_kinds))
        sizes = np.concatenate((constraints.sizes, self._cone_sizes, triangles))
        weight_starts, weights = np.zeros(len(kinds) + 1, np.int64), np.zeros(0)
        if len(counts := np.concatenate((constraints.weight_counts, variables.weight_counts))):
            weight_starts[1:][(kinds >= POWER) & (kinds != PSD)] = counts
            weight_starts = weight_starts.cumsum()
            shifts = (
                np.concatenate((constraints.weight_starts, variables.weight_starts)) - starts_of(counts)[:-1]
            )
            weights = self._contents.weights[np.repeat(shifts, counts) + np.arange(weight_starts[-1])]
        return ConicCones(kinds, sizes, weight_starts, weights)


def _triangle(sides: Int64s) -> Int64s:
    return sides * (sides + 1) // 2


def _places(starts: Int64s, rows: Int32s, cols: Int32s) -> Int32s:
    """Where entries lie in lower triangles that are stored row by row from these starts."""
    return (starts + _triangle(rows.astype(np.int64)) + cols).astype(np.int32)


def _with_mirror(values: Floats, rows: Int32s, cols: Int32s) -> Floats:
    """In an inner product with a matrix variable, an entry off the diagonal counts twice."""
    return values * np.where(rows == cols, 1.0, 2.0)


def _unit_rows(cols: Int32s, end_row: int) -> tuple[Int32s, Int32s, Floats]:
    """The entries that make the rows before `end_row` equal to these columns."""
    return np.arange(end_row - len(cols), end_row, dtype=np.int32), cols, np.ones(len(cols))
