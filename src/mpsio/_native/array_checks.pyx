"""One-pass checks of arrays that come from a user or a file. None reads outside its arrays, whatever they hold."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from mpsio._native.platform cimport GOLDEN, multiply_fold, multiply_high
from mpsio._native.views cimport Int32s, Integers, doubles_of, int32s_of, int64s_of, integers_of, item

import os

import numpy as np

cdef extern from "always_inline.h":
    pass

include "survey.pxi"

# Seeded anew in each process, so that no file can be made to collide.
cdef uint64_t[2] SEEDS = [int.from_bytes(os.urandom(8), "little") for _ in range(2)]


cdef struct Positions:
    # Where the entries lie, in a semidefinite program.
    const int32_t* matrix
    const int32_t* block
    const int32_t* row
    const int32_t* col


cdef bint ascends_from_zero(Integers starts, int64_t total) noexcept nogil:
    cdef int64_t k
    cdef bint descends = False
    for k in range(1, starts.count):
        descends |= item(starts, k) < item(starts, k - 1)
    return starts.count and not descends and item(starts, 0) == 0 and item(starts, starts.count - 1) == total


def is_symmetric(entries, indices, starts):
    """For a square matrix whose indices are sorted and in range. Going by columns meets each row's entries in order."""
    cdef Integers rows = integers_of(indices), ends = integers_of(starts)
    cursor_array = np.array(starts, np.int64)
    cdef int64_t* cursors = int64s_of(cursor_array).data
    cdef const double* values = doubles_of(entries).data
    cdef int64_t column, k, row, mirror
    for column in range(ends.count - 1):
        for k in range(item(ends, column), item(ends, column + 1)):
            row = item(rows, k)
            mirror = cursors[row]
            if mirror == item(ends, row + 1) or item(rows, mirror) != column or values[mirror] != values[k]:
                return False
            cursors[row] += 1
    return True


cdef inline bint precedes(Integers i, Integers j, int64_t k, int64_t row, int64_t column) noexcept nogil:
    return item(i, k) < row or (item(i, k) == row and item(j, k) < column)


def are_symmetric_terms(entries, first, second, starts):
    """Whether each part is a symmetric matrix, sorted by (first, second) and without repeats."""
    cdef Integers i = integers_of(first), j = integers_of(second), ends = integers_of(starts)
    cdef const double* values = doubles_of(entries).data
    cdef int64_t part, k, start, end, low, high, middle
    if not (i.count == j.count == len(entries) and ascends_from_zero(ends, i.count)):
        return False
    for part in range(ends.count - 1):
        start, end = item(ends, part), item(ends, part + 1)
        for k in range(start, end):
            if k > start and not precedes(i, j, k - 1, item(i, k), item(j, k)):
                return False
            low, high = start, end - 1
            while low < high:
                middle = (low + high) // 2
                if precedes(i, j, middle, item(j, k), item(i, k)):
                    low = middle + 1
                else:
                    high = middle
            if item(i, low) != item(j, k) or item(j, low) != item(i, k) or values[low] != values[k]:
                return False
    return True


cdef inline uint64_t pair(int32_t high, int32_t low) noexcept nogil:
    return <uint64_t>high << 32 | <uint64_t>low


cdef bint lie_in_blocks(Positions at, int64_t count, int64_t matrices, Int32s sizes) noexcept nogil:
    cdef int64_t k, size
    cdef bint result = True
    for k in range(count):
        if not 0 <= at.block[k] < sizes.count:
            return False
        size = sizes.data[at.block[k]]
        result &= (0 <= at.matrix[k]) & (at.matrix[k] < matrices)
        result &= (0 <= at.row[k]) & (at.row[k] <= at.col[k])
        result &= (at.col[k] < size) | ((at.col[k] < -size) & (at.row[k] == at.col[k]))
    return result


cdef bint has_repeat(Positions at, int64_t start, int64_t stop, int64_t* slots) noexcept nogil:
    """A slot holds a position plus one. Those left over from before `start` count as free."""
    cdef uint64_t size = 2 * (stop - start), slot, group, place
    cdef int64_t k, other
    for k in range(start, stop):
        group, place = pair(at.matrix[k], at.block[k]), pair(at.row[k], at.col[k])
        slot = multiply_high(multiply_fold(group ^ SEEDS[0], place ^ SEEDS[1]) * GOLDEN, size)
        while slots[slot] > start:
            other = slots[slot] - 1
            if (
                pair(at.row[other], at.col[other]) == place
                and pair(at.matrix[other], at.block[other]) == group
            ):
                return True
            slot = slot + 1 if slot + 1 < size else 0
        slots[slot] = k + 1
    return False


cdef bint are_distinct(Positions at, int64_t count, int64_t* slots) noexcept nogil:
    """Most models give one matrix after another, each in order. Only the part that does not is hashed."""
    cdef int64_t k, start = 0
    cdef bint is_ordered = True
    for k in range(1, count + 1):
        if k == count or at.matrix[k] > at.matrix[k - 1]:
            if not is_ordered and has_repeat(at, start, k, slots):
                return False
            start, is_ordered = k, True
        elif at.matrix[k] < at.matrix[k - 1]:
            memset(slots, 0, 2 * count * sizeof(int64_t))
            return not has_repeat(at, 0, count, slots)
        else:
            is_ordered &= (at.block[k] > at.block[k - 1]) | (
                (at.block[k] == at.block[k - 1])
                & (pair(at.row[k], at.col[k]) > pair(at.row[k - 1], at.col[k - 1]))
            )
    return True


def are_sdp_places(matrix, block, row, col, int64_t matrices, block_sizes):
    """Whether there are entries, each in the upper triangle of its block, and no two in one place."""
    cdef int64_t count = len(matrix)
    if not 0 < count == len(block) == len(row) == len(col):
        return False
    cdef Positions at = Positions(
        int32s_of(matrix).data, int32s_of(block).data, int32s_of(row).data, int32s_of(col).data
    )
    cdef Int32s sizes = int32s_of(block_sizes)
    slot_array = np.zeros(2 * count, np.int64)  # pages that stay untouched cost nothing
    cdef int64_t* slots = int64s_of(slot_array).data
    cdef bint result
    with nogil:
        result = lie_in_blocks(at, count, matrices, sizes) and are_distinct(at, count, slots)
    return result
