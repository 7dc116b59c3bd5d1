# The digits of netlib's packed form, and the indices and numbers that they spell.
#
# Uses numbers.pxd and platform.pxd. Gives `DIGIT_COUNT`, `take_index` and `take_packed_number`.
#
# A function that takes an index or a number moves `place` past it. A line break is no digit, so none reads beyond one.

from libc.stdint cimport int64_t, uint8_t, uint64_t

from mpsio._native.numbers cimport EXACT_TENS, SIGNS, parse_number, put_integer
from mpsio._native.platform cimport Text


cdef enum:
    DIGIT_COUNT = 92  # the characters from ! to ~, without the colon and the backslash
    NO_DIGIT = DIGIT_COUNT  # the value of every other byte
    HALF_BASE = 46  # a tail is in this base, and its last digit has this added
    QUARTER_BASE = 23  # added to an index of one digit, and to the form of a negative number
    MALFORMED = -1
    LONGEST_TAIL = 10  # digits, which keeps its value within 63 bits

    # The forms of a number. A lower one is a decimal, whose mantissa has one digit more than the form says.
    LONG_INTEGER_FORM = 11
    SHORT_INTEGER_FORM = 17
    EXPONENT_BIAS = 50
    FULL_HEAD = 100000000  # a mantissa that has come so far goes on in a second value
    LARGEST_EXACT_TEN = 22
    DECIMAL_TEXT_ROOM = 256  # for a mantissa, an exponent and the padding that `parse_number` may load


cdef double LARGEST_EXACT_MANTISSA = 9e15  # just below 2**53
cdef uint8_t DIGIT_VALUES[256]


cdef void define_digits() noexcept:
    cdef int byte, value = 0
    for byte in range(256):
        DIGIT_VALUES[byte] = NO_DIGIT
        if c'!' <= byte <= c'~' and byte != c':' and byte != c'\\':
            DIGIT_VALUES[byte] = value
            value += 1


define_digits()


cdef inline int take_digit(Text* place) noexcept nogil:
    place[0] += 1
    return DIGIT_VALUES[(place[0] - 1)[0]]


cdef inline int64_t take_tail(Text* place, int64_t value) noexcept nogil:
    """Continue a value up to its last digit. Returns it, or MALFORMED."""
    cdef int digit, _
    for _ in range(LONGEST_TAIL):
        digit = take_digit(place)
        if digit >= HALF_BASE:
            return MALFORMED if digit == NO_DIGIT else value * HALF_BASE + digit - HALF_BASE
        value = value * HALF_BASE + digit
    return MALFORMED


cdef inline int64_t take_index(Text* place) noexcept nogil:
    cdef int digit = take_digit(place)
    if digit < QUARTER_BASE:
        return take_tail(place, digit)
    return digit - QUARTER_BASE if digit < HALF_BASE else MALFORMED


cdef int round_as_text(uint64_t head, uint64_t second, int exponent, double* value) except -1 nogil:
    """Round a decimal that is not one exact product. `second` starts with a 1 that is no part of it."""
    cdef char[DECIMAL_TEXT_ROOM] text
    cdef char* end = put_integer(text, head)
    cdef char* last_of_head = end - 1
    cdef char covered = last_of_head[0]
    end = put_integer(last_of_head, second)
    last_of_head[0] = covered
    end[0] = c'e'
    end[1] = c'-' if exponent < 0 else c'+'
    end = put_integer(end + 2, -exponent if exponent < 0 else exponent)
    end[0] = 0
    parse_number(<Text>text, end - <char*>text, value)
    return 0


cdef inline bint take_decimal(Text* place, int length, double* value) except -1 nogil:
    """Take an exponent and a mantissa of this length. False if they are malformed."""
    cdef int digit = take_digit(place), exponent = digit - EXPONENT_BIAS
    cdef uint64_t head = 0, second = 1, scale = 1
    while digit != NO_DIGIT and length and head < FULL_HEAD:
        digit = take_digit(place)
        head = head * DIGIT_COUNT + digit
        length -= 1
    if length:
        second = 0
        while digit != NO_DIGIT and length:
            digit = take_digit(place)
            second = second * DIGIT_COUNT + digit
            length -= 1
        while scale * 10 <= second:
            scale *= 10
    if digit == NO_DIGIT or not scale <= second < 2 * scale:
        return False

    cdef double mantissa = <double><int64_t>head * <int64_t>scale + <int64_t>(second - scale)
    if mantissa > LARGEST_EXACT_MANTISSA or not -LARGEST_EXACT_TEN <= exponent <= LARGEST_EXACT_TEN:
        round_as_text(head, second, exponent, value)
    else:  # both factors are exact, so the one operation rounds correctly
        value[0] = mantissa / EXACT_TENS[-exponent] if exponent < 0 else mantissa * EXACT_TENS[exponent]
    return True


cdef inline bint take_packed_number(Text* place, const double* table, size_t size, double* value) except -1 nogil:
    """Take a number, or its index in the table. False if it is malformed."""
    cdef int64_t integer
    if DIGIT_VALUES[place[0][0]] < HALF_BASE:
        integer = take_index(place)
        if <uint64_t>(integer - 1) >= size:
            return False
        value[0] = table[integer - 1]
        return True
    cdef int form = take_digit(place) - HALF_BASE
    if form == NO_DIGIT - HALF_BASE:
        return False
    cdef bint is_negative = form >= QUARTER_BASE
    form -= is_negative * QUARTER_BASE
    if form >= SHORT_INTEGER_FORM:
        value[0] = form - SHORT_INTEGER_FORM
    elif form >= LONG_INTEGER_FORM:
        integer = take_tail(place, form - LONG_INTEGER_FORM)
        if integer == MALFORMED:
            return False
        value[0] = integer
    elif not take_decimal(place, form + 1, value):
        return False
    value[0] *= SIGNS[is_negative]
    return True
