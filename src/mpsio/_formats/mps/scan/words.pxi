# What the scanner asks of a line's words. Each answer is cheaper than parsing them.

from libc.stdint cimport uint64_t

from mpsio._native.names cimport SHORT_NAME, Word, same_word
from mpsio._native.numbers cimport parse_number
from mpsio._native.platform cimport Text, load64, load_prefix, multiply_fold, trailing_zeros


cdef enum:
    # The two low bits of a fingerprint are spare for these.
    IS_INTEGER = 1
    IS_MARKED = 2  # within a chunk: a marker came before this column, so IS_INTEGER is known
    KEY_FLAGS = IS_INTEGER | IS_MARKED
    SHORTEST_UNDERFLOW = 6  # 1e-400


cdef struct FreeRows:
    size_t count
    const uint64_t* sorted_fingerprints
    Word only  # the name, where there is just one
    uint64_t prefix, prefix_mask  # its first bytes


cdef inline uint64_t fingerprint(Word word, uint64_t seed) noexcept nogil:
    cdef uint64_t state = seed + word.length * 0x9E3779B97F4A7C15ULL, other = seed * 0xD6E8FEB86659FD93ULL
    cdef size_t at = 0
    if word.length <= SHORT_NAME:
        return multiply_fold(load_prefix(word.text, word.length) ^ seed, other) & ~<uint64_t>KEY_FLAGS
    while at + 16 < word.length:
        state = multiply_fold(load64(word.text + at) ^ state, load64(word.text + at + 8) ^ other)
        at += 16
    cdef Text last = word.text + word.length - 8
    return multiply_fold(load64(min(word.text + at, last)) ^ state, load64(last) ^ other) & ~<uint64_t>KEY_FLAGS


cdef inline bint is_free_row(const FreeRows* rows, Word name, uint64_t seed) noexcept nogil:
    cdef bint starts_alike
    if rows.count <= 1:  # with no branch on a short name: the lines that name the objective cannot be predicted
        starts_alike = load64(name.text) & rows.prefix_mask == rows.prefix
        starts_alike &= name.length == rows.only.length
        return starts_alike if rows.only.length <= SHORT_NAME else starts_alike and same_word(rows.only, name)
    cdef uint64_t wanted = fingerprint(name, seed)
    cdef const uint64_t* place = rows.sorted_fingerprints
    cdef size_t count = rows.count
    while count > 1:
        place += count // 2 * (place[count // 2] <= wanted)
        count -= count // 2
    return place[0] == wanted


cdef inline uint64_t minus_signs(uint64_t text) noexcept nogil:
    """Nonzero if any of eight bytes is one."""
    cdef uint64_t others = text ^ 0x2D2D2D2D2D2D2D2DULL
    return (others - 0x0101010101010101ULL) & ~others & 0x8080808080808080ULL


cdef inline bint may_underflow(Word number) noexcept nogil:
    """Whether a minus sign inside the word has three or more bytes after it."""
    if number.length < SHORTEST_UNDERFLOW:
        return False
    cdef size_t at = 1, stop = number.length - 3
    cdef uint64_t found = 0
    while at + 8 < stop:
        found |= minus_signs(load64(number.text + at))
        at += 8
    return (found | minus_signs(load_prefix(number.text + at, stop - at))) != 0


cdef inline bint is_plainly_nonzero(Word number) noexcept nogil:
    """Signs, the point and zero all sort below '1'. If a digit comes next, that settles it."""
    if number.length == 1:
        return <unsigned>number.text[0] - c'1' < 9
    cdef uint64_t above_zero = (load64(number.text) + 0x4F4F4F4F4F4F4F4FULL) & 0x8080808080808080ULL
    cdef size_t first = trailing_zeros(above_zero | <uint64_t>1 << 63) >> 3
    return first < number.length and <unsigned>number.text[first] - c'1' < 9 and not may_underflow(number)


cdef inline int count_number(Word number) except -2 nogil:
    """1 for a nonzero, 0 for a zero, and -1 for what is plainly no number."""
    cdef double value = 0
    if is_plainly_nonzero(number):
        return 1
    return value != 0 if parse_number(number.text, number.length, &value) else -1
