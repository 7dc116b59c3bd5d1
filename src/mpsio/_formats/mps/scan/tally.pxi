"""Counts the rows, columns and entries of ordinary MPS text, for mpsio._scan.

Names are never stored: a column is known by a seeded fingerprint. At any line that the full parser might
read in another way than word by word, the batch gives up.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from .buffers cimport Buffer, append, count_of, extend, room
from .fields cimport BLOCK_SIZE, Block, FindFields, Span, choose_finder, line_end, next_line, split_block
from .mps_terms cimport BOUND_TYPE_COUNT, BV, FX, LI, SI, UI, bound_type_of
from .mps_words cimport opens_comment, to_upper
from .names cimport SHORT_NAME, Word, same_word, word_at
from .platform cimport Text, load_prefix
from .scan_words cimport (
    FLAGS,
    INTEGER,
    MARKED,
    FreeRows,
    Line,
    count_number,
    fingerprint,
    has_hard_bytes,
    has_pairs,
    is_free_row,
    is_plainly_nonzero,
    line_of,
    may_hide_blank_in_set_name,
    spells,
    word_of,
)

from os import urandom

from numpy import uint64


cdef extern from "always_inline.h":
    pass

cpdef enum Part:
    START  # no data line belongs here
    LONE_WORDS  # a setting, or the members of a cone
    ROWS
    COLUMNS
    UNCOUNTED  # RHS, RANGES, SOS and INDICATORS
    BOUNDS
    QUADRATIC
    END

cdef enum:
    BLOCK_WORDS = BLOCK_SIZE >> 1  # at most
    SEARCH_PASSES = 4  # over the columns, that all searches of one file may add up to

cdef uint64_t SEED = int.from_bytes(urandom(8), "little") | 1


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


cdef inline bint is_plain_pair(const Line* line, size_t number) noexcept nogil:
    """Both bytes that open a comment sort below '+'."""
    return word_of(line, number).text[0] >= c'+' and is_plainly_nonzero(word_of(line, number + 1))


@cython.final
cdef class Batch:
    """The counts of a run of lines in one part of the file."""

    cdef Buffer keys  # of the N rows, of the columns declared, or of the columns named
    cdef Counts counts
    cdef readonly Part part
    cdef readonly bint gave_up
    cdef size_t stop  # the offset of the header that ended the run, or the span's size

    def __cinit__(self):
        self.keys = Buffer()

    def header(self, Span span not None):
        """The header that ended the run and the offset after it, or None."""
        cdef Text start = span.start + self.stop
        if start >= span.end:
            return None
        return start[: line_end(start) - start], next_line(start) - span.start

    cdef Text read_blocks(self, Tally tally, Text start, Text end) except NULL nogil:
        cdef Block block
        cdef Text header
        while start < end:
            start = split_block(&block, tally.find_fields, start, end)
            if block.line_count == 0:
                if start[0] != c'*':
                    self.gave_up = True
                    return start
                start = next_line(start)
            room(self.keys, BLOCK_WORDS * sizeof(uint64_t))  # no word gives more than one key
            header = self.read_block(&tally.free_rows, &block)
            if header != NULL or self.gave_up:
                return header if header != NULL else start
        return end

    cdef Text read_block(self, const FreeRows* free_rows, const Block* block) except? NULL nogil:
        """Take the lines up to a header, and return where that is; NULL if there is none."""
        cdef Line line
        cdef uint32_t end, number = 0
        cdef bint is_plain = block.first_odd > block.ends[block.line_count].offset
        while number < block.line_count:
            if self.part == Part.COLUMNS and is_plain:
                number = self.take_plain_entries(free_rows[0], block, number)
                if number == block.line_count:
                    break
            line = line_of(block, number)
            number += 1
            end = block.ends[number].offset
            if line.text[line.start] in b"*$":
                continue
            if end > block.first_odd and has_hard_bytes(line.text + line.start, line.text + end):
                self.gave_up = True
                break
            if line.text[line.start] > c' ':
                if not self.continues_part(word_of(&line, 0)):
                    return line.text + line.start
            elif line.word_count and not self.take_line(free_rows, &line):
                self.gave_up = True
                break
        return NULL

    cdef uint32_t take_plain_entries(
        self, FreeRows free_rows, const Block* block, uint32_t number
    ) noexcept nogil:
        """The hot loop: `take_entries` for lines of plain nonzeros. Returns the first other line."""
        cdef Word[BLOCK_WORDS] columns
        cdef Word column, last = self.counts.last_name
        cdef Line line
        cdef size_t i, count, nonzeros = 0, changes = 0
        while number < block.line_count:
            line = line_of(block, number)
            if not (has_pairs(&line) and is_plain_pair(&line, 1)):
                break
            count = not is_free_row(&free_rows, word_of(&line, 1), SEED)
            if line.word_count == 5:
                if not is_plain_pair(&line, 3):
                    break
                count += not is_free_row(&free_rows, word_of(&line, 3), SEED)
            nonzeros += count
            # Where a column ends cannot be predicted, so note each name, and keep it only if it is new.
            column = columns[changes] = word_of(&line, 0)
            changes += not same_word(last, column)
            last = column
            number += 1
        for i in range(changes):
            push(self.keys, fingerprint(columns[i], SEED) | self.counts.marker)
        self.counts.last_name = last
        self.counts.nonzeros += nonzeros
        return number

    cdef inline bint continues_part(self, Word keyword) noexcept nogil:
        """These headers may come by the hundred thousand."""
        if self.part == Part.QUADRATIC:
            return spells(keyword, b"QCMATRIX", 8) or spells(keyword, b"QSECTION", 8)
        return self.part == Part.LONE_WORDS and spells(keyword, b"CSECTION", 8)

    cdef inline bint take_line(self, const FreeRows* free_rows, const Line* line) except -1 nogil:
        if self.part == Part.COLUMNS:
            return has_pairs(line) and self.take_entries(free_rows, line)
        if self.part == Part.BOUNDS:
            return self.take_bound(line)
        if self.part == Part.ROWS:
            return self.take_row(line)
        if self.part == Part.QUADRATIC:
            return has_pairs(line) and self.take_products(line)
        # One word alone may be an indented header.
        return line.word_count > 1 if self.part == Part.UNCOUNTED else (
            line.word_count == 1 and self.part == Part.LONE_WORDS
        )

    cdef inline bint take_row(self, const Line* line) noexcept nogil:
        if line.word_count != 2 or word_of(line, 0).length != 1:
            return False
        cdef unsigned char kind = to_upper(word_of(line, 0).text[0])
        if kind == c'N':
            self.counts.free_row = word_of(line, 1)
            push(self.keys, fingerprint(self.counts.free_row, SEED))
            return True
        self.counts.rows += 1
        return kind in b"LGE"

    cdef inline bint take_entries(self, const FreeRows* free_rows, const Line* line) except -1 nogil:
        cdef Word row, column = word_of(line, 0)
        cdef uint32_t number
        cdef int count
        for number in range(1, line.word_count, 2):
            row = word_of(line, number)
            count = count_number(word_of(line, number + 1))
            if (count < 0) | opens_comment(row):
                return line.word_count == 3 and self.take_marker(row, word_of(line, 2))
            self.counts.nonzeros += count & (not is_free_row(free_rows, row, SEED))
        if not same_word(self.counts.last_name, column):
            self.counts.last_name = column
            push(self.keys, fingerprint(column, SEED) | self.counts.marker)
        return True

    cdef bint take_marker(self, Word tag, Word kind) noexcept nogil:
        cdef bint begins = spells(kind, b"'INTORG'", 8)
        self.counts.marker = MARKED | begins
        return spells(tag, b"'MARKER'", 8) and (begins or spells(kind, b"'INTEND'", 8))

    cdef inline bint take_bound(self, const Line* line) except -1 nogil:
        cdef Word code = word_of(line, 0)
        cdef int kind = bound_type_of(to_upper(code.text[0]), to_upper(code.text[1]))
        if code.length != 2 or kind == BOUND_TYPE_COUNT:
            return False
        cdef int names = <int>line.word_count - 1 - (kind <= SI)
        if names == 3 and kind > SI and count_number(word_of(line, 3)) >= 0:
            names = 2  # a needless value
        if not 1 <= names <= 2 or (kind > SI and may_hide_blank_in_set_name(line)):
            return False
        if kind == FX and count_number(word_of(line, names + 1)) < 0:
            return False  # its value is left out
        cdef Word set_name = word_of(line, 1) if names == 2 else word_at(line.text, 0)
        if not self.counts.has_set:
            self.counts.set_name, self.counts.has_set = set_name, True
        cdef bint is_integer = (kind == BV) | (kind == LI) | (kind == UI) | (kind == SI)
        push(self.keys, fingerprint(word_of(line, names), SEED) | is_integer)
        return same_word(self.counts.set_name, set_name)

    cdef inline bint take_products(self, const Line* line) noexcept nogil:
        cdef uint32_t number
        if not same_word(self.counts.last_name, word_of(line, 0)):
            self.counts.last_name = word_of(line, 0)
            push(self.keys, fingerprint(self.counts.last_name, SEED))
        for number in range(1, line.word_count, 2):
            push(self.keys, fingerprint(word_of(line, number), SEED))
        return True


@cython.final
cdef class Tally:
    """The counts of the file so far."""

    cdef FindFields find_fields
    cdef readonly int64_t rows, nonzeros
    cdef Buffer free_keys, free_name, columns, misses
    cdef const uint64_t[::1] sorted_free_keys
    cdef FreeRows free_rows
    cdef uint64_t marker  # the flags of the last one
    cdef readonly object bound_set  # its fingerprint, 0 if it has no name, or None before the first bound
    cdef size_t cursor  # the column that was named last
    cdef int64_t searched

    def __cinit__(self, instruction_set):
        self.find_fields = choose_finder(instruction_set)
        self.free_keys, self.free_name, self.columns, self.misses = Buffer(), Buffer(), Buffer(), Buffer()

    def close_rows(self):
        """Call once, before any batch reads COLUMNS."""
        cdef size_t width
        keys = self.free_keys.to_array(uint64)
        keys.sort()
        self.free_rows.count = len(keys)
        if len(keys):
            self.sorted_free_keys = keys
            self.free_rows.sorted_fingerprints = &self.sorted_free_keys[0]
            self.free_rows.only = word_at(<Text>self.free_name.data, self.free_name.size)
            width = min(self.free_name.size, <size_t>SHORT_NAME)
            self.free_rows.prefix = load_prefix(self.free_rows.only.text, width)
            self.free_rows.prefix_mask = ~<uint64_t>0 >> (64 - 8 * width)

    def read(self, Batch batch not None, Part part, Span span not None, size_t offset):
        """Fill a batch with the lines from an offset up to the next header. Any thread may."""
        cdef Word none = word_at(NULL, 0)
        batch.counts = Counts(0, 0, none, none, False, 0, none)
        batch.part, batch.gave_up, batch.keys.size = part, False, 0
        cdef Text stop = span.end
        if part != Part.END:
            with nogil:
                stop = batch.read_blocks(self, span.start + offset, span.end)
        batch.stop = stop - span.start

    def add(self, Batch batch not None):
        """Take in a batch, whose span must still be alive. False if it names a second set of bounds."""
        cdef const uint64_t* keys = <uint64_t*>batch.keys.data
        cdef size_t count = count_of(batch.keys, sizeof(uint64_t))
        cdef Counts* counts = &batch.counts
        if counts.has_set:
            bound_set = fingerprint(counts.set_name, SEED) if counts.set_name.length else 0
            if self.bound_set not in (None, bound_set):
                return False
            self.bound_set = bound_set
        self.rows += counts.rows
        self.nonzeros += counts.nonzeros
        with nogil:
            if batch.part == Part.ROWS and count:
                append(self.free_keys, keys, batch.keys.size)
                self.free_name.size = 0
                append(self.free_name, counts.free_row.text, counts.free_row.length)
            elif batch.part == Part.COLUMNS:
                self.add_columns(keys, count, counts.marker)
            else:
                self.find_columns(keys, count)
        return True

    def finish(self):
        """The keys of the columns, and of the mentions of a column that the cursor did not find."""
        return self.columns.to_array(uint64), self.misses.to_array(uint64)

    cdef int add_columns(self, const uint64_t* keys, size_t count, uint64_t marker) except -1 nogil:
        cdef uint64_t* place = <uint64_t*>room(self.columns, count * sizeof(uint64_t))
        cdef size_t i, first = 0
        if count and self.columns.size and (keys[0] ^ (place - 1)[0]) <= FLAGS:
            first = 1  # the column goes on from the batch before
        for i in range(first, count):
            place[i - first] = keys[i] ^ MARKED if keys[i] & MARKED else keys[i] | self.marker & INTEGER
        self.columns.size += (count - first) * sizeof(uint64_t)
        if marker:
            self.marker = marker
        return 0

    cdef int find_columns(self, const uint64_t* keys, size_t count) except -1 nogil:
        """Most files name their columns in order, so search on from the last, while that stays cheap."""
        cdef uint64_t* columns = <uint64_t*>self.columns.data
        cdef size_t i, place = self.cursor, size = count_of(self.columns, sizeof(uint64_t))
        cdef int64_t budget = SEARCH_PASSES * size - self.searched
        for i in range(count):
            while budget > 0 and (columns[place] ^ keys[i]) > FLAGS:
                place = place + 1 if place + 1 < size else 0
                budget -= 1
            if size and (columns[place] ^ keys[i]) <= FLAGS:
                columns[place] |= keys[i]
            else:
                (<uint64_t*>extend(self.misses, sizeof(uint64_t)))[0] = keys[i]
        self.cursor, self.searched = place, SEARCH_PASSES * size - budget
        return 0
