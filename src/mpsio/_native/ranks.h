// The inner loop of sorting a short column. Compilers keep the plain form's counts in memory.
#pragma once

#include "platform.h"

namespace mpsio {

constexpr size_t RANK_LANES = 16;

// For each key, count the keys that are smaller. Both arrays have room up to a multiple of RANK_LANES.
static inline void rank_keys(const int32_t *keys, size_t count, int32_t *ranks) {
    for (size_t group = 0; group < count; group += RANK_LANES) {
#if defined(MPSIO_SSE2)
        const __m128i *mine = reinterpret_cast<const __m128i *>(keys + group);
        __m128i *out = reinterpret_cast<__m128i *>(ranks + group);
        __m128i a = _mm_setzero_si128(), b = a, c = a, d = a;
        for (size_t i = 0; i < count; i++) {  // a true comparison is -1
            __m128i other = _mm_set1_epi32(keys[i]);
            a = _mm_sub_epi32(a, _mm_cmpgt_epi32(_mm_loadu_si128(mine), other));
            b = _mm_sub_epi32(b, _mm_cmpgt_epi32(_mm_loadu_si128(mine + 1), other));
            c = _mm_sub_epi32(c, _mm_cmpgt_epi32(_mm_loadu_si128(mine + 2), other));
            d = _mm_sub_epi32(d, _mm_cmpgt_epi32(_mm_loadu_si128(mine + 3), other));
        }
        _mm_storeu_si128(out, a);
        _mm_storeu_si128(out + 1, b);
        _mm_storeu_si128(out + 2, c);
        _mm_storeu_si128(out + 3, d);
#else
        int32_t smaller[RANK_LANES] = {};
        for (size_t i = 0; i < count; i++)
            for (size_t lane = 0; lane < RANK_LANES; lane++) smaller[lane] += keys[i] < keys[group + lane];
        std::memcpy(ranks + group, smaller, sizeof smaller);
#endif
    }
}

}  // namespace mpsio
