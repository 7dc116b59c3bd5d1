cimport cython
from libc.stdint cimport uint32_t

from .buffers cimport Buffer
from .mps_report cimport Reporter
from .mps_store cimport Store
from .mps_terms cimport KEYWORD_ROOM, Section
from .mps_words cimport Words
from .names cimport Word
from .platform cimport Text


cdef struct Keyword:
    char text[KEYWORD_ROOM]
    char kind


cdef struct Header:
    Section section
    bint is_full  # a quadratic section that lists both triangles
    bint has_arguments


@cython.final
cdef class LineReader:
    cdef Store store
    cdef Reporter reporter
    cdef object outline
    cdef bytes keyword_table
    cdef const Keyword* keywords
    cdef size_t keyword_count
    cdef uint32_t indent  # of the headers, in a wholly indented file
    cdef Header header
    cdef char repeatable[KEYWORD_ROOM]  # the last header's keyword, if the core can take it again by itself
    cdef Buffer clean_line
    cdef Words words

    cdef Text read_line(self, Text start) except NULL nogil

    cdef int read_text(self, Text start, Text end) except -1 nogil
    cdef int read_words(self, Text start, Text margin, Text end) except -1 nogil
    cdef int read_data(self, Text start, Text margin) except -1 nogil
    cdef int read_skipped(self, Text start, Text end) except -1 nogil
    cdef int keyword_kind(self, Word word) noexcept nogil
    cdef int read_header(self, Text start) except -1 nogil
    cdef void drop_header_tail(self, Text margin) noexcept nogil
    cdef bint is_sequence_number(self, Text margin, int number) noexcept nogil
    cdef bint may_be_argument(self, Word word) noexcept nogil
    cdef bytes current_text(self, Text start)
