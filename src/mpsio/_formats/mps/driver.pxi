# Joins the fast and the general path into one parser of chunks, for the pipeline to drive.
#
# Uses fast/chunk.pxd, `LineReader` from general/lines.pxi, `Store`, and `apply_run` from store/apply.pxi.
# Gives `Parser`.

cimport cython
from libc.float cimport DBL_MAX
from libc.stdint cimport int64_t
from libc.string cimport memcmp

from mpsio._formats.mps.fast.chunk cimport (
    BOUND_LINES,
    COLUMN_LINES,
    NO_LINES,
    PRODUCT_LINES,
    ROW_LINES,
    ROW_VALUE_LINES,
    BoundRules,
    Grammar,
    LookAhead,
    Spacing,
    View,
    borrow_chunk,
    choose_loop,
    return_chunk,
)
from mpsio._native.buffers cimport carry_out, count_of, pin_targets
from mpsio._native.fields cimport next_line
from mpsio._native.names cimport word_at
from mpsio._native.pipeline cimport ChunkParser
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter, is_reported


cdef Grammar grammar_of(Section section) noexcept nogil:
    if section == Section.ROWS:
        return ROW_LINES
    if section == Section.COLUMNS:
        return COLUMN_LINES
    if section == Section.BOUNDS:
        return BOUND_LINES
    if section == Section.QUADRATIC:
        return PRODUCT_LINES
    return ROW_VALUE_LINES if has_sets(section) else NO_LINES


