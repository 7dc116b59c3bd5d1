"""Keeps the cones of a `ConicModel` in flat arrays, behind a sequence of records.

The cones take the rows in order. The members of each stand in CBF's order, and none is scaled. The rows of a
PSD cone are its lower triangle row by row: (0, 0), (1, 0), (1, 1), (2, 0) and so on.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._model.parts import Floats
from mpsio._model.records import Codes, Records, flat_arrays, split

Counts = NDArray[np.int64]
CONIC_KINDS = ("F", "L+", "L-", "L=", "Q", "QR", "EXP", "EXP*", "POW", "POW*", "PSD")
# The code of each kind is its position in `CONIC_KINDS`.
FREE, NONNEGATIVE, NONPOSITIVE, ZERO, QUAD, ROTATED, EXP, DUAL_EXP, POWER, DUAL_POWER, PSD = range(11)


class ConicCone(NamedTuple):
    """One cone of a `ConicModel`. It holds the next ``size`` entries ``u`` of ``b - Ax``.

    Attributes
    ----------
    kind : str
        "F" leaves ``u`` free, and "L+", "L-" and "L=" make it nonnegative, nonpositive and zero.
        "Q" means ``u[0] >= norm(u[1:])``.
        "QR" means ``2 u[0] u[1] >= norm(u[2:])**2``, with ``u[0]`` and ``u[1]`` nonnegative.
        "EXP" means ``u[0] >= u[1] exp(u[2] / u[1])``, with ``u[1]`` nonnegative.
        "POW" means ``prod(u[:p]**a) >= norm(u[p:])``, with ``u[:p]`` nonnegative, where ``a`` is the ``p``
        weights divided by their sum. "EXP*" and "POW*" are the duals of those two.
        "PSD" means that a symmetric matrix is positive semidefinite. ``u`` is its lower triangle, unscaled
        and row by row: (0, 0), (1, 0), (1, 1), (2, 0) and so on.
    size : int
        The number of rows. For a matrix with ``n`` rows and columns, this is ``n (n + 1) / 2``.
    weights : array
        The positive weights of a "POW" or "POW*" cone. Every other cone has none.

    Examples
    --------
    >>> mpsio.ConicModel([1], [[0], [0], [1]], [2, 3, 0], [("POW", 3, [1, 3])]).cones[0]
    ConicCone(kind='POW', size=3, weights=array([1., 3.]))
    """

    kind: str
    size: int
    weights: Floats = np.zeros(0)


class ConicConeArrays(NamedTuple):
    """Cone ``k`` has the kind ``CONIC_KINDS[kinds[k]]``, and ``sizes[k]`` rows.

    Its weights are ``weights[weight_starts[k]:weight_starts[k + 1]]``.
    """

    kinds: Codes
    sizes: Counts
    weight_starts: Counts
    weights: Floats


class ConicCones(Records[ConicCone]):
    """It is built from the fields of `ConicConeArrays`."""

    __slots__ = ()

    def _make(self) -> Iterable[ConicCone]:
        codes, sizes, weight_starts, weights = self._arrays
        kinds = map(CONIC_KINDS.__getitem__, codes.tolist())
        return map(ConicCone, kinds, sizes.tolist(), split(weights, weight_starts))


def starts_of(counts: NDArray[Any]) -> Counts:
    """Where each of the groups with these counts begins, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def unweighted_cones(kinds: Any, sizes: Any) -> ConicConeArrays:
    """The arrays of cones of which none is a power cone."""
    weight_starts = np.zeros(len(kinds) + 1, np.int64)
    return ConicConeArrays(np.array(kinds, np.uint8), np.array(sizes, np.int64), weight_starts, np.zeros(0))


def conic_cone_arrays(cones: Sequence[ConicCone]) -> ConicConeArrays:
    """The arrays behind the ``cones`` of a conic model that has been read or validated."""
    return ConicConeArrays(*flat_arrays(cones)) if cones else unweighted_cones((), ())


def is_power(kinds: NDArray[Any]) -> NDArray[np.bool_]:
    """Which of these codes are those of the cones that have weights."""
    return np.isin(kinds, (POWER, DUAL_POWER))


def matrix_sides(sizes: Counts) -> Counts:
    """The sides of the largest matrices whose triangles fit into these numbers of rows."""
    sides: Counts = ((np.sqrt(8.0 * sizes + 1) - 1) // 2).astype(np.int64)
    return sides
