# The rows of a model as it is read: names, types, right-hand sides and ranges.
#
# Uses `Rules`, `Section` and `Fault` from terms.pxi, and characters.pxd. Gives `Rows`.

cimport cython
from libc.math cimport INFINITY, copysign, fabs, isinf
from libc.stdint cimport int32_t, int64_t, uint32_t, uint8_t

from mpsio._formats.mps.fast.chunk cimport Setting, declared_name, name_bytes_of, name_of
from mpsio._native.buffers cimport Buffer, append, catch_up, postpone_scatter, resize
from mpsio._native.characters cimport LETTER_BITS
from mpsio._native.names cimport ABSENT, NameTable, Word, find, name_at, word_at
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter


cdef enum:
    # A row's byte is the low bits of its type letter, and these flags.
    HAS_RHS = 0x20
    HAS_RANGE = 0x80
    LESS = c'L' & LETTER_BITS
    GREATER = c'G' & LETTER_BITS
    EQUAL = c'E' & LETTER_BITS
    FREE_ROW = c'N' & LETTER_BITS

    TEXT_PER_ROWS_TEXT = 12  # ROWS is seldom a larger share of a file than one in so many bytes

    # What a side of a row without a range can be.
    ZERO_SIDE = 0
    GIVEN_SIDE = 1
    OPEN_BELOW = 2
    OPEN_ABOVE = 3


# The lower and the upper side, by a row's letter and its flag HAS_RHS.
cdef uint8_t[(LETTER_BITS | HAS_RHS) + 1][2] SIDE_CHOICES


cdef void choose_sides() noexcept:
    cdef int kind, letter, side
    for kind in range((LETTER_BITS | HAS_RHS) + 1):
        letter, side = kind & LETTER_BITS, GIVEN_SIDE if kind & HAS_RHS else ZERO_SIDE
        SIDE_CHOICES[kind][0] = OPEN_BELOW if letter == LESS or letter == FREE_ROW else side
        SIDE_CHOICES[kind][1] = OPEN_ABOVE if letter == GREATER or letter == FREE_ROW else side


choose_sides()


