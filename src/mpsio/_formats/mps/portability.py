"""Finds the parts of a valid MPS model that a solver takes for something else.

`write` warns of them, `check` notes them, and the `to_*` methods warn of those that concern HiGHS.
docs/writing.md lists them, with the versions of the solvers that were tried.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._formats.arrays import ModelArrays
from mpsio._model.hazards import (
    SEMICONTINUOUS,
    Hazard,
    Part,
    entry_hazards,
    extreme_entry_counts,
    label,
    semicontinuous_hazards,
)
from mpsio._model.model import Model
from mpsio._model.parts import Indices

SOS_TYPES = ("S1", "S2")

_ORDINARY, _CUT, _LAZY = range(3)
_SPECIAL_ROW_SECTIONS = ("LAZYCONS", "DELAYEDROWS", "USERCUTS", "MODELCUTS")
_SOS_SECTIONS = ("SOS", "SETS")
_INDICATORS = ("INDICATORS",)
# The headers under which a file may hold each part of a model.
_SECTIONS: dict[Part, tuple[str, ...]] = {
    "entries": ("COLUMNS",),
    "bounds": ("BOUNDS",),
    "special rows": _SPECIAL_ROW_SECTIONS,
    "ordered sets": _SOS_SECTIONS,
    "indicators": _INDICATORS,
}


def _first_row(model: Model, rows: Indices) -> str:
    return label("row", model.row_names, int(rows[0]))


def row_kinds(model: Model) -> Indices:
    """For each row, 0 if it is ordinary, 1 if it is a user cut and 2 if it is lazy."""
    kinds = np.full(model.A.shape[0], _ORDINARY, np.int8)
    kinds[model.cut_rows], kinds[model.lazy_rows] = _CUT, _LAZY
    return kinds


def columns_called_as_sos_types(model: Model, col_names: Sequence[str]) -> list[int]:
    """The members of ordered sets whose line SCIP takes for the start of a new set."""
    if not model.sos:
        return []
    columns = [col_names.index(name) for name in SOS_TYPES if name in col_names]
    return [column for column in columns if any(column in item.columns for item in model.sos)]


def _row_order(model: Model) -> Iterator[Hazard]:
    if not len(model.lazy_rows) + len(model.cut_rows):
        return
    kinds = row_kinds(model)
    seen = {_ORDINARY}  # the objective has opened ROWS
    for row in np.flatnonzero(np.diff(kinds, prepend=_ORDINARY)):
        if kinds[row] in seen:
            yield Hazard(
                f"Gurobi refuses a file that returns to an earlier section of rows, as this one does for "
                f"{label('row', model.row_names, int(row))}",
                "order the rows so that the ordinary ones come first, then the cuts, then the lazy ones",
                "special rows",
            )
            return
        seen.add(kinds[row])


def _quadratic_special_rows(model: Model) -> Iterator[Hazard]:
    special = np.concatenate((model.lazy_rows, model.cut_rows))
    if len(special) and len(rows := np.intersect1d(list(model.quadratic_rows), special)):
        yield Hazard(
            f"Gurobi and SCIP fail on a lazy row or cut that is quadratic, such as {_first_row(model, rows)}",
            "make it an ordinary row",
            "special rows",
        )


def _indicators(model: Model) -> Iterator[Hazard]:
    if not model.indicators:
        return
    switched, counts = np.unique([item.row for item in model.indicators], return_counts=True)
    lower, upper = model.row_lower[switched], model.row_upper[switched]
    if len(rows := switched[np.isfinite(lower) & np.isfinite(upper) & (lower != upper)]):
        yield Hazard(
            f"Gurobi ignores the indicator of a row with a range, such as {_first_row(model, rows)}, "
            "and always enforces the row",
            "split it into two rows with one side each, and give both the indicator",
            "indicators",
        )
    if len(rows := switched[counts > 1]):
        yield Hazard(
            f"SCIP refuses a row with several indicators, such as {_first_row(model, rows)}",
            "give each indicator its own copy of the row",
            "indicators",
        )
    quadratic = np.array(list(model.quadratic_rows), np.int64)
    if len(rows := np.intersect1d(quadratic, switched)):
        yield Hazard(
            f"Gurobi and SCIP fail on an indicator of a quadratic row, such as {_first_row(model, rows)}",
            "define a new column by a quadratic row, and put the indicator on a linear row in that column",
            "indicators",
        )
    elif len(rows := quadratic[quadratic < switched[-1]]):
        yield Hazard(
            f"Gurobi gives an indicator to the wrong row, or fails, if a quadratic row comes before its row, "
            f"as {_first_row(model, rows)} does",
            "order the rows so that those with indicators come before the quadratic ones",
            "indicators",
        )


def _sos_members(model: Model) -> Iterator[Hazard]:
    if columns := columns_called_as_sos_types(model, model.col_names):
        yield Hazard(
            f"SCIP takes {label('column', model.col_names, columns[0])} in an ordered set for the start of "
            "a new set",
            "give the column another name, as writing with rename=True does",
            "ordered sets",
        )


def file_hazards(model: Model) -> Iterator[Hazard]:
    """What a solver makes of this model in an MPS file, where no other spelling would help."""
    for find in (_row_order, _quadratic_special_rows, _indicators, _sos_members, semicontinuous_hazards):
        yield from find(model)


def portability_notes(
    arrays: ModelArrays, sections: Mapping[str, int], assembled: Callable[[], Model], path: str | None
) -> list[Diagnostic]:
    """The notes of `check`, each on the first header under which its part stands.

    `arrays` and `sections` are those of `Parsed`. The model is only assembled if it may have a hazard.
    """
    has_extension = not sections.keys().isdisjoint((*_SPECIAL_ROW_SECTIONS, *_SOS_SECTIONS, *_INDICATORS))
    has_extreme_entry = any(extreme_entry_counts(arrays.values))
    if not (has_extension or has_extreme_entry or (arrays.integrality & SEMICONTINUOUS).any()):
        return []
    model = assembled()
    notes = []
    for hazard in (*file_hazards(model), *(entry_hazards(model) if has_extreme_entry else ())):
        # Ordered sets that stand between markers have no header, and no line that SCIP could mistake.
        if headers := [(sections[name], name) for name in _SECTIONS[hazard.part] if name in sections]:
            line, section = min(headers)
            code = Code.NW_MPS_PORTABILITY
            notes.append(
                Diagnostic(code, str(hazard), severity="note", line=line, section=section, path=path)
            )
    return notes
