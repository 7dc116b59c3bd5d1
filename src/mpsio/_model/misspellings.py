"""Warns when a new attribute of a model looks as if it were meant to be one of its fields."""

from collections.abc import Collection

from mpsio._base.errors import warn

# What solvers and other libraries call the fields, in lower case.
_OTHER_NAMES = {
    "col_lower": ("lb", "lbs", "xl", "col_lb", "lower", "lower_bound", "lower_bounds", "var_lower"),
    "col_upper": ("ub", "ubs", "xu", "col_ub", "upper", "upper_bound", "upper_bounds", "var_upper"),
    "col_lower and col_upper": ("bounds",),
    "row_lower": ("lhs", "row_lb", "b_l"),
    "row_upper": ("row_ub", "b_u", "b_ub"),
    "row_lower and row_upper": ("b", "rhs", "b_eq"),
    "A": ("a_ub", "a_eq"),
    "c": ("costs", "col_cost"),
    "Q": ("hessian",),
    "integrality": ("vtype", "vtypes"),
    "sense": ("maximize", "maximise", "minimize", "minimise", "objsense"),
    "col_names": ("var_names", "column_names"),
}
_MEANINGS = {name: field for field, names in _OTHER_NAMES.items() for name in names}
# One wrong letter in five passes this. A longer name, such as col_lower_old, is taken to be deliberate.
_LEAST_SIMILARITY = 0.8
_MOST_EXTRA_LETTERS = 2


def _meant_field(name: str, fields: Collection[str]) -> str | None:
    from difflib import get_close_matches

    name = name.lower()
    if name in _MEANINGS:
        return _MEANINGS[name]
    for field in fields:
        if sorted(name) == sorted(field.lower()):  # it differs only in case, or in the order of its letters
            return field
    alike = [field for field in fields if len(name) - len(field) <= _MOST_EXTRA_LETTERS]
    return next(iter(get_close_matches(name, alike, 1, _LEAST_SIMILARITY)), None)


def warn_if_misspelt(name: str, fields: Collection[str]) -> None:
    if not name.startswith("_") and (meant := _meant_field(name, fields)):
        message = (
            f"a Model has no field {name!r}, so setting it does not change the problem: did you mean {meant}?"
        )
        warn(UserWarning(message))