@cython.final
cdef class Rows:
    cdef Reporter reporter
    cdef const Rules* rules
    cdef Buffer copies
    cdef NameTable names
    cdef NameTable free_names  # of the N rows that stay out of the matrix
    cdef uint8_t free_initials[256]
    cdef Buffer last_columns  # by free name: the last column with an entry in that row, counting from 1
    cdef Buffer kinds
    # An item of these two means nothing unless the row's flag is set. Another thread may still have to write it.
    cdef Buffer rhs
    cdef Buffer ranges
    cdef Buffer lazy
    cdef Buffer cuts
    cdef int64_t free_count
    cdef int32_t first_kept_free
    cdef Word objective  # its name, once it is chosen
    cdef readonly int32_t objective_row  # in the matrix, or ABSENT
    cdef readonly double objective_rhs
    cdef bint has_objective_rhs
    cdef bint is_reserved
    cdef bint is_settled  # `rhs` and `ranges` now hold the lower and upper bounds
    cdef readonly dict weighted_objectives  # by name: the line, the weight, and the row's own sense or b""

    def __cinit__(self, Reporter reporter, Buffer copies):
        self.reporter = reporter
        self.copies = copies
        self.names = NameTable()
        self.free_names = NameTable()
        self.last_columns = Buffer.__new__(Buffer)
        self.kinds = Buffer.__new__(Buffer)
        self.rhs = Buffer.__new__(Buffer)
        self.ranges = Buffer.__new__(Buffer)
        self.lazy = Buffer.__new__(Buffer)
        self.cuts = Buffer.__new__(Buffer)
        self.weighted_objectives = {}
        self.first_kept_free = self.objective_row = ABSENT

    def __len__(self):
        return self.names.index.count + self.free_names.index.count

    cdef int declare(self, unsigned char kind, Word name, Section section) except -1 nogil:
        cdef int64_t row = self.names.index.count
        if find(&self.free_names.index, name) != ABSENT or (
            not self.names.is_put_off and find(&self.names.index, name) != ABSENT
        ):
            return self.reporter.report(Fault.REPEAT_ROW, name)
        if kind == c'N':
            self.free_count += 1
            if self.free_count > 1:
                self.reporter.report(Fault.EXTRA_FREE_ROW, name)
            if not self.rules.keep_free_rows:
                self.free_initials[name.text[0]] = True
                self.free_names.add(name)
                return 0
            if self.free_count == 1:
                self.first_kept_free = row
        self.names.add(name)
        append(self.kinds, &kind, 1)
        return self.list_special(section, row)

    cdef int note_weight(self, Word name, double weight, Word sense) except -1 with gil:
        own_sense = sense.text[:sense.length] if sense.length else b""
        self.weighted_objectives[name.text[:name.length]] = self.reporter.line, weight, own_sense
        return 0

    cdef void reserve_like(self, ParsedChunk chunk, const Run* run, int64_t text_size) noexcept nogil:
        """Once, make room for the names, as if the usual share of this much text were all like this run."""
        cdef double runs
        if not self.is_reserved:
            self.is_reserved = True
            runs = <double>text_size / TEXT_PER_ROWS_TEXT / (run.end - run.start)
            self.names.reserve(<size_t>(runs * run.count), <size_t>(runs * name_bytes_of(chunk, run)))

    cdef bint declare_run(self, ParsedChunk chunk, const Run* run, Section section) except -1 nogil:
        """False, with nothing done, if a name is also that of an N row."""
        cdef const uint32_t* offsets = <uint32_t*>chunk.name_offsets.data + run.first
        cdef Text text = <Text>chunk.names.data
        cdef int64_t i, repeat, first = self.names.index.count
        for i in range(0 if self.names.is_put_off else run.count):
            if self.free_initials[text[offsets[i]]]:
                if find(&self.free_names.index, word_at(text + offsets[i], offsets[i + 1] - offsets[i])) != ABSENT:
                    return False
        self.names.append_names(text, offsets, run.count)
        append(self.kinds, chunk.items.data + run.first, run.count)
        repeat = self.names.next_repeat()
        while repeat != ABSENT:
            self.reporter.report(Fault.REPEAT_ROW, declared_name(chunk, run.first + repeat - first))
            repeat = self.names.next_repeat()
        self.list_special(section, first)
        return True

    cdef int list_special(self, Section section, int64_t first) except -1 nogil:
        """Note the rows from `first` on as lazy constraints or cuts, if the section says so."""
        cdef int32_t row
        for row in range(first if section != Section.ROWS else self.names.index.count, self.names.index.count):
            if section == Section.LAZY_ROWS:
                append(self.lazy, &row, sizeof(row))
            else:
                append(self.cuts, &row, sizeof(row))
        return 0

    def close(self, bytes wanted):
        """End the declarations, and choose the objective: the N row named `wanted`, or else the first.

        Returns its name, or None if there is no such row.
        """
        cdef NameTable table = self.names if self.rules.keep_free_rows else self.free_names
        cdef int64_t position = self.first_kept_free if self.rules.keep_free_rows else 0
        resize(self.rhs, self.kinds.size * sizeof(double))
        resize(self.ranges, self.kinds.size * sizeof(double))
        if wanted is not None:
            position = table.position(wanted)
        if not self.free_count or position == ABSENT:
            return None
        if self.rules.keep_free_rows:
            if self.kinds.data[position] != c'N':
                return None
            self.objective_row = position
        self.objective = name_at(&table.index, position)
        return self.objective.text[:self.objective.length]

    cdef bint names_free_row_twice(self) noexcept nogil:
        """Whether an N row shares its name with another row: a check that was put off with the index."""
        cdef int64_t i
        for i in range(self.free_names.index.count):
            if find(&self.names.index, name_at(&self.free_names.index, i)) != ABSENT:
                return True
        return False

    def declares(self, bytes name):
        return self.names.position(name) != ABSENT or self.free_names.position(name) != ABSENT

    cdef int32_t find_row(self, Word name) noexcept nogil:
        """A row of the matrix, OBJECTIVE_ROW, DROPPED_ROW or ABSENT."""
        cdef int32_t row = find(&self.names.index, name)
        if row != ABSENT:
            return row
        row = find(&self.free_names.index, name)
        if row == ABSENT:
            return ABSENT
        return OBJECTIVE_ROW if name_at(&self.free_names.index, row).text == self.objective.text else DROPPED_ROW

    cdef int note_dropped_entry(self, Word name, int64_t column) except -1 nogil:
        """Report a column's second entry in an N row that is dropped. `column` counts from 1."""
        if not self.last_columns.size:
            self.last_columns.reset_to_zeros(self.free_names.index.count * sizeof(int64_t))
        cdef int64_t* last = <int64_t*>self.last_columns.data + find(&self.free_names.index, name)
        if last[0] == column:
            self.reporter.report(Fault.REPEAT_DROPPED_ENTRY, name)
        last[0] = column
        return 0

    cdef int set_objective_rhs(self, double value, Word name) except -1 nogil:
        """The objective's constant is a coefficient, not a bound: no size makes it infinite."""
        if isinf(value):
            return self.reporter.report(Fault.INFINITE_COEFFICIENT, name)
        if self.has_objective_rhs:
            self.reporter.report(Fault.RESTATED if value == self.objective_rhs else Fault.SET_TWICE, name)
        if value != 0:
            self.reporter.report(Fault.OBJECTIVE_RHS, name)
        self.objective_rhs = value
        self.has_objective_rhs = True
        return 0

    cdef int set_value(self, Section section, int32_t row, double value, Word name) except -1 nogil:
        """Apply one value of RHS or RANGES."""
        cdef bint is_rhs = section == Section.RHS
        cdef int letter = FREE_ROW if row < 0 else self.kinds.data[row] & LETTER_BITS
        if letter == FREE_ROW:
            if not is_rhs:
                return self.reporter.report(Fault.FREE_ROW_RANGE, name)
            return self.set_objective_rhs(value, name) if row == OBJECTIVE_ROW or row == self.objective_row else 0

        if fabs(value) >= self.rules.infinity:
            if not isinf(value):
                self.reporter.report(Fault.HUGE_NUMBER, name)
            value = copysign(INFINITY, value)
            if is_rhs and letter != (LESS if value > 0 else GREATER):
                self.reporter.report(Fault.INFINITE_ROW, name)
        cdef double* target = <double*>(self.rhs.data if is_rhs else self.ranges.data) + row
        cdef int flag = HAS_RHS if is_rhs else HAS_RANGE
        if self.kinds.data[row] & flag:
            catch_up(self.copies, self.rhs)
            self.reporter.report(Fault.RESTATED if value == target[0] else Fault.SET_TWICE, name)
        (<uint8_t*>self.kinds.data)[row] |= flag
        target[0] = value
        return 0

    cdef int set_run(self, Section section, ParsedChunk chunk, const Run* run) except -1 nogil:
        """The same as `set_value` for each. A row's first finite value only sets its flag, and is written later."""
        cdef const Setting* setting = <Setting*>chunk.items.data + run.first
        cdef const Setting* end = setting + run.count
        cdef const Setting* unwritten = setting
        cdef uint8_t* kinds = <uint8_t*>self.kinds.data
        cdef void* targets = self.rhs.data if section == Section.RHS else self.ranges.data  # neither moves any more
        cdef double infinity = self.rules.infinity
        cdef int flag = HAS_RHS if section == Section.RHS else HAS_RANGE
        cdef uint8_t kind
        while setting < end:
            kind = kinds[setting.position]
            if kind & flag or kind & LETTER_BITS == FREE_ROW or fabs(setting.value) >= infinity:
                postpone_scatter(self.copies, self.rhs, write_row_values, targets, unwritten, setting - unwritten)
                self.set_value(section, setting.position, setting.value, name_of(chunk, setting))
                unwritten = setting + 1
            else:
                kinds[setting.position] = kind | flag
            setting += 1
        return postpone_scatter(self.copies, self.rhs, write_row_values, targets, unwritten, end - unwritten)

    cdef void make_bounds(self, size_t first, size_t end) noexcept nogil:
        """In these rows, turn `rhs` into the lower bounds and `ranges` into the upper ones."""
        cdef const uint8_t* kinds = <uint8_t*>self.kinds.data
        cdef double* lower = <double*>self.rhs.data
        cdef double* upper = <double*>self.ranges.data
        # The kinds of the rows cannot be predicted, so the usual case picks its values from small tables.
        cdef double[4] sides = [0, 0, -INFINITY, INFINITY]
        cdef const uint8_t* choice
        cdef size_t row
        for row in range(first, end):
            sides[GIVEN_SIDE] = lower[row]
            if kinds[row] & HAS_RANGE:
                add_range(
                    kinds[row] & LETTER_BITS, lower[row] if kinds[row] & HAS_RHS else 0, upper[row], lower + row,
                    upper + row,
                )
            else:
                choice = SIDE_CHOICES[kinds[row] & (LETTER_BITS | HAS_RHS)]
                lower[row], upper[row] = sides[choice[0]], sides[choice[1]]

    cdef tuple finish(self):
        """The lower and upper bounds, the lazy rows and the cuts."""
        if not self.is_settled:
            self.make_bounds(0, self.kinds.size)
        lower, upper = self.rhs.to_array(FLOAT), self.ranges.to_array(FLOAT)
        return lower, upper, self.lazy.to_array(INT32), self.cuts.to_array(INT32)


cdef void write_row_values(void* targets, const void* settings, size_t count) noexcept nogil:
    cdef const Setting* setting = <const Setting*>settings
    cdef size_t i
    for i in range(count):
        (<double*>targets)[setting[i].position] = setting[i].value


cdef inline void add_range(int letter, double rhs, double extent, double* lower, double* upper) noexcept nogil:
    if letter == LESS or (letter == EQUAL and extent < 0):
        lower[0], upper[0] = -INFINITY if isinf(extent) else rhs - fabs(extent), rhs
    else:
        lower[0], upper[0] = rhs, INFINITY if isinf(extent) else rhs + fabs(extent)
