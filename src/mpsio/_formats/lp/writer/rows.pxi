# Formats rows. A row takes several statements if it has two ends or several indicators. Only the first has a
# label, and each other one follows a comment that lets the reader join them again (see directives.py).
#
# Uses formatting.pxi, columns.pxi, numbers.pxd and views.pxd. Gives `RowFormatter`.

cdef enum:
    # The columns of the table of indicators
    COLUMN = 0
    VALUE = 1
    KIND = 2
    INDICATOR_FIELDS = 3
    IMPLIES = 0  # the first of the kinds

cdef const char** ARROWS = [b" ->", b" <->", b" <-"]  # in the order of INDICATOR_KINDS


@cython.final
cdef class RowFormatter:
    cdef object arrays  # a view owns nothing, so this keeps the arrays alive
    cdef ColumnFormatter columns
    cdef NameTable table
    cdef Integers starts, indices
    cdef const double* values
    cdef const double* lower
    cdef const double* upper
    cdef Products products
    cdef Integers product_starts, indicator_starts  # by row; empty in a model that has none
    cdef const int64_t* indicators

    def __cinit__(self, ColumnFormatter columns, NameTable table, arrays):
        self.columns, self.table, self.arrays = columns, table, arrays
        self.starts, self.indices = integers_of(arrays.starts), integers_of(arrays.columns)
        self.values = doubles_of(arrays.values).data
        self.lower, self.upper = doubles_of(arrays.lower).data, doubles_of(arrays.upper).data
        terms = arrays.products
        self.products = Products(integers_of(terms.i), integers_of(terms.j), doubles_of(terms.values).data)
        self.product_starts = integers_of(arrays.product_starts)
        self.indicator_starts = integers_of(arrays.indicator_starts)
        self.indicators = int64s_of(arrays.indicators).data

    cdef inline int add_terms(self, Buffer text, int64_t row, TermPlace place) except -1 nogil:
        cdef Index names = self.columns.names
        cdef Integers indices = self.indices
        cdef int64_t k, first = item(self.starts, row), end = item(self.starts, row + 1)
        cdef int on_line = 0, terms_a_line = self.columns.terms_a_line
        cdef bint is_full
        cdef Word name
        if first == end:  # several readers refuse a row without a term
            name = name_at(&names, 0)
            end_at(text, put_term(room(text, name.length + ITEM_ROOM), 0, name, place, False))
        for k in range(first, end):
            if k + 2 * LOOKAHEAD < indices.count:
                prefetch(names.offsets + item(indices, k + 2 * LOOKAHEAD))
                prefetch(names.text + names.offsets[item(indices, k + LOOKAHEAD)])
            name, is_full = name_at(&names, item(indices, k)), on_line == terms_a_line
            end_at(text, put_term(room(text, name.length + ITEM_ROOM), self.values[k], name, place, is_full))
            on_line, place = 1 if is_full else on_line + 1, LATER
        if self.product_starts.count:
            first, end = item(self.product_starts, row), item(self.product_starts, row + 1)
            if first < end:
                add_text(text, b" + [")
                self.columns.add_products(text, &self.products, first, end, True)
                add_text(text, b" ]")
        return 0

    cdef int add_condition(self, Buffer text, const int64_t* indicator) except -1 nogil:
        cdef Word name = name_at(&self.columns.names, indicator[<int>COLUMN])
        cdef char* out = put_name(put_text(room(text, name.length + ITEM_ROOM), b" "), name)
        out = put_integer(put_text(out, b" = "), indicator[<int>VALUE])
        end_at(text, put_text(out, ARROWS[indicator[<int>KIND]]))
        return 0

    cdef int add_statements(self, Buffer text, int64_t row, const int64_t* indicator, TermPlace place) except -1 nogil:
        """The row from after its label, under one indicator or none."""
        cdef double lower = self.lower[row], upper = self.upper[row]
        cdef bint is_equation = is_same(lower, upper)
        cdef bint has_two_ends = lower != -INFINITY and upper != INFINITY and not is_equation
        if indicator != NULL:
            self.add_condition(text, indicator)
            if has_two_ends and indicator[<int>KIND] != IMPLIES:  # two statements would mean something else
                end_at(text, put_text(put_number(put_text(room(text, ITEM_ROOM), b" "), lower), b" <="))
                self.add_terms(text, row, AFTER_LABEL)
                return add_side(text, b" <= ", upper)
        self.add_terms(text, row, place)
        if is_equation:
            return add_side(text, b" = ", lower)
        if lower == -INFINITY and upper != INFINITY:
            return add_side(text, b" <= ", upper)
        add_side(text, b" >= ", lower)
        if has_two_ends:
            add_text(text, b"\\ mpsio: upper\n")
            if indicator != NULL:
                self.add_condition(text, indicator)
            self.add_terms(text, row, OPENING)
            add_side(text, b" <= ", upper)
        return 0

    cdef inline int add_row(self, Buffer text, int64_t row) except -1 nogil:
        cdef Word name = name_at(&self.table.index, row)
        cdef int64_t k, first = 0, end = 0
        end_at(text, put_text(put_name(put_text(room(text, name.length + ITEM_ROOM), b" "), name), b":"))
        if self.indicator_starts.count:
            first, end = item(self.indicator_starts, row), item(self.indicator_starts, row + 1)
        if first == end:
            return self.add_statements(text, row, NULL, AFTER_LABEL)
        for k in range(first, end):
            if k > first:
                add_text(text, b"\\ mpsio: again\n")
            self.add_statements(text, row, self.indicators + k * INDICATOR_FIELDS, AFTER_LABEL)
        return 0

    def rows(self, positions, bint says_positions, int64_t terms):
        """The text of some rows, which have about this many terms."""
        cdef Integers rows = integers_of(positions)
        cdef Buffer text = buffer_for(terms * self.columns.width)
        cdef char* out
        cdef int64_t k
        with nogil:
            for k in range(rows.count):
                if says_positions:
                    out = put_integer(put_text(room(text, ITEM_ROOM), b"\\ mpsio: row "), item(rows, k))
                    end_at(text, put_text(out, b"\n"))
                self.add_row(text, item(rows, k))
        return text


cdef inline int add_text(Buffer text, const char* words) except -1 nogil:
    return append(text, words, strlen(words))


cdef inline int add_side(Buffer text, const char* comparison, double value) except -1 nogil:
    end_at(text, put_text(put_number(put_text(room(text, ITEM_ROOM), comparison), value), b"\n"))
    return 0
