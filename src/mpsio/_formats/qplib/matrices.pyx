"""Builds matrices from lists of entries. The caller has checked that every index is in range."""

from libc.stdint cimport int32_t, int64_t

from mpsio._native.assembly cimport OBJECTIVE_OWNER, Product, QuadraticTerms
from mpsio._native.buffers cimport Buffer, resize
from mpsio._native.caller cimport poll_at_step

from numpy import float64, int32, int64


cdef enum:
    ADDED_AT_ONCE = 512  # products, which stay in the first cache


def by_columns(const int32_t[::1] rows, const int32_t[::1] columns, const double[::1] values, int64_t column_count):
    """The values, rows and column starts of the matrix.

    Returns None if an entry is zero, or if the rows of some column were not listed in strictly ascending order.
    """
    cdef Buffer sorted_values = Buffer(), sorted_rows = Buffer(), starts = Buffer()
    cdef int64_t i, column, place, count = values.shape[0]
    cdef bint is_canonical = True
    starts.reset_to_zeros((column_count + 1) * sizeof(int64_t))
    cdef int64_t* places = <int64_t*>starts.data + 1  # each begins as its column's start, and ends as its end
    cdef int32_t* new_rows = <int32_t*>resize(sorted_rows, count * sizeof(int32_t))
    cdef double* new_values = <double*>resize(sorted_values, count * sizeof(double))
    with nogil:
        for i in range(count):
            poll_at_step(i)
            places[columns[i]] += 1
        place = 0
        for column in range(column_count):
            places[column], place = place, place + places[column]
        for i in range(count):
            poll_at_step(i)
            place = places[columns[i]]
            places[columns[i]] = place + 1
            new_rows[place], new_values[place] = rows[i], values[i]
            is_canonical &= values[i] != 0
        for column in range(column_count):
            for i in range(places[column - 1] + 1, places[column]):
                is_canonical &= new_rows[i - 1] < new_rows[i]
    if not is_canonical:
        return None
    return sorted_values.to_array(float64), sorted_rows.to_array(int32), starts.to_array(int64)


cdef bint is_listed_by_seconds(
    const int32_t* firsts, const int32_t* seconds, int64_t start, int64_t end
) noexcept nogil:
    """A guess from the first step back in either index. If it is wrong, the entries are sorted."""
    cdef int64_t i
    for i in range(start + 1, end):
        if seconds[i] < seconds[i - 1]:
            return False
        if firsts[i] < firsts[i - 1]:
            return True
    return False


cdef int add_products(
    QuadraticTerms terms, const int32_t* firsts, const int32_t* seconds, const double* values,
    int64_t start, int64_t end, double diagonal_scale, double other_scale,
) except -1 nogil:
    """Add a run of one owner's entries. Each entry's position in its list stands in for its line."""
    cdef Product products[ADDED_AT_ONCE]
    cdef double[2] scales = [other_scale, diagonal_scale]
    cdef int64_t i, count
    while start < end:
        count = min(end - start, <int64_t>ADDED_AT_ONCE)
        for i in range(count):
            poll_at_step(start + i)
            products[i].first, products[i].second, products[i].line = firsts[start + i], seconds[start + i], i
            products[i].value = values[start + i] * scales[firsts[start + i] == seconds[start + i]]
        terms.add_all(products, count, 1, start)
        start += count
    return 0


def symmetric(
    const int32_t[::1] rows, const int32_t[::1] firsts, const int32_t[::1] seconds, const double[::1] values,
    double diagonal_scale, double other_scale, int64_t row_count, int64_t column_count,
):
    """Sum and mirror the quadratic terms of `rows`, or of the objective if that is None. There must be some.

    Returns the arrays of the part, or None if it is all zero. Then follow the count and the first entry of the
    pairs that both triangles hold, and the same for the sums that overflow.
    """
    cdef QuadraticTerms terms = QuadraticTerms(False)
    cdef bint is_objective = rows is None
    cdef int64_t start = 0, end, count = values.shape[0]
    cdef const int32_t* majors = &firsts[0]
    cdef const int32_t* minors = &seconds[0]
    with nogil:
        # A triangle needs no sorting if it is listed by its major index. All owners must agree on which that is.
        if is_listed_by_seconds(majors, minors, 0, count):
            majors, minors = minors, majors
        terms.make_room(count)
        while start < count:
            end = count if is_objective else start + 1
            while end < count and rows[end] == rows[start]:
                end += 1
            terms.begin(OBJECTIVE_OWNER if is_objective else rows[start], False, start)
            add_products(terms, majors, minors, &values[0], start, end, diagonal_scale, other_scale)
            start = end
    hessian, row_terms = terms.finish(row_count, column_count)
    return (
        hessian if is_objective else row_terms,
        (terms.both_triangles.count, terms.both_triangles.first_line),
        (terms.overflows.count, terms.overflows.first_line),
    )
