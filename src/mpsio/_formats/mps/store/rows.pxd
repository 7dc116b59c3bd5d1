cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from .buffers cimport Buffer
from .mps_batch cimport Batch, Run
from .mps_report cimport Reporter
from .mps_terms cimport Rules, Section
from .names cimport NameTable, Word


@cython.final
cdef class Rows:
    cdef Reporter reporter
    cdef const Rules* rules
    cdef readonly NameTable names
    cdef NameTable free_names  # of the N rows that stay out of the matrix
    cdef uint8_t free_initials[256]
    cdef Buffer last_columns  # by free name: the last column with an entry in that row, counting from 1
    cdef Buffer kinds
    cdef Buffer rhs
    cdef Buffer ranges
    cdef Buffer lazy
    cdef Buffer cuts
    cdef int64_t free_count
    cdef int32_t first_kept_free
    cdef Word objective  # its name, once it is chosen
    cdef readonly int32_t objective_row  # in the matrix, or ABSENT
    cdef readonly double objective_rhs
    cdef bint has_objective_rhs
    cdef readonly dict weighted_objectives  # by name: the line, the weight, and the row's own sense or b""

    cdef int declare(self, unsigned char kind, Word name, Section section) except -1 nogil
    cdef int note_weight(self, Word name, double weight, Word sense) except -1 with gil
    cdef bint declare_run(self, Batch batch, const Run* run, Section section) except -1 nogil
    cdef int32_t find_row(self, Word name) noexcept nogil
    cdef int note_dropped_entry(self, Word name, int64_t column) except -1 nogil
    cdef int set_value(self, Section section, int32_t row, double value, Word name) except -1 nogil
    cdef int set_run(self, Section section, Batch batch, const Run* run) except -1 nogil

    cdef int list_special(self, Section section, int64_t first) except -1 nogil
    cdef int set_objective_rhs(self, double value, Word name) except -1 nogil
