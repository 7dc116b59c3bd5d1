"""Decimal text to float64, bit for bit as Python's `float` gives it, in any locale.

Each step takes the words that it can round with certainty, and leaves the rest to the next:
short decimals (numbers.pxd), one exact operation, one 128-bit product, the C++ library, Python.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from mpsio._native.characters cimport CASE_BIT, text_spells
from mpsio._native.platform cimport PADDING, bits_to_double, leading_zeros, load_prefix, multiply_high

cdef extern from "always_inline.h":
    pass

cdef extern from "from_text.h" namespace "mpsio" nogil:
    bint library_float(const char* start, const char* end, double* value)

cdef extern from *:
    # In each byte, the bit that every letter has, and that no digit, point or sign has.
    const uint64_t EIGHT_LETTER_MARKS "0x4040404040404040ULL"

cdef enum:
    MAX_DIGITS = 19  # what 64 bits always hold
    MAX_EXACT_DIGITS = 15  # what a float64 always holds
    MAX_EXACT_TEN = 22
    TABLE_RANGE = 64  # powers of ten beyond this are too rare in models to keep
    FRACTION_BITS = 52  # of a float64, below its exponent
    EXPONENT_BIAS = 1023
    SPARE_BITS = 11  # of a 64-bit product, below the 53 that a float64 keeps
    HALFWAY = 1 << (SPARE_BITS - 1)
    MAX_ERROR = 4  # of the product, in its last bit
    LONGEST_REWRITTEN = 64

cdef uint64_t[MAX_DIGITS + 1] INTEGER_TENS
cdef uint64_t[2 * TABLE_RANGE + 1] TEN_MANTISSAS  # 10**k is about mantissa * 2**exponent, rounded down
cdef int[2 * TABLE_RANGE + 1] TEN_EXPONENTS


cdef fill_tables():
    cdef object k, scaled, shift, fraction_bits = 512
    for k in range(MAX_DIGITS + 1):
        INTEGER_TENS[k] = pow(10, k)
    for k in range(-TABLE_RANGE, TABLE_RANGE + 1):
        scaled = (pow(10, k + TABLE_RANGE) << fraction_bits) // pow(10, <object>TABLE_RANGE)
        shift = scaled.bit_length() - 64
        TEN_MANTISSAS[k + TABLE_RANGE] = scaled >> shift
        TEN_EXPONENTS[k + TABLE_RANGE] = shift - fraction_bits


fill_tables()


cdef inline bint scale_by_product(uint64_t digits, int64_t exponent, double* value) noexcept nogil:
    """Round digits * 10**exponent from a truncated product, unless it is too near a tie to tell."""
    cdef int shift = leading_zeros(digits)
    cdef uint64_t product = multiply_high(digits << shift, TEN_MANTISSAS[exponent + TABLE_RANGE])
    cdef int top_clear = 1 - <int>(product >> 63)
    product <<= top_clear
    if (product & (2 * HALFWAY - 1)) - (HALFWAY - MAX_ERROR) <= MAX_ERROR:
        return False
    cdef uint64_t mantissa = ((product >> (SPARE_BITS - 1)) + 1) >> 1
    cdef int64_t power = TEN_EXPONENTS[exponent + TABLE_RANGE] + 127 - shift - top_clear
    # The mantissa's leading bit adds one to the biased exponent, and two if rounding carried.
    value[0] = bits_to_double((<uint64_t>(power + (EXPONENT_BIAS - 1)) << FRACTION_BITS) + mantissa)
    return True


cdef inline bint scale(uint64_t digits, int64_t exponent, bint is_exact, double* value) noexcept nogil:
    """Round digits * 10**exponent, if that can be done with certainty. `is_exact`: a float64 holds the digits."""
    if is_exact and -MAX_EXACT_TEN <= exponent <= MAX_EXACT_TEN:
        if exponent < 0:
            value[0] = <int64_t>digits / EXACT_TENS[-exponent]
        else:
            value[0] = <int64_t>digits * EXACT_TENS[exponent]
        return True
    if digits == 0:
        value[0] = 0
        return True
    return -TABLE_RANGE <= exponent <= TABLE_RANGE and scale_by_product(digits, exponent, value)


cdef inline bint parse_exponent(Text text, Text end, int64_t* exponent) noexcept nogil:
    """Read what follows the letter E."""
    cdef bint is_negative = text[0] == c'-'
    text += is_negative | (text[0] == c'+')
    cdef int64_t size = parse_short_integer(text, end - text)
    exponent[0] = -size if is_negative else size
    return size >= 0


cdef inline uint64_t first_digit_values(Text text, size_t count) noexcept nogil:
    """The first 0 to 8 digit values, after leading zeros that make them eight."""
    cdef int half_shift = 32 - 4 * count  # a shift by all 64 bits is undefined
    return digit_values(text) << half_shift << half_shift


cdef inline bint parse_usual_decimal(Text text, Text end, double* value) noexcept nogil:
    """Up to 24 digits, and perhaps an exponent within the last eight bytes."""
    cdef int64_t exponent = 0
    cdef Text tail = end - 8 if end - text > 8 else text
    cdef uint64_t letters = load_prefix(tail, end - tail) & EIGHT_LETTER_MARKS
    cdef Text letter
    if letters:
        letter = tail + (trailing_zeros(letters) >> 3)
        if letter[0] | CASE_BIT != c'e' or not parse_exponent(letter + 1, end, &exponent):
            return False
        end = letter
    if end - text > 8:
        return parse_wide_digits(text, end, exponent, value)
    return end > text and parse_narrow_digits(text, end - text, exponent, value)


cdef inline bint parse_narrow_digits(Text text, size_t size, int64_t exponent, double* value) noexcept nogil:
    """One to eight bytes, as C's %e writes before the exponent."""
    cdef uint64_t values = digit_values(text) << (64 - 8 * size), others = non_digits(values)
    cdef int places = 0
    if others and (size == 1 or not remove_point(&values, others, &places)):
        return False
    return scale(combine_digits(values), exponent - places, True, value)


