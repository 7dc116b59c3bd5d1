cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from mpsio._native.buffers cimport Buffer
from mpsio._native.names cimport Word
from mpsio._native.platform cimport Text


cdef enum:
    MAX_FAULT_KINDS = 256  # each format numbers its own faults, from 0


cpdef enum Level:
    SILENT
    ONCE  # report the first, and count the rest
    ALWAYS


cdef struct KeptLine:
    # A line kept for a fault that may only show later, when its chunk is gone.
    int64_t line
    size_t text_start
    uint32_t text_length
    uint32_t word_offset
    uint32_t word_length


@cython.final
cdef class Reporter:
    cdef object sink
    cdef uint8_t levels[MAX_FAULT_KINDS]
    cdef int64_t counts[MAX_FAULT_KINDS]
    cdef readonly int64_t line  # the number of the line at line_start
    cdef Text line_start
    cdef Buffer kept_text

    cdef int report(self, int fault, Word word, int64_t number=*) except -1 nogil
    cdef int keep(self, Word word, KeptLine* place) except -1 nogil
    cdef int report_kept(self, int fault, const KeptLine* place, int64_t number=*) except -1 nogil
    cdef int report_line(self, int fault, int64_t line, int64_t count, int64_t number) except -1 nogil

    cdef bint count_fault(self, int fault) noexcept nogil
    cdef int send(
        self, int fault, int64_t line, Word text, size_t offset, size_t length, int64_t number
    ) except -1 with gil
    cdef Word locate(self, Word word) noexcept nogil


cdef inline bint is_reported(Reporter reporter, int fault) noexcept nogil:
    return reporter.levels[fault] != Level.SILENT
