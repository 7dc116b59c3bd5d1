"""Reads and writes the ordinary lines of a solution file, each of which gives one column its value.

Reading stops at any line that is not plainly right. The Python code of the form then judges that line.
"""

cimport cython
from libc.math cimport isfinite, signbit
from libc.stdint cimport int64_t
from libc.string cimport memchr, memcmp, memcpy, strlen

from mpsio._native.names cimport ABSENT, NameTable, Word, find, name_at, same_word, word_at
from mpsio._native.numbers cimport NUMBER_ROOM, parse_decimal, parse_short_integer, put_number
from mpsio._native.platform cimport PADDING, Text
from mpsio._native.views cimport Bytes, Doubles, Int64s, bytes_of, doubles_of, int64s_of

import numpy as np

from mpsio._native.names import index_names

cdef enum:
    MAX_WORDS = 8

cdef enum Layout:
    PAIR  # name value, and perhaps SCIP's (obj:cost)
    INDEXED  # name value index
    CBC  # index name value reduced-cost
    XPRESS  # C name value
    XML  # <variable name="..." value="..."/>

cdef enum Outcome:
    VALUE
    SKIP
    STOP

cdef struct Line:
    Word words[MAX_WORDS]
    int count  # may be more than are kept
    Text next

cdef struct Entry:
    Word name
    Word value

LAYOUTS = {"pair": PAIR, "indexed": INDEXED, "cbc": CBC, "xpress": XPRESS, "xml": XML}


cdef inline void split_line(Text text, Line* line) noexcept:
    cdef Text start
    line.count = 0
    while True:
        while text[0] == c' ' or text[0] == c'\t':
            text += 1
        if text[0] == c'\n':
            line.next = text + 1
            return
        start = text
        while text[0] > c' ' or text[0] not in b" \t\n":
            text += 1
        if line.count < MAX_WORDS:
            line.words[line.count] = word_at(start, text - start)
        line.count = min(line.count + 1, MAX_WORDS + 1)


cdef inline bint starts_with(Word word, const char* prefix) noexcept:
    return word.length >= strlen(prefix) and memcmp(word.text, prefix, strlen(prefix)) == 0


cdef inline bint is_word(Word word, const char* text) noexcept:
    return word.length == strlen(text) and starts_with(word, text)


cdef inline int64_t index_in(Word word) noexcept:
    return parse_short_integer(word.text, word.length)


cdef inline Outcome xml_entry(Line* line, Entry* entry) noexcept:
    """One empty element on a line of its own, with no entity or blank in its attributes."""
    cdef Word* last = &line.words[line.count - 1]
    cdef bint is_variable = is_word(line.words[0], b"<variable")
    if line.count < 2 or not (is_variable or is_word(line.words[0], b"<constraint")):
        return STOP
    if last.length < 3 or memcmp(last.text + last.length - 2, b"/>", 2):
        return STOP
    last.length -= 2
    entry.name.length = entry.value.length = 0
    cdef Word word
    cdef Word* wanted
    cdef size_t i, k, quotes, opening = 0
    for i in range(1, <size_t>line.count):
        word, quotes = line.words[i], 0
        for k in range(word.length - 1):
            if word.text[k] in b"&<>'":
                return STOP
            if word.text[k] == c'"':
                quotes, opening = quotes + 1, k
        if quotes != 1 or opening < 2 or word.text[opening - 1] != c'=' or word.text[word.length - 1] != c'"':
            return STOP
        if starts_with(word, b'name="') or starts_with(word, b'value="'):
            wanted = &entry.name if word.text[0] == c'n' else &entry.value
            if wanted.length:
                return STOP
            wanted[0] = word_at(word.text + opening + 1, word.length - opening - 2)
    if not is_variable:
        return SKIP
    return VALUE if entry.name.length and entry.value.length else STOP


cdef inline Outcome entry_of(Line* line, Layout layout, Entry* entry) noexcept:
    """Find the name and the value among the words of a line."""
    cdef Word* words = line.words
    cdef int name = 0
    cdef bint fits
    if line.count == 0:
        return SKIP
    if line.count > MAX_WORDS:
        return STOP
    if layout == XML:
        return xml_entry(line, entry)
    if layout == PAIR:
        fits = line.count == 2 or (line.count == 3 and starts_with(words[2], b"(obj:"))
        fits = fits and not is_word(words[0], b"=obj=")
    elif layout == INDEXED:
        fits = line.count == 3 and index_in(words[2]) >= 0
    elif layout == CBC:
        name = 1 + is_word(words[0], b"**")
        fits = line.count == name + 3 and index_in(words[name - 1]) >= 0
    else:
        if words[0].length == 1 and words[0].text[0] in b"SDR":
            return SKIP
        name = 1
        fits = line.count == 3 and is_word(words[0], b"C") and not memchr(words[1].text, c'@', words[1].length)
    if not fits:
        return STOP
    entry.name, entry.value = words[name], words[name + 1]
    return VALUE


