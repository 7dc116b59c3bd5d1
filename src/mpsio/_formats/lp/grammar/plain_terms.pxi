# The fast path: takes a run of terms that have one blank between their parts, as writers give them.
#
# It starts after a term and stops after one, and makes the same mentions as the steps in expressions.pxi would.

cdef inline Text after_plain_name(Text start) noexcept nogil:
    """The end of a name that needs no care, or `start`."""
    cdef Text end = plain_name_end(start) if STARTS_NAME[start[0]] else start
    return start if end[0] > c' ' or end - start > MAX_NAME or is_reserved(word_at(start, end - start)) else end


cdef inline Text after_plain_term(ParsedChunk chunk, Text sign, bint is_product) except NULL nogil:
    """Take the term that starts with this sign, and return its end. Returns `sign` if it is not plain."""
    cdef Text end, second_end, name = sign + 1 + (sign[1] == c' ')
    cdef double value = 1
    if starts_number(name[0]):
        end = likely_number_end(name)
        if end[0] != c' ' or not parse_decimal(name, end - name, &value) or isinf(value):
            return sign
        name = end + 1
    elif name == sign + 1 and chunk.rules.splits_on_blanks:
        return sign
    end = after_plain_name(name)
    if end == name:
        return sign
    if is_product:
        second_end = after_plain_name(end + 3) if end[0] == c' ' and end[1] == c'*' and end[2] == c' ' else end + 3
        if second_end == end + 3:
            return sign
    mention(chunk, word_at(name, end - name), -value if sign[0] == c'-' else value, ABSENT)
    if is_product:
        mention(chunk, word_at(end + 3, second_end - end - 3), 0, ABSENT)
    return second_end if is_product else end


cdef inline Text take_plain_run(ParsedChunk chunk, Text place, Text limit, bint is_product) except NULL nogil:
    cdef Text end
    while place < limit and is_sign(place[0]):
        end = after_plain_term(chunk, place, is_product)
        if end == place:
            break
        chunk.state.is_line_start = False
        place = end + (end[0] == c' ')
        if place[0] == c'\n':
            place = begin_line(chunk, place + 1)
            while place < limit and place[0] == c' ':
                place += 1
    return place


cdef Text take_plain_terms(ParsedChunk chunk, Text place, Text limit) except NULL nogil:
    """Returns where the first other token starts. Each call below is compiled for its own kind of term."""
    if chunk.state.phase == AFTER_PRODUCT:
        return take_plain_run(chunk, place, limit, True)
    return take_plain_run(chunk, place, limit, False)
