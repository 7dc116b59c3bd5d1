# The COLUMNS section as it is read: column names, costs and the CSC arrays.
#
# Uses `Rules` and `Fault` from terms.pxi, and the runs of fast/chunk.pxd. Gives `Matrix`.

cimport cython
from libc.math cimport isinf
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memset

from mpsio._formats.mps.fast.chunk cimport declared_name, name_bytes_of
from mpsio._native.assembly cimport settle_column
from mpsio._native.buffers cimport (
    SHIFTED_32, Buffer, append, append_later, carry_out, count_of, extend, postpone, resize
)
from mpsio._native.names cimport ABSENT, NameTable, Word, name_at, same_word, word_at
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter


cdef enum:
    FEWEST_TO_ESTIMATE_FROM = 8  # rows or columns


@cython.final
cdef class Matrix:
    cdef Reporter reporter
    cdef const Rules* rules
    cdef Buffer copies
    cdef NameTable names
    cdef Buffer costs
    cdef Buffer starts  # modulo 2**32, which loses nothing: no column has that many entries
    cdef Buffer rows
    cdef Buffer values
    cdef Buffer marked  # a byte a column: whether it stood between integer markers
    cdef bint in_markers
    cdef bint is_reserved
    cdef bint drops_entries  # they are checked and counted, but not kept
    cdef int64_t entry_count

    # The last column stays open, in the order of the file, until another begins.
    cdef bint is_open
    cdef bint has_cost
    cdef double open_cost
    cdef Buffer open_name
    cdef Buffer open_rows
    cdef Buffer open_values
    cdef Buffer open_places  # by row: where it is in the open column, if it is there at all
    cdef Buffer scratch

    def __cinit__(self, Reporter reporter, Buffer copies):
        cdef uint32_t zero = 0
        self.reporter = reporter
        self.copies = copies
        self.names = NameTable()
        self.costs = Buffer.__new__(Buffer)
        self.starts = Buffer.__new__(Buffer)
        self.rows = Buffer.__new__(Buffer)
        self.values = Buffer.__new__(Buffer)
        self.marked = Buffer.__new__(Buffer)
        self.open_name = Buffer.__new__(Buffer)
        self.open_rows = Buffer.__new__(Buffer)
        self.open_values = Buffer.__new__(Buffer)
        self.open_places = Buffer.__new__(Buffer)
        self.scratch = Buffer.__new__(Buffer)
        append(self.starts, &zero, sizeof(zero))

    cdef int begin(self, int64_t row_count) except -1 nogil:
        resize(self.open_places, row_count * sizeof(uint32_t))
        return 0

    # One entry at a time

    cdef bint continues(self, Word name) noexcept nogil:
        return self.is_open and same_word(word_at(<Text>self.open_name.data, self.open_name.size), name)

    cdef int enter_column(self, Word name) except -1 nogil:
        """Make this the open column, if it is not."""
        if self.continues(name):
            return 0
        self.close_column()
        extend(self.marked, 1)[0] = self.in_markers
        self.is_open, self.open_name.size = True, 0
        append(self.open_name, name.text, name.length)
        if not self.names.add(name):
            self.reporter.report(Fault.SPLIT_COLUMN, name)
        return 0

    cdef double* open_entry(self, int32_t row) noexcept nogil:
        """The open column's value in a row, or NULL. A stale place fails the check, so none is ever cleared."""
        cdef uint32_t place = (<uint32_t*>self.open_places.data)[row]
        if place < count_of(self.open_rows, sizeof(int32_t)) and (<int32_t*>self.open_rows.data)[place] == row:
            return <double*>self.open_values.data + place
        return NULL

    cdef int add_entry(self, int32_t row, double value, Word name) except -1 nogil:
        cdef double* entry
        if row == OBJECTIVE_ROW:
            if self.has_cost:
                return self.repeat_entry(&self.open_cost, value, name)
            self.open_cost, self.has_cost = value, True
        elif row >= 0:
            entry = self.open_entry(row)
            if entry != NULL:
                return self.repeat_entry(entry, value, name)
            (<uint32_t*>self.open_places.data)[row] = count_of(self.open_rows, sizeof(int32_t))
            append(self.open_rows, &row, sizeof(row))
            append(self.open_values, &value, sizeof(value))
        return 0

    cdef int repeat_entry(self, double* entry, double value, Word name) except -1 nogil:
        if self.rules.duplicates == Duplicates.REFUSE_UNLESS_ZERO and (entry[0] == 0 or value == 0):
            entry[0] += value
            return self.reporter.report(Fault.REPEAT_ZERO, name)
        if self.rules.duplicates == Duplicates.REFUSE or self.rules.duplicates == Duplicates.REFUSE_UNLESS_ZERO:
            return self.reporter.report(Fault.REPEAT_ENTRY, name)
        if self.rules.duplicates == Duplicates.LAST:
            entry[0] = value
        elif self.rules.duplicates == Duplicates.SUM:
            entry[0] += value
            if isinf(entry[0]):
                self.reporter.report(Fault.INFINITE_COEFFICIENT, name)
        return 0

    cdef int close_column(self) except -1 nogil:
        if not self.is_open:
            return 0
        cdef size_t count = settle_column(
            <int32_t*>self.open_rows.data,
            <double*>self.open_values.data,
            count_of(self.open_rows, sizeof(int32_t)),
            self.scratch,
        )
        self.entry_count += count
        cdef uint32_t end = <uint32_t>self.entry_count
        if not self.drops_entries:
            append_later(self.copies, self.rows, self.open_rows.data, count * sizeof(int32_t))
            append_later(self.copies, self.values, self.open_values.data, count * sizeof(double))
        append_later(self.copies, self.costs, &self.open_cost, sizeof(double))
        append_later(self.copies, self.starts, &end, sizeof(end))
        self.open_cost = 0
        self.open_rows.size = self.open_values.size = 0
        self.is_open = self.has_cost = False
        return 0

    # Runs from the fast path

    cdef void reserve_like(self, ParsedChunk chunk, const Run* run, int64_t text_size) noexcept nogil:
        """Once, make room for a text that is all like this run, because growing an array holds up every thread."""
        if self.is_reserved:
            return
        self.is_reserved = True
        cdef const uint32_t* entries = <uint32_t*>chunk.entry_offsets.data + run.first
        cdef double runs = <double>text_size / (run.end - run.start)
        cdef size_t count = 0 if self.drops_entries else <size_t>(runs * (entries[run.count] - entries[0]))
        self.values.reserve(count * sizeof(double))
        self.rows.reserve(count * sizeof(int32_t))
        count = <size_t>(runs * run.count)
        self.costs.reserve(count * sizeof(double))
        self.starts.reserve((count + 1) * sizeof(uint32_t))
        self.names.reserve(count, <size_t>(runs * name_bytes_of(chunk, run)))

    cdef bint add_run(self, ParsedChunk chunk, const Run* run) except -1 nogil:
        """False, with no entry added, if the general path has to read these lines."""
        cdef const uint32_t* offsets = <uint32_t*>chunk.name_offsets.data + run.first
        if run.marker_count and run.starts_marked != self.in_markers:
            return False
        if run.is_fragment:
            if not self.add_fragment(chunk, run):
                return False
        elif self.continues(word_at(<Text>chunk.names.data + offsets[0], offsets[1] - offsets[0])):
            return False  # only after a faulty line, when errors are collected
        else:
            self.add_columns(chunk, run)
        if run.marker_count:
            self.close_column()
            self.in_markers ^= run.marker_count & 1
        return True

    cdef bint add_fragment(self, ParsedChunk chunk, const Run* run) except -1 nogil:
        cdef const uint32_t* entries = <uint32_t*>chunk.entry_offsets.data + run.first
        self.enter_column(declared_name(chunk, run.first))
        if run.has_cost and self.has_cost:
            return False

        cdef size_t i, count = entries[1] - entries[0], before = count_of(self.open_rows, sizeof(int32_t))
        append(self.open_rows, <int32_t*>chunk.rows.data + entries[0], count * sizeof(int32_t))
        cdef const int32_t* rows = <int32_t*>self.open_rows.data
        cdef uint32_t* places = <uint32_t*>self.open_places.data
        for i in range(before, before + count):
            if places[rows[i]] < i and rows[places[rows[i]]] == rows[i]:
                self.open_rows.size = before * sizeof(int32_t)
                return False
            places[rows[i]] = i
        append(self.open_values, <double*>chunk.values.data + entries[0], count * sizeof(double))
        if run.has_cost:
            self.add_entry(OBJECTIVE_ROW, (<double*>chunk.items.data)[run.first], word_at(run.start, 0))
        return True

    cdef int add_columns(self, ParsedChunk chunk, const Run* run) except -1 nogil:
        """Add whole columns. Their numbers are copied later."""
        self.close_column()
        cdef const uint32_t* entries = <uint32_t*>chunk.entry_offsets.data + run.first
        cdef size_t count = entries[run.count] - entries[0], first_column = self.names.index.count
        cdef int64_t shift = self.entry_count - entries[0]
        self.entry_count += count
        if not self.drops_entries:
            postpone(self.copies, self.rows, <int32_t*>chunk.rows.data + entries[0], count * sizeof(int32_t))
            postpone(self.copies, self.values, <double*>chunk.values.data + entries[0], count * sizeof(double))
        postpone(self.copies, self.costs, <double*>chunk.items.data + run.first, run.count * sizeof(double))
        postpone(self.copies, self.starts, entries + 1, run.count, SHIFTED_32, shift)
        if run.marker_count:
            append(self.marked, chunk.marked.data + run.first, run.count)
        else:
            memset(extend(self.marked, run.count), self.in_markers, run.count)

        self.names.append_names(<Text>chunk.names.data, <uint32_t*>chunk.name_offsets.data + run.first, run.count)
        cdef int64_t repeat = self.names.next_repeat()
        while repeat != ABSENT:
            self.reporter.report(Fault.SPLIT_COLUMN, declared_name(chunk, run.first + repeat - first_column))
            repeat = self.names.next_repeat()
        return 0

    cdef tuple finish(self, NameTable late_names):
        """The costs, values, rows and column starts, with empty columns for the names that came late."""
        cdef int64_t i
        for i in range(late_names.index.count):
            self.names.append_name(name_at(&late_names.index, i))
            self.is_open = True
            self.close_column()
        carry_out(self.copies, False)
        return (
            self.costs.to_array(FLOAT), self.values.to_array(FLOAT), self.rows.to_array(INT32),
            self.starts.to_array(UINT32),
        )
