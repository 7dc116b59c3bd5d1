// Correctly rounded reading of the rare numbers that numbers.pyx cannot round with certainty.
//
// libc++ and the library of GCC 9 and 10 have no `from_chars` for doubles, so `strtod` stands in for it there.
// Defining MPSIO_NO_FLOAT_CHARCONV chooses `strtod` anywhere.
#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace mpsio {

constexpr size_t EXPONENT_ROOM = 24;  // for the letter, an int64 and the final zero

// The value of the digits in [start, end) times 10**exponent. Writes up to EXPONENT_ROOM bytes at `end`.
// The locale chooses the decimal point of `strtod`, so the text that it gets has none.
static inline double scale_digits(char *start, char *end, int64_t exponent) {
    *end = 'e';
    *std::to_chars(end + 1, end + EXPONENT_ROOM - 1, exponent).ptr = 0;
    return std::strtod(start, nullptr);
}

// Reads [start, end), which must be a well-formed decimal number without a sign. False if it is out of range.
static inline bool library_float(const char *start, const char *end, double *value) {
#if defined(__cpp_lib_to_chars) && !defined(MPSIO_NO_FLOAT_CHARCONV)
    auto result = std::from_chars(start, end, *value);
    return result.ec == std::errc() && result.ptr == end;
#else
    // The midpoint of two doubles has at most 768 digits. Of later ones, it only matters whether all are zero.
    constexpr int KEPT_DIGITS = 768;
    char digits[KEPT_DIGITS + 1 + EXPONENT_ROOM];
    int count = 0;
    int64_t exponent = 0;
    bool is_after_point = false, has_remainder = false;
    for (; start < end && *start != 'e' && *start != 'E'; start++) {
        if (*start == '.') {
            is_after_point = true;
            continue;
        }
        exponent -= is_after_point;
        if (count == KEPT_DIGITS) {
            exponent++;
            has_remainder |= *start != '0';
        } else if (count || *start != '0') {
            digits[count++] = *start;
        }
    }
    if (has_remainder) {
        digits[count++] = '1';
        exponent--;
    }
    int written_exponent = 0;
    if (start < end && std::from_chars(start + 1 + (start[1] == '+'), end, written_exponent).ec != std::errc())
        return false;
    *value = count ? scale_digits(digits, digits + count, exponent + written_exponent) : 0;
    return count == 0 || (*value != 0 && !std::isinf(*value));
#endif
}

}  // namespace mpsio
