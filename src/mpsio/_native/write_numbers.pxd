from libc.stdint cimport uint64_t


cdef extern from "to_text.h" namespace "mpsio" nogil:
    const size_t NUMBER_ROOM

    char* put_integer(char* out, uint64_t value)
    char* put_shortest(char* out, double value)
    char* put_scientific(char* out, double value, int digits)


cdef enum:
    FIELD_WIDTH = 12  # of a number in the fixed layout


# These write at `out`, which has NUMBER_ROOM bytes, and return the end of the number.
cdef char* put_number(char* out, double value) noexcept nogil
cdef char* put_in_field(char* out, double value, bint may_round) noexcept nogil
