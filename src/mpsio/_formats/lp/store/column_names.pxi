# Numbers the columns in the order in which they are first named.
#
# No section declares them, so the table never stops changing. Any thread searches it as it stands, under a shared
# lock. Only the names that it did not find are left for the commit, which adds them in order.
#
# Uses `ParsedChunk`, name_search.pxi and characters.pxd. Gives `ColumnNames` and `is_plain_name`.

cdef extern from "shared_lock.h" namespace "mpsio" nogil:
    cppclass SharedLock:
        void begin_reading()
        void end_reading()
        void begin_writing()
        void end_writing()


cdef enum:
    # A large file's first columns may have large numbers. Its stated size is only a hint, so there is a limit.
    BYTES_A_SPARE_NUMBER = 16
    MOST_SPARE_NUMBERS = 1 << 22
    SEARCHED_AT_ONCE = 128  # mentions, whose cache misses then overlap


cdef inline bint is_plain_name(Word word, const Rules* rules) noexcept nogil:
    """Whether the grammar takes a word that starts as a name for one name, wherever it stands, and says nothing."""
    cdef Text end = word.text + word.length
    if unlikely(plain_name_end(word.text) != end):
        if rules.takes_notes or no_break_space_length(word.text):
            return False
        if (word_end(word.text) if rules.splits_on_blanks else name_end(word.text)) != end:
            return False
    return not (is_reserved(word) or is_keyword_start(word) or is_sum_in_parentheses(word))


cdef apart find_all_numbered(NameTable table, Search* search) noexcept nogil:
    cdef Counter counter = table.index.counter
    cdef const int32_t* by_number = <int32_t*>table.by_number.data
    cdef size_t i, count = count_of(table.by_number, sizeof(int32_t))
    cdef Search batch = search[0]
    batch.missing_count = 0
    for i in range(batch.count):
        batch.positions[i] = find_numbered(&counter, by_number, count, word_in(batch.text, batch.names[i]))
        batch.missing[batch.missing_count] = i
        batch.missing_count += batch.positions[i] == ABSENT
    search.missing_count = batch.missing_count


@cython.final
cdef class ColumnNames:
    cdef NameTable table
    cdef uint64_t seed
    cdef SharedLock lock
    # While this is false, a word that is found in the table needs no further check.
    cdef bint has_odd_names

    def __cinit__(self, bint expects_much, int64_t expected_size):
        self.table = NameTable()
        self.table.slots.expects_much = expects_much
        self.table.spare_numbers = min(expected_size // BYTES_A_SPARE_NUMBER, <int64_t>MOST_SPARE_NUMBERS)
        self.seed = self.table.index.seed

    cdef inline int64_t count(self) noexcept nogil:
        return self.table.index.count

    cdef bint search(self, Search* search, int64_t* last_found) noexcept nogil:
        """Search on any thread, and in order if `last_found` is given. Returns `has_odd_names`."""
        self.lock.begin_reading()
        if self.table.index.slots == NULL:
            find_all_numbered(self.table, search)
        elif last_found == NULL:
            find_all(&self.table.index, search)
        else:
            find_all_in_order(&self.table.index, search, last_found)
        cdef bint has_odd_names = self.has_odd_names
        self.lock.end_reading()
        return has_odd_names

    cdef void search_mentions(self, ParsedChunk chunk) noexcept nogil:
        """Seek the mentions that are wanted since the last call, and strike out those that are found."""
        cdef Wanted* wanted = <Wanted*>chunk.wanted.data
        cdef size_t i, end, start = chunk.searched, count = count_of(chunk.wanted, sizeof(Wanted))
        cdef int32_t column
        while start < count:
            end = min(start + SEARCHED_AT_ONCE, count)
            self.lock.begin_reading()
            for i in range(start, end if self.table.index.slots != NULL else start):
                if wanted[i].origin < 0:
                    prefetch(first_bucket(&self.table.index, wanted[i].hash))
            for i in range(start, end):
                column = ABSENT
                if wanted[i].origin < 0:
                    column = find_added(self.table, word_at(wanted[i].text, wanted[i].length))
                    (<Mention*>chunk.mentions.data)[~wanted[i].origin].column = column
                wanted[chunk.searched] = wanted[i]
                chunk.searched += column == ABSENT
            self.lock.end_reading()
            start = end
        chunk.wanted.size = chunk.searched * sizeof(Wanted)

    cdef int number(self, ParsedChunk chunk, size_t first, size_t end) except -1 nogil:
        """Give these of the chunk's wanted names their columns. Only the commit may."""
        cdef Wanted* wanted = <Wanted*>chunk.wanted.data
        cdef int32_t* columns = <int32_t*>chunk.runs.columns.data
        cdef size_t i
        if first == end:
            return 0
        self.lock.begin_writing()
        try:
            self.table.find_or_add_all(wanted + first, end - first)
            for i in range(first, end):
                if likely(wanted[i].origin >= 0):
                    columns[wanted[i].origin] = wanted[i].position
                else:
                    (<Mention*>chunk.mentions.data)[~wanted[i].origin].column = wanted[i].position
                    self.has_odd_names |= not is_plain_name(word_at(wanted[i].text, wanted[i].length), &chunk.rules)
        finally:
            self.lock.end_writing()
        return 0

    cdef bytes name_of(self, int64_t column):
        if column >= self.count():
            return b""
        cdef Word name = name_at(&self.table.index, column)
        return name.text[:name.length]
