"""All that is known of a model while it is read, and its handover to Python."""

cimport cython

from .names cimport ABSENT, find, word_at
from .platform cimport PADDING, Text

from .mps_terms import BOUND_TYPES

from mpsio._errors import spellings
from mpsio._parts import CONE_SIZES


cdef unsigned int bit_set(members, everything) except? 0:
    return sum([1 << bit for bit, member in enumerate(everything) if member in members]) if members else ~0U


@cython.final
cdef class Store:
    def __cinit__(self, rules, Reporter reporter):
        self.rules.layout = rules.layout
        self.rules.duplicates = rules.duplicates
        self.rules.negative_upper = rules.negative_upper
        self.rules.default_lower = rules.default_lower
        self.rules.default_upper = rules.default_upper
        self.rules.marker_upper = rules.marker_upper
        self.rules.infinity = rules.infinity
        self.rules.keep_free_rows = rules.keep_free_rows
        self.rules.card_images = rules.card_images
        self.rules.paired_bounds = rules.paired_bounds
        self.rules.mpsx_fields = rules.mpsx_fields
        self.rules.marker_in_field_4 = rules.marker_in_field_4
        self.rules.sizes_only = rules.sizes_only
        self.rules.bound_types = bit_set(rules.bound_types, BOUND_TYPES) & ((1 << len(BOUND_TYPES)) - 1)
        self.rules.cone_kinds = bit_set(rules.cone_kinds, CONE_SIZES)
        self.rules.limits_names = bool(rules.name_characters)
        cdef unsigned char character
        for character in <bytes>rules.name_characters:
            self.rules.name_characters[character] = True

        self.reporter = reporter
        self.rows = Rows(reporter)
        self.copies = Buffer.__new__(Buffer)
        self.matrix = Matrix(reporter, self.copies)
        self.bounds = Bounds(reporter)
        self.rows.rules = self.matrix.rules = self.bounds.rules = &self.rules
        self.quadratics = Quadratics(reporter, rules.mirrors_qmatrix)
        self.cones = Cones(reporter)
        self.sets = Groups()
        self.set_labels = NameTable()
        self.indicators = Buffer.__new__(Buffer)
        self.set_names = []

        cdef int i
        cdef bytes name, other
        for i, wanted in enumerate((rules.rhs, rules.ranges, rules.bounds)):
            if wanted is not None:
                name, other = spellings(wanted)
                self.keep_name(word_at(name, len(name)), &self.choices[i].name)
                self.keep_name(word_at(other, len(other)), &self.choices[i].other_spelling)
                self.choices[i].is_decided = self.choices[i].was_asked_for = True

    cdef int keep_name(self, Word name, Word* kept) except -1 nogil:
        with gil:
            padded = name.text[:name.length] + bytes(<int>PADDING)
            self.set_names.append(padded)
            kept[0] = word_at(<Text><const char*>padded, name.length)
        return 0

    cdef int32_t find_column(self, Word name) noexcept nogil:
        cdef int32_t column = find(&self.matrix.names.index, name)
        if column != ABSENT:
            return column
        column = find(&self.bounds.late_names.index, name)
        return ABSENT if column == ABSENT else column + self.matrix.names.index.count

    @property
    def column_count(self):
        return self.matrix.names.index.count

    @property
    def column_names(self):
        return self.matrix.names

    def expect_much(self):
        """Trade up to a huge page of memory for each large array against the cost of growing it."""
        cdef Buffer buffer
        cdef NameTable names
        for buffer in (
            self.matrix.rows, self.matrix.values, self.matrix.costs, self.matrix.starts, self.matrix.open_places,
            self.rows.rhs, self.rows.ranges, self.bounds.lower, self.bounds.upper,
        ):
            buffer.expects_much = True
        for names in (self.rows.names, self.matrix.names):
            names.text.expects_much = names.offsets.expects_much = names.old_slots.expects_much = True

    def put_off_indexing(self):
        self.rows.names.put_off(self.copies)
        self.matrix.names.put_off(self.copies)

    def declares_column(self, bytes name):
        return self.matrix.names.position(name) != ABSENT

    def chosen_sets(self):
        """The names of the RHS, RANGES and BOUNDS sets that were read; None for one that was not."""
        cdef SetChoice choice
        cdef list names = []
        for choice in self.choices:
            names.append(choice.found.text[:choice.found.length] if choice.was_found else None)
        return names

    def finish(self):
        """Give up everything, as a dict of arrays. No batch may be left undelivered."""
        cdef dict parts = {"saw_odd_bytes": self.saw_odd_bytes, "objective_row": self.rows.objective_row}
        cdef int64_t row_count = self.rows.names.index.count
        self.rows.names.drop_index()
        self.matrix.names.drop_index()
        self.matrix.open_places.release()
        parts["c"], parts["values"], parts["rows"], parts["starts"] = self.matrix.finish(self.bounds.late_names)
        parts["col_lower"], parts["col_upper"], parts["integrality"] = self.bounds.finish()
        parts["marker_defaults"] = self.bounds.marker_defaults
        parts["row_lower"], parts["row_upper"], parts["lazy_rows"], parts["cut_rows"] = self.rows.finish()
        parts["objective_rhs"] = self.rows.objective_rhs
        parts["Q"], parts["quadratic_rows"] = self.quadratics.finish(row_count, self.matrix.names.index.count)
        parts["summed_pairs"] = self.quadratics.terms.summed_pairs
        parts["cones"] = self.cones.groups.finish()
        parts["sos"] = self.sets.finish()
        parts["indicators"] = self.indicators.to_array("i4").reshape(-1, 4).tolist() if self.indicators.size else []
        parts["row_names"] = self.rows.names.to_arrays()
        parts["col_names"] = self.matrix.names.to_arrays()
        return parts
