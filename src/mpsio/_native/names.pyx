"""Names in one arena, with a look-up from name to position.

Solvers often write names as one prefix and a counter. While that holds, a name's digits are its
position and no table is built. The first name that breaks the pattern moves all into a hash table.

A table is indexed in one of two ways. As names come, `next_repeat` finds a repeated one while its line
is still at hand. Or the work is put off until all have come: then the table has its final size from the
start, and any number of threads can fill it (name_indexing.pxi). A repeated name is then still found,
but its line is no longer known.
"""

cimport cython
from libc.string cimport memchr, memcpy

from mpsio._native.buffers cimport append
from mpsio._native.buffers cimport BYTES, SHIFTED_TO_64, append_later, carry_out, postpone
from mpsio._native.platform cimport PADDING

import os

import numpy as np

cdef extern from "always_inline.h":
    pass

cdef enum:
    FEWEST_SLOT_BITS = 4
    MOST_SLOT_BITS = 31
    # Up to here the table sits in cache, where spare slots are cheap and save mispredicted probes.
    CACHED_SLOTS = 1 << 15
    MAX_COUNTER_WIDTH = 8

# Seeded anew in each process, so that no file can be made to collide.
cdef uint64_t SEED = int.from_bytes(os.urandom(8), "little") | 0x8000000000000001
cdef object BYTE = np.dtype(np.uint8), INT64 = np.dtype(np.int64)


cdef Counter counter_starting_at(Word name) noexcept nogil:
    """The counter whose first name this is. If there is none, one that spells no name."""
    cdef Counter counter = Counter(1, 0, 0, 0, 0)
    cdef size_t width = 0
    while width < min(name.length, <size_t>MAX_COUNTER_WIDTH) and c'0' <= name.text[name.length - 1 - width] <= c'9':
        width += 1
    if width and name.length - width <= SHORT_NAME:
        counter.width = width
        counter.prefix_length = name.length - width
        counter.prefix_mask = ~<uint64_t>0 >> (64 - 8 * counter.prefix_length) if counter.prefix_length else 0
        counter.prefix = load64(name.text) & counter.prefix_mask
        counter.first = parse_short_integer(name.text + counter.prefix_length, width)
    return counter


cdef inline bint has_room(int64_t slots, int64_t names) noexcept nogil:
    return names * 4 <= slots if slots < CACHED_SLOTS else names * 3 <= slots * 2


cdef int64_t insert(const Index* table, int64_t start, int64_t stop) noexcept nogil:
    """Insert the names from `start` to `stop`, up to the first repeat. Returns its position, or ABSENT."""
    cdef Index index = table[0]
    cdef uint32_t[LOOKAHEAD] hashes
    cdef int64_t position, ahead = start
    for position in range(start, stop):
        while ahead < min(position + LOOKAHEAD, stop):
            hashes[ahead & (LOOKAHEAD - 1)] = hash_word(name_at(&index, ahead), index.seed)
            prefetch(first_slot(&index, hashes[ahead & (LOOKAHEAD - 1)]))
            ahead += 1
        if insert_one(&index, position, hashes[position & (LOOKAHEAD - 1)], NO_FENCE) == REPEATED:
            return position
    return ABSENT


