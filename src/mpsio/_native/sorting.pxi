# Brings one column to canonical form: rows ascending, and no zeros.
#
# Uses only buffers.pxd. Gives `settle_column`.

from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from mpsio._native.buffers cimport room


cdef extern from "ranks.h" namespace "mpsio" nogil:
    const size_t RANK_LANES
    void rank_keys(const int32_t* keys, size_t count, int32_t* ranks)

cdef enum:
    # Up to here, counting smaller rows for each entry beats any sort that branches on the data.
    MAX_RANKED = 96  # a multiple of RANK_LANES
    RADIX_BITS = 8
    RADIX = 1 << RADIX_BITS


cdef bint sort_by_rank(int32_t* rows, double* values, size_t count) noexcept nogil:
    """For two or more entries. False, with the entries spoilt, if a row is repeated."""
    cdef int32_t[MAX_RANKED] keys
    cdef int32_t[MAX_RANKED] ranks
    cdef double[MAX_RANKED] old_values
    cdef size_t i, rank, total = 0
    # The ranks of the last group's spare lanes are never used.
    memset(keys + (count - 1) // RANK_LANES * RANK_LANES, 0, RANK_LANES * sizeof(int32_t))
    memcpy(keys, rows, count * sizeof(int32_t))
    memcpy(old_values, values, count * sizeof(double))
    rank_keys(keys, count, ranks)
    for i in range(count):
        rank = ranks[i]
        total += rank
        rows[rank], values[rank] = keys[i], old_values[i]
    return total == count * (count - 1) // 2  # equal rows share the lower rank


cdef bint sort_by_radix(int32_t* rows, double* values, size_t count, Buffer scratch) except -1 nogil:
    """False if a row is repeated."""
    cdef double* spare_values = <double*>room(scratch, count * (sizeof(double) + sizeof(int32_t)))
    cdef int32_t* spare_rows = <int32_t*>(spare_values + count)
    cdef int32_t* home = rows
    cdef uint32_t[RADIX] places
    cdef uint32_t varying = 0, place, total
    cdef int shift = 0
    cdef size_t i
    for i in range(count):
        varying |= rows[i] ^ rows[0]
    while shift < 32 and varying >> shift:
        memset(places, 0, sizeof(places))
        for i in range(count):
            places[(rows[i] >> shift) & (RADIX - 1)] += 1
        total = 0
        for i in range(RADIX):
            places[i], total = total, total + places[i]
        for i in range(count):
            place = places[(rows[i] >> shift) & (RADIX - 1)]
            places[(rows[i] >> shift) & (RADIX - 1)] = place + 1
            spare_rows[place] = rows[i]
            spare_values[place] = values[i]
        rows, spare_rows = spare_rows, rows
        values, spare_values = spare_values, values
        shift += RADIX_BITS
    if rows != home:
        memcpy(spare_rows, rows, count * sizeof(int32_t))
        memcpy(spare_values, values, count * sizeof(double))
    return ascends(home, count)


cdef inline bint ascends(const int32_t* rows, size_t count) noexcept nogil:
    cdef size_t i
    for i in range(1, count):
        if rows[i - 1] >= rows[i]:
            return False
    return True


cdef int64_t settle_column(int32_t* rows, double* values, size_t count, Buffer scratch) except -1 nogil:
    """Sort in place and drop the zeros. Returns how many entries are left.

    If a row is repeated, this returns REPEATED_ROW, and the entries must not be used.
    """
    cdef size_t i, kept = 0
    if not ascends(rows, count) and not (
        sort_by_rank(rows, values, count) if count <= MAX_RANKED else sort_by_radix(rows, values, count, scratch)
    ):
        return REPEATED_ROW
    while kept < count and values[kept] != 0:
        kept += 1
    for i in range(kept, count):
        rows[kept] = rows[i]
        values[kept] = values[i]
        kept += values[i] != 0
    return kept
