cimport cython
from libc.stdint cimport int32_t, int64_t

from .buffers cimport Buffer
from .mps_bounds cimport Bounds
from .mps_groups cimport Cones, Groups
from .mps_matrix cimport Matrix
from .mps_quadratic cimport Quadratics
from .mps_report cimport Reporter
from .mps_rows cimport Rows
from .mps_terms cimport Rules, Section
from .names cimport NameTable, Word


cdef struct SetChoice:
    # Which set of RHS, RANGES or BOUNDS is read.
    Word name
    Word other_spelling  # of a name that was asked for: the file may be in Windows-1252
    Word found
    bint is_decided
    bint was_asked_for
    bint was_found
    bint has_lines
    bint last_was_chosen  # a line with no set name goes on with the set before it


cdef struct Indicator:
    int32_t row
    int32_t column
    int32_t value
    int32_t kind


@cython.final
cdef class Store:
    cdef Rules rules
    cdef readonly Reporter reporter
    cdef readonly Rows rows
    cdef Matrix matrix
    cdef Bounds bounds
    cdef Quadratics quadratics
    cdef Cones cones
    cdef Groups sets
    cdef Buffer indicators
    cdef Buffer copies  # planned by the current commit
    cdef list set_names  # owns the text of the choices' names

    # Where the reading stands.
    cdef Section section
    cdef SetChoice choices[3]
    cdef bint has_blank_names
    cdef public bint has_sequence_numbers  # a line had a word in columns 72-80 that no reading could use
    cdef bint saw_odd_bytes
    cdef bint in_set  # an SOS header or marker is open
    cdef NameTable set_labels  # the names of the sets whose members name them, as in SETS
    cdef int64_t first_set_column
    cdef int32_t last_quadratic_column

    cdef int keep_name(self, Word name, Word* kept) except -1 nogil
    cdef int32_t find_column(self, Word name) noexcept nogil


cdef inline SetChoice* current_choice(Store store) noexcept nogil:
    return &store.choices[<int>store.section - <int>Section.RHS]


cdef inline bint has_sets(Section section) noexcept nogil:
    return Section.RHS <= section <= Section.BOUNDS


cdef inline bint declares_rows(Section section) noexcept nogil:
    return Section.ROWS <= section <= Section.CUT_ROWS
