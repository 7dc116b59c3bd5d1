cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from mpsio._native.buffers cimport Buffer
from mpsio._native.numbers cimport parse_short_integer
from mpsio._native.pipeline cimport Team
from mpsio._native.platform cimport Text, load64, load_prefix, multiply_fold, prefetch, same_text

cdef enum:
    ABSENT = -1
    MAX_NAMES = 0x7FFFFFFE
    SHORT_NAME = 8  # up to this length, a name is one machine word
    LENGTH_BITS = 21  # hold any name on a line of 1 MiB
    LENGTH_MASK = (1 << LENGTH_BITS) - 1
    LOOKAHEAD = 32  # a slot is prefetched so many names before its insertion
    NO_FENCE = -1


cdef enum Insertion:
    INSERTED
    REPEATED
    FENCED_OUT


cdef struct Word:
    # PADDING readable bytes follow each word. A name is never empty, and holds no NUL.
    Text text
    size_t length


cdef struct Slot:
    uint64_t name  # a short name itself; for a long one, its place in the text << LENGTH_BITS | its length
    uint32_t hash  # odd for a long name, even for a short one
    uint32_t number  # its position plus one; zero in a free slot


cdef struct Counter:
    # The names are prefix + first, prefix + (first + 1), ..., padded with zeros to at least `width` digits.
    uint64_t prefix
    uint64_t prefix_mask
    size_t prefix_length
    size_t width
    int64_t first


cdef struct Index:
    # What a look-up needs, in a plain struct that threads can copy.
    Text text
    const int64_t* offsets
    int64_t count
    Slot* slots  # NULL while the counter describes every name
    uint32_t slot_mask
    int shift  # from a hash to its first slot
    uint64_t seed
    Counter counter


@cython.final
cdef class NameTable:
    cdef Buffer text
    cdef Buffer offsets
    cdef Buffer slots
    cdef Buffer old_slots
    cdef Index index
    cdef int64_t indexed  # the names before this position can be found
    cdef bint is_put_off
    cdef Buffer copies

    cdef int append_name(self, Word name) except -1 nogil
    cdef int append_names(self, Text text, const uint32_t* offsets, int64_t count) except -1 nogil
    cdef int64_t next_repeat(self) except -2 nogil
    cdef bint add(self, Word name) except -1 nogil
    cdef void put_off(self, Buffer copies) noexcept
    cdef bint resume(self, Team team) except -1 nogil
    cdef void drop_index(self) noexcept nogil
    cdef tuple to_arrays(self)

    cdef int refresh(self) except -1 nogil
    cdef bint prepare_index(self) except -1 nogil
    cdef int make_slots(self) except -1 nogil


cdef inline Word word_at(Text text, size_t length) noexcept nogil:
    cdef Word word
    word.text = text
    word.length = length
    return word


cdef inline Word name_at(const Index* index, int64_t position) noexcept nogil:
    cdef const int64_t* span = index.offsets + position
    return word_at(index.text + span[0], span[1] - span[0])


cdef inline bint same_word(Word a, Word b) noexcept nogil:
    return a.length == b.length and same_text(a.text, b.text, a.length)


cdef inline uint64_t mix_pair(Text first, Text second, uint64_t left, uint64_t right) noexcept nogil:
    return multiply_fold(load64(first) ^ left, load64(second) ^ right)


cdef inline uint32_t hash_word(Word word, uint64_t seed) noexcept nogil:
    cdef uint64_t golden = 0x9E3779B97F4A7C15ULL, state = seed + word.length
    cdef Text piece = word.text, middle, last = word.text + word.length - 16
    if word.length <= SHORT_NAME:
        # One round leaves names that differ in one digit in clusters.
        return multiply_fold(load_prefix(word.text, word.length) ^ seed, golden) * golden >> 32 & ~1U
    if word.length <= 16:
        return mix_pair(word.text, last + 8, state, seed * 3) * golden >> 32 | 1U
    # The last 48 bytes are three pieces that may overlap, so that most lengths take the same branches.
    while last - piece > 32:
        state = mix_pair(piece, piece + 8, state, seed * 3)
        piece += 16
    middle = piece + ((last - piece) >> 1)
    state = (
        mix_pair(piece, piece + 8, state, seed * 3) + mix_pair(middle, middle + 8, seed * 5, seed * 7)
        + mix_pair(last, last + 8, seed * 9, seed * 11)
    )
    return state * golden >> 32 | 1U


