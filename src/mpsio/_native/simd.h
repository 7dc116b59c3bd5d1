// The field finder: classify 64 bytes at a time, and turn the bit masks into offsets.
#pragma once

#include "field_finder.h"
#include "platform.h"

#if defined(MPSIO_SSE2)
#include <immintrin.h>
#if defined(__GNUC__)
#define MPSIO_FOR_AVX2 __attribute__((target("avx2,bmi,popcnt")))
#elif defined(_MSC_VER) && !defined(__clang__)
#define MPSIO_FOR_AVX2  // MSVC allows any instruction in any function
#endif
#if defined(_WIN32)
#include <intrin.h>
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define MPSIO_NEON 1
#endif

// Hides a vector's value from GCC, which would otherwise rebuild it from scalars at each use.
#if defined(__GNUC__) && defined(MPSIO_SSE2)
#define MPSIO_OPAQUE(vector) __asm__("" : "+x"(vector))
#else
#define MPSIO_OPAQUE(vector)
#endif

namespace mpsio {

// One bit for each of 64 bytes.
struct Masks {
    uint64_t blank;     // a byte up to the space
    uint64_t line_end;  // LF, or a CR that no LF follows
    uint64_t odd;       // outside ASCII, or a control byte other than tab, CR and LF
};

// The processor's own prefetcher stops at each page, and while a block's lines are interpreted.
constexpr uint32_t PREFETCH_DISTANCE = 4096;

// For each value of a byte: the places of its set bits, and how many there are.
struct BitPlaces {
    alignas(32) uint32_t places[256][8];
    uint8_t counts[256];
    constexpr BitPlaces() : places(), counts() {
        for (int byte = 0; byte < 256; byte++)
            for (int bit = 0; bit < 8; bit++)
                if (byte >> bit & 1) places[byte][counts[byte]++] = bit;
    }
};
static constexpr BitPlaces BIT_PLACES;

struct Portable {
    static inline Masks classify(const uint8_t *text) {
        Masks masks{0, 0, 0};
        for (int i = 0; i < 64; i++) {
            uint8_t c = text[i];
            masks.blank |= uint64_t(c <= ' ') << i;
            masks.line_end |= uint64_t(c == '\n' || (c == '\r' && text[i + 1] != '\n')) << i;
            masks.odd |= uint64_t(c >= 0x80 || (c < ' ' && c != '\t' && c != '\n' && c != '\r')) << i;
        }
        return masks;
    }
    static inline int count(uint64_t x) {
        x -= (x >> 1) & 0x5555555555555555;
        x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333);
        return int((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
    }
    // Anything will do for zero: such an offset lies past the count, and is overwritten.
    static inline int lowest(uint64_t x) { return trailing_zeros(x | uint64_t(1) << 63); }
    static inline void write_edges(uint64_t mask, uint32_t base, uint32_t *out) {
        for (int at = 0; at < 64; at += 8, mask >>= 8) {
            uint32_t edges[8];
            for (int i = 0; i < 8; i++) edges[i] = base + at + BIT_PLACES.places[mask & 0xFF][i];
            std::memcpy(out, edges, sizeof edges);
            out += BIT_PLACES.counts[mask & 0xFF];
        }
    }
};

#if defined(MPSIO_SSE2)
struct Sse2 : Portable {
    static inline uint64_t bits(__m128i v, int at) { return uint64_t(_mm_movemask_epi8(v)) << at; }
    static inline __m128i is(__m128i v, char c) { return _mm_cmpeq_epi8(v, _mm_set1_epi8(c)); }
    static inline Masks classify(const uint8_t *text) {
        Masks masks{0, 0, 0};
        for (int at = 0; at < 64; at += 16) {
            __m128i v = _mm_loadu_si128(reinterpret_cast<const __m128i *>(text + at));
            __m128i next = _mm_loadu_si128(reinterpret_cast<const __m128i *>(text + at + 1));
            __m128i lf = is(v, '\n'), cr = is(v, '\r');
            __m128i allowed = _mm_or_si128(_mm_or_si128(lf, cr), is(v, '\t'));
            masks.blank |= bits(is(_mm_max_epu8(v, _mm_set1_epi8(' ')), ' '), at);
            masks.line_end |= bits(_mm_or_si128(lf, _mm_andnot_si128(is(next, '\n'), cr)), at);
            // A signed comparison catches the bytes from 0x80 up as well.
            masks.odd |= bits(_mm_andnot_si128(allowed, _mm_cmpgt_epi8(_mm_set1_epi8(' '), v)), at);
        }
        return masks;
    }
};
#endif

#if defined(MPSIO_FOR_AVX2)
struct Avx2 {
    MPSIO_FOR_AVX2 static inline __m256i load(const uint8_t *text) {
        return _mm256_loadu_si256(reinterpret_cast<const __m256i *>(text));
    }
    MPSIO_FOR_AVX2 static inline uint64_t bits(__m256i low, __m256i high) {
        return uint32_t(_mm256_movemask_epi8(low)) | uint64_t(_mm256_movemask_epi8(high)) << 32;
    }
    MPSIO_FOR_AVX2 static inline uint64_t equal(__m256i low, __m256i high, char c) {
        return bits(_mm256_cmpeq_epi8(low, _mm256_set1_epi8(c)), _mm256_cmpeq_epi8(high, _mm256_set1_epi8(c)));
    }
    // Signed, so the bytes from 0x80 up count as below.
    MPSIO_FOR_AVX2 static inline uint64_t below(__m256i low, __m256i high, char c) {
        return bits(_mm256_cmpgt_epi8(_mm256_set1_epi8(c), low), _mm256_cmpgt_epi8(_mm256_set1_epi8(c), high));
    }
    MPSIO_FOR_AVX2 static inline Masks classify(const uint8_t *text) {
        __m256i low = load(text), high = load(text + 32);
        Masks masks{below(low, high, ' ' + 1), equal(low, high, '\n'), 0};
        uint64_t others = below(low, high, ' ') & ~masks.line_end;
        if (others) {  // most files have no byte here
            uint64_t cr = equal(low, high, '\r');
            uint64_t before_lf = masks.line_end >> 1 | uint64_t(text[64] == '\n') << 63;
            masks.blank &= ~bits(low, high);
            masks.line_end |= cr & ~before_lf;
            masks.odd = others & ~(cr | equal(low, high, '\t'));
        }
        return masks;
    }
    MPSIO_FOR_AVX2 static inline int count(uint64_t x) { return int(_mm_popcnt_u64(x)); }
    MPSIO_FOR_AVX2 static inline int lowest(uint64_t x) { return int(_tzcnt_u64(x)); }
    MPSIO_FOR_AVX2 static inline void write_edges(uint64_t mask, uint32_t base, uint32_t *out) {
        __m256i bases = _mm256_set1_epi32(base), step = _mm256_set1_epi32(8);
        MPSIO_OPAQUE(step);
#if defined(__GNUC__)
#pragma GCC unroll 8
#endif
        for (int at = 0; at < 64; at += 8, mask >>= 8) {
            __m256i places = _mm256_load_si256(reinterpret_cast<const __m256i *>(BIT_PLACES.places[mask & 0xFF]));
            _mm256_storeu_si256(reinterpret_cast<__m256i *>(out), _mm256_add_epi32(bases, places));
            bases = _mm256_add_epi32(bases, step);
            out += _mm_popcnt_u64(mask & 0xFF);
        }
    }
};
#endif

#if defined(MPSIO_NEON)
struct Neon : Portable {
    // NEON has no byte mask instruction: weigh each lane by its bit, and add neighbours three times.
    static inline uint64_t bits(const uint8x16_t (&lanes)[4]) {
        const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
        uint8x16_t sum = vpaddq_u8(vpaddq_u8(vandq_u8(lanes[0], weights), vandq_u8(lanes[1], weights)),
                                   vpaddq_u8(vandq_u8(lanes[2], weights), vandq_u8(lanes[3], weights)));
        return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sum, sum)), 0);
    }
    static inline uint8x16_t is(uint8x16_t v, uint8_t c) { return vceqq_u8(v, vdupq_n_u8(c)); }
    static inline Masks classify(const uint8_t *text) {
        uint8x16_t blank[4], line_end[4], odd[4];
        for (int i = 0; i < 4; i++) {
            uint8x16_t v = vld1q_u8(text + 16 * i), next = vld1q_u8(text + 16 * i + 1);
            uint8x16_t lf = is(v, '\n'), cr = is(v, '\r');
            blank[i] = vcleq_u8(v, vdupq_n_u8(' '));
            line_end[i] = vorrq_u8(lf, vbicq_u8(cr, is(next, '\n')));
            odd[i] = vbicq_u8(vcltq_s8(vreinterpretq_s8_u8(v), vdupq_n_s8(' ')),
                              vorrq_u8(vorrq_u8(lf, cr), is(v, '\t')));
        }
        return {bits(blank), bits(line_end), bits(odd)};
    }
    static inline int count(uint64_t x) { return vaddv_u8(vcnt_u8(vcreate_u8(x))); }
};
#endif

