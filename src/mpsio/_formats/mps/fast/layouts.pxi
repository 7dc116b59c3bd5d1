# Works out a line's layout from its mask of word bytes: where the words lie, and what kind of line it may be.
#
# Uses `LineLayout` and `Spacing` from chunk.pxd. Gives `learn_layout`, the forms, and the tests of a layout that
# rare lines need. Nothing here looks at a line's text, so each result holds for every line with the same mask.

from libc.stdint cimport uint32_t, uint64_t

from mpsio._formats.mps.fast.chunk cimport MOST_WORDS, LineLayout, Spacing
from mpsio._formats.mps.syntax cimport (
    CODE_END,
    NAME1_END,
    NAME1_START,
    NAME2_END,
    NAME2_START,
    NAME3_END,
    NAME3_START,
    VALUE1_END,
    VALUE1_START,
    VALUE2_END,
    VALUE2_START,
)
from mpsio._native.names cimport Field
from mpsio._native.platform cimport trailing_zeros
from mpsio._native.vectors cimport WINDOW


cdef enum:
    # The bits of `LineLayout.forms`. A line has a form if the free and the fixed reading both give it those words.
    PAIRS_FORM = 1  # a name, and one or two pairs of a name and a value
    ROW_FORM = 2  # a letter and a name
    BOUND_FORM = 4  # two letters, two names and perhaps a value
    # Three name fields of four words each, two values and a code make fewer words than this.
    MOST_JOINED_WORDS = 16
    MOST_LEAD_BYTES = 30  # that fit the bits of a positive `lead`
    UNREADABLE = MOST_WORDS + 1  # as a `word_count`


cdef void learn_layout(LineLayout* layout, const uint64_t* masks, size_t windows, Spacing spacing) noexcept nogil:
    """Fill all of a layout but its own masks. The line ends within the last window."""
    cdef uint32_t[2 * MOST_JOINED_WORDS + WINDOW] edges  # where words start and end, in turn
    cdef uint64_t changes, carry = 0
    cdef size_t window, word, count = 0
    layout.word_count, layout.forms = UNREADABLE, 0
    for window in range(windows):
        changes = masks[window] ^ (masks[window] << 1 | carry)
        carry = masks[window] >> (WINDOW - 1)
        while changes:
            edges[count] = window * WINDOW + trailing_zeros(changes)
            count += 1
            changes &= changes - 1
        if count > 2 * MOST_JOINED_WORDS:
            return
    count //= 2
    if spacing.joins_names:
        count = join_names(edges, count, spacing.indent)
    if count <= MOST_WORDS:
        for word in range(count):
            layout.words[word] = Field(edges[2 * word], edges[2 * word + 1] - edges[2 * word])
        layout.word_count, layout.pair_count = count, count // 2
        layout.forms = forms_of(layout, spacing)
        layout.lead = (2 << edges[1]) - 1 if count and edges[1] < MOST_LEAD_BYTES else -1


cdef size_t join_names(uint32_t* edges, size_t count, uint32_t indent) noexcept nogil:
    """Make one word of the words that share a name field, and return how many words are left."""
    cdef size_t word, kept = 0
    cdef uint32_t start, field_end = 0
    for word in range(count):
        if edges[2 * word + 1] > field_end:
            edges[2 * kept] = edges[2 * word]
            start = edges[2 * word] - indent
            if start == NAME1_START or start == NAME2_START or start == NAME3_START:
                field_end = edges[2 * word] + (NAME1_END - NAME1_START)
            kept += 1
        edges[2 * kept - 1] = edges[2 * word + 1]
    return kept


cdef inline uint32_t forms_of(const LineLayout* layout, Spacing spacing) noexcept nogil:
    cdef uint32_t forms = 0, count = layout.word_count
    if count < 2 or not starts_as_data(layout, spacing):
        return 0
    if count & 1 and has_pairs(layout, spacing):
        forms = PAIRS_FORM
    if count < MOST_WORDS and layout.words[0].length == (1 if count == 2 else 2) and has_code(layout, spacing):
        forms |= ROW_FORM if count == 2 else BOUND_FORM
    return forms


cdef inline uint32_t start_of(const LineLayout* layout, Spacing spacing, int word) noexcept nogil:
    """A word's offset from the margin. It is huge for a word that starts before the margin."""
    return layout.words[word].offset - spacing.indent


cdef inline uint32_t end_of(const LineLayout* layout, Spacing spacing, int word) noexcept nogil:
    return start_of(layout, spacing, word) + layout.words[word].length


cdef inline bint starts_as_data(const LineLayout* layout, Spacing spacing) noexcept nogil:
    """Whether a line is indented, and starts before the third field. A later start may mean a name left blank."""
    return 0 < start_of(layout, spacing, 0) < NAME2_START


cdef inline bint name_fits(
    const LineLayout* layout, Spacing spacing, int word, uint32_t start, uint32_t end
) noexcept nogil:
    return start_of(layout, spacing, word) == start and end_of(layout, spacing, word) <= end


cdef inline bint value_fits(
    const LineLayout* layout, Spacing spacing, int word, uint32_t start, uint32_t end
) noexcept nogil:
    return start_of(layout, spacing, word) >= start and end_of(layout, spacing, word) <= end


cdef bint pairs_fit(const LineLayout* layout, Spacing spacing, uint32_t first) noexcept nogil:
    """Whether the one, two or four words from `first` on lie in the third and later fields."""
    cdef uint32_t count = layout.word_count - first
    return (
        name_fits(layout, spacing, first, NAME2_START, NAME2_END)
        and (count < 2 or value_fits(layout, spacing, first + 1, VALUE1_START, VALUE1_END))
        and (count < 4 or name_fits(layout, spacing, first + 2, NAME3_START, NAME3_END))
        and (count < 4 or value_fits(layout, spacing, first + 3, VALUE2_START, VALUE2_END))
    )


cdef inline bint may_start_with_one_name(const LineLayout* layout, Spacing spacing) noexcept nogil:
    """Whether the first two words lie in the first name's field, with an empty gap after it, as one name would."""
    cdef int word
    if end_of(layout, spacing, 1) > NAME1_END or start_of(layout, spacing, 0) < NAME1_START:
        return False
    for word in range(2, layout.word_count):
        if end_of(layout, spacing, word) > NAME1_END:
            return start_of(layout, spacing, word) >= NAME2_START
    return True


cdef inline bint has_pairs(const LineLayout* layout, Spacing spacing) noexcept nogil:
    if spacing.is_fixed:
        return name_fits(layout, spacing, 0, NAME1_START, NAME1_END) and pairs_fit(layout, spacing, 1)
    return layout.word_count == 3 or not may_start_with_one_name(layout, spacing)


cdef inline bint has_code(const LineLayout* layout, Spacing spacing) noexcept nogil:
    if start_of(layout, spacing, 1) >= NAME2_START:
        return False
    return not spacing.is_fixed or (
        end_of(layout, spacing, 0) <= CODE_END and name_fits(layout, spacing, 1, NAME1_START, NAME1_END)
        and (layout.word_count == 2 or pairs_fit(layout, spacing, 2))
    )
