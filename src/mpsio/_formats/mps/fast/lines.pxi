# Finds where a line ends and which layout it has, and reads the words of that line.
#
# Uses `learn_layout` from layouts.pxi. Gives `Line`, `measure_line`, `word_of`, `field_of`, `read_value`,
# `is_empty`, and for the main loop `before_comments`, `start_of_line` and `first_word`.
#
# The lines of a file share few masks of word bytes, so a layout is learnt once and then found by its mask.

from libc.stdint cimport uint32_t, uint64_t

from mpsio._formats.mps.fast.chunk cimport LAYOUT_BITS, LayoutCache, LineLayout, ParsedChunk
from mpsio._native.characters cimport NO_BREAK_SPACE
from mpsio._native.fields cimport line_end
from mpsio._native.names cimport Field, Word, word_in
from mpsio._native.numbers cimport recall_decimal
from mpsio._native.platform cimport Text, likely, load64, prefetch, trailing_zeros, unlikely
from mpsio._native.vectors cimport WINDOW, bytes_above, bytes_below, bytes_equal, cache_slot


cdef enum:
    MOST_WINDOWS = 64  # a longer line is left to the general path
    LONGEST_LINE = MOST_WINDOWS * WINDOW
    # The processor's own prefetcher stops at each page, and while a batch's names are looked up.
    PREFETCH_DISTANCE = 2048


cdef struct Line:
    const LineLayout* layout
    Text following  # the start of the next line


cdef inline uint64_t up_to_first(uint64_t mask) noexcept nogil:
    """The bits up to the lowest that is set, or all of them if none is."""
    return mask ^ (mask - 1)


cdef inline Text after_line_break(Text place) noexcept nogil:
    """The place after the LF or CRLF that starts here, or NULL if none does."""
    if place[0] == c'\n':
        return place + 1
    return place + 2 if place[0] == c'\r' and place[1] == c'\n' else NULL


cdef inline Line measure_line(ParsedChunk chunk, Text start) noexcept nogil:
    """Measure the line that starts here. Its first byte that is not printable ASCII is taken to be its end.

    If that byte is a line break, the line holds nothing odd, and so needs no other test.
    """
    cdef uint64_t stops = bytes_below(start, c' '), words = bytes_above(start, c' ')
    cdef Text following
    prefetch(start + PREFETCH_DISTANCE)
    if stops:
        following = after_line_break(start + trailing_zeros(stops))
        if likely(following != NULL):
            return Line(narrow_layout(&chunk.layouts, words & up_to_first(stops)), following)
        return measure_odd_line(chunk, start)

    stops = bytes_below(start + WINDOW, c' ')
    prefetch(start + WINDOW + PREFETCH_DISTANCE)
    following = after_line_break(start + WINDOW + trailing_zeros(stops)) if stops else NULL
    if unlikely(following == NULL):
        return measure_odd_line(chunk, start)
    return Line(wide_layout(&chunk.layouts, words, bytes_above(start + WINDOW, c' ') & up_to_first(stops)), following)


cdef inline const LineLayout* narrow_layout(LayoutCache* cache, uint64_t mask) noexcept nogil:
    cdef LineLayout* layout = &cache.narrow[cache_slot(mask, LAYOUT_BITS)]
    if unlikely(layout.masks[0] != mask):
        layout.masks[0] = mask
        learn_layout(layout, layout.masks, 1, cache.spacing)
    return layout


cdef inline const LineLayout* wide_layout(LayoutCache* cache, uint64_t first, uint64_t second) noexcept nogil:
    cdef LineLayout* layout = &cache.wide[cache_slot(first + second * 3, LAYOUT_BITS)]
    if unlikely(layout.masks[0] != first or layout.masks[1] != second):
        layout.masks[0], layout.masks[1] = first, second
        learn_layout(layout, layout.masks, 2, cache.spacing)
    return layout


