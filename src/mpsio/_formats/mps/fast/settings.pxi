# The fast path's loops over RHS, RANGES and BOUNDS, each of whose values becomes a `Setting`.
#
# Uses lines.pxi, cursor.pxi and name_search.pxi. Gives the steps `split_row_values`, `split_bounds`,
# `resolve_settings` and `close_bounds`.

from libc.math cimport INFINITY, copysign, fabs
from libc.stdint cimport int32_t, uint32_t

from mpsio._formats.mps.fast.chunk cimport (
    BATCH_ROOM,
    BOUND_LINES,
    IS_ROUTINE,
    PLACE_SHIFT,
    BoundRules,
    LineLayout,
    ParsedChunk,
    Setting,
    Spacing,
    type_of,
)
from mpsio._formats.mps.syntax cimport (
    CODE_END,
    HAS_A_SIDE,
    HAS_LOWER,
    HAS_UPPER,
    NAME2_START,
    SEMI,
    SEQUENCE_START,
    SI,
    Effect,
    bound_type_of,
    opens_comment,
)
from mpsio._native.buffers cimport resize
from mpsio._native.names cimport ABSENT, Index, Word, same_word
from mpsio._native.platform cimport Text, likely, unlikely


cdef inline Setting* room_for_settings(ParsedChunk chunk, const Cursor* cursor) except NULL nogil:
    return <Setting*>resize(chunk.items, (cursor.items + BATCH_ROOM) * sizeof(Setting)) + cursor.items


cdef inline void note_name(
    ParsedChunk chunk, Text start, const LineLayout* layout, int word, size_t number, Setting* settings, int kind
) noexcept nogil:
    """Make a word the name of the batch's setting with this number."""
    chunk.batch.names[number] = field_of(start - chunk.start, layout, word)
    settings[number].place_and_type = chunk.batch.names[number].offset << PLACE_SHIFT | kind


# RHS and RANGES

cdef int split_row_values(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor, Text limit) except -1 nogil:
    cdef Setting* settings = room_for_settings(chunk, cursor)
    cdef Text place = cursor.place
    cdef uint32_t line_number = cursor.line
    cdef size_t count = 0
    cdef Line line
    while place < limit:
        line = measure_line(chunk, place)
        if likely(line.layout.forms & PAIRS_FORM and same_word(word_of(place, line.layout, 0), chunk.view.set_name)):
            if not read_row_values(chunk, place, line.layout, 1, count, settings):
                break
            count += line.layout.pair_count
        elif omits_set_name(chunk, place, line.layout, 0):
            if not read_row_values(chunk, place, line.layout, 0, count, settings):
                break
            count += line.layout.pair_count
            chunk.has_unnamed_lines = True
        elif not is_empty(chunk, place, line):
            break
        place = line.following
        line_number += 1
    cursor.place, cursor.line = place, line_number
    cursor.items += count
    return 0


cdef inline bint read_row_values(
    ParsedChunk chunk, Text start, const LineLayout* layout, int first, size_t number, Setting* settings
) noexcept nogil:
    """Read the one or two pairs of a row and a value, from word `first` on."""
    note_name(chunk, start, layout, first, number, settings, 0)
    if not read_value(chunk, start, layout, first + 1, &settings[number].value):
        return False
    if layout.word_count == <uint32_t>first + 2:
        return True
    note_name(chunk, start, layout, first + 2, number + 1, settings, 0)
    return read_value(chunk, start, layout, first + 3, &settings[number + 1].value)


# BOUNDS

cdef int split_bounds(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor, Text limit) except -1 nogil:
    cdef Setting* settings = room_for_settings(chunk, cursor)
    cdef Text place = cursor.place
    cdef uint32_t line_number = cursor.line
    cdef size_t count = 0
    cdef Line line
    while place < limit:
        line = measure_line(chunk, place)
        if likely(
            line.layout.forms & BOUND_FORM and same_word(word_of(place, line.layout, 1), chunk.view.set_name)
            and read_bound(chunk, place, line.layout, 2, count, settings)
        ):
            count += 1
        elif omits_set_name(chunk, place, line.layout, 1) and read_bound(chunk, place, line.layout, 1, count, settings):
            count += 1
            chunk.has_unnamed_lines = True
        elif not is_empty(chunk, place, line):
            break
        place = line.following
        line_number += 1
    cursor.place, cursor.line = place, line_number
    cursor.items += count
    return 0


