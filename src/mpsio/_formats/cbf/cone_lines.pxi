# Interprets the lines that name cones, and those that give the weights of power cones.
#
# Uses buffers.pxd and views.pxd. Gives `parse_cone_names` and `find_weight_counts`.

def parse_cone_names(text_array, offset_array, list names):
    """For each word, as `Q` or `@3:POW`: the position of its name among `names` or -1, and its number or -1."""
    cdef Bytes text = bytes_of(text_array)
    cdef Int64s offsets = int64s_of(offset_array)
    result = np.full(offsets.count - 1, -1, np.int8), np.full(offsets.count - 1, -1, np.int64)
    cdef Bytes kinds = bytes_of(result[0])
    cdef Int64s numbers = int64s_of(result[1])
    cdef int64_t word, start, end, cursor, number
    cdef bytes name
    for word in range(kinds.count):
        start, end = offsets.data[word], offsets.data[word + 1]
        if start < end and text.data[start] == c'@':
            cursor, number = start + 1, 0
            while cursor < end and c'0' <= text.data[cursor] <= c'9':
                number = min(10 * number + (text.data[cursor] - c'0'), <int64_t>INT32_MAX)
                cursor += 1
            if start + 1 < cursor < end and text.data[cursor] == c':':
                start, numbers.data[word] = cursor + 1, number
        for kind, name in enumerate(names):
            if len(name) == end - start and memcmp(<const char*>name, text.data + start, end - start) == 0:
                kinds.data[word] = kind
    return result


def find_weight_counts(number_array):
    """Where the counts lie in a list in which each is followed by so many weights, and then where that pattern ends."""
    cdef Doubles numbers = doubles_of(number_array)
    cdef Buffer places = Buffer()
    cdef int64_t place = 0
    cdef double count
    with nogil:
        while True:
            append(places, &place, sizeof(place))
            count = numbers.data[place] if place < numbers.count else 0
            if not (1 <= count < numbers.count - place and count == floor(count)):
                break
            place += 1 + <int64_t>count
    return places.to_array(np.int64)