cdef inline bint parse_wide_digits(Text text, Text end, int64_t exponent, double* value) noexcept nogil:
    """Eight to 24 digits, with a point among the first eight bytes.

    Its three words of digits are placed by its length alone, so none waits for another.
    """
    cdef size_t after_first = end - text - 9  # digits beyond the first eight
    cdef uint64_t first = digit_values(text), others = non_digits(first)
    if after_first > 16 or not others:
        return False
    cdef size_t point = trailing_zeros(others) >> 3
    cdef uint64_t before_point = (<uint64_t>1 << 8 * point) - 1
    cdef size_t in_second = min(after_first, <size_t>8), in_third = after_first - in_second
    first = first & before_point | digit_values(text + 1) & ~before_point
    cdef uint64_t second = first_digit_values(text + 9, in_second), third = first_digit_values(text + 17, in_third)
    if text[point] != c'.' or non_digits(first) | non_digits(second) | non_digits(third):
        return False
    first = combine_digits(first)
    if first >= INTEGER_TENS[MAX_DIGITS - after_first]:
        return False
    return scale(
        first * INTEGER_TENS[after_first] + combine_digits(second) * INTEGER_TENS[in_third] + combine_digits(third),
        exponent + <int64_t>(point - 8 - after_first),
        after_first + 8 <= MAX_EXACT_DIGITS,
        value,
    )


cdef enum Conversion:
    UNDECIDED  # the word is no decimal, or only Python can round it
    ROUNDED
    TOO_LARGE  # for a float64


