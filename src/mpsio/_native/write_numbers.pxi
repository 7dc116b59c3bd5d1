# Numbers as text that reads back exactly, and the range that gives both ends of a row exactly.
#
# Uses platform.pxd and views.pxd. Gives `put_number`, `put_in_field`, `choose_ranges` and `spell`.

from libc.math cimport INFINITY, fabs, floor, isinf, log10, nextafter, rint, signbit
from libc.stdlib cimport atoi
from libc.string cimport memcpy, memset

from mpsio._native.platform cimport EIGHT_ZERO_DIGITS, leading_zeros, trailing_zeros
from mpsio._native.views cimport bytes_of, doubles_of

import numpy as np


cdef enum:
    # Eight digits and seven decimals make 15, and no two such numbers share a double.
    SHORT_LIMIT = 100000000
    DECIMAL_SCALE = 10000000
    SAFE_DIGITS = 15
    EXACT_POWERS = 23  # 1e22 is the last power of ten that a double holds

cdef double INFINITE_SPELLING = 1e30  # several readers refuse the word "inf"
cdef double[EXACT_POWERS] POWERS = [float(10 ** <object>power) for power in range(<int>EXACT_POWERS)]


cdef inline uint64_t eight_digits(uint64_t number) noexcept nogil:
    """One digit to a byte, the first in the lowest. Each step splits every group in two at once."""
    cdef uint64_t groups = number // 10000 | number % 10000 << 32
    cdef uint64_t high = groups * 10486 >> 20 & 0x0000007F0000007FULL
    groups = high | (groups - 100 * high) << 16
    high = groups * 103 >> 10 & 0x000F000F000F000FULL
    return high | (groups - 10 * high) << 8


cdef inline char* put_short(char* out, uint64_t whole, uint64_t decimals) noexcept nogil:
    """Without a branch, as the lengths of a model's numbers follow no pattern."""
    cdef uint64_t digits = eight_digits(whole)
    cdef int skipped = trailing_zeros(digits | 1ULL << 56) >> 3  # leading zeros, but never the last digit
    digits = (digits | EIGHT_ZERO_DIGITS) >> 8 * skipped
    memcpy(out, &digits, 8)
    out += 8 - skipped
    digits = eight_digits(decimals)
    skipped = leading_zeros(digits | 1) >> 3
    digits |= EIGHT_ZERO_DIGITS
    memcpy(out, &digits, 8)
    out[0] = c'.'  # over the first of the eight, which is always zero
    return out + (8 - skipped) * (decimals != 0)


