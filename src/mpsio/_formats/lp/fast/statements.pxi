# Splits the words of a batch into statements, as writers give them. Each loop stops before the first other one.
#
# Uses grammar/characters.pxi, runs.pxi, words.pxi, characters.pxd and names.pxd. Gives `Batch` and `split`.
#
# Here a name is any word that starts as one. batches.pxi checks the rest, once it knows which names are new.

cdef uint8_t[256] MAY_START_NAME = [STARTS_NAME[c] or c >= ASCII_LIMIT for c in range(256)]


cdef struct Batch:
    Text text
    uint32_t offset  # of that text in the chunk
    const Rules* rules
    bint splits_on_blanks
    bint has_labels
    NumberCache* numbers
    const Extent* word  # the next to read; afterwards, the one at which a statement failed
    const Extent* rest  # the first after the last whole statement
    Counts counts
    # The arrays of `Runs`, with room for this batch
    Field* names
    double* values
    uint32_t* row_ends
    double* lower
    double* upper
    char* label_text
    uint32_t* label_ends
    uint32_t* label_offsets
    Bound* bounds


cdef void split(RunKind kind, Batch* batch) noexcept nogil:
    if kind == WHOLE_ROWS:
        split_rows(batch)
    elif kind == MORE_TERMS:
        split_terms(batch)
    elif kind == MORE_PRODUCTS:
        split_products(batch)
    elif kind == WHOLE_BOUNDS:
        split_bounds(batch)
    else:
        split_list(batch)


# Words. A step that succeeds moves on past what it has read.


cdef inline Text next_text(const Batch* batch) noexcept nogil:
    return batch.text + batch.word.start


cdef inline Word next_word(const Batch* batch) noexcept nogil:
    return word_at(next_text(batch), batch.word.end - batch.word.start)


cdef inline bint skip_symbol(Batch* batch, unsigned char symbol) noexcept nogil:
    cdef bint is_there = next_text(batch)[0] == symbol and next_word(batch).length == 1
    batch.word += is_there
    return is_there


cdef inline bint read_name(Batch* batch, size_t start, size_t entry) noexcept nogil:
    """The name is the next word from `start` on."""
    if unlikely(not MAY_START_NAME[batch.text[start]]):
        return False
    batch.names[entry] = Field(batch.offset + start, batch.word.end - start)
    batch.word += 1
    return True


cdef inline bint read_term(Batch* batch, size_t entry, bint needs_sign) noexcept nogil:
    """Read "+ 2 x", "+2 x", "+ x" or "+x"."""
    cdef size_t start = batch.word.start
    cdef unsigned char first = batch.text[start]
    cdef double size, value = 1
    if is_sign(first):
        value, start = sign_of(first), start + 1
        if start == batch.word.end:
            batch.word += 1
            start = batch.word.start
        elif not starts_number(batch.text[start]) and batch.splits_on_blanks:
            return False
    elif needs_sign:
        return False
    if starts_number(batch.text[start]):
        if unlikely(not recall_decimal(batch.numbers, batch.text + start, batch.word.end - start, &size)):
            return False
        value *= size
        batch.word += 1
        start = batch.word.start
    batch.values[entry] = value
    return read_name(batch, start, entry)


cdef inline double sign_of(unsigned char sign) noexcept nogil:
    return SIGNS[sign >> 2 & 1]  # the bit in which + and - differ


cdef inline int read_comparison(Batch* batch) noexcept nogil:
    """Read <, <=, >, >= or =. Returns NO_COMPARISON for any other word."""
    cdef Word word = next_word(batch)
    cdef unsigned char first = word.text[0]
    if not is_comparison(first) or word.length != 1 + ((word.text[1] == c'=') & (first != c'=')):
        return NO_COMPARISON
    batch.word += 1
    return LESS if first == c'<' else GREATER if first == c'>' else EQUAL


