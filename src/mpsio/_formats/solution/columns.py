"""Matches the names in a solution file with the model's columns."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from mpsio._base.errors import quote
from mpsio._formats.solution.lines import Values
from mpsio._model.model import Model
from mpsio._model.names import name_arrays

_MOST_COMPARED = 2000  # difflib is too slow for all the names of a large model
_LONGEST_COMPARED = 256


def values_for(model: Model) -> Values:
    """An empty set of values. Raises `ValueError` unless each column has a name of its own."""
    if len(model.col_names) != len(model.c):
        raise ValueError(
            "a solution file names its columns, but this model has no column names: "
            "read it with names=True, or give it col_names"
        )
    values = Values(*name_arrays(model.col_names))
    if values.has_repeated_names():
        name = Counter(model.col_names).most_common(1)[0][0]
        raise ValueError(f"several columns are named {quote(name)}, so a solution cannot tell them apart")
    return values


def respelled(names: Sequence[str], blank: str) -> dict[str, int]:
    """The columns with a blank in their name, as a solver spells them. A shared spelling is left out."""
    pairs = [(name.replace(" ", blank), column) for column, name in enumerate(names) if " " in name]
    uses = Counter(name for name, _ in pairs)
    return {name: column for name, column in pairs if uses[name] == 1}


def has_blanks(names: Sequence[str]) -> bool:
    return bool((name_arrays(names)[0] == ord(" ")).any())


def nearest(name: str, names: Sequence[str]) -> str | None:
    """The name that is most like this one. Of many, only those with a like start or end are compared."""
    import difflib

    if len(name) > _LONGEST_COMPARED:
        return None
    folded, spelled = name.casefold(), {other.casefold(): other for other in names}
    candidates = list(spelled)
    if len(candidates) > _MOST_COMPARED:
        backwards = _neighbours(folded[::-1], [other[::-1] for other in candidates])
        candidates = _neighbours(folded, candidates) + [other[::-1] for other in backwards]
    matches = difflib.get_close_matches(folded, candidates, n=1, cutoff=0.5)
    return spelled[matches[0]] if matches else None


def _neighbours(name: str, names: list[str]) -> list[str]:
    ordered = sorted(names)
    place = bisect_left(ordered, name)
    return ordered[max(0, place - _MOST_COMPARED // 4) : place + _MOST_COMPARED // 4]