template <class Cpu>
MPSIO_INLINE void take_line_end(uint64_t &mask, uint64_t changes, uint32_t base, uint32_t edges_before,
                                LineEnd *out) {
    uint64_t edges = edges_before + Cpu::count(changes & (mask ^ (mask - 1)));
    uint64_t both = edges << 32 | (base + Cpu::lowest(mask));
    std::memcpy(out, &both, sizeof both);
    mask &= mask - 1;
}

template <class Cpu>
MPSIO_INLINE uint32_t find_fields(const uint8_t *text, uint32_t size, uint32_t *edges, LineEnd *ends,
                                  uint32_t *first_odd) {
    uint32_t edge_count = 0, line_count = 0, odd = size;
    uint64_t after_blank = 1;
    for (uint32_t base = 0; base < size; base += 64) {
        prefetch(text + base + PREFETCH_DISTANCE);
        Masks masks = Cpu::classify(text + base);
        if (masks.odd && base < odd) odd = base + Cpu::lowest(masks.odd);
        uint64_t changes = masks.blank ^ (masks.blank << 1 | after_blank);
        after_blank = masks.blank >> 63;

        LineEnd *end = ends + line_count;
        line_count += Cpu::count(masks.line_end);
        do {
            take_line_end<Cpu>(masks.line_end, changes, base, edge_count, end++);
            take_line_end<Cpu>(masks.line_end, changes, base, edge_count, end++);
        } while (masks.line_end);

        // A table gives the edges of eight bytes at once, with no branch on how many there are.
        Cpu::write_edges(changes, base, edges + edge_count);
        edge_count += Cpu::count(changes);
    }
    while (line_count && ends[line_count - 1].offset >= size) line_count--;
    *first_odd = odd < size ? odd : size;
    return line_count;
}

