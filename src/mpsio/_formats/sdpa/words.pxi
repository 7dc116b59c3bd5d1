# Splits a line into words, and parses them. WORD in lines.py must split a line in the same way.
#
# Uses terms.pxi, names.pxd and numbers.pxd. Gives `next_word`, `parse_integer`, `parse_finite` and `is_skippable`.

cdef inline size_t nbsp_length(Text text) noexcept nogil:
    """The length of a non-breaking space here, in UTF-8 or in Windows-1252."""
    return 2 if text[0] == 0xC2 and text[1] == 0xA0 else text[0] == 0xA0


cdef inline bint is_separator(unsigned char byte) noexcept nogil:
    return byte in b" \t\f\v,(){}"


cdef inline Word next_word(Text text, bint* saw_nbsp) noexcept nogil:
    """The first word from `text` on. It is empty at the end of the line, and at a comment."""
    while True:
        if is_separator(text[0]):
            text += 1
        elif nbsp_length(text):
            saw_nbsp[0] = True
            text += nbsp_length(text)
        else:
            break
    cdef Text end = text
    if text[0] not in b'*"':
        while not (is_separator(end[0]) or end[0] in b"\r\n" or nbsp_length(end)):
            end += 1
    return word_at(text, end - text)


cdef inline bint parse_integer(Word word, int64_t* value) noexcept nogil:
    cdef size_t i, sign = word.text[0] in b"+-"
    cdef int64_t size = 0
    for i in range(sign, word.length):
        if not c'0' <= word.text[i] <= c'9':
            return False
        size = min(10 * size + (word.text[i] - c'0'), HUGE_INTEGER)
    value[0] = -size if word.text[0] == c'-' else size
    return word.length > sign


cdef inline bint parse_finite(Word word, double* value) except -1 nogil:
    return parse_number(word.text, word.length, value) != 0 and isfinite(value[0])


cdef inline bint is_skippable(Text text, bint is_nag) noexcept nogil:
    """Whether a line is blank or a comment of prose. Python never sees these, as there may be millions."""
    while text[0] in b" \t":
        text += 1
    if text[0] in b"\r\n" or is_nag:
        return text[0] in b"\r\n"
    if text[0] != c'*':
        return text[0] == c'"'
    text += 1
    if text[0] == c'*':  # asterisks before a number may stand for one that Fortran could not print
        while text[0] == c'*' or is_separator(text[0]):
            text += 1
        return text[0] not in b"0123456789+-."
    while text[0] in b" \t":
        text += 1
    cdef char[4] lower = [text[0] | 0x20, text[1] | 0x20, text[2] | 0x20, text[3] | 0x20]
    if memcmp(lower, b"inte", 4) == 0 or memcmp(lower, b"rank", 4) == 0:
        return False
    return text[0] in b"*\r\n" or c'a' <= lower[0] <= c'z'