cdef inline bint read_side(Batch* batch, double* value) noexcept nogil:
    """Read the value of a bound or a right-hand side."""
    cdef Word word = next_word(batch)
    cdef double size = INFINITY, sign = 1
    if is_sign(word.text[0]):
        sign, word = sign_of(word.text[0]), word_at(word.text + 1, word.length - 1)
    if starts_number(word.text[0]):
        if unlikely(not recall_decimal(batch.numbers, word.text, word.length, &size)):
            return False
    elif not is_infinity(word):
        return False
    value[0] = sign * (INFINITY if size >= batch.rules.infinity else size)
    batch.word += 1
    return True


# Rows


cdef inline bint ends_in_colon(const Batch* batch) noexcept nogil:
    return batch.text[batch.word.end - 1] == c':' and next_word(batch).length > 1


cdef bint is_odd_label(Word word, bint splits_on_blanks) noexcept nogil:
    """Whether a word that ends in a colon is one label, although it holds more than a plain name does."""
    cdef Word label
    if arrow_at(word.text) != NO_ARROW or no_break_space_length(word.text):
        return False
    return label_colon(word.text, splits_on_blanks, &label) == word.text + word.length - 1


cdef inline bint read_label(Batch* batch) noexcept nogil:
    cdef Word word = next_word(batch)
    cdef uint32_t number = batch.counts.labels
    if not ends_in_colon(batch):
        return False
    if unlikely(plain_name_end(word.text) != word.text + word.length - 1):
        if not is_odd_label(word, batch.splits_on_blanks):
            return False
    copy_word(batch.label_text + batch.label_ends[number], word)
    batch.label_ends[number + 1] = batch.label_ends[number] + word.length - 1
    batch.label_offsets[number] = batch.offset + batch.word.start
    batch.word += 1
    return True


cdef inline bint has_no_label(const Batch* batch) noexcept nogil:
    cdef Text start = next_text(batch)
    cdef Word label
    return plain_name_end(start)[0] <= c' ' or label_colon(start, batch.splits_on_blanks, &label) == NULL


cdef inline bint read_row(Batch* batch) noexcept nogil:
    cdef size_t entry = batch.counts.entries, row = batch.counts.rows
    cdef double side
    if not (read_label(batch) if batch.has_labels else has_no_label(batch)) or not read_term(batch, entry, False):
        return False
    entry += 1
    while is_sign(next_text(batch)[0]):
        if not read_term(batch, entry, True):
            return False
        entry += 1
    cdef int comparison = read_comparison(batch)
    if comparison == NO_COMPARISON or not read_side(batch, &side):
        return False
    cdef Text end = batch.text + (batch.word - 1).end
    cdef double lower = -INFINITY if comparison == LESS else side, upper = INFINITY if comparison == GREATER else side
    if unlikely(end[0] != c'\n' and not ends_line(end)) or unlikely(lower == INFINITY or upper == -INFINITY):
        return False
    batch.row_ends[row], batch.lower[row], batch.upper[row] = entry, lower, upper
    batch.counts.entries, batch.counts.rows = entry, row + 1
    batch.counts.labels += batch.has_labels
    return True


# Each loop works on a copy of the batch, which the compiler can keep in registers.


cdef apart split_rows(Batch* shared) noexcept nogil:
    cdef Batch batch = shared[0]
    while read_row(&batch):
        batch.rest = batch.word
    shared[0] = batch


cdef apart split_terms(Batch* shared) noexcept nogil:
    cdef Batch batch = shared[0]
    while read_term(&batch, batch.counts.entries, True):
        batch.rest = batch.word
        batch.counts.entries += 1
    shared[0] = batch


