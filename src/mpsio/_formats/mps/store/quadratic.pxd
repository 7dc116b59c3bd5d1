cimport cython
from libc.stdint cimport int32_t, int64_t

from .mps_batch cimport Batch, Run
from .mps_report cimport Reporter
from .quadratic_terms cimport FaultCount, QuadraticTerms


@cython.final
cdef class Quadratics:
    cdef Reporter reporter
    cdef QuadraticTerms terms
    # Of the current section.
    cdef bint is_dropped
    cdef double scale

    cdef int begin(self, int32_t row, bint is_full, bint is_halved) except -1 nogil
    cdef int add(self, int32_t first, int32_t second, double value, int64_t line) except -1 nogil
    cdef int add_run(self, Batch batch, const Run* run) except -1 nogil
    cdef tuple finish(self, int64_t row_count, int64_t column_count)

    cdef int report(self, int fault, FaultCount found, int64_t number) except -1
