// Checks each comparison of vectors.h against a loop over the bytes, in the instruction set of this build.
#include "vectors.h"

#include <cstdio>
#include <random>

using namespace mpsio;

static std::mt19937 random_bits(1);

static void require(bool condition, const char *what) {
    if (condition) return;
    std::printf("%s: %s is wrong\n", INSTRUCTION_SET, what);
    std::exit(1);
}

static void check_masks() {
    uint8_t text[64];
    char wanted = random_bits() % 2 ? ' ' : char(random_bits());
    uint64_t above = 0, below = 0, equal = 0;
    for (int i = 0; i < 64; i++) {
        text[i] = random_bits() % 2 ? random_bits() : wanted + random_bits() % 3 - 1;
        above |= uint64_t(int8_t(text[i]) > int8_t(wanted)) << i;
        below |= uint64_t(int8_t(text[i]) < int8_t(wanted)) << i;
        equal |= uint64_t(int8_t(text[i]) == int8_t(wanted)) << i;
    }
    require(bytes_above(text, wanted) == above, "bytes_above");
    require(bytes_below(text, wanted) == below, "bytes_below");
    require(bytes_equal(text, wanted) == equal, "bytes_equal");
}

static void check_texts() {
    uint8_t a[160], b[160];
    for (size_t i = 0; i < sizeof a; i++) a[i] = b[i] = random_bits();
    size_t length = random_bits() % 100, changed = random_bits() % 110;
    b[changed] ^= 1 << random_bits() % 8;
    require(same_text(a, b, length) == (changed >= length), "same_text");
}

static void check_slots() {
    uint32_t slots[8], wanted = random_bits(), mask = ~0u >> random_bits() % 32, expected = 0;
    for (int i = 0; i < 8; i++) {
        slots[i] = wanted ^ 1u << random_bits() % 32;
        expected |= uint32_t((slots[i] & mask) == (wanted & mask)) << i;
    }
    require(matching_slots(slots, wanted, mask) == expected, "matching_slots");
}

int main() {
    for (int round = 0; round < 20000; round++) check_masks(), check_texts(), check_slots();
    std::printf("%s: the comparisons agree\n", INSTRUCTION_SET);
}
