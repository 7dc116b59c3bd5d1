"""Reads the lines of an SDPA file that follow its header. No line depends on another, so any thread may.

A sparse line is "matrix block row column value". The fast path takes it if it is five plain words that
name a place in the upper triangle; the general path takes every other line, and says what is wrong with it.
"""

cimport cython
from libc.math cimport NAN, isfinite
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memset

from mpsio._native.buffers cimport count_of, extend, room
from mpsio._native.fields cimport BLOCK_SIZE, Block, Span, choose_finder, line_end, line_offset, next_line, split_block
from mpsio._native.names cimport Word, word_at
from mpsio._native.numbers cimport parse_decimal, parse_number, parse_short_integer
from mpsio._native.platform cimport PADDING

from numpy import float64

cdef enum:
    ENTRY_WORDS = 5
    MOST_BLOCK_ENTRIES = BLOCK_SIZE // (2 * ENTRY_WORDS) + 1

cdef int64_t HUGE_INTEGER = 10**15  # stands for any larger one


@cython.final
cdef class Shape:
    """What the header says, and how the lines after it are to be read."""

    def __cinit__(self, variables, const int32_t[::1] sizes, is_dense, is_nag, instruction_set, fast_path):
        self.variables = variables
        self.blocks = sizes.shape[0]
        self.owner = sizes
        self.sizes = &sizes[0]
        self.is_dense = is_dense
        self.is_nag = is_nag
        self.has_fast_path = fast_path and not is_dense
        self.find_fields = choose_finder(instruction_set)


# Words. findings.WORD in the Python layer must split a line in the same way.

cdef inline size_t hard_space_length(Text text) noexcept nogil:
    """The length of a non-breaking space here, in UTF-8 or in Windows-1252."""
    return 2 if text[0] == 0xC2 and text[1] == 0xA0 else text[0] == 0xA0


cdef inline bint is_separator(unsigned char byte) noexcept nogil:
    return byte in b" \t\f\v,(){}"


cdef inline Word next_word(Text text, bint* saw_hard_space) noexcept nogil:
    """The first word from `text` on. It is empty at the end of the line, and at a comment."""
    while True:
        if is_separator(text[0]):
            text += 1
        elif hard_space_length(text):
            saw_hard_space[0] = True
            text += hard_space_length(text)
        else:
            break
    cdef Text end = text
    if text[0] not in b'*"':
        while not (is_separator(end[0]) or end[0] in b"\r\n" or hard_space_length(end)):
            end += 1
    return word_at(text, end - text)


cdef inline bint parse_integer(Word word, int64_t* value) noexcept nogil:
    cdef size_t i, sign = word.text[0] in b"+-"
    cdef int64_t size = 0
    for i in range(sign, word.length):
        if not c'0' <= word.text[i] <= c'9':
            return False
        size = min(10 * size + (word.text[i] - c'0'), HUGE_INTEGER)
    value[0] = -size if word.text[0] == c'-' else size
    return word.length > sign


cdef inline bint parse_finite(Word word, double* value) except -1 nogil:
    return parse_number(word.text, word.length, value) != 0 and isfinite(value[0])


def leading_numbers(bytes line, bint integers):
    """The numbers that a line of the header starts with, and whether a non-breaking space was among them."""
    cdef bytes padded = line + b"\n" + bytes(<int>PADDING)
    cdef Buffer values = Buffer()
    cdef Word word = word_at(padded, 0)
    cdef bint saw_hard_space = False
    cdef int64_t integer = 0
    cdef double value = 0
    with nogil:
        while True:
            word = next_word(word.text + word.length, &saw_hard_space)
            if not (parse_integer(word, &integer) if integers else parse_finite(word, &value)):
                break
            (<double*>extend(values, sizeof(double)))[0] = integer if integers else value
    return values.to_array(float64), saw_hard_space


cdef inline bint is_idle(Text text, bint is_nag) noexcept nogil:
    """Whether a line is blank or a comment in words. Python never sees these, as there may be millions."""
    while text[0] in b" \t":
        text += 1
    if text[0] in b"\r\n" or is_nag:
        return text[0] in b"\r\n"
    if text[0] != c'*':
        return text[0] == c'"'
    text += 1
    if text[0] == c'*':  # asterisks before a number may stand for one that Fortran could not print
        while text[0] == c'*' or is_separator(text[0]):
            text += 1
        return text[0] not in b"0123456789+-."
    while text[0] in b" \t":
        text += 1
    cdef char[4] lower = [text[0] | 0x20, text[1] | 0x20, text[2] | 0x20, text[3] | 0x20]
    if memcmp(lower, b"inte", 4) == 0 or memcmp(lower, b"rank", 4) == 0:
        return False
    return text[0] in b"*\r\n" or c'a' <= lower[0] <= c'z'


