# The fast path: parses the ordinary lines of the big sections into a chunk, on any thread.
#
# It takes a line only if the general path (general/grammar.pxi) would read it the same way and have nothing to
# say about it. Any other line ends the current run and is left in the gap before the next. So this code
# reports no errors, changes nothing outside its chunk, and may be thrown away.

from libc.stdint cimport int32_t, uint32_t

from mpsio._native.buffers cimport resize
from mpsio._native.fields cimport BLOCK_SIZE, line_offset, next_line, split_block
from mpsio._native.names cimport ABSENT, Index, Word, same_word, word_at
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
    cursor.run_start = mark_at(cursor, &chunk.block, number + 1)
    if line.word_count == 0 or (line.word_count > 1 and <int32_t>start_of(&line, 0) > 0):
        return True
    # Quadratic rows come as many short sections, and their headers change nothing here.
    return chunk.view.section == Section.QUADRATIC and word(&line, 0).text[0] == c'Q'


# ROWS


cdef inline bint take_row_line(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    if line.word_count != 2 or not is_coded_line(line, &chunk.view, chunk.block.first_odd):
        return False
    cdef Word code = word(line, 0)
    cdef unsigned char letter = code.text[0]
    if code.length != 1 or not ((letter == c'L') | (letter == c'G') | (letter == c'E')):
        return False
    if not is_legal_name(chunk.view.rules, word(line, 1)):
        return False
    cursor.item_data[cursor.items] = letter
    add_name(cursor, word(line, 1))
    return True


# RHS, RANGES, BOUNDS and quadratic sections


cdef inline bint stage_setting(
    Cursor* cursor, const SplitLine* line, int name, uint32_t kind, Setting* setting
) noexcept nogil:
    setting.position = follow(&cursor.names_in_order, line, name)
    setting.place_and_type = <uint32_t>(word(line, name).text - cursor.origin) << TYPE_BITS | kind
    return setting.position != ABSENT


cdef inline bint take_row_settings(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    cdef Setting* settings = <Setting*>cursor.item_data + cursor.items
    cdef uint32_t pair
    if not is_pairs_line(line, &chunk.view, chunk.block.first_odd):
        return False
    if not same_word(word(line, 0), chunk.view.set_name):
        return False
    for pair in range(line.word_count >> 1):
        if not stage_setting(cursor, line, 1 + 2 * pair, 0, settings + pair):
            return False
        if not number_at(line, 2 + 2 * pair, &settings[pair].value):
            return False
    cursor.items += line.word_count >> 1
    return True


cdef inline bint take_bound(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    cdef Setting* setting = <Setting*>cursor.item_data + cursor.items
    if line.word_count - 3 > 1 or not is_coded_line(line, &chunk.view, chunk.block.first_odd):
        return False
    cdef Word code = word(line, 0)
    cdef int kind = bound_type_of(code.text[0], code.text[1]) if code.length == 2 else <int>BOUND_TYPE_COUNT
    if not chunk.view.rules.bound_types >> kind & 1 or not same_word(word(line, 1), chunk.view.set_name):
        return False
    setting.value = 0
    if line.word_count == 4:
        if (kind > SI and not chunk.view.takes_needless_values) or not number_at(line, 3, &setting.value):
            return False
    elif kind <= SI:
        return False
    if not stage_setting(cursor, line, 2, kind, setting):
        return False
    cursor.items += 1
    return True


cdef inline bint take_products(
    ParsedChunk chunk, Cursor* cursor, const SplitLine* line, uint32_t number
) noexcept nogil:
    cdef Product* product = <Product*>cursor.item_data + cursor.items
    cdef uint32_t pair
    if not is_pairs_line(line, &chunk.view, chunk.block.first_odd):
        return False
    cdef int32_t first = follow(&cursor.partners, line, 0)
    for pair in range(line.word_count >> 1):
        product.first = first
        product.second = follow(&cursor.names_in_order, line, 1 + 2 * pair)
        product.line = cursor.lines_before + number - cursor.run_start.line
        if first == ABSENT or product.second == ABSENT or not number_at(line, 2 + 2 * pair, &product.value):
            return False
        product += 1
    cursor.items += line.word_count >> 1
    return True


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
    cdef Section section = chunk.view.section
    cdef SplitLine line
    cdef bint taken
    while number < chunk.block.line_count:
        line = line_at(&chunk.block, number, chunk.view.indent)
        if section == Section.BOUNDS:
            taken = take_bound(chunk, cursor, &line)
        elif section == Section.QUADRATIC:
            taken = take_products(chunk, cursor, &line, number)
        else:
            taken = take_row_settings(chunk, cursor, &line)
        if not taken:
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
        if not pass_over(chunk, cursor, number):
            return False
        number += 1


cdef int look_ahead(ParsedChunk chunk, const View* view, Text start, Text end) except -1 nogil:
    """Fill the chunk with runs from the whole lines in [start, end)."""
    cdef Cursor cursor
    cdef Text following
    chunk.clear(view, start)
    if view.section == Section.UNKNOWN:
        chunk.stop = end
        return 0
    view = &chunk.view
    cdef bint by_row = view.section != Section.BOUNDS and view.section != Section.QUADRATIC
    cdef const Index* index = &view.rows if by_row else &view.columns
    cursor.origin = start
    cursor.run_start = Mark(start, 0, 0)
    cursor.lines_before = cursor.items = cursor.entries = 0
    cursor.column.name = word_at(start, 0)
    cursor.names_in_order = cursor.partners = Follower(index, NULL, 0, 0)

    while start < end and start - cursor.origin < MAX_LOOK_AHEAD:
        following = split_block(&chunk.block, view.find_fields, start, end)
        if chunk.block.line_count == 0:  # one line fills the block
            end_run(chunk, &cursor, Mark(start, cursor.lines_before, cursor.items))
            following = next_line(start)
            cursor.run_start = Mark(following, cursor.lines_before, cursor.items)
        elif not take_block(chunk, &cursor):
            chunk.stop = cursor.run_start.text
            return 0
        cursor.lines_before += chunk.block.line_count
        start = following
    end_run(chunk, &cursor, Mark(start, cursor.lines_before, cursor.items))
    chunk.stop = start
    return 0
