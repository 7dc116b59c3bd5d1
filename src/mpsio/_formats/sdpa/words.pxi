# Splits a line into words, and parses them. WORD in lines.py must split a line in the same way.
#
# Uses characters.pxd, names.pxd and numbers.pxd. Gives `next_word`, `parse_finite` and `is_skippable`.

cdef inline bint is_separator(unsigned char byte) noexcept nogil:
    return byte in b" \t\f\v,(){}"


cdef inline Word next_word(Text text, bint* saw_nbsp) noexcept nogil:
    """The first word from `text` on. It is empty at the end of the line, and at a comment."""
    while True:
        if is_separator(text[0]):
            text += 1
        elif no_break_space_length(text):
            saw_nbsp[0] = True
            text += no_break_space_length(text)
        else:
            break
    cdef Text end = text
    if text[0] not in b'*"':
        while not (is_separator(end[0]) or end[0] in b"\r\n" or no_break_space_length(end)):
            end += 1
    return word_at(text, end - text)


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
    if text_spells(text, 4, b"INTE") or text_spells(text, 4, b"RANK"):
        return False
    return text[0] in b"*\r\n" or is_letter(text[0])
