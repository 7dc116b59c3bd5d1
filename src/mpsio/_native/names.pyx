"""Names in one arena, with a look-up from name to position.

Solvers often write names as one prefix and a counter. While that holds, a name's digits are its
position and no table is built. The first name that breaks the pattern moves all into a hash table.

A table is indexed in one of two ways. As names come, `next_repeat` finds a repeated one while its line
is still at hand. Or the work is put off until all have come: then the table has its final size from the
start, and any number of threads can fill it (name_indexing.pxi). A repeated name is then still found,
but its line is no longer known.
"""

cimport cython
from libc.stdint cimport UINT32_MAX
from libc.string cimport memset

from mpsio._native.buffers cimport (
    BYTES, SHIFTED_TO_64, append, append_later, carry_out, catch_up, postpone, resize, room
)
from mpsio._native.numbers cimport parse_short_integer
from mpsio._native.platform cimport PADDING, prefetch
from mpsio._native.views cimport Bytes, Int64s, bytes_of, int64s_of

import os

import numpy as np

cdef extern from "always_inline.h":
    pass

cdef enum:
    FEWEST_SLOT_BITS = BUCKET_BITS + 1
    MOST_SLOT_BITS = 31
    SLOTS_PER_NAME = 2  # at least, so that few buckets are full
    INSERTED_AT_ONCE = 64  # names, whose cache misses then overlap
    NO_FENCE = -1


cdef enum Insertion:
    INSERTED
    REPEATED
    FENCED_OUT


# Seeded anew in each process, so that no file can be made to collide.
cdef uint64_t SEED = int.from_bytes(os.urandom(8), "little") | 0x8000000000000001
cdef object BYTE = np.dtype(np.uint8), INT64 = np.dtype(np.int64)


cdef Counter counter_starting_at(Word name) noexcept nogil:
    """The counter whose first name this is. If there is none, one that spells no name."""
    cdef Counter counter
    cdef size_t digits, width = 0
    cdef uint32_t power = 1
    memset(&counter, 0, sizeof(counter))
    while width < min(name.length, <size_t>MAX_COUNTER_WIDTH) and c'0' <= name.text[name.length - 1 - width] <= c'9':
        width += 1
    if not width or name.length - width > MAX_COUNTER_WIDTH:
        counter.prefix = 1  # which nothing equals under an empty mask
        return counter
    counter.prefix_length = name.length - width
    counter.prefix_mask = ~<uint64_t>0 >> (64 - 8 * counter.prefix_length) if counter.prefix_length else 0
    counter.prefix = load64(name.text) & counter.prefix_mask
    counter.first = parse_short_integer(name.text + counter.prefix_length, width)
    for digits in range(1, MAX_COUNTER_WIDTH + 1):
        counter.least[digits - 1] = UINT32_MAX if digits < width else 0 if digits == width else power
        power *= 10
    return counter


cdef bint follow_counter(const Index* table, int64_t start, int64_t stop) noexcept nogil:
    """Whether the counter spells each of the names from `start` to `stop` at its own position."""
    cdef Index index = table[0]
    cdef Word name
    while start < stop:
        name = name_at(&index, start)
        if counter_position(&index.counter, name) != start:
            return False
        start += 1
        if name.length <= sizeof(uint64_t):
            start += count_successors(name, index.offsets + start, stop - start)
    return True


cdef inline int64_t count_successors(Word name, const int64_t* offsets, int64_t most) noexcept nogil:
    """How many of the names after a short one differ from it only by counting its last digit up."""
    cdef uint64_t step = <uint64_t>1 << 8 * (name.length - 1), mask = (step << 8) - 1
    cdef uint64_t expected = load64(name.text) & mask
    cdef int64_t count = 0, end = offsets[0]
    most = min(most, <int64_t>(c'9' - name.text[name.length - 1]))
    while count < most:
        name.text += name.length
        end += name.length
        expected += step
        if offsets[count + 1] != end or load64(name.text) & mask != expected:
            break
        count += 1
    return count


cdef inline void fill_free_slot(const Index* index, uint32_t* bucket, int64_t position, uint32_t hash) noexcept nogil:
    bucket += trailing_zeros(matching_slots(bucket, 0, UINT32_MAX))
    bucket[0] = (position + 1) << index.tag_bits | hash & index.tag_mask


