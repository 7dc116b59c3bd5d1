# Formats runs of data lines. Each call fills its own buffer without the GIL, so threads can share the work.
#
# Uses formatting.pxi, names.pxd, numbers.pxd and views.pxd. Gives `Formatter` and `NumberTooWide`.
#
# Fields stand in the fixed columns as far as they fit, in either layout, so that a reader that guesses the
# layout cannot guess wrong. The caller has checked every index, and that the file can hold every name.

cdef enum:
    INDENT = 4
    NAME_WIDTH = 8
    GAP = 2
    LONG_NAME = 16  # beyond this, two entries to a line make the file much smaller
    LINE_ROOM = 96  # for all of a line but its names
    LOOKAHEAD = 16  # scattered row names are fetched this many entries ahead
    INTEGER = 1
    SEMI = 2

cdef const char* NO_CODE = b"  "
cdef const char** MARKERS = [
    b"    MARKER    'MARKER'                 'INTEND'\n",
    b"    MARKER    'MARKER'                 'INTORG'\n",
]
cdef size_t MARKER_LENGTH = len(MARKERS[0])
cdef Word NO_NAME = word_at(b"                ", 0)


class NumberTooWide(Exception):
    """Carries a number that the fixed layout cannot hold, and the names on its line."""


cdef inline char* put_field(char* out, Word name) noexcept nogil:
    """A name, and the blanks up to the next field."""
    memset(put_name(out, name), c' ', STRIDE)
    return out + max(name.length, <size_t>NAME_WIDTH) + GAP


cdef inline char* begin_line(Buffer text, const char* code, Word first, Word second) except NULL nogil:
    """Make room for a line with these names, and write its margin."""
    cdef char* out = room(text, first.length + second.length + LINE_ROOM)
    out[0], out[1], out[2], out[3] = c' ', code[0], code[1], c' '
    return out + INDENT


cdef inline void end_line(Buffer text, char* end) noexcept nogil:
    end[0] = c'\n'
    text.size = end + 1 - text.data


