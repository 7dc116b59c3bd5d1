"""The traits of a model that trouble some solver, each with the function that finds it."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._base.errors import quote
from mpsio._model.hazards.survey import ORDINARY, SEMICONTINUOUS, Survey, row_kinds
from mpsio._model.parts import INDICATOR_KINDS, Indices

Part = Literal[
    "names", "entries", "bounds", "objective", "quadratic rows", "special rows", "sets", "indicators", "cones"
]
# It gives an example of the trait, which may be empty, or None if the model does not have it.
Finder = Callable[[Survey], str | None]

SOS_TYPES = ("S1", "S2")
_INFINITY = 1e20
_IF = INDICATOR_KINDS.index("IF")


class Trait(NamedTuple):
    """A trait without `find` is reported by the code that comes across it, such as a writer's naming."""

    phrase: str
    part: Part = "names"
    find: Finder | None = None


def _trait(phrase: str, part: Part) -> Callable[[Finder], Trait]:
    return lambda find: Trait(phrase, part, find)


# Numbers


def _entry(survey: Survey, size: float) -> str | None:
    matrix = survey.model.A
    position = int((abs(matrix.data) == size).argmax())
    return f"{matrix.data[position]:g} in {survey.first_row(matrix.indices[position:])}"


def _entry_up_to(limit: float) -> Finder:
    return lambda survey: _entry(survey, size) if (size := survey.entry_sizes[0]) <= limit else None


def _entry_from(limit: float) -> Finder:
    return lambda survey: _entry(survey, size) if (size := survey.entry_sizes[1]) >= limit else None


def _product_up_to(limit: float) -> Finder:
    """The coefficient of a square in the objective is half the entry of Q, and in a row a product has two."""

    def find(survey: Survey) -> str | None:
        i, j, values = survey.hessian
        if len(small := np.flatnonzero(abs(values) <= np.where(i == j, 2 * limit, limit))):
            return f"that of {survey.first_column(i[small])} in the objective"
        _, rows, starts, i, j, values = survey.products
        if len(small := np.flatnonzero(abs(values) <= np.where(i == j, limit, limit / 2))):
            return f"one in {survey.first_row(rows[starts.searchsorted(small, 'right') - 1])}"
        return None

    return find


def _huge_among(*fields: str) -> Finder:
    def find(survey: Survey) -> str | None:
        for field in fields:
            values = getattr(survey.model, field)
            if (is_huge := (abs(values) >= _INFINITY) & np.isfinite(values)).any():
                return f"{field}[{is_huge.argmax()}], which is {values[is_huge.argmax()]}"
        return None

    return find


small_entry = Trait("a matrix entry of size 1e-9 or less", "entries", _entry_up_to(1e-9))
tiny_entry = Trait("a matrix entry of size 1e-13 or less", "entries", _entry_up_to(1e-13))
large_entry = Trait("a matrix entry of size 1e15 or more", "entries", _entry_from(1e15))
huge_entry = Trait("a matrix entry of size 1e20 or more", "entries", _entry_from(_INFINITY))
small_product = Trait("a quadratic coefficient of size 1e-9 or less", "entries", _product_up_to(1e-9))
tiny_product = Trait("a quadratic coefficient of size 1e-13 or less", "entries", _product_up_to(1e-13))
huge_cost = Trait("a cost of size 1e20 or more", "entries", _huge_among("c"))
huge_bound = Trait(
    "a finite bound of size 1e20 or more",
    "bounds",
    _huge_among("row_lower", "row_upper", "col_lower", "col_upper"),
)


@_trait("an offset of size 1e20 or more", "entries")
def huge_offset(survey: Survey) -> str | None:
    return "" if abs(survey.model.offset) >= _INFINITY else None


# Semicontinuous columns


def _semi(phrase: str, test: Callable[[Any, Any, Any], NDArray[np.bool_]]) -> Trait:
    """`test` is given the lower bounds, upper bounds and integrality of the semicontinuous columns."""

    def find(survey: Survey) -> str | None:
        model, semis = survey.model, survey.semis
        is_found = test(model.col_lower[semis], model.col_upper[semis], model.integrality[semis])
        return survey.first_column(semis[is_found])

    return Trait(phrase, "bounds", find)


