# The comparisons of vectors.h, which explains each of them.

from libc.stdint cimport uint32_t, uint64_t

from mpsio._native.platform cimport Text

cdef extern from "vectors.h" namespace "mpsio" nogil:
    const char* INSTRUCTION_SET
    uint64_t bytes_above(Text window, char byte)
    uint64_t bytes_below(Text window, char byte)
    uint64_t bytes_equal(Text window, char byte)
    uint64_t low_bytes(uint64_t word, size_t count)
    size_t cache_slot(uint64_t key, int bits)
    uint64_t equal_bytes(Text a, Text b)
    bint same_text(Text a, Text b, size_t length)
    uint32_t matching_slots(const uint32_t* bucket, uint32_t wanted, uint32_t mask)


cdef enum:
    WINDOW = 64  # the bytes that one mask describes
