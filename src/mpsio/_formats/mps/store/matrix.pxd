cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from .buffers cimport Buffer
from .mps_batch cimport Batch, Run
from .mps_report cimport Reporter
from .mps_terms cimport Rules
from .names cimport NameTable, Word


@cython.final
cdef class Matrix:
    cdef Reporter reporter
    cdef const Rules* rules
    cdef Buffer copies
    cdef NameTable names
    cdef Buffer costs
    cdef Buffer starts  # modulo 2**32, which loses nothing: no column has that many entries
    cdef Buffer rows
    cdef Buffer values
    cdef Buffer marked  # a byte a column: whether it stood between integer markers
    cdef bint in_markers

    # The last column stays open, in the order of the file, until another begins.
    cdef bint is_open
    cdef bint has_cost
    cdef double open_cost
    cdef Buffer open_name
    cdef Buffer open_rows
    cdef Buffer open_values
    cdef Buffer open_places  # by row: where it is in the open column, if it is there at all
    cdef Buffer scratch

    cdef int begin(self, int64_t row_count) except -1 nogil
    cdef int enter_column(self, Word name) except -1 nogil
    cdef int add_entry(self, int32_t row, double value, Word name) except -1 nogil
    cdef int close_column(self) except -1 nogil
    cdef bint add_run(self, Batch batch, const Run* run) except -1 nogil
    cdef tuple finish(self, NameTable late_names)

    cdef bint continues(self, Word name) noexcept nogil
    cdef double* open_entry(self, int32_t row) noexcept nogil
    cdef int repeat_entry(self, double* entry, double value, Word name) except -1 nogil
    cdef bint add_fragment(self, Batch batch, const Run* run) except -1 nogil
    cdef int add_columns(self, Batch batch, const Run* run) except -1 nogil