cdef inline bint read_second_factor(Batch* batch, uint32_t entry) noexcept nogil:
    """Read "* y", "^ 2" or "^2". The last may also touch the first factor."""
    cdef Field* first = batch.names + entry - 1
    cdef Text first_end = batch.text + (batch.word - 1).end
    if skip_symbol(batch, c'*'):
        return read_name(batch, batch.word.start, entry)
    if skip_symbol(batch, c'^'):
        if not skip_symbol(batch, c'2'):
            return False
    elif next_word(batch).length == 2 and is_square(next_text(batch)):
        batch.word += 1
    elif first.length > 2 and is_square(first_end - 2) and not batch.splits_on_blanks:
        first.length -= 2
    else:
        return False
    batch.names[entry] = first[0]
    return True


cdef inline bint is_square(Text text) noexcept nogil:
    return text[0] == c'^' and text[1] == c'2'


cdef apart split_products(Batch* shared) noexcept nogil:
    cdef Batch batch = shared[0]
    while read_term(&batch, batch.counts.entries, True) and read_second_factor(&batch, batch.counts.entries + 1):
        batch.rest = batch.word
        batch.counts.entries += 2
    shared[0] = batch


# Bounds and lists


cdef inline void set_side(Bound* bound, int comparison, double value) noexcept nogil:
    if comparison != LESS:
        bound.lower, bound.flags = value, bound.flags | HAS_LOWER
    if comparison != GREATER:
        bound.upper, bound.flags = value, bound.flags | HAS_UPPER


cdef inline bint read_bound(Batch* batch, Bound* bound) noexcept nogil:
    """Read "1 <= x <= 2", "1 <= x", "x <= 2" or "x free". The last has no comparison on either side."""
    cdef double value
    cdef int left = NO_COMPARISON, right
    bound[0] = Bound(
        lower=batch.rules.default_lower, upper=batch.rules.default_upper, last_word=0, left=NO_COMPARISON,
        right=NO_COMPARISON, flags=0,
    )
    if read_side(batch, &value):
        left = read_comparison(batch)
        if left == NO_COMPARISON:
            return False
        bound.left = mirrored(left)
        set_side(bound, bound.left, value)
    if not read_name(batch, batch.word.start, batch.counts.entries):
        return False
    right = bound.right = read_comparison(batch)
    bound.last_word = batch.offset + batch.word.start
    if right != NO_COMPARISON:
        if (left != NO_COMPARISON and (left != right or left == EQUAL)) or not read_side(batch, &value):
            return False
        set_side(bound, right, value)
    elif left != NO_COMPARISON:
        return opens_bound(next_text(batch)[0])  # and so cannot go on with this one
    elif spells(next_word(batch), b"FREE"):
        batch.word += 1
        bound.lower, bound.upper, bound.flags = -INFINITY, INFINITY, HAS_LOWER | IS_FREE
    else:
        return False
    return True


cdef inline bint opens_bound(unsigned char first) noexcept nogil:
    return STARTS_NAME[first] or starts_number(first) or is_sign(first)


cdef inline bint is_harmless(const Bound* bound, const Rules* rules) noexcept nogil:
    """Whether the store would find no fault after either side, in a column that has no bounds yet."""
    if bound.left == GREATER and bound.lower > rules.default_upper:
        return False
    if bound.left == LESS and bound.upper < rules.default_lower:
        return False
    return bound.lower <= bound.upper and bound.lower != INFINITY and bound.upper != -INFINITY


cdef apart split_bounds(Batch* shared) noexcept nogil:
    cdef Batch batch = shared[0]
    cdef Bound bound
    while read_bound(&batch, &bound):
        if unlikely(not is_harmless(&bound, batch.rules)):
            bound.flags = 0
        batch.bounds[batch.counts.bounds] = bound
        batch.rest = batch.word
        batch.counts.entries += 1
        batch.counts.bounds += 1
    shared[0] = batch


cdef apart split_list(Batch* shared) noexcept nogil:
    cdef Batch batch = shared[0]
    while read_name(&batch, batch.word.start, batch.counts.entries):
        batch.counts.entries += 1
    batch.rest = batch.word
    shared[0] = batch
