# Decodes the data lines of a packed problem straight into the store, once their check digits are verified.
#
# Uses terms.pxi, digits.pxi, columns.pxi, general/ and store/. Gives `Unpacker`, `Part`, `PackedCounts` and
# `GROUP_SIZE`.
#
# The form has no headers, so the general path is given one at the start of each part. Each option and each
# fault therefore means what it does in MPS, and is reported with a line number of the packed file.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memchr, memcpy, strlen

from mpsio._native.buffers cimport Buffer, append, carry_out, count_of, extend, resize
from mpsio._native.fields cimport is_plain
from mpsio._native.names cimport ABSENT, Word, name_at, word_at
from mpsio._native.pipeline cimport Team
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter, is_reported


cdef enum Part:
    TABLE_PART
    ROWS_PART
    COLUMNS_PART
    RHS_PART
    RANGES_PART
    BOUNDS_PART
    END_PART


cdef struct PackedCounts:
    # What the lines under NAME promise. They end the parts, and never size an array.
    int64_t items[<int>END_PART + 1]
    uint64_t columns


cdef enum Awaited:
    # A line may end between any two fields of an entry.
    FIRST_INDEX
    COLUMN_INDEX
    ENTRY_VALUE


cdef enum:
    GROUP_SIZE = 71  # the data lines that one check line covers
    FIRST_FREE_ROW = -2  # the places of the N rows that stay out of the matrix count down from here
    PACKED_BOUND_TYPE_COUNT = 6


cdef const char* PART_HEADERS[<int>END_PART + 1]
PART_HEADERS[:] = [b"", b"ROWS", b"COLUMNS", b"RHS", b"RANGES", b"BOUNDS", b"ENDATA"]
cdef int PACKED_BOUND_TYPES[PACKED_BOUND_TYPE_COUNT]
PACKED_BOUND_TYPES[:] = [UP, LO, FX, FR, MI, PL]