cdef inline Insertion insert_one(const Index* index, int64_t position, uint32_t hash, uint32_t fence) noexcept nogil:
    """The search for a free slot stops at the bucket `fence`."""
    cdef uint32_t number = hash >> index.shift
    cdef uint32_t* bucket = bucket_at(index, number)
    while search_bucket(index, bucket, name_at(index, position), hash) == ABSENT:
        if likely(not bucket[BUCKET_SIZE - 1]):
            fill_free_slot(index, bucket, position, hash)
            return INSERTED
        number = (number + 1) & index.bucket_mask
        if number == fence:
            return FENCED_OUT
        bucket = bucket_at(index, number)
    return REPEATED


cdef int64_t insert(const Index* table, int64_t start, int64_t stop) noexcept nogil:
    """Insert the names from `start` to `stop`, up to the first repeat. Returns its position, or ABSENT."""
    cdef Index index = table[0]
    cdef uint32_t[INSERTED_AT_ONCE] hashes
    cdef int64_t i, count
    while start < stop:
        count = min(stop - start, <int64_t>INSERTED_AT_ONCE)
        for i in range(count):
            hashes[i] = hash_word(name_at(&index, start + i), index.seed)
            prefetch(first_bucket(&index, hashes[i]))
        for i in range(count):
            if insert_one(&index, start + i, hashes[i], NO_FENCE) == REPEATED:
                return start + i
        start += count
    return ABSENT