@cython.final
cdef class Formatter:
    cdef bint is_fixed
    cdef bint may_round
    cdef int64_t width  # a guess at the bytes of a line

    def __cinit__(self, bint is_fixed, bint may_round, int64_t width):
        self.width = width
        self.is_fixed = is_fixed
        self.may_round = may_round

    cdef inline int finish(
        self, Buffer text, char* out, Word first, Word second, double value
    ) except -1 nogil:
        """End a line with its second name and a value."""
        out = put_field(out, second)
        cdef char* end = put_in_field(out, value, self.may_round) if self.is_fixed else put_number(out, value)
        if self.is_fixed and end - out > FIELD_WIDTH:
            refuse(value, first, second)
        end_line(text, end)
        return 0

    cdef inline int line(
        self, Buffer text, const char* code, Word first, Word second, double value
    ) except -1 nogil:
        cdef char* out = put_field(begin_line(text, code, first, second), first)
        return self.finish(text, out, first, second, value)

    cdef inline int extend_line(self, Buffer text, Word first, Word second, double value) except -1 nogil:
        """Add a second pair to the last line, in place of its line feed."""
        cdef char* out = room(text, second.length + LINE_ROOM) - 1
        memset(out, c' ', GAP)
        return self.finish(text, out + GAP, first, second, value)

    def named(self, NameTable table, positions, letters=None):
        """Lines of one name, each after a letter if there are any."""
        cdef Integers at = integers_of(positions)
        cdef Buffer text = buffer_for(at.count * self.width)
        cdef char[2] code = [c' ', c' ']
        cdef const uint8_t* codes = NULL
        if letters is not None:
            codes = bytes_of(letters).data
        cdef Word name
        cdef int64_t k
        with nogil:
            for k in range(at.count):
                if codes != NULL:
                    code[0] = codes[k]
                name = name_at(&table.index, item(at, k))
                end_line(text, put_name(begin_line(text, code, name, NO_NAME), name))
        return text

    def groups(self, GroupHeaders headers, NameTable cols, starts, columns, weights, int64_t first, int64_t stop):
        """Cones, or with `weights` ordered sets, from the group `first` up to `stop`."""
        cdef Integers ends = integers_of(starts), members = integers_of(columns)
        cdef const double* values = NULL
        if weights is not None:
            values = doubles_of(weights).data
        cdef Buffer text = buffer_for((stop - first + item(ends, stop) - item(ends, first)) * self.width)
        cdef Word name
        cdef int64_t group, k
        with nogil:
            for group in range(first, stop):
                headers.put(text, group)
                for k in range(item(ends, group), item(ends, group + 1)):
                    name = name_at(&cols.index, item(members, k))
                    if values == NULL:
                        end_line(text, put_name(begin_line(text, NO_CODE, name, NO_NAME), name))
                    else:
                        self.line(text, NO_CODE, name, NO_NAME, values[k])
        return text

    def pairs(self, bytes code, NameTable firsts, i, NameTable seconds, j, numbers):
        """Lines of two names and a value. Without `seconds`, that field stays blank."""
        cdef Integers first = integers_of(i), second = integers_of(j)
        cdef const double* values = doubles_of(numbers).data
        cdef Buffer text = buffer_for(first.count * self.width)
        cdef const char* letters = code
        cdef bint has_second = seconds is not None
        cdef Word name = NO_NAME
        cdef int64_t k
        with nogil:
            for k in range(first.count):
                if has_second:
                    name = name_at(&seconds.index, item(second, k))
                self.line(text, letters, name_at(&firsts.index, item(first, k)), name, values[k])
        return text

    def columns(self, model, NameTable rows, NameTable cols, NameTable objective, int64_t start, int64_t stop):
        """The COLUMNS lines of some columns, with the integer markers before and among them."""
        # A view owns nothing, so these variables keep the arrays alive while the GIL is released.
        matrix, c, integrality = model.A, model.c, model.integrality
        indptr, row_indices, data = matrix.indptr, matrix.indices, matrix.data
        cdef Integers starts = integers_of(indptr), indices = integers_of(row_indices)
        cdef const double* values = doubles_of(data).data
        cdef Doubles costs = doubles_of(c)
        cdef const uint8_t* kinds = bytes_of(integrality).data
        cdef Buffer text = buffer_for((item(starts, stop) - item(starts, start) + stop - start) * self.width)
        cdef Index row_names = rows.index
        cdef Word name, row_name, objective_name = name_at(&objective.index, 0)
        cdef bint is_marked = start > 0 and kinds[start - 1] == INTEGER
        cdef int64_t column, k, first, end
        with nogil:
            for column in range(start, stop):
                if is_marked != (kinds[column] == INTEGER):
                    is_marked = not is_marked
                    append(text, MARKERS[is_marked], MARKER_LENGTH)
                name = name_at(&cols.index, column)
                first, end = item(starts, column), item(starts, column + 1)
                if first == end or not is_plus_zero(costs.data[column]):  # an empty column needs a line too
                    self.line(text, NO_CODE, name, objective_name, costs.data[column])
                for k in range(first, end):
                    if k + 2 * LOOKAHEAD < indices.count:
                        prefetch(row_names.offsets + item(indices, k + 2 * LOOKAHEAD))
                        prefetch(row_names.text + row_names.offsets[item(indices, k + LOOKAHEAD)])
                    row_name = name_at(&row_names, item(indices, k))
                    if name.length > LONG_NAME and (k - first) & 1:
                        self.extend_line(text, name, row_name, values[k])
                    else:
                        self.line(text, NO_CODE, name, row_name, values[k])
            if is_marked and stop == costs.count:
                append(text, MARKERS[False], MARKER_LENGTH)
        return text

    cdef int bound(
        self, Buffer text, Word label, Word name, double lower, double upper, int kind
    ) except -1 nogil:
        """Write a column's bounds. Neither is set twice, or left to a default on which readers differ."""
        if not kind & SEMI:
            if lower == -INFINITY and upper == INFINITY:
                return bare_bound(text, b"FR", label, name)
            if lower == upper and (signbit(lower) != 0) == (signbit(upper) != 0):
                return self.line(text, b"FX", label, name, lower)
        if lower == -INFINITY:
            bare_bound(text, b"MI", label, name)
        elif not is_plus_zero(lower) or upper < 0 or kind & SEMI:
            self.line(text, b"LO", label, name, lower)
        if kind & INTEGER and kind & SEMI:
            self.line(text, b"SI", label, name, upper)
        elif kind & SEMI:
            self.line(text, b"SC", label, name, upper)
        elif upper != INFINITY:
            self.line(text, b"UP", label, name, upper)
        elif kind & INTEGER:
            bare_bound(text, b"PL", label, name)
        return 0

    def bounds(self, model, NameTable label, NameTable cols, int64_t start, int64_t stop):
        """The BOUNDS lines of some columns."""
        col_lower, col_upper, integrality = model.col_lower, model.col_upper, model.integrality  # kept alive
        cdef const double* lower = doubles_of(col_lower).data
        cdef const double* upper = doubles_of(col_upper).data
        cdef const uint8_t* kinds = bytes_of(integrality).data
        cdef Buffer text = buffer_for(2 * (stop - start) * self.width)
        cdef Word set_name = name_at(&label.index, 0)
        cdef int64_t k
        with nogil:
            for k in range(start, stop):
                self.bound(text, set_name, name_at(&cols.index, k), lower[k], upper[k], kinds[k])
        return text


cdef int bare_bound(Buffer text, const char* code, Word label, Word name) except -1 nogil:
    end_line(text, put_name(put_field(begin_line(text, code, label, name), label), name))
    return 0


cdef int refuse(double value, Word first, Word second) except -1 with gil:
    raise NumberTooWide(value, first.text[:first.length].decode(), second.text[:second.length].decode())
