# The fast path's loops over COLUMNS, where most of a read is spent.
#
# Uses lines.pxi, cursor.pxi and name_search.pxi. Gives the steps `split_columns`, `resolve_rows` and `close_columns`.
#
# Columns that lie wholly within a stretch are sorted here. Its first and last may have more lines elsewhere,
# so each becomes a run of its own, a fragment, which the matrix joins to its neighbours.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from mpsio._formats.mps.fast.chunk cimport BATCH_ROOM, LineLayout, ParsedChunk, Run, Spacing
from mpsio._formats.mps.syntax cimport (
    DROPPED_ROW,
    NAME1_END,
    NAME1_START,
    NAME2_END,
    NAME2_START,
    NAME3_END,
    NAME3_START,
    OBJECTIVE_ROW,
    VALUE1_END,
    VALUE1_START,
    opens_comment,
)
from mpsio._native.assembly cimport REPEATED_ROW, settle_column
from mpsio._native.buffers cimport resize
from mpsio._native.names cimport ABSENT, Field, Word, find, same_word, word_in
from mpsio._native.platform cimport PADDING, Text, likely, load64, unlikely
from mpsio._native.vectors cimport equal_bytes


cdef enum:
    TAG_LENGTH = 8  # of 'MARKER', 'INTORG' and 'INTEND', with their quotes


cdef unsigned char[PADDING] NO_LINE  # all zeros, so no line starts like it


cdef struct Opening:
    # The first line of a column, with the cursor's counts before it.
    Field name
    uint32_t offset  # of the line
    uint32_t line
    uint32_t entries
    uint32_t markers


cdef struct Entries:
    # The entries of a stretch, while its costs and zeros are taken out.
    int32_t* rows
    double* values
    size_t kept
    # Of the column that was gathered last.
    uint32_t cost_count
    bint is_settled  # its rows ascend, and it has no zeros


# Splitting

cdef int split_columns(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor, Text limit) except -1 nogil:
    """Note each entry's value and the place of its row's name, and an `Opening` for each new column."""
    cdef size_t opened = cursor.items - stretch.items, count = 0
    cdef Opening* openings = <Opening*>resize(chunk.openings, (opened + BATCH_ROOM) * sizeof(Opening))
    cdef Opening* opening = openings + opened
    cdef double* values = <double*>resize(chunk.values, (cursor.entries + BATCH_ROOM) * sizeof(double))
    resize(chunk.rows, (cursor.entries + BATCH_ROOM) * sizeof(int32_t))
    values += cursor.entries
    cdef Text place = cursor.place, column_line = NO_LINE  # an earlier line of the open column
    cdef Word name
    cdef uint32_t offset, line_number = cursor.line
    cdef Line line
    while place < limit:
        line = measure_line(chunk, place)
        offset = place - chunk.start
        if likely(line.layout.forms & PAIRS_FORM and read_entries(chunk, place, offset, line.layout, count, values)):
            if <int64_t>line.layout.lead & ~equal_bytes(place, column_line):  # else it starts with the same name
                name, column_line = word_of(place, line.layout, 0), place
                if not same_word(name, cursor.column):
                    if not may_name_column(chunk, name):
                        break
                    cursor.column = name
                    opening[0] = Opening(
                        name=field_of(offset, line.layout, 0), offset=offset, line=line_number,
                        entries=cursor.entries + count, markers=cursor.markers,
                    )
                    opening += 1
            count += line.layout.pair_count
        elif opening > openings and count_marker(chunk, cursor, place, line.layout):
            cursor.column.length, column_line = 0, NO_LINE
        elif not is_empty(chunk, place, line):
            break
        place = line.following
        line_number += 1
    cursor.place, cursor.line = place, line_number
    cursor.items = stretch.items + (opening - openings)
    cursor.entries += count
    return 0


