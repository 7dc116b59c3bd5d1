// The standard library's locale-free spelling of numbers. Each writes at most NUMBER_ROOM bytes.
#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>

namespace mpsio {

constexpr size_t NUMBER_ROOM = 32;

static inline char *put_integer(char *out, uint64_t value) {
    return std::to_chars(out, out + NUMBER_ROOM, value).ptr;
}

// The fewest digits that read back as the same double.
static inline char *put_shortest(char *out, double value) {
    return std::to_chars(out, out + NUMBER_ROOM, value).ptr;
}

// As d.ddde+dd, rounded to so many significant digits; zero asks for the fewest that are exact.
static inline char *put_scientific(char *out, double value, int digits) {
    auto form = std::chars_format::scientific;
    if (digits == 0) return std::to_chars(out, out + NUMBER_ROOM, value, form).ptr;
    return std::to_chars(out, out + NUMBER_ROOM, value, form, digits - 1).ptr;
}

}  // namespace mpsio
