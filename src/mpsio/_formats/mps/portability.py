"""Turns the hazards of a model into the notes of `check`, each on the header under which its part stands."""

from collections.abc import Iterator, Mapping

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._model.hazards import find_hazards
from mpsio._model.hazards.traits import Part
from mpsio._model.model import Model

_HEADERS: dict[Part, tuple[str, ...]] = {
    "entries": ("COLUMNS",),
    "bounds": ("BOUNDS",),
    "objective": ("QUADOBJ", "QMATRIX", "QSECTION", "QUADRATIC", "HESSIAN", "QUADS"),
    "quadratic rows": ("QCMATRIX", "QSECTION"),
    "special rows": ("LAZYCONS", "DELAYEDROWS", "USERCUTS", "MODELCUTS"),
    "sets": ("SOS", "SETS"),
    "indicators": ("INDICATORS",),
    "cones": ("CSECTION",),
}


def portability_notes(model: Model, sections: Mapping[str, int], path: str | None) -> Iterator[Diagnostic]:
    """`sections` gives the first line of each header."""
    for finding in find_hazards(model, "MPS"):
        # Ordered sets that stand between markers have no header, and the parser has a note for them.
        names = _HEADERS[finding.hazard.trait.part]
        if headers := [(sections[name], name) for name in names if name in sections]:
            line, section = min(headers)
            yield Diagnostic(
                Code.NW_MPS_PORTABILITY, str(finding), severity="note", line=line, section=section, path=path
            )
