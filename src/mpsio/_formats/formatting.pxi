# What the compiled writers of MPS and LP have in common.

cdef enum:
    STRIDE = 16  # names are copied this many bytes at a time, into the padding of table and buffer


cdef inline char* put_name(char* out, Word name) noexcept nogil:
    cdef size_t done = STRIDE
    memcpy(out, name.text, STRIDE)
    while done < name.length:
        memcpy(out + done, name.text + done, STRIDE)
        done += STRIDE
    return out + name.length


cdef Buffer buffer_for(int64_t size):
    cdef Buffer text = Buffer.__new__(Buffer)
    room(text, size)
    return text


cdef inline bint is_plus_zero(double value) noexcept nogil:
    return value == 0 and not signbit(value)


def numbered_names(unsigned char letter, int64_t count):
    """The text and offsets of the names letter + 0, letter + 1, ..."""
    data = np.empty(count * (1 + len(str(count))) + NUMBER_ROOM, np.uint8)
    offset_array = np.zeros(count + 1, np.int64)
    cdef char* text = <char*>bytes_of(data).data
    cdef int64_t* offsets = int64s_of(offset_array).data
    cdef int64_t i
    with nogil:
        for i in range(count):
            text[offsets[i]] = letter
            offsets[i + 1] = put_integer(text + offsets[i] + 1, i) - text
    return data[:offsets[count]], offset_array
