"""Finds the parts of a model that a solver changes or refuses, whether from a file or in memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mpsio._base.errors import quote
from mpsio._model.parts import Floats

if TYPE_CHECKING:
    from mpsio._model.model import Model

# With its default options, HiGHS drops matrix entries up to the first size, and refuses them from the second.
HIGHS_SMALL_ENTRY, HIGHS_LARGE_ENTRY = 1e-9, 1e15
# HiGHS lowers the upper bound of a semicontinuous column to this. No option moves it.
_HIGHS_SEMI_LIMIT = 1e5
SOLVER_INFINITY = 1e20  # HiGHS and Gurobi take a number of this size for infinite
SEMICONTINUOUS = 2  # the bit of `Model.integrality`

Part = Literal["entries", "bounds", "special rows", "ordered sets", "indicators"]


class Hazard(NamedTuple):
    """What a solver does with some part of a model, and how to avoid it."""

    effect: str
    remedy: str
    part: Part

    def __str__(self) -> str:
        return f"{self.effect}: {self.remedy}"


def label(role: str, names: Sequence[str], position: int) -> str:
    """A row or column for a message: by its name, or by its position in a model without names."""
    return f"{role} {quote(names[position]) if names else position}"


def semicontinuous_hazards(model: Model) -> Iterator[Hazard]:
    """A column whose range starts at 0 is safe, as HiGHS makes it an ordinary one."""
    semi = np.flatnonzero(model.integrality & SEMICONTINUOUS)
    if len(columns := semi[(model.col_lower[semi] > 0) & (model.col_upper[semi] > _HIGHS_SEMI_LIMIT)]):
        yield Hazard(
            f"HiGHS lowers the upper bound of the semicontinuous "
            f"{label('column', model.col_names, int(columns[0]))} to 1e5, and may then call a worse solution "
            "optimal",
            "scale the column to a bound of at most 1e5, or switch it with a binary column, as to_cvxpy does",
            "bounds",
        )


def extreme_entry_counts(entries: Floats) -> tuple[int, int]:
    """The number of entries that HiGHS drops, and the number that it refuses."""
    sizes = abs(entries)
    return int((sizes <= HIGHS_SMALL_ENTRY).sum()), int((sizes >= HIGHS_LARGE_ENTRY).sum())


def entry_hazards(model: Model) -> Iterator[Hazard]:
    small, large = extreme_entry_counts(model.A.data)
    remedy = "scale the model, or use to_highs, which widens the limits of HiGHS"
    if small:
        effect = f"HiGHS drops matrix entries of size 1e-9 or less, and this model has {small}"
        yield Hazard(effect, remedy, "entries")
    if large:
        effect = f"HiGHS refuses matrix entries of size 1e15 or more, and this model has {large}"
        yield Hazard(effect, remedy, "entries")


def huge_numbers(model: Model) -> Iterator[str]:
    """For the costs and each kind of bound, the first finite number that a solver takes for infinite."""
    for field in ("c", "row_lower", "row_upper", "col_lower", "col_upper"):
        values = getattr(model, field)
        if len(huge := np.flatnonzero(np.isfinite(values) & (abs(values) >= SOLVER_INFINITY))):
            yield f"{field}[{huge[0]}], which is {values[huge[0]]}"
