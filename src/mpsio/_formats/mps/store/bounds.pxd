cimport cython
from libc.stdint cimport int32_t, int64_t

from .buffers cimport Buffer
from .mps_batch cimport Batch, Run
from .mps_report cimport Reporter
from .mps_terms cimport Rules
from .names cimport NameTable, Word


@cython.final
cdef class Bounds:
    cdef Reporter reporter
    cdef const Rules* rules
    cdef NameTable late_names  # of columns first named after COLUMNS, whose own table must not change
    cdef Buffer flags
    cdef Buffer lower
    cdef Buffer upper
    cdef Buffer doubts
    cdef int64_t marker_defaults

    cdef int begin(self, Buffer marked) except -1 nogil
    cdef int32_t add_column(self, Word name) except -1 nogil
    cdef int set(self, int kind, int32_t column, double value, Word name) except -1 nogil
    cdef int set_run(self, Batch batch, const Run* run) except -1 nogil
    cdef tuple finish(self)

    cdef int doubt(self, int32_t column, Word name) except -1 nogil
    cdef int settle_doubts(self) except -1 nogil
    cdef void fill_defaults(self) noexcept nogil
