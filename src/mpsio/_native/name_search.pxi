# Looks a batch of names up at once. It is included, and so compiled, in each module that has a hot loop.
#
# Uses only names.pxd. Gives `Search`, `find_all` and `find_all_in_order`.
#
# Each step is a short loop over the whole batch, so the cache misses of its look-ups overlap.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from mpsio._native.names cimport (
    ABSENT,
    BUCKET_SIZE,
    Field,
    Index,
    Word,
    find,
    find_counted,
    first_bucket,
    hash_word,
    name_at,
    position_in,
    probe,
    same_word,
    word_in,
)
from mpsio._native.platform cimport EIGHT_ZERO_DIGITS, Text, apart, likely, prefetch, trailing_zeros, unlikely
from mpsio._native.vectors cimport matching_slots

cdef extern from "counters.h" namespace "mpsio" nogil:
    cdef struct ShortCounter:
        uint64_t pattern, prefix_mask, lead_mask
        int64_t least_length, first, count

    const size_t COUNTED_AT_ONCE
    uint32_t count_names(ShortCounter counter, Text text, const uint32_t* fields, int32_t* positions)


cdef enum:
    # A table of more names than this is mostly out of cache, and so are its offsets and its text.
    MOST_CACHED_NAMES = 1 << 18
    # A search in order goes over to hashing once more than one guess in so many has been wrong.
    GUESSES_PER_MISS = 8


cdef struct Search:
    Text text
    const Field* names  # in that text
    size_t count
    int32_t* positions  # filled with the position of each name, or ABSENT
    uint32_t* missing  # filled with the numbers of the absent names, in order
    size_t missing_count


cdef void find_all(const Index* index, Search* search) noexcept nogil:
    search.missing_count = 0
    find_rest(index, search, 0)


cdef void find_all_in_order(const Index* table, Search* search, int64_t* last_found) noexcept nogil:
    """`find_all` for names that usually follow the table's order. `last_found` carries on from batch to batch."""
    cdef Index index = table[0]
    cdef int64_t position, last = last_found[0]
    cdef size_t i = 0, misses = 0
    cdef Word name
    search.missing_count = 0
    while index.slots != NULL and i < search.count and misses * GUESSES_PER_MISS <= i + GUESSES_PER_MISS:
        name = word_in(search.text, search.names[i])
        if last + 1 < index.count and same_word(name_at(&index, last + 1), name):
            last += 1
        elif not same_word(name_at(&index, last), name):
            position = find(table, name)
            if position == ABSENT:
                break
            last, misses = position, misses + 1
        search.positions[i] = last
        i += 1
    last_found[0] = last
    find_rest(table, search, i)


cdef void find_rest(const Index* index, Search* search, size_t first) noexcept nogil:
    if index.slots == NULL:
        find_by_counter(index[0], search, find_by_short_counter(index, search, first))
        return
    start_hashing(index[0], search[0], first)
    if index.count > MOST_CACHED_NAMES:
        load_candidates(index[0], search[0], first)
    find_by_hash(index, search, first)


cdef inline void note_missing(Search* search, size_t number) noexcept nogil:
    search.missing[search.missing_count] = number
    search.missing_count += 1


cdef size_t find_by_short_counter(const Index* index, Search* search, size_t first) noexcept nogil:
    """Look up whole groups of names at once, if the counter allows. Returns the number of the first that is left."""
    if not COUNTED_AT_ONCE or not index.count or name_at(index, index.count - 1).length > sizeof(uint64_t):
        return first
    cdef ShortCounter counter = ShortCounter(
        pattern=index.counter.prefix | EIGHT_ZERO_DIGITS & ~index.counter.prefix_mask,
        prefix_mask=index.counter.prefix_mask,
        lead_mask=<uint64_t>0xFF << 8 * index.counter.prefix_length,
        least_length=name_at(index, 0).length,
        first=index.counter.first,
        count=index.count,
    )
    cdef Search batch = search[0]
    cdef uint32_t absent
    while first + COUNTED_AT_ONCE <= batch.count:
        absent = count_names(counter, batch.text, <const uint32_t*>(batch.names + first), batch.positions + first)
        while absent:
            note_missing(&batch, first + trailing_zeros(absent))
            absent &= absent - 1
        first += COUNTED_AT_ONCE
    search.missing_count = batch.missing_count
    return first


cdef apart find_by_counter(Index index, Search* search, size_t first) noexcept nogil:
    cdef Search batch = search[0]
    cdef size_t i
    cdef int32_t position
    for i in range(first, batch.count):
        position = batch.positions[i] = find_counted(&index, word_in(batch.text, batch.names[i]))
        if unlikely(position == ABSENT):
            note_missing(search, i)


cdef apart start_hashing(Index index, Search batch, size_t first) noexcept nogil:
    """Leave each name's hash in the place of its position, and start to load its bucket."""
    cdef size_t i
    cdef uint32_t hash
    for i in range(first, batch.count):
        hash = hash_word(word_in(batch.text, batch.names[i]), index.seed)
        batch.positions[i] = hash
        prefetch(first_bucket(&index, hash))


cdef apart load_candidates(Index index, Search batch, size_t first) noexcept nogil:
    """Start to load the offset, and then the text, of the name that each hash most likely stands for."""
    cdef uint32_t* candidates = batch.missing + first  # free until the last step
    cdef const uint32_t* bucket
    cdef uint32_t matches
    cdef size_t i, count = 0
    for i in range(first, batch.count):
        bucket = first_bucket(&index, batch.positions[i])
        matches = matching_slots(bucket, batch.positions[i], index.tag_mask)
        if matches:
            candidates[count] = position_in(&index, bucket[trailing_zeros(matches)])
            prefetch(index.offsets + candidates[count])
            count += 1
    for i in range(count):
        prefetch(index.text + index.offsets[candidates[i]])


cdef apart find_by_hash(const Index* table, Search* search, size_t first) noexcept nogil:
    """Nearly every name is the first in its bucket to have its tag. The loop is kept small by trying only that."""
    cdef Index index = table[0]
    cdef Search batch = search[0]
    cdef const uint32_t* bucket
    cdef uint32_t matches
    cdef int64_t position
    cdef size_t i
    for i in range(first, batch.count):
        bucket = first_bucket(&index, batch.positions[i])
        matches = matching_slots(bucket, batch.positions[i], index.tag_mask)
        if likely(matches != 0):
            position = position_in(&index, bucket[trailing_zeros(matches)])
            if likely(same_word(name_at(&index, position), word_in(batch.text, batch.names[i]))):
                batch.positions[i] = position
                continue
        elif not bucket[BUCKET_SIZE - 1]:
            batch.positions[i] = ABSENT
            note_missing(search, i)
            continue
        probe_further(table, search, i)


cdef apart probe_further(const Index* index, Search* search, size_t number) noexcept nogil:
    search.positions[number] = probe(index, word_in(search.text, search.names[number]), search.positions[number])
    if search.positions[number] == ABSENT:
        note_missing(search, number)
