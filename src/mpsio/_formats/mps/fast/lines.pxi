# The steps that all loops of the fast path share: sizing up a line, and looking names up.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memchr

from mpsio._native.fields cimport Block, line_offset
from mpsio._native.names cimport (
    ABSENT,
    Index,
    Word,
    approach,
    find,
    find_counted,
    hash_word,
    name_at,
    probe_from,
    same_word,
    word_at,
)
from mpsio._native.numbers cimport parse_decimal
from mpsio._native.platform cimport Text, prefetch


cdef enum:
    # A table with more slots than this is mostly out of cache, and its look-ups are worth queueing.
    CACHED_SLOT_MASK = (1 << 14) - 1
    # How many look-ups ahead a slot is prefetched, and the text that it points to.
    SLOT_LEAD = 12
    TEXT_LEAD = 6
    NO_BREAK_SPACE = 0xA0


cdef struct SplitLine:
    Text text  # of the block: all offsets count from here
    const uint32_t* edges
    uint32_t word_count
    size_t first_edge
    uint32_t margin  # offset of column 1
    uint32_t end


cdef inline SplitLine line_at(const Block* block, size_t number, uint32_t indent) noexcept nogil:
    cdef SplitLine line
    cdef size_t first_edge = block.ends[number].edges
    line.text = block.text
    line.edges = &block.edges[first_edge]
    line.word_count = (block.ends[number + 1].edges - first_edge) >> 1
    line.first_edge = first_edge
    line.margin = line_offset(block, number) + indent
    line.end = block.ends[number + 1].offset
    return line


cdef inline Word word(const SplitLine* line, int number) noexcept nogil:
    return word_at(line.text + line.edges[2 * number], line.edges[2 * number + 1] - line.edges[2 * number])


cdef inline bint number_at(const SplitLine* line, int number, double* value) noexcept nogil:
    cdef Word text = word(line, number)
    return parse_decimal(text.text, text.length, value)


cdef inline uint32_t start_of(const SplitLine* line, int number) noexcept nogil:
    return line.edges[2 * number] - line.margin


cdef inline uint32_t end_of(const SplitLine* line, int number) noexcept nogil:
    return line.edges[2 * number + 1] - line.margin


cdef inline void mark_tabs(Block* block) noexcept nogil:
    """Count tabs among the block's odd bytes."""
    cdef Text tab = <Text>memchr(block.text, c'\t', block.first_odd)
    if tab != NULL:
        block.first_odd = tab - block.text


cdef inline bint has_harmless_bytes(const SplitLine* line, const View* view) noexcept nogil:
    """Whether a line near an odd byte holds nothing worse than letters outside ASCII."""
    cdef uint32_t at
    cdef unsigned char c
    for at in range(line.margin - view.indent, line.end):
        c = line.text[at]
        if c == NO_BREAK_SPACE or (c < c' ' and c != c'\r' and not (c == c'\t' and view.takes_tabs)):
            return False
    return True


cdef inline bint is_data(const SplitLine* line, const View* view, uint32_t first_odd) noexcept nogil:
    """Whether a line of two words or more is indented, and starts before the fixed layout's third field.

    A later start may mean a name that was left blank.
    """
    return start_of(line, 0) - 1 < NAME2_START - 1 and (line.end <= first_odd or has_harmless_bytes(line, view))


cdef inline bint is_empty(const SplitLine* line, const View* view, uint32_t first_odd) noexcept nogil:
    """Whether a line is blank or a comment, and needs no remark."""
    if line.word_count == 0:
        return view.takes_blank_lines and line.end <= first_odd
    return start_of(line, 0) == 0 and line.text[line.margin] == c'*'


cdef inline bint name_fits(const SplitLine* line, int number, uint32_t start, uint32_t end) noexcept nogil:
    return (start_of(line, number) == start) & (end_of(line, number) <= end)


cdef inline bint item_fits(const SplitLine* line, int number, uint32_t start, uint32_t end) noexcept nogil:
    """The same for field 3 or 5, where $ may open a comment even though a name is spelt that way."""
    return name_fits(line, number, start, end) & (word(line, number).text[0] != c'$')


cdef inline bint value_fits(const SplitLine* line, int number, uint32_t start, uint32_t end) noexcept nogil:
    return (start_of(line, number) >= start) & (end_of(line, number) <= end)


