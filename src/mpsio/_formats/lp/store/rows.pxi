# The rows as they are read: their entries one row after another, their ends, and their names.
# The objective's terms are collected as a row's are, and then taken out again.
#
# Uses sections.pxi, terms.pxi, faults.pxi, fast/runs.pxi, grammar/chunk.pxi and names.pxd. Gives `Rows` and `NO_LABEL`.

cdef enum:
    NO_LABEL = -1
    MOST_ROWS = 0x7FFFFFFE


cdef struct OpenRow:
    int32_t* columns
    double* values
    size_t count
    uint32_t* places


cdef inline double* add_new_term(OpenRow* row, int32_t column, double value) noexcept nogil:
    """If the row has this column already, add nothing, and return where its value is. Otherwise NULL."""
    row.columns[row.count], row.values[row.count] = column, value
    # A place from an earlier row fails this check, so none is ever cleared.
    cdef size_t place = min(<size_t>row.places[column], row.count)
    if (row.columns[place] == column) & (place < row.count):
        return row.values + place
    row.places[column] = row.count
    row.count += 1
    return NULL


cdef struct LabelledRows:
    # Consecutive rows that have consecutive labels.
    int32_t first_row
    int32_t first_label
    int32_t count


@cython.final
cdef class Rows:
    cdef Faults faults
    cdef const Rules* rules
    cdef Buffer columns, values  # of the entries; they may hold zeros
    cdef Buffer starts, lower, upper, lazy, cuts
    cdef Buffer labelled  # a list of LabelledRows
    cdef Buffer copies  # of runs, which are planned and not yet made
    cdef NameTable labels
    cdef int64_t count, labelled_count

    # Of the open row
    cdef int64_t first_entry
    cdef Buffer places  # by column: where it is in the open row, if it is there at all
    cdef int32_t label_number

    def __cinit__(self, Faults faults, bint expects_much):
        self.faults, self.labels, self.label_number = faults, NameTable(), NO_LABEL
        self.columns, self.values, self.starts, self.lower, self.upper = [Buffer() for _ in range(5)]
        self.lazy, self.cuts, self.labelled, self.places, self.copies = [Buffer() for _ in range(5)]
        self.starts.reset_to_zeros(sizeof(int64_t))
        self.columns.expects_much = self.values.expects_much = self.labels.slots.expects_much = expects_much

    cdef inline int64_t entry_count(self) noexcept nogil:
        return count_of(self.columns, sizeof(int32_t))

    cdef inline int begin_terms(self, size_t count, OpenRow* row) except -1 nogil:
        row.count = self.entry_count() - self.first_entry
        row.columns = <int32_t*>extend(self.columns, count * sizeof(int32_t)) - row.count
        row.values = <double*>extend(self.values, count * sizeof(double)) - row.count
        row.places = <uint32_t*>self.places.data
        return 0

    cdef inline int add_terms(self, const Mention* term, const Mention* end) except -1 nogil:
        cdef OpenRow row
        cdef double* earlier
        self.begin_terms(end - term, &row)
        while term < end:
            earlier = add_new_term(&row, term.column, term.value)
            if unlikely(earlier != NULL):
                self.repeat_term(earlier, term.value, mentioned(term))
            term += 1
        self.keep_entries(self.first_entry + row.count)
        return 0

    cdef int add_run_of_terms(self, Runs runs, const Run* run) except -1 nogil:
        cdef const int32_t* columns = <int32_t*>runs.columns.data
        cdef const double* values = <double*>runs.values.data
        cdef OpenRow row
        cdef double* earlier
        cdef uint32_t entry
        self.begin_terms(run.end.entries - run.first.entries, &row)
        for entry in range(run.first.entries, run.end.entries):
            earlier = add_new_term(&row, columns[entry], values[entry])
            if unlikely(earlier != NULL):
                self.repeat_term(earlier, values[entry], runs.name(entry))
        self.keep_entries(self.first_entry + row.count)
        return 0

    cdef int repeat_term(self, double* value, double more, Word name) except -1 nogil:
        if self.rules.duplicates == Duplicates.SUM:
            value[0] += more
        elif self.rules.duplicates == Duplicates.LAST:
            value[0] = more
        return self.faults.report(Fault.INFINITE_COEFFICIENT if isinf(value[0]) else Fault.REPEAT_TERM, name)

    cdef int add_run_of_rows(self, Runs runs, const Run* run, Section section) except -1 nogil:
        """Set room aside for the rows. They are copied on delivery."""
        cdef uint32_t entry = run.first.entries, entries = run.end.entries - entry
        cdef uint32_t row = run.first.rows, rows = run.end.rows - row
        cdef int64_t repeat, first_label = self.labels.index.count
        postpone(
            self.copies, self.starts, <uint32_t*>runs.row_ends.data + row, rows, SHIFTED_TO_64, self.first_entry - entry
        )
        postpone(self.copies, self.columns, <int32_t*>runs.columns.data + entry, entries * sizeof(int32_t))
        postpone(self.copies, self.values, <double*>runs.values.data + entry, entries * sizeof(double))
        postpone(self.copies, self.lower, <double*>runs.lower.data + row, rows * sizeof(double))
        postpone(self.copies, self.upper, <double*>runs.upper.data + row, rows * sizeof(double))
        self.count_rows(rows, first_label if run.has_labels else NO_LABEL, section)
        if run.has_labels:
            self.labels.append_names(
                <Text>runs.label_text.data, <uint32_t*>runs.label_ends.data + run.first.labels, rows
            )
            repeat = self.labels.next_repeat()
            while repeat != ABSENT:
                self.faults.report(Fault.REPEAT_ROW, runs.label(run.first.labels + repeat - first_label))
                repeat = self.labels.next_repeat()
        return 0

    cdef void catch_up(self) noexcept nogil:
        """See that all planned copies are made, before something is read back."""
        catch_up(self.copies, self.starts)
        catch_up(self.copies, self.columns)
        catch_up(self.copies, self.values)
        catch_up(self.copies, self.lower)
        catch_up(self.copies, self.upper)
        catch_up(self.copies, self.labels.offsets)
        catch_up(self.copies, self.labels.text)

    cdef inline void keep_entries(self, int64_t count) noexcept nogil:
        self.columns.size, self.values.size = count * sizeof(int32_t), count * sizeof(double)

    cdef void drop_open_row(self) noexcept nogil:
        self.keep_entries(self.first_entry)
        self.label_number = NO_LABEL

    cdef inline int set_label(self, Word label, Word to_blame) except -1 nogil:
        self.label_number = self.labels.index.count
        return 0 if self.labels.add(label) else self.faults.report(Fault.REPEAT_ROW, to_blame)

    cdef inline int close_row(self, double lower, double upper, Section section) except -1 nogil:
        (<int64_t*>extend(self.starts, sizeof(int64_t)))[0] = self.entry_count()
        (<double*>extend(self.lower, sizeof(double)))[0] = lower
        (<double*>extend(self.upper, sizeof(double)))[0] = upper
        return self.count_rows(1, self.label_number, section)

    cdef inline LabelledRows* last_labelled(self) noexcept nogil:
        """The labelled rows that reach up to the last row, or NULL."""
        if not self.labelled.size:
            return NULL
        cdef LabelledRows* last = <LabelledRows*>(self.labelled.data + self.labelled.size) - 1
        return last if last.first_row + last.count == self.count else NULL

    cdef int count_rows(self, int64_t count, int32_t first_label, Section section) except -1 nogil:
        """Take note of the rows whose entries and bounds have just been added."""
        cdef LabelledRows* last = self.last_labelled()
        cdef int32_t row
        if self.count + count > MOST_ROWS:
            fail_at_most_rows()
        if first_label != NO_LABEL:
            if last == NULL or last.first_label + last.count != first_label:
                last = <LabelledRows*>extend(self.labelled, sizeof(LabelledRows))
                last[0] = LabelledRows(first_row=self.count, first_label=first_label, count=0)
            last.count += count
            self.labelled_count += count
        for row in range(self.count, self.count + count if section != ROWS else 0):
            if section == LAZY_ROWS:
                append(self.lazy, &row, sizeof(row))
            else:
                append(self.cuts, &row, sizeof(row))
        self.count += count
        self.first_entry, self.label_number = self.entry_count(), NO_LABEL
        return 0

    cdef int32_t reopen_condition(self, Section section, int32_t* value) noexcept nogil:
        """If the last row is "b = 0" or "b = 1", take it back but for its label, and return b. Else ABSENT."""
        self.catch_up()
        cdef int64_t row = self.count - 1, entry = (<int64_t*>self.starts.data)[row]
        cdef double side = (<double*>self.lower.data)[row]
        if self.entry_count() != entry + 1 or (<double*>self.values.data)[entry] != 1:
            return ABSENT
        if side != (<double*>self.upper.data)[row] or (side != 0 and side != 1):
            return ABSENT
        value[0] = <int32_t>side
        cdef LabelledRows* last = self.last_labelled()
        if last != NULL:
            last.count -= 1
            self.labelled_count -= 1
            self.label_number = last.first_label + last.count
            self.labelled.size -= 0 if last.count else sizeof(LabelledRows)
        self.count, self.first_entry = row, entry
        self.keep_entries(entry)
        self.starts.size -= sizeof(int64_t)
        self.lower.size = self.upper.size = row * sizeof(double)
        self.lazy.size -= sizeof(int32_t) * (section == LAZY_ROWS)
        self.cuts.size -= sizeof(int32_t) * (section == CUT_ROWS)
        return (<int32_t*>self.columns.data)[entry]

    cdef int name_rows(self, NameTable names, Word objective) except -1 nogil:
        """Give each row its label. A row without one gets c and its position, with underscores until that is new."""
        cdef int64_t row
        cdef char* text
        cdef Word name
        cdef const LabelledRows* labelled = <LabelledRows*>self.labelled.data
        for row in range(self.count):
            if <char*>labelled < self.labelled.data + self.labelled.size and row >= labelled.first_row:
                names.append_name(name_at(&self.labels.index, labelled.first_label + row - labelled.first_row))
                labelled += row + 1 == labelled.first_row + labelled.count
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
