"""Reads a file that is mostly tables of numbers, each announced by a few lines. _formats/outlines.py drives it.

Any thread parses a chunk's plain lines, whatever table they belong to. The commit then deals them out: to the table
that is being filled, or else to Python, which may answer with the next table.
"""

cimport cython
from libc.math cimport isfinite
from libc.stdint cimport INT32_MAX, uint8_t
from libc.string cimport memcpy

from mpsio._native.buffers cimport Buffer, append, count_of, extend, room
from mpsio._native.fields cimport choose_finder, line_end
from mpsio._native.names cimport ABSENT, NameTable, Word, find, word_at
from mpsio._native.numbers cimport NOT_A_NUMBER, parse_integer, parse_number
from mpsio._native.pipeline cimport ChunkParser

from numpy import float64, int32

cdef extern from "always_inline.h":
    pass

cdef enum:
    FEWEST_PLAIN_WORDS = 1

include "number_lines.pxi"


cpdef enum Content:
    # What a line of a table holds beside its indices.
    NOTHING
    FINITE_VALUE
    ANY_VALUE  # which may be infinite
    NAME  # the rest of the line
    KEYWORD  # which comes before the indices


cpdef enum Fault:
    TOO_FEW_WORDS
    TOO_MANY_WORDS
    BAD_INDEX
    INDEX_OUT_OF_RANGE
    BAD_VALUE


cdef enum:
    NOT_PLAIN = MOST_INDICES + 1  # in place of a count of indices
    TAKEN_AT_ONCE = 512  # lines, which then stay in the first cache while each of their columns is copied


cdef struct Line:
    int32_t indices[MOST_INDICES]
    double value
    uint32_t index_count
    uint32_t offset  # in its chunk


cdef struct Anchor:
    # From this row of a table on, its rows lie on consecutive lines.
    int64_t row
    int64_t line


@cython.final
cdef class ParsedChunk:
    cdef Text start
    cdef Buffer lines

    def __cinit__(self):
        self.lines = Buffer()

    cdef inline int make_room(self, size_t count) except -1 nogil:
        room(self.lines, count * sizeof(Line))
        return 0

    cdef inline Line* add_line(self, Text text, uint32_t index_count) noexcept nogil:
        cdef Line* line = <Line*>(self.lines.data + self.lines.size)
        self.lines.size += sizeof(Line)
        line.index_count, line.offset = index_count, text - self.start
        return line

    cdef inline bint take_plain_line(self, const PlainLine* plain, Text text) noexcept nogil:
        cdef Line* line = self.add_line(text, plain.index_count)
        memcpy(line.indices, plain.indices, sizeof(line.indices))
        line.value = plain.value
        return True

    cdef inline int take_other_line(self, Text text) except -1 nogil:
        self.add_line(text, NOT_PLAIN)
        return 0


