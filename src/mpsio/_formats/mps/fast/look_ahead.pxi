# The fast path: parses the ordinary lines of the big sections into a chunk, on any thread.
#
# It takes a line only if the general path (general/grammar.pxi) would read it the same way and have nothing to
# say about it. Any other line ends the current run and is left in the gap before the next. So this code
# reports no errors, changes nothing outside its chunk, and may be thrown away.

from libc.stdint cimport int32_t, uint32_t

from mpsio._native.buffers cimport resize
from mpsio._native.fields cimport BLOCK_SIZE, line_offset, next_line, split_block
from mpsio._native.names cimport Index, word_at
from mpsio._native.platform cimport Text


cdef enum:
    # No item of any section takes fewer than four bytes of text.
    ITEMS_PER_BLOCK = BLOCK_SIZE // 4 + 1
    # Settings hold their offsets in 28 bits.
    MAX_LOOK_AHEAD = 1 << 27


cdef int end_run(ParsedChunk chunk, Cursor* cursor, Mark end) except -1 nogil:
    if cursor.column.name.length:
        add_run(chunk, cursor.run_start, cursor.column.start, False, False)
        add_run(chunk, cursor.column.start, end, True, cursor.column.has_cost)
        cursor.entry_offsets[cursor.items] = cursor.entries
        cursor.column.name.length = 0
    else:
        add_run(chunk, cursor.run_start, end, False, False)
    return 0


cdef bint pass_over(ParsedChunk chunk, Cursor* cursor, uint32_t number) except -1 nogil:
    """Step over a line that was not taken. False if it may be a header, which makes the rest pointless."""
    cdef SplitLine line = line_at(&chunk.block, number, chunk.view.indent)
    if is_empty(&line, &chunk.view, chunk.block.first_odd):
        return True
    end_run(chunk, cursor, mark_at(cursor, &chunk.block, number))
    cursor.is_marked = cursor.next_marking
    cursor.run_start = mark_at(cursor, &chunk.block, number + 1)
    if line.word_count == 0 or (line.word_count > 1 and <int32_t>start_of(&line, 0) > 0):
        return True
    # Quadratic rows come as many short sections, and their headers change nothing here.
    return chunk.view.section == Section.QUADRATIC and word(&line, 0).text[0] == c'Q'


# The loops over a block. Each returns the number of the first line that it did not take, from `number` on.


cdef uint32_t take_rows(ParsedChunk chunk, Cursor* cursor, uint32_t number) noexcept nogil:
    cdef SplitLine line
    while number < chunk.block.line_count:
        line = line_at(&chunk.block, number, chunk.view.indent)
        if not take_row_line(chunk, cursor, &line):
            break
        number += 1
    return number


cdef uint32_t take_values(ParsedChunk chunk, Cursor* cursor, uint32_t number) noexcept nogil:
    cdef SplitLine line
    while number < chunk.block.line_count:
        line = line_at(&chunk.block, number, chunk.view.indent)
        if not take_value_line(chunk, cursor, &line, number):
            break
        number += 1
    return number


cdef int room_for_block(ParsedChunk chunk, Cursor* cursor) except -1 nogil:
    """Make room for the most that a block can add, so that the loops need not check."""
    cdef size_t items = cursor.items + ITEMS_PER_BLOCK, entries = cursor.entries + ITEMS_PER_BLOCK
    cdef Section section = chunk.view.section
    if section == Section.ROWS or section == Section.COLUMNS:
        cursor.name_offsets = <uint32_t*>resize(chunk.name_offsets, (items + 1) * sizeof(uint32_t))
        cursor.names = resize(chunk.names, cursor.name_offsets[cursor.items] + BLOCK_SIZE + WIDE_COPY)
        cursor.places = <uint32_t*>resize(chunk.places, items * sizeof(uint32_t))
    if section == Section.COLUMNS:
        cursor.entry_offsets = <uint32_t*>resize(chunk.entry_offsets, (items + 1) * sizeof(uint32_t))
        cursor.marked = resize(chunk.marked, items)
        cursor.rows = <int32_t*>resize(chunk.rows, entries * sizeof(int32_t))
        cursor.values = <double*>resize(chunk.values, entries * sizeof(double))
    cursor.item_data = resize(chunk.items, items * item_size(section))
    return 0


cdef inline size_t item_size(Section section) noexcept nogil:
    if section == Section.ROWS:
        return 1
    if section == Section.COLUMNS:
        return sizeof(double)
    return sizeof(Product) if section == Section.QUADRATIC else sizeof(Setting)


cdef void queue_block(ParsedChunk chunk, Follower* follower) noexcept nogil:
    """Queue the look-ups of a large table, unless the last block's names mostly came in order."""
    cdef Section section = chunk.view.section
    cdef bint scattered = section == Section.COLUMNS or follower.misses * 8 > chunk.block.line_count
    follower.queue = NULL
    follower.misses = 0
    if scattered and is_large(follower.index):
        queue_names(&chunk.block, follower.index, 2 if section == Section.BOUNDS else 1, &chunk.queue)
        follower.queue = &chunk.queue


cdef bint take_block(ParsedChunk chunk, Cursor* cursor) except -1 nogil:
    """False if the look ahead should stop, at cursor.run_start."""
    cdef uint32_t number = 0
    if not chunk.view.takes_tabs:
        mark_tabs(&chunk.block)
    chunk.saw_odd_bytes |= chunk.block.first_odd < line_offset(&chunk.block, chunk.block.line_count)
    room_for_block(chunk, cursor)
    queue_block(chunk, &cursor.names_in_order)
    while True:
        if chunk.view.section == Section.COLUMNS:
            number = take_columns(chunk, cursor, number)
        elif chunk.view.section == Section.ROWS:
            number = take_rows(chunk, cursor, number)
        else:
            number = take_values(chunk, cursor, number)
        if number == chunk.block.line_count:
            return True
        if not take_rare_line(chunk, cursor, number) and not pass_over(chunk, cursor, number):
            return False
        number += 1


cdef int look_ahead(ParsedChunk chunk, Text start, Text end) except -1 nogil:
    """Fill the chunk with runs from the whole lines in [start, end), as its view has them."""
    cdef Cursor cursor
    cdef Text following
    cdef const View* view = &chunk.view
    chunk.clear(start)
    if view.section == Section.UNKNOWN:
        chunk.stop = end
        return 0
    cdef bint by_row = view.section != Section.BOUNDS and view.section != Section.QUADRATIC
    cdef const Index* index = &view.rows if by_row else &view.columns
    cursor.origin = start
    cursor.lines_before = cursor.items = cursor.entries = cursor.markers = 0
    cursor.is_marked = cursor.next_marking = False
    cursor.has_seen_marker = False
    cursor.run_start = mark(&cursor, start, 0)
    cursor.column.name = word_at(start, 0)
    cursor.names_in_order = cursor.partners = Follower(index, NULL, 0, 0)

    while start < end and start - cursor.origin < MAX_LOOK_AHEAD:
        following = split_block(&chunk.block, view.find_fields, start, end)
        if chunk.block.line_count == 0:  # one line fills the block
            end_run(chunk, &cursor, mark(&cursor, start, 0))
            following = next_line(start)
            cursor.run_start = mark(&cursor, following, 0)
        elif not take_block(chunk, &cursor):
            chunk.stop = cursor.run_start.text
            return 0
        cursor.lines_before += chunk.block.line_count
        start = following
    end_run(chunk, &cursor, mark(&cursor, start, 0))
    chunk.stop = start
    return 0
