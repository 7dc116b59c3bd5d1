from libc.stdint cimport uint64_t

ctypedef const unsigned char* Text

cdef extern from "platform.h" namespace "mpsio" nogil:
    uint64_t load64(const void* source)
    double bits_to_double(uint64_t bits)
    int trailing_zeros(uint64_t nonzero)
    int leading_zeros(uint64_t nonzero)
    uint64_t multiply_high(uint64_t a, uint64_t b)
    uint64_t multiply_fold(uint64_t a, uint64_t b)
    void prefetch(const void* address)
    void yield_processor()

    cppclass Pins:
        void pin()
        void unpin()
        bint any()

cdef extern from "platform.h" nogil:
    bint likely "MPSIO_LIKELY"(bint condition)
    bint unlikely "MPSIO_UNLIKELY"(bint condition)
    # As a return type, this is `void`, and also keeps the function from being inlined.
    ctypedef void apart "MPSIO_APART void"


cdef enum:
    # Every chunk of text and every buffer is followed by this many readable bytes, so a wide load
    # that starts inside one is always safe. Their values mean nothing.
    PADDING = 128

cdef extern from *:
    # 2**64 over the golden ratio. The top bits of a product with it depend on every bit of the other factor.
    const uint64_t GOLDEN "0x9E3779B97F4A7C15ULL"

    # Each of these repeats one byte eight times, for work on all the bytes of a machine word at once.
    const uint64_t EIGHT_ONES "0x0101010101010101ULL"
    const uint64_t EIGHT_TOP_BITS "0x8080808080808080ULL"
    const uint64_t EIGHT_ZERO_DIGITS "0x3030303030303030ULL"


cdef inline uint64_t load_prefix(Text text, size_t length) noexcept nogil:
    """The first 1 to 8 bytes of text as a word, with zeros above them."""
    return load64(text) & (~<uint64_t>0 >> (64 - 8 * length))