cdef inline bint read_entries(
    ParsedChunk chunk, Text start, uint32_t offset, const LineLayout* layout, size_t entry, double* values
) noexcept nogil:
    chunk.batch.names[entry] = field_of(offset, layout, 1)
    if not read_value(chunk, start, layout, 2, values + entry):
        return False
    if layout.word_count == 3:
        return True
    chunk.batch.names[entry + 1] = field_of(offset, layout, 3)
    return read_value(chunk, start, layout, 4, values + entry + 1)


cdef inline bint may_name_column(ParsedChunk chunk, Word name) noexcept nogil:
    """A word like 'MARKER' is left to the general path, however its letters are written."""
    return likely(name.text[0] != c"'" or name.length != TAG_LENGTH) and is_legal_name(chunk, name)


cdef bint count_marker(ParsedChunk chunk, Cursor* cursor, Text start, const LineLayout* layout) noexcept nogil:
    """Count an integer marker, if it is the opposite of the one before. MiniZinc and PuLP write very many."""
    if layout.word_count != 3 or not chunk.view.accepts_markers or not is_tag(word_of(start, layout, 1), b"'MARKER'"):
        return False
    cdef Word name = word_of(start, layout, 0), kind = word_of(start, layout, 2)
    cdef bint begins = is_tag(kind, b"'INTORG'")
    if not (begins or is_tag(kind, b"'INTEND'")) or opens_comment(name) or name.text[0] == c"'":
        return False
    if not has_marker_layout(layout, chunk.view.spacing):
        return False
    if cursor.markers == 0:
        cursor.starts_marked = not begins
    if begins == is_marked_after(cursor, cursor.markers):
        return False
    cursor.markers += 1
    return True


cdef inline bint is_tag(Word word, const char* quoted) noexcept nogil:
    return word.length == TAG_LENGTH and load64(word.text) == load64(quoted)


cdef inline bint has_marker_layout(const LineLayout* layout, Spacing spacing) noexcept nogil:
    """Whether the free and the fixed reading both take the three words for a name, the tag and the type."""
    return starts_as_data(layout, spacing) and (not spacing.is_fixed or (
        name_fits(layout, spacing, 0, NAME1_START, NAME1_END) and name_fits(layout, spacing, 1, NAME2_START, NAME2_END)
        and (
            name_fits(layout, spacing, 2, NAME3_START, NAME3_END)
            or value_fits(layout, spacing, 2, VALUE1_START, VALUE1_END)
        )
    ))


cdef inline bint is_marked_after(const Cursor* cursor, uint32_t markers) noexcept nogil:
    return cursor.starts_marked ^ markers & 1


# Resolving

cdef Text resolve_rows(ParsedChunk chunk, const Cursor* batch, Cursor* cursor) noexcept nogil:
    """Give each entry its row, OBJECTIVE_ROW or DROPPED_ROW."""
    cdef int32_t* rows = <int32_t*>chunk.rows.data + batch.entries
    cdef Search search = search_for(chunk, chunk.batch.names, cursor.entries - batch.entries, rows)
    cdef Word name, objective = chunk.view.objective
    cdef size_t i, entry
    find_all(&chunk.view.rows, &search)
    for i in range(search.missing_count):
        entry = chunk.batch.missing[i]
        name = word_in(chunk.start, chunk.batch.names[entry])
        if likely(same_word(name, objective)):
            rows[entry] = OBJECTIVE_ROW
        elif find(&chunk.view.free_rows, name) != ABSENT:
            rows[entry] = DROPPED_ROW
        else:
            return name.text
    return NULL


# Closing

