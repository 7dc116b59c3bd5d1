# Formats all that names columns: terms, bounds, lists and the members of sets.
#
# Uses formatting.pxi, names.pxi, numbers.pxd and views.pxd. Gives `ColumnFormatter`, `TermPlace`, `Products` and the
# steps that rows.pxi shares, such as `put_term`.
#
# Each call fills its own buffer without the GIL, so threads can share the work. The caller has checked every
# index. Lines break after a number of terms, so that the text does not depend on how it is cut into pieces.

cdef enum:
    ITEM_ROOM = 128  # for all of a term or a bound but its names
    LOOKAHEAD = 16  # scattered names are fetched this many entries ahead
    INTEGER = 1


cdef enum TermPlace:
    LATER  # after another term
    AFTER_LABEL
    OPENING  # of a line, where a name alone could be taken for a keyword


cdef inline char* put_text(char* out, const char* text) noexcept nogil:
    memcpy(out, text, strlen(text))
    return out + strlen(text)


cdef inline void end_at(Buffer text, char* end) noexcept nogil:
    text.size = end - text.data


cdef inline bint is_same(double a, double b) noexcept nogil:
    return a == b and (signbit(a) != 0) == (signbit(b) != 0)


cdef inline char* put_term(char* out, double value, Word name, TermPlace place, bint breaks_line) noexcept nogil:
    """A term and the blank before it. A coefficient of 1 is left out, and so is a plus that opens a sum."""
    cdef bint is_negative = signbit(value) != 0
    out[0], out[1] = c'\n', c' '
    out += 2 * breaks_line
    out[0], out[1], out[2] = c' ', c'-' if is_negative else c'+', c' '
    out += 3 if place == LATER or is_negative else 1
    if fabs(value) != 1 or place == OPENING:
        out = put_text(put_number(out, fabs(value)), b" ")
    return put_name(out, name)


cdef char* put_bounds(char* out, Word name, double lower, double upper, bint is_semi) noexcept nogil:
    """A negative upper bound always comes with the lower one, as readers differ on the default beside it."""
    out = put_text(out, b" ")
    if not is_semi:
        if lower == -INFINITY and upper == INFINITY:
            return put_text(put_name(out, name), b" free")
        if is_same(lower, upper):
            return put_number(put_text(put_name(out, name), b" = "), lower)
        if is_plus_zero(lower) and upper >= 0:
            return put_number(put_text(put_name(out, name), b" <= "), upper)
    if upper == INFINITY and lower != -INFINITY:
        return put_number(put_text(put_name(out, name), b" >= "), lower)
    out = put_text(out, b"-inf") if lower == -INFINITY else put_number(out, lower)
    return put_number(put_text(put_name(put_text(out, b" <= "), name), b" <= "), upper)


cdef struct Products:
    # The entries of a symmetric matrix. Those with firsts[k] > seconds[k] are left to their mirror images.
    Integers firsts
    Integers seconds
    const double* values


