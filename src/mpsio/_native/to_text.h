// The standard library's locale-free spelling of numbers. Each writes at most NUMBER_ROOM bytes.
#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>

// libc++ can write doubles before it can read them, and so before it defines the feature's macro.
// On macOS that code is part of the system, from version 13.3 on.
#if defined(__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__) && __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__ < 130300
#define MPSIO_FLOAT_TO_CHARS 0
#elif !defined(MPSIO_NO_FLOAT_CHARCONV) && (defined(__cpp_lib_to_chars) || _LIBCPP_VERSION >= 14000)
#define MPSIO_FLOAT_TO_CHARS 1
#else
#define MPSIO_FLOAT_TO_CHARS 0
#endif

#if !MPSIO_FLOAT_TO_CHARS
#include "to_text_fallback.h"
#endif

namespace mpsio {

constexpr size_t NUMBER_ROOM = 32;

static inline char *put_integer(char *out, uint64_t value) {
    return std::to_chars(out, out + NUMBER_ROOM, value).ptr;
}

#if MPSIO_FLOAT_TO_CHARS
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
#else
using fallback::put_scientific;
using fallback::put_shortest;
#endif

}  // namespace mpsio
