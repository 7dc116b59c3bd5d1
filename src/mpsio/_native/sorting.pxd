from libc.stdint cimport int32_t, int64_t

from .buffers cimport Buffer

cdef enum:
    REPEATED_ROW = -2

cdef int64_t settle_column(int32_t* rows, double* values, size_t count, Buffer scratch) except -1 nogil
