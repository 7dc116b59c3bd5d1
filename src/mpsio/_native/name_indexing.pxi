# Fills a name table on several threads.
#
# Each thread owns a stretch of the slots, and takes the names whose hashes point there. Threads that
# claimed slots anywhere, with atomic operations, would spend their time passing cache lines to each other.

cimport cython
from libc.stdint cimport int64_t, uint32_t

from mpsio._native.buffers cimport Buffer, resize
from mpsio._native.platform cimport prefetch


cdef enum:
    PICKED_AT_ONCE = 2048


@cython.final
cdef class SharedIndexing:
    """For a table with no name indexed yet: call `hash` for every part, then `insert` for every part, then `finish`."""

    cdef NameTable table
    cdef int64_t parts
    cdef Buffer hashes
    cdef list fenced_out  # names that found no room before the end of their stretch

    def __cinit__(self, NameTable table not None, int64_t parts):
        if table.index.slots == NULL or table.indexed or parts < 1:
            raise ValueError("the table must have empty slots")
        self.table, self.parts, self.fenced_out = table, parts, []
        self.hashes = Buffer()
        self.hashes.expects_much = table.text.expects_much
        resize(self.hashes, table.index.count * sizeof(uint32_t))

    def hash(self, int64_t part):
        cdef Index index = self.table.index
        cdef uint32_t* hashes = <uint32_t*>self.hashes.data
        cdef int64_t position
        with nogil:
            for position in range(index.count * part // self.parts, index.count * (part + 1) // self.parts):
                hashes[position] = hash_word(name_at(&index, position), index.seed)

    def insert(self, int64_t part):
        """False if a name is repeated."""
        cdef Index index = self.table.index
        cdef const uint32_t* hashes = <uint32_t*>self.hashes.data
        cdef int64_t slots = <int64_t>index.slot_mask + 1, position = 0
        cdef uint32_t first = slots * part // self.parts, end = slots * (part + 1) // self.parts
        cdef uint32_t[PICKED_AT_ONCE] picked
        cdef size_t count
        cdef bint are_distinct = True
        with nogil:
            while position < index.count and are_distinct:
                count = 0
                while count < PICKED_AT_ONCE and position < index.count:  # with no branch on the hash
                    picked[count] = position
                    count += (hashes[position] >> index.shift) - first < end - first
                    position += 1
                are_distinct = self.insert_picked(index, picked, count, end & index.slot_mask)
        return are_distinct

    cdef bint insert_picked(self, Index index, const uint32_t* picked, size_t count, uint32_t fence) except -1 nogil:
        cdef const uint32_t* hashes = <uint32_t*>self.hashes.data
        cdef size_t i, ahead = 0
        cdef Insertion result
        for i in range(count):
            while ahead < min(i + LOOKAHEAD, count):
                prefetch(first_slot(&index, hashes[picked[ahead]]))
                ahead += 1
            result = insert_one(&index, picked[i], hashes[picked[i]], fence)
            if result == REPEATED:
                return False
            if result == FENCED_OUT:
                with gil:
                    self.fenced_out.append(picked[i])
        return True

    def finish(self):
        """False if a name is repeated."""
        cdef int64_t position
        self.table.indexed = self.table.index.count
        for position in self.fenced_out:
            if insert_one(&self.table.index, position, (<uint32_t*>self.hashes.data)[position], NO_FENCE) == REPEATED:
                return False
        return True
