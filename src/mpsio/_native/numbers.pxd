from libc.stdint cimport int64_t, uint64_t

from mpsio._native.platform cimport EIGHT_TOP_BITS, EIGHT_ZERO_DIGITS, Text, likely, load64, trailing_zeros
from mpsio._native.vectors cimport cache_slot, low_bytes, same_text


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
    const uint64_t NINE_TO_TOP "0x7676767676767676ULL"  # adding it takes each byte of 9 to 127, just below the top bit
    const int64_t HUGE_INTEGER "1000000000000000LL"  # stands for any larger one


cdef bint parse_long_decimal(Text text, size_t length, double* value) noexcept nogil
cdef int parse_number(Text text, size_t length, double* value) except -1 nogil


cdef inline uint64_t digit_values(Text text) noexcept nogil:
    """Eight bytes, changed so that each digit holds its value and every other byte holds more than 9."""
    return load64(text) ^ EIGHT_ZERO_DIGITS


cdef inline uint64_t non_digits(uint64_t values) noexcept nogil:
    """The top bit of each byte above 9. A carry can only flag a byte that follows a flagged one."""
    return ((values + NINE_TO_TOP) | values) & EIGHT_TOP_BITS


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


cdef inline bint parse_integer(Text text, size_t length, int64_t* value) noexcept nogil:
    """Read digits, after a sign or none. Their value stops growing at HUGE_INTEGER, which is out of every range."""
    cdef size_t i, sign = text[0] in b"+-"
    cdef int64_t size = 0
    for i in range(sign, length):
        if not c'0' <= text[i] <= c'9':
            return False
        size = min(10 * size + (text[i] - c'0'), <int64_t>HUGE_INTEGER)
    value[0] = -size if text[0] == c'-' else size
    return length > sign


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


# Models repeat few values, so a reader first seeks a number's text among those that it has seen lately.
cdef enum:
    SHORT_NUMBER = 8  # up to this length, a number's text is one machine word
    LONG_NUMBER = 32  # a longer one is not cached
    SHORT_NUMBER_BITS = 10
    LONG_NUMBER_BITS = 9


cdef struct ShortNumber:
    uint64_t text
    double value


cdef struct LongNumber:
    unsigned char text[LONG_NUMBER]
    size_t length
    double value


cdef struct NumberCache:
    # All zeros is an empty cache. Only one thread may use it at a time.
    ShortNumber short_numbers[1 << SHORT_NUMBER_BITS]
    LongNumber long_numbers[1 << LONG_NUMBER_BITS]


cdef bint cache_short_number(ShortNumber* entry, Text text, size_t length) noexcept nogil
cdef bint cache_long_number(LongNumber* entry, Text text, size_t length) noexcept nogil


cdef inline bint recall_decimal(NumberCache* cache, Text text, size_t length, double* value) noexcept nogil:
    """`parse_decimal` through the cache, for a word that is not empty and holds no NUL."""
    cdef uint64_t key
    cdef ShortNumber* short_entry
    cdef LongNumber* long_entry
    if length <= SHORT_NUMBER:
        key = low_bytes(load64(text), length)
        short_entry = &cache.short_numbers[cache_slot(key, SHORT_NUMBER_BITS)]
        if not (likely(short_entry.text == key) or cache_short_number(short_entry, text, length)):
            return False
        value[0] = short_entry.value
        return True
    if length > LONG_NUMBER:
        return parse_long_decimal(text, length, value)
    key = load64(text) + (load64(text + length - 8) >> 3)
    long_entry = &cache.long_numbers[cache_slot(key, LONG_NUMBER_BITS)]
    if not (
        likely(long_entry.length == length and same_text(long_entry.text, text, length))
        or cache_long_number(long_entry, text, length)
    ):
        return False
    value[0] = long_entry.value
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
