"""Pairs the cones, ordered sets or indicators of two models by kind and members, as writers rename them."""

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._model.groups import take_segments
from mpsio._model.parts import CONE_KINDS, Floats, Indices
from mpsio._model.records import ConeArrays, IndicatorArrays, SosArrays

ABSENT = -1
# How many of a cone's columns have a role of their own. The rest may come in any order.
CONE_HEADS = {"ZERO": 0, "QUAD": 1, "RQUAD": 2, "PPOW": 2, "DPOW": 2, "PEXP": 3, "DEXP": 3}
_HEADS_BY_CODE = np.array([CONE_HEADS[kind] for kind in CONE_KINDS])
_SCRAMBLER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 divided by the golden ratio


class Table(NamedTuple):
    """The records of one model. Record ``k`` has the part ``starts[k]:starts[k + 1]`` of the members.

    A row or column has the same number in the tables of both models. Members whose order means nothing are
    sorted. So two records match exactly if their kinds and members are equal.
    """

    kinds: NDArray[Any]
    starts: Indices
    members: Indices
    numbers: Floats  # one for each record
    weights: Floats  # one for each member


def _owners(starts: Indices) -> Indices:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def _places(starts: Indices) -> Indices:
    """The position of each member within its record."""
    return np.arange(starts[-1]) - np.repeat(starts[:-1], np.diff(starts))


def _order_within(starts: Indices, keys: NDArray[Any]) -> Indices:
    """The stable order that sorts each record's members by their keys."""
    owners = _owners(starts)
    order = np.arange(len(keys))
    is_unsorted = np.zeros(len(starts), bool)
    is_unsorted[owners[1:][(keys[1:] < keys[:-1]) & (owners[1:] == owners[:-1])]] = True
    moved = np.flatnonzero(is_unsorted[owners])
    order[moved] = moved[np.argsort(owners[moved] + 1j * keys[moved], kind="stable")]  # real parts go first
    return order


def cone_table(cones: ConeArrays, col_numbers: Indices) -> Table:
    members = col_numbers[cones.columns]
    is_head = _places(cones.starts) < np.repeat(_HEADS_BY_CODE[cones.kinds], np.diff(cones.starts))
    order = _order_within(cones.starts, np.where(is_head, -1, members))
    return Table(cones.kinds, cones.starts, members[order], cones.parameters, np.zeros(len(members)))


def sos_table(sets: SosArrays, col_numbers: Indices) -> Table:
    """The weights give the order. Among equal ones, only a set of kind 2 depends on the file's."""
    members = col_numbers[sets.columns]
    keys = np.where(np.repeat(sets.kinds == 1, np.diff(sets.starts)), members, sets.weights)
    order = _order_within(sets.starts, keys)
    return Table(sets.kinds, sets.starts, members[order], sets.priorities, sets.weights[order])


def indicator_table(indicators: IndicatorArrays, row_numbers: Indices, col_numbers: Indices) -> Table:
    size = len(indicators.rows)
    members = np.column_stack((row_numbers[indicators.rows], col_numbers[indicators.columns])).ravel()
    kinds = 2 * indicators.kinds + indicators.values
    return Table(kinds, 2 * np.arange(size + 1), members, np.zeros(size), np.zeros(2 * size))


def _scrambled(values: NDArray[Any]) -> NDArray[np.uint64]:
    result: NDArray[np.uint64] = values.astype(np.uint64) * _SCRAMBLER
    result ^= result >> np.uint64(32)
    result *= _SCRAMBLER
    result ^= result >> np.uint64(29)
    return result


def _first_matches(kinds: NDArray[Any], starts: Indices, members: Indices) -> Indices:
    """For each record, the first one with its kind and members. Hashes find it, and the find is checked."""
    sizes, places = np.diff(starts), _places(starts)
    salts = count(1)
    while True:
        salt = next(salts)
        terms = _scrambled(_scrambled(places + salt) + members.astype(np.uint64))
        sums = np.concatenate((np.zeros(1, np.uint64), np.cumsum(terms)))
        _, firsts, inverse = np.unique(np.diff(sums[starts]) + kinds, return_index=True, return_inverse=True)
        found: Indices = firsts[inverse]
        if (
            np.array_equal(kinds[found], kinds)
            and np.array_equal(sizes[found], sizes)
            and np.array_equal(members[np.repeat(starts[found], sizes) + places], members)
        ):
            return found


def paired(a: Table, b: Table, numbers_of: Callable[[int, int], list[float]]) -> NDArray[np.int64]:
    """Two rows: the position of each pair's record in `a` and in `b`, or `ABSENT`.

    Pairs come in the order in which their members first appear. Where a model has several records that
    match, they are paired in the order of ``numbers_of(side, position)``.
    """
    starts = np.concatenate((a.starts, b.starts[1:] + a.starts[-1]))
    keys = _first_matches(np.concatenate((a.kinds, b.kinds)), starts, np.concatenate((a.members, b.members)))
    sides = np.split(keys, [len(a.kinds)])
    counts = [np.bincount(side, minlength=len(keys)) for side in sides]
    first_slots = np.concatenate(([0], np.cumsum(np.maximum(*counts))))
    pairs = np.full((2, first_slots[-1]), ABSENT, np.int64)
    for side, own_keys in enumerate(sides):
        slots = first_slots[own_keys]
        repeats = np.flatnonzero(counts[side][own_keys] > 1).tolist()
        previous, rank = ABSENT, 0
        for key, _, k in sorted((int(own_keys[k]), numbers_of(side, k), k) for k in repeats):
            previous, rank = key, rank + 1 if key == previous else 0
            slots[k] += rank
        pairs[side, slots] = np.arange(len(slots))
    return pairs


def unequal(
    a: Table, b: Table, pairs: NDArray[np.int64], differ: Callable[[Floats, Floats], Any]
) -> NDArray[np.bool_]:
    """A mask of the pairs that lack a record, or whose numbers or weights `differ`."""
    result: NDArray[np.bool_] = (pairs[0] == ABSENT) | (pairs[1] == ABSENT)
    whole = np.flatnonzero(~result)
    in_a, in_b = pairs[:, whole]
    result[whole] = differ(a.numbers[in_a], b.numbers[in_b])
    if a.weights.any() or b.weights.any():
        (of_a, starts), (of_b, _) = take_segments(a.starts, in_a), take_segments(b.starts, in_b)
        result[whole[_owners(starts)[differ(a.weights[of_a], b.weights[of_b])]]] = True
    return result
