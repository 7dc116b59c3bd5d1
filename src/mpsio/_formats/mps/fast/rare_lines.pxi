# The lines that the fast path's loops stop at, but that some writers emit by the million: markers, lines with no
# set name, and fixed lines with blanks in their names. They are tried apart, to keep those loops small.

from libc.stdint cimport uint32_t

from mpsio._native.names cimport same_word


cdef enum:
    MOST_FIELDS = 6


cdef bint take_rare_line(ParsedChunk chunk, Cursor* cursor, uint32_t number) except -1 nogil:
    cdef SplitLine line = line_at(&chunk.block, number, chunk.view.indent)
    cdef uint32_t[2 * MOST_FIELDS] edges
    if line.word_count < 2:
        return False
    if chunk.view.section == Section.COLUMNS and take_marker(chunk, cursor, &line):
        return True
    # The queue holds the look-ups of other words than those that these lines have their names in.
    cdef Queue* queue = cursor.names_in_order.queue
    cursor.names_in_order.queue = NULL
    cdef bint has_blanks = chunk.view.takes_blanks_in_names and join_names(&line, edges)
    cdef bint is_taken = (has_blanks and take_joined_line(chunk, cursor, &line, number)) or (
        has_sets(chunk.view.section) and take_unnamed_line(chunk, cursor, &line)
    )
    cursor.names_in_order.queue = queue
    return is_taken


cdef inline uint32_t name_field_end(uint32_t start) noexcept nogil:
    """The end of the name field that begins at this offset, or zero."""
    if start == NAME1_START:
        return NAME1_END
    return NAME2_END if start == NAME2_START else NAME3_END if start == NAME3_START else 0


cdef bint join_names(SplitLine* line, uint32_t* edges) noexcept nogil:
    """Make one word of the words that share a name field. Returns whether that changed the line."""
    cdef uint32_t number, count = 0, field_end = 0
    for number in range(line.word_count):
        if opens_comment(word(line, number)):
            return False
        if end_of(line, number) > field_end:
            if count == MOST_FIELDS:
                return False
            edges[2 * count] = line.edges[2 * number]
            field_end = name_field_end(start_of(line, number))
            count += 1
        elif count == 0:  # the word lies before the margin of an indented file
            return False
        edges[2 * count - 1] = line.edges[2 * number + 1]
    if count == line.word_count or count < 2:
        return False
    line.edges, line.word_count = edges, count
    return True


cdef bint take_joined_line(ParsedChunk chunk, Cursor* cursor, const SplitLine* line, uint32_t number) except -1 nogil:
    """The view takes only aligned lines, so the usual steps now see the fields of the fixed layout."""
    cdef Section section = chunk.view.section
    if section == Section.COLUMNS:
        return is_pairs_line(line, &chunk.view, chunk.block.first_odd) and take_entries(
            chunk, cursor, line, number, line.word_count == 5
        )
    if section == Section.ROWS:
        return take_row_line(chunk, cursor, line)
    return take_value_line(chunk, cursor, line, number)


cdef bint take_unnamed_line(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    """Take a line of RHS, RANGES or BOUNDS whose set name is blank or left out."""
    cdef bint in_bounds = chunk.view.section == Section.BOUNDS
    if not chunk.view.takes_unnamed_sets or not is_unnamed_line(line, &chunk.view, in_bounds):
        return False
    if line.end > chunk.block.first_odd and not has_harmless_bytes(line, &chunk.view):
        return False
    cdef bint is_taken = take_bound_of(chunk, cursor, line, 1) if in_bounds else take_setting_pairs(cursor, line, 0)
    chunk.has_unnamed_lines |= is_taken
    return is_taken


cdef inline bint is_unnamed_line(const SplitLine* line, const View* view, int first) noexcept nogil:
    """Whether a line can only be one that has no set name. Word `first` is its row or column."""
    cdef uint32_t count = line.word_count - first
    if not (count <= 2 if first else count == 2 or count == 4) or start_of(line, 0) - 1 > NAME2_START - 1:
        return False
    if same_word(word(line, first), view.set_name) or opens_comment(word(line, first)):
        return False
    if start_of(line, first) == NAME2_START or view.aligned_only:
        return (
            (not first or end_of(line, 0) <= CODE_END) and item_fits(line, first, NAME2_START, NAME2_END)
            and (count < 2 or value_fits(line, first + 1, VALUE1_START, VALUE1_END))
            and (count < 4 or item_fits(line, 2, NAME3_START, NAME3_END))
            and (count < 4 or value_fits(line, 3, VALUE2_START, VALUE2_END))
        )
    if end_of(line, line.word_count - 1) > SEQUENCE_START or start_of(line, first) > NAME2_START:
        return False
    if first:  # with a needless value, the words could also be a set and a column
        return count == 1 or bound_type_of(word(line, 0).text[0], word(line, 0).text[1]) <= SI
    return count == 2 or not (may_be_one_name(line, 0) or opens_comment(word(line, 2)))
