# Follows the lines of a packed file: finds the problem, reads its counts and verifies its check lines.
#
# Uses terms.pxi, digits.pxi, unpacker.pxi, store/store.pxi and pipeline.pxd. Gives `PackedParser`.
#
# Data lines are held back until their check line has come. So a damaged line is reported as such, and
# never as the fault that it happens to spell. All work is done in `commit`, on one thread.

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcmp

from mpsio._native.buffers cimport Buffer, append, carry_out
from mpsio._native.fields cimport line_end
from mpsio._native.pipeline cimport ChunkParser
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter


cdef enum Stage:
    BEFORE_NAME
    AT_FIRST_COUNTS
    AT_SECOND_COUNTS
    IN_DATA
    AFTER_DATA


cdef enum:
    # A group that has gained lines is still compared with its check line, which shows where it went wrong.
    MOST_HELD_LINES = 2 * GROUP_SIZE
    CHECK_CARRY_BIT = 14

    # The places of the counts, over both of their lines.
    ROW_COUNT = 0
    COLUMN_COUNT = 1
    ENTRY_COUNT = 3
    RHS_COUNT = 5
    RANGE_COUNT = 7
    FIRST_COUNTS = 8
    BOUND_COUNT = 9
    TABLE_COUNT = 10
    ALL_COUNTS = 11


cdef int64_t COUNT_CEILING = <int64_t>1 << 56  # no file has so many items, and a count must not overflow


cdef bint read_counts(Text start, Text end, int64_t* counts, int wanted) noexcept nogil:
    """Whether the line holds this many counts and nothing else."""
    cdef int found = 0
    while True:
        while start[0] == c' ':
            start += 1
        if found == wanted or not c'0' <= start[0] <= c'9':
            return found == wanted and start == end
        counts[found] = 0
        while c'0' <= start[0] <= c'9':
            counts[found] = min(counts[found], COUNT_CEILING) * 10 + (start[0] - c'0')
            start += 1
        found += 1


cdef inline bint is_name_line(Text start, Text end) noexcept nogil:
    return end - start >= 4 and memcmp(start, b"NAME", 4) == 0 and start[4] <= c' '


