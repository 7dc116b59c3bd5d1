# Fills a name table on several threads.
#
# Each thread owns a stretch of the slots, and takes the names whose hashes point there. Threads that
# claimed slots anywhere, with atomic operations, would spend their time passing cache lines to each other.

from mpsio._native.buffers cimport resize


cdef enum:
    FEWEST_NAMES_A_THREAD = 1024
    PICKED_AT_ONCE = 2048
    # The hashes are seeded at random, so even a few dozen names that run past the end of a stretch are rare.
    MOST_FENCED_OUT = 1024


cdef struct Stretch:
    bint are_distinct
    uint32_t fenced_count
    uint32_t fenced_out[MOST_FENCED_OUT]  # the names that found no free slot before its end


cdef struct Indexing:
    Index index
    int64_t parts
    Stretch* stretches
    uint32_t* hashes


cdef bint index_in_parts(const Index* index, Buffer scratch, Team team) except -1 nogil:
    """Fill a table's empty slots with all its names. False if one may be repeated."""
    cdef Indexing work = Indexing(index[0], team.size, NULL, NULL)
    work.stretches = <Stretch*>resize(scratch, work.parts * sizeof(Stretch) + index.count * sizeof(uint32_t))
    work.hashes = <uint32_t*>(work.stretches + work.parts)
    team.share(hash_part, &work, work.parts)
    team.share(insert_part, &work, work.parts)
    cdef bint are_distinct = True
    cdef uint32_t i, position
    cdef int64_t part
    for part in range(work.parts):
        are_distinct &= work.stretches[part].are_distinct
        for i in range(work.stretches[part].fenced_count):
            position = work.stretches[part].fenced_out[i]
            are_distinct &= insert_one(index, position, work.hashes[position], NO_FENCE) != REPEATED
    scratch.release()
    return are_distinct


cdef void hash_part(void* context, int64_t part) noexcept nogil:
    cdef Indexing work = (<Indexing*>context)[0]
    cdef int64_t position
    for position in range(work.index.count * part // work.parts, work.index.count * (part + 1) // work.parts):
        work.hashes[position] = hash_word(name_at(&work.index, position), work.index.seed)


cdef void insert_part(void* context, int64_t part) noexcept nogil:
    cdef Indexing work = (<Indexing*>context)[0]
    cdef Stretch* stretch = &work.stretches[part]
    cdef int64_t slots = <int64_t>work.index.slot_mask + 1, position = 0
    cdef uint32_t first = slots * part // work.parts, end = slots * (part + 1) // work.parts
    cdef uint32_t[PICKED_AT_ONCE] picked
    cdef size_t count
    stretch.are_distinct, stretch.fenced_count = True, 0
    while position < work.index.count and stretch.are_distinct:
        count = 0
        while count < PICKED_AT_ONCE and position < work.index.count:  # with no branch on the hash
            picked[count] = position
            count += (work.hashes[position] >> work.index.shift) - first < end - first
            position += 1
        stretch.are_distinct = insert_picked(&work, stretch, picked, count, end & work.index.slot_mask)


cdef inline bint insert_picked(
    const Indexing* work, Stretch* stretch, const uint32_t* picked, size_t count, uint32_t fence
) noexcept nogil:
    cdef size_t i, ahead = 0
    cdef Insertion result
    for i in range(count):
        while ahead < min(i + LOOKAHEAD, count):
            prefetch(first_slot(&work.index, work.hashes[picked[ahead]]))
            ahead += 1
        result = insert_one(&work.index, picked[i], work.hashes[picked[i]], fence)
        if result == REPEATED or (result == FENCED_OUT and stretch.fenced_count == MOST_FENCED_OUT):
            return False
        if result == FENCED_OUT:
            stretch.fenced_out[stretch.fenced_count] = picked[i]
            stretch.fenced_count += 1
    return True
