// Comparisons of many bytes at once, in the best instructions that the compiler has been told to use.
//
// A module is compiled for AVX2, SSE2 or NEON by its compiler options, and for none if it defines MPSIO_PORTABLE.
// Each block below gives the same few operations on a `Vector`. The functions at the end are built on them.
#pragma once

#include "platform.h"

#if defined(MPSIO_SSE2) && defined(__AVX2__)
#include <immintrin.h>
#define MPSIO_AVX2 1
#elif !defined(MPSIO_PORTABLE) && (defined(__aarch64__) || defined(_M_ARM64))
#include <arm_neon.h>
#define MPSIO_NEON 1
#endif

namespace mpsio {

// `greater` takes bytes as signed. `bits_of` gives one bit for each byte of a comparison's result.
// `matching_slots` gives one bit for each of eight slots that agrees with `wanted` in the bits of `mask`.
#if defined(MPSIO_AVX2)

using Vector = __m256i;
constexpr const char *INSTRUCTION_SET = "avx2";
MPSIO_INLINE Vector load_vector(const void *from) { return _mm256_loadu_si256(static_cast<const Vector *>(from)); }
MPSIO_INLINE Vector repeat(char byte) {
    Vector bytes = _mm256_set1_epi8(byte);
#if defined(__GNUC__)
    __asm__("" : "+x"(bytes));  // if GCC knows the value, it makes two instructions of one comparison
#endif
    return bytes;
}
MPSIO_INLINE Vector equal(Vector a, Vector b) { return _mm256_cmpeq_epi8(a, b); }
MPSIO_INLINE Vector greater(Vector a, Vector b) { return _mm256_cmpgt_epi8(a, b); }
MPSIO_INLINE uint64_t bits_of(Vector result) { return uint32_t(_mm256_movemask_epi8(result)); }
MPSIO_INLINE uint32_t matching_slots(const uint32_t *slots, uint32_t wanted, uint32_t mask) {
    Vector unlike = _mm256_xor_si256(load_vector(slots), _mm256_set1_epi32(wanted));
    Vector matches = _mm256_cmpeq_epi32(_mm256_and_si256(unlike, _mm256_set1_epi32(mask)), _mm256_setzero_si256());
    return _mm256_movemask_ps(_mm256_castsi256_ps(matches));
}

#elif defined(MPSIO_SSE2)

using Vector = __m128i;
constexpr const char *INSTRUCTION_SET = "sse2";
MPSIO_INLINE Vector load_vector(const void *from) { return _mm_loadu_si128(static_cast<const Vector *>(from)); }
MPSIO_INLINE Vector repeat(char byte) { return _mm_set1_epi8(byte); }
MPSIO_INLINE Vector equal(Vector a, Vector b) { return _mm_cmpeq_epi8(a, b); }
MPSIO_INLINE Vector greater(Vector a, Vector b) { return _mm_cmpgt_epi8(a, b); }
MPSIO_INLINE uint64_t bits_of(Vector result) { return uint32_t(_mm_movemask_epi8(result)); }
MPSIO_INLINE uint32_t matching_slots(const uint32_t *slots, uint32_t wanted, uint32_t mask) {
    Vector masks = _mm_set1_epi32(mask), tags = _mm_set1_epi32(wanted & mask);
    Vector low = _mm_cmpeq_epi32(_mm_and_si128(load_vector(slots), masks), tags);
    Vector high = _mm_cmpeq_epi32(_mm_and_si128(load_vector(slots + 4), masks), tags);
    return _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(low, high), _mm_setzero_si128()));
}

#elif defined(MPSIO_NEON)

using Vector = uint8x16_t;
constexpr const char *INSTRUCTION_SET = "neon";
MPSIO_INLINE Vector load_vector(const void *from) { return vld1q_u8(static_cast<const uint8_t *>(from)); }
MPSIO_INLINE Vector repeat(char byte) { return vdupq_n_u8(byte); }
MPSIO_INLINE Vector equal(Vector a, Vector b) { return vceqq_u8(a, b); }
MPSIO_INLINE Vector greater(Vector a, Vector b) { return vcgtq_s8(vreinterpretq_s8_u8(a), vreinterpretq_s8_u8(b)); }
// NEON has no byte mask instruction. So each lane keeps only its own bit, and the lanes are added.
MPSIO_INLINE uint8x8_t lane_bits() { return vcreate_u8(0x8040201008040201); }
MPSIO_INLINE uint64_t bits_of(Vector result) {
    Vector bits = vandq_u8(result, vcombine_u8(lane_bits(), lane_bits()));
    return vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8(bits, bits, 8))));
}
MPSIO_INLINE uint32_t matching_slots(const uint32_t *slots, uint32_t wanted, uint32_t mask) {
    uint32x4_t masks = vdupq_n_u32(mask), tags = vdupq_n_u32(wanted & mask);
    uint16x4_t low = vmovn_u32(vceqq_u32(vandq_u32(vld1q_u32(slots), masks), tags));
    uint16x4_t high = vmovn_u32(vceqq_u32(vandq_u32(vld1q_u32(slots + 4), masks), tags));
    return vaddv_u8(vand_u8(vmovn_u16(vcombine_u16(low, high)), lane_bits()));
}