@cython.final
cdef class NameTable:
    def __cinit__(self):
        cdef int64_t zero = 0
        self.text = Buffer.__new__(Buffer)
        self.offsets = Buffer.__new__(Buffer)
        self.slots = Buffer.__new__(Buffer)
        self.old_slots = Buffer.__new__(Buffer)
        self.copies = Buffer.__new__(Buffer)
        append(self.offsets, &zero, sizeof(zero))
        self.index.seed = SEED
        self.index.counter = Counter(1, 0, 0, 0, 0)
        self.refresh()

    cdef int refresh(self) except -1 nogil:
        self.index.text = <Text>self.text.data
        self.index.offsets = <int64_t*>self.offsets.data
        self.index.count = self.offsets.size // sizeof(int64_t) - 1
        if self.index.count > MAX_NAMES:
            raise MemoryError(f"a model can have at most {MAX_NAMES} rows and as many columns")
        return 0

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
        return repeat

    cdef bint prepare_index(self) except -1 nogil:
        """Follow the counter as far as it goes. Returns whether names are left for the slots, which then have room."""
        cdef Index index = self.index
        cdef int64_t position = self.indexed
        if index.slots == NULL:
            if position == 0 and index.count:
                index.counter = self.index.counter = counter_starting_at(name_at(&index, 0))
            while position < index.count and counter_position(&index.counter, name_at(&index, position)) == position:
                position += 1
            self.indexed = position if position == index.count else 0
        if self.indexed == index.count:
            return False
        if not has_room(self.slots.size // sizeof(Slot), index.count):
            self.make_slots()
        return True

    cdef void put_off(self, Buffer copies) noexcept:
        """Index nothing until `resume`. The copies of `append_names` go to this list, for its owner to carry out."""
        self.is_put_off, self.copies = True, copies

    cdef bint resume(self, Team team) except -1 nogil:
        """Index all the names that were put off. False if one may be repeated."""
        carry_out(self.copies, False)
        self.text.pins.wait()
        self.offsets.pins.wait()
        self.is_put_off = False
        if not self.prepare_index():
            return True
        if team.size == 1 or self.index.count < team.size * FEWEST_NAMES_A_THREAD:
            return self.next_repeat() == ABSENT
        self.indexed = self.index.count
        return index_in_parts(&self.index, self.old_slots, team)

    cdef int make_slots(self) except -1 nogil:
        """Move to a table with room for all names. Slots are in hash order, so this runs front to back."""
        cdef int bits = FEWEST_SLOT_BITS
        while bits < MOST_SLOT_BITS and not has_room(<int64_t>1 << bits, self.index.count):
            bits += 1
        if self.slots.size == sizeof(Slot) << bits:
            return 0
        self.old_slots.reset_to_zeros(sizeof(Slot) << bits)
        self.slots.swap(self.old_slots)
        cdef Slot* slots = <Slot*>self.slots.data
        cdef Slot* old = <Slot*>self.old_slots.data
        cdef uint32_t place, mask = (1U << bits) - 1
        cdef size_t i
        for i in range(self.old_slots.size // sizeof(Slot)):
            if old[i].number:
                place = old[i].hash >> (32 - bits)
                while slots[place].number:
                    place = (place + 1) & mask
                slots[place] = old[i]
        self.old_slots.release()
        self.index.slots = slots
        self.index.slot_mask = mask
        self.index.shift = 32 - bits
        return 0

    cdef void drop_index(self) noexcept nogil:
        """Free the slots of a table that will not be searched again."""
        self.slots.release()
        self.index.slots = NULL

    cdef tuple to_arrays(self):
        """Give up the text and the offsets."""
        return self.text.to_array(BYTE), self.offsets.to_array(INT64)

    def position(self, bytes name):
        """Where a name first stands, or -1."""
        cdef bytes padded = searchable(name)
        return find(&self.index, word_at(padded, len(padded) - PADDING))


cdef bytes searchable(bytes name):
    """A padded word for any name that a user may give: 0xFF, which UTF-8 never uses, stands for NUL."""
    if len(name) >> LENGTH_BITS:
        from hashlib import sha256
        name = b"\xfe" + sha256(name).hexdigest().encode()
    return (name.replace(b"\0", b"\xff") or b"\xfe") + bytes(<int>PADDING)


def index_names(data, offsets):
    """A searchable copy of the names data[offsets[i]:offsets[i + 1]]."""
    cdef NameTable table = NameTable()
    cdef bytes text = data.tobytes(), ends = offsets.astype(INT64).tobytes(), word
    cdef const char* raw_ends = ends
    cdef int64_t[2] span
    cdef Py_ssize_t i
    cdef Word name
    for i in range(len(offsets) - 1):
        memcpy(span, raw_ends + i * sizeof(int64_t), sizeof(span))
        if not 0 <= span[0] <= span[1] <= len(text):
            raise ValueError("name offsets must ascend within the text")
        name = word_at(<Text><const char*>text + span[0], span[1] - span[0])
        if name.length == 0 or name.length >> LENGTH_BITS or memchr(name.text, 0, name.length):
            word = searchable(text[span[0]:span[1]])
            name = word_at(word, len(word) - PADDING)
        table.append_name(name)
    while table.next_repeat() != ABSENT:
        pass
    return table


include "name_indexing.pxi"
