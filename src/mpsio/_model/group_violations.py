"""Measures how far a point is from each cone and each special ordered set."""

import numpy as np
from numpy.typing import NDArray

from mpsio._base.errors import quote
from mpsio._model.groups import take_segments
from mpsio._model.parts import CONE_KINDS, Floats, Indices
from mpsio._model.records import ConeArrays, SosArrays

Mask = NDArray[np.bool_]


def judge_sets(sets: SosArrays, x: Floats, tolerance: float) -> tuple[Mask, Floats]:
    """Which sets fail, and each one's largest member outside its best one, or two neighbours by weight."""
    count, columns, weights = len(sets.kinds), sets.columns, sets.weights
    owner = np.repeat(np.arange(count), np.diff(sets.starts))
    if ((np.diff(weights) < 0) & (np.diff(owner) == 0)).any():  # equal weights keep their order
        columns = columns[np.lexsort((weights, owner))]
    sizes = np.abs(x[columns])
    is_nonzero = sizes > tolerance
    places, owner, sizes = np.flatnonzero(is_nonzero), owner[is_nonzero], sizes[is_nonzero]
    allows_two = sets.kinds == 2
    is_paired = np.zeros(len(sizes), bool)  # with the next nonzero member
    is_paired[:-1] = (np.diff(places) == 1) & (np.diff(owner) == 0) & allows_two[owner[:-1]]
    kept = sizes + np.where(is_paired, np.roll(sizes, -1), 0)
    best = np.flatnonzero(kept == _largest(kept, owner, count)[owner])
    best = best[np.diff(owner[best], prepend=-1) > 0]
    sizes[best] = sizes[best + is_paired[best]] = 0
    amounts = _largest(sizes, owner, count)
    return amounts > 0, amounts


def _largest(sizes: Floats, owner: NDArray[np.intp], count: int) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, owner, sizes)
    return largest


def judge_cones(cones: ConeArrays, x: Floats, tolerance: float) -> tuple[Mask, Floats]:
    """Which cones fail, and by how much. One passes if it holds once its members move as a bound allows."""
    fails, amounts = np.zeros(len(cones.kinds), bool), np.zeros(len(cones.kinds))
    for code, kind in enumerate(CONE_KINDS):
        if not len(group := np.flatnonzero(cones.kinds == code)):
            continue
        places, starts = take_segments(cones.starts, group)
        members, owner = x[cones.columns[places]], np.repeat(np.arange(len(group)), np.diff(starts))
        if kind == "ZERO":
            exact = _largest(np.abs(members), owner, len(group))
            eased = exact - _allowance(exact, tolerance)
        elif kind in ("PEXP", "DEXP"):
            first, second, third = members.reshape(-1, 3).T
            if kind == "DEXP":  # a linear map takes the dual cone to the primal one
                second, third = -third, third - second
            exact, eased = (_exponential(first, second, third, t) for t in (0.0, tolerance))
        else:
            heads = [starts[:-1] + k for k in range(1 if kind == "QUAD" else 2)]
            leading, squares = [members[head] for head in heads], members * members
            squares[np.concatenate(heads)] = 0
            norm = np.sqrt(np.bincount(owner, squares, len(group)))
            exponents = _exponents(cones, group) if kind in ("PPOW", "DPOW") else np.zeros(0)
            exact, eased = (_under_norm(kind, leading, norm, exponents, t) for t in (0.0, tolerance))
        fails[group], amounts[group] = ~(eased <= 0), exact
    return fails, amounts


def _exponents(cones: ConeArrays, group: Indices) -> Floats:
    exponents = cones.parameters[group]
    if not (is_valid := (exponents > 0) & (exponents < 1)).all():
        name = quote(cones.names[int(group[is_valid.argmin()])])
        raise ValueError(f"the exponent of cone {name} must lie strictly between 0 and 1")
    return exponents


def _allowance(values: Floats, tolerance: float) -> Floats:
    return tolerance * np.maximum(1, np.abs(values))


def _under_norm(kind: str, leading: list[Floats], norm: Floats, power: Floats, tolerance: float) -> Floats:
    """By how much the norm of the other members exceeds what the leading ones allow."""
    leading = [member + _allowance(member, tolerance) for member in leading]
    norm = np.maximum(norm - _allowance(norm, tolerance), 0)
    if kind == "QUAD":
        return norm - leading[0]
    first, second = np.maximum(leading, 0)
    if kind == "RQUAD":
        limit = np.sqrt(2 * first * second)
    elif kind == "PPOW":
        limit = first**power * second ** (1 - power)
    else:
        limit = (first / power) ** power * (second / (1 - power)) ** (1 - power)
    excess = np.where(np.isfinite(limit), norm - limit, np.inf)
    return np.maximum(excess, -np.minimum(leading[0], leading[1]))


def _exponential(first: Floats, second: Floats, third: Floats, tolerance: float) -> Floats:
    """The shortfall in ``first >= second * exp(third / second)``, as a change of `first` or of `third`."""
    first, third = first + _allowance(first, tolerance), third - _allowance(third, tolerance)
    room = _allowance(second, tolerance)
    second = np.clip(first / np.e, second - room, second + room)  # first / e lets `third` be largest
    negative = -np.minimum(first, second)
    first, second = np.maximum(first, 0), np.maximum(second, 0)
    in_third = np.where(second > 0, third - second * (np.log(first) - np.log(second)), third)
    in_first = np.where(second > 0, second * np.exp(third / second) - first, np.inf)
    return np.maximum(np.minimum(in_first, in_third), negative)
