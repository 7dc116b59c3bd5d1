# Looks for a column that a row names twice. Such a row is left to the general path.
#
# Uses `Runs`. Gives `first_row_with_repeat`.

cdef enum:
    MOST_COMPARED_IN_PAIRS = 8
    MOST_MARK_BITS = 13  # a term takes three bytes or more, so no row of a batch can fill so many marks


cdef int64_t first_row_with_repeat(Runs runs, uint32_t end_row, uint32_t end_entry) except -1 nogil:
    """The first entry of such a row among the batch's rows that end by `end_entry`. Otherwise `end_entry`."""
    cdef const int32_t* columns = <int32_t*>runs.columns.data
    cdef const uint32_t* row_ends = <uint32_t*>runs.row_ends.data
    cdef uint32_t row, count, start = runs.counts.entries
    for row in range(runs.counts.rows, end_row):
        if row_ends[row] > end_entry:
            break
        count = row_ends[row] - start
        if count > 1 and (
            has_equal_pair(columns + start, count) if count <= MOST_COMPARED_IN_PAIRS
            else has_repeat(runs, columns + start, count)
        ):
            return start
        start = row_ends[row]
    return end_entry


cdef inline bint has_equal_pair(const int32_t* columns, uint32_t count) noexcept nogil:
    cdef uint32_t i, j
    for i in range(1, count):
        for j in range(i):
            if unlikely(columns[i] == columns[j]):
                return True
    return False


cdef bint has_repeat(Runs runs, const int32_t* columns, uint32_t count) except -1 nogil:
    """Mark each column in a hash table. A mark carries its row's stamp, so those of earlier rows count as free."""
    if not runs.row_stamp:
        runs.row_marks.reset_to_zeros(sizeof(uint64_t) << MOST_MARK_BITS)
    runs.row_stamp += 1
    cdef uint64_t* marks = <uint64_t*>runs.row_marks.data
    cdef uint64_t mark, stamp = runs.row_stamp
    cdef int bits = min(64 - leading_zeros(count) + 3, <int>MOST_MARK_BITS)  # few collisions, and few cache lines
    cdef size_t i, slot
    if not stamp:  # it has wrapped round
        return True
    for i in range(count):
        mark = stamp << 32 | <uint32_t>columns[i]
        slot = <uint32_t>columns[i] * GOLDEN >> (64 - bits)
        while unlikely(marks[slot] >> 32 == stamp):
            if marks[slot] == mark:
                return True
            slot = (slot + 1) & ((1 << bits) - 1)
        marks[slot] = mark
    return False
