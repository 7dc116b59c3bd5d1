# The loops of `NameTable.find_or_add_all`, which has made room for every name.
#
# Uses `counter_starting_at` from names.pyx and PREFETCH_LEAD from name_indexing.pxi.
# Gives `add_numbered`, `add_hashed` and `note_added`.

cdef enum:
    MOST_NUMBERS_A_NAME = 16
    FEWEST_NUMBERS = 1024


cdef inline int32_t put_last(Index* index, Word name) noexcept nogil:
    """Append a name to the text and the offsets, and return its position."""
    cdef int64_t* end = <int64_t*>index.offsets + index.count
    copy_word(<char*>index.text + end[0], name)
    end[1] = end[0] + name.length
    index.count += 1
    return index.count - 1


cdef void note_added(NameTable table) noexcept nogil:
    table.indexed = table.index.count
    table.text.size = table.index.offsets[table.index.count]
    table.offsets.size = (table.index.count + 1) * sizeof(int64_t)


cdef Counter numbering_like(Word name) noexcept nogil:
    """A counter from zero, with the prefix of this name. It pads numbers with zeros only if this name does."""
    cdef Counter counter = counter_starting_at(name)
    cdef size_t digits
    cdef uint32_t power = 1
    if name.text[counter.prefix_length] != c'0':
        for digits in range(<size_t>MAX_COUNTER_WIDTH):
            counter.least[digits] = power if digits else 0
            power *= 10
    counter.first = 0
    return counter


cdef int64_t add_numbered(NameTable table, Wanted* wanted, size_t count) except -1 nogil:
    """Take the names up to the first that breaks the pattern. Returns how many those are."""
    if count and not table.index.count:
        table.index.counter = numbering_like(word_at(wanted.text, wanted.length))
    cdef Index index = table.index
    cdef int64_t number, most = FEWEST_NUMBERS + table.spare_numbers + (index.count + count) * MOST_NUMBERS_A_NAME
    cdef size_t taken = 0, size
    cdef int32_t* entry
    cdef Word name
    while taken < count:
        name = word_at(wanted[taken].text, wanted[taken].length)
        number = counter_position(&index.counter, name)
        if not 0 <= number < most:
            break
        size = table.by_number.size
        if unlikely(number * sizeof(int32_t) >= size):
            resize(table.by_number, (number + FEWEST_NUMBERS) * sizeof(int32_t))
            memset(table.by_number.data + size, 0, table.by_number.size - size)
        entry = <int32_t*>table.by_number.data + number
        if not entry[0]:
            entry[0] = put_last(&index, name) + 1
        wanted[taken].position = entry[0] - 1
        taken += 1
    table.index.count = index.count
    return taken


cdef int64_t add_hashed(Index index, Wanted* wanted, size_t count) noexcept nogil:
    """Take all the names, and return how many the table then has."""
    cdef size_t i
    for i in range(min(count, <size_t>PREFETCH_LEAD)):
        prefetch(first_bucket(&index, wanted[i].hash))
    for i in range(count):
        if i + PREFETCH_LEAD < count:
            prefetch(first_bucket(&index, wanted[i + PREFETCH_LEAD].hash))
        wanted[i].position = find_or_add(&index, word_at(wanted[i].text, wanted[i].length), wanted[i].hash)
    return index.count


cdef inline int32_t find_or_add(Index* index, Word name, uint32_t hash) noexcept nogil:
    cdef uint32_t number = hash >> index.shift
    cdef uint32_t* bucket
    cdef int32_t position
    while True:
        bucket = bucket_at(index, number)
        position = search_bucket(index, bucket, name, hash)
        if position != ABSENT:
            return position
        if likely(not bucket[BUCKET_SIZE - 1]):
            fill_free_slot(index, bucket, index.count, hash)
            return put_last(index, name)
        number = (number + 1) & index.bucket_mask
