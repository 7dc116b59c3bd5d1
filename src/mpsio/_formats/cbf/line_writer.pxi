# Formats the lines of a CBF file. Each call fills its own buffer without the GIL, so threads can share the work.
#
# Uses buffers.pxd, numbers.pxd and views.pxd. Gives `format_lines` and `format_cones`.

cdef enum:
    MOST_INDICES = 4
    NAME_ROOM = 8  # bytes for the name of a cone


def format_lines(list index_arrays, value_array):
    """One line for each position in the arrays: its indices, and then its value unless `value_array` is None."""
    cdef Integers indices[MOST_INDICES]
    cdef bint has_values = value_array is not None
    cdef Doubles values = doubles_of(value_array) if has_values else Doubles(NULL, 0)
    cdef int64_t k, count = values.count if has_values else len(index_arrays[0])
    cdef int i, index_count = len(index_arrays)
    cdef Buffer text = Buffer()
    cdef char* out
    if index_count > MOST_INDICES or any([len(array) != count for array in index_arrays]):
        raise ValueError("the arrays do not make lines")
    for i in range(index_count):
        indices[i] = integers_of(index_arrays[i])
    with nogil:
        room(text, count * NUMBER_ROOM)
        for k in range(count):
            out = room(text, (MOST_INDICES + 2) * NUMBER_ROOM)
            for i in range(index_count):
                out = put_integer(out, item(indices[i], k)) + 1
                (out - 1)[0] = c' '
            if has_values:
                out = put_number(out, values.data[k]) + 1
            (out - 1)[0] = c'\n'
            text.size = out - text.data
    return text


def format_cones(list names, kind_array, number_array, size_array):
    """One line for each cone. A kind is a position among `names`, and a number that is not negative gives `@3:`."""
    cdef bytes table = b"".join([name.ljust(NAME_ROOM) for name in names])
    cdef const char* padded = table
    cdef Bytes kinds = bytes_of(kind_array)
    cdef Integers numbers = integers_of(number_array), sizes = integers_of(size_array)
    cdef Buffer text = Buffer()
    cdef char* out
    cdef int64_t k
    with nogil:
        room(text, kinds.count * NAME_ROOM)
        for k in range(kinds.count):
            out = room(text, 4 * NUMBER_ROOM)
            if item(numbers, k) >= 0:
                out[0] = c'@'
                out = put_integer(out + 1, item(numbers, k)) + 1
                (out - 1)[0] = c':'
            memcpy(out, padded + kinds.data[k] * NAME_ROOM, NAME_ROOM)
            while out[0] != c' ':
                out += 1
            out = put_integer(out + 1, item(sizes, k))
            out[0] = c'\n'
            text.size = out + 1 - text.data
    return text