cdef Text end_of(bytes text, Py_ssize_t start) except NULL:
    """The end of the lines, which padding must follow."""
    cdef Py_ssize_t size = len(text) - PADDING
    if size < 1 or not 0 <= start <= size or text[size - 1] != c'\n':
        raise ValueError("the text must be whole lines and padding")
    return <Text><const char*>text + size


def padded(bytes text):
    return text + bytes(<int>PADDING)


@cython.final
cdef class Values:
    """The value of each column, and whether the file has given it."""

    cdef NameTable table
    cdef int64_t expected  # most files follow the model's order, which spares a look-up
    cdef readonly object x, is_given
    cdef readonly int64_t count

    def __init__(self, data, offsets):
        self.table = index_names(data, offsets)
        self.x = np.zeros(len(offsets) - 1)
        self.is_given = np.zeros(len(offsets) - 1, bool)

    def has_repeated_names(self):
        return self.table.has_repeats

    def position(self, bytes name):
        return self.table.position(name)

    def give(self, int64_t column, double value):
        self.x[column], self.is_given[column] = value, True
        self.count += 1

    def read_lines(self, bytes text, Py_ssize_t start, str layout_name, int64_t most):
        """Read on from `start` until `most` values are held. Returns the offset of the first line left."""
        cdef Text first = <Text><const char*>text
        cdef Text place = first + start, end = end_of(text, start)
        cdef Layout layout = LAYOUTS[layout_name]
        cdef Doubles x = doubles_of(self.x)
        cdef Bytes is_given = bytes_of(self.is_given)
        cdef Line line
        cdef Entry entry
        cdef Outcome outcome
        cdef int64_t column
        cdef double value = 0
        while place < end and self.count < most:
            split_line(place, &line)
            outcome = entry_of(&line, layout, &entry)
            if outcome == STOP:
                break
            if outcome == VALUE:
                column = self.expected
                if column >= x.count or not same_word(entry.name, name_at(&self.table.index, column)):
                    column = find(&self.table.index, entry.name)
                if column == ABSENT or is_given.data[column]:
                    break
                if not parse_decimal(entry.value.text, entry.value.length, &value) or not isfinite(value):
                    break
                x.data[column], is_given.data[column] = value, True
                self.expected = column + 1
                self.count += 1
            place = line.next
        return place - first


def after_cbc_rows(bytes text, Py_ssize_t start):
    """If CBC's index counts up from 0 and then starts again, the offset where it does. Otherwise `start`."""
    cdef Text first = <Text><const char*>text
    cdef Text place = first + start, end = end_of(text, start)
    cdef Line line
    cdef int64_t index, rows = 0
    while place < end:
        split_line(place, &line)
        if line.count < 2:
            break
        index = index_in(line.words[<int>is_word(line.words[0], b"**")])
        if index != rows:
            return place - first if 0 <= index < rows else start
        place, rows = line.next, rows + 1
    return start


def format_lines(data, offsets, values):
    """A line for each value but +0. `offsets` bounds the names of these values."""
    cdef Bytes names = bytes_of(data)
    cdef Int64s starts = int64s_of(offsets)
    cdef Doubles x = doubles_of(values)
    if starts.count != x.count + 1:
        raise ValueError("there must be a name for each value")
    text = np.empty(starts.data[x.count] - starts.data[0] + x.count * (NUMBER_ROOM + 2), np.uint8)
    cdef char* first = <char*>bytes_of(text).data
    cdef char* out = first
    cdef int64_t i, length
    for i in range(x.count):
        if x.data[i] != 0 or signbit(x.data[i]):
            length = starts.data[i + 1] - starts.data[i]
            memcpy(out, names.data + starts.data[i], length)
            out[length] = c' '
            out = put_number(out + length + 1, x.data[i])
            out[0] = c'\n'
            out += 1
    return text[: out - first]