@cython.final
cdef class Unpacker:
    cdef Store store
    cdef Reporter reporter
    cdef LineReader lines
    cdef void* team
    cdef PackedCounts counts
    cdef Part part
    cdef int64_t left  # the items that the part still has
    cdef Buffer table
    cdef Buffer row_places  # for each row of the file: its row in the matrix, a free row's place, or ABSENT
    cdef Buffer column_places
    cdef Buffer own_line
    cdef int32_t objective_place
    cdef bint has_name  # a column or set has begun in this part
    cdef bint is_chosen_set

    # For the fast path, in columns.pxi.
    cdef bint has_fast_path
    cdef ParsedChunk chunk
    cdef Text group_end  # of the lines that are verified
    cdef Text next_name  # the name on a later line at which it stopped, or NULL

    # The entry that is being decoded.
    cdef Awaited awaited
    cdef int32_t place
    cdef int bound_type

    def __cinit__(self, Store store, outline, bint has_fast_path):
        self.has_fast_path = has_fast_path
        self.chunk = ParsedChunk()
        self.store = store
        self.reporter = store.reporter
        self.lines = LineReader(store, outline)
        self.table = Buffer.__new__(Buffer)
        self.row_places = Buffer.__new__(Buffer)
        self.column_places = Buffer.__new__(Buffer)
        self.own_line = Buffer.__new__(Buffer)

    cdef int refuse(self, Fault fault) except -1 nogil:
        """Report a fault of the packed form on the current line. That ends the read, and a check too."""
        self.reporter.report_line(fault, self.reporter.line, 1, 0)
        raise AssertionError

    cdef inline Text as_line(self, Word word) except NULL nogil:
        """Copy a word to a line of its own, because the reporter can only blame a word of the current line."""
        cdef char* text = resize(self.own_line, word.length + 1)
        memcpy(text, word.text, word.length)
        text[word.length] = c'\n'
        self.reporter.line_start = <Text>text
        return <Text>text

    # Parts

    cdef int read_as_mps(self, Text start) except -1 nogil:
        """Give a line to the general path, and keep the line number."""
        self.lines.read_line(start, <Team>self.team)
        self.reporter.line -= 1
        return 0

    cdef int pass_header(self, Part part) except -1 nogil:
        cdef const char* header = PART_HEADERS[<int>part]
        return self.read_as_mps(self.as_line(word_at(<Text>header, strlen(header))))

    cdef int leave_finished_parts(self) except -1 nogil:
        while self.left == 0 and self.part != END_PART:
            if self.part == COLUMNS_PART and count_of(self.column_places, sizeof(int32_t)) != self.counts.columns:
                self.refuse(Fault.PACKED_MISCOUNTED)
            self.part = <Part>(<int>self.part + 1)
            self.left, self.has_name = self.counts.items[<int>self.part], False
            if self.left or (self.part != RANGES_PART and self.part != BOUNDS_PART):
                self.pass_header(self.part)
            if self.part == COLUMNS_PART:
                self.find_objective()
        return 0

    cdef void find_objective(self) noexcept nogil:
        cdef int32_t row
        self.objective_place = 0  # which no free row has
        for row in range(self.store.rows.free_names.index.count):
            if name_at(&self.store.rows.free_names.index, row).text == self.store.rows.objective.text:
                self.objective_place = FIRST_FREE_ROW - row

    cdef int take_line(self, Text start, Text end) except -1 nogil:
        """Decode one data line. A line break stands at `end`."""
        if start[0] == c':':
            self.refuse(Fault.PACKED_EXTENSION)
        if self.left == 0:
            self.leave_finished_parts()
        if self.part == ROWS_PART:
            return self.take_row(start, end)
        if self.part == TABLE_PART:
            start = self.take_table(start, end)
        elif self.part == BOUNDS_PART:
            start = self.take_bounds(start, end)
        elif self.part != END_PART:
            start = self.take_entries(start, end)
        if start < end or self.part == END_PART:
            self.refuse(Fault.PACKED_MISCOUNTED)
        return 0

    # Names

    cdef int take_name(self, Text start, Text end, Word* name) except -1 nogil:
        """Take the rest of the line, without the blanks around it."""
        self.reporter.line_start = start
        if not is_plain(start, end):
            self.store.saw_odd_bytes = True
            if find_control_character(start, end) < end:
                self.refuse(Fault.PACKED_MALFORMED)
        while start < end and start[0] <= c' ':
            start += 1
        while start < end and (end - 1)[0] <= c' ':
            end -= 1
        if start == end and self.part <= COLUMNS_PART:
            self.refuse(Fault.PACKED_MALFORMED)
        name[0] = word_at(start, end - start)
        if is_reported(self.reporter, Fault.BLANK_IN_NAME) and memchr(start, c' ', end - start):
            self.reporter.report(Fault.BLANK_IN_NAME, name[0])
        return 0

    cdef int take_row(self, Text start, Text end) except -1 nogil:
        cdef int64_t row = self.store.rows.names.index.count, free_row = self.store.rows.free_names.index.count
        cdef int32_t place = ABSENT
        cdef Word name
        if start[0] not in b"NLGE":
            self.refuse(Fault.PACKED_MALFORMED)
        self.take_name(start + 1, end, &name)
        self.store.rows.declare(start[0], name, Section.ROWS)
        if self.store.rows.names.index.count > row:
            place = row
        elif self.store.rows.free_names.index.count > free_row:
            place = FIRST_FREE_ROW - free_row
        self.left -= 1
        return append(self.row_places, &place, sizeof(place))

    cdef int begin_column_or_set(self, Text start, Text end) except -1 nogil:
        cdef Word name
        cdef int32_t column
        self.take_name(start, end, &name)
        self.has_name = True
        if self.part != COLUMNS_PART:
            self.is_chosen_set = enter_set(self.store, name)
            return 0
        self.store.matrix.enter_column(name)
        column = self.store.matrix.names.index.count - 1
        return append(self.column_places, &column, sizeof(column))

    cdef int take_columns_or_name(self, Text start, Text end) except -1 nogil:
        cdef Text name = take_whole_columns(self, start) if self.has_fast_path and self.part == COLUMNS_PART else start
        if name == start:
            return self.begin_column_or_set(start, end)
        self.next_name = name
        return 0

    cdef int store_columns(self, Run run) except -1 nogil:
        cdef int32_t* places = <int32_t*>extend(self.column_places, run.count * sizeof(int32_t))
        cdef size_t i
        for i in range(run.count):
            places[i] = self.store.matrix.names.index.count + i
        if run.count >= FEWEST_TO_ESTIMATE_FROM:
            self.store.matrix.reserve_like(self.chunk, &run, (<Team>self.team).text_left)
        self.reporter.line_start = run.start
        self.store.matrix.add_columns(self.chunk, &run)
        carry_out(self.store.copies, False)
        return 0

    cdef int copy_row_name(self, Word* name) except -1 nogil:
        """Get the name of the entry's row, in a form that can be reported."""
        if self.place >= 0:
            name[0] = name_at(&self.store.rows.names.index, self.place)
        else:
            name[0] = name_at(&self.store.rows.free_names.index, FIRST_FREE_ROW - self.place)
        name.text = self.as_line(name[0])
        return 0

    # Numbers and entries. Each loop returns where it stopped: at the end of the line, or of the part.

    cdef inline int take_value(self, Text* start, double* value) except -1 nogil:
        """The numbers of the table cannot refer to it."""
        cdef size_t size = 0 if self.part == TABLE_PART else count_of(self.table, sizeof(double))
        if not take_packed_number(start, <double*>self.table.data, size, value):
            self.refuse(Fault.PACKED_MALFORMED)
        return 0

    cdef inline int find_place(self, Buffer places, int64_t index) except -1 nogil:
        if <uint64_t>(index - 1) >= count_of(places, sizeof(int32_t)) or not self.has_name:
            self.refuse(Fault.PACKED_MALFORMED)
        self.place = (<int32_t*>places.data)[index - 1]
        return 0

    cdef Text take_table(self, Text start, Text end) except NULL nogil:
        cdef double value
        while start < end and self.left:
            self.take_value(&start, &value)
            append(self.table, &value, sizeof(value))
            self.left -= 1
        return start

    cdef Text take_entries(self, Text start, Text end) except NULL nogil:
        """COLUMNS, RHS or RANGES: a row and a value each."""
        cdef double value
        cdef int64_t index
        while start < end and self.left:
            if self.awaited == FIRST_INDEX:
                index = take_index(&start)
                if index == 0:
                    self.take_columns_or_name(start, end)
                    return end
                self.find_place(self.row_places, index)
                if start == end:
                    self.awaited = ENTRY_VALUE
                    break
            self.take_value(&start, &value)
            self.store_entry(value)
            self.awaited = FIRST_INDEX
            self.left -= 1
        return start

    cdef inline int store_entry(self, double value) except -1 nogil:
        cdef int32_t row = self.place
        cdef Word name = word_at(NULL, 0)
        if row == ABSENT:  # a check has reported that the row is declared twice
            return 0
        if row < 0:
            row = OBJECTIVE_ROW if row == self.objective_place else DROPPED_ROW
        if self.part == COLUMNS_PART:
            # Only a repeated entry can be reported, so the others need no name.
            if self.store.matrix.open_entry(row) != NULL if row >= 0 else self.store.matrix.has_cost:
                self.copy_row_name(&name)
            return self.store.matrix.add_entry(row, value, name)
        if self.is_chosen_set:
            self.copy_row_name(&name)
            self.store.rows.set_value(self.store.section, row, value, name)
        return 0

    cdef Text take_bounds(self, Text start, Text end) except NULL nogil:
        """A type, a column and, for some types, a value each."""
        cdef double value
        cdef int64_t index
        while start < end and self.left:
            if self.awaited == FIRST_INDEX:
                index = take_index(&start)
                if index == 0:
                    self.begin_column_or_set(start, end)
                    return end
                if not 1 <= index <= PACKED_BOUND_TYPE_COUNT:
                    self.refuse(Fault.PACKED_MALFORMED)
                self.bound_type, self.awaited = PACKED_BOUND_TYPES[index - 1], COLUMN_INDEX
            elif self.awaited == COLUMN_INDEX:
                self.find_place(self.column_places, take_index(&start))
                self.awaited = ENTRY_VALUE
                if not EFFECTS[self.bound_type].takes_value:
                    self.store_bound(0)
            else:
                self.take_value(&start, &value)
                self.store_bound(value)
        return start

    cdef int store_bound(self, double value) except -1 nogil:
        cdef Word name
        if self.is_chosen_set:
            name = name_at(&self.store.matrix.names.index, self.place)
            name.text = self.as_line(name)
            self.store.bounds.set(self.bound_type, self.place, value, name)
        self.awaited = FIRST_INDEX
        self.left -= 1
        return 0