#else

// Eight bytes in a machine word. A comparison sets the top bit of each byte for which it holds.
using Vector = uint64_t;
constexpr const char *INSTRUCTION_SET = "portable";
constexpr Vector TOP_BITS = 0x8080808080808080;
MPSIO_INLINE Vector load_vector(const void *from) { return load64(from); }
MPSIO_INLINE Vector repeat(char byte) { return uint8_t(byte) * (TOP_BITS >> 7); }
MPSIO_INLINE Vector equal(Vector a, Vector b) { return ~((((a ^ b) & ~TOP_BITS) + ~TOP_BITS) | (a ^ b)) & TOP_BITS; }
MPSIO_INLINE Vector greater(Vector a, Vector b) {
    Vector is_not_greater_in_low_bits = (b | TOP_BITS) - (a & ~TOP_BITS);
    return ((~a & b) | ~((a ^ b) | is_not_greater_in_low_bits)) & TOP_BITS;
}
MPSIO_INLINE uint64_t bits_of(Vector result) { return (result >> 7) * 0x0102040810204080 >> 56; }
MPSIO_INLINE uint32_t matching_slots(const uint32_t *slots, uint32_t wanted, uint32_t mask) {
    uint32_t matches = 0;
    for (int i = 0; i < 8; i++) matches |= uint32_t(((slots[i] ^ wanted) & mask) == 0) << i;
    return matches;
}

#endif

// `low_bytes` keeps the first 1 to 8 bytes of a word. `cache_slot` picks one of 2**bits entries for a key. It has no
// seed, so it suits only a cache, where a collision costs no more than a miss.
#if defined(MPSIO_AVX2)
MPSIO_INLINE uint64_t low_bytes(uint64_t word, size_t count) { return _bzhi_u64(word, 8 * count); }
MPSIO_INLINE size_t cache_slot(uint64_t key, int bits) { return _mm_crc32_u64(0, key) >> 6 & ((1 << bits) - 1); }
#else
MPSIO_INLINE uint64_t low_bytes(uint64_t word, size_t count) { return word & ~uint64_t(0) >> (64 - 8 * count); }
MPSIO_INLINE size_t cache_slot(uint64_t key, int bits) { return key * 0x9E3779B97F4A7C15 >> (64 - bits); }
#endif

// Joins the bits of `compare(offset)` over `SIZE` bytes. A loop here would not always be unrolled.
template <size_t SIZE, class Compare>
MPSIO_INLINE uint64_t gather_bits(Compare compare, size_t offset = 0) {
    if constexpr (SIZE == sizeof(Vector))
        return bits_of(compare(offset));
    else
        return gather_bits<SIZE / 2>(compare, offset) | gather_bits<SIZE / 2>(compare, offset + SIZE / 2) << SIZE / 2;
}

// These give one bit for each of 64 bytes. The bytes from 0x80 up count as negative.
MPSIO_INLINE uint64_t bytes_above(const uint8_t *text, char byte) {
    return gather_bits<64>([=](size_t at) { return greater(load_vector(text + at), repeat(byte)); });
}
MPSIO_INLINE uint64_t bytes_below(const uint8_t *text, char byte) {
    return gather_bits<64>([=](size_t at) { return greater(repeat(byte), load_vector(text + at)); });
}
MPSIO_INLINE uint64_t bytes_equal(const uint8_t *text, char byte) {
    return gather_bits<64>([=](size_t at) { return equal(load_vector(text + at), repeat(byte)); });
}

// One bit for each byte of a vector in which two texts agree.
MPSIO_INLINE uint64_t equal_bytes(const uint8_t *a, const uint8_t *b) {
    return bits_of(equal(load_vector(a), load_vector(b)));
}

// How many bytes two texts have in common at their start, up to the size of a vector.
MPSIO_INLINE size_t common_bytes(const uint8_t *a, const uint8_t *b) {
    return unsigned(trailing_zeros(~equal_bytes(a, b)));
}

// Whether two texts of this length are equal. Reads up to one vector past the end of each.
MPSIO_INLINE bool same_text(const uint8_t *a, const uint8_t *b, size_t length) {
    size_t common = common_bytes(a, b);
    if (MPSIO_LIKELY(common >= length)) return true;
    for (size_t at = sizeof(Vector); common == at; at += sizeof(Vector)) {
        common += common_bytes(a + at, b + at);
        if (common >= length) return true;
    }
    return false;
}

}  // namespace mpsio
