# Joins the grammar and the store into one parser of chunks, for the pipeline to drive.
#
# Uses `parse`, `guess_start` and `ParsedChunk` from grammar/, `Store` and `Faults` from store/, and `poll_signals`
# from caller.pxd. Gives `Parser`.

cdef enum:
    BYTES_BETWEEN_SIGNAL_CHECKS = 1 << 20  # within one chunk, which a single line can make huge


@cython.final
cdef class Parser(ChunkParser):
    """The reporter may be sent a chunk's faults in any order. `sort_faults` is called after each such chunk."""

    cdef Store store
    cdef Faults faults
    cdef object sort_faults
    cdef State state
    cdef ParsedChunk scratch  # for the text that the commit parses itself
    cdef Buffer held_name
    cdef int64_t epoch
    cdef Section published_section  # changes only under the pipeline's lock
    cdef bint puts_off_labels
    cdef readonly bint may_repeat_label  # which is only known at the end, if the labels were put off

    def __cinit__(self, Rules rules, Reporter reporter, sort_faults, int64_t expected_size, bint puts_off_labels):
        """With `puts_off_labels`, the labels are indexed at the end, on all threads, and no repeat is reported."""
        self.faults, self.sort_faults = Faults(reporter), sort_faults
        self.store = Store(self.faults, expected_size)
        self.store.rules = rules
        self.scratch, self.held_name = self.new_parsed(), Buffer()
        self.state.section, self.state.phase, self.state.open_range = PREAMBLE, START, NO_COMPARISON
        self.puts_off_labels = puts_off_labels
        if puts_off_labels:
            self.store.rows.labels.put_off(self.store.rows.copies)

    @property
    def section(self):
        return SECTION_NAMES[<int>self.store.section]

    @property
    def has_begun(self):
        """Whether any keyword has been read."""
        return self.store.section != PREAMBLE

    def column_name(self, int64_t column):
        return self.store.names.name_of(column)

    cdef object new_parsed(self):
        cdef ParsedChunk chunk = ParsedChunk(self.store.names)
        chunk.rules = self.store.rules
        return chunk

    cdef int64_t publish(self) noexcept nogil:
        self.published_section = self.state.section
        return self.epoch

    cdef void assume(self, void* parsed) noexcept nogil:
        (<ParsedChunk>parsed).guess.section = self.published_section

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        cdef State guess = (<ParsedChunk>parsed).guess
        (<ParsedChunk>parsed).start = NULL
        start = guess_start(&guess, start, end)
        if start == NULL or not (<ParsedChunk>parsed).rules.has_fast_path:
            return False
        parse(<ParsedChunk>parsed, &guess, start, end)
        return (<ParsedChunk>parsed).has_header

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        self.state.line_start, self.state.is_line_start = start, True
        if (<ParsedChunk>parsed).start != NULL:
            self.parse_in_order(start, (<ParsedChunk>parsed).start)
            start = (<ParsedChunk>parsed).start
            if is_as_guessed(&self.state, &(<ParsedChunk>parsed).guess):
                self.take(<ParsedChunk>parsed)
                start = (<ParsedChunk>parsed).stop
        self.parse_in_order(start, end)
        (<ParsedChunk>parsed).copies.swap(self.store.rows.copies)
        pin_targets((<ParsedChunk>parsed).copies)
        return 0

    cdef void deliver(self, void* parsed) noexcept nogil:
        carry_out((<ParsedChunk>parsed).copies, True)

    cdef int parse_in_order(self, Text place, Text end) except -1 nogil:
        cdef Text checked = place
        while place < end:
            parse(self.scratch, &self.state, place, end)
            self.take(self.scratch)
            carry_out(self.store.rows.copies, False)  # before their source is used again
            place = self.scratch.stop
            if place - checked > BYTES_BETWEEN_SIGNAL_CHECKS:
                checked = place
                poll_signals()
        return 0

    cdef int take(self, ParsedChunk chunk) except -1 nogil:
        self.store.apply(chunk)
        self.state = chunk.state
        cdef Word held = self.state.held
        if holds_name(self.state.phase) and held.text != <Text>self.held_name.data:  # its text will soon be gone
            self.held_name.size = 0
            append(self.held_name, held.text, held.length)
            extend(self.held_name, 1)[0] = c'\n'
            self.state.held.text = <Text>self.held_name.data
        if chunk.has_header:
            self.epoch += 1
            self.team.announce()
        return self.sort_new_faults() if self.faults.has_news else 0

    cdef int sort_new_faults(self) except -1 with gil:
        self.faults.has_news = False
        self.sort_faults()
        return 0

    cdef int finish(self) except -1 nogil:
        cdef Word nowhere = word_at(NULL, 0)
        self.scratch.clear(&self.state, NULL)
        end_section(self.scratch, nowhere)
        if self.state.section == PREAMBLE and self.state.phase == START:
            fail(self.scratch, Fault.EMPTY_FILE, nowhere)
        self.take(self.scratch)
        self.store.close_section()
        if self.state.section != PREAMBLE:
            if not self.store.has_objective:
                self.faults.report(Fault.NO_OBJECTIVE, nowhere)
            if self.state.section != TRAILER:
                self.faults.report(Fault.NO_END, nowhere)
        self.store.headers.report_columns(self.store.names.table)
        self.store.bounds.make_room(self.store.names.count())
        self.store.bounds.finish(self.team)
        self.sort_new_faults()
        # The matrix is about to be held twice, so first free the tables that are no longer searched.
        self.store.names.table.drop_index()
        if self.puts_off_labels and not self.store.rows.labels.resume(self.team):
            self.may_repeat_label = True
            return 0
        if self.store.rows.has_only_labels():
            self.store.rows.labels.drop_index()
        return self.store.matrix.fill(self.store.rows, self.store.names.count(), self.team)

    def objective(self):
        """Its name, its constant, and whether it is maximised."""
        return contents(self.store.objective_name), self.store.offset, self.store.is_max

    def directives(self):
        """Their texts, each with a line feed, and for each its line and the rows and sets before it."""
        return contents(self.store.directives), self.store.directive_places.to_array(int64).reshape(-1, 3)

    def arrays(self):
        """Hand all arrays over, once the pipeline has run and no error was reported."""
        cdef Store store = self.store
        cdef Word objective = word_at(<Text>store.objective_name.data, store.objective_name.size)
        hessian, row_terms = store.products.finish(store.rows.count, store.names.count())
        if store.products.overflows.count:
            self.faults.reporter.report_line(Fault.QUADRATIC_OVERFLOW, 0, 1, 0)
            self.sort_faults()
        return ModelArrays(
            store.costs.to_array(float64),
            store.matrix.values.to_array(float64), store.matrix.rows.to_array(int32),
            store.matrix.starts.to_array(uint32),
            store.bounds.lower.to_array(float64), store.bounds.upper.to_array(float64),
            store.bounds.flags.to_array(uint8),
            store.rows.lower.to_array(float64), store.rows.upper.to_array(float64),
            store.rows.lazy.to_array(int32), store.rows.cuts.to_array(int32),
            hessian, row_terms, [], store.sets.finish(), store.indicators.to_array(int32),
            store.rows.name_arrays(objective), store.names.table.to_arrays(),
        )


cdef inline bint holds_name(Phase phase) noexcept nogil:
    return phase == HELD or phase >= SOS_NAMED


cdef bytes contents(Buffer buffer):
    return buffer.data[:buffer.size] if buffer.size else b""
