# Finds where names, numbers and labels end. Each scan stops at the line break that ends every chunk.
#
# Uses characters.pxd, names.pxd and platform.pxd. Gives `MAX_NAME`, `is_infinity`, `is_reserved`, `label_colon`, the
# tests of one character and the scans such as `name_end`.

cdef enum:
    MAX_NAME = 1 << 20
    # The search for a closing bracket is bounded, or a long line of open ones would take quadratic time.
    MAX_GROUP = 1024

LONGEST_NAME = MAX_NAME

cdef uint8_t[256] ENDS_NAME = [c <= 32 or c in b"+-*^<>=:[]\\" for c in range(256)]
cdef uint8_t[256] STARTS_NAME = [32 < c < ASCII_LIMIT and c not in b"+-*^<>=:[]\\/.0123456789" for c in range(256)]


cdef inline bint is_digit(unsigned char c) noexcept nogil:
    return <unsigned>c - c'0' < 10


cdef inline bint starts_number(unsigned char c) noexcept nogil:
    return is_digit(c) | (c == c'.')


cdef inline bint is_sign(unsigned char c) noexcept nogil:
    return (c == c'+') | (c == c'-')


cdef inline bint is_comparison(unsigned char c) noexcept nogil:
    return c'<' <= c <= c'>'


cdef inline bint is_blank(unsigned char c) noexcept nogil:
    return c == c' ' or c == c'\t' or c == c'\v' or c == c'\f'


cdef inline Text after_blanks(Text place) noexcept nogil:
    while is_blank(place[0]):
        place += 1
    return place


cdef inline bint ends_line(Text place) noexcept nogil:
    """Whether only blanks and a comment are left on the line."""
    return after_blanks(place)[0] in b"\r\n\\"


cdef inline uint64_t at_least(uint64_t low_bits, unsigned char c) noexcept nogil:
    """The top bit of each of eight 7-bit bytes that is `c` or more."""
    return low_bits + (ASCII_LIMIT - c) * EIGHT_ONES


cdef inline Text plain_name_end(Text place) noexcept nogil:
    """The first byte that ends a name or is outside ASCII, found eight bytes at a time."""
    cdef uint64_t text, low, stops
    while True:
        text = load64(place)
        low = text & ~EIGHT_TOP_BITS
        stops = EIGHT_TOP_BITS & (
            text | ~at_least(low, c'!') | (at_least(low, c'*') ^ at_least(low, c'.'))
            | (at_least(low, c':') ^ at_least(low, c'?')) | (at_least(low, c'[') ^ at_least(low, c'_'))
        )
        if not stops:
            place += 8
            continue
        place += trailing_zeros(stops) >> 3
        if place[0] != c',' and place[0] != c';':  # the two bytes in those ranges that a name may hold
            return place
        place += 1


cdef inline Text word_end(Text place) noexcept nogil:
    while place[0] > c' ' and place[0] != c'\\':
        place += 1
    return place


cdef Text after_group(Text opening) noexcept nogil:
    """The end of a balanced [...] or (...) that has no blanks, or NULL."""
    cdef unsigned char closing = c']' if opening[0] == c'[' else c')'
    cdef Text place = opening
    cdef int depth = 0
    while place[0] > c' ' and place[0] != c'\\' and place - opening < MAX_GROUP:
        depth += (place[0] == opening[0]) - (place[0] == closing)
        place += 1
        if depth == 0:
            return place
    return NULL


cdef Text name_end(Text start) noexcept nogil:
    """A group in brackets that touches a name is part of it, whatever the group holds."""
    cdef Text group_end, place = plain_name_end(start)
    if place[0] <= c' ':
        return place
    place = start
    while not no_break_space_length(place):
        if place[0] in b"[(":
            group_end = after_group(place)
            if group_end != NULL:
                place = group_end
                continue
        if ENDS_NAME[place[0]]:
            break
        place += character_length(place, place + LONGEST_CHARACTER)
    return place


cdef inline Text likely_number_end(Text start) noexcept nogil:
    """Where a number ends if no name touches it."""
    cdef Text end = plain_name_end(start)
    return plain_name_end(end + 1) if is_sign(end[0]) and (end - 1)[0] | CASE_BIT == c'e' else end


cdef Text number_end(Text place) noexcept nogil:
    """A number takes all that it can: 2e3x is 2000 x, and 2ex is 2 ex."""
    while is_digit(place[0]):
        place += 1
    place += place[0] == c'.'
    while is_digit(place[0]):
        place += 1
    if place[0] | CASE_BIT == c'e' and is_digit(place[1 + is_sign(place[1])]):
        place += 2
        while is_digit(place[0]):
            place += 1
    return place


cdef inline bint is_infinity(Word word) noexcept nogil:
    return spells(word, b"INF") or spells(word, b"INFINITY")


cdef inline bint is_reserved(Word word) noexcept nogil:
    """A program that prints a lost constant writes one of these words, which must not become a column."""
    return is_infinity(word) or spells(word, b"NAN")


cdef inline bint is_sum_in_parentheses(Word name) noexcept nogil:
    """Whether a name is like "(x+y)", or the "(x" of "(x + y)". Neither "(1,2)" nor "(scale=1e-3)x" is."""
    cdef bint has_sign = False
    cdef int depth = 0
    cdef size_t i
    if name.text[0] != c'(':
        return False
    for i in range(name.length):
        if name.text[i] == c'=':
            return False
        has_sign |= is_sign(name.text[i])
        depth += (name.text[i] == c'(') - (name.text[i] == c')')
    return has_sign or depth > 0


cdef Text label_colon(Text start, bint last_colon, Word* label) noexcept nogil:
    """If the word here is a label, its colon. That is the word's first outside brackets, or else its last byte."""
    cdef Text colon = plain_name_end(start), end = colon
    cdef int depth = 0
    if colon[0] != c':' or colon[1] > c' ':
        colon = NULL
        end = start
        while end[0] > c' ' and end[0] != c'\\' and (colon == NULL or last_colon):
            depth = max(depth + (end[0] in b"[(") - (end[0] in b"])"), 0)
            if end[0] == c':' and (depth == 0 or end[1] <= c' '):
                colon = end
            end += 1
        if colon != NULL:
            end = colon
        elif after_blanks(end)[0] == c':':
            colon = after_blanks(end)
    if colon == NULL or end == start or colon[1] == c':' or (colon - 1)[0] == c':':
        return NULL
    label[0] = word_at(start, end - start)
    return colon