@cython.final
cdef class Table:
    """The next `count` lines of data. Each index must be one of `limit` numbers from `first_index` on.

    Its memory follows the lines that come, not the count.
    """

    cdef readonly int64_t count, filled
    cdef Content content
    cdef uint32_t index_count
    cdef int64_t first_index
    cdef uint32_t limits[MOST_INDICES]
    cdef list index_buffers
    cdef void* indices[MOST_INDICES]  # those buffers, for use without the GIL
    cdef Buffer values  # or, for keywords, the position of each among the words
    cdef NameTable words
    cdef Buffer anchors
    cdef int64_t next_line  # where a row would need no new anchor

    def __init__(self, int64_t count, limits, Content content, int64_t first_index):
        cdef uint32_t i
        if len(limits) > MOST_INDICES:
            raise ValueError(f"a table has at most {MOST_INDICES} indices")
        self.count, self.content, self.index_count, self.first_index = count, content, len(limits), first_index
        self.index_buffers = [Buffer() for _ in limits]
        self.values, self.anchors, self.words = Buffer(), Buffer(), NameTable()
        for i in range(self.index_count):
            self.limits[i] = max(0, min(limits[i], INT32_MAX - first_index))
            self.indices[i] = <void*>self.index_buffers[i]

    def take_indices(self):
        """An int32 array for each index, counted from 0. Each `take_` method gives its arrays only once."""
        return [(<Buffer>buffer).to_array(int32) for buffer in self.index_buffers]

    def take_values(self):
        """The values. For keywords, the position of each line's among the words."""
        return self.values.to_array(int32 if self.content == Content.KEYWORD else float64)

    def take_words(self):
        """The text and the offsets of each line's name, or of the different keywords."""
        self.words.drop_index()
        words, self.words = self.words, NameTable()
        return (<NameTable>words).to_arrays()

    def line_of(self, int64_t row):
        """The number of the line that gave this row of the table."""
        cdef const Anchor* anchors = <Anchor*>self.anchors.data
        cdef size_t i
        for i in reversed(range(count_of(self.anchors, sizeof(Anchor)))):
            if anchors[i].row <= row < self.filled:
                return anchors[i].line + row - anchors[i].row
        raise IndexError(row)

    cdef int count_rows(self, int64_t count, int64_t line) except -1 nogil:
        if line != self.next_line:
            (<Anchor*>extend(self.anchors, sizeof(Anchor)))[0] = Anchor(self.filled, line)
        self.filled, self.next_line = self.filled + count, line + count
        return 0

    cdef int64_t take_plain_lines(self, const Line* lines, int64_t most, int64_t first_line) except -1 nogil:
        """Take lines up to the first that does not plainly fit. Returns how many those are."""
        cdef int64_t row, count = 0
        cdef uint32_t i, limit, first = self.first_index
        cdef int32_t* target
        if self.content != Content.FINITE_VALUE and self.content != Content.ANY_VALUE:
            return 0
        most = min(most, self.count - self.filled, <int64_t>TAKEN_AT_ONCE)
        while count < most and lines[count].index_count == self.index_count:
            count += 1
        for i in range(self.index_count):
            target, limit = <int32_t*>room(<Buffer>self.indices[i], count * sizeof(int32_t)), self.limits[i]
            for row in range(count):
                target[row] = lines[row].indices[i] - first
                if <uint32_t>target[row] >= limit:
                    count = row
                    break
        for i in range(self.index_count):
            extend(<Buffer>self.indices[i], count * sizeof(int32_t))  # keeps what has been written there
        cdef double* values = <double*>extend(self.values, count * sizeof(double))
        for row in range(count):
            values[row] = lines[row].value
        if count:
            self.count_rows(count, first_line)
        return count

    cdef int add_keyword(self, Word word) except -1 nogil:
        cdef int32_t position = find(&self.words.index, word)
        if position == ABSENT:
            position = self.words.index.count
            self.words.add(word)
        return append(self.values, &position, sizeof(position))


cdef inline bint is_blank(unsigned char byte) noexcept nogil:
    return byte in b" \t\f\v"


cdef inline Word word_from(Text text) noexcept nogil:
    """The next word, which is empty at the end of the line."""
    while is_blank(text[0]):
        text += 1
    cdef Text end = text
    while not is_blank(end[0]) and end[0] not in b"\r\n":
        end += 1
    return word_at(text, end - text)


cdef inline Word word_after(Word word) noexcept nogil:
    return word_from(word.text + word.length)


cdef inline Word rest_of_line(Word word) noexcept nogil:
    """The text from this word to the end of the line's last."""
    cdef Text end = line_end(word.text)
    while is_blank((end - 1)[0]):
        end -= 1
    return word_at(word.text, end - word.text)


