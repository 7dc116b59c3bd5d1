# Finds the names that an MPS file cannot hold, and makes names for a model that has none.
#
# Uses characters.pxd, names.pxd and views.pxd. Gives `Flaw`, `survey` and `spelt_like`.

cpdef enum Flaw:
    # What is wrong with a name, as bits.
    EMPTY = 1
    CONTROL = 2  # or white space other than a blank inside the name
    BLANK = 4
    UNUSUAL = 8  # it reads back only in some places: it looks like a comment or keyword, or is very long
    WIDE = 16  # too long for the fixed layout
    LONG = 32  # too long for other readers
    HUGE_NAME = 64  # too long for mpsio's reader
    REPEAT = 128

cdef enum:
    FIXED_WIDTH = 8
    PORTABLE_LENGTH = 255
    SAFE_LENGTH = 1 << 18  # three on a line stay below the reader's limit
    MAX_LENGTH = (1 << 20) - 1  # one name alone on a line stays below that limit


cdef inline bint is_marker(Text text, size_t length) noexcept nogil:
    return text_spells(text, length, b"'MARKER'")


cdef inline bint opens_comment(unsigned char initial, bint is_first_word) noexcept nogil:
    """An indented name may start with a star, as *OBJ* does in real files."""
    return initial == c'$' or (initial == c'*' and not is_first_word)


cdef int character_flaws(Text text, size_t length) noexcept nogil:
    cdef size_t i, start = 0
    cdef int flaws = 0
    for i in range(length + 1):
        if i == length or text[i] == c' ':
            if i > start and (opens_comment(text[start], start == 0) or is_marker(text + start, i - start)):
                flaws |= UNUSUAL
            if i < length:
                flaws |= BLANK if 0 < i < length - 1 else CONTROL
            start = i + 1
        elif text[i] < c' ':
            flaws |= CONTROL
        elif text[i] == DELETE_CHARACTER:
            flaws |= UNUSUAL
        elif text[i] == FIRST_OF_TWO and i + 1 < length and text[i + 1] <= NO_BREAK_SPACE:
            # In UTF-8, C2 80 to C2 9F are more controls, which the reader keeps. C2 A0 is the non-breaking space.
            flaws |= CONTROL if text[i + 1] == NO_BREAK_SPACE else UNUSUAL
    return flaws


cdef bint is_visible_ascii(Text text, size_t length) noexcept nogil:
    cdef size_t i
    cdef unsigned char odd = 0
    for i in range(length):
        odd |= <unsigned char>(text[i] - c'!') > c'~' - c'!'
    return not odd


def survey(data, offsets):
    """A table of the names data[offsets[i]:offsets[i + 1]], and the flaws of each.

    A name that no table can hold stands there as a question mark.
    """
    cdef Bytes text = bytes_of(data)
    if not array_checks.survey(offsets).ascends_to(text.count):
        raise ValueError("name offsets must ascend within the text")
    cdef Integers ends = integers_of(offsets)
    cdef Text name
    cdef NameTable table = NameTable()
    flaw_array = np.empty(ends.count - 1, np.uint8)
    cdef uint8_t* flaws = bytes_of(flaw_array).data
    cdef Word stand_in = word_at(b"?", 1)
    cdef int64_t i, length
    cdef int found
    cdef bint all_visible
    with nogil:
        all_visible = is_visible_ascii(text.data, text.count)
        for i in range(ends.count - 1):
            name, length = text.data + item(ends, i), item(ends, i + 1) - item(ends, i)
            found = WIDE * (length > FIXED_WIDTH) | LONG * (length > PORTABLE_LENGTH)
            found |= UNUSUAL * (length > SAFE_LENGTH) | HUGE_NAME * (length > MAX_LENGTH)
            if length == 0:
                found = EMPTY
            elif not all_visible or name[0] in b"$'":
                found |= character_flaws(name, length)
            flaws[i] = found
            table.append_name(stand_in if found & (EMPTY | CONTROL | HUGE_NAME) else word_at(name, length))
        i = table.next_repeat()
        while i != ABSENT:
            flaws[i] |= REPEAT
            i = table.next_repeat()
    return table, flaw_array


def spelt_like(data, offsets, bytes word):
    """The positions of the names that equal a word, ignoring case. `survey` has checked the offsets."""
    cdef Integers ends = integers_of(offsets)
    cdef Text text = bytes_of(data).data
    cdef bytes keyword = word.upper()
    cdef const char* letters = keyword
    cdef int64_t i, length = len(word)
    return [
        i for i in range(ends.count - 1)
        if item(ends, i + 1) - item(ends, i) == length and text_spells(text + item(ends, i), length, letters)
    ]
