"""Builds matrices from lists of entries. The caller has checked that every index is in range."""

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort

from mpsio._native.assembly cimport OBJECTIVE_OWNER, Product, QuadraticTerms
from mpsio._native.buffers cimport Buffer, append, resize
from mpsio._native.caller cimport poll_at_step

from numpy import float64, int32, int64


cdef enum:
    ADDED_AT_ONCE = 512  # products, which stay in the first cache


cdef struct Listed:
    # Quadratic terms, as a file lists them.
    const int32_t* majors
    const int32_t* minors
    const double* values
    int64_t count
    double scales[2]  # off the diagonal, and on it


cdef inline double scaled_value(const Listed* listed, int64_t i) noexcept nogil:
    return listed.values[i] * listed.scales[listed.majors[i] == listed.minors[i]]


cdef inline int64_t end_of_run(const int32_t* rows, int64_t start, int64_t count) noexcept nogil:
    cdef int64_t end = start + 1
    while end < count and rows[end] == rows[start]:
        end += 1
    return end


include "sorted_rows.pxi"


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


cdef bint is_listed_by_minors(const Listed* listed, const int32_t* rows) noexcept nogil:
    """A guess from the first step back within one owner's entries. If it is wrong, the entries are sorted."""
    cdef int64_t i
    for i in range(1, listed.count):
        if rows == NULL or rows[i] == rows[i - 1]:
            if listed.minors[i] < listed.minors[i - 1]:
                return False
            if listed.majors[i] < listed.majors[i - 1]:
                return True
    return False


cdef int add_products(QuadraticTerms terms, const Listed* listed, int64_t start, int64_t end) except -1 nogil:
    """Add a run of one owner's entries. Each entry's position in its list stands in for its line."""
    cdef Product products[ADDED_AT_ONCE]
    cdef int64_t i, count
    while start < end:
        count = min(end - start, <int64_t>ADDED_AT_ONCE)
        for i in range(start, start + count):
            poll_at_step(i)
            products[i - start] = Product(
                value=scaled_value(listed, i), first=listed.majors[i], second=listed.minors[i], line=i - start
            )
        terms.add_all(products, count, 1, start)
        start += count
    return 0


def symmetric(
    const int32_t[::1] rows, const int32_t[::1] firsts, const int32_t[::1] seconds, const double[::1] values,
    double diagonal_scale, double other_scale, int64_t row_count, int64_t column_count, bint fast_path,
):
    """Sum and mirror the quadratic terms of `rows`, or of the objective if that is None. There must be some.

    Returns the arrays of the part, or None if it is all zero. Then follow the count and the first entry of the
    pairs that both triangles hold, and the same for the sums that overflow.
    """
    cdef const int32_t* owners = NULL
    if rows is not None:
        owners = &rows[0]
    cdef int64_t start = 0, end
    cdef Listed listed
    listed.majors, listed.minors, listed.values, listed.count = &firsts[0], &seconds[0], &values[0], values.shape[0]
    listed.scales[0], listed.scales[1] = other_scale, diagonal_scale
    if is_listed_by_minors(&listed, owners):
        listed.majors, listed.minors = listed.minors, listed.majors
    row_terms = mirror_sorted_rows(&listed, owners, column_count) if fast_path and owners != NULL else None
    if row_terms is not None:
        return row_terms, (0, 0), (0, 0)

    cdef QuadraticTerms terms = QuadraticTerms(False)
    with nogil:
        terms.make_room(listed.count)
        while start < listed.count:
            end = listed.count if owners == NULL else end_of_run(owners, start, listed.count)
            terms.begin(OBJECTIVE_OWNER if owners == NULL else owners[start], False, start)
            add_products(terms, &listed, start, end)
            start = end
    hessian, row_terms = terms.finish(row_count, column_count)
    return (
        hessian if owners == NULL else row_terms,
        (terms.both_triangles.count, terms.both_triangles.first_line),
        (terms.overflows.count, terms.overflows.first_line),
    )