cdef inline bint may_be_one_name(const SplitLine* line, int number) noexcept nogil:
    """Whether this word and the next lie in the first name's field, with an empty gap after it, as one name would."""
    return (
        end_of(line, number + 1) <= NAME1_END and start_of(line, number) >= NAME1_START
        and line.end > line.margin + NAME2_START
        and line.text[line.margin + NAME1_END] <= c' ' and line.text[line.margin + NAME1_END + 1] <= c' '
    )


cdef inline bint is_pairs_line(const SplitLine* line, const View* view, uint32_t first_odd) noexcept nogil:
    """Whether a line is a name and one or two pairs, whichever layout it is read in."""
    if (line.word_count - 3) & ~2U or not is_data(line, view, first_odd):
        return False
    if view.aligned_only:
        return (
            name_fits(line, 0, NAME1_START, NAME1_END) & item_fits(line, 1, NAME2_START, NAME2_END)
            & value_fits(line, 2, VALUE1_START, VALUE1_END)
        ) and (
            line.word_count == 3
            or item_fits(line, 3, NAME3_START, NAME3_END) & value_fits(line, 4, VALUE2_START, VALUE2_END)
        )
    return not (line.word_count == 5 and may_be_one_name(line, 0))


cdef inline bint is_coded_line(const SplitLine* line, const View* view, uint32_t first_odd) noexcept nogil:
    """The same for a line of two to four words: a code, one or two names, and perhaps a value."""
    if not is_data(line, view, first_odd) or start_of(line, 1) >= NAME2_START:
        return False
    return not view.aligned_only or (
        end_of(line, 0) <= CODE_END and name_fits(line, 1, NAME1_START, NAME1_END)
        and (line.word_count < 3 or item_fits(line, 2, NAME2_START, NAME2_END))
        and (line.word_count < 4 or value_fits(line, 3, VALUE1_START, VALUE1_END))
    )


cdef inline bint is_large(const Index* index) noexcept nogil:
    return index.slots != NULL and index.slot_mask > CACHED_SLOT_MASK


cdef inline void queue_names(const Block* block, const Index* index, uint32_t first, Queue* queue) noexcept nogil:
    """Hash word `first` of each line and every second word after it, and start on the first few."""
    cdef uint64_t seed = index.seed
    cdef int shift = index.shift
    cdef size_t line, edge, i, count = 0
    cdef uint32_t hash
    for line in range(block.line_count):
        edge = block.ends[line].edges + 2 * first
        while edge < block.ends[line + 1].edges:
            hash = hash_word(word_at(block.text + block.edges[edge], block.edges[edge + 1] - block.edges[edge]), seed)
            queue.queries[count] = Query(hash, hash >> shift)
            queue.numbers[edge] = count
            if count < SLOT_LEAD:
                prefetch(index.slots + (hash >> shift))
            count += 1
            edge += 4
    for i in range(SLOT_LEAD):
        queue.queries[count + i] = Query(0, 0)
    for i in range(TEXT_LEAD):
        queue.queries[i].place = approach(index, queue.queries[i].place, queue.queries[i].hash)


cdef inline int32_t look_up(const Index* index, const SplitLine* line, int number, Queue* queue) noexcept nogil:
    """The position of a word of the line, or ABSENT. `queue` is NULL unless the block's names are in it.

    Each queued look-up also takes two later ones a step further, so that their cache misses pass
    while the lines between are parsed.
    """
    if queue == NULL:
        return find(index, word(line, number))
    cdef Query* query = &queue.queries[queue.numbers[line.first_edge + 2 * number]]
    prefetch(index.slots + query[SLOT_LEAD].place)
    query[TEXT_LEAD].place = approach(index, query[TEXT_LEAD].place, query[TEXT_LEAD].hash)
    return <int32_t>probe_from(index, query.place, word(line, number), query.hash).number - 1


cdef struct Follower:
    # Looks up names that usually come in the order of their declaration.
    const Index* index
    Queue* queue
    int64_t last
    uint32_t misses  # in this block


cdef inline int32_t follow(Follower* follower, const SplitLine* line, int number) noexcept nogil:
    """Try the name after the last one, then the last one again, and only then the table."""
    cdef const Index* index = follower.index
    cdef Word name = word(line, number)
    cdef int32_t position
    if index.slots == NULL:
        return find_counted(index, name)
    if follower.queue == NULL:
        if follower.last + 1 < index.count and same_word(name_at(index, follower.last + 1), name):
            follower.last += 1
            return follower.last
        if same_word(name_at(index, follower.last), name):
            return follower.last
    position = look_up(index, line, number, follower.queue)
    if position != ABSENT:
        follower.misses += <uint32_t>(position - follower.last) > 1
        follower.last = position
    return position
