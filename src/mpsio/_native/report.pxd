cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from .buffers cimport Buffer
from .mps_terms cimport FAULT_COUNT, Fault, Level
from .names cimport Word
from .platform cimport Text


cdef struct Place:
    # A line kept for a fault that may only show later, when its chunk is gone.
    int64_t line
    size_t text_start
    uint32_t text_length
    uint32_t word_offset
    uint32_t word_length


@cython.final
cdef class Reporter:
    cdef object sink
    cdef uint8_t levels[<int>FAULT_COUNT]
    cdef int64_t counts[<int>FAULT_COUNT]
    cdef readonly int64_t line  # the number of the line at line_start
    cdef Text line_start
    cdef Buffer kept_text

    cdef int report(self, Fault fault, Word word, int64_t number=*) except -1 nogil
    cdef int keep(self, Word word, Place* place) except -1 nogil
    cdef int report_kept(self, Fault fault, const Place* place, int64_t number=*) except -1 nogil
    cdef int report_line(self, Fault fault, int64_t line, int64_t count, int64_t number) except -1 nogil

    cdef bint is_news(self, Fault fault) noexcept nogil
    cdef int tell(
        self, Fault fault, int64_t line, Word text, size_t offset, size_t length, int64_t number
    ) except -1 with gil
    cdef Word locate(self, Word word) noexcept nogil


cdef inline bint heeds(Reporter reporter, Fault fault) noexcept nogil:
    return reporter.levels[<int>fault] != Level.SILENT
