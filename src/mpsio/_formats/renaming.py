"""Makes new names for the writers of MPS and LP."""

import itertools
from collections.abc import Callable, Sequence


def unused_name(stem: str, is_taken: Callable[[str], bool]) -> str:
    """The stem, with a number after it if that is needed to make it new."""
    candidates = itertools.chain([stem], (f"{stem}{number}" for number in itertools.count(1)))
    return next(itertools.filterfalse(is_taken, candidates))


def replaced_names(letter: str, names: Sequence[str], positions: Sequence[int]) -> Sequence[str]:
    """Each chosen name becomes the letter and its position, or a later number if a kept name has that."""
    if not positions:
        return names
    result = list(names)
    for position in positions:
        result[position] = ""
    taken, spare = set(result), itertools.count(len(result))
    for position in positions:
        number = position
        while f"{letter}{number}" in taken:
            number = next(spare)
        result[position] = f"{letter}{number}"
    return result