wide_semi = _semi(
    "a semicontinuous column with a lower bound over 0 and an upper bound over 1e5",
    lambda lower, upper, _: (lower > 0) & (upper > 1e5),
)
negative_semi = _semi("a semicontinuous column with a negative bound", lambda lower, upper, _: lower < 0)
semi_from_zero = _semi(
    "a semicontinuous column with a lower bound of 0",
    lambda lower, _, kind: (lower == 0) & (kind == SEMICONTINUOUS),
)
semi_integer = _semi("a semi-integer column", lambda _, upper, kind: kind > SEMICONTINUOUS)


# Quadratic terms and cones


@_trait("a quadratic objective that is not convex (concave, to maximise)", "objective")
def nonconvex_objective(survey: Survey) -> str | None:
    return "" if survey.objective_is_not_convex() else None


@_trait("a quadratic objective with an integer or semicontinuous column", "objective")
def discrete_quadratic(survey: Survey) -> str | None:
    return None if survey.model.Q is None else survey.first_column(np.flatnonzero(survey.model.integrality))


@_trait("a diagonal entry of Q of size 1e-5 or less", "objective")
def flat_objective(survey: Survey) -> str | None:
    i, j, values = survey.hessian
    column = survey.first_column(i[(i == j) & (abs(values) <= 1e-5)])
    return column and f"that of {column}"


@_trait("a quadratic row", "quadratic rows")
def quadratic_row(survey: Survey) -> str | None:
    return survey.first_row(survey.products.rows)


@_trait("a quadratic row that is an equation, has a range or is free", "quadratic rows")
def two_sided_quadratic_row(survey: Survey) -> str | None:
    model, rows = survey.model, survey.products.rows
    return survey.first_row(rows[np.isfinite(model.row_lower[rows]) == np.isfinite(model.row_upper[rows])])


@_trait("a quadratic row that is neither convex nor a second-order cone", "quadratic rows")
def nonconvex_row(survey: Survey) -> str | None:
    return survey.first_row(survey.rows_that_are_not_convex())


@_trait("a cone", "cones")
def cone(survey: Survey) -> str | None:
    return "" if len(survey.model.cones) else None


# Lazy rows and cuts


def _special_among(survey: Survey, rows: Indices) -> str | None:
    return survey.first_row(rows[np.isin(rows, survey.special_rows)])


@_trait("a lazy row", "special rows")
def lazy_row(survey: Survey) -> str | None:
    return survey.first_row(survey.model.lazy_rows)


@_trait("a user cut", "special rows")
def cut(survey: Survey) -> str | None:
    return survey.first_row(survey.model.cut_rows)


@_trait("a row that returns to an earlier section of rows", "special rows")
def resumed_section(survey: Survey) -> str | None:
    if not len(survey.special_rows):
        return None
    kinds = row_kinds(survey.model)
    seen = {ORDINARY}  # the objective has opened ROWS
    for row in np.flatnonzero(np.diff(kinds, prepend=ORDINARY))[:3]:
        if kinds[row] in seen:
            return survey.first_row(np.array([row]))
        seen.add(kinds[row])
    return None


@_trait("a row out of the order of ordinary rows, cuts and lazy rows", "special rows")
def rows_out_of_order(survey: Survey) -> str | None:
    if not len(survey.special_rows):
        return None
    return survey.first_row(1 + np.flatnonzero(np.diff(row_kinds(survey.model)) < 0))


@_trait("a lazy row or cut with a range", "special rows")
def ranged_special_row(survey: Survey) -> str | None:
    return survey.first_row(survey.ranged(survey.special_rows))


@_trait("a cut with a range", "special rows")
def ranged_cut(survey: Survey) -> str | None:
    return survey.first_row(survey.ranged(survey.model.cut_rows))


@_trait("a lazy row or cut that is quadratic", "special rows")
def quadratic_special_row(survey: Survey) -> str | None:
    return _special_among(survey, survey.products.rows)


@_trait("a lazy row or cut with an indicator", "special rows")
def switched_special_row(survey: Survey) -> str | None:
    return _special_among(survey, survey.links.rows)


# Ordered sets


