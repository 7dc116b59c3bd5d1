# Formats the numbers of an SDPA file. Each call fills its own buffer without the GIL, so threads can share the work.
#
# Uses terms.pxi, buffers.pxd, numbers.pxd and views.pxd. Gives `format_entries` and `format_numbers`.

cdef inline char* put_index(char* out, int64_t index) noexcept nogil:
    out = put_integer(out, index)
    out[0] = c' '
    return out + 1


def format_entries(matrix, block, row, col, value):
    """One line for each entry. The file counts blocks, rows and columns from 1."""
    cdef Integers matrices = integers_of(matrix), blocks = integers_of(block)
    cdef Integers i = integers_of(row), j = integers_of(col)
    cdef Doubles values = doubles_of(value)
    cdef Buffer text = Buffer()
    cdef char* out
    cdef int64_t k
    with nogil:
        room(text, values.count * NUMBER_ROOM)
        for k in range(values.count):
            out = room(text, ENTRY_WORDS * NUMBER_ROOM)
            out = put_index(put_index(out, item(matrices, k)), item(blocks, k) + 1)
            out = put_index(put_index(out, item(i, k) + 1), item(j, k) + 1)
            out = put_number(out, values.data[k])
            out[0] = c'\n'
            text.size = out + 1 - text.data
    return text


def format_numbers(numbers):
    """The numbers, each after a blank."""
    cdef Doubles values = doubles_of(numbers)
    cdef Buffer text = Buffer()
    cdef char* out
    cdef int64_t k
    with nogil:
        room(text, values.count * NUMBER_ROOM)
        for k in range(values.count):
            out = room(text, 2 * NUMBER_ROOM)
            out[0] = c' '
            text.size = put_number(out + 1, values.data[k]) - text.data
    return text
