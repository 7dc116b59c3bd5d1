cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from mpsio._native.buffers cimport Buffer
from mpsio._native.fields cimport FindFields
from mpsio._native.platform cimport Text

cpdef enum Remark:
    # Not faults
    NOTHING
    STAR_COMMENT  # may belong to SCIP-SDP's extensions
    ASTERISKS  # end a dense line: a comment, or a number that Fortran could not print
    # Warnings
    LOWER_TRIANGLE
    NON_BREAKING_SPACE
    UNSYMMETRIC
    # Errors
    TOO_FEW_WORDS
    TOO_MANY_WORDS
    BAD_INTEGER
    BAD_NUMBER
    BAD_MATRIX
    BAD_BLOCK
    BAD_INDEX
    OFF_DIAGONAL
    INDICATOR
    REPEATED
    SURPLUS


cdef struct Place:
    int32_t matrix
    int32_t block
    int32_t row
    int32_t col


cdef struct Entry:
    Place place
    double value
    uint32_t line  # counted from the start of the batch


cdef struct Number:
    double value  # NaN where the word was no number
    uint32_t line
    uint32_t word


cdef struct Event:
    Remark remark
    uint32_t line
    uint32_t word  # which word of the line is to blame
    int64_t detail


@cython.final
cdef class Shape:
    cdef int64_t variables
    cdef int64_t blocks
    cdef const int32_t[::1] owner
    cdef const int32_t* sizes
    cdef bint is_dense
    cdef bint is_nag
    cdef bint has_fast_path
    cdef FindFields find_fields


@cython.final
cdef class Batch:
    cdef Buffer items  # Entry or, in a dense file, Number
    cdef Buffer events
    cdef int64_t[<int>Remark.UNSYMMETRIC + 1] warning_counts
    cdef readonly uint32_t line_count
    cdef public bint is_read

    cdef int note(self, Remark remark, uint32_t line, uint32_t word, int64_t detail) except -1 nogil
    cdef int read_blocks(self, Shape shape, Text start, Text end) except -1 nogil
    cdef int read_line(self, Shape shape, Text start) except -1 nogil
    cdef int read_entry(self, Shape shape, Text start) except -1 nogil
    cdef int read_numbers(self, Text start) except -1 nogil