cdef int close_columns(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor) except -1 nogil:
    """Bring each column to its final form. One that repeats a row or its cost is left in a gap.

    There the general path can tell which line has the repeat.
    """
    cdef size_t count = cursor.items - stretch.items, number, first_whole = 0
    if count == 0:
        return 0
    cdef Opening* openings = <Opening*>chunk.openings.data
    cdef uint32_t end = cursor.place - chunk.start
    openings[count] = Opening(
        name=Field(end, 0), offset=end, line=cursor.line, entries=cursor.entries, markers=cursor.markers
    )
    list_columns(chunk, stretch, cursor)
    cdef double* costs = <double*>resize(chunk.items, cursor.items * sizeof(double)) + stretch.items
    cdef uint32_t* starts = <uint32_t*>resize(chunk.entry_offsets, (cursor.items + 1) * sizeof(uint32_t))
    cdef Entries entries = Entries(
        rows=<int32_t*>chunk.rows.data, values=<double*>chunk.values.data, kept=stretch.entries, cost_count=0,
        is_settled=True,
    )
    cdef bint is_fragment
    starts += stretch.items
    for number in range(count):
        starts[number] = entries.kept
        gather_entries(&entries, openings[number].entries, openings[number + 1].entries, costs + number)
        is_fragment = number == 0 or number == count - 1
        if likely(not is_fragment and entries.cost_count <= 1):
            if entries.is_settled or sort_entries(chunk, &entries, starts[number]):
                continue
        add_columns(chunk, stretch, cursor, first_whole, number, False, False)
        if is_fragment and entries.cost_count <= 1:
            add_columns(chunk, stretch, cursor, number, number + 1, True, entries.cost_count)
        first_whole = number + 1
    starts[count] = cursor.entries = entries.kept
    return 0


cdef int list_columns(ParsedChunk chunk, const Cursor* stretch, const Cursor* cursor) except -1 nogil:
    """Copy the columns' names, and note which are marked."""
    cdef const Opening* openings = <Opening*>chunk.openings.data
    cdef size_t number, first = stretch.items, count = cursor.items - first, name_bytes = 0
    cdef char* marked = resize(chunk.marked, cursor.items) + first
    cdef NameList names
    for number in range(count):
        name_bytes += openings[number].name.length
    open_names(chunk, first, count, name_bytes, &names)
    for number in range(count):
        list_name(names, first + number, openings[number].name)
    for number in range(count if cursor.markers else 0):
        marked[number] = is_marked_after(cursor, openings[number].markers)
    return 0


cdef inline void gather_entries(Entries* entries, size_t entry, size_t end, double* cost) noexcept nogil:
    """Move one column's entries up to those that are kept, and its cost to its place."""
    cdef int32_t row, last_row = -1
    cdef int32_t ascents = -1  # it stays negative for as long as each row is above the last
    cdef uint64_t bits
    cost[0], entries.cost_count = 0, 0
    while entry < end:
        row, bits = entries.rows[entry], load64(entries.values + entry)
        if likely(row >= 0):
            entries.rows[entries.kept], (<uint64_t*>entries.values)[entries.kept] = row, bits
            entries.kept += 1
            ascents &= last_row - row
            last_row = row
            if unlikely(bits << 1 == 0):  # a zero of either sign
                ascents = 0
        elif row == OBJECTIVE_ROW:
            cost[0] = entries.values[entry]
            entries.cost_count += 1
        entry += 1
    entries.is_settled = ascents < 0


cdef inline bint sort_entries(ParsedChunk chunk, Entries* entries, size_t first) except -1 nogil:
    """Sort the last column, and drop its zeros. False if it repeats a row."""
    cdef int64_t count = settle_column(
        entries.rows + first, entries.values + first, entries.kept - first, chunk.scratch
    )
    if count == REPEATED_ROW:
        return False
    entries.kept = first + count
    return True


cdef int add_columns(
    ParsedChunk chunk, const Cursor* stretch, const Cursor* cursor, size_t first, size_t end, bint is_fragment,
    bint has_cost,
) except -1 nogil:
    """Add the run of the stretch's columns from `first` to `end`, with the markers after each of them."""
    cdef const Opening* start = <Opening*>chunk.openings.data + first
    cdef const Opening* stop = <Opening*>chunk.openings.data + end
    cdef Run run = Run(
        start=chunk.start + start.offset, end=chunk.start + stop.offset, line_count=stop.line - start.line,
        first=stretch.items + first, count=end - first, is_fragment=is_fragment, has_cost=has_cost,
        marker_count=stop.markers - start.markers, starts_marked=is_marked_after(cursor, start.markers),
    )
    return add_run(chunk, &run)
