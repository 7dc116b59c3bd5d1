"""The lists of a QPLIB file, as arrays that can still tell the line of each entry."""

from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._base.findings import Findings
from mpsio._model.parts import Floats
from mpsio._native.tables import Table


class Item(StrEnum):
    """Each list or vector, and what messages call it."""

    QUADRATIC_OBJECTIVE = "the quadratic objective"
    COSTS = "the costs"
    QUADRATIC_ROWS = "the quadratic rows"
    MATRIX = "the matrix"
    ROW_LOWER = "the rows' lower bounds"
    ROW_UPPER = "the rows' upper bounds"
    COLUMN_LOWER = "the columns' lower bounds"
    COLUMN_UPPER = "the columns' upper bounds"
    TYPES = "the column types"
    STARTING_POINT = "the starting point"
    ROW_DUALS = "the rows' starting duals"
    COLUMN_DUALS = "the columns' starting duals"
    COLUMN_NAMES = "the column names"
    ROW_NAMES = "the row names"


class Entries:
    """The whole lines of one list. Its arrays must not be asked for while the table is still being filled."""

    def __init__(self, item: Item, table: Table) -> None:
        self.item, self.table = item, table

    @cached_property
    def indices(self) -> list[NDArray[np.int32]]:
        return [array[: self.table.filled] for array in self.table.take_indices()]

    @cached_property
    def values(self) -> Floats:
        return self.table.take_values()[: self.table.filled]

    def report(self, findings: Findings, code: Code, message: str, entry: int, count: int = 1) -> None:
        """Report a fault on the line of an entry. The warnings of one code make one diagnostic."""
        is_warning = code.startswith("NW_")
        found = Diagnostic(
            code,
            message,
            severity="warning" if is_warning else "error",
            line=self.table.line_of(entry),
            path=findings.path,
        )
        findings.add(found, cause=code if is_warning else None, count=count)
