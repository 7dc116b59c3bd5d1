"""The result of `scan`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Size:
    """The shape and entry count of a model's ``A``, and how many columns are integer or semi-integer."""

    rows: int
    cols: int
    nonzeros: int
    integers: int
