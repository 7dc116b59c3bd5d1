# Numbers the columns in the order in which they are first named.
#
# No section declares them, so a table would never stop changing, and no other thread could search it. There are
# three in turn: for the names that are new in the objective, in the rows, and later. Any thread searches those
# that are closed, and the commit searches and extends the one that is open.

cdef enum:
    TABLE_COUNT = 3
    # Names are looked up in groups, so that the cache misses of a large table overlap.
    GROUP_SIZE = 128
    MOST_CACHED_NAMES = 1 << 12
    MOST_COLUMNS = 0x7FFFFFFE


cdef struct ClosedTable:
    Index index
    int32_t first_column


@cython.final
cdef class ColumnNames:
    cdef list tables
    cdef NameTable first, second, third
    cdef ClosedTable closed[TABLE_COUNT]
    cdef int closed_count
    cdef int64_t count
    cdef int32_t first_open_column

    def __cinit__(self, bint expects_much):
        cdef NameTable table
        self.first, self.second, self.third = self.tables = [NameTable() for _ in range(<int>TABLE_COUNT)]
        for table in self.tables:
            table.slots.expects_much = expects_much

    cdef inline void* table(self, int number) noexcept nogil:
        return <void*>self.first if number == 0 else <void*>self.second if number == 1 else <void*>self.third

    cdef void close_up_to(self, int count) noexcept nogil:
        while self.closed_count < count:
            self.closed[self.closed_count] = ClosedTable(
                (<NameTable>self.table(self.closed_count)).index, self.first_open_column
            )
            self.closed_count += 1
            self.first_open_column = self.count

    cdef int search_closed(self, ParsedChunk chunk, int count) except -1 nogil:
        """Look the chunk's names up in the first `count` tables. Any thread may."""
        cdef ClosedTable* table
        while chunk.searched_tables < count:
            table = &self.closed[chunk.searched_tables]
            if table.index.count:
                look_up_all(chunk, &table.index, table.first_column, NULL)
            chunk.searched_tables += 1
        return 0

    cdef int number_all(self, ParsedChunk chunk) except -1 nogil:
        """Give every mention its column, and add those that are new."""
        cdef void* table = self.table(self.closed_count)
        self.search_closed(chunk, self.closed_count)
        if (<NameTable>table).index.count + <int64_t>count_of(chunk.mentions, sizeof(Mention)) > (
            MOST_COLUMNS - self.first_open_column
        ):
            raise MemoryError(f"a model can have at most {MOST_COLUMNS} columns")
        look_up_all(chunk, &(<NameTable>table).index, self.first_open_column, table)
        self.count = self.first_open_column + (<NameTable>table).index.count
        return 0

    cdef bint holds(self, Word name) noexcept nogil:
        cdef int number
        for number in range(<int>TABLE_COUNT):
            if find(&(<NameTable>self.table(number)).index, name) != ABSENT:
                return True
        return False

    cdef bytes name_of(self, int64_t column):
        cdef NameTable table
        cdef Word name
        for table in self.tables:
            if column < table.index.count:
                name = name_at(&table.index, column)
                return name.text[:name.length]
            column -= table.index.count
        return b""

    cdef void drop_indexes(self) noexcept nogil:
        cdef int number
        for number in range(<int>TABLE_COUNT):
            (<NameTable>self.table(number)).drop_index()

    cdef tuple to_arrays(self):
        cdef NameTable table
        cdef int64_t i, shift
        cdef int64_t* offsets
        for table in self.tables[1:]:
            shift = self.first.text.size
            append(self.first.text, table.text.data, table.text.size)
            offsets = <int64_t*>extend(self.first.offsets, table.index.count * sizeof(int64_t))
            for i in range(table.index.count):
                offsets[i] = shift + table.index.offsets[i + 1]
            table.text.release()
            table.offsets.release()
        return self.first.to_arrays()


cdef inline Word mentioned(const Mention* item) noexcept nogil:
    return word_at(item.text, item.length)


cdef inline Mention* take_in_order(
    Mention* item, Mention* end, const Index* index, int32_t first_column, int32_t* last
) noexcept nogil:
    """Bounds and lists often name the columns in their order, which needs no hashing. Returns the first other."""
    while item < end and last[0] + 1 < index.count and item.column == ABSENT:
        if not same_word(mentioned(item), name_at(index, last[0] + 1)):
            break
        last[0] += 1
        item.column = first_column + last[0]
        item += 1
    return item


cdef int look_up_all(ParsedChunk chunk, const Index* index, int32_t first_column, void* open_table) except -1 nogil:
    """Give a column to each mention that has none and is in the index. An open table takes in the others."""
    cdef Mention* item = <Mention*>chunk.mentions.data
    cdef Mention* end = item + count_of(chunk.mentions, sizeof(Mention))
    cdef Mention* group[GROUP_SIZE]
    cdef uint32_t[GROUP_SIZE] hashes
    cdef size_t i, count
    cdef int32_t position = ABSENT
    cdef bint is_large
    while item < end:
        count = 0
        item = take_in_order(item, end, index, first_column, &position)
        while item < end and count < GROUP_SIZE:
            group[count] = item
            count += item.column == ABSENT
            item += 1
        is_large = index.slots != NULL and index.count > MOST_CACHED_NAMES
        if is_large:
            for i in range(count):
                hashes[i] = hash_word(mentioned(group[i]), index.seed)
                prefetch(first_bucket(index, hashes[i]))
        for i in range(count):
            if is_large:
                position = probe(index, mentioned(group[i]), hashes[i])
            else:
                position = find(index, mentioned(group[i]))
            if position == ABSENT and open_table != NULL:
                position = index.count
                (<NameTable>open_table).add(mentioned(group[i]))
            if position != ABSENT:
                group[i].column = first_column + position
    return 0
