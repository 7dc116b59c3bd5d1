# Finds the names that an LP file cannot hold, and those that only some readers take.
#
# Uses sections.pxi, grammar/characters.pxi, characters.pxd, names.pxd and views.pxd. Gives `Flaw` and `survey`.
#
# Most names are plainly safe. The others are put to the reader's own scans, in the places where they would stand.

cpdef enum Flaw:
    # What is wrong with a name, as bits.
    UNREADABLE = 1
    REPEAT = 2
    NEEDS_BLANKS = 4  # it reads back only from a file that is split on blanks alone
    NEEDS_OPERATORS = 8  # it reads back only from a file that is not
    SYMBOL = 16  # it has a character, or a first character, that CPLEX does not take
    KEYWORD = 32
    EXPONENT = 64  # it looks like the end of a number such as 2e1
    LONG = 128

cdef enum:
    PORTABLE_LENGTH = 254
    LONGEST_KEYWORD = 15
    SCAN_ROOM = 32  # the scans read a little past the end of a name

cdef uint8_t[256] IS_UNPORTABLE = [c <= 32 or c == 127 or c in b"+-*/^<>=:|[]\\" for c in range(256)]
# These are the keywords of one word, and the first words of "subject to" and "such that".
cdef frozenset KEYWORDS = frozenset(
    [text for row in KEYWORD_TABLE for text in row[0].split(b",") if b" " not in text] + [b"subject", b"such"]
)
# By the low bits of a keyword's first two bytes, a bit for each length. Few other names pass this test.
cdef uint64_t[LETTER_BITS + 1][LETTER_BITS + 1] KEYWORD_LENGTHS
cdef bytes keyword
for keyword in KEYWORDS:
    KEYWORD_LENGTHS[ord(keyword[:1]) & LETTER_BITS][ord(keyword[1:2]) & LETTER_BITS] |= 1ULL << len(keyword)


cdef int is_listed_keyword(Word name) except -1 with gil:
    return (<const char*>name.text)[:name.length].lower() in KEYWORDS


cdef inline int is_keyword(Word name) except -1 nogil:
    if not 2 <= name.length <= LONGEST_KEYWORD or is_digit(name.text[name.length - 1]):
        return False
    cdef uint64_t lengths = KEYWORD_LENGTHS[name.text[0] & LETTER_BITS][name.text[1] & LETTER_BITS]
    return lengths >> name.length & 1 and is_listed_keyword(name)


cdef Text in_context(Buffer scratch, Word name, const char* following) except NULL nogil:
    """A model's names have no padding, so the reader's scans get a copy."""
    cdef char* text = room(scratch, name.length + SCAN_ROOM)
    memcpy(text, name.text, name.length)
    memset(text + name.length, c'\n', SCAN_ROOM)
    memcpy(text + name.length, following, strlen(following))
    return <Text>text


cdef inline bint is_one_word(Text text, size_t length) noexcept nogil:
    """Whether the grammar takes all of the name at once, and not for an indicator's arrow."""
    cdef bint is_arrow = (text[0] == c'<' and text[1] == c'-') or (text[0] == c'-' and text[1] == c'>')
    return word_end(text) == text + length and not is_arrow and not no_break_space_length(text)


cdef inline int flaws_by_split(bint reads_with_operators, bint reads_with_blanks) noexcept nogil:
    if reads_with_operators:
        return 0 if reads_with_blanks else NEEDS_OPERATORS
    return NEEDS_BLANKS if reads_with_blanks else UNREADABLE


cdef int label_flaws(Buffer scratch, Word name) except -1 nogil:
    cdef Text text = in_context(scratch, name, b": 1"), end = text + name.length
    cdef Word label
    if not is_one_word(text, name.length + 1):  # with the colon
        return UNREADABLE
    return flaws_by_split(label_colon(text, False, &label) == end, label_colon(text, True, &label) == end)


cdef int column_flaws(Buffer scratch, Word name) except -1 nogil:
    cdef Text text = in_context(scratch, name, b" = 1"), end = text + name.length
    cdef Text digits = text + (is_sign(text[0]) or text[0] in b"^/")
    cdef Word label
    if not is_one_word(text, name.length) or text[0] == c':' or (end - 1)[0] == c':':
        return UNREADABLE
    cdef bint starts_name = STARTS_NAME[text[0]] or text[0] >= ASCII_LIMIT
    cdef bint is_value = is_infinity(word_at(digits, end - digits)) or (
        starts_number(digits[0]) and number_end(digits) == end
    )
    cdef bint is_operator = not starts_name and (
        name.length == 1 or (name.length == 2 and is_comparison(text[0]) and is_comparison(text[1]))
    )
    return flaws_by_split(
        starts_name and name_end(text) == end and label_colon(text, False, &label) == NULL
        and not is_sum_in_parentheses(name),
        not is_value and not is_operator,
    )


cdef inline int flaws_of(Word name, bint is_column, Buffer scratch) except -1 nogil:
    cdef unsigned char symbols = 0, all_bits = 0
    cdef size_t i
    if not 0 < name.length <= MAX_NAME:
        return UNREADABLE
    if is_column and is_reserved(name):
        return UNREADABLE
    for i in range(name.length):
        symbols |= IS_UNPORTABLE[name.text[i]]
        all_bits |= name.text[i]
    cdef unsigned char initial = name.text[0]
    cdef int found = 0
    if symbols or starts_number(initial):
        found = SYMBOL
    if found or all_bits >= ASCII_LIMIT or initial == c'(':
        found |= column_flaws(scratch, name) if is_column else label_flaws(scratch, name)
    if is_column and initial | CASE_BIT == c'e' and (name.length == 1 or name.text[1] in b"0123456789.eE"):
        found |= EXPONENT
    if is_column and is_keyword(name):
        found |= KEYWORD
    return found | LONG * (name.length > PORTABLE_LENGTH)


def survey(data, offsets, bint are_columns, bint finds_repeats):
    """A table of the names data[offsets[i]:offsets[i + 1]], and the flaws of each.

    A name that no file can hold stands there as a backslash.
    """
    cdef Bytes text = bytes_of(data)
    if not array_checks.survey(offsets).ascends_to(text.count):
        raise ValueError("name offsets must ascend within the text")
    cdef Integers ends = integers_of(offsets)
    cdef NameTable table = NameTable()
    cdef Buffer scratch = Buffer.__new__(Buffer)
    flaw_array = np.empty(ends.count - 1, np.uint8)
    cdef uint8_t* flaws = bytes_of(flaw_array).data
    cdef Word name, stand_in = word_at(b"\\", 1)
    cdef int64_t i
    with nogil:
        for i in range(ends.count - 1):
            name = word_at(text.data + item(ends, i), item(ends, i + 1) - item(ends, i))
            flaws[i] = flaws_of(name, are_columns, scratch)
            table.append_name(stand_in if flaws[i] & UNREADABLE else name)
        i = table.next_repeat() if finds_repeats else ABSENT
        while i != ABSENT:
            flaws[i] |= REPEAT
            i = table.next_repeat()
    return table, flaw_array
