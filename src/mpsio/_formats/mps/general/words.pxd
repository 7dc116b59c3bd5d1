from libc.stdint cimport uint32_t

from .buffers cimport Buffer
from .names cimport Word
from .platform cimport Text

cdef enum:
    # Enough for a fixed line whose names are full of blanks. Later words can only be a comment or a fault.
    MAX_WORDS = 20
    FEWEST_OVERFLOW_STARS = 3


cdef struct Words:
    Word at[MAX_WORDS]
    int count
    size_t indent  # of the first word


cdef struct Fields:
    # A line cut by the columns of the fixed layout.
    Words words  # the fields that are not blank
    uint32_t used  # a bit for each of the six fields
    Word comment  # its first word, if there is one
    Word blank_name  # the first name with a blank inside
    Word late_name  # the first name that does not start where its field does
    Word sequence_number  # the word in columns 72-80 that was left out
    Word stray  # the first word that is in no field; the rest is not filled in then


ctypedef bint (*Declares)(void* context, Word name) noexcept nogil


cdef struct Slicing:
    bint by_character  # count UTF-8 characters, not bytes
    bint is_strict  # values keep to their fields, and columns 72 and up may hold anything
    Declares declares  # a declared name is never a comment
    void* context


cdef void split_words(Text start, Text end, Words* words) noexcept nogil
cdef void slice_fields(Text margin, const Words* words, const Slicing* slicing, Fields* fields) noexcept nogil
cdef Text find_no_break_space(Text start, Text end) noexcept nogil
cdef int copy_with_plain_spaces(Text start, Text end, Buffer copy) except -1 nogil


cdef inline bint spells(Word word, const char* keyword) noexcept nogil:
    """Whether a word is this keyword, in any case."""
    cdef size_t i
    for i in range(word.length):
        if to_upper(word.text[i]) != <unsigned char>keyword[i]:
            return False
    return keyword[word.length] == 0


cdef inline unsigned char to_upper(unsigned char c) noexcept nogil:
    return c - 32 if c'a' <= c <= c'z' else c


cdef inline bint has_lower_case(Word word) noexcept nogil:
    cdef size_t i
    for i in range(word.length):
        if to_upper(word.text[i]) != word.text[i]:
            return True
    return False


cdef inline bint is_overflowed_number(Word word) noexcept nogil:
    """Whether a word is the row of asterisks that Fortran prints for a number that is too wide for its field."""
    cdef size_t stars = 0
    while stars < word.length and word.text[stars] == c'*':
        stars += 1
    return stars == word.length and stars >= FEWEST_OVERFLOW_STARS


cdef inline bint opens_comment(Word word) noexcept nogil:
    return word.text[0] == c'$' or word.text[0] == c'*'
