# The rows as they are read: their entries one row after another, their ends, and their names.
# The objective's terms are collected as a row's are, and then taken out again.

cdef enum:
    NO_LABEL = -1
    MOST_ROWS = 0x7FFFFFFE


@cython.final
cdef class Rows:
    cdef Faults faults
    cdef const Rules* rules
    cdef Buffer columns, values  # of the entries; they may hold zeros
    cdef Buffer starts, lower, upper, lazy, cuts
    cdef Buffer label_numbers  # by row: its position in `labels`, or NO_LABEL
    cdef NameTable labels
    cdef int64_t count, labelled_count

    # Of the open row
    cdef int64_t first_entry
    cdef Buffer places  # by column: where it is in the open row, if it is there at all
    cdef int32_t label_number

    def __cinit__(self, Faults faults, bint expects_much):
        self.faults, self.labels, self.label_number = faults, NameTable(), NO_LABEL
        self.columns, self.values, self.starts, self.lower, self.upper = [Buffer() for _ in range(5)]
        self.lazy, self.cuts, self.label_numbers, self.places = [Buffer() for _ in range(4)]
        self.starts.reset_to_zeros(sizeof(int64_t))
        self.columns.expects_much = self.values.expects_much = self.labels.slots.expects_much = expects_much

    cdef inline int64_t entry_count(self) noexcept nogil:
        return count_of(self.columns, sizeof(int32_t))

    cdef inline int add_terms(self, const Mention* term, const Mention* end) except -1 nogil:
        cdef size_t count = self.entry_count() - self.first_entry
        cdef int32_t* columns = <int32_t*>extend(self.columns, (end - term) * sizeof(int32_t)) - count
        cdef double* values = <double*>extend(self.values, (end - term) * sizeof(double)) - count
        cdef uint32_t* places = <uint32_t*>self.places.data
        cdef size_t place
        while term < end:
            # A place from an earlier row fails this check, so none is ever cleared.
            columns[count], values[count] = term.column, term.value
            place = min(<size_t>places[term.column], count)
            if (columns[place] == term.column) & (place < count):
                self.repeat_term(&values[place], term)
            else:
                places[term.column] = count
                count += 1
            term += 1
        self.keep_entries(self.first_entry + count)
        return 0

    cdef int repeat_term(self, double* value, const Mention* term) except -1 nogil:
        if self.rules.duplicates == Duplicates.SUM:
            value[0] += term.value
        elif self.rules.duplicates == Duplicates.LAST:
            value[0] = term.value
        return self.faults.report(Fault.INFINITE_COEFFICIENT if isinf(value[0]) else Fault.REPEAT_TERM, mentioned(term))

    cdef inline void keep_entries(self, int64_t count) noexcept nogil:
        self.columns.size, self.values.size = count * sizeof(int32_t), count * sizeof(double)

    cdef void drop_open_row(self) noexcept nogil:
        self.keep_entries(self.first_entry)
        self.label_number = NO_LABEL

    cdef inline int set_label(self, Word label) except -1 nogil:
        self.label_number = self.labels.index.count
        return self.labels.append_name(label)

    cdef inline int close_row(self, double lower, double upper, Section section) except -1 nogil:
        if self.count == MOST_ROWS:
            fail_at_most_rows()
        self.first_entry = (<int64_t*>extend(self.starts, sizeof(int64_t)))[0] = self.entry_count()
        (<double*>extend(self.lower, sizeof(double)))[0] = lower
        (<double*>extend(self.upper, sizeof(double)))[0] = upper
        (<int32_t*>extend(self.label_numbers, sizeof(int32_t)))[0] = self.label_number
        if section == LAZY_ROWS:
            (<int32_t*>extend(self.lazy, sizeof(int32_t)))[0] = self.count
        elif section == CUT_ROWS:
            (<int32_t*>extend(self.cuts, sizeof(int32_t)))[0] = self.count
        self.labelled_count += self.label_number != NO_LABEL
        self.count += 1
        self.label_number = NO_LABEL
        return 0

    cdef int32_t reopen_condition(self, Section section, int32_t* value) noexcept nogil:
        """If the last row is "b = 0" or "b = 1", take it back but for its label, and return b. Else ABSENT."""
        cdef int64_t row = self.count - 1, entry = (<int64_t*>self.starts.data)[row]
        cdef double side = (<double*>self.lower.data)[row]
        if self.entry_count() != entry + 1 or (<double*>self.values.data)[entry] != 1:
            return ABSENT
        if side != (<double*>self.upper.data)[row] or (side != 0 and side != 1):
            return ABSENT
        value[0] = <int32_t>side
        self.count, self.first_entry = row, entry
        self.keep_entries(entry)
        self.label_number = (<int32_t*>self.label_numbers.data)[row]
        self.labelled_count -= self.label_number != NO_LABEL
        self.starts.size -= sizeof(int64_t)
        self.lower.size = self.upper.size = row * sizeof(double)
        self.label_numbers.size = row * sizeof(int32_t)
        self.lazy.size -= sizeof(int32_t) * (section == LAZY_ROWS)
        self.cuts.size -= sizeof(int32_t) * (section == CUT_ROWS)
        return (<int32_t*>self.columns.data)[entry]

    cdef int name_rows(self, NameTable names, Word objective) except -1 nogil:
        """Give each row its label. A row without one gets c and its position, with underscores until that is new."""
        cdef int64_t row
        cdef char* text
        cdef Word name
        for row in range(self.count):
            if (<int32_t*>self.label_numbers.data)[row] != NO_LABEL:
                names.append_name(name_at(&self.labels.index, (<int32_t*>self.label_numbers.data)[row]))
                continue
            text = resize(self.places, NUMBER_ROOM)
            text[0] = c'c'
            self.places.size = put_integer(text + 1, row + 1) - text
            name = word_at(<Text>text, self.places.size)
            while find(&self.labels.index, name) != ABSENT or same_word(name, objective):
                extend(self.places, 1)[0] = c'_'
                name = word_at(<Text>self.places.data, self.places.size)
            names.append_name(name)
        return 0

    cdef bint has_only_labels(self) noexcept nogil:
        """Whether the labels, as they stand, are the names of the rows."""
        return self.count == self.labelled_count == self.labels.index.count

    cdef tuple name_arrays(self, Word objective):
        cdef NameTable names = self.labels
        if not self.has_only_labels():
            names = NameTable()
            self.name_rows(names, objective)
        self.labels.drop_index()
        return names.to_arrays()


cdef int fail_at_most_rows() except -1 with gil:
    raise MemoryError(f"a model can have at most {MOST_ROWS} rows")