@cython.final
@cython.freelist(8)
cdef class NameTable:
    def __cinit__(self):
        cdef int64_t zero = 0
        self.text = Buffer.__new__(Buffer)
        self.offsets = Buffer.__new__(Buffer)
        self.slots = Buffer.__new__(Buffer)
        self.scratch = Buffer.__new__(Buffer)
        self.by_number = Buffer.__new__(Buffer)
        self.copies = Buffer.__new__(Buffer)
        append(self.offsets, &zero, sizeof(zero))
        self.index.seed = SEED
        self.refresh()

    cdef int refresh(self) except -1 nogil:
        self.index.text = <Text>self.text.data
        self.index.offsets = <int64_t*>self.offsets.data
        self.index.count = self.offsets.size // sizeof(int64_t) - 1
        return fail_at_most_names() if self.index.count > MAX_NAMES else 0

    cdef int append_name(self, Word name) except -1 nogil:
        cdef int64_t end = self.text.size + name.length
        if self.is_put_off:
            append_later(self.copies, self.text, name.text, name.length)
            append_later(self.copies, self.offsets, &end, sizeof(end))
        else:
            append(self.text, name.text, name.length)
            append(self.offsets, &end, sizeof(end))
        return self.refresh()

    cdef int append_names(self, Text text, const uint32_t* offsets, int64_t count) except -1 nogil:
        """Append the names text[offsets[i]:offsets[i + 1]]."""
        postpone(self.copies, self.offsets, offsets + 1, count, SHIFTED_TO_64, <int64_t>self.text.size - offsets[0])
        postpone(self.copies, self.text, text + offsets[0], offsets[count] - offsets[0], BYTES)
        if not self.is_put_off:
            carry_out(self.copies, False)
        return self.refresh()

    cdef void reserve(self, size_t count, size_t text_size) noexcept nogil:
        """Make room for so many names in all, which are only expected."""
        self.text.reserve(text_size)
        self.offsets.reserve((count + 1) * sizeof(int64_t))
        self.index.text, self.index.offsets = <Text>self.text.data, <int64_t*>self.offsets.data

    cdef bint add(self, Word name) except -1 nogil:
        """Append one name and index it. False if it was there already."""
        self.append_name(name)
        return self.next_repeat() == ABSENT

    cdef int64_t next_repeat(self) except -2 nogil:
        """Index the appended names, up to the first that repeats an earlier one: return its position.

        ABSENT means that all are done. A repeat keeps its position, but look-ups find the earlier name.
        """
        if self.is_put_off or not self.prepare_index():
            return ABSENT
        cdef int64_t repeat = insert(&self.index, self.indexed, self.index.count)
        self.indexed = self.index.count if repeat == ABSENT else repeat + 1
        self.has_repeats |= repeat != ABSENT
        return repeat

    cdef bint prepare_index(self) except -1 nogil:
        """Follow the counter as far as it goes. Returns whether names are left for the slots, which then have room."""
        cdef int64_t count = self.index.count
        if self.indexed == count:
            return False
        if self.index.slots == NULL:
            if self.indexed == 0:
                self.index.counter = counter_starting_at(name_at(&self.index, 0))
            if follow_counter(&self.index, self.indexed, count):
                self.indexed = count
                return False
        self.ensure_slots(count)
        return True

    cdef int ensure_slots(self, int64_t count) except -1 nogil:
        """See that the slots have room for this many names, and hold those that are indexed so far."""
        if min(count * SLOTS_PER_NAME, <int64_t>1 << MOST_SLOT_BITS) * sizeof(uint32_t) <= self.slots.size:
            return 0
        # A slot holds too little of the hash to be moved, so all names are hashed again. Growing by a
        # factor of four keeps that work small.
        self.make_slots(count if self.index.slots == NULL else 2 * count)
        memset(self.slots.data, 0, self.slots.size)
        cdef int64_t repeat = insert(&self.index, 0, self.indexed)
        while repeat != ABSENT:
            repeat = insert(&self.index, repeat + 1, self.indexed)
        return 0

    cdef int find_or_add_all(self, Wanted* wanted, size_t count) except -1 nogil:
        """Give each name its position, and add those that are new. No other method may add to this table."""
        cdef size_t i, numbered = 0, size = COPIED_PIECE
        for i in range(count):
            size += wanted[i].length
        if self.index.count + count > MAX_NAMES:
            fail_at_most_names()
        room(self.text, size)
        room(self.offsets, count * sizeof(int64_t))
        self.refresh()
        if self.index.slots == NULL:
            numbered = add_numbered(self, wanted, count)
            note_added(self)
        if numbered < count:
            self.ensure_slots(self.index.count + count - numbered)
            self.index.count = add_hashed(self.index, wanted + numbered, count - numbered)
            note_added(self)
        return 0

    cdef void put_off(self, Buffer copies) noexcept:
        """Index nothing until `resume`. The copies of `append_names` go to this list, for its owner to carry out."""
        self.is_put_off, self.copies = True, copies

    cdef bint resume(self, Team team) except -1 nogil:
        """Index all the names that were put off. False if one may be repeated."""
        catch_up(self.copies, self.text)
        catch_up(self.copies, self.offsets)
        self.is_put_off = False
        cdef int64_t parts = min(<int64_t>team.size, self.index.count // FEWEST_NAMES_A_THREAD)
        if parts <= 1:
            return self.next_repeat() == ABSENT
        self.indexed = self.index.count
        return index_in_parts(self, parts, team)

    cdef int make_slots(self, int64_t count) except -1 nogil:
        """Replace the slots by enough for this many names. The caller must clear them."""
        cdef int bits = FEWEST_SLOT_BITS
        while bits < MOST_SLOT_BITS and <int64_t>1 << bits < count * SLOTS_PER_NAME:
            bits += 1
        self.drop_index()
        self.index.slots = <uint32_t*>resize(self.slots, sizeof(uint32_t) << bits)
        self.index.bucket_mask = (1U << (bits - BUCKET_BITS)) - 1
        self.index.shift = 32 - (bits - BUCKET_BITS)
        self.index.tag_bits = 32 - bits
        self.index.tag_mask = (1U << self.index.tag_bits) - 1
        return 0

    cdef void drop_index(self) noexcept nogil:
        """Free the slots of a table that will not be searched again."""
        self.slots.release()
        self.by_number.release()
        self.index.slots = NULL

    cdef tuple to_arrays(self):
        """Give up the text and the offsets."""
        return self.text.to_array(BYTE), self.offsets.to_array(INT64)

    def position(self, bytes name):
        """Where a name first stands, or -1."""
        cdef bytes padded = name + bytes(<int>PADDING)
        return find(&self.index, word_at(padded, len(name)))


cdef int fail_at_most_names() except -1 with gil:
    raise MemoryError(f"a model can have at most {MAX_NAMES} rows and as many columns")


def index_names(data, offsets):
    """A searchable copy of the names data[offsets[i]:offsets[i + 1]]."""
    data, offsets = np.ascontiguousarray(data), np.array(offsets, INT64)
    cdef Bytes text = bytes_of(data)
    cdef Int64s ends = int64s_of(offsets)
    cdef int64_t i
    for i in range(ends.count):
        if not (ends.data[i - 1] if i else 0) <= ends.data[i] <= text.count:
            raise ValueError("name offsets must ascend within the text")
    cdef NameTable table = NameTable()
    if ends.count:
        table.offsets.size = 0
        append(table.offsets, ends.data, ends.count * sizeof(int64_t))
    resize(table.text, 0)  # so that even a table of empty names has padding to read
    append(table.text, text.data, text.count)
    table.refresh()
    while table.next_repeat() != ABSENT:
        pass
    return table


include "name_indexing.pxi"
include "name_adding.pxi"
