from libc.stdint cimport int64_t, uint64_t

from mpsio._native.platform cimport Text, load64, trailing_zeros


cdef enum NumberKind:
    NOT_A_NUMBER = 0
    DECIMAL  # may have overflowed to an infinity
    D_EXPONENT  # the same, in Fortran's 1.0D+3 form
    INFINITY_WORD

cdef extern from *:
    """
    static const double MPSIO_EXACT_TENS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    static const double MPSIO_SIGNS[] = {1.0, -1.0};
    """
    const double EXACT_TENS "MPSIO_EXACT_TENS" [23]
    const double SIGNS "MPSIO_SIGNS" [2]


cdef bint parse_long_decimal(Text text, size_t length, double* value) noexcept nogil
cdef int parse_number(Text text, size_t length, double* value) except -1 nogil


cdef inline uint64_t digit_values(Text text) noexcept nogil:
    """Eight bytes, changed so that each digit holds its value and every other byte holds more than 9."""
    return load64(text) ^ 0x3030303030303030ULL


cdef inline uint64_t non_digits(uint64_t values) noexcept nogil:
    """The top bit of each byte above 9. A carry can only flag a byte that follows a flagged one."""
    return ((values + 0x7676767676767676ULL) | values) & 0x8080808080808080ULL


cdef inline uint64_t combine_digits(uint64_t values) noexcept nogil:
    """The number that eight digit values spell: join pairs, then fours, then the halves."""
    values = (values * (10 * 0x100 + 1) >> 8) & 0x00FF00FF00FF00FFULL
    values = (values * (100 * 0x10000 + 1) >> 16) & 0x0000FFFF0000FFFFULL
    return values * (10000 * 0x100000000ULL + 1) >> 32


cdef inline int64_t parse_short_integer(Text text, size_t length) noexcept nogil:
    """The value of 1 to 8 digits, or -1 if the text is anything else."""
    if length - 1 >= 8:
        return -1
    cdef uint64_t values = digit_values(text) << (64 - 8 * length)
    return -1 if non_digits(values) else <int64_t>combine_digits(values)


cdef inline bint remove_point(uint64_t* values, uint64_t others, int* places) noexcept nogil:
    """Close up digit values over their point, and count those after it. False if `others` flags anything else."""
    cdef int point_bit = trailing_zeros(others) - 7
    if others & (others - 1) or (values[0] >> point_bit) & 0xFF != c'.' ^ c'0':
        return False
    cdef uint64_t before_point = (<uint64_t>1 << point_bit) - 1
    values[0] = (values[0] & before_point) << 8 | values[0] & (~before_point << 8)
    places[0] = 7 - (point_bit >> 3)
    return True


cdef inline bint parse_decimal(Text text, size_t length, double* value) noexcept nogil:
    """Read a finite decimal, correctly rounded. False leaves the word to `parse_number`."""
    cdef size_t negative = text[0] == c'-'
    cdef size_t size = length - negative
    cdef unsigned digit = <unsigned>text[negative] - c'0'
    if size == 1:
        value[0] = SIGNS[negative] * <int>digit
        return digit < 10
    if size - 1 >= 8:
        return parse_long_decimal(text, length, value)

    # Up to eight bytes, aligned to the top of a word. Their value is exact, so one division rounds it.
    cdef uint64_t values = digit_values(text + negative) << (64 - 8 * size)
    cdef uint64_t others = non_digits(values)
    cdef int places
    if not others:
        value[0] = SIGNS[negative] * <int64_t>combine_digits(values)
        return True
    if not remove_point(&values, others, &places):
        return parse_long_decimal(text, length, value)
    value[0] = SIGNS[negative] * <int64_t>combine_digits(values) / EXACT_TENS[places]
    return True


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