cdef Conversion parse_any_decimal(Text start, Text end, double* value) noexcept nogil:
    cdef Text text = start, point = NULL
    cdef uint64_t digits = 0
    cdef int64_t significant = 0, exponent = 0
    while text < end:
        if c'0' <= text[0] <= c'9':
            digits = 10 * digits + (text[0] - c'0')
            significant += (significant | text[0] - c'0') != 0
        elif text[0] == c'.' and point == NULL:
            point = text
        else:
            break
        text += 1
    if text - start == (point != NULL):
        return UNDECIDED
    if text < end and (text[0] | CASE_BIT != c'e' or not parse_exponent(text + 1, end, &exponent)):
        return UNDECIDED
    if point != NULL:
        exponent -= text - point - 1
    if significant <= MAX_DIGITS and scale(digits, exponent, significant <= MAX_EXACT_DIGITS, value):
        return ROUNDED
    if library_float(<const char*>start, <const char*>end, value):
        return ROUNDED
    # The library refuses only numbers that are out of range, and one of at least 1 is not too small.
    return TOO_LARGE if significant and significant + exponent > 0 else UNDECIDED


cdef bint parse_long_decimal(Text text, size_t length, double* value) noexcept nogil:
    cdef Text end = text + length
    cdef size_t negative = text[0] == c'-'
    cdef double size
    text += negative | (text[0] == c'+')
    if end > text and parse_usual_decimal(text, end, &size):
        value[0] = size * SIGNS[negative]
        return True
    if parse_any_decimal(text, end, value) != ROUNDED:
        return False
    value[0] *= SIGNS[negative]
    return True


cdef bint cache_short_number(ShortNumber* entry, Text text, size_t length) noexcept nogil:
    """Put a decimal in its entry of the cache. False, with the entry unchanged, if the word is none."""
    cdef double value
    if text[0] < c'+' or not parse_decimal(text, length, &value):  # the first test turns MPS's markers away at once
        return False
    entry[0] = ShortNumber(load_prefix(text, length), value)
    return True


cdef bint cache_long_number(LongNumber* entry, Text text, size_t length) noexcept nogil:
    """The same for a word of more than SHORT_NUMBER bytes."""
    cdef double value
    if not parse_long_decimal(text, length, &value):
        return False
    memcpy(entry.text, text, LONG_NUMBER)
    entry.length, entry.value = length, value
    return True


cdef bint is_infinity(Text text, size_t length) noexcept nogil:
    return text_spells(text, length, b"INF") or text_spells(text, length, b"INFINITY")


cdef int parse_number(Text text, size_t length, double* value) except -1 nogil:
    """Read any word, and return its NumberKind. NaN is not a number."""
    if length == 0:
        return NOT_A_NUMBER
    if parse_decimal(text, length, value):
        return DECIMAL
    cdef size_t sign = text[0] in b"+-"
    if is_infinity(text + sign, length - sign):
        value[0] = -INFINITY if text[0] == c'-' else INFINITY
        return INFINITY_WORD
    if text[sign] > c'9':  # a name such as E1, which need not wait for Python's verdict
        return NOT_A_NUMBER
    # QPLIB spells each missing bound as a number that overflows, so this case must not wait for Python either.
    if parse_any_decimal(text + sign, text + length, value) == TOO_LARGE:
        value[0] = -INFINITY if text[0] == c'-' else INFINITY
        return DECIMAL

    cdef size_t i, letter = 0
    cdef unsigned char[LONGEST_REWRITTEN + PADDING] rewritten
    for i in range(length):
        if text[i] in b"dD":
            letter = i
        elif text[i] not in b"0123456789+-.eE":
            return NOT_A_NUMBER
    if letter and length <= LONGEST_REWRITTEN:
        memcpy(rewritten, text, length + 16)
        rewritten[letter] = c'e'
        if parse_decimal(rewritten, length, value):
            return D_EXPONENT
    with gil:
        try:
            value[0] = float(text[:length].lower().replace(b"d", b"e"))
        except ValueError:
            return NOT_A_NUMBER
    return D_EXPONENT if letter else DECIMAL


include "write_numbers.pxi"