@cython.final
cdef class ColumnFormatter:
    cdef NameTable table
    cdef Index names
    cdef int terms_a_line
    cdef int64_t width  # a guess at the bytes of a term

    def __cinit__(self, NameTable table, int terms_a_line, int64_t width):
        self.table, self.names, self.terms_a_line, self.width = table, table.index, terms_a_line, width

    def costs(self, c, int64_t start, int64_t stop, bint has_label):
        """The objective's terms of some columns. Zeros are written too, as they fix the order of the columns."""
        cdef const double* values = doubles_of(c).data
        cdef Buffer text = buffer_for((stop - start) * self.width)
        cdef TermPlace first = AFTER_LABEL if has_label else OPENING
        cdef int on_line = (start - 1) % self.terms_a_line + 1 if start else 0
        cdef bint is_full
        cdef Word name
        cdef int64_t k
        with nogil:
            for k in range(start, stop):
                name, is_full = name_at(&self.names, k), on_line == self.terms_a_line
                end_at(
                    text,
                    put_term(room(text, name.length + ITEM_ROOM), values[k], name, LATER if k else first, is_full),
                )
                on_line = 1 if is_full else on_line + 1
        return text

    cdef int add_product(self, Buffer text, double value, int64_t i, int64_t j, bint is_first) except -1 nogil:
        cdef Word first = name_at(&self.names, i), second = name_at(&self.names, j)
        cdef char* out = room(text, first.length + second.length + ITEM_ROOM)
        out = put_term(out, value, first, AFTER_LABEL if is_first else LATER, not is_first)
        end_at(text, put_text(out, b" ^2") if i == j else put_name(put_text(out, b" * "), second))
        return 0

    cdef int add_products(
        self, Buffer text, const Products* products, int64_t start, int64_t stop, bint is_first
    ) except -1 nogil:
        """One product to a line. It stands for both of its entries, unless their sum would overflow."""
        cdef int64_t k, i, j
        cdef double value
        for k in range(start, stop):
            i, j, value = item(products.firsts, k), item(products.seconds, k), products.values[k]
            if i > j:
                continue
            if i == j or not isinf(2 * value):
                self.add_product(text, value if i == j else 2 * value, i, j, is_first)
            else:
                self.add_product(text, value, i, j, is_first)
                self.add_product(text, value, i, j, False)
            is_first = False
        return 0

    def products(self, i, j, values, bint is_first):
        """The text between square brackets, for some entries of a symmetric matrix."""
        cdef Products products = Products(integers_of(i), integers_of(j), doubles_of(values).data)
        cdef Buffer text = buffer_for(products.firsts.count * self.width)
        with nogil:
            self.add_products(text, &products, 0, products.firsts.count, is_first)
        return text

    def bounds(self, col_lower, col_upper, integrality, columns):
        """A line for each of these columns."""
        cdef const double* lower = doubles_of(col_lower).data
        cdef const double* upper = doubles_of(col_upper).data
        cdef const uint8_t* kinds = bytes_of(integrality).data
        cdef Integers chosen = integers_of(columns)
        cdef Buffer text = buffer_for(2 * chosen.count * self.width)
        cdef Word name
        cdef char* out
        cdef int64_t k, column
        with nogil:
            for k in range(chosen.count):
                column = item(chosen, k)
                name = name_at(&self.names, column)
                out = room(text, name.length + ITEM_ROOM)
                out = put_bounds(out, name, lower[column], upper[column], kinds[column] > INTEGER)
                end_at(text, put_text(out, b"\n"))
        return text

    def listed(self, columns, flaw_array):
        """Each name after a line feed. One that would be a keyword there stays on the line before."""
        cdef Integers chosen = integers_of(columns)
        cdef const uint8_t* flaws = bytes_of(flaw_array).data
        cdef Buffer text = buffer_for(chosen.count * self.width)
        cdef Word name
        cdef char* out
        cdef int64_t k
        with nogil:
            for k in range(chosen.count):
                name = name_at(&self.names, item(chosen, k))
                out = room(text, name.length + ITEM_ROOM)
                if not flaws[item(chosen, k)] & KEYWORD:
                    out = put_text(out, b"\n")
                end_at(text, put_name(put_text(out, b" "), name))
        return text

    def ordered_sets(self, GroupHeaders headers, arrays, bytes separator, int64_t first, int64_t stop):
        """The sets from `first` up to `stop`. `arrays` is a `SosArrays`."""
        cdef Integers starts = integers_of(arrays.starts), chosen = integers_of(arrays.columns)
        cdef const double* values = doubles_of(arrays.weights).data
        cdef Buffer text = buffer_for((stop - first + item(starts, stop) - item(starts, first)) * self.width)
        cdef const char* colon = separator
        cdef Word name
        cdef char* out
        cdef int64_t group, k, start
        with nogil:
            for group in range(first, stop):
                headers.put(text, group)
                start = item(starts, group)
                for k in range(start, item(starts, group + 1)):
                    name = name_at(&self.names, item(chosen, k))
                    out = room(text, name.length + ITEM_ROOM)
                    if k > start and (k - start) % self.terms_a_line == 0:
                        out = put_text(out, b"\n ")
                    end_at(text, put_number(put_text(put_name(put_text(out, b" "), name), colon), values[k]))
                extend(text, 1)[0] = c'\n'
        return text
