# A table of names, and the steps of one look-up. name_search.pxi looks many names up at once.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from mpsio._native.buffers cimport Buffer
from mpsio._native.characters cimport text_spells
from mpsio._native.numbers cimport combine_digits, digit_values, non_digits
from mpsio._native.pipeline cimport Team
from mpsio._native.platform cimport GOLDEN, Text, likely, load64, multiply_fold, trailing_zeros, unlikely
from mpsio._native.vectors cimport matching_slots, same_text

cdef enum:
    ABSENT = -1
    MAX_NAMES = 0x7FFFFFFE
    BUCKET_BITS = 3
    BUCKET_SIZE = 1 << BUCKET_BITS  # the slots that `matching_slots` compares at once
    MAX_COUNTER_WIDTH = 8  # digits, and also bytes of the prefix
    HASHED_PIECE = 16  # the bytes that one multiplication mixes
    COPIED_PIECE = 16

cdef extern from *:
    """
    static const uint64_t MPSIO_PIECE_MASKS[] = {~0ULL, ~0ULL, 0, 0};
    """
    # Sixteen bytes of ones and then sixteen of zeros. A load that starts n bytes before the zeros keeps n bytes.
    const uint64_t PIECE_MASKS "MPSIO_PIECE_MASKS" [4]


cdef struct Word:
    # PADDING readable bytes follow each word.
    Text text
    size_t length


cdef struct Field:
    # Where a word lies in a text whose start is known from elsewhere.
    uint32_t offset
    uint32_t length


cdef struct Counter:
    # The names are prefix + first, prefix + (first + 1), and so on, padded with zeros to the width of the first.
    uint64_t prefix
    uint64_t prefix_mask
    size_t prefix_length
    int64_t first
    uint32_t least[MAX_COUNTER_WIDTH]  # the least number that is written with 1, 2, ... digits


cdef struct Index:
    # What a look-up needs, in a plain struct that threads can copy. All zeros is an index of no names.
    Text text
    const int64_t* offsets
    int64_t count
    # NULL while the counter describes every name. Otherwise each slot is zero if it is free, or else holds a name's
    # position plus one, and below that the low bits of its hash, called its tag. Each bucket fills from its start.
    uint32_t* slots
    uint32_t bucket_mask
    uint32_t tag_mask
    uint32_t tag_bits
    uint32_t shift  # from a hash to its first bucket
    uint64_t seed
    Counter counter


cdef struct Wanted:
    # A name that is to be found in a table, or else added to it.
    Text text
    uint32_t length
    uint32_t hash
    int32_t position  # the result
    int32_t origin  # for the caller's own use


@cython.final
cdef class NameTable:
    cdef Buffer text
    cdef Buffer offsets
    cdef Buffer slots
    cdef Buffer scratch
    # While the names that `find_or_add_all` has added are one prefix and a small number, in any order, this holds
    # each number's position plus one, and there are no slots. Such a table is searched with `find_added`.
    cdef Buffer by_number
    cdef int64_t spare_numbers  # how far the numbers may go beyond what the count of names suggests
    cdef Index index
    cdef int64_t indexed  # the names before this position can be found
    cdef readonly bint has_repeats  # among those names
    cdef bint is_put_off
    cdef Buffer copies

    cdef int append_name(self, Word name) except -1 nogil
    cdef int append_names(self, Text text, const uint32_t* offsets, int64_t count) except -1 nogil
    cdef void reserve(self, size_t count, size_t text_size) noexcept nogil
    cdef int64_t next_repeat(self) except -2 nogil
    cdef bint add(self, Word name) except -1 nogil
    cdef int find_or_add_all(self, Wanted* wanted, size_t count) except -1 nogil
    cdef void put_off(self, Buffer copies) noexcept
    cdef bint resume(self, Team team) except -1 nogil
    cdef void drop_index(self) noexcept nogil
    cdef tuple to_arrays(self)

    cdef int refresh(self) except -1 nogil
    cdef bint prepare_index(self) except -1 nogil
    cdef int ensure_slots(self, int64_t count) except -1 nogil
    cdef int make_slots(self, int64_t count) except -1 nogil


cdef inline Word word_at(Text text, size_t length) noexcept nogil:
    cdef Word word
    word.text = text
    word.length = length
    return word


cdef inline Word word_in(Text text, Field field) noexcept nogil:
    return word_at(text + field.offset, field.length)


cdef inline Word name_at(const Index* index, int64_t position) noexcept nogil:
    cdef const int64_t* span = index.offsets + position
    return word_at(index.text + span[0], span[1] - span[0])


cdef inline bint same_word(Word a, Word b) noexcept nogil:
    return a.length == b.length and same_text(a.text, b.text, a.length)


cdef inline bint spells(Word word, const char* keyword) noexcept nogil:
    """Whether a word is this upper-case keyword, in any case."""
    return text_spells(word.text, word.length, keyword)