def header_line(Span span not None, size_t offset, bint is_nag, bint in_list):
    """How many idle lines follow an offset; then the next line, or None; its offset, and that after it.

    In a list, a line of asterisks is not idle: it may stand for a number that Fortran could not print.
    """
    cdef Text start = span.start + offset
    cdef size_t idle = 0
    while start < span.end and is_idle(start, is_nag) and not (in_list and memcmp(start, b"**", 2) == 0):
        start = next_line(start)
        idle += 1
    if start >= span.end:
        return idle, None, start - span.start, start - span.start
    return idle, start[: line_end(start) - start], start - span.start, next_line(start) - span.start


cdef int take_plain_numbers(Text start, Buffer values) except -1 nogil:
    """Add the numbers of a line. Returns 0 if it holds anything else, or could be an entry."""
    cdef bint saw_hard_space = False
    cdef Word word = next_word(start, &saw_hard_space)
    cdef int64_t integer = 0
    cdef size_t count = 0, integers = 0
    while word.length:
        if not parse_finite(word, <double*>extend(values, sizeof(double))):
            return 0
        count += 1
        integers += parse_integer(word, &integer)
        word = next_word(word.text + word.length, &saw_hard_space)
    if saw_hard_space or (count == ENTRY_WORDS and integers >= ENTRY_WORDS - 1):
        return 0
    while start[0] not in b"(){}\r\n":
        start += 1
    return count > 0 and start == word.text


def objective_lines(Span span not None, size_t offset, size_t wanted):
    """Take lines of plain numbers from an offset on, while they hold fewer numbers than are wanted.

    Returns the numbers, the count of lines, the last of those lines, and the offset after it.
    """
    cdef Buffer values = Buffer()
    cdef Text start = span.start + offset
    cdef Text last = start
    cdef size_t lines = 0, size_before
    with nogil:
        while start < span.end:
            size_before = values.size
            if not take_plain_numbers(start, values) or count_of(values, sizeof(double)) >= wanted:
                values.size = size_before
                break
            last, start = start, next_line(start)
            lines += 1
    return values.to_array(float64), lines, last[: line_end(last) - last] if lines else b"", start - span.start


# Entries

cdef inline bint take_plain_entry(
    Shape shape, Text text, const uint32_t* edges, Entry* entry
) noexcept nogil:
    cdef int64_t matrix = parse_short_integer(text + edges[0], edges[1] - edges[0])
    cdef int64_t block = parse_short_integer(text + edges[2], edges[3] - edges[2])
    cdef int64_t row = parse_short_integer(text + edges[4], edges[5] - edges[4])
    cdef int64_t col = parse_short_integer(text + edges[6], edges[7] - edges[6])
    if not (0 <= matrix <= shape.variables and 1 <= block <= shape.blocks and 1 <= row <= col):
        return False
    cdef int64_t size = shape.sizes[block - 1]
    if col > size and not row == col <= -size:
        return False
    entry.place = Place(<int32_t>matrix, <int32_t>block - 1, <int32_t>row - 1, <int32_t>col - 1)
    return parse_decimal(text + edges[8], edges[9] - edges[8], &entry.value)


cdef inline Remark judge_place(Shape shape, const int64_t* index, uint32_t* word) noexcept nogil:
    """What is wrong with a matrix, block, row and column, and in which of those words."""
    cdef bint has_block = 1 <= index[1] <= shape.blocks
    cdef int64_t size = shape.sizes[index[1] - 1] if has_block else 0
    word[0] = 0
    if not 0 <= index[0] <= shape.variables:
        return Remark.INDICATOR if index[0] < -1 and size < 0 and not shape.is_nag else Remark.BAD_MATRIX
    word[0] = 1
    if not has_block:
        return Remark.BAD_BLOCK
    word[0] = 3 if 1 <= index[2] <= llabs(size) else 2
    if not 1 <= index[word[0]] <= llabs(size):
        return Remark.BAD_INDEX
    if size < 0 and index[2] != index[3]:
        return Remark.OFF_DIAGONAL
    return Remark.LOWER_TRIANGLE if index[2] > index[3] else Remark.NOTHING