@cython.final
cdef class Parser(ChunkParser):
    cdef Store store
    cdef Reporter reporter
    cdef LineReader lines
    cdef list chunks
    cdef bint has_fast_path
    cdef LookAhead look_ahead
    cdef Section viewed_section  # UNKNOWN while the fast path is off
    cdef View view  # changes during a commit
    cdef View published  # changes only under the pipeline's lock

    def __cinit__(self, Store store, outline, instruction_set, bint has_fast_path):
        cdef const Rules* rules = &store.rules
        self.store = store
        self.reporter = store.reporter
        self.reporter.line = 1
        self.lines = LineReader(store, outline)
        self.chunks = []
        self.has_fast_path = has_fast_path
        self.look_ahead = choose_loop(instruction_set)
        self.viewed_section = Section.UNKNOWN
        self.view.accepts_blank_lines = not is_reported(self.reporter, Fault.BLANK_LINE)
        self.view.accepts_unnamed_sets = not is_reported(self.reporter, Fault.NO_SET_NAME)
        self.view.accepts_markers = not rules.card_images
        self.view.accepts_needless_values = not is_reported(self.reporter, Fault.NEEDLESS_BOUND_VALUE)
        self.view.accepts_huge_numbers = not is_reported(self.reporter, Fault.HUGE_NUMBER)
        if rules.limits_names:
            self.view.name_characters = store.rules.name_characters
        self.view.bounds = BoundRules(
            effects=&EFFECTS[0],
            types=rules.bound_types,
            default_lower=rules.default_lower,
            default_upper=rules.default_upper,
            infinity=rules.infinity,
            least_upper=0 if rules.negative_upper == NegativeUpper.FREE_ANY_LOWER else -DBL_MAX,
        )
        self.published = self.view

    cdef object new_parsed(self):
        self.chunks.append(borrow_chunk())
        return self.chunks[len(self.chunks) - 1]

    cdef int64_t publish(self) noexcept nogil:
        if self.published.epoch != self.view.epoch:
            self.published = self.view
        return self.view.epoch

    cdef void assume(self, void* parsed) noexcept nogil:
        (<ParsedChunk>parsed).view = self.published

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        self.look_ahead(<ParsedChunk>parsed, start, end)
        return (<ParsedChunk>parsed).stop < end

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        self.commit_text(<ParsedChunk>parsed, end)
        (<ParsedChunk>parsed).copies.swap(self.store.copies)
        pin_targets((<ParsedChunk>parsed).copies)
        return 0

    cdef int commit_text(self, ParsedChunk chunk, Text text_end) except -1 nogil:
        """Apply what was prepared, and then parse the rest of the text with each new view."""
        cdef Py_ssize_t reach = text_end - chunk.start
        cdef Text start, end, place = self.apply_chunk(chunk, text_end)
        while place < text_end:
            if self.view.epoch != self.published.epoch and self.view.grammar != NO_LINES:
                self.team.announce()
            carry_out(self.store.copies, False)
            start, end = place, next_line(place + reach) if reach < text_end - place - 1 else text_end
            chunk.view = self.view
            self.look_ahead(chunk, start, end)
            place = self.apply_chunk(chunk, text_end)
            # Work that was thrown away must stay in proportion to the text read, or time would be quadratic.
            if place < chunk.stop and chunk.view.grammar != NO_LINES:
                reach = place - start
            elif place >= end:
                reach = 2 * (place - start)
        return 0

    cdef void deliver(self, void* parsed) noexcept nogil:
        carry_out((<ParsedChunk>parsed).copies, True)

    cdef int finish(self) except -1 nogil:
        if self.store.section == Section.TRAILER:
            self.store.settle_bounds(self.team)
        return 0

    def close(self):
        """Call once every chunk is delivered. Ends any last section, and does not report open markers."""
        while self.chunks:
            return_chunk(self.chunks.pop())
        self.store.matrix.in_markers = self.store.in_set = False
        self.store.cones.kind = -1
        close_section(self.store, word_at(NULL, 0))

    cdef Text apply_chunk(self, ParsedChunk chunk, Text end) except NULL nogil:
        """Apply the runs and read the gaps between them, in order, until the view changes. Returns how far."""
        cdef Text place = chunk.start
        cdef const Run* run
        cdef int64_t first_line, epoch = self.view.epoch
        cdef size_t i
        self.store.saw_odd_bytes |= chunk.saw_odd_bytes
        for i in range(count_of(chunk.runs, sizeof(Run))):
            run = <Run*>chunk.runs.data + i
            place = self.read_gap(place, run.start)
            if self.view.epoch != epoch:
                return place
            self.reporter.line_start = place
            first_line = self.reporter.line
            if run.count >= FEWEST_TO_ESTIMATE_FROM and chunk.view.grammar == COLUMN_LINES:
                self.store.matrix.reserve_like(chunk, run, self.team.text_left + (end - run.start))
            elif run.count >= FEWEST_TO_ESTIMATE_FROM and chunk.view.grammar == ROW_LINES:
                self.store.rows.reserve_like(chunk, run, self.team.text_left)
            if apply_run(self.store, chunk, run):
                self.reporter.line = first_line + run.line_count
                place = run.end
        place = self.read_gap(place, chunk.stop)
        # Another look ahead would stop at each unindented line again.
        while place < end and place[0] > c' ':
            place = self.read_gap(place, place + 1)
        return place

    cdef Text read_gap(self, Text place, Text end) except NULL nogil:
        """Read lines by the general path, up to `end` or until the view changes. Returns how far."""
        cdef int64_t epoch = self.view.epoch
        while place < end and self.view.epoch == epoch:
            place = self.lines.read_line(place, self.team)
            self.update_view()
        return place

    cdef Section fast_section(self) noexcept nogil:
        """The section whose lines the fast path can read now, or UNKNOWN."""
        cdef Section section = self.store.section
        cdef const SetChoice* choice
        cdef bint is_known
        if not self.has_fast_path:
            return Section.UNKNOWN
        if declares_rows(section):
            return Section.ROWS
        # When errors are collected, a name may stand twice, and a guess at the next could find either.
        if section > Section.COLUMNS and (
            self.reporter.counts[<int>Fault.REPEAT_ROW] or self.reporter.counts[<int>Fault.SPLIT_COLUMN]
        ):
            return Section.UNKNOWN
        if has_sets(section):
            choice = current_choice(self.store)
            is_known = choice.name.length or (choice.has_lines and self.view.accepts_unnamed_sets)
            return section if is_known else Section.UNKNOWN
        return section if section == Section.COLUMNS or section == Section.QUADRATIC else Section.UNKNOWN

    cdef Spacing spacing(self) noexcept nogil:
        cdef const Rules* rules = &self.store.rules
        cdef bint has_blank_names = self.store.has_blank_names
        return Spacing(
            indent=self.lines.indent,
            is_fixed=has_blank_names or rules.layout == Layout.FIXED or rules.card_images,
            joins_names=(
                has_blank_names and not rules.card_images and not is_reported(self.reporter, Fault.BLANK_IN_NAME)
            ),
        )

    cdef void update_view(self) noexcept nogil:
        """Start a new epoch if the last line has changed what the fast path must know."""
        cdef Section section = self.fast_section()
        cdef Spacing spacing = self.spacing()
        if section == self.viewed_section and (
            section == Section.UNKNOWN or memcmp(&spacing, &self.view.spacing, sizeof(Spacing)) == 0
        ):
            return
        self.view.epoch += 1
        self.viewed_section, self.view.grammar, self.view.spacing = section, grammar_of(section), spacing
        self.view.accepts_tabs = not spacing.is_fixed and not is_reported(self.reporter, Fault.TAB)
        # A name table enters the view only once it is complete, because other threads will read it.
        if Section.COLUMNS <= section <= Section.QUADRATIC:
            self.view.rows = self.store.rows.names.index
            if not is_reported(self.reporter, Fault.REPEAT_DROPPED_ENTRY):  # else the general path reads those entries
                self.view.free_rows = self.store.rows.free_names.index
            if not self.store.rules.keep_free_rows:
                self.view.objective = self.store.rows.objective
        if Section.COLUMNS < section <= Section.QUADRATIC:
            self.view.columns = self.store.matrix.names.index
        if has_sets(section):
            self.view.set_name = current_choice(self.store).name