def _set_with_repeat(survey: Survey, values: NDArray[Any]) -> str | None:
    sets = survey.member_sets
    is_inside = sets[1:] == sets[:-1]
    if not (is_inside & (values[1:] <= values[:-1])).any():
        return None
    values = values[np.lexsort((values, sets))]
    found = sets[1:][is_inside & (values[1:] == values[:-1])]
    return f"set {quote(survey.sets.names[int(found[0])])}" if len(found) else None


@_trait("an ordered set", "sets")
def ordered_set(survey: Survey) -> str | None:
    return "" if len(survey.model.sos) else None


@_trait("an ordered set with two equal weights", "sets")
def equal_weights(survey: Survey) -> str | None:
    return _set_with_repeat(survey, survey.sets.weights)


@_trait("an ordered set that holds a column twice", "sets")
def repeated_member(survey: Survey) -> str | None:
    return _set_with_repeat(survey, survey.sets.columns)


def members_called_as_types(survey: Survey, names: Sequence[str]) -> list[int]:
    """The members of ordered sets whose line of MPS looks like the start of a new set."""
    called = [names.index(name) for name in SOS_TYPES if len(survey.model.sos) and name in names]
    return [column for column in called if column in survey.sets.columns]


@_trait("a member of an ordered set that is called S1 or S2", "sets")
def member_called_as_type(survey: Survey) -> str | None:
    return survey.first_column(np.array(members_called_as_types(survey, survey.model.col_names), np.int64))


# Indicators


@_trait("an indicator", "indicators")
def indicator(survey: Survey) -> str | None:
    return "" if len(survey.model.indicators) else None


@_trait("a row with an indicator of the kind FF or OI", "indicators")
def rare_indicator(survey: Survey) -> str | None:
    return survey.first_row(survey.links.rows[survey.links.kinds != _IF])


@_trait("a row with a range and an indicator of the kind FF or OI", "indicators")
def ranged_rare_indicator(survey: Survey) -> str | None:
    return survey.first_row(survey.ranged(survey.links.rows[survey.links.kinds != _IF]))


@_trait("a row with a range and an indicator", "indicators")
def ranged_indicator(survey: Survey) -> str | None:
    return survey.first_row(survey.ranged(survey.links.rows))


@_trait("a row with several indicators", "indicators")
def several_indicators(survey: Survey) -> str | None:
    return survey.first_row(np.flatnonzero(np.bincount(survey.links.rows) > 1))


@_trait("a quadratic row with an indicator", "indicators")
def quadratic_indicator(survey: Survey) -> str | None:
    rows = survey.links.rows
    return survey.first_row(rows[np.isin(rows, survey.products.rows)])


@_trait("a quadratic row before a row with an indicator", "indicators")
def quadratic_before_indicator(survey: Survey) -> str | None:
    rows = survey.products.rows
    return survey.first_row(rows[rows < survey.links.rows.max(initial=-1)])


@_trait("an indicator's column that is not binary", "indicators")
def indicator_not_binary(survey: Survey) -> str | None:
    model, columns = survey.model, survey.links.columns
    is_binary = model.integrality[columns] == 1
    is_binary &= (model.col_lower[columns] >= 0) & (model.col_upper[columns] <= 1)
    return survey.first_column(columns[~is_binary])


# Names

blank_in_name = Trait("a name with a blank")
long_name = Trait("a name of over 255 bytes")
long_lp_name = Trait("a name of over 254 bytes")
dollar_name = Trait("a name that starts with $")
unusual_name = Trait("a name that holds a control character, or looks like a comment or a marker")
header_name = Trait("a column that is called NAME, OBJSENSE, QSECTION, CSECTION or QCMATRIX")
marker_name = Trait("a column that has the name of the integer markers")
set_name = Trait("an RHS, RANGES or BOUNDS set whose name could be that of a section, row or column")
set_left_out = Trait("a line without the name of its set, which a name with a blank has left no room for")
symbol_in_name = Trait("a name that starts like a number, or holds an operator or a square bracket")
colon_in_name = Trait("a name with a colon")
keyword_name = Trait("a column whose name is a keyword")
exponent_name = Trait("a column whose name looks like an exponent")
unfit_name = Trait("a name that is over 255 bytes long or is not valid text")
