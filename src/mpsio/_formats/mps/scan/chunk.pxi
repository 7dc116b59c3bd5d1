# Counts the rows, columns and entries of ordinary MPS text. counting.py follows the sections.
#
# Names are never stored: a column is known by a seeded fingerprint. Lines are split and their layout is judged by
# the fast path's own steps. The count gives up at a line that those steps do not accept.

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from mpsio._native.buffers cimport Buffer, room
from mpsio._native.fields cimport BLOCK_SIZE, Block, line_offset, next_line, split_block
from mpsio._native.names cimport Word, same_word, word_at
from mpsio._native.platform cimport Text

from os import urandom


cdef enum:
    BLOCK_WORDS = BLOCK_SIZE >> 1  # at most

cdef uint64_t FINGERPRINT_SEED = int.from_bytes(urandom(8), "little") | 1


cdef struct Counts:
    int64_t rows
    int64_t nonzeros
    Word last_name  # of the column on the line before
    Word set_name  # in BOUNDS; empty if it is left out
    bint has_set
    uint64_t marker  # the flags for a new column
    Word free_row


cdef inline void push(Buffer buffer, uint64_t key) noexcept nogil:
    """Room was made for the whole block."""
    (<uint64_t*>(buffer.data + buffer.size))[0] = key
    buffer.size += sizeof(uint64_t)


cdef inline bint is_plain_pair(const SplitLine* line, size_t number) noexcept nogil:
    """Both bytes that open a comment sort below '+'."""
    return word(line, number).text[0] >= c'+' and is_plainly_nonzero(word(line, number + 1))


