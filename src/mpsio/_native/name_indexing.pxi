# Indexes a name table on several threads.
#
# Uses `follow_counter`, `insert_one` and `NameTable.make_slots` from names.pyx. Gives `index_in_parts`.
#
# Each thread owns a stretch of the buckets, and inserts the names whose hashes point there. Threads that
# claimed slots anywhere, with atomic operations, would spend their time passing cache lines to each other.

cdef enum:
    FEWEST_NAMES_A_THREAD = 1024
    PICKED_AT_ONCE = 2048
    PREFETCH_LEAD = 32  # a bucket is prefetched so many names before its insertion
    # The hashes are seeded at random, so even a few dozen names that run past the end of a stretch are rare.
    MOST_FENCED_OUT = 1024


cdef struct Part:
    bint has_succeeded
    uint32_t fenced_count
    uint32_t fenced_out[MOST_FENCED_OUT]  # the names that found no free slot before the end of its stretch


cdef struct Indexing:
    Index index
    int64_t part_count
    Part* parts
    uint32_t* hashes


cdef bint index_in_parts(NameTable table, int64_t part_count, Team team) except -1 nogil:
    """Index all the names of a table that has no slots yet. False if one may be repeated."""
    cdef int64_t part, count = table.index.count
    table.index.counter = counter_starting_at(name_at(&table.index, 0))
    cdef Indexing work = Indexing(index=table.index, part_count=part_count, parts=NULL, hashes=NULL)
    work.parts = <Part*>resize(table.scratch, part_count * sizeof(Part))
    if follow_counter(&work.index, count - 1, count):
        team.share(count_part, &work, part_count)
        if all_succeeded(&work):
            return True

    table.make_slots(count)
    work.index = table.index
    work.parts = <Part*>resize(table.scratch, part_count * sizeof(Part) + count * sizeof(uint32_t))
    work.hashes = <uint32_t*>(work.parts + part_count)
    team.share(hash_part, &work, part_count)
    team.share(insert_part, &work, part_count)
    cdef bint are_distinct = all_succeeded(&work)
    cdef uint32_t i, position
    for part in range(part_count):
        for i in range(work.parts[part].fenced_count):
            position = work.parts[part].fenced_out[i]
            are_distinct &= insert_one(&work.index, position, work.hashes[position], NO_FENCE) != REPEATED
    table.scratch.release()
    return are_distinct


cdef bint all_succeeded(const Indexing* work) noexcept nogil:
    cdef int64_t part
    for part in range(work.part_count):
        if not work.parts[part].has_succeeded:
            return False
    return True


cdef inline int64_t first_name(const Indexing* work, int64_t part) noexcept nogil:
    return work.index.count * part // work.part_count


cdef void count_part(void* context, int64_t part) noexcept nogil:
    cdef Indexing* work = <Indexing*>context
    work.parts[part].has_succeeded = follow_counter(&work.index, first_name(work, part), first_name(work, part + 1))


cdef void hash_part(void* context, int64_t part) noexcept nogil:
    cdef Indexing work = (<Indexing*>context)[0]
    cdef int64_t position
    for position in range(first_name(&work, part), first_name(&work, part + 1)):
        work.hashes[position] = hash_word(name_at(&work.index, position), work.index.seed)


cdef void insert_part(void* context, int64_t number) noexcept nogil:
    cdef Indexing work = (<Indexing*>context)[0]
    cdef Part* part = &work.parts[number]
    cdef int64_t buckets = <int64_t>work.index.bucket_mask + 1, position = 0, stop
    cdef uint32_t first = buckets * number // work.part_count, end = buckets * (number + 1) // work.part_count
    cdef uint32_t[PICKED_AT_ONCE] picked
    cdef size_t count
    memset(bucket_at(&work.index, first), 0, <size_t>(end - first) * BUCKET_SIZE * sizeof(uint32_t))
    part.has_succeeded, part.fenced_count = True, 0
    while position < work.index.count and part.has_succeeded:
        count, stop = 0, min(position + PICKED_AT_ONCE, work.index.count)
        while position < stop:  # with no branch on the hash
            picked[count] = position
            count += (work.hashes[position] >> work.index.shift) - first < end - first
            position += 1
        part.has_succeeded = insert_picked(&work, part, picked, count, end & work.index.bucket_mask)


cdef inline bint insert_picked(
    const Indexing* work, Part* part, const uint32_t* picked, size_t count, uint32_t fence
) noexcept nogil:
    cdef size_t i
    cdef Insertion result
    for i in range(min(count, <size_t>PREFETCH_LEAD)):
        prefetch(first_bucket(&work.index, work.hashes[picked[i]]))
    for i in range(count):
        if i + PREFETCH_LEAD < count:
            prefetch(first_bucket(&work.index, work.hashes[picked[i + PREFETCH_LEAD]]))
        result = insert_one(&work.index, picked[i], work.hashes[picked[i]], fence)
        if result == REPEATED or (result == FENCED_OUT and part.fenced_count == MOST_FENCED_OUT):
            return False
        if result == FENCED_OUT:
            part.fenced_out[part.fenced_count] = picked[i]
            part.fenced_count += 1
    return True
