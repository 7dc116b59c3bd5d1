# Applies the mentions and events of one chunk after another, and holds all that is known of the model.
#
# Uses sections.pxi, terms.pxi, grammar/chunk.pxi, fast/runs.pxi, assembly.pxd and the other files of store/. Gives
# `Store`.

cdef struct Indicator:
    int32_t row
    int32_t column
    int32_t value
    int32_t kind


cdef struct DirectivePlace:
    int64_t line
    int64_t rows_before
    int64_t sets_before


cdef struct Statement:
    # What the store knows of the statement that is being read.
    bint has_lead
    int lead_comparison
    double lead
    bint has_products
    bint is_conditional
    double bracket_sign  # 0 outside brackets
    int32_t first_factor  # or ABSENT between products
    double factor_value
    int32_t column  # the last one that a bound or a list has named, or ABSENT
    int may_follow  # a bit for each Comparison that may go on with that column
    bint may_be_condition  # the statement before was a plain row


@cython.final
cdef class Store:
    cdef Rules rules
    cdef Faults faults
    cdef ColumnNames names
    cdef Headers headers
    cdef Bounds bounds
    cdef Rows rows
    cdef Matrix matrix
    cdef QuadraticTerms products
    cdef Groups sets
    cdef Buffer costs, indicators, objective_name, directives, directive_places
    cdef double offset
    cdef bint is_max, has_objective, has_set

    cdef Section section
    cdef Statement statement
    cdef int64_t known_columns  # in the sections that should name no new ones

    def __cinit__(self, Faults faults, int64_t expected_size):
        cdef bint expects_much = expected_size >= tuning.min_large_size
        self.faults, self.names, self.matrix = faults, ColumnNames(expects_much, expected_size), Matrix()
        self.headers, self.bounds, self.rows = Headers(faults), Bounds(faults), Rows(faults, expects_much)
        self.bounds.rules = self.rows.rules = &self.rules
        self.products, self.sets = QuadraticTerms(False), Groups()
        self.costs, self.indicators, self.objective_name = Buffer(), Buffer(), Buffer()
        self.directives, self.directive_places = Buffer(), Buffer()
        self.begin_statement()

    cdef inline void begin_statement(self) noexcept nogil:
        self.statement = Statement(
            has_lead=False, lead_comparison=0, lead=0, has_products=False, is_conditional=False, bracket_sign=0,
            first_factor=ABSENT, factor_value=0, column=ABSENT, may_follow=0, may_be_condition=False,
        )

    cdef int apply(self, ParsedChunk chunk) except -1 nogil:
        cdef const Mention* mentions = <Mention*>chunk.mentions.data
        cdef const Event* event = <Event*>chunk.events.data
        cdef const Event* last = event + count_of(chunk.events, sizeof(Event))
        cdef size_t taken = 0
        self.faults.begin_chunk(chunk.guess.line_start)
        self.number_section(chunk, event, 0)
        while event < last:
            if taken < event.mention:
                self.take_mentions(mentions + taken, mentions + event.mention)
            taken = event.mention + (event.kind == LABEL or event.kind == SET or event.kind == MEMBER)
            if event.kind == RUN:
                self.take_run(chunk.runs, <Run*>chunk.runs.runs.data + event.code)
            else:
                self.take_event(event, mentions + event.mention)
            if event.kind == HEADER:
                self.number_section(chunk, event + 1, event.wanted)
            event += 1
        if taken < count_of(chunk.mentions, sizeof(Mention)):
            self.take_mentions(mentions + taken, mentions + count_of(chunk.mentions, sizeof(Mention)))
        self.faults.first_line += chunk.line_count
        return 0

    cdef int number_section(self, ParsedChunk chunk, const Event* event, size_t first) except -1 nogil:
        """Number the wanted names from `first` on, up to the next header or the chunk's end."""
        cdef const Event* last = <Event*>chunk.events.data + count_of(chunk.events, sizeof(Event))
        while event < last and event.kind != HEADER:
            event += 1
        self.names.number(chunk, first, event.wanted if event < last else count_of(chunk.wanted, sizeof(Wanted)))
        if holds_expressions(self.section):
            return extend_with_zeros(self.rows.places, self.names.count() * sizeof(uint32_t))
        return self.bounds.make_room(self.names.count())

    cdef int take_run(self, Runs runs, const Run* run) except -1 nogil:
        if run.kind == MORE_TERMS:
            return self.rows.add_run_of_terms(runs, run)
        if run.kind == MORE_PRODUCTS:
            return self.add_run_of_products(runs, run)
        self.begin_statement()
        if run.kind == WHOLE_ROWS:
            self.statement.may_be_condition = True
            return self.rows.add_run_of_rows(runs, run, self.section)
        cdef const int32_t* columns = <int32_t*>runs.columns.data
        cdef const Bound* bound = <Bound*>runs.bounds.data + run.first.bounds
        cdef uint32_t entry
        for entry in range(run.first.entries, run.end.entries):
            if unlikely(columns[entry] >= self.known_columns):
                self.note_if_new(columns[entry], runs.name(entry))
            if run.kind == WHOLE_BOUNDS:
                self.bounds.set_both(columns[entry], bound + (entry - run.first.entries), runs, entry)
            else:
                self.bounds.declare(columns[entry], self.section, runs.name(entry))
        self.follow_column(columns[run.end.entries - 1])
        return 0

    cdef inline void follow_column(self, int32_t column) noexcept nogil:
        """Remember the column that a bound or a list has just named."""
        self.statement.column = column
        self.statement.may_follow = 1 << GREATER if self.section != BOUNDS else 0

    cdef inline int take_mentions(self, const Mention* item, const Mention* end) except -1 nogil:
        if holds_expressions(self.section):
            self.statement.may_be_condition = False
            return self.add_products(item, end) if self.statement.bracket_sign else self.rows.add_terms(item, end)
        while item < end:
            self.note_if_new(item.column, mentioned(item))
            if self.section != BOUNDS:
                self.bounds.declare(item.column, self.section, mentioned(item))
            self.follow_column(item.column)
            item += 1
        return 0

    cdef inline int note_if_new(self, int32_t column, Word word) except -1 nogil:
        if column >= self.known_columns:
            self.known_columns = column + 1
            self.faults.report(Fault.NEW_COLUMN, word, column)
        return 0

    cdef inline void add_product(self, int32_t first, int32_t second, double value) noexcept nogil:
        """In the objective, [a x * y] / 2 gives Q the entry a / 2 twice. So does [a x * y] in a row's matrix."""
        value *= self.statement.bracket_sign
        self.products.add(first, second, value if first == second else value / 2, self.products.first_line)

    cdef int add_products(self, const Mention* item, const Mention* end) except -1 nogil:
        cdef Statement* statement = &self.statement
        cdef int32_t second
        self.products.make_room(end - item)
        while item < end:
            if statement.first_factor == ABSENT:
                statement.first_factor, statement.factor_value = item.column, item.value
            else:
                second = statement.first_factor if item.column == SAME_COLUMN else item.column
                self.add_product(statement.first_factor, second, statement.factor_value)
                statement.first_factor = ABSENT
            item += 1
        return 0

    cdef int add_run_of_products(self, Runs runs, const Run* run) except -1 nogil:
        cdef const int32_t* columns = <int32_t*>runs.columns.data
        cdef size_t entry = run.first.entries
        self.products.make_room((run.end.entries - entry) // 2)
        while entry < run.end.entries:
            self.add_product(columns[entry], columns[entry + 1], (<double*>runs.values.data)[entry])
            entry += 2
        return 0

    cdef inline int take_event(self, const Event* event, const Mention* own) except -1 nogil:
        cdef Statement* statement = &self.statement
        cdef EventKind kind = event.kind
        if kind == LABEL and self.section != OBJECTIVE:
            self.rows.set_label(mentioned(own), event.word)
        elif kind == ROW_END or kind == EMPTY_ROW_END:
            self.end_row(event)
        elif kind == LEFT_BOUND or kind == RIGHT_BOUND or kind == SECOND_BOUND:
            if kind == SECOND_BOUND and not statement.may_follow >> event.code & 1:
                return self.faults.report(Fault.BAD_BOUND, event.word)
            statement.may_follow = 1 << mirrored(event.code) if kind == LEFT_BOUND and event.code != EQUAL else 0
            self.bounds.set(statement.column, event.code, event.value, event.word)
        else:
            self.take_rare_event(event, own)
        return 0

    cdef int take_rare_event(self, const Event* event, const Mention* own) except -1 nogil:
        cdef Statement* statement = &self.statement
        cdef EventKind kind = event.kind
        if kind == FAULT:
            self.faults.report(<Fault>event.code, event.word)
            if event.code < <int>Fault.NON_BREAKING_SPACE:  # an error, after which the statement is skipped
                self.rows.drop_open_row()
                self.begin_statement()
        elif kind == HEADER:
            self.change_section(event)
        elif kind == DIRECTIVE:
            append(self.directives, event.word.text, event.word.length)
            extend(self.directives, 1)[0] = c'\n'
            (<DirectivePlace*>extend(self.directive_places, sizeof(DirectivePlace)))[0] = DirectivePlace(
                line=self.faults.first_line + event.line, rows_before=self.rows.count,
                sets_before=self.sets.names.index.count,
            )
        elif kind == LABEL:
            append(self.objective_name, own.text, own.length)
        elif kind == CONSTANT:
            self.offset += event.value
            self.faults.report(
                Fault.OBJECTIVE_CONSTANT if isfinite(self.offset) else Fault.INFINITE_COEFFICIENT, event.word
            )
        elif kind == LEAD:
            statement.has_lead, statement.lead_comparison, statement.lead = True, event.code, event.value
        elif kind == BRACKET_OPEN:
            statement.bracket_sign, statement.has_products = event.value, True
            self.products.begin(OBJECTIVE_OWNER if self.section == OBJECTIVE else self.rows.count, False, 0)
        elif kind == BRACKET_CLOSE:
            statement.bracket_sign = 0
        elif kind == INDICATOR:
            self.add_indicator(event)
        elif kind == FREE:
            self.bounds.set_free(statement.column, event.word)
        elif kind == SET_ROW_END:
            self.end_set_row(event)
        elif kind == SET:
            self.sets.begin(mentioned(own), event.code, 0)
            self.has_set = True
        elif self.has_set:
            self.note_if_new(own.column, event.word)
            self.sets.add(own.column, own.value)
        else:
            self.faults.report(Fault.NO_SOS_HEADER, event.word)
        return 0

    cdef inline int end_row(self, const Event* event) except -1 nogil:
        cdef Statement* statement = &self.statement
        cdef double side = as_bound(event.value, &self.rules)
        cdef double lower = -INFINITY if event.code == LESS else side
        cdef double upper = INFINITY if event.code == GREATER else side
        cdef bint is_plain = not (statement.has_lead or statement.has_products or statement.is_conditional)
        if statement.has_lead and event.kind == ROW_END:
            if event.code == EQUAL or statement.lead_comparison != mirrored(event.code):
                self.faults.report(Fault.BAD_RANGE, event.word)
            elif event.code == LESS:
                lower = as_bound(statement.lead, &self.rules)
            else:
                upper = as_bound(statement.lead, &self.rules)
            self.faults.report(Fault.RANGED_ROW, event.word)
        if lower > upper or lower == INFINITY or upper == -INFINITY:
            self.faults.report(Fault.CROSSED_ROW, event.word)
        self.rows.close_row(lower, upper, self.section)
        self.begin_statement()
        statement.may_be_condition = is_plain
        return 0

    cdef int add_indicator(self, const Event* event) except -1 nogil:
        cdef Indicator indicator = Indicator(row=0, column=ABSENT, value=0, kind=event.code)
        if self.statement.may_be_condition:
            indicator.column = self.rows.reopen_condition(self.section, &indicator.value)
        self.statement.is_conditional, self.statement.may_be_condition = True, False
        if indicator.column == ABSENT:
            return self.faults.report(Fault.BAD_INDICATOR, event.word)
        indicator.row = self.rows.count
        return append(self.indicators, &indicator, sizeof(indicator))

    cdef int end_set_row(self, const Event* event) except -1 nogil:
        """Xpress writes an ordered set as a row, whose coefficients are the weights."""
        cdef Word name = word_at(NULL, 0)
        cdef int64_t entry
        if self.statement.has_lead or self.statement.has_products or self.statement.is_conditional:
            self.faults.report(Fault.BAD_SOS, event.word)
        if self.rows.label_number != NO_LABEL:
            self.rows.catch_up()
            name = name_at(&self.rows.labels.index, self.rows.label_number)
        self.sets.begin(name, event.code, 0)
        for entry in range(self.rows.first_entry, self.rows.entry_count()):
            self.sets.add((<int32_t*>self.rows.columns.data)[entry], (<double*>self.rows.values.data)[entry])
        self.rows.drop_open_row()
        self.begin_statement()
        return 0

    cdef int close_section(self) except -1 nogil:
        cdef int64_t entry
        extend_with_zeros(self.costs, self.names.count() * sizeof(double))
        for entry in range(self.rows.first_entry, self.rows.entry_count() if self.section == OBJECTIVE else 0):
            (<double*>self.costs.data)[(<int32_t*>self.rows.columns.data)[entry]] = (
                <double*>self.rows.values.data
            )[entry]
        self.rows.drop_open_row()
        self.begin_statement()
        self.has_set, self.known_columns = False, self.names.count()
        return 0

    cdef int change_section(self, const Event* header) except -1 nogil:
        cdef Section section = <Section>header.code
        if self.section != PREAMBLE:  # where no column can stand
            self.headers.keep(header)
        if section == OBJECTIVE:
            if self.has_objective:
                self.faults.report(Fault.SEVERAL_OBJECTIVES, header.word)
            self.has_objective, self.is_max = True, header.value != 0
        self.close_section()
        self.section = section
        return 0