@cython.final
cdef class Batch:
    """What one chunk holds, and the remarks on its lines."""

    def __cinit__(self):
        self.items = Buffer()
        self.events = Buffer()

    def read(self, Shape shape not None, Span span not None, size_t offset):
        """Read the span from an offset at which a line starts."""
        self.items.size = self.events.size = self.line_count = 0
        memset(self.warning_counts, 0, sizeof(self.warning_counts))
        with nogil:
            self.read_blocks(shape, span.start + offset, span.end)
        self.is_read = True

    def remarks(self, Span span not None, size_t offset):
        """(remark, line, word, detail, text, count) in file order, for the span and offset that were read."""
        cdef const Event* events = <Event*>self.events.data
        cdef const Event* event
        cdef Text start = span.start + offset
        cdef uint32_t line = 0
        cdef size_t i
        found = []
        for _, i in sorted([(events[i].line, i) for i in range(count_of(self.events, sizeof(Event)))]):
            event = events + i
            if line < event.line or not found:
                while line < event.line:
                    start = next_line(start)
                    line += 1
                text = start[: line_end(start) - start]
            count = self.warning_counts[<int>event.remark] if is_warning(event.remark) else 1
            found.append((<int>event.remark, line, event.word, event.detail, text, count))
        return found

    cdef int note(self, Remark remark, uint32_t line, uint32_t word, int64_t detail) except -1 nogil:
        """Record a remark. Of each kind of warning, only the first is kept, with a count."""
        if is_warning(remark):
            self.warning_counts[<int>remark] += 1
            if self.warning_counts[<int>remark] > 1:
                return 0
        (<Event*>extend(self.events, sizeof(Event)))[0] = Event(remark, line, word, detail)
        return 0

    cdef int read_blocks(self, Shape shape, Text start, Text end) except -1 nogil:
        cdef Block block
        cdef Entry* entry
        cdef uint32_t line, first_edge
        while start < end:
            block.line_count = 0
            if shape.has_fast_path:
                start = split_block(&block, shape.find_fields, start, end)
                room(self.items, MOST_BLOCK_ENTRIES * sizeof(Entry))
            if block.line_count == 0:
                self.read_line(shape, start)
                start = next_line(start)
            for line in range(block.line_count):
                first_edge = block.ends[line].edges
                entry = <Entry*>(self.items.data + self.items.size)
                if (
                    block.ends[line + 1].edges - first_edge == 2 * ENTRY_WORDS
                    and block.ends[line + 1].offset < block.first_odd
                    and take_plain_entry(shape, block.text, block.edges + first_edge, entry)
                ):
                    entry.line = self.line_count
                    self.items.size += sizeof(Entry)
                    self.line_count += 1
                else:
                    self.read_line(shape, block.text + line_offset(&block, line))
        return 0

    cdef int read_line(self, Shape shape, Text start) except -1 nogil:
        cdef bint saw_hard_space = False
        cdef Word first = next_word(start, &saw_hard_space)
        if first.length:
            self.read_numbers(start) if shape.is_dense else self.read_entry(shape, start)
        elif first.text[0] in b'*"' and not is_idle(first.text, shape.is_nag):
            self.note(Remark.STAR_COMMENT, self.line_count, 0, 0)
        self.line_count += 1
        return 0

    cdef int read_entry(self, Shape shape, Text start) except -1 nogil:
        cdef Word[ENTRY_WORDS + 1] words
        cdef int64_t[ENTRY_WORDS - 1] index
        cdef Entry entry
        cdef bint saw_hard_space = False
        cdef uint32_t word, count = 0, line = self.line_count
        while count <= ENTRY_WORDS:
            words[count] = next_word(start, &saw_hard_space)
            if not words[count].length:
                break
            start = words[count].text + words[count].length
            count += 1
        if saw_hard_space:
            self.note(Remark.NON_BREAKING_SPACE, line, 0, 0)
        for word in range(min(count, <uint32_t>ENTRY_WORDS - 1)):
            if not parse_integer(words[word], &index[word]):
                return self.note(Remark.BAD_INTEGER, line, word, 0)
        if count < ENTRY_WORDS:
            return self.note(Remark.TOO_FEW_WORDS, line, count, count)
        if not parse_finite(words[ENTRY_WORDS - 1], &entry.value):
            return self.note(Remark.BAD_NUMBER, line, ENTRY_WORDS - 1, 0)
        if count > ENTRY_WORDS:
            return self.note(Remark.TOO_MANY_WORDS, line, ENTRY_WORDS, 0)

        cdef Remark remark = judge_place(shape, index, &word)
        if remark != Remark.NOTHING:
            self.note(remark, line, word, index[1])
        if remark == Remark.NOTHING or remark == Remark.LOWER_TRIANGLE:
            entry.place.matrix = <int32_t>index[0]
            entry.place.block = <int32_t>index[1] - 1
            entry.place.row = <int32_t>min(index[2], index[3]) - 1
            entry.place.col = <int32_t>max(index[2], index[3]) - 1
            entry.line = line
            (<Entry*>extend(self.items, sizeof(Entry)))[0] = entry
        return 0

    cdef int read_numbers(self, Text start) except -1 nogil:
        cdef bint saw_hard_space = False, is_sound = True
        cdef Word word = next_word(start, &saw_hard_space)
        cdef Number number = Number(0, self.line_count, 0)
        while word.length:
            if not parse_finite(word, &number.value):
                number.value = NAN
                if is_sound:
                    self.note(Remark.BAD_NUMBER, number.line, number.word, 0)
                is_sound = False
            (<Number*>extend(self.items, sizeof(Number)))[0] = number
            number.word += 1
            word = next_word(word.text + word.length, &saw_hard_space)
        if word.text[0] == c'*' and word.text[1] == c'*':
            self.note(Remark.ASTERISKS, number.line, number.word, 0)
        if saw_hard_space:
            self.note(Remark.NON_BREAKING_SPACE, number.line, 0, 0)
        return 0


cdef inline bint is_warning(Remark remark) noexcept nogil:
    return Remark.LOWER_TRIANGLE <= remark <= Remark.UNSYMMETRIC
