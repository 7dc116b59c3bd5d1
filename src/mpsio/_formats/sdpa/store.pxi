# Joins the entries of the chunks into the result, in file order, and finds positions that are given twice.
#
# Uses terms.pxi, chunk.pxi and buffers.pxd. Gives `Store`.
#
# Repeats are found while the chunk's text is still in memory, so that the message can quote the line even if the
# source is a pipe. Most files give one matrix after another, each sorted by rows or by columns, and sorted entries
# cannot repeat. Only a matrix that is not sorted has its entries put into a hash table. If the matrices themselves
# are out of order, all entries are.

cdef enum:
    BY_ROWS = 1
    BY_COLUMNS = 2
    SMALLEST_TABLE = 256
    LOOK_AHEAD = 16  # entries between the prefetch of a slot and its use
    # A slot holds an entry's position plus one, under the top bits of its hash.
    POSITION_BITS = 40

cdef uint64_t POSITION_MASK = (<uint64_t>1 << POSITION_BITS) - 1
cdef uint64_t[2] SEEDS = [int.from_bytes(urandom(8), "little"), int.from_bytes(urandom(8), "little")]


cdef struct Positions:
    int32_t* matrix
    int32_t* block
    int32_t* row
    int32_t* col


cdef struct Anchor:
    # From this entry to the next anchor, there is one entry a line.
    int64_t entry
    int64_t line


cdef inline uint64_t pair(int32_t high, int32_t low) noexcept nogil:
    return <uint64_t>high << 32 | <uint64_t>low


cdef inline uint64_t hash_position(const Positions* at, int64_t k) noexcept nogil:
    cdef uint64_t mixed = multiply_fold(
        pair(at.matrix[k], at.block[k]) ^ SEEDS[0], pair(at.row[k], at.col[k]) ^ SEEDS[1]
    )
    return multiply_fold(mixed, GOLDEN)


cdef inline bint same_position(const Positions* at, int64_t a, int64_t b) noexcept nogil:
    return (
        at.row[a] == at.row[b] and at.col[a] == at.col[b]
        and at.block[a] == at.block[b] and at.matrix[a] == at.matrix[b]
    )


cdef inline int orders_kept(const Positions* at, int64_t k) noexcept nogil:
    """The orders in which entry k comes after the one before it, in the same matrix."""
    if at.block[k] != at.block[k - 1]:
        return BY_ROWS | BY_COLUMNS if at.block[k] > at.block[k - 1] else 0
    return (
        BY_ROWS * (pair(at.row[k], at.col[k]) > pair(at.row[k - 1], at.col[k - 1]))
        | BY_COLUMNS * (pair(at.col[k], at.row[k]) > pair(at.col[k - 1], at.row[k - 1]))
    )