cdef char* put_number(char* out, double value) noexcept nogil:
    """The fewest digits that are exact. Integers and short decimals skip the general algorithm."""
    cdef double size = fabs(value)
    cdef long long scaled
    out[0] = c'-'
    out += signbit(value) != 0
    if size == 1:  # in many models, most numbers are
        out[0] = c'1'
        return out + 1
    if size < SHORT_LIMIT:
        scaled = <long long>(size * DECIMAL_SCALE + 0.5)
        if scaled / <double>DECIMAL_SCALE == size:
            return put_short(out, <uint64_t>scaled // DECIMAL_SCALE, <uint64_t>scaled % DECIMAL_SCALE)
    return put_shortest(out, INFINITE_SPELLING if isinf(size) else size)


cdef char* put_compact(char* out, double value, int digits) noexcept nogil:
    """A number that is not zero, in the fewest characters: .00125, 12.5 or 125e-9."""
    cdef char[40] scientific
    cdef char[20] figures
    cdef char* cursor = scientific
    cdef int count = 0, before, exponent
    put_scientific(scientific, fabs(value), digits)[0] = 0
    while cursor[0] != c'e':
        figures[count] = cursor[0]
        count += cursor[0] != c'.'
        cursor += 1
    while figures[count - 1] == c'0':
        count -= 1
    before = atoi(cursor + 1) + 1  # figures before the point
    exponent = before - count

    out[0] = c'-'
    out += value < 0
    if -3 < before < count:
        if before < 0:
            memset(out + 1, c'0', -before)
            out[0] = c'.'
            memcpy(out + 1 - before, figures, count)
            return out + 1 - before + count
        memcpy(out, figures, before)
        out[before] = c'.'
        memcpy(out + before + 1, figures + before, count - before)
        return out + count + 1
    memcpy(out, figures, count)
    out += count
    if 0 <= exponent <= 2:
        memset(out, c'0', exponent)
        return out + exponent
    out[0], out[1] = c'e', c'-'
    return put_integer(out + 1 + (exponent < 0), abs(exponent))


cdef char* put_in_field(char* out, double value, bint may_round) noexcept nogil:
    """The result is wider than FIELD_WIDTH if no exact spelling fits and rounding is not allowed."""
    cdef char* end = put_number(out, value)
    cdef int digits = FIELD_WIDTH
    if end - out > FIELD_WIDTH:
        end = put_compact(out, value, 0)
    while may_round and end - out > FIELD_WIDTH:
        end = put_compact(out, value, digits)
        digits -= 1
    return end


cdef inline bint is_same(double a, double b) noexcept nogil:
    return a == b and (signbit(a) != 0) == (signbit(b) != 0)


cdef double exact_step(double start, double end, double direction) noexcept nogil:
    """A short R for which start + direction * R is `end`, to the bit. Negative if there is none."""
    cdef double gap = fabs(end - start), step
    cdef int first = -<int>floor(log10(gap)) if 0 < gap < INFINITY else 0, decimals
    for decimals in range(max(first, 1 - EXACT_POWERS), min(first + SAFE_DIGITS, <int>EXACT_POWERS)):
        if decimals < 0:
            step = rint(gap / POWERS[-decimals]) * POWERS[-decimals]
        else:
            step = rint(gap * POWERS[decimals]) / POWERS[decimals]
        if is_same(start + direction * step, end):
            return step
    # The sum ascends with R, so if any double serves, one of the two around the true gap does.
    for step in (gap, nextafter(gap, 0), nextafter(gap, INFINITY)):
        if is_same(start + direction * step, end):
            return step
    return -1


cdef int widest(double a, double b) noexcept nogil:
    cdef char[40] text
    return max(put_in_field(text, a, False) - text, put_in_field(text, b, False) - text)


cdef double READ_AS_INFINITE = 1e20


def choose_ranges(lower_ends, upper_ends):
    """For two finite ends: whether the RHS is the upper one, the range, and whether that is exact."""
    cdef Py_ssize_t row, count = min(len(lower_ends), len(upper_ends))
    result = np.empty(count, bool), np.empty(count), np.empty(count, bool)
    cdef const double* lower = doubles_of(lower_ends).data
    cdef const double* upper = doubles_of(upper_ends).data
    cdef unsigned char* from_upper = bytes_of(result[0]).data
    cdef double* ranges = doubles_of(result[1]).data
    cdef unsigned char* is_exact = bytes_of(result[2]).data
    cdef double low, high, up, down
    with nogil:
        for row in range(count):
            low, high = lower[row], upper[row]
            up, down = exact_step(low, high, 1), exact_step(high, low, -1)
            if fabs(high) >= READ_AS_INFINITE and up >= 0:  # such an end cannot be the RHS
                down = -1
            elif fabs(low) >= READ_AS_INFINITE and down >= 0:
                up = -1
            is_exact[row] = up >= 0 or down >= 0
            if is_exact[row]:
                from_upper[row] = up < 0 or (down >= 0 and widest(high, down) < widest(low, up))
                ranges[row] = down if from_upper[row] else up
            else:  # the end nearer zero stays exact, and the other is off in its last place
                from_upper[row] = fabs(high) < fabs(low)
                ranges[row] = high - low
    return result


def spell(double value, bint in_field=False, bint may_round=False):
    """One number as text."""
    cdef char[40] text
    cdef char* end = put_in_field(text, value, may_round) if in_field else put_number(text, value)
    return text[:end - text].decode()
