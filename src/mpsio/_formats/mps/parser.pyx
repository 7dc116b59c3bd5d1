"""Joins the fast and the general path into one parser of chunks, for mpsio._pipeline to drive."""

cimport cython
from libc.stdint cimport int64_t

from .buffers cimport count_of
from .copies cimport carry_out, pin_targets
from .fields cimport Span, choose_finder, next_line
from .mps_apply cimport apply_run, close_section
from .mps_batch cimport Batch, Run, View, keep_spare, take_spare
from .mps_fast cimport look_ahead
from .mps_lines cimport LineReader
from .mps_report cimport Reporter, heeds
from .mps_store cimport Store, current_choice, declares_rows, has_sets
from .mps_terms cimport Fault, Layout, Section
from .names cimport word_at
from .platform cimport Text


@cython.final
cdef class Parser:
    cdef Store store
    cdef Reporter reporter
    cdef LineReader lines
    cdef list batches
    cdef bint has_fast_path
    cdef View view  # changes during a commit
    cdef View published  # changes between commits, under the GIL

    def __cinit__(self, Store store, outline, instruction_set, bint has_fast_path):
        self.store = store
        self.reporter = store.reporter
        self.reporter.line = 1
        self.lines = LineReader(store, outline)
        self.batches = []
        self.has_fast_path = has_fast_path
        self.view.section = Section.UNKNOWN
        self.view.find_fields = choose_finder(instruction_set)
        self.view.rules = &store.rules
        self.view.takes_blank_lines = not heeds(self.reporter, Fault.BLANK_LINE)
        self.view.takes_needless_values = not heeds(self.reporter, Fault.NEEDLESS_BOUND_VALUE)
        self.published = self.view

    @property
    def epoch(self):
        return self.published.epoch

    def new_batch(self):
        self.batches.append(take_spare())
        return self.batches[len(self.batches) - 1]

    def prepare(self, Batch batch not None, Span span not None):
        cdef View view = self.published
        with nogil:
            look_ahead(batch, &view, span.start, span.end)
        return view.epoch

    def commit(self, Batch batch not None, Span span not None):
        cdef Text start, end, place = span.start
        cdef Py_ssize_t reach = span.end - span.start
        with nogil:
            if batch.view.epoch == self.view.epoch:
                place = self.take_batch(batch, span.end)
            while place < span.end:
                carry_out(self.store.copies, False)
                start, end = place, next_line(place + reach) if reach < span.end - place - 1 else span.end
                look_ahead(batch, &self.view, start, end)
                place = self.take_batch(batch, span.end)
                # Work that was thrown away must stay in proportion to the text taken, or time would be quadratic.
                if place < batch.stop and batch.view.section != Section.UNKNOWN:
                    reach = place - start
                elif place >= end:
                    reach = 2 * (place - start)
        self.published = self.view
        batch.copies.swap(self.store.copies)
        pin_targets(batch.copies)
        return True

    def deliver(self, Batch batch not None):
        if batch.copies.size:
            with nogil:
                carry_out(batch.copies, True)

    def close(self):
        """Call once every batch is delivered. Ends any last section, with no remark on open markers."""
        while self.batches:
            keep_spare(self.batches.pop())
        self.store.matrix.in_markers = self.store.in_set = False
        self.store.cones.kind = -1
        close_section(self.store, word_at(NULL, 0))

    cdef Text take_batch(self, Batch batch, Text end) except NULL nogil:
        """Take the runs and the lines between them, in order, until the view changes. Returns how far."""
        cdef Text place = batch.start
        cdef const Run* run
        cdef int64_t first_line, epoch = self.view.epoch
        cdef size_t i
        self.store.saw_odd_bytes |= batch.saw_odd_bytes
        for i in range(count_of(batch.runs, sizeof(Run))):
            run = <Run*>batch.runs.data + i
            place = self.take_lines(place, run.start)
            if self.view.epoch != epoch:
                return place
            self.reporter.line_start = place
            first_line = self.reporter.line
            if apply_run(self.store, batch, run):
                self.reporter.line = first_line + run.line_count
                place = run.end
        place = self.take_lines(place, batch.stop)
        # Another look ahead would stop at each unindented line again.
        while place < end and place[0] > c' ':
            place = self.take_lines(place, place + 1)
        return place

    cdef Text take_lines(self, Text place, Text end) except NULL nogil:
        cdef int64_t epoch = self.view.epoch
        while place < end and self.view.epoch == epoch:
            place = self.lines.read_line(place)
            self.update_view()
        return place

    cdef Section fast_section(self) noexcept nogil:
        """The section whose lines the fast path can take now, or UNKNOWN."""
        cdef Section section = self.store.section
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
            return section if current_choice(self.store).name.length else Section.UNKNOWN
        return section if section == Section.COLUMNS or section == Section.QUADRATIC else Section.UNKNOWN

    cdef void update_view(self) noexcept nogil:
        cdef Section section = self.fast_section()
        cdef bint aligned_only = (
            self.store.has_blank_names or self.store.rules.layout == Layout.FIXED or self.store.rules.card_images
        )
        if section == self.view.section and (
            section == Section.UNKNOWN
            or (aligned_only == self.view.aligned_only and self.lines.indent == self.view.indent)
        ):
            return
        self.view.epoch += 1
        self.view.section = section
        self.view.indent = self.lines.indent
        self.view.aligned_only = aligned_only
        self.view.takes_tabs = not aligned_only and not heeds(self.reporter, Fault.TAB)
        # A table is shown only once it is complete: other threads will read it while this one goes on.
        if Section.COLUMNS <= section <= Section.QUADRATIC:
            self.view.rows = self.store.rows.names.index
            if not heeds(self.reporter, Fault.REPEAT_DROPPED_ENTRY):  # else the general path reads those entries
                self.view.free_rows = self.store.rows.free_names.index
            if not self.store.rules.keep_free_rows:
                self.view.objective = self.store.rows.objective
        if Section.COLUMNS < section <= Section.QUADRATIC:
            self.view.columns = self.store.matrix.names.index
        if has_sets(section):
            self.view.set_name = current_choice(self.store).name
