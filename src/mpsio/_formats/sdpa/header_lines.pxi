# Finds the lines of the header and the numbers on them. header.py decides what they mean.
#
# Uses terms.pxi, words.pxi, buffers.pxd, fields.pxd and numbers.pxd. Gives `leading_numbers`, `header_line` and
# `objective_lines`.

def leading_numbers(bytes line, bint integers):
    """The numbers that a line of the header starts with, and whether a non-breaking space was among them."""
    cdef bytes padded = line + b"\n" + bytes(<int>PADDING)
    cdef Buffer values = Buffer()
    cdef Word word = word_at(padded, 0)
    cdef bint saw_nbsp = False
    cdef int64_t integer = 0
    cdef double value = 0
    with nogil:
        while True:
            word = next_word(word.text + word.length, &saw_nbsp)
            if not (parse_integer(word.text, word.length, &integer) if integers else parse_finite(word, &value)):
                break
            (<double*>extend(values, sizeof(double)))[0] = integer if integers else value
    return values.to_array(float64), saw_nbsp


def header_line(Span span not None, size_t offset, bint is_nag, bint in_list):
    """Find the next line from an offset on that is neither blank nor a comment of prose.

    Returns the number of lines skipped, the line (None at the end of the span), its offset and the next line's.
    In a list, a line of asterisks is not skipped: it may stand for a number that Fortran could not print.
    """
    cdef Text start = span.start + offset
    cdef size_t skipped = 0
    while start < span.end and is_skippable(start, is_nag) and not (in_list and memcmp(start, b"**", 2) == 0):
        start = next_line(start)
        skipped += 1
    if start >= span.end:
        return skipped, None, start - span.start, start - span.start
    return skipped, start[: line_end(start) - start], start - span.start, next_line(start) - span.start


cdef int take_plain_numbers(Text start, Buffer values) except -1 nogil:
    """Add the numbers of a line. Returns 0 if it holds anything else, or could be an entry."""
    cdef bint saw_nbsp = False
    cdef Word word = next_word(start, &saw_nbsp)
    cdef int64_t integer = 0
    cdef size_t count = 0, integers = 0
    while word.length:
        if not parse_finite(word, <double*>extend(values, sizeof(double))):
            return 0
        count += 1
        integers += parse_integer(word.text, word.length, &integer)
        word = next_word(word.text + word.length, &saw_nbsp)
    if saw_nbsp or (count == ENTRY_WORDS and integers >= ENTRY_WORDS - 1):
        return 0
    while start[0] not in b"(){}\r\n":
        start += 1
    return count > 0 and start == word.text


def objective_lines(Span span not None, size_t offset, size_t wanted):
    """Take lines of plain numbers from an offset on, while they hold fewer numbers than are wanted.

    Returns the numbers, the count of lines, the last of those lines, and the offset after it.
    """
    cdef Buffer values = Buffer()
    cdef Text start = span.start + offset
    cdef Text last = start
    cdef size_t lines = 0, size_before
    with nogil:
        while start < span.end:
            size_before = values.size
            if not take_plain_numbers(start, values) or count_of(values, sizeof(double)) >= wanted:
                values.size = size_before
                break
            last, start = start, next_line(start)
            lines += 1
    return values.to_array(float64), lines, last[: line_end(last) - last] if lines else b"", start - span.start
