# Finds the words of a batch, and counts its lines, many bytes at a time.
#
# Uses platform.pxd and vectors.pxd. Gives `Extent`, `find_words`, `close_words` and `count_line_feeds`.

cdef enum:
    CLOSING_WORDS = 4  # more than a statement looks ahead
    BYTE_BITS = 8


cdef struct Extent:
    # The offsets in its batch of a word's first byte, and of the blank or line break after it.
    uint16_t start
    uint16_t end


cdef struct SetBits:
    uint16_t numbers[BYTE_BITS]  # those after the last mean nothing


# For each value of a byte: which of its bits are set, and how many.
cdef SetBits[256] SET_BITS
cdef uint8_t[256] BIT_COUNTS


cdef void fill_bit_tables() noexcept:
    cdef int value, bit
    for value in range(256):
        for bit in range(<int>BYTE_BITS):
            SET_BITS[value].numbers[BIT_COUNTS[value]] = bit
            BIT_COUNTS[value] += value >> bit & 1


fill_bit_tables()


cdef inline size_t room_for_words(size_t size) noexcept nogil:
    return ((size + WINDOW + BYTE_BITS) // 2 + CLOSING_WORDS) * sizeof(Extent)


cdef inline uint16_t* list_byte(uint16_t* edge, uint8_t changes, uint16_t offset) noexcept nogil:
    """Write the offset of each set bit. This writes all eight, so it needs no branch, and becomes vector code."""
    cdef SetBits bits = SET_BITS[changes]
    cdef int i
    for i in range(<int>BYTE_BITS):
        bits.numbers[i] += offset
    memcpy(edge, &bits, sizeof(bits))
    return edge + BIT_COUNTS[changes]


cdef inline uint16_t* list_four_bytes(uint16_t* edge, uint32_t changes, uint16_t offset) noexcept nogil:
    edge = list_byte(edge, changes, offset)
    edge = list_byte(edge, changes >> 8, offset + 8)
    edge = list_byte(edge, changes >> 16, offset + 16)
    return list_byte(edge, changes >> 24, offset + 24)


cdef size_t find_words(Text text, size_t size, Extent* words) noexcept nogil:
    """List the words that end within the text, and before any control character. Returns how many there are."""
    cdef uint16_t* edge = <uint16_t*>words
    cdef uint64_t in_word, unusual, changes, carry = 0
    cdef size_t offset = 0
    cdef Text window
    while offset < size:
        window = text + offset
        in_word = bytes_above(window, c' ')
        unusual = bytes_below(window, c' ') & ~bytes_equal(window, c'\n')
        if unlikely(unusual != 0):
            in_word |= bytes_below(window, 0)
            unusual &= ~(in_word | other_separators(window))
            if unusual:
                size = min(size, offset + trailing_zeros(unusual))
        changes, carry = in_word ^ (in_word << 1 | carry), in_word >> (WINDOW - 1)
        edge = list_four_bytes(edge, changes, offset)
        edge = list_four_bytes(edge, changes >> 32, offset + 32)
        offset += WINDOW
    while edge > <uint16_t*>words and (edge - 1)[0] >= size:
        edge -= 1
    return (edge - <uint16_t*>words) // 2


cdef inline uint64_t other_separators(Text window) noexcept nogil:
    """Tabs, and the CR of CRLF. A CR on its own ends a line, which only the general path counts."""
    return bytes_equal(window, c'\t') | bytes_equal(window, c'\r') & bytes_equal(window + 1, c'\n')


cdef inline void close_words(Extent* end) noexcept nogil:
    """After the last word put some that start at a separator. No statement accepts them, so no loop needs a count."""
    cdef int i
    for i in range(<int>CLOSING_WORDS):
        end[i] = Extent((end - 1).end, (end - 1).end + 1)


cdef size_t count_line_feeds(Text text, Text end) noexcept nogil:
    cdef size_t count = 0
    while end - text >= WINDOW:
        count += count_bits(bytes_equal(text, c'\n'))
        text += <int>WINDOW
    return count + count_bits(bytes_equal(text, c'\n') & ((<uint64_t>1 << (end - text)) - 1))


cdef inline size_t count_bits(uint64_t bits) noexcept nogil:
    """Add up pairs, then fours, then bytes. Not every x86-64 processor has an instruction for this."""
    bits -= bits >> 1 & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + (bits >> 2 & 0x3333333333333333ULL)
    return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * EIGHT_ONES >> 56
