# Mirrors quadratic rows that are listed in order, as the library's are, straight into arrays of their final size.
# `QuadraticTerms` gives the same result for any order, but it first copies the entries and then grows its arrays.
#
# Uses `Listed` from matrices.pyx. Gives `mirror_sorted_rows`.


cdef struct Mirrored:
    # Where the entries of the next row go.
    int32_t* firsts
    int32_t* seconds
    double* values


cdef int64_t count_mirrored(const Listed* listed, const int32_t* rows) except -1 nogil:
    """How many entries both triangles have, or 0 unless the list is one triangle, sorted, with no zero or repeat."""
    cdef bint has_upper = False, has_lower = False, is_sorted = True
    cdef int64_t i, key, last_key = -1, total = listed.count
    cdef int32_t major, minor, last_row = -1
    for i in range(listed.count):
        poll_at_step(i)
        major, minor = listed.majors[i], listed.minors[i]
        key = <int64_t>major << 32 | minor
        is_sorted &= (rows[i] > last_row) | (rows[i] == last_row) & (key > last_key)
        is_sorted &= scaled_value(listed, i) != 0
        has_upper |= major < minor
        has_lower |= major > minor
        total += major != minor
        last_row, last_key = rows[i], key
    return total if is_sorted and not (has_upper and has_lower) else 0


cdef inline void tally(int64_t* places, int32_t column, int32_t* used, int64_t* used_count) noexcept nogil:
    if not places[column]:
        used[used_count[0]] = column
        used_count[0] += 1
    places[column] += 1


cdef int64_t mirror_row(
    const Listed* listed, int64_t start, int64_t end, int64_t* places, int32_t* used, Mirrored target
) except -1 nogil:
    """Write both triangles of one row, and return their size. `places` is all zero before and after."""
    cdef int64_t i, place, used_count = 0, total = 0
    cdef int32_t major, minor
    cdef double value
    for i in range(start, end):
        poll_at_step(i)
        major, minor = listed.majors[i], listed.minors[i]
        tally(places, major, used, &used_count)
        if major != minor:
            tally(places, minor, used, &used_count)
    sort(used, used + used_count)
    for i in range(used_count):
        places[used[i]], total = total, total + places[used[i]]
    for i in range(start, end):
        poll_at_step(i)
        major, minor, value = listed.majors[i], listed.minors[i], scaled_value(listed, i)
        place = places[major]
        places[major] = place + 1
        target.firsts[place], target.seconds[place], target.values[place] = major, minor, value
        if major != minor:
            place = places[minor]
            places[minor] = place + 1
            target.firsts[place], target.seconds[place], target.values[place] = minor, major, value
    for i in range(used_count):
        places[used[i]] = 0
    return total


cdef tuple mirror_sorted_rows(const Listed* listed, const int32_t* rows, int64_t column_count):
    """The arrays of a `QuadraticRows`, or None if the entries are not listed in order."""
    cdef int64_t total, start = 0, end, written = 0
    with nogil:
        total = count_mirrored(listed, rows)
    if not total:
        return None
    cdef Buffer owners = Buffer(), starts = Buffer(), firsts = Buffer(), seconds = Buffer(), values = Buffer()
    cdef Buffer places = Buffer(), used = Buffer()
    cdef Mirrored whole = Mirrored(
        <int32_t*>resize(firsts, total * sizeof(int32_t)),
        <int32_t*>resize(seconds, total * sizeof(int32_t)),
        <double*>resize(values, total * sizeof(double)),
    )
    with nogil:
        places.reset_to_zeros(column_count * sizeof(int64_t))
        resize(used, min(total, column_count) * sizeof(int32_t))
        append(starts, &written, sizeof(written))
        while start < listed.count:
            end = end_of_run(rows, start, listed.count)
            written += mirror_row(
                listed, start, end, <int64_t*>places.data, <int32_t*>used.data,
                Mirrored(whole.firsts + written, whole.seconds + written, whole.values + written),
            )
            append(owners, rows + start, sizeof(int32_t))
            append(starts, &written, sizeof(written))
            start = end
    return (
        owners.to_array(int32), starts.to_array(int64), firsts.to_array(int32), seconds.to_array(int32),
        values.to_array(float64),
    )
