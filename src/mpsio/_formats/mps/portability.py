"""Finds the parts of a valid MPS model that a solver takes for something else.

`write` warns of them, `check` notes them, and the `to_*` methods warn of those that concern HiGHS.
docs/writing.md lists them, with the versions of the solvers that were tried.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, quote
from mpsio._formats.mps.arrays import ModelArrays
from mpsio._model.model import Model
from mpsio._model.parts import Floats, Indices

SOS_TYPES = ("S1", "S2")
# With its default options, HiGHS drops matrix entries up to the first size, and refuses them from the second.
HIGHS_SMALL_ENTRY, HIGHS_LARGE_ENTRY = 1e-9, 1e15
# HiGHS lowers the upper bound of a semicontinuous column to this. No option moves it.
_HIGHS_SEMI_LIMIT = 1e5
_SEMI = 2  # the bit of `Model.integrality`

_ORDINARY, _CUT, _LAZY = range(3)
_SPECIAL_ROW_SECTIONS = ("LAZYCONS", "DELAYEDROWS", "USERCUTS", "MODELCUTS")
_SOS_SECTIONS = ("SOS", "SETS")
_INDICATORS = ("INDICATORS",)


class Hazard(NamedTuple):
    """What a solver does with some part of a model, and how to avoid it."""

    effect: str
    way_out: str
    sections: tuple[str, ...]  # the headers under which a file may hold that part

    def __str__(self) -> str:
        return f"{self.effect}: {self.way_out}"


def label(role: str, names: Sequence[str], position: int) -> str:
    """A row or column for a message: by its name, or by its position in a model without names."""
    return f"{role} {quote(names[position]) if names else position}"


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
                _SPECIAL_ROW_SECTIONS,
            )
            return
        seen.add(kinds[row])


def _quadratic_special_rows(model: Model) -> Iterator[Hazard]:
    special = np.concatenate((model.lazy_rows, model.cut_rows))
    if len(special) and len(rows := np.intersect1d(list(model.quadratic_rows), special)):
        yield Hazard(
            f"Gurobi and SCIP fail on a lazy row or cut that is quadratic, such as {_first_row(model, rows)}",
            "make it an ordinary row",
            _SPECIAL_ROW_SECTIONS,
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
            _INDICATORS,
        )
    if len(rows := switched[counts > 1]):
        yield Hazard(
            f"SCIP refuses a row with several indicators, such as {_first_row(model, rows)}",
            "give each indicator its own copy of the row",
            _INDICATORS,
        )
    quadratic = np.array(list(model.quadratic_rows), np.int64)
    if len(rows := np.intersect1d(quadratic, switched)):
        yield Hazard(
            f"Gurobi and SCIP fail on an indicator of a quadratic row, such as {_first_row(model, rows)}",
            "define a new column by a quadratic row, and put the indicator on a linear row in that column",
            _INDICATORS,
        )
    elif len(rows := quadratic[quadratic < switched[-1]]):
        yield Hazard(
            f"Gurobi gives an indicator to the wrong row, or fails, if a quadratic row comes before its row, "
            f"as {_first_row(model, rows)} does",
            "order the rows so that those with indicators come before the quadratic ones",
            _INDICATORS,
        )


def _sos_members(model: Model) -> Iterator[Hazard]:
    if columns := columns_called_as_sos_types(model, model.col_names):
        yield Hazard(
            f"SCIP takes {label('column', model.col_names, columns[0])} in an ordered set for the start of "
            "a new set",
            "give the column another name, as writing with rename=True does",
            _SOS_SECTIONS,
        )


def semicontinuous_hazards(model: Model) -> Iterator[Hazard]:
    """A column whose range starts at 0 is safe, as HiGHS makes it an ordinary one."""
    semi = np.flatnonzero(model.integrality & _SEMI)
    if len(columns := semi[(model.col_lower[semi] > 0) & (model.col_upper[semi] > _HIGHS_SEMI_LIMIT)]):
        yield Hazard(
            f"HiGHS lowers the upper bound of the semicontinuous "
            f"{label('column', model.col_names, int(columns[0]))} to 1e5, and may then call a worse solution "
            "optimal",
            "scale the column to a bound of at most 1e5, or switch it with a binary column, as to_cvxpy does",
            ("BOUNDS",),
        )


def _extreme_entry_counts(entries: Floats) -> tuple[int, int]:
    sizes = abs(entries)
    return int((sizes <= HIGHS_SMALL_ENTRY).sum()), int((sizes >= HIGHS_LARGE_ENTRY).sum())


def entry_hazards(model: Model) -> Iterator[Hazard]:
    small, large = _extreme_entry_counts(model.A.data)
    way_out = "scale the model, or use to_highs, which widens the limits of HiGHS"
    if small:
        effect = f"HiGHS drops matrix entries of size 1e-9 or less, and this model has {small}"
        yield Hazard(effect, way_out, ("COLUMNS",))
    if large:
        effect = f"HiGHS refuses matrix entries of size 1e15 or more, and this model has {large}"
        yield Hazard(effect, way_out, ("COLUMNS",))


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
    has_extreme_entry = any(_extreme_entry_counts(arrays.values))
    if not (has_extension or has_extreme_entry or (arrays.integrality & _SEMI).any()):
        return []
    model = assembled()
    notes = []
    for hazard in (*file_hazards(model), *(entry_hazards(model) if has_extreme_entry else ())):
        # Ordered sets that stand between markers have no header, and no line that SCIP could mistake.
        if headers := [(sections[name], name) for name in hazard.sections if name in sections]:
            line, section = min(headers)
            code = Code.NW_MPS_PORTABILITY
            notes.append(
                Diagnostic(code, str(hazard), severity="note", line=line, section=section, path=path)
            )
    return notes