@cython.final
cdef class Store:
    cdef Shape shape
    cdef Buffer matrices, blocks, rows, cols, values, anchors
    cdef readonly int64_t count

    # Only entries from `scope` on can share a position with the next; those before `hashed` are in the slots.
    cdef Buffer slots
    cdef int64_t scope, hashed
    cdef int orders  # BY_ROWS and BY_COLUMNS: how the entries from `scope` on are sorted so far
    cdef bint is_shuffled  # the matrices are out of order, so the scope is everything

    # In a dense file: the position of the next number, and the numbers of its block so far.
    cdef Position cursor
    cdef Buffer square
    cdef bint is_full, has_surplus

    def __cinit__(self, Shape shape not None):
        self.shape = shape
        self.matrices, self.blocks, self.rows, self.cols = Buffer(), Buffer(), Buffer(), Buffer()
        self.values, self.anchors, self.slots, self.square = Buffer(), Buffer(), Buffer(), Buffer()

    cdef int add(self, ParsedChunk chunk, int64_t first_line) except -1 nogil:
        """Take a chunk's entries, and record in the chunk any further faults that they show."""
        if self.shape.is_dense:
            self.add_numbers(chunk)
        elif chunk.items.size:
            self.add_entries(chunk, first_line)
            self.find_repeats(chunk)
        return 0

    def line_of(self, int64_t entry):
        cdef const Anchor* anchors = <Anchor*>self.anchors.data
        cdef size_t i
        for i in reversed(range(count_of(self.anchors, sizeof(Anchor)))):
            if anchors[i].entry <= entry:
                return anchors[i].line + entry - anchors[i].entry
        raise IndexError(entry)

    def missing_position(self):
        """The matrix, block, row and column that a dense file stopped short of, or None."""
        if self.is_full:
            return None
        return self.cursor.matrix, self.cursor.block, self.cursor.row, self.cursor.col

    def finish(self):
        """The entries. Their arrays are empty if the file has no entries."""
        self.slots.release()
        return Entries(
            self.matrices.to_array(int32), self.blocks.to_array(int32), self.rows.to_array(int32),
            self.cols.to_array(int32), self.values.to_array(float64),
        )

    cdef int append(self, const Entry* entries, size_t count) except -1 nogil:
        cdef int32_t* matrix = <int32_t*>extend(self.matrices, count * sizeof(int32_t))
        cdef int32_t* block = <int32_t*>extend(self.blocks, count * sizeof(int32_t))
        cdef int32_t* row = <int32_t*>extend(self.rows, count * sizeof(int32_t))
        cdef int32_t* col = <int32_t*>extend(self.cols, count * sizeof(int32_t))
        cdef double* value = <double*>extend(self.values, count * sizeof(double))
        cdef size_t i
        for i in range(count):
            matrix[i] = entries[i].position.matrix
            block[i] = entries[i].position.block
            row[i] = entries[i].position.row
            col[i] = entries[i].position.col
            value[i] = entries[i].value
        self.count += count
        return 0

    # The sparse form

    cdef int add_entries(self, ParsedChunk chunk, int64_t first_line) except -1 nogil:
        cdef const Entry* entries = <Entry*>chunk.items.data
        cdef size_t i, count = count_of(chunk.items, sizeof(Entry))
        for i in range(1 if count == chunk.line_count else count):
            if i == 0 or entries[i].line != entries[i - 1].line + 1:
                (<Anchor*>extend(self.anchors, sizeof(Anchor)))[0] = Anchor(
                    self.count + i, first_line + entries[i].line
                )
        return self.append(entries, count)

    cdef int find_repeats(self, ParsedChunk chunk) except -1 nogil:
        cdef Positions at = Positions(
            <int32_t*>self.matrices.data, <int32_t*>self.blocks.data,
            <int32_t*>self.rows.data, <int32_t*>self.cols.data,
        )
        cdef int64_t first = self.count - count_of(chunk.items, sizeof(Entry))
        cdef int64_t k = first
        cdef int orders
        while k < self.count and not self.is_shuffled:
            if k == 0 or at.matrix[k] > at.matrix[k - 1]:
                self.scope = self.hashed = k
                self.orders = BY_ROWS | BY_COLUMNS
                k += 1
            elif at.matrix[k] < at.matrix[k - 1]:
                self.is_shuffled = True
                self.scope = 0
                self.slots.release()
                break
            orders = self.orders
            while k < self.count and at.matrix[k] == at.matrix[k - 1]:
                orders &= orders_kept(&at, k)
                k += 1
            self.orders = orders
            if not orders:
                self.hash_up_to(k, &at, chunk, first)
                first = k
        if self.is_shuffled:
            self.hash_up_to(self.count, &at, chunk, first)
        return 0

    cdef int hash_up_to(self, int64_t stop, const Positions* at, ParsedChunk chunk, int64_t unseen) except -1 nogil:
        """Enter the scope's entries in the slots, and note the repeats among those from `unseen` on."""
        cdef size_t size = max(count_of(self.slots, sizeof(uint64_t)), <size_t>SMALLEST_TABLE)
        while 2 * size < 3 * <size_t>(stop - self.scope):
            size *= 2
        if size * sizeof(uint64_t) > self.slots.size:
            self.slots.reset_to_zeros(size * sizeof(uint64_t))
            self.hashed = self.scope

        cdef uint64_t* slots = <uint64_t*>self.slots.data
        cdef const Entry* chunk_end = <Entry*>(chunk.items.data + chunk.items.size)
        cdef uint64_t hashed, slot
        cdef int64_t k, other, scope = self.scope
        for k in range(self.hashed, stop):
            if k + LOOK_AHEAD < stop:
                prefetch(slots + (hash_position(at, k + LOOK_AHEAD) & (size - 1)))
            hashed = hash_position(at, k)
            slot = hashed & (size - 1)
            while True:
                other = <int64_t>(slots[slot] & POSITION_MASK) - 1
                if other < scope:  # the slot is free, or left over from an earlier matrix
                    slots[slot] = hashed & ~POSITION_MASK | <uint64_t>(k + 1)
                    break
                if (slots[slot] ^ hashed) <= POSITION_MASK and same_position(at, k, other):
                    if k >= unseen:
                        chunk.note(Fault.REPEATED, chunk_end[k - self.count].line, 0, other)
                    break
                slot = (slot + 1) & (size - 1)
        self.hashed = stop
        return 0

    # The dense form

    cdef int add_numbers(self, ParsedChunk chunk) except -1 nogil:
        cdef const Number* number
        cdef Entry entry
        cdef int64_t size
        cdef double mirror
        cdef size_t i
        for i in range(count_of(chunk.items, sizeof(Number))):
            number = <Number*>chunk.items.data + i
            if self.is_full:
                if not self.has_surplus and number.value == number.value:
                    chunk.note(Fault.SURPLUS, number.line, number.word, 0)
                    self.has_surplus = True
                continue
            size = self.shape.sizes[self.cursor.block]
            if size > 0:
                (<double*>extend(self.square, sizeof(double)))[0] = number.value
            if self.cursor.row > self.cursor.col:
                mirror = (<double*>self.square.data)[self.cursor.col * size + self.cursor.row]
                if mirror < number.value or mirror > number.value:  # a NaN was reported as BAD_NUMBER
                    chunk.note(Fault.UNSYMMETRIC, number.line, number.word, 0)
            elif number.value != 0:
                entry.position, entry.value = self.cursor, number.value
                self.append(&entry, 1)
            self.advance(size)
        return 0

    cdef void advance(self, int64_t size) noexcept nogil:
        """Move the cursor along a row, or down the diagonal of a diagonal block."""
        self.cursor.col += 1
        if size < 0:
            self.cursor.row += 1
        elif self.cursor.col == size:
            self.cursor.row += 1
            self.cursor.col = 0
        if self.cursor.row < llabs(size):
            return
        self.square.size = self.cursor.row = self.cursor.col = 0
        self.cursor.block += 1
        if self.cursor.block == self.shape.blocks:
            self.cursor.block = 0
            self.is_full = self.cursor.matrix == self.shape.variables
            self.cursor.matrix += not self.is_full