cdef Line measure_odd_line(ParsedChunk chunk, Text start) noexcept nogil:
    """Measure a line of any length, which may hold tabs, letters outside ASCII, or bytes that make it unreadable."""
    cdef uint64_t[MOST_WINDOWS] masks
    cdef uint64_t inside, high, harmful, ends = 0, all_high = 0, all_harmful = 0
    cdef Text window = start
    cdef size_t count = 0
    while True:
        ends = bytes_equal(window, c'\n') | bytes_equal(window, c'\r')
        inside = up_to_first(ends) & ~ends
        high = bytes_below(window, 0) & inside
        harmful = bytes_below(window, c' ') & inside & ~high
        if harmful and chunk.view.accepts_tabs:
            harmful &= ~bytes_equal(window, c'\t')
        if high:
            harmful |= bytes_equal(window, <char>NO_BREAK_SPACE) & inside
        masks[count % MOST_WINDOWS] = bytes_above(window, c' ') & inside | high
        all_high |= high
        all_harmful |= harmful
        count += 1
        if ends:
            break
        window += WINDOW

    cdef Text end = window + trailing_zeros(ends)
    cdef Line line = Line(&chunk.layouts.uncached, end + (2 if end[0] == c'\r' and end[1] == c'\n' else 1))
    chunk.saw_odd_bytes |= all_high != 0
    if all_harmful or count > MOST_WINDOWS:
        chunk.layouts.uncached.word_count, chunk.layouts.uncached.forms = UNREADABLE, 0
    elif count == 1:
        line.layout = narrow_layout(&chunk.layouts, masks[0])
    elif count == 2:
        line.layout = wide_layout(&chunk.layouts, masks[0], masks[1])
    else:
        learn_layout(&chunk.layouts.uncached, masks, count, chunk.layouts.spacing)
    return line


cdef Text before_comments(Text start, Text limit) noexcept nogil:
    """The start of the first line before `limit` in which a word may start with $ or *, or else `limit`.

    In the fixed layout such a word may open a comment, even where a name is spelt that way.
    """
    cdef Text window = start, end = line_end(limit - 1)
    cdef uint64_t found
    while window < end:
        found = (bytes_equal(window, c'$') | bytes_equal(window, c'*')) & ~(bytes_above(window, c' ') << 1)
        if found and window + trailing_zeros(found) < end:
            return start_of_line(window + trailing_zeros(found), start)
        window += WINDOW
    return limit


cdef inline Text start_of_line(Text place, Text earliest) noexcept nogil:
    while place > earliest and (place - 1)[0] != c'\n' and (place - 1)[0] != c'\r':
        place -= 1
    return place


cdef inline Word word_of(Text start, const LineLayout* layout, int word) noexcept nogil:
    return word_in(start, layout.words[word])


cdef inline Field field_of(uint32_t line_offset, const LineLayout* layout, int word) noexcept nogil:
    """A word's place in the chunk, given that of its line."""
    cdef uint64_t both = load64(&layout.words[word]) + line_offset  # the offset is the lower half
    return (<Field*>&both)[0]


cdef inline bint read_value(
    ParsedChunk chunk, Text start, const LineLayout* layout, int word, double* value
) noexcept nogil:
    """False if the word is no finite decimal."""
    return recall_decimal(&chunk.numbers, start + layout.words[word].offset, layout.words[word].length, value)


cdef bint is_empty(ParsedChunk chunk, Text start, Line line) noexcept nogil:
    """Whether a line is blank or a comment, and needs no remark."""
    if line.layout.word_count == 0:
        return chunk.view.accepts_blank_lines
    cdef Text first = first_word(start)
    return first == start + chunk.view.spacing.indent and first[0] == c'*' and line.following - start <= LONGEST_LINE


cdef inline Text first_word(Text start) noexcept nogil:
    """The first byte of a line that is no space or tab."""
    while start[0] == c' ' or start[0] == c'\t':
        start += 1
    return start
