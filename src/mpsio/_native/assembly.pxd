cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from mpsio._native.buffers cimport Buffer
from mpsio._native.names cimport NameTable, Word


cdef enum:
    REPEATED_ROW = -2

cdef int64_t settle_column(int32_t* rows, double* values, size_t count, Buffer scratch) except -1 nogil


cdef struct Group:
    int64_t kind
    double number  # a cone's parameter, or a set's priority
    int64_t first_member


@cython.final
cdef class Groups:
    cdef NameTable names
    cdef Buffer groups
    cdef Buffer members
    cdef Buffer weights

    cdef int begin(self, Word name, int kind, double number) except -1 nogil
    cdef int add(self, int32_t column, double weight) except -1 nogil
    cdef Word last_name(self) noexcept nogil
    cdef int64_t last_size(self) noexcept nogil
    cdef list finish(self)


cdef enum:
    OBJECTIVE_OWNER = -1


cdef struct Listing:
    # Entries that were listed together, as one section of a file is.
    int32_t owner  # a row, or OBJECTIVE_OWNER
    bint is_full  # it lists both triangles
    int64_t start  # its first entry
    int64_t following  # the owner's next listing, or -1


cdef struct Product:
    # One entry as a parser lists it.
    double value
    int32_t first
    int32_t second
    uint32_t line  # counted from a line that the parser knows


cdef struct FaultCount:
    int64_t count
    uint32_t first_line  # counted from the first listing's line


cdef struct Triangle:
    # One triangle of a symmetric matrix, sorted by (major, minor), with no repeats and no zeros.
    const int32_t* majors
    const int32_t* minors
    const double* values
    size_t count


cdef struct ColumnCounts:
    int64_t* by_column
    int32_t* used  # the columns whose count is not zero
    size_t used_count


@cython.final
cdef class QuadraticTerms:
    cdef bint mirrors  # in a full matrix, a pair that only one triangle holds stands for both
    cdef int64_t first_line
    cdef Buffer listings
    # One item for each entry, as it was listed.
    cdef Buffer firsts
    cdef Buffer seconds
    cdef Buffer values
    cdef Buffer tags

    # What `finish` found.
    cdef FaultCount both_triangles
    cdef int64_t summed_pairs  # those of both_triangles whose sum is not zero
    cdef FaultCount unsymmetric
    cdef int64_t halved  # the unsymmetric pairs that only one triangle holds
    cdef FaultCount overflows

    # Scratch memory of `finish`.
    cdef Buffer places  # by column; all zero between two steps
    cdef Buffer used_columns
    cdef Buffer order
    cdef Buffer spare_order
    cdef Buffer majors
    cdef Buffer minors
    cdef Buffer sums

    cdef int begin(self, int32_t owner, bint is_full, int64_t line) except -1 nogil
    cdef int make_room(self, size_t count) except -1 nogil
    cdef void add(self, int32_t first, int32_t second, double value, int64_t line) noexcept nogil
    cdef int add_all(self, const Product* products, size_t count, double scale, int64_t line) except -1 nogil
    cdef tuple finish(self, int64_t row_count, int64_t column_count)

    cdef int link_listings(self, Buffer first_listings, int64_t row_count) except -1 nogil
    cdef size_t end_of(self, int64_t listing) noexcept nogil
    cdef int build_rows(self, const int64_t* first_listings, int64_t row_count, RowTerms terms) except -1 nogil
    cdef int find_triangle(self, int64_t listing, Triangle* triangle) except -1 nogil
    cdef int sort_entries(self, int64_t listing) except -1 nogil
    cdef int sort_by(self, bint by_larger) except -1 nogil
    cdef int merge_entries(self, Triangle* triangle) except -1 nogil
    cdef double merge_cell(self, const uint32_t* entries, size_t count) noexcept nogil
    cdef int start_counting(self, size_t most_columns, ColumnCounts* counts) except -1 nogil
    cdef size_t counts_to_places(self, const ColumnCounts* counts) noexcept nogil
    cdef void clear_places(self) noexcept nogil
    cdef size_t expand(self, const Triangle* triangle, Buffer indices, Buffer values) except? 0 nogil


@cython.final
cdef class RowTerms:
    cdef Buffer rows
    cdef Buffer starts
    cdef Buffer firsts
    cdef Buffer seconds
    cdef Buffer values