#define MPSIO_FINDER(name, Cpu)                                                               \
    static inline uint32_t name(const uint8_t *text, uint32_t size, uint32_t *edges, LineEnd *ends, \
                                uint32_t *first_odd) {                                        \
        return find_fields<Cpu>(text, size, edges, ends, first_odd);                          \
    }

MPSIO_FINDER(find_portable, Portable)
#if defined(MPSIO_SSE2)
MPSIO_FINDER(find_sse2, Sse2)
#endif
#if defined(MPSIO_FOR_AVX2)
MPSIO_FOR_AVX2 MPSIO_FINDER(find_avx2, Avx2)
#endif
#if defined(MPSIO_NEON)
MPSIO_FINDER(find_neon, Neon)
#endif

#if defined(MPSIO_FOR_AVX2) && defined(_WIN32)
#if defined(__GNUC__)
__attribute__((target("xsave")))
#endif
static inline bool has_avx2() {
    constexpr int POPCNT_OSXSAVE_AVX = 1 << 23 | 1 << 27 | 1 << 28, BMI_AVX2 = 1 << 3 | 1 << 5 | 1 << 8;
    constexpr unsigned XMM_YMM = 1 << 1 | 1 << 2;  // the registers that the system must save for each thread
    enum { EAX, EBX, ECX, EDX };
    int highest[4], basic[4], extended[4];
    __cpuid(highest, 0);
    if (highest[EAX] < 7) return false;
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    return (basic[ECX] & POPCNT_OSXSAVE_AVX) == POPCNT_OSXSAVE_AVX && (extended[EBX] & BMI_AVX2) == BMI_AVX2 &&
           (_xgetbv(0) & XMM_YMM) == XMM_YMM;
}
#elif defined(MPSIO_FOR_AVX2)
static inline bool has_avx2() {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
           __builtin_cpu_supports("popcnt");
}
#endif

// The finder for an instruction set, or null if this build or this processor lacks it.
static inline FindFields finder_named(const char *name) {
#if defined(MPSIO_FOR_AVX2)
    if (!std::strcmp(name, "avx2") && has_avx2()) return find_avx2;
#endif
#if defined(MPSIO_SSE2)
    if (!std::strcmp(name, "sse2")) return find_sse2;
#endif
#if defined(MPSIO_NEON)
    if (!std::strcmp(name, "neon")) return find_neon;
#endif
    return std::strcmp(name, "portable") ? nullptr : find_portable;
}

}  // namespace mpsio