cdef inline void copy_word(char* target, Word word) noexcept nogil:
    """Quicker than `memcpy` for a short word. It may write up to COPIED_PIECE bytes too many."""
    cdef size_t done = 0
    while True:
        memcpy(target + done, word.text + done, COPIED_PIECE)
        done += COPIED_PIECE
        if likely(done >= word.length):
            return


cdef inline uint64_t mix_piece(Text piece, uint64_t left, uint64_t right) noexcept nogil:
    return multiply_fold(load64(piece) ^ left, load64(piece + 8) ^ right)


cdef inline uint32_t hash_word(Word word, uint64_t seed) noexcept nogil:
    """The hash is odd, so that no tag matches a free slot."""
    cdef uint64_t state, other_seed = seed * GOLDEN
    cdef Text masks, piece = word.text, last = word.text + word.length - HASHED_PIECE
    if word.length <= HASHED_PIECE:
        masks = <Text>PIECE_MASKS + (HASHED_PIECE - word.length)
        state = multiply_fold(load64(piece) & load64(masks) ^ seed, load64(piece + 8) & load64(masks + 8) ^ other_seed)
    else:
        state = mix_piece(last, other_seed + word.length, seed)  # which may overlap the piece before it
        while piece < last:
            state = mix_piece(piece, seed, state ^ other_seed)
            piece += HASHED_PIECE
    # Without this last product, names that differ in one digit would fall in clusters.
    return state * GOLDEN >> 32 | 1U


cdef inline uint32_t* bucket_at(const Index* index, size_t number) noexcept nogil:
    return index.slots + number * BUCKET_SIZE


cdef inline uint32_t* first_bucket(const Index* index, uint32_t hash) noexcept nogil:
    return bucket_at(index, hash >> index.shift)


cdef inline int64_t position_in(const Index* index, uint32_t slot) noexcept nogil:
    return <int64_t>(slot >> index.tag_bits) - 1


cdef inline int32_t search_bucket(const Index* index, const uint32_t* bucket, Word word, uint32_t hash) noexcept nogil:
    cdef uint32_t matches = matching_slots(bucket, hash, index.tag_mask)
    cdef int64_t position
    while matches:
        position = position_in(index, bucket[trailing_zeros(matches)])
        if likely(same_word(name_at(index, position), word)):
            return position
        matches &= matches - 1
    return ABSENT


cdef inline int32_t probe(const Index* index, Word word, uint32_t hash) noexcept nogil:
    """The position of a name in the slots, or ABSENT. A name whose bucket was full lies in a later one."""
    cdef uint32_t number = hash >> index.shift
    cdef int32_t position = search_bucket(index, bucket_at(index, number), word, hash)
    while unlikely(position == ABSENT) and bucket_at(index, number)[BUCKET_SIZE - 1]:
        number = (number + 1) & index.bucket_mask
        position = search_bucket(index, bucket_at(index, number), word, hash)
    return position


cdef inline int64_t counter_position(const Counter* counter, Word word) noexcept nogil:
    """Where the counter would put this name. Negative if it never spells it."""
    cdef size_t width = word.length - counter.prefix_length
    if unlikely(width - 1 >= MAX_COUNTER_WIDTH):
        return ABSENT
    cdef uint64_t digits = digit_values(word.text + counter.prefix_length) << (-8 * width & 63)
    if unlikely(non_digits(digits) | (load64(word.text) & counter.prefix_mask ^ counter.prefix) != 0):
        return ABSENT
    cdef uint32_t number = combine_digits(digits)
    if unlikely(number < counter.least[width - 1]):
        return ABSENT
    return number - counter.first


cdef inline int32_t find_counted(const Index* index, Word word) noexcept nogil:
    cdef int64_t position = counter_position(&index.counter, word)
    return <int32_t>position if likely(<uint64_t>position < <uint64_t>index.count) else ABSENT


cdef inline int32_t find(const Index* index, Word word) noexcept nogil:
    """The position of a name, or ABSENT."""
    if index.slots == NULL:
        return find_counted(index, word)
    return probe(index, word, hash_word(word, index.seed))


cdef inline int32_t find_numbered(
    const Counter* counter, const int32_t* by_number, size_t count, Word word
) noexcept nogil:
    cdef int64_t number = counter_position(counter, word)
    return by_number[number] - 1 if likely(<size_t>number < count) else ABSENT


cdef inline int32_t find_added(NameTable table, Word word) noexcept nogil:
    """`find` for a table that `find_or_add_all` has filled."""
    if table.index.slots != NULL:
        return find(&table.index, word)
    cdef size_t count = table.by_number.size // sizeof(int32_t)
    return find_numbered(&table.index.counter, <int32_t*>table.by_number.data, count, word)