@cython.final
cdef class CountedChunk:
    """The counts of a run of lines in one section of the file."""

    cdef Buffer keys  # of the N rows, of the columns declared, or of the columns named
    cdef Counts counts
    cdef View view
    cdef Section section
    cdef bint gave_up
    cdef Text stop  # the header that ended the run, or the end of the text

    def __cinit__(self):
        self.keys = Buffer()
        self.view.takes_tabs = self.view.takes_blank_lines = True

    cdef int read(self, Tally tally, Text start, Text end) except -1 nogil:
        """Count the lines up to the next header, as lines of `section`."""
        cdef Word none = word_at(NULL, 0)
        self.counts = Counts(0, 0, none, none, False, 0, none)
        self.gave_up, self.keys.size = False, 0
        self.stop = end if self.section == Section.TRAILER else self.read_blocks(tally, start, end)
        return 0

    cdef Text read_blocks(self, Tally tally, Text start, Text end) except NULL nogil:
        cdef Block block
        cdef uint32_t stop
        while start < end:
            start = split_block(&block, tally.find_fields, start, end)
            if block.line_count == 0:
                if start[0] != c'*':
                    self.gave_up = True
                    return start
                start = next_line(start)
            room(self.keys, BLOCK_WORDS * sizeof(uint64_t))  # no word gives more than one key
            stop = self.read_block(&tally.free_rows, &block)
            if stop < block.line_count:
                return block.text + line_offset(&block, stop)
        return end

    cdef int read_block(self, const FreeRows* free_rows, const Block* block) except -1 nogil:
        """Take the lines up to a header or one that ends the count, and return how many that is."""
        cdef SplitLine line
        cdef uint32_t number = 0
        while number < block.line_count:
            if self.section == Section.COLUMNS:
                number = self.take_plain_entries(free_rows[0], block, number)
                if number == block.line_count:
                    break
            line = line_at(block, number, 0)
            number += 1
            if is_empty(&line, &self.view, block.first_odd) or line.text[line.margin] == c'$':
                continue
            if line.end > block.first_odd and not has_harmless_bytes(&line, &self.view):
                self.gave_up = True
                return number - 1
            if line.text[line.margin] > c' ':
                if not self.continues_section(word(&line, 0)):
                    return number - 1
            elif line.word_count and not self.take_line(free_rows, &line):
                self.gave_up = True
                return number - 1
        return number

    cdef uint32_t take_plain_entries(
        self, FreeRows free_rows, const Block* block, uint32_t number
    ) noexcept nogil:
        """The hot loop: `take_entries` for lines of plain nonzeros. Returns the first other line."""
        cdef Word[BLOCK_WORDS] columns
        cdef Word column, last = self.counts.last_name
        cdef SplitLine line
        cdef View view = self.view
        cdef size_t i, count, nonzeros = 0, changes = 0
        while number < block.line_count:
            line = line_at(block, number, 0)
            if not (is_pairs_line(&line, &view, block.first_odd) and is_plain_pair(&line, 1)):
                break
            count = not is_free_row(&free_rows, word(&line, 1), FINGERPRINT_SEED)
            if line.word_count == 5:
                if not is_plain_pair(&line, 3):
                    break
                count += not is_free_row(&free_rows, word(&line, 3), FINGERPRINT_SEED)
            nonzeros += count
            # Where a column ends cannot be predicted, so note each name, and keep it only if it is new.
            column = columns[changes] = word(&line, 0)
            changes += not same_word(last, column)
            last = column
            number += 1
        for i in range(changes):
            push(self.keys, fingerprint(columns[i], FINGERPRINT_SEED) | self.counts.marker)
        self.counts.last_name = last
        self.counts.nonzeros += nonzeros
        return number

    cdef inline bint continues_section(self, Word keyword) noexcept nogil:
        """These headers may come by the hundred thousand."""
        if self.section == Section.QUADRATIC:
            return spells(keyword, b"QCMATRIX") or spells(keyword, b"QSECTION")
        return self.section == Section.CONE and spells(keyword, b"CSECTION")

    cdef inline bint take_line(self, const FreeRows* free_rows, const SplitLine* line) except -1 nogil:
        """Count a line whose bytes are known to be harmless. False if it may have another reading."""
        if self.section == Section.COLUMNS:
            return is_pairs_line(line, &self.view, line.end) and self.take_entries(free_rows, line)
        if self.section == Section.QUADRATIC:
            return is_pairs_line(line, &self.view, line.end) and self.take_products(line)
        if self.section == Section.SETTING or self.section == Section.CONE:
            return line.word_count == 1
        if line.word_count == 1 or self.section <= Section.NAME:  # one word alone may be an indented header
            return False
        if self.section == Section.BOUNDS:
            return self.take_bound(line)
        return self.take_row(line) if declares_rows(self.section) else True

    cdef inline bint take_row(self, const SplitLine* line) noexcept nogil:
        if line.word_count != 2 or word(line, 0).length != 1:
            return False
        cdef unsigned char kind = to_upper(word(line, 0).text[0])
        if kind == c'N':
            self.counts.free_row = word(line, 1)
            push(self.keys, fingerprint(self.counts.free_row, FINGERPRINT_SEED))
            return True
        self.counts.rows += 1
        return kind in b"LGE"

    cdef inline bint take_entries(self, const FreeRows* free_rows, const SplitLine* line) except -1 nogil:
        cdef Word row, column = word(line, 0)
        cdef uint32_t number
        cdef int count
        for number in range(1, line.word_count, 2):
            row = word(line, number)
            count = count_number(word(line, number + 1))
            if (count < 0) | opens_comment(row):
                return line.word_count == 3 and self.take_marker(row, word(line, 2))
            self.counts.nonzeros += count & (not is_free_row(free_rows, row, FINGERPRINT_SEED))
        if not same_word(self.counts.last_name, column):
            self.counts.last_name = column
            push(self.keys, fingerprint(column, FINGERPRINT_SEED) | self.counts.marker)
        return True

    cdef bint take_marker(self, Word tag, Word kind) noexcept nogil:
        cdef bint begins = spells(kind, b"'INTORG'")
        self.counts.marker = IS_MARKED | begins
        return spells(tag, b"'MARKER'") and (begins or spells(kind, b"'INTEND'"))

    cdef inline bint take_bound(self, const SplitLine* line) except -1 nogil:
        cdef Word code = word(line, 0)
        cdef int kind = bound_type_of(to_upper(code.text[0]), to_upper(code.text[1]))
        if code.length != 2 or kind == BOUND_TYPE_COUNT:
            return False
        cdef int names = <int>line.word_count - 1 - (kind <= SI)
        if names == 3 and kind > SI and count_number(word(line, 3)) >= 0:
            names = 2  # a needless value
        if not 1 <= names <= 2 or (kind > SI and line.word_count == 4 and may_be_one_name(line, 1)):
            return False
        if kind == FX and count_number(word(line, names + 1)) < 0:
            return False  # its value is left out
        cdef Word set_name = word(line, 1) if names == 2 else word_at(line.text, 0)
        if not self.counts.has_set:
            self.counts.set_name, self.counts.has_set = set_name, True
        cdef bint is_integer = (kind == BV) | (kind == LI) | (kind == UI) | (kind == SI)
        push(self.keys, fingerprint(word(line, names), FINGERPRINT_SEED) | is_integer)
        return same_word(self.counts.set_name, set_name)

    cdef inline bint take_products(self, const SplitLine* line) noexcept nogil:
        cdef uint32_t number
        if not same_word(self.counts.last_name, word(line, 0)):
            self.counts.last_name = word(line, 0)
            push(self.keys, fingerprint(self.counts.last_name, FINGERPRINT_SEED))
        for number in range(1, line.word_count, 2):
            push(self.keys, fingerprint(word(line, number), FINGERPRINT_SEED))
        return True
