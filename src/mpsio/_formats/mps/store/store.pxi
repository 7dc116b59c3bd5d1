# All that is known of a model while it is read, and its handover to Python.
#
# Uses the other files of store/ but apply.pxi. Gives `Store`, `SetChoice`, `RepeatedName`, and the tests of a section.

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from mpsio._native.assembly cimport Groups
from mpsio._native.buffers cimport Buffer
from mpsio._native.names cimport ABSENT, NameTable, Word, find, word_at
from mpsio._native.pipeline cimport Team
from mpsio._native.platform cimport PADDING, Text
from mpsio._native.report cimport Reporter

from mpsio._base.errors import spellings
from mpsio._formats.arrays import ModelArrays
from mpsio._model.parts import CONE_SIZES


class RepeatedName(Exception):
    """A row or column may be declared twice, on a line that is no longer known."""


cdef enum:
    SET_KINDS = 3  # RHS, RANGES and BOUNDS
    MOST_SETTLED_PARTS = 64
    FEWEST_SETTLED_AT_ONCE = 8192  # rows and columns, for each part of that work


cdef struct Settling:
    # The last work on the bounds of the rows and the columns, which threads share.
    void* store
    int64_t part_count
    int64_t marker_defaults[MOST_SETTLED_PARTS]


cdef struct SetChoice:
    # Which set of RHS, RANGES or BOUNDS is read.
    Word name
    Word other_spelling  # of a name that was asked for: the file may be in Windows-1252
    Word found
    bint is_decided
    bint was_asked_for
    bint was_found
    bint has_lines
    bint last_was_chosen  # a line with no set name goes on with the set before it


cdef struct Indicator:
    int32_t row
    int32_t column
    int32_t value
    int32_t kind


cdef unsigned int bit_set(members, everything) except? 0:
    return sum([1 << bit for bit, member in enumerate(everything) if member in members]) if members else ~0U


