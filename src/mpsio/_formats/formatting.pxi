# What the compiled writers of MPS and LP have in common.
#
# Uses buffers.pxd, characters.pxd, names.pxd, numbers.pxd and views.pxd. Gives `GroupHeaders`, `put_name`,
# `buffer_for`, `is_plus_zero` and `numbered_names`.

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


cdef struct HeaderForm:
    Word opening, closing
    size_t width  # in characters, to which the name is padded with blanks


@cython.final
cdef class GroupHeaders:
    """The first line of each cone or ordered set. It is an opening, the group's name and a closing.

    `forms` is a list of (opening, width, closing), and `choices` has the position in it for each group.
    """

    cdef object arrays  # which the views below point into
    cdef Bytes text
    cdef Integers ends, choices
    cdef Buffer forms

    def __cinit__(self, data, offsets, choices, list forms):
        cdef bytes opening, closing
        self.arrays, self.forms = (data, offsets, choices, forms), Buffer()
        self.text, self.ends, self.choices = bytes_of(data), integers_of(offsets), integers_of(choices)
        for opening, width, closing in forms:
            (<HeaderForm*>extend(self.forms, sizeof(HeaderForm)))[0] = HeaderForm(
                word_at(opening, len(opening)), word_at(closing, len(closing)), width
            )

    cdef int put(self, Buffer text, int64_t group) except -1 nogil:
        cdef const HeaderForm* form = <HeaderForm*>self.forms.data + item(self.choices, group)
        cdef int64_t start = item(self.ends, group), end = item(self.ends, group + 1), k
        cdef size_t characters = 0
        for k in range(start, end if form.width else start):
            characters += not is_later_byte(self.text.data[k])
        cdef size_t blanks = form.width - min(form.width, characters)
        append(text, form.opening.text, form.opening.length)
        append(text, self.text.data + start, end - start)
        memset(extend(text, blanks), c' ', blanks)
        return append(text, form.closing.text, form.closing.length)
