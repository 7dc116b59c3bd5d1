# Reads the lines that follow the header. No line depends on another, so any thread may read any chunk.
#
# Uses terms.pxi, words.pxi, number_lines.pxi, buffers.pxd and numbers.pxd. Gives `ParsedChunk`.
#
# A sparse line is "matrix block row column value". The fast path takes it if it is five plain words that name
# a position in the upper triangle. The general path takes every other line, and records what is wrong with it.

cdef inline Fault check_position(Shape shape, const int64_t* index, uint32_t* word) noexcept nogil:
    """What is wrong with a matrix, block, row and column, and in which of those words."""
    cdef int64_t matrix = index[MATRIX_WORD], block = index[BLOCK_WORD], row = index[ROW_WORD], col = index[COL_WORD]
    cdef bint has_block = 1 <= block <= shape.blocks
    cdef int64_t size = shape.sizes[block - 1] if has_block else 0
    word[0] = MATRIX_WORD
    if not 0 <= matrix <= shape.variables:
        return Fault.INDICATOR if matrix < -1 and size < 0 and not shape.is_nag else Fault.BAD_MATRIX
    word[0] = BLOCK_WORD
    if not has_block:
        return Fault.BAD_BLOCK
    word[0] = COL_WORD if 1 <= row <= llabs(size) else ROW_WORD
    if not 1 <= index[word[0]] <= llabs(size):
        return Fault.BAD_INDEX
    if size < 0 and row != col:
        return Fault.OFF_DIAGONAL
    return Fault.LOWER_TRIANGLE if row > col else Fault.NOTHING