cdef inline Slot* first_slot(const Index* index, uint32_t hash) noexcept nogil:
    return index.slots + (hash >> index.shift)


cdef inline bint holds(const Index* index, const Slot* slot, Word word) noexcept nogil:
    """Whether a slot with this word's hash has the word itself."""
    if word.length <= SHORT_NAME:
        return slot.name == load_prefix(word.text, word.length)
    return same_word(word, word_at(index.text + (slot.name >> LENGTH_BITS), slot.name & LENGTH_MASK))


cdef inline Slot* probe_from(const Index* index, uint32_t place, Word word, uint32_t hash) noexcept nogil:
    """The slot that holds the name, or the free one where it belongs."""
    cdef Slot* slot = index.slots + place
    while slot.number and not (slot.hash == hash and holds(index, slot, word)):
        place = (place + 1) & index.slot_mask
        slot = index.slots + place
    return slot


cdef inline Slot* probe(const Index* index, Word word, uint32_t hash) noexcept nogil:
    return probe_from(index, hash >> index.shift, word, hash)


cdef inline Insertion insert_one(const Index* index, int64_t position, uint32_t hash, uint32_t fence) noexcept nogil:
    """The search for a free slot stops at the slot `fence`."""
    cdef Word name = name_at(index, position)
    cdef uint32_t place = hash >> index.shift
    cdef Slot* slot = index.slots + place
    while slot.number:
        if slot.hash == hash and holds(index, slot, name):
            return REPEATED
        place = (place + 1) & index.slot_mask
        if place == fence:
            return FENCED_OUT
        slot = index.slots + place
    slot.hash, slot.number = hash, position + 1
    if name.length <= SHORT_NAME:
        slot.name = load_prefix(name.text, name.length)
    else:
        slot.name = <uint64_t>index.offsets[position] << LENGTH_BITS | name.length
    return INSERTED


cdef inline uint32_t approach(const Index* index, uint32_t place, uint32_t hash) noexcept nogil:
    """Go on to the first slot that has this hash or is free, and start loading a long name's text."""
    while (index.slots[place].number != 0) & (index.slots[place].hash != hash):
        place = (place + 1) & index.slot_mask
    cdef uint64_t name = index.slots[place].name
    if hash & 1:
        prefetch(index.text + (name >> LENGTH_BITS))
        prefetch(index.text + (name >> LENGTH_BITS) + compared_bytes(name & LENGTH_MASK) - 1)
    return place


cdef inline size_t compared_bytes(size_t length) noexcept nogil:
    """How much of a name `same_text` loads at first."""
    return 16 if length <= 16 else 48


cdef inline int64_t counter_position(const Counter* counter, Word word) noexcept nogil:
    """Where the counter would put this name. Negative if it never spells it."""
    cdef size_t width = word.length - counter.prefix_length
    if load64(word.text) & counter.prefix_mask != counter.prefix:
        return ABSENT
    if width < counter.width or (width > counter.width) & (word.text[counter.prefix_length] == c'0'):
        return ABSENT
    return parse_short_integer(word.text + counter.prefix_length, width) - counter.first


cdef inline int32_t find_counted(const Index* index, Word word) noexcept nogil:
    cdef int64_t position = counter_position(&index.counter, word)
    return <int32_t>position if <uint64_t>position < <uint64_t>index.count else ABSENT


cdef inline int32_t find(const Index* index, Word word) noexcept nogil:
    """The position of a name, or ABSENT."""
    if index.slots == NULL:
        return find_counted(index, word)
    return <int32_t>probe(index, word, hash_word(word, index.seed)).number - 1