@cython.final
cdef class PackedParser(ChunkParser):
    cdef Store store
    cdef Reporter reporter
    cdef Unpacker unpacker
    cdef Stage stage
    cdef int64_t line  # the number of the last line that was taken
    cdef Buffer name_line
    cdef int64_t counts[ALL_COUNTS]

    # The data lines since the last check line, each with its line break.
    cdef Buffer held
    cdef int held_count
    cdef size_t held_ends[MOST_HELD_LINES]
    cdef uint8_t check_digits[MOST_HELD_LINES]

    def __cinit__(self, Store store, outline, bint has_fast_path):
        self.store = store
        self.reporter = store.reporter
        self.unpacker = Unpacker(store, outline, has_fast_path)
        self.name_line = Buffer.__new__(Buffer)
        self.held = Buffer.__new__(Buffer)

    cdef object new_parsed(self):
        return self.held  # nothing is parsed ahead, so any object that lives as long as the parser will do

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        cdef Text stop
        self.unpacker.team = <void*>self.team
        while start < end:
            self.line += 1
            if self.stage == IN_DATA and start[0] != c' ':
                stop = self.hold_line(start)
            else:
                stop = line_end(start)
                self.take_other_line(start, stop)
            start = stop + (2 if stop[0] == c'\r' and stop[1] == c'\n' else 1)
        carry_out(self.store.copies, False)
        return 0

    cdef int finish(self) except -1 nogil:
        if AT_SECOND_COUNTS <= self.stage <= IN_DATA:
            self.refuse(Fault.PACKED_CUT_OFF, self.line)
        return 0

    def close(self):
        """Call once the text has ended. The last header has closed every section, so nothing is left to do."""

    cdef int refuse(self, Fault fault, int64_t line) except -1 nogil:
        self.reporter.line = line
        return self.unpacker.refuse(fault)

    cdef int take_other_line(self, Text start, Text end) except -1 nogil:
        self.reporter.line = self.line
        if end - start > MAX_LINE:
            self.refuse(Fault.LINE_TOO_LONG, self.line)
        if self.stage == IN_DATA:
            self.verify_group(start + 1, end - start - 1)
            self.unpack_group()
        elif self.stage == AFTER_DATA:
            self.unpacker.read_as_mps(start)  # which warns of more problems
        elif self.stage == AT_SECOND_COUNTS:
            if not read_counts(start, end, self.counts + <int>FIRST_COUNTS, ALL_COUNTS - FIRST_COUNTS):
                self.refuse(Fault.PACKED_COUNTS, self.line)
            self.begin_data()
        elif self.stage == AT_FIRST_COUNTS and read_counts(start, end, self.counts, FIRST_COUNTS):
            self.stage = AT_SECOND_COUNTS if self.enter_problem() else BEFORE_NAME
        elif is_name_line(start, end):
            # Only the counts under it will tell it from a data line of a problem that is skipped.
            self.stage, self.name_line.size = AT_FIRST_COUNTS, 0
            append(self.name_line, start, end - start + 1)
        else:
            self.stage = BEFORE_NAME
        return 0

    cdef bint enter_problem(self) except -1 nogil:
        """Show the NAME line to the outline, and return whether its problem is the one to read."""
        self.reporter.line = self.line - 1
        self.unpacker.read_as_mps(<Text>self.name_line.data)
        if self.store.section == Section.OTHER_PROBLEM:
            self.unpacker.pass_header(END_PART)
        return self.store.section == Section.NAME

    cdef int begin_data(self) except -1 nogil:
        cdef PackedCounts* counts = &self.unpacker.counts
        counts.columns = self.counts[<int>COLUMN_COUNT]
        counts.items[<int>ROWS_PART] = self.counts[<int>ROW_COUNT]
        counts.items[<int>COLUMNS_PART] = self.counts[<int>ENTRY_COUNT]
        counts.items[<int>RHS_PART] = self.counts[<int>RHS_COUNT]
        counts.items[<int>RANGES_PART] = self.counts[<int>RANGE_COUNT]
        counts.items[<int>BOUNDS_PART] = self.counts[<int>BOUND_COUNT]
        self.unpacker.left = self.counts[<int>TABLE_COUNT]
        return self.settle_stage()

    cdef int settle_stage(self) except -1 nogil:
        self.reporter.line = self.line
        self.unpacker.leave_finished_parts()
        self.stage = AFTER_DATA if self.unpacker.part == END_PART else IN_DATA
        return 0

    cdef inline Text hold_line(self, Text start) except NULL nogil:
        """Keep a data line and its check digit, and return its end."""
        cdef Text end = start
        cdef uint32_t total = 0
        while end[0] > c'\r' or (end[0] != c'\n' and end[0] != c'\r'):
            total = (total >> 1) + DIGIT_VALUES[end[0]] + ((total & 1) << CHECK_CARRY_BIT)
            end += 1
        if end - start > MAX_LINE:
            self.refuse(Fault.LINE_TOO_LONG, self.line)
        if self.held_count == MOST_HELD_LINES:
            self.refuse(Fault.PACKED_CHECK_LINE, self.line - GROUP_SIZE)
        append(self.held, start, end - start + 1)
        self.held_ends[self.held_count] = self.held.size - 1
        self.check_digits[self.held_count] = total % DIGIT_COUNT
        self.held_count += 1
        return end

    cdef int verify_group(self, Text digits, Py_ssize_t count) except -1 nogil:
        cdef int64_t first_line = self.line - self.held_count
        cdef Py_ssize_t agreed = 0, compared = min(count, <Py_ssize_t>self.held_count)
        while agreed < compared and DIGIT_VALUES[digits[agreed]] == self.check_digits[agreed]:
            agreed += 1
        # A line of the wrong length that agrees in nothing is not this group's check line at all.
        if agreed < compared and (agreed or count == self.held_count):
            self.refuse(Fault.PACKED_DAMAGED, first_line + agreed)
        if count != self.held_count or not 0 < count <= GROUP_SIZE:
            self.refuse(Fault.PACKED_CHECK_LINE, min(self.line, first_line + GROUP_SIZE))
        return 0

    cdef int unpack_group(self) except -1 nogil:
        cdef Text text = <Text>self.held.data
        cdef Text end, start = text
        cdef int number
        self.unpacker.group_end = text + self.held.size
        for number in range(self.held_count):
            end = text + self.held_ends[number]
            self.reporter.line = self.line - self.held_count + number
            if self.unpacker.next_name == NULL:
                self.unpacker.take_line(start, end)
            elif self.unpacker.next_name <= end:  # the fast path has taken all before it
                self.unpacker.begin_column_or_set(self.unpacker.next_name, end)
                self.unpacker.next_name = NULL
            start = end + 1
        self.settle_stage()
        if self.stage == IN_DATA and self.held_count < GROUP_SIZE:  # only the last group is short
            self.refuse(Fault.PACKED_MISCOUNTED, self.line)
        self.held_count = self.held.size = 0
        return 0
