# Cuts one line into words, by blanks or by the columns of the fixed layout.
#
# Uses buffers.pxd, characters.pxd and names.pxd. Gives `Words`, `Fields`, `Slicing`, `split_words`, `slice_fields` and
# the helpers for a line's text, such as `find_no_break_space`.

from libc.stdint cimport uint32_t

from mpsio._native.buffers cimport Buffer, room
from mpsio._native.characters cimport character_length, is_later_byte, no_break_space_length, to_upper
from mpsio._native.names cimport Word, word_at
from mpsio._native.platform cimport Text


cdef enum:
    # Enough for a fixed line whose names are full of blanks. Later words can only be a comment or a fault.
    MAX_WORDS = 20
    FEWEST_OVERFLOW_STARS = 3


cdef struct Words:
    Word at[MAX_WORDS]
    int count
    size_t indent  # of the first word


cdef struct Fields:
    # A line cut by the columns of the fixed layout.
    Words words  # the fields that are not blank
    uint32_t used  # a bit for each of the six fields
    Word comment  # its first word, if there is one
    Word blank_name  # the first name with a blank inside
    Word late_name  # the first name that does not start where its field does
    Word sequence_number  # the word in columns 72-80 that was left out
    Word stray  # the first word that is in no field; the rest is not filled in then


ctypedef bint (*Declares)(void* context, Word name) noexcept nogil


cdef struct Slicing:
    bint by_character  # count UTF-8 characters, not bytes
    bint is_strict  # values keep to their fields, and columns 72 and up may hold anything
    Declares declares  # a declared name is never a comment
    void* context


cdef enum:
    FIELD_COUNT = 6

cdef size_t[FIELD_COUNT] STARTS = [CODE_START, NAME1_START, NAME2_START, VALUE1_START, NAME3_START, VALUE2_START]
cdef size_t[FIELD_COUNT] ENDS = [CODE_END, NAME1_END, NAME2_END, VALUE1_END, NAME3_END, VALUE2_END]
cdef bint[FIELD_COUNT] HOLDS_NAME = [False, True, True, False, True, False]


cdef void split_words(Text start, Text end, Words* words) noexcept nogil:
    cdef Text word, margin = start
    words.count = 0
    while words.count < MAX_WORDS:
        while start < end and start[0] <= c' ':
            start += 1
        if start == end:
            break
        word = start
        while start < end and start[0] > c' ':
            start += 1
        words.at[words.count] = word_at(word, start - word)
        words.count += 1
    words.indent = words.at[0].text - margin if words.count else 0


cdef inline size_t column_of(Text margin, Text place, bint by_character) noexcept nogil:
    cdef size_t column = place - margin
    while by_character and margin < place:
        column -= is_later_byte(margin[0])
        margin += 1
    return column


cdef inline bint has_tab(Text start, Text end) noexcept nogil:
    while start < end and start[0] != c'\t':
        start += 1
    return start < end


cdef bint is_declared(const Words* words, int number, size_t width, const Slicing* slicing) noexcept nogil:
    """Whether the words from `number` that lie within `width` bytes are a declared name."""
    cdef Word name = words.at[number]
    cdef int i
    for i in range(number + 1, words.count):
        if words.at[i].text + words.at[i].length <= name.text + width:
            name.length = words.at[i].text + words.at[i].length - name.text
    return slicing.declares(slicing.context, name)


cdef void slice_fields(Text margin, const Words* words, const Slicing* slicing, Fields* fields) noexcept nogil:
    """Sort the words of a line into the fields that they stand in."""
    cdef int number, field = 0, first_in_field = 0
    cdef size_t start, end
    cdef bint is_last, is_open, is_data
    cdef Word word
    cdef Word* last
    cdef Text gap = margin
    fields.words.count = fields.used = 0
    fields.words.indent = words.indent
    fields.comment.length = fields.blank_name.length = fields.late_name.length = fields.stray.length = 0
    fields.sequence_number.length = 0
    for number in range(words.count):
        word = words.at[number]
        start = column_of(margin, word.text, slicing.by_character)
        end = start + column_of(word.text, word.text + word.length, slicing.by_character)
        is_last = number + 1 == words.count or opens_comment(words.at[number + 1])
        if start >= SEQUENCE_START and (slicing.is_strict or (is_last and end <= SEQUENCE_END)):
            fields.sequence_number = word
            return
        while field + 1 < FIELD_COUNT and start >= STARTS[field + 1]:
            field += 1
        is_open = fields.used >> field & 1 and HOLDS_NAME[field] and end <= ENDS[field]
        if not is_open:
            first_in_field = number
        # Within the first name's field, only a name that is complete can have a comment after it.
        if opens_comment(word) and (start >= NAME2_START or fields.used >> 1 and (
            not is_open or slicing.declares(slicing.context, fields.words.at[fields.words.count - 1])
        )):
            if HOLDS_NAME[field]:
                is_data = is_declared(words, first_in_field, ENDS[field] - STARTS[field], slicing)
            else:
                is_data = is_overflowed_number(word) and not slicing.is_strict and start < ENDS[field]
            if not is_data:
                fields.comment = word
                return

        # Writers that keep to the columns still let a line's last number run on.
        if end > ENDS[field] and field and not HOLDS_NAME[field] and start < ENDS[field]:
            end = ENDS[field] if is_last and not slicing.is_strict else end
        if start < STARTS[field] or end > ENDS[field] or has_tab(gap, word.text) or (
            fields.used >> field & 1 and not is_open
        ):
            fields.stray = word
            return
        gap = word.text + word.length
        if is_open:
            last = &fields.words.at[fields.words.count - 1]
            last.length = gap - last.text
            if fields.blank_name.length == 0 or fields.blank_name.text == last.text:
                fields.blank_name = last[0]
            continue
        if HOLDS_NAME[field] and start > STARTS[field] and fields.late_name.length == 0:
            fields.late_name = word
        fields.words.at[fields.words.count] = word
        fields.words.count += 1
        fields.used |= 1 << field


cdef Text find_no_break_space(Text start, Text end) noexcept nogil:
    """The first non-breaking space, in UTF-8 or in Windows-1252; or `end`."""
    while start < end and not no_break_space_length(start):
        start += character_length(start, end)
    return start


cdef int copy_with_plain_spaces(Text start, Text end, Buffer copy) except -1 nogil:
    """Copy a line with one blank for each non-breaking space. A line feed follows the copy."""
    copy.size = 0
    cdef char* out = room(copy, end - start + 1)
    cdef Text space
    while start < end:
        space = find_no_break_space(start, end)
        while start < space:
            out[copy.size] = start[0]
            copy.size += 1
            start += 1
        if start < end:
            out[copy.size] = c' '
            copy.size += 1
            start += no_break_space_length(start)
    out[copy.size] = c'\n'
    return 0


cdef inline bint has_lower_case(Word word) noexcept nogil:
    cdef size_t i
    for i in range(word.length):
        if to_upper(word.text[i]) != word.text[i]:
            return True
    return False


cdef inline bint is_overflowed_number(Word word) noexcept nogil:
    """Whether a word is the row of asterisks that Fortran prints for a number that is too wide for its field."""
    cdef size_t stars = 0
    while stars < word.length and word.text[stars] == c'*':
        stars += 1
    return stars == word.length and stars >= FEWEST_OVERFLOW_STARS
