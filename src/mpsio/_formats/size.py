"""The result of `scan`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Size:
    r"""The sizes of a model, as `scan` returns them.

    Attributes
    ----------
    rows : int
        The number of rows of the model's ``A``, which does not hold the objective.
    cols : int
        The number of columns.
    nonzeros : int
        The number of entries of ``A``.
    integers : int
        The number of columns that are integer or semi-integer.

    Examples
    --------
    >>> mpsio.scan(b"Minimize\n x + y\nSubject To\n x + y >= 1\nEnd\n").cols
    2
    """

    rows: int
    cols: int
    nonzeros: int
    integers: int
