"""The parts of a model beyond its matrix: cones, ordered sets, indicators and quadratic rows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from mpsio._model import scipy_types

Floats = NDArray[np.float64]
Indices = NDArray[np.signedinteger[Any]]
# What a user may give for a matrix, for bounds, and to name some rows or columns. None is "no bound".
MatrixLike: TypeAlias = Union[ArrayLike, "scipy_types.sparray", "scipy_types.spmatrix"]
BoundLike: TypeAlias = ArrayLike | Sequence[float | None] | None
Selection: TypeAlias = ArrayLike | Sequence[str] | slice

# The fewest and most columns that each kind of cone may have.
CONE_SIZES: dict[str, tuple[int, float]] = {
    "ZERO": (0, np.inf),
    "QUAD": (1, np.inf),
    "RQUAD": (2, np.inf),
    "PEXP": (3, 3),
    "DEXP": (3, 3),
    "PPOW": (2, np.inf),
    "DPOW": (2, np.inf),
}
CONE_KINDS = tuple(CONE_SIZES)
INDICATOR_KINDS = ("IF", "FF", "OI")
# The most variables, the most blocks and the largest block that a semidefinite program may have.
MAX_SDP_SIZE = 2**31 - 1


class Cone(NamedTuple):
    """A constraint that some columns, in order, lie in a cone. `Model` lists these in ``cones``.

    Attributes
    ----------
    name : str
        The name of the cone.
    kind : str
        "ZERO" for the zero cone, "QUAD" and "RQUAD" for the quadratic cone and the rotated one, "PEXP" and
        "DEXP" for the exponential cone and its dual, or "PPOW" and "DPOW" for the power cone and its dual.
    parameter : float
        The exponent of a power cone.
    columns : array of int
        The indices of the columns.

    Examples
    --------
    The first column must be at least the Euclidean norm of the other two:

    >>> model = mpsio.Model(c=[1, 0, 0], cones=[mpsio.Cone("norm", "QUAD", 0, [0, 1, 2])])
    >>> model.verify([5, 3, 4]).feasible, model.verify([4, 3, 4]).feasible
    (True, False)
    """

    name: str
    kind: str
    parameter: float
    columns: Indices


class SOS(NamedTuple):
    """A special ordered set, in which only one or two columns are nonzero. `Model` lists these in ``sos``.

    Attributes
    ----------
    name : str
        The name of the set.
    kind : int
        1 allows one nonzero column. 2 allows two, if they are neighbours in the order of the weights.
    priority : float
        The priority of the set when a solver branches.
    columns : array of int
        The indices of the columns.
    weights : array of float
        A weight for each of those columns.

    Examples
    --------
    >>> model = mpsio.Model(c=[1, 1], sos=[mpsio.SOS("either", 1, 0, [0, 1], [1, 2])])
    >>> model.verify([0, 3]).feasible, model.verify([2, 3]).feasible
    (True, False)
    """

    name: str
    kind: int
    priority: float
    columns: Indices
    weights: Floats


class Indicator(NamedTuple):
    """A link between a row and the value of a column. `Model` lists these in ``indicators``.

    Attributes
    ----------
    row : int
        The index of the row.
    column : int
        The index of the column.
    value : int
        The value of the column, 0 or 1, on which the row depends.
    kind : str
        The row holds if ("IF"), exactly if ("FF") or only if ("OI") the column has that value.

    Examples
    --------
    The second column must be at most 5 if the first is 1:

    >>> link = mpsio.Indicator(row=0, column=0, value=1, kind="IF")
    >>> model = mpsio.Model(A=[[0, 1]], row_upper=5, col_upper=[1, 9], integrality=1, indicators=[link])
    >>> model.verify([0, 8]).feasible, model.verify([1, 8]).feasible
    (True, False)
    """

    row: int
    column: int
    value: int
    kind: str


class _Lent(NamedTuple):
    """A matrix that was handed out, and the views of the shared arrays that it was made with."""

    matrix: Any
    views: tuple[Floats, Indices, Indices]


def _entry_arrays(matrix: Any) -> tuple[Floats, Indices, Indices]:
    return matrix.data, matrix.row, matrix.col


class QuadraticRows(Mapping[int, Any]):
    """Row index to symmetric ``coo_array``. All entries share three arrays; matrices are made on demand.

    ``rows`` ascends. The entries of ``rows[k]`` are ``starts[k]:starts[k + 1]`` of ``i``, ``j`` and
    ``values``: both triangles, sorted by ``(i, j)``, with no repeats and no zeros.

    A matrix that has been handed out is kept, so that a change to it lasts. SciPy makes some changes in new
    arrays. The validator learns of those from `is_edited`, and joins the matrices again.
    """

    __slots__ = ("_i", "_j", "_lent", "_rows", "_size", "_starts", "_values")

    def __init__(
        self, size: int, rows: Indices, starts: Indices, i: Indices, j: Indices, values: Floats
    ) -> None:
        self._size = size
        self._rows = rows
        self._starts = starts
        self._i = i
        self._j = j
        self._values = values
        self._lent: dict[int, _Lent] = {}

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Pickles of the first release hold the slots."""
        QuadraticRows.__init__(self, *(state[1][f"_{name}"] for name in QuadraticArrays._fields))

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[int]:
        return map(int, self._rows.tolist())

    def __getitem__(self, row: int) -> Any:
        from scipy.sparse import coo_array

        if row not in self:
            raise KeyError(row)
        k = int(self._rows.searchsorted(row))
        if k not in self._lent:
            part = slice(self._starts[k], self._starts[k + 1])
            entries = self._values[part], (self._i[part], self._j[part])
            matrix = coo_array(entries, shape=(self._size, self._size))
            self._lent.setdefault(k, _Lent(matrix, _entry_arrays(matrix)))
        return self._lent[k].matrix

    def __contains__(self, row: object) -> bool:
        if not isinstance(row, int | np.integer):
            return False
        k = self._rows.searchsorted(row)
        return bool(k < len(self) and self._rows[k] == row)

    def __setitem__(self, row: int, matrix: Any) -> None:
        """Only ``rows[row] *= 2`` and its like pass, which have changed the matrix in place by now."""
        if row not in self or self[row] is not matrix:
            raise TypeError(
                "quadratic_rows does not support item assignment: "
                "write model.quadratic_rows = {**model.quadratic_rows, row: matrix}"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        if is_edited(self):
            return dict, (list(self.items()),)
        return QuadraticRows, tuple(quadratic_arrays(self))

    def __repr__(self) -> str:
        return f"<{len(self)} quadratic rows with {len(self._values)} entries>"


class QuadraticArrays(NamedTuple):
    """The arguments that a `QuadraticRows` is built from. ``size`` is the model's number of columns."""

    size: int
    rows: Indices
    starts: Indices
    i: Indices
    j: Indices
    values: Floats


def quadratic_arrays(terms: Mapping[int, Any]) -> QuadraticArrays:
    """The arrays behind the ``quadratic_rows`` of a model that has been read or validated."""
    assert isinstance(terms, QuadraticRows)
    return QuadraticArrays(terms._size, terms._rows, terms._starts, terms._i, terms._j, terms._values)


def is_edited(terms: QuadraticRows) -> bool:
    """Whether a matrix that was handed out now differs from the shared arrays."""
    return any(
        matrix.shape != (terms._size, terms._size)
        or not all(a is b or np.array_equal(a, b) for a, b in zip(_entry_arrays(matrix), views, strict=True))
        for matrix, views in list(terms._lent.values())
    )


_NO_INDICES = np.zeros(0, np.int32)
NO_QUADRATIC_ROWS = QuadraticRows(
    0, _NO_INDICES, np.zeros(1, np.int64), _NO_INDICES, _NO_INDICES, np.zeros(0)
)
