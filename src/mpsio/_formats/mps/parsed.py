"""The result of the MPS parser, which parse.py makes and assemble.py shapes into a `Model`."""

from dataclasses import dataclass

from mpsio._base.errors import Diagnostic
from mpsio._formats.arrays import ModelArrays
from mpsio._formats.mps.objective import Sense


@dataclass(slots=True)
class Parsed:
    """What the parser found, before it is shaped into a `Model` or a routine's result."""

    arrays: ModelArrays
    sense: Sense
    names: list[bytes]  # of the problem, the objective, and the RHS, RANGES and BOUNDS sets
    sets_found: list[bool]  # whether each of those three sets was found, as a set may have no name
    sections: dict[str, int]  # the first line of each kind of header
    line_count: int
    entry_count: int  # of the matrix, also if the rules drop its entries
    warnings: list[Diagnostic]
