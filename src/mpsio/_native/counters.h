// `counter_position` of names.pxd for several names at once, where the instruction set makes that worthwhile.
#pragma once

#include "vectors.h"

namespace mpsio {

// A counter whose names have at most eight bytes.
struct ShortCounter {
    uint64_t pattern;      // its prefix, followed by the digit 0
    uint64_t prefix_mask;  // the bytes of the prefix
    uint64_t lead_mask;    // the byte of the first digit
    int64_t least_length;  // of a name; only one of this length may have leading zeros
    int64_t first;
    int64_t count;
};

#if defined(MPSIO_AVX2)

constexpr size_t COUNTED_AT_ONCE = 4;

// `fields` holds the offset and the length of each name. Writes each name's position, or -1 if the counter
// does not spell it, and returns one bit for each of the latter.
MPSIO_INLINE uint32_t count_names(ShortCounter counter, const uint8_t *text, const uint32_t *fields, int32_t *out) {
    auto each = [](int64_t value) { return _mm256_set1_epi64x(value); };
    Vector zero = _mm256_setzero_si256(), length = _mm256_srli_epi64(load_vector(fields), 32);
    Vector bytes = _mm256_setr_epi64x(load64(text + fields[0]), load64(text + fields[2]), load64(text + fields[4]),
                                      load64(text + fields[6]));
    // A right prefix turns to zeros and a digit to its value. The shift drops the bytes after the name.
    Vector values = _mm256_xor_si256(bytes, each(counter.pattern));
    Vector digits = _mm256_sllv_epi64(values, _mm256_sub_epi64(each(64), _mm256_slli_epi64(length, 3)));
    Vector fours = _mm256_madd_epi16(_mm256_maddubs_epi16(digits, _mm256_set1_epi16(0x010A)), _mm256_set1_epi32(0x10064));
    Vector number = _mm256_add_epi64(_mm256_mul_epu32(fours, each(10000)), _mm256_srli_epi64(fours, 32));
    Vector position = _mm256_sub_epi64(number, each(counter.first));

    // Each of these is not zero in a lane that has the fault.
    Vector wrong_prefix = _mm256_and_si256(values, each(counter.prefix_mask));
    Vector no_digit = _mm256_subs_epu8(digits, _mm256_set1_epi8(9));
    Vector wrong_length = _mm256_or_si256(_mm256_cmpgt_epi32(length, each(8)),
                                          _mm256_cmpgt_epi32(each(counter.least_length), length));
    Vector needless_zero = _mm256_and_si256(_mm256_cmpgt_epi32(length, each(counter.least_length)),
                                            _mm256_cmpeq_epi64(_mm256_and_si256(values, each(counter.lead_mask)), zero));
    Vector out_of_range = _mm256_or_si256(_mm256_srli_epi64(position, 63),
                                          _mm256_cmpgt_epi32(position, each(counter.count - 1)));
    Vector faults = _mm256_or_si256(_mm256_or_si256(_mm256_or_si256(wrong_prefix, no_digit), wrong_length),
                                    _mm256_or_si256(needless_zero, out_of_range));

    Vector is_absent = _mm256_cmpeq_epi64(_mm256_cmpeq_epi64(faults, zero), zero);
    Vector low_halves = _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0);
    Vector packed = _mm256_permutevar8x32_epi32(_mm256_or_si256(position, is_absent), low_halves);
    _mm_storeu_si128(reinterpret_cast<__m128i *>(out), _mm256_castsi256_si128(packed));
    return _mm256_movemask_pd(_mm256_castsi256_pd(is_absent));
}

#else

constexpr size_t COUNTED_AT_ONCE = 0;
MPSIO_INLINE uint32_t count_names(ShortCounter, const uint8_t *, const uint32_t *, int32_t *) { return 0; }

#endif

}  // namespace mpsio