cdef inline bint read_bound(
    ParsedChunk chunk, Text start, const LineLayout* layout, int column, size_t number, Setting* settings
) noexcept nogil:
    """Read a bound whose column is this word of the line. At most a value follows it."""
    cdef Text code = word_of(start, layout, 0).text
    cdef int kind = bound_type_of(code[0], code[1])
    if not chunk.view.bounds.types >> kind & 1:
        return False
    note_name(chunk, start, layout, column, number, settings, kind)
    if layout.word_count == <uint32_t>column + 1:
        settings[number].value = 0
        return kind > SI
    return (kind <= SI or chunk.view.accepts_needless_values) and read_value(
        chunk, start, layout, column + 1, &settings[number].value
    )


cdef int close_bounds(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor) except -1 nogil:
    """Mark the bounds that are routine, so that the commit need not look at their values.

    Those of the last column are not. It may have more lines in the next chunk, which would have to wait for them.
    """
    cdef Setting* setting = <Setting*>chunk.items.data + stretch.items
    cdef Setting* end = <Setting*>chunk.items.data + cursor.items
    cdef BoundRules rules = chunk.view.bounds
    cdef const Effect* effect
    cdef int32_t column = ABSENT, last_column = (end - 1).position if end > setting else ABSENT
    cdef double lower = 0, upper = 0
    cdef int barred = 0  # the flags that the column's next bound must not have
    while end > setting and (end - 1).position == last_column:
        end -= 1
    while setting < end:
        if setting.position != column:
            column, lower, upper, barred = setting.position, rules.default_lower, rules.default_upper, SEMI
        if unlikely(fabs(setting.value) >= rules.infinity):
            if chunk.view.accepts_huge_numbers:
                setting.value = copysign(INFINITY, setting.value)
            else:
                barred = HAS_A_SIDE
        effect = &rules.effects[type_of(setting)]
        if effect.flags & HAS_LOWER:
            lower = setting.value if effect.takes_value else effect.ends[0]
        if effect.flags & HAS_UPPER:
            upper = setting.value if effect.takes_value else effect.ends[1]
        if likely(not effect.flags & barred and lower <= upper and lower < INFINITY and upper >= rules.least_upper):
            setting.place_and_type |= IS_ROUTINE
            barred |= effect.flags & HAS_A_SIDE
        else:
            barred = HAS_A_SIDE
        setting += 1
    return close_plain_run(chunk, stretch, cursor)


# Both

cdef bint omits_set_name(ParsedChunk chunk, Text start, const LineLayout* layout, uint32_t first) noexcept nogil:
    """Whether a line can only be one whose set name is blank or left out. Word `first` is its row or column."""
    cdef Spacing spacing = chunk.view.spacing
    cdef uint32_t count = layout.word_count - first
    cdef bint is_bound = first == 1
    if not chunk.view.accepts_unnamed_sets or not (1 <= count <= 2 if is_bound else count == 2 or count == 4):
        return False
    if not 0 < start_of(layout, spacing, 0) <= NAME2_START or (is_bound and layout.words[0].length != 2):
        return False
    cdef Word code = word_of(start, layout, 0), name = word_of(start, layout, first)
    if same_word(name, chunk.view.set_name) or opens_comment(name):
        return False
    if count == 4 and opens_comment(word_of(start, layout, 2)):
        return False
    if start_of(layout, spacing, first) == NAME2_START or spacing.is_fixed:
        return (not is_bound or end_of(layout, spacing, 0) <= CODE_END) and pairs_fit(layout, spacing, first)
    if start_of(layout, spacing, first) > NAME2_START:
        return False
    if end_of(layout, spacing, layout.word_count - 1) > SEQUENCE_START:
        return False
    if is_bound:  # with a needless value, the words could also be a set and a column
        return count == 1 or bound_type_of(code.text[0], code.text[1]) <= SI
    return count == 2 or not may_start_with_one_name(layout, spacing)


cdef Text resolve_settings(ParsedChunk chunk, const Cursor* batch, Cursor* cursor) noexcept nogil:
    cdef const Index* index = &chunk.view.columns if chunk.view.grammar == BOUND_LINES else &chunk.view.rows
    cdef Setting* settings = <Setting*>chunk.items.data + batch.items
    cdef size_t i, count = cursor.items - batch.items
    cdef Search search = search_for(chunk, chunk.batch.names, count, chunk.batch.positions)
    find_all_in_order(index, &search, &cursor.last_found)
    for i in range(count):
        settings[i].position = chunk.batch.positions[i]
    return first_missing(&search)
