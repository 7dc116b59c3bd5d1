# What every format needs to know of single characters: ASCII's two cases, UTF-8, and the non-breaking space.

from mpsio._native.platform cimport Text


cdef enum:
    CASE_BIT = 0x20  # is set in a lower-case letter, and clear in its capital
    LETTER_BITS = 0x1F  # a letter's place in the alphabet, which is the same in both cases
    DELETE_CHARACTER = 0x7F  # the only control character of ASCII that is above the blank
    ASCII_LIMIT = 0x80  # the first byte that is not ASCII

    # In UTF-8, a character's first byte tells its length, and the top two bits mark each later byte.
    FIRST_OF_TWO = 0xC2
    FIRST_OF_THREE = 0xE0
    FIRST_OF_FOUR = 0xF0
    LATER_BYTE_MASK = 0xC0
    LATER_BYTE_MARK = 0x80
    LONGEST_CHARACTER = 4

    NO_BREAK_SPACE = 0xA0  # stands alone in Windows-1252, and follows FIRST_OF_TWO in UTF-8


cdef inline bint is_letter(unsigned char c) noexcept nogil:
    return c'a' <= c | CASE_BIT <= c'z'


cdef inline unsigned char to_upper(unsigned char c) noexcept nogil:
    return c - CASE_BIT if c'a' <= c <= c'z' else c


cdef inline bint text_spells(Text text, size_t length, const char* keyword) noexcept nogil:
    """Whether a text is this upper-case keyword, in any case. The text needs no padding.

    Most words differ in their first letter, which is quicker to test than the length of a keyword from a table.
    """
    cdef size_t i = 0
    while keyword[i]:
        if i == length or to_upper(text[i]) != <unsigned char>keyword[i]:
            return False
        i += 1
    return i == length


cdef inline bint is_later_byte(unsigned char c) noexcept nogil:
    """Whether a byte continues a UTF-8 character."""
    return c & LATER_BYTE_MASK == LATER_BYTE_MARK


cdef inline size_t character_length(Text text, Text end) noexcept nogil:
    """The length of the UTF-8 character here; 1 for a byte that starts none.

    A search for non-breaking spaces steps by this, as a character's later bytes may look like one.
    """
    cdef size_t i, length = 1 + (text[0] >= FIRST_OF_TWO) + (text[0] >= FIRST_OF_THREE) + (text[0] >= FIRST_OF_FOUR)
    for i in range(1, length):
        if text + i >= end or not is_later_byte(text[i]):
            return 1
    return length


cdef inline size_t no_break_space_length(Text text) noexcept nogil:
    """The bytes of a non-breaking space here, in UTF-8 or in Windows-1252; otherwise 0."""
    return 1 if text[0] == NO_BREAK_SPACE else 2 if text[0] == FIRST_OF_TWO and text[1] == NO_BREAK_SPACE else 0