@cython.final
cdef class ParsedChunk:
    """What one chunk holds, and the faults on its lines."""

    cdef Buffer items  # of Entry or, in a dense file, of Number
    cdef Buffer events
    cdef int64_t[<int>Fault.UNSYMMETRIC + 1] warning_counts
    cdef uint32_t line_count
    cdef bint is_in_body  # the header was read before this chunk was prepared
    # The Shape of the file, and what each plain line needs of it
    cdef void* shape
    cdef int64_t variables, blocks
    cdef const int32_t* sizes

    def __cinit__(self):
        self.items = Buffer()
        self.events = Buffer()

    cdef int read(self, Shape shape, Text start, Text end) except -1 nogil:
        self.items.size = self.events.size = self.line_count = 0
        memset(self.warning_counts, 0, sizeof(self.warning_counts))
        self.shape, self.variables, self.blocks, self.sizes = <void*>shape, shape.variables, shape.blocks, shape.sizes
        cdef FindFields find_fields = shape.find_fields if shape.has_fast_path else NULL
        return read_lines(self, find_fields, start, end)

    cdef list faults(self, Text start):
        """The faults, in the order of the lines. `start` is where the chunk was read from."""
        cdef const Event* events = <Event*>self.events.data
        cdef const Event* event
        cdef uint32_t line = 0
        cdef uint64_t key
        cdef size_t i
        cdef list keys = [], found = []
        # The store adds its events after the parser's, so sort them by line and then by index.
        for i in range(count_of(self.events, sizeof(Event))):
            keys.append(<uint64_t>events[i].line << 32 | i)
        keys.sort()
        for key in keys:
            event = events + <uint32_t>key
            if line < event.line or not found:
                while line < event.line:
                    start = next_line(start)
                    line += 1
                text = start[: line_end(start) - start]
            count = self.warning_counts[<int>event.fault] if is_warning(event.fault) else 1
            found.append(LineFault(<int>event.fault, line, event.word, event.detail, text, count))
        return found

    cdef int note(self, Fault fault, uint32_t line, uint32_t word, int64_t detail) except -1 nogil:
        """Record a fault. Of each kind of warning, only the first is kept, with a count."""
        if is_warning(fault):
            self.warning_counts[<int>fault] += 1
            if self.warning_counts[<int>fault] > 1:
                return 0
        (<Event*>extend(self.events, sizeof(Event)))[0] = Event(fault, line, word, detail)
        return 0

    cdef inline int make_room(self, size_t lines) except -1 nogil:
        room(self.items, lines * sizeof(Entry))
        return 0

    cdef inline bint take_plain_line(self, const PlainLine* line, Text text) noexcept nogil:
        cdef int32_t matrix = line.indices[0], block = line.indices[1], row = line.indices[2], col = line.indices[3]
        if not (matrix <= self.variables and 1 <= block <= self.blocks and 1 <= row <= col):
            return False
        cdef int64_t size = self.sizes[block - 1]
        if col > size and not row == col <= -size:
            return False
        (<Entry*>(self.items.data + self.items.size))[0] = Entry(
            Position(matrix, block - 1, row - 1, col - 1), line.value, self.line_count
        )
        self.items.size += sizeof(Entry)
        self.line_count += 1
        return True

    cdef inline int take_other_line(self, Text start) except -1 nogil:
        return self.read_line(<Shape>self.shape, start)

    cdef int read_line(self, Shape shape, Text start) except -1 nogil:
        cdef bint saw_nbsp = False
        cdef Word first = next_word(start, &saw_nbsp)
        if first.length:
            self.read_numbers(start) if shape.is_dense else self.read_entry(shape, start)
        elif first.text[0] in b'*"' and not is_skippable(first.text, shape.is_nag):
            self.note(Fault.STAR_COMMENT, self.line_count, 0, 0)
        self.line_count += 1
        return 0

    cdef int read_entry(self, Shape shape, Text start) except -1 nogil:
        cdef Word[ENTRY_WORDS + 1] words
        cdef int64_t[ENTRY_WORDS - 1] index
        cdef Entry entry
        cdef bint saw_nbsp = False
        cdef uint32_t word, count = 0, line = self.line_count
        while count <= ENTRY_WORDS:
            words[count] = next_word(start, &saw_nbsp)
            if not words[count].length:
                break
            start = words[count].text + words[count].length
            count += 1
        if saw_nbsp:
            self.note(Fault.NON_BREAKING_SPACE, line, 0, 0)
        for word in range(min(count, <uint32_t>ENTRY_WORDS - 1)):
            if not parse_integer(words[word].text, words[word].length, &index[word]):
                return self.note(Fault.BAD_INTEGER, line, word, 0)
        if count < ENTRY_WORDS:
            return self.note(Fault.TOO_FEW_WORDS, line, count, count)
        if not parse_finite(words[ENTRY_WORDS - 1], &entry.value):
            return self.note(Fault.BAD_NUMBER, line, ENTRY_WORDS - 1, 0)
        if count > ENTRY_WORDS:
            return self.note(Fault.TOO_MANY_WORDS, line, ENTRY_WORDS, 0)

        cdef Fault fault = check_position(shape, index, &word)
        if fault != Fault.NOTHING:
            self.note(fault, line, word, index[BLOCK_WORD])
        if fault == Fault.NOTHING or fault == Fault.LOWER_TRIANGLE:
            entry.position.matrix = <int32_t>index[MATRIX_WORD]
            entry.position.block = <int32_t>index[BLOCK_WORD] - 1
            entry.position.row = <int32_t>min(index[ROW_WORD], index[COL_WORD]) - 1
            entry.position.col = <int32_t>max(index[ROW_WORD], index[COL_WORD]) - 1
            entry.line = line
            (<Entry*>extend(self.items, sizeof(Entry)))[0] = entry
        return 0

    cdef int read_numbers(self, Text start) except -1 nogil:
        cdef bint saw_nbsp = False, all_are_numbers = True
        cdef Word word = next_word(start, &saw_nbsp)
        cdef Number number = Number(value=0, line=self.line_count, word=0)
        while word.length:
            if not parse_finite(word, &number.value):
                number.value = NAN
                if all_are_numbers:
                    self.note(Fault.BAD_NUMBER, number.line, number.word, 0)
                all_are_numbers = False
            (<Number*>extend(self.items, sizeof(Number)))[0] = number
            number.word += 1
            word = next_word(word.text + word.length, &saw_nbsp)
        if word.text[0] == c'*' and word.text[1] == c'*':
            self.note(Fault.ASTERISKS, number.line, number.word, 0)
        if saw_nbsp:
            self.note(Fault.NON_BREAKING_SPACE, number.line, 0, 0)
        return 0


cdef inline bint is_warning(Fault fault) noexcept nogil:
    return Fault.LOWER_TRIANGLE <= fault <= Fault.UNSYMMETRIC
