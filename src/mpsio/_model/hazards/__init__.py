"""Finds the parts of a model that a solver changes, refuses or solves wrongly, on one route to that solver.

The writers, `check` and the ``to_*`` methods all take their messages from the one table in table.py.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from mpsio._base.errors import warn
from mpsio._model.hazards.survey import SEMICONTINUOUS, Survey, label
from mpsio._model.hazards.table import HAZARDS, Hazard, Route
from mpsio._model.hazards.traits import Trait

if TYPE_CHECKING:
    from mpsio._model.model import Model

__all__ = ["SEMICONTINUOUS", "Finding", "Trait", "find_hazards", "label", "warn_of_hazards"]


class Finding(NamedTuple):
    """A hazard that a model has, and the first place where it has it."""

    hazard: Hazard
    example: str

    def __str__(self) -> str:
        trait, solvers, _, effect, advice = self.hazard
        subject = " and ".join(filter(None, (", ".join(solvers[:-1]), solvers[-1])))
        example = f", such as {self.example}" if self.example else ""
        return f"{subject} {effect} {trait.phrase}{example}: {advice}"


def find_hazards(model: Model, route: Route, known: Mapping[Trait, str] | None = None) -> list[Finding]:
    """`known` gives an example of each trait that the caller has found itself, such as those of names."""
    survey, findings = Survey(model), []
    examples: dict[Trait, str | None] = dict(known or {})
    for hazard in HAZARDS:
        if route in hazard.routes:
            trait = hazard.trait
            if trait not in examples:
                examples[trait] = None if trait.find is None else trait.find(survey)
            if (example := examples[trait]) is not None:
                findings.append(Finding(hazard, example))
    return findings


def warn_of_hazards(model: Model, route: Route, known: Mapping[Trait, str] | None = None) -> None:
    for finding in find_hazards(model, route, known):
        warn(UserWarning(str(finding)))
