// The text of `to_chars` for a finite double, where the standard library lacks it. It is several times slower.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cstdio>

#include "from_text.h"

namespace mpsio::fallback {

constexpr int MOST_DIGITS = 17;  // so many tell all doubles apart

// The size of a number, as significand * 10**exponent.
struct Decimal {
    uint64_t significand;
    int exponent;

    double value() const {
        char text[MOST_DIGITS + 1 + EXPONENT_ROOM];
        return scale_digits(text, std::to_chars(text, text + MOST_DIGITS + 1, significand).ptr, exponent);
    }
};

static inline Decimal rounded(double size, int digits) {
    char text[64];
    std::snprintf(text, sizeof text, "%.*e", digits - 1, size);
    uint64_t significand = 0;
    const char *at = text;
    for (; *at != 'e'; at++)  // this passes over the decimal point, whatever the locale makes it
        if ('0' <= *at && *at <= '9') significand = 10 * significand + (*at - '0');
    return {significand, std::atoi(at + 1) - (digits - 1)};
}

static inline Decimal shortest(double size) {
    // Rounding a normal double to DBL_DIG digits finds any shorter spelling too, with zeros after it.
    int digits = size < DBL_MIN ? 1 : DBL_DIG;
    Decimal found = rounded(size, digits);
    while (digits < MOST_DIGITS && found.value() != size) {
        // The gap above a power of two is twice the gap below, so the farther neighbour may still read back.
        found.significand++;
        if (found.value() != size) found = rounded(size, ++digits);
    }
    for (; found.significand && found.significand % 10 == 0; found.significand /= 10) found.exponent++;
    return found;
}

static inline char *put_sign(char *out, double value) {
    *out = '-';
    return out + std::signbit(value);
}

static inline char *put_with_exponent(char *out, Decimal number) {
    char *end = std::to_chars(out + 1, out + 1 + MOST_DIGITS, number.significand).ptr;
    int decimals = int(end - out) - 2;
    out[0] = out[1];
    out[1] = '.';
    end -= decimals == 0;
    return end + std::snprintf(end, sizeof "e+308", "e%+03d", number.exponent + decimals);
}

// The value must not be zero, unless `digits` is.
static inline char *put_scientific(char *out, double value, int digits) {
    double size = std::fabs(value);
    return put_with_exponent(put_sign(out, value), digits ? rounded(size, digits) : shortest(size));
}

// Without an exponent, unless one makes the text shorter.
static inline char *put_shortest(char *out, double value) {
    out = put_sign(out, value);
    Decimal number = shortest(std::fabs(value));
    char *scientific_end = put_with_exponent(out, number);

    char digits[MOST_DIGITS];
    int count = int(std::to_chars(digits, digits + MOST_DIGITS, number.significand).ptr - digits);
    int before_point = count + number.exponent;
    int length = number.exponent >= 0 ? before_point : std::max(before_point, 1) + 1 - number.exponent;
    if (length > scientific_end - out) return scientific_end;

    if (number.exponent >= 0) return out + std::snprintf(out, length + 1, "%.0f", std::fabs(value));
    int whole = std::max(before_point, 0);
    std::fill_n(out, length, '0');
    std::copy_n(digits, whole, out);
    out[std::max(whole, 1)] = '.';
    std::copy_backward(digits + whole, digits + count, out + length);
    return out + length;
}

}  // namespace mpsio::fallback
