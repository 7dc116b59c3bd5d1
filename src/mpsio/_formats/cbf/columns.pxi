# Sorts coordinates into the columns of a matrix, in time that is linear if each column's rows come in order.
#
# Uses buffers.pxd and views.pxd. Gives `negated_columns`.

ctypedef pair[int32_t, double] Entry


cdef struct Columns:
    int64_t* starts
    int64_t count
    int32_t* rows
    double* values


cdef int sort_column(Columns matrix, int64_t start, int64_t end, Buffer scratch) except -1 nogil:
    cdef Entry* entries = <Entry*>resize(scratch, (end - start) * sizeof(Entry))
    cdef int64_t k
    for k in range(end - start):
        entries[k].first, entries[k].second = matrix.rows[start + k], matrix.values[start + k]
    sort(entries, entries + (end - start))
    for k in range(end - start):
        matrix.rows[start + k], matrix.values[start + k] = entries[k].first, entries[k].second
    return 0


cdef inline bint ascends(const int32_t* rows, int64_t start, int64_t end) noexcept nogil:
    cdef int64_t k
    for k in range(start + 1, end):
        if rows[k] <= rows[k - 1]:
            return False
    return True


cdef bint sort_columns(Columns matrix, Buffer scratch) except -1 nogil:
    """Returns False if a column has a row twice."""
    cdef int64_t column, start, end
    for column in range(matrix.count):
        start, end = matrix.starts[column], matrix.starts[column + 1]
        if not ascends(matrix.rows, start, end):
            sort_column(matrix, start, end, scratch)
            if not ascends(matrix.rows, start, end):
                return False
    return True


cdef void drop_zeros(Columns matrix) noexcept nogil:
    cdef int64_t column, k, start = 0, kept = 0
    for column in range(matrix.count):
        for k in range(start, matrix.starts[column + 1]):
            matrix.rows[kept], matrix.values[kept] = matrix.rows[k], matrix.values[k]
            kept += matrix.values[k] != 0
        start, matrix.starts[column + 1] = matrix.starts[column + 1], kept


cdef int count_entries(Int32s cols, int64_t* counts, int64_t column_count) except -1 nogil:
    cdef int64_t k
    for k in range(cols.count):
        if not 0 <= cols.data[k] < column_count:
            with gil:
                raise IndexError(cols.data[k])
        counts[cols.data[k]] += 1
    return 0


cdef bint place_negated(Columns matrix, int64_t* ends, Int32s rows, Int32s cols, Doubles values) noexcept nogil:
    """Put each entry at its column's end so far. Returns whether any is zero."""
    cdef int64_t k, place
    cdef bint has_zero = False
    for k in range(cols.count):
        place = ends[cols.data[k]]
        ends[cols.data[k]] = place + 1
        matrix.rows[place], matrix.values[place] = rows.data[k], -values.data[k]
        has_zero |= values.data[k] == 0
    return has_zero


def negated_columns(list parts, int64_t column_count):
    """The values, rows and starts of the canonical matrix that has minus each entry, or None if a place repeats.

    Each part is a tuple of rows, columns and values.
    """
    cdef Int32s rows, cols
    cdef Doubles values
    cdef int64_t column, total = 0
    cdef bint has_zero = False, is_distinct
    cdef Buffer scratch = Buffer()
    # The counts lie two places to the right. Summing and then placing the entries each move them one place back.
    start_array = np.zeros(column_count + 2, np.int64)
    cdef int64_t* starts = int64s_of(start_array).data
    for part in parts:
        cols = int32s_of(part[1])
        if not len(part[0]) == cols.count == len(part[2]):
            raise ValueError("the arrays of a part differ in length")
        with nogil:
            count_entries(cols, starts + 2, column_count)
    with nogil:
        for column in range(2, column_count + 2):
            total += starts[column]
            starts[column] = total

    row_array, value_array = np.empty(total, np.int32), np.empty(total)
    cdef Columns matrix = Columns(starts, column_count, int32s_of(row_array).data, doubles_of(value_array).data)
    for part in parts:
        rows, cols, values = int32s_of(part[0]), int32s_of(part[1]), doubles_of(part[2])
        with nogil:
            has_zero |= place_negated(matrix, starts + 1, rows, cols, values)
    with nogil:
        is_distinct = sort_columns(matrix, scratch)
        if has_zero:
            drop_zeros(matrix)
    total = starts[column_count]
    return (value_array[:total], row_array[:total], start_array[: column_count + 1]) if is_distinct else None
