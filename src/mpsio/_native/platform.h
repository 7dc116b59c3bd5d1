// Thin shims over what compilers and operating systems spell differently.
#pragma once

#include "requirements.h"

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <thread>

#if defined(_MSC_VER)
#include <intrin.h>
#define MPSIO_INLINE static __forceinline
#else
#define MPSIO_INLINE static inline __attribute__((always_inline))
#endif

#if !defined(MPSIO_PORTABLE) && (defined(__x86_64__) || defined(_M_X64))
#include <emmintrin.h>
#define MPSIO_SSE2 1
#endif

// Cython marks a module's start-up code with this. It runs once, and optimising it would take GCC many seconds.
#if defined(__GNUC__) && !defined(__clang__)
#undef CYTHON_SMALL_CODE
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0")))
#endif

// These tell the compiler which branches to lay out straight, and to spend no registers on the others.
#if defined(__GNUC__) && (!defined(__clang__) || __clang_major__ >= 11)
#define MPSIO_LIKELY(condition) __builtin_expect_with_probability(!!(condition), 1, 0.99)
#define MPSIO_UNLIKELY(condition) __builtin_expect_with_probability(!!(condition), 0, 0.99)
#else
#define MPSIO_LIKELY(condition) (condition)
#define MPSIO_UNLIKELY(condition) (condition)
#endif

// Keeps a loop in a function of its own, so that it has all the registers to itself.
#if defined(_MSC_VER)
#define MPSIO_APART __declspec(noinline)
#else
#define MPSIO_APART __attribute__((noinline))
#endif

namespace mpsio {

MPSIO_INLINE uint64_t load64(const void *from) {
    uint64_t word;
    std::memcpy(&word, from, sizeof word);
    return word;
}

MPSIO_INLINE double bits_to_double(uint64_t bits) {
    double value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

#if defined(_MSC_VER)
MPSIO_INLINE int trailing_zeros(uint64_t x) { unsigned long n; _BitScanForward64(&n, x); return n; }
MPSIO_INLINE int leading_zeros(uint64_t x) { unsigned long n; _BitScanReverse64(&n, x); return 63 - n; }
MPSIO_INLINE uint64_t multiply_high(uint64_t a, uint64_t b) { return __umulh(a, b); }
MPSIO_INLINE uint64_t multiply_fold(uint64_t a, uint64_t b) { return __umulh(a, b) ^ (a * b); }
#if defined(_M_X64)
MPSIO_INLINE void prefetch(const void *p) { _mm_prefetch(static_cast<const char *>(p), _MM_HINT_T0); }
#else
MPSIO_INLINE void prefetch(const void *p) { __prefetch(p); }
#endif
#else
MPSIO_INLINE int trailing_zeros(uint64_t x) { return __builtin_ctzll(x); }
MPSIO_INLINE int leading_zeros(uint64_t x) { return __builtin_clzll(x); }
MPSIO_INLINE uint64_t multiply_high(uint64_t a, uint64_t b) { return (__uint128_t(a) * b) >> 64; }
MPSIO_INLINE uint64_t multiply_fold(uint64_t a, uint64_t b) {
    return multiply_high(a, b) ^ (a * b);  // GCC would pass one 128-bit product through memory
}
// The empty statement stops GCC from dropping, as useless, a function that does nothing but prefetch.
MPSIO_INLINE void prefetch(const void *p) { __builtin_prefetch(p); __asm__ volatile(""); }
#endif

// Counts the planned copies into a buffer, so that the buffer is not moved while another thread writes to it.
struct Pins {
    std::atomic<int> count{0};
    void pin() { count.fetch_add(1); }
    void unpin() { count.fetch_sub(1); }
    bool any() { return count.load() != 0; }
};

MPSIO_INLINE void yield_processor() { std::this_thread::yield(); }

}  // namespace mpsio
