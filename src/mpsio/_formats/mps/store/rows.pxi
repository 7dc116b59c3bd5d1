# The rows of a model as it is read: names, types, right-hand sides and ranges.

cimport cython
from libc.math cimport INFINITY, copysign, fabs, isinf
from libc.stdint cimport int32_t, int64_t, uint32_t, uint8_t

from mpsio._native.buffers cimport Buffer, append
from mpsio._native.names cimport ABSENT, NameTable, Word, find, name_at, word_at
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter


cdef enum:
    # A row's byte is the low bits of its type letter, and these flags.
    LETTER_BITS = 0x1F
    HAS_RHS = 0x20
    HAS_RANGE = 0x80
    LESS = c'L' & LETTER_BITS
    GREATER = c'G' & LETTER_BITS
    EQUAL = c'E' & LETTER_BITS
    FREE_ROW = c'N' & LETTER_BITS


@cython.final
cdef class Rows:
    cdef Reporter reporter
    cdef const Rules* rules
    cdef NameTable names
    cdef NameTable free_names  # of the N rows that stay out of the matrix
    cdef uint8_t free_initials[256]
    cdef Buffer last_columns  # by free name: the last column with an entry in that row, counting from 1
    cdef Buffer kinds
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
    cdef bint is_settled  # `rhs` and `ranges` now hold the lower and upper bounds
    cdef readonly dict weighted_objectives  # by name: the line, the weight, and the row's own sense or b""

    def __cinit__(self, Reporter reporter):
        self.reporter = reporter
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
        self.rhs.reset_to_zeros(self.kinds.size * sizeof(double))
        self.ranges.reset_to_zeros(self.kinds.size * sizeof(double))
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
        """Take one value of RHS or RANGES."""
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
            self.reporter.report(Fault.RESTATED if value == target[0] else Fault.SET_TWICE, name)
        (<uint8_t*>self.kinds.data)[row] |= flag
        target[0] = value
        return 0

    cdef int set_run(self, Section section, ParsedChunk chunk, const Run* run) except -1 nogil:
        cdef const Setting* setting = <Setting*>chunk.items.data + run.first
        cdef const Setting* end = setting + run.count
        cdef uint8_t* kinds = <uint8_t*>self.kinds.data
        cdef double* targets = <double*>(self.rhs.data if section == Section.RHS else self.ranges.data)
        cdef double infinity = self.rules.infinity
        cdef int flag = HAS_RHS if section == Section.RHS else HAS_RANGE
        cdef uint8_t kind
        while setting < end:
            kind = kinds[setting.position]
            if (kind & flag != 0) | (kind & LETTER_BITS == FREE_ROW) | (fabs(setting.value) >= infinity):
                self.set_value(section, setting.position, setting.value, name_of(chunk, setting))
            else:
                kinds[setting.position] = kind | flag
                targets[setting.position] = setting.value
            setting += 1
        return 0

    cdef void settle(self) noexcept nogil:
        if not self.is_settled:
            make_bounds(<uint8_t*>self.kinds.data, <double*>self.rhs.data, <double*>self.ranges.data, self.kinds.size)
        self.is_settled = True

    cdef tuple finish(self):
        """The lower and upper bounds, the lazy rows and the cuts."""
        self.settle()
        lower, upper = self.rhs.to_array(FLOAT), self.ranges.to_array(FLOAT)
        return lower, upper, self.lazy.to_array(INT32), self.cuts.to_array(INT32)


cdef void make_bounds(const uint8_t* kinds, double* lower, double* upper, size_t count) noexcept nogil:
    """Turn right-hand sides (in `lower`) and ranges (in `upper`) into bounds, in place."""
    cdef double[2] below, above  # the right-hand side, and the open end
    cdef double rhs, extent
    cdef size_t row
    cdef int letter
    below[1], above[1] = -INFINITY, INFINITY
    for row in range(count):
        letter = kinds[row] & LETTER_BITS
        rhs = below[0] = above[0] = lower[row]
        if not kinds[row] & HAS_RANGE:
            lower[row] = below[(letter == LESS) | (letter == FREE_ROW)]
            upper[row] = above[(letter == GREATER) | (letter == FREE_ROW)]
            continue
        extent = upper[row]
        if letter == LESS or (letter == EQUAL and extent < 0):
            lower[row] = -INFINITY if isinf(extent) else rhs - fabs(extent)
            upper[row] = rhs
        else:
            upper[row] = INFINITY if isinf(extent) else rhs + fabs(extent)
