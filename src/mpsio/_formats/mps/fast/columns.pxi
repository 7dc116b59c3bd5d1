# The fast path's loop over COLUMNS, where most of a read is spent. look_ahead.pxi explains the fast path.
#
# Columns that lie wholly within a run are sorted here. Its first and last may have more lines elsewhere,
# so each becomes a run of its own, a fragment, which the matrix joins to its neighbours.

from libc.stdint cimport int32_t, uint32_t

from mpsio._native.assembly cimport REPEATED_ROW, settle_column
from mpsio._native.names cimport ABSENT, Word, find, same_word
from mpsio._native.platform cimport load64


cdef int32_t free_row_at(const View* view, Word name) noexcept nogil:
    return ABSENT if find(&view.free_rows, name) == ABSENT else DROPPED_ROW


cdef inline int32_t row_at(const View* view, const SplitLine* line, int number, Queue* queue) noexcept nogil:
    cdef int32_t row = look_up(&view.rows, line, number, queue)
    if row != ABSENT:
        return row
    return OBJECTIVE_ROW if same_word(word(line, number), view.objective) else free_row_at(view, word(line, number))


cdef int close_unusual_column(ParsedChunk chunk, Cursor* cursor, Mark end) except -1 nogil:
    """Close a column that may have begun earlier, or that needs sorting."""
    cdef uint32_t first = cursor.entry_offsets[cursor.items - 1]
    cdef Py_ssize_t kept
    if not cursor.column.is_first:
        kept = settle_column(cursor.rows + first, cursor.values + first, cursor.entries - first, chunk.scratch)
        if kept != REPEATED_ROW:
            cursor.entries = first + kept
            return 0
    # A column with a repeated row is left in the gap, where the general path can tell which line has it.
    add_run(chunk, cursor.run_start, cursor.column.start, False, False)
    if cursor.column.is_first:
        add_run(chunk, cursor.column.start, end, True, cursor.column.has_cost)
    cursor.run_start = end
    return 0


cdef inline int open_column(ParsedChunk chunk, Cursor* cursor, Word name, Mark start) except -1 nogil:
    cdef bint follows_column = cursor.column.name.length != 0
    if follows_column and (cursor.column.is_first or not cursor.column.is_settled):
        close_unusual_column(chunk, cursor, start)
    cursor.entry_offsets[cursor.items] = cursor.entries
    (<double*>cursor.item_data)[cursor.items] = 0
    cursor.marked[cursor.items] = cursor.is_marked
    add_name(cursor, name)
    cursor.column = Column(name, start, -1, True, False, not follows_column)
    return 0


cdef inline void add_entry(Cursor* cursor, int32_t row, double value) noexcept nogil:
    cdef size_t entry = cursor.entries
    if row >= 0:
        cursor.entries = entry + 1
        cursor.rows[entry] = row
        cursor.values[entry] = value
        if cursor.column.is_settled and (row <= cursor.column.last_row or value == 0):
            cursor.column.is_settled = False
        cursor.column.last_row = row
    elif row == OBJECTIVE_ROW:
        (<double*>cursor.item_data)[cursor.items - 1] = value
        cursor.column.has_cost = True


cdef inline bint take_entries(
    ParsedChunk chunk, Cursor* cursor, const SplitLine* line, uint32_t number, bint has_two
) except -1 nogil:
    cdef const View* view = &chunk.view
    cdef Queue* queue = cursor.names_in_order.queue
    cdef int32_t row = row_at(view, line, 1, queue), second_row = DROPPED_ROW
    cdef double value, second_value = 0
    if row == ABSENT or not number_at(line, 2, &value):
        return False
    if has_two:
        second_row = row_at(view, line, 3, queue)
        if second_row == ABSENT or second_row == row or not number_at(line, 4, &second_value):
            return False

    if not same_word(word(line, 0), cursor.column.name):
        if not is_legal_name(view.rules, word(line, 0)) or spells(word(line, 0), b"'MARKER'"):
            return False
        open_column(chunk, cursor, word(line, 0), mark_at(cursor, &chunk.block, number))
    elif (row == OBJECTIVE_ROW or second_row == OBJECTIVE_ROW) and cursor.column.has_cost:
        return False
    add_entry(cursor, row, value)
    add_entry(cursor, second_row, second_value)
    return True


cdef inline bint take_marker(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    """Take a marker that closes a column, and turns the marking on or off. MiniZinc and PuLP write very many."""
    if line.word_count != 3 or not spells_tag(word(line, 1), b"'MARKER'") or not chunk.view.takes_markers:
        return False
    cdef bint begins = spells_tag(word(line, 2), b"'INTORG'")
    if not (begins or spells_tag(word(line, 2), b"'INTEND'")) or not is_marker_line(line, chunk):
        return False
    if begins == cursor.is_marked or not cursor.column.name.length or not cursor.has_seen_marker:
        # The general path will read this one, and it tells what the next should be.
        cursor.next_marking, cursor.has_seen_marker = begins, True
        return False
    cursor.is_marked = cursor.next_marking = begins
    cursor.markers += 1
    cursor.column.name.length = CLOSED
    return True


cdef inline bint spells_tag(Word tag, const char* quoted) noexcept nogil:
    return tag.length == 8 and load64(tag.text) == load64(quoted)


cdef inline bint is_marker_line(const SplitLine* line, ParsedChunk chunk) noexcept nogil:
    """Whether both layouts read the three words as a name, the tag and the type."""
    cdef Word name = word(line, 0)
    if not is_data(line, &chunk.view, chunk.block.first_odd) or opens_comment(name) or name.text[0] == c"'":
        return False
    return not chunk.view.aligned_only or (
        name_fits(line, 0, NAME1_START, NAME1_END) and name_fits(line, 1, NAME2_START, NAME2_END)
        and (name_fits(line, 2, NAME3_START, NAME3_END) or value_fits(line, 2, VALUE1_START, VALUE1_END))
    )


cdef int take_columns(ParsedChunk chunk, Cursor* cursor, size_t number) except -1 nogil:
    """Take the block's lines from `number` on, and return the number of the first that was not taken."""
    cdef SplitLine line
    while number < chunk.block.line_count:
        line = line_at(&chunk.block, number, chunk.view.indent)
        if not is_pairs_line(&line, &chunk.view, chunk.block.first_odd):
            break
        # Each call is compiled for its own number of pairs.
        if line.word_count == 3:
            if not take_entries(chunk, cursor, &line, number, False):
                break
        elif not take_entries(chunk, cursor, &line, number, True):
            break
        number += 1
    return number
