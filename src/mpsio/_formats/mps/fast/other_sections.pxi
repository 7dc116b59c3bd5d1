# The fast path's steps for one line of ROWS, RHS, RANGES, BOUNDS or a quadratic section.
# Each returns false, with nothing added, if the line is left to the general path.

from libc.stdint cimport int32_t, uint32_t

from mpsio._native.names cimport ABSENT, Word, same_word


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


cdef inline bint stage_setting(
    Cursor* cursor, const SplitLine* line, int name, uint32_t kind, Setting* setting
) noexcept nogil:
    setting.position = follow(&cursor.names_in_order, line, name)
    setting.place_and_type = <uint32_t>(word(line, name).text - cursor.origin) << TYPE_BITS | kind
    return setting.position != ABSENT


cdef inline bint take_row_settings(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    if not is_pairs_line(line, &chunk.view, chunk.block.first_odd):
        return False
    return same_word(word(line, 0), chunk.view.set_name) and take_setting_pairs(cursor, line, 1)


cdef inline bint take_setting_pairs(Cursor* cursor, const SplitLine* line, int first) noexcept nogil:
    """Take the rows and their values, from word `first` on."""
    cdef Setting* settings = <Setting*>cursor.item_data + cursor.items
    cdef uint32_t pair
    for pair in range(line.word_count >> 1):
        if not stage_setting(cursor, line, first + 2 * pair, 0, settings + pair):
            return False
        if not number_at(line, first + 1 + 2 * pair, &settings[pair].value):
            return False
    cursor.items += line.word_count >> 1
    return True


cdef inline bint take_bound(ParsedChunk chunk, Cursor* cursor, const SplitLine* line) noexcept nogil:
    if line.word_count - 3 > 1 or not is_coded_line(line, &chunk.view, chunk.block.first_odd):
        return False
    return same_word(word(line, 1), chunk.view.set_name) and take_bound_of(chunk, cursor, line, 2)


cdef inline bint take_bound_of(ParsedChunk chunk, Cursor* cursor, const SplitLine* line, int column) noexcept nogil:
    """Take a bound whose column is this word of the line. At most a value follows it."""
    cdef Setting* setting = <Setting*>cursor.item_data + cursor.items
    cdef Word code = word(line, 0)
    cdef int kind = bound_type_of(code.text[0], code.text[1]) if code.length == 2 else <int>BOUND_TYPE_COUNT
    if not chunk.view.rules.bound_types >> kind & 1:
        return False
    setting.value = 0
    if line.word_count == <uint32_t>column + 2:
        if (kind > SI and not chunk.view.takes_needless_values) or not number_at(line, column + 1, &setting.value):
            return False
    elif kind <= SI:
        return False
    if not stage_setting(cursor, line, column, kind, setting):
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


cdef inline bint take_value_line(
    ParsedChunk chunk, Cursor* cursor, const SplitLine* line, uint32_t number
) noexcept nogil:
    if chunk.view.section == Section.BOUNDS:
        return take_bound(chunk, cursor, line)
    if chunk.view.section == Section.QUADRATIC:
        return take_products(chunk, cursor, line, number)
    return take_row_settings(chunk, cursor, line)