@cython.final
cdef class Store:
    cdef Rules rules
    cdef readonly Reporter reporter
    cdef readonly Rows rows
    cdef Matrix matrix
    cdef Bounds bounds
    cdef Quadratics quadratics
    cdef Cones cones
    cdef Groups sets
    cdef Buffer indicators
    cdef Buffer copies  # planned by the current commit
    cdef char* set_names[2 * SET_KINDS]  # owns the text of the choices' names
    cdef int set_name_count
    cdef readonly bint has_distinct_names  # their indexing was put off, and has now found no repeat

    # Where the reading stands.
    cdef Section section
    cdef SetChoice choices[SET_KINDS]
    cdef bint has_blank_names
    cdef public bint has_sequence_numbers  # a line had a word in columns 72-80 that no reading could use
    cdef bint saw_odd_bytes
    cdef bint in_set  # an SOS header or marker is open
    cdef NameTable set_labels  # the names of the sets whose members name them, as in SETS
    cdef int64_t first_set_column
    cdef int32_t last_quadratic_column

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
        self.rules.bound_types = bit_set(rules.bound_types, BOUND_TYPES) & ((1 << BOUND_TYPE_COUNT) - 1)
        self.rules.cone_kinds = bit_set(rules.cone_kinds, CONE_SIZES)
        self.rules.limits_names = bool(rules.name_characters)
        cdef unsigned char character
        for character in <bytes>rules.name_characters:
            self.rules.name_characters[character] = True

        self.reporter = reporter
        self.copies = Buffer.__new__(Buffer)
        self.rows = Rows(reporter, self.copies)
        self.matrix = Matrix(reporter, self.copies)
        self.matrix.drops_entries = rules.drops_entries
        self.bounds = Bounds(reporter, self.copies)
        self.rows.rules = self.matrix.rules = self.bounds.rules = &self.rules
        self.quadratics = Quadratics(reporter, rules.mirrors_qmatrix)
        self.cones = Cones(reporter)
        self.sets = Groups()
        self.set_labels = NameTable()
        self.indicators = Buffer.__new__(Buffer)

        cdef int i
        cdef bytes name, other
        for i, wanted in enumerate((rules.rhs, rules.ranges, rules.bounds)):
            if wanted is not None:
                name, other = spellings(wanted)
                self.keep_name(word_at(name, len(name)), &self.choices[i].name)
                self.keep_name(word_at(other, len(other)), &self.choices[i].other_spelling)
                self.choices[i].is_decided = self.choices[i].was_asked_for = True

    def __dealloc__(self):
        for number in range(self.set_name_count):
            free(self.set_names[number])

    cdef int keep_name(self, Word name, Word* kept) except -1 nogil:
        """Copy a set's name to memory that never moves. Each choice has at most two spellings."""
        cdef char* text = <char*>calloc(name.length + PADDING, 1)
        if text == NULL:
            raise MemoryError
        self.set_names[self.set_name_count] = text
        self.set_name_count += 1
        memcpy(text, name.text, name.length)
        kept[0] = word_at(<Text>text, name.length)
        return 0

    cdef int index_names(self, Team team) except -1 nogil:
        """Build the name table that was put off: that of the rows before COLUMNS, and of the columns after it."""
        if self.rows.names.is_put_off:
            if not self.rows.names.resume(team) or self.rows.names_free_row_twice():
                raise RepeatedName
        elif self.matrix.names.is_put_off and self.section == Section.COLUMNS:
            if not self.matrix.names.resume(team):
                raise RepeatedName
            self.has_distinct_names = True
        return 0

    cdef void settle_bounds(self, Team team) noexcept nogil:
        """Do, on all threads, the parts of `finish` that report nothing."""
        cdef Settling work
        cdef int64_t part, count = self.rows.kinds.size + self.bounds.flags.size
        work.store = <void*>self
        work.part_count = min(count // FEWEST_SETTLED_AT_ONCE + 1, <int64_t>MOST_SETTLED_PARTS)
        self.rows.is_settled, self.bounds.has_defaults = True, not self.bounds.suspects.size
        team.share(settle_part, &work, work.part_count)
        for part in range(work.part_count if self.bounds.has_defaults else 0):
            self.bounds.marker_defaults += work.marker_defaults[part]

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
    def entry_count(self):
        return self.matrix.entry_count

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
            names.text.expects_much = names.offsets.expects_much = names.slots.expects_much = True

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
        """Hand all arrays over, as `ModelArrays`. Every chunk must have been delivered."""
        self.rows.names.drop_index()
        self.matrix.names.drop_index()
        self.matrix.open_places.release()
        return ModelArrays(
            *self.matrix.finish(self.bounds.late_names),
            *self.bounds.finish(),
            *self.rows.finish(),
            *self.quadratics.finish(self.rows.names.index.count, self.matrix.names.index.count),
            self.cones.groups.finish(),
            self.sets.finish(),
            self.indicators.to_array(INT32) if self.indicators.size else None,
            self.rows.names.to_arrays(),
            self.matrix.names.to_arrays(),
            self.rows.objective_row,
            self.rows.objective_rhs,
            self.bounds.marker_defaults,
            self.quadratics.terms.summed_pairs,
            self.saw_odd_bytes,
        )


cdef void settle_part(void* context, int64_t part) noexcept nogil:
    cdef Settling* work = <Settling*>context
    cdef int64_t rows = (<Store>work.store).rows.kinds.size, columns = (<Store>work.store).bounds.flags.size
    (<Store>work.store).rows.make_bounds(rows * part // work.part_count, rows * (part + 1) // work.part_count)
    if (<Store>work.store).bounds.has_defaults:
        work.marker_defaults[part] = (<Store>work.store).bounds.fill_defaults(
            columns * part // work.part_count, columns * (part + 1) // work.part_count
        )


cdef inline SetChoice* current_choice(Store store) noexcept nogil:
    return &store.choices[<int>store.section - <int>Section.RHS]


cdef inline bint has_sets(Section section) noexcept nogil:
    return Section.RHS <= section <= Section.BOUNDS


cdef inline bint declares_rows(Section section) noexcept nogil:
    return Section.ROWS <= section <= Section.CUT_ROWS
