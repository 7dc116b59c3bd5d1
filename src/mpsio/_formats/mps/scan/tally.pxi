# Adds up the counts of the chunks, as the pipeline commits them.

cimport cython
from libc.stdint cimport int64_t, uint64_t

from mpsio._native.buffers cimport Buffer, append, count_of, extend, room
from mpsio._native.fields cimport FindFields, choose_finder, line_end, next_line
from mpsio._native.names cimport SHORT_NAME, word_at
from mpsio._native.pipeline cimport ChunkParser
from mpsio._native.platform cimport Text, load_prefix
from mpsio._native.views cimport int64s_of

from numpy import uint64


cdef enum:
    SEARCH_PASSES = 4  # over the columns, that all searches of one file may add up to


class Unusual(Exception):
    """The quick count cannot be trusted for this file."""


@cython.final
cdef class Tally(ChunkParser):
    """The counts of the file so far. `section_of` is given each header, and returns its section."""

    cdef object section_of
    cdef readonly Section section
    cdef Section published
    cdef FindFields find_fields
    cdef readonly int64_t rows, nonzeros
    cdef Buffer free_keys, free_name, columns, misses
    cdef object sorted_free_keys
    cdef FreeRows free_rows
    cdef uint64_t marker  # the flags of the last one
    cdef bint has_bound_set
    cdef readonly uint64_t bound_set  # the fingerprint of its name, or 0
    cdef size_t cursor  # the column that was named last
    cdef int64_t searched

    def __cinit__(self, section_of, instruction_set):
        self.section_of = section_of
        self.find_fields = choose_finder(instruction_set)
        self.free_keys, self.free_name, self.columns, self.misses = Buffer(), Buffer(), Buffer(), Buffer()

    cdef close_rows(self):
        """Call once, before any chunk reads COLUMNS."""
        cdef size_t width
        keys = self.free_keys.to_array(uint64)
        keys.sort()
        self.free_rows.count = len(keys)
        if len(keys):
            self.sorted_free_keys = keys
            self.free_rows.sorted_fingerprints = <const uint64_t*>int64s_of(keys).data
            self.free_rows.only = word_at(<Text>self.free_name.data, self.free_name.size)
            width = min(self.free_name.size, <size_t>SHORT_NAME)
            self.free_rows.prefix = load_prefix(self.free_rows.only.text, width)
            self.free_rows.prefix_mask = ~<uint64_t>0 >> (64 - 8 * width)

    cdef object new_parsed(self):
        return CountedChunk()

    cdef int64_t publish(self) noexcept nogil:
        self.published = self.section
        return self.section

    cdef void assume(self, void* parsed) noexcept nogil:
        (<CountedChunk>parsed).section = self.published

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        (<CountedChunk>parsed).read(self, start, end)
        return (<CountedChunk>parsed).stop < end

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        cdef Text header
        while True:
            if (<CountedChunk>parsed).gave_up or not self.add(<CountedChunk>parsed):
                raise Unusual
            header = (<CountedChunk>parsed).stop
            if header >= end:
                return 0
            self.enter(header)
            self.team.announce()
            (<CountedChunk>parsed).section = self.section
            (<CountedChunk>parsed).read(self, next_line(header), end)

    cdef int enter(self, Text header) except -1 with gil:
        cdef Section section = self.section_of(header[: line_end(header) - header])
        if section == Section.COLUMNS:
            self.close_rows()
        self.section = section
        return 0

    cdef bint add(self, CountedChunk chunk) except -1 nogil:
        """Take in a chunk's counts. False if it names a second set of bounds."""
        cdef const uint64_t* keys = <uint64_t*>chunk.keys.data
        cdef size_t count = count_of(chunk.keys, sizeof(uint64_t))
        cdef Counts* counts = &chunk.counts
        cdef uint64_t bound_set
        if counts.has_set:
            bound_set = fingerprint(counts.set_name, FINGERPRINT_SEED) if counts.set_name.length else 0
            if self.has_bound_set and self.bound_set != bound_set:
                return False
            self.bound_set, self.has_bound_set = bound_set, True
        self.rows += counts.rows
        self.nonzeros += counts.nonzeros
        if declares_rows(chunk.section) and count:
            append(self.free_keys, keys, chunk.keys.size)
            self.free_name.size = 0
            append(self.free_name, counts.free_row.text, counts.free_row.length)
        elif chunk.section == Section.COLUMNS:
            self.add_columns(keys, count, counts.marker)
        else:
            self.find_columns(keys, count)
        return True

    def take_keys(self):
        """The keys of the columns, and of the mentions of a column that the cursor did not find."""
        return self.columns.to_array(uint64), self.misses.to_array(uint64)

    cdef int add_columns(self, const uint64_t* keys, size_t count, uint64_t marker) except -1 nogil:
        cdef uint64_t* place = <uint64_t*>room(self.columns, count * sizeof(uint64_t))
        cdef size_t i, first = 0
        if count and self.columns.size and (keys[0] ^ (place - 1)[0]) <= KEY_FLAGS:
            first = 1  # the column goes on from the chunk before
        for i in range(first, count):
            place[i - first] = keys[i] ^ IS_MARKED if keys[i] & IS_MARKED else keys[i] | self.marker & IS_INTEGER
        self.columns.size += (count - first) * sizeof(uint64_t)
        if marker:
            self.marker = marker
        return 0

    cdef int find_columns(self, const uint64_t* keys, size_t count) except -1 nogil:
        """Most files name their columns in order, so search on from the last, while that stays cheap."""
        cdef uint64_t* columns = <uint64_t*>self.columns.data
        cdef size_t i, place = self.cursor, size = count_of(self.columns, sizeof(uint64_t))
        cdef int64_t budget = SEARCH_PASSES * size - self.searched
        for i in range(count):
            while budget > 0 and (columns[place] ^ keys[i]) > KEY_FLAGS:
                place = place + 1 if place + 1 < size else 0
                budget -= 1
            if size and (columns[place] ^ keys[i]) <= KEY_FLAGS:
                columns[place] |= keys[i]
            else:
                (<uint64_t*>extend(self.misses, sizeof(uint64_t)))[0] = keys[i]
        self.cursor, self.searched = place, SEARCH_PASSES * size - budget
        return 0
