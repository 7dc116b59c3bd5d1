// What a field finder takes and gives. The finders are in simd.h, which is slow to compile.
#pragma once

#include <cstdint>

namespace mpsio {

struct LineEnd {
    uint32_t offset;  // of the byte that ends the line
    uint32_t edges;   // how many edges lie at or before it
};

// Fill `edges` with the offsets where words start and end, in turn, and `ends` with the line ends.
// Reads up to 64 bytes past `size`, and writes up to 64 items past the last of either array.
// Returns the number of lines, and sets `first_odd` to the offset of the first odd byte, or to `size`.
using FindFields = uint32_t (*)(const uint8_t *text, uint32_t size, uint32_t *edges, LineEnd *ends,
                                uint32_t *first_odd);

}  // namespace mpsio
