"""The outputs that several NAG routines define alike."""

from mpsio._formats.mps.parsed import Parsed
from mpsio._model.model import Model

INFINITY = 1e20


def objective_number(parsed: Parsed, model: Model) -> int:
    """`iobj`: the objective's row of `A`, from 1; or 0 if there is no such row, or it is empty."""
    row: int = parsed.arrays.objective_row
    # Nearly every model has a cost in its first columns, which spares a pass over the matrix.
    parts = model.A.indices[:4096], model.A.indices
    return row + 1 if row >= 0 and any((rows == row).any() for rows in parts) else 0


def mps_names(model: Model) -> tuple[str, str, str, str, str]:
    """The names of the problem, the objective, and the RHS, RANGES and BOUNDS sets."""
    return model.name, model.objective_name, model.rhs_name, model.ranges_name, model.bounds_name


NAME_LABELS = ("Problem", "Objective row", "RHS set", "RANGES set", "BOUNDS set")