@cython.final
cdef class Driver(ChunkParser):
    """Calls `listener.take_line(number, text)` and `listener.end_table()`, which each return the next table or None.

    For a faulty line it calls `listener.refuse(fault, number, text, start, length, position)`, which must raise.
    The last three give the word to blame, and which word of the line that is.
    """

    cdef object listener
    cdef Table table
    cdef uint8_t starts_comment[256]
    cdef bint allows_remarks
    cdef FindFields find_fields
    cdef readonly int64_t line  # the number of the next line to be committed

    def __cinit__(self, listener, bytes comment_starts, bint allows_remarks, instruction_set, bint fast_path):
        """With `allows_remarks`, any words may follow those that a line needs."""
        cdef unsigned char byte
        self.listener, self.allows_remarks, self.line = listener, allows_remarks, 1
        self.find_fields = choose_finder(instruction_set) if fast_path else NULL
        for byte in comment_starts:
            self.starts_comment[byte] = True

    cdef object new_parsed(self):
        return ParsedChunk()

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        (<ParsedChunk>parsed).start, (<ParsedChunk>parsed).lines.size = start, 0
        read_lines(<ParsedChunk>parsed, self.find_fields, start, end)
        return False

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        cdef const Line* line = <Line*>(<ParsedChunk>parsed).lines.data
        cdef const Line* last = line + count_of((<ParsedChunk>parsed).lines, sizeof(Line))
        cdef int64_t count
        while line < last:
            count = 0 if self.table is None else self.table.take_plain_lines(line, last - line, self.line)
            if not count:
                count = 1
                self.take_any_line(start + line.offset)
            line += count
            self.line += count
            if self.table is not None and self.table.filled == self.table.count:
                self.end_table()
        return 0

    cdef int take_any_line(self, Text text) except -1 nogil:
        cdef Word word = word_from(text)
        if not word.length or self.starts_comment[word.text[0]]:
            return 0
        return self.hand_over(text) if self.table is None else self.take_row(text, word)

    cdef int take_row(self, Text text, Word word) except -1 nogil:
        """The general path for a line of a table, whose first word this is."""
        cdef Content content = self.table.content
        cdef uint32_t i, skipped = content == Content.KEYWORD
        cdef int64_t index
        cdef double value
        if skipped:
            self.table.add_keyword(word)
            word = word_after(word)
        for i in range(self.table.index_count):
            if not parse_integer(word.text, word.length, &index):
                return self.refuse(Fault.BAD_INDEX, text, word, skipped + i)
            if not 0 <= index - self.table.first_index < self.table.limits[i]:
                return self.refuse(Fault.INDEX_OUT_OF_RANGE, text, word, skipped + i)
            (<int32_t*>extend(<Buffer>self.table.indices[i], sizeof(int32_t)))[0] = index - self.table.first_index
            word = word_after(word)
        if content == Content.NAME:
            if not word.length:
                return self.refuse(Fault.TOO_FEW_WORDS, text, word, self.table.index_count)
            word = rest_of_line(word)
            self.table.words.append_name(word)
            word = word_after(word)
        elif content == Content.FINITE_VALUE or content == Content.ANY_VALUE:
            if parse_number(word.text, word.length, &value) == NOT_A_NUMBER or not (
                isfinite(value) or content == Content.ANY_VALUE
            ):
                return self.refuse(Fault.BAD_VALUE, text, word, self.table.index_count)
            append(self.table.values, &value, sizeof(value))
            word = word_after(word)
        if word.length and not self.allows_remarks:
            return self.refuse(Fault.TOO_MANY_WORDS, text, word, 0)
        return self.table.count_rows(1, self.line)

    cdef int hand_over(self, Text text) except -1 with gil:
        self.table = self.listener.take_line(self.line, text[: line_end(text) - text])
        return 0

    cdef int end_table(self) except -1 with gil:
        self.table = self.listener.end_table()
        return 0

    cdef int refuse(self, Fault fault, Text text, Word word, int position) except -1 with gil:
        fault = fault if word.length else Fault.TOO_FEW_WORDS
        self.listener.refuse(fault, self.line, text[: line_end(text) - text], word.text - text, word.length, position)
        raise AssertionError("the listener must raise")
