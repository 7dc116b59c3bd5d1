# Quadratic terms of the objective and of rows: collected as they are listed, then made symmetric and canonical.
#
# Each owner's entries are folded into one sorted triangle, which is then written out as a full matrix. Time and
# memory follow the number of entries, plus once the number of rows and columns.
#
# Uses buffers.pxd, and caller.pxd to poll for signals. Gives `QuadraticTerms` and `RowTerms`.

cimport cython
from libc.math cimport isfinite
from libcpp.algorithm cimport sort

from mpsio._native.buffers cimport append, count_of, extend, resize, room
from mpsio._native.caller cimport poll_at_step, poll_signals

import numpy as np


cdef enum:
    # An entry's tag is its line, counted from the first listing's, above a bit that marks a full matrix.
    FULL = 1
    MAX_LINE_OFFSET = 0x7FFFFFFF
    # The sums of a cell are kept apart by FULL and by this: the entry was listed with its larger column first.
    SWAPPED = 2

cdef size_t MAX_ENTRIES = 0xFFFFFFFFU  # entries are sorted by their 32-bit numbers


cdef inline void count_fault(FaultCount* faults, uint32_t line) noexcept nogil:
    faults.first_line = min(faults.first_line, line) if faults.count else line
    faults.count += 1


cdef inline uint32_t tag_of(int64_t line_offset, bint is_full) noexcept nogil:
    return min(line_offset, <int64_t>MAX_LINE_OFFSET) << 1 | is_full


cdef inline void count_column(ColumnCounts* counts, int32_t column) noexcept nogil:
    if not counts.by_column[column]:
        counts.used[counts.used_count] = column
        counts.used_count += 1
    counts.by_column[column] += 1


cdef inline int64_t cell_key(int32_t major, int32_t minor) noexcept nogil:
    return <int64_t>major << 32 | minor


cdef bint is_sorted_triangle(const Triangle* listed) except -1 nogil:
    """Whether the entries keep the promises of a Triangle as they stand. Most writers list them so."""
    cdef bint has_upper = False, has_lower = False, is_canonical = True
    cdef int64_t key, last_key = -1
    cdef size_t i
    for i in range(listed.count):
        poll_at_step(i)
        key = cell_key(listed.majors[i], listed.minors[i])
        is_canonical &= (key > last_key) & (listed.values[i] != 0) & isfinite(listed.values[i])
        has_upper |= listed.majors[i] < listed.minors[i]
        has_lower |= listed.majors[i] > listed.minors[i]
        last_key = key
    return is_canonical and not (has_upper and has_lower)


@cython.final
cdef class RowTerms:
    """The arrays of a `QuadraticRows`, while they are built."""

    def __cinit__(self):
        self.rows, self.starts, self.firsts, self.seconds, self.values = [Buffer() for _ in range(5)]
        self.starts.reset_to_zeros(sizeof(int64_t))


@cython.final
cdef class QuadraticTerms:
    def __cinit__(self, bint mirrors):
        self.mirrors = mirrors
        self.listings, self.firsts, self.seconds, self.values, self.tags = [Buffer.__new__(Buffer) for _ in range(5)]

    cdef int begin(self, int32_t owner, bint is_full, int64_t line) except -1 nogil:
        cdef Listing listing = Listing(
            owner=owner, is_full=is_full, start=count_of(self.tags, sizeof(uint32_t)), following=-1
        )
        if not self.listings.size:
            self.first_line = line
        return append(self.listings, &listing, sizeof(listing))

    cdef int make_room(self, size_t count) except -1 nogil:
        """Prepare for `count` calls of `add`."""
        if count_of(self.tags, sizeof(uint32_t)) + count > MAX_ENTRIES:
            raise MemoryError(f"a model can list at most {MAX_ENTRIES} quadratic entries")
        room(self.firsts, count * sizeof(int32_t))
        room(self.seconds, count * sizeof(int32_t))
        room(self.values, count * sizeof(double))
        room(self.tags, count * sizeof(uint32_t))
        return 0

    cdef void add(self, int32_t first, int32_t second, double value, int64_t line) noexcept nogil:
        """Add an entry to the last listing."""
        cdef size_t entry = count_of(self.tags, sizeof(uint32_t))
        cdef bint is_full = (<Listing*>(self.listings.data + self.listings.size) - 1).is_full
        (<int32_t*>self.firsts.data)[entry] = first
        (<int32_t*>self.seconds.data)[entry] = second
        (<double*>self.values.data)[entry] = value
        (<uint32_t*>self.tags.data)[entry] = tag_of(line - self.first_line, is_full)
        self.firsts.size = self.seconds.size = self.tags.size = (entry + 1) * sizeof(int32_t)
        self.values.size = (entry + 1) * sizeof(double)

    cdef int add_all(self, const Product* products, size_t count, double scale, int64_t line) except -1 nogil:
        """`add` for each product, with its value scaled and its line counted from `line`."""
        self.make_room(count)
        cdef int32_t* firsts = <int32_t*>extend(self.firsts, count * sizeof(int32_t))
        cdef int32_t* seconds = <int32_t*>extend(self.seconds, count * sizeof(int32_t))
        cdef double* values = <double*>extend(self.values, count * sizeof(double))
        cdef uint32_t* tags = <uint32_t*>extend(self.tags, count * sizeof(uint32_t))
        cdef bint is_full = (<Listing*>(self.listings.data + self.listings.size) - 1).is_full
        cdef size_t i
        line -= self.first_line
        for i in range(count):
            firsts[i], seconds[i], values[i] = products[i].first, products[i].second, products[i].value * scale
            tags[i] = tag_of(line + products[i].line, is_full)
        return 0

    cdef tuple finish(self, int64_t row_count, int64_t column_count):
        """The values, rows and column starts of Q, and the arrays of a `QuadraticRows`. None for an empty part."""
        if not self.tags.size:
            return None, None
        self.places, self.used_columns, self.order, self.spare_order = Buffer(), Buffer(), Buffer(), Buffer()
        self.majors, self.minors, self.sums = Buffer(), Buffer(), Buffer()
        cdef Buffer first_listings = Buffer(), indices = Buffer(), values = Buffer()
        cdef RowTerms terms = RowTerms()
        cdef Triangle triangle = Triangle(majors=NULL, minors=NULL, values=NULL, count=0)
        cdef int64_t column
        cdef int64_t* starts
        with nogil:
            # One place more than there are columns, and before them, so that these can become Q's column starts.
            self.places.reset_to_zeros((column_count + 1) * sizeof(int64_t))
            self.link_listings(first_listings, row_count)
            self.build_rows(<int64_t*>first_listings.data + 1, row_count, terms)
            if (<int64_t*>first_listings.data)[0]:
                self.find_triangle((<int64_t*>first_listings.data)[0] - 1, &triangle)
            self.order.release()
            self.tags.release()
            if triangle.values == <double*>self.sums.data:
                self.firsts.release()
                self.seconds.release()
                self.values.release()
            self.expand(&triangle, indices, values)
            starts = <int64_t*>self.places.data
            for column in range(column_count):  # a column with no entries ends where the one before it does
                starts[column + 1] = max(starts[column + 1], starts[column])
        hessian = row_terms = None
        if values.size:
            hessian = values.to_array(np.float64), indices.to_array(np.int32), self.places.to_array(np.int64)
        if terms.rows.size:
            row_terms = (
                terms.rows.to_array(np.int32), terms.starts.to_array(np.int64), terms.firsts.to_array(np.int32),
                terms.seconds.to_array(np.int32), terms.values.to_array(np.float64),
            )
        return hessian, row_terms

    cdef int link_listings(self, Buffer first_listings, int64_t row_count) except -1 nogil:
        """Chain each owner's listings. `first_listings[owner + 1]` becomes the first one's number plus one, or 0."""
        cdef Listing* listings = <Listing*>self.listings.data
        cdef int64_t number
        first_listings.reset_to_zeros((row_count + 1) * sizeof(int64_t))
        cdef int64_t* first = <int64_t*>first_listings.data + 1
        for number in range(<int64_t>count_of(self.listings, sizeof(Listing)) - 1, -1, -1):
            listings[number].following = first[listings[number].owner] - 1
            first[listings[number].owner] = number + 1
        return 0

    cdef size_t end_of(self, int64_t listing) noexcept nogil:
        if <size_t>listing + 1 < count_of(self.listings, sizeof(Listing)):
            return (<Listing*>self.listings.data)[listing + 1].start
        return count_of(self.tags, sizeof(uint32_t))

    cdef int build_rows(self, const int64_t* first_listings, int64_t row_count, RowTerms terms) except -1 nogil:
        cdef Triangle triangle
        cdef int32_t row, column
        cdef int32_t* firsts
        cdef int64_t end, entry
        cdef size_t i
        for row in range(row_count):
            if not first_listings[row]:
                continue
            poll_signals()
            self.find_triangle(first_listings[row] - 1, &triangle)
            if not triangle.count:
                continue
            firsts = <int32_t*>extend(
                terms.firsts, self.expand(&triangle, terms.seconds, terms.values) * sizeof(int32_t)
            )
            entry = 0
            for i in range(count_of(self.used_columns, sizeof(int32_t))):
                column = (<int32_t*>self.used_columns.data)[i]
                while entry < (<int64_t*>self.places.data)[column + 1]:
                    poll_at_step(entry)
                    firsts[entry] = column
                    entry += 1
            self.clear_places()
            end = count_of(terms.values, sizeof(double))
            append(terms.rows, &row, sizeof(row))
            append(terms.starts, &end, sizeof(end))
        return 0

    # From an owner's entries to one triangle

    cdef int find_triangle(self, int64_t listing, Triangle* triangle) except -1 nogil:
        """Give the triangle of the owner whose first listing this is. It lasts until the next call."""
        cdef const Listing* first = <Listing*>self.listings.data + listing
        triangle[0] = Triangle(
            majors=<int32_t*>self.firsts.data + first.start, minors=<int32_t*>self.seconds.data + first.start,
            values=<double*>self.values.data + first.start, count=self.end_of(listing) - first.start,
        )
        if first.following < 0 and not first.is_full and is_sorted_triangle(triangle):
            return 0
        self.sort_entries(listing)
        return self.merge_entries(triangle)

    cdef int sort_entries(self, int64_t listing) except -1 nogil:
        """List the owner's entries in `order`, by smaller column, then larger column, then line."""
        cdef size_t i, start, count
        cdef uint32_t* numbers
        self.order.size = 0
        while listing >= 0:
            start = (<Listing*>self.listings.data)[listing].start
            count = self.end_of(listing) - start
            numbers = <uint32_t*>extend(self.order, count * sizeof(uint32_t))
            for i in range(count):
                poll_at_step(start + i)
                numbers[i] = start + i
            listing = (<Listing*>self.listings.data)[listing].following
        if self.order.size:
            self.sort_by(True)
            self.sort_by(False)
        self.spare_order.release()
        return 0

    cdef int sort_by(self, bint by_larger) except -1 nogil:
        """Sort `order` by one of each entry's columns, with a stable counting sort."""
        cdef const int32_t* firsts = <int32_t*>self.firsts.data
        cdef const int32_t* seconds = <int32_t*>self.seconds.data
        cdef const uint32_t* source = <uint32_t*>self.order.data
        cdef uint32_t* target = <uint32_t*>resize(self.spare_order, self.order.size)
        cdef int64_t* places = <int64_t*>self.places.data + 1
        cdef size_t i, count = count_of(self.order, sizeof(uint32_t))
        cdef int32_t first, second, column
        cdef ColumnCounts counts
        self.start_counting(count, &counts)
        for i in range(count):
            poll_at_step(i)
            first, second = firsts[source[i]], seconds[source[i]]
            count_column(&counts, max(first, second) if by_larger else min(first, second))
        self.counts_to_places(&counts)
        for i in range(count):
            poll_at_step(i)
            first, second = firsts[source[i]], seconds[source[i]]
            column = max(first, second) if by_larger else min(first, second)
            target[places[column]] = source[i]
            places[column] += 1
        self.clear_places()
        self.order.swap(self.spare_order)
        return 0

    cdef int merge_entries(self, Triangle* triangle) except -1 nogil:
        """Sum the sorted entries of each cell, and keep the sums that are not zero."""
        cdef const int32_t* firsts = <int32_t*>self.firsts.data
        cdef const int32_t* seconds = <int32_t*>self.seconds.data
        cdef const uint32_t* order = <uint32_t*>self.order.data
        cdef const uint32_t* tags = <uint32_t*>self.tags.data
        cdef size_t start = 0, end, kept = 0, count = count_of(self.order, sizeof(uint32_t))
        cdef int32_t* majors = <int32_t*>resize(self.majors, count * sizeof(int32_t))
        cdef int32_t* minors = <int32_t*>resize(self.minors, count * sizeof(int32_t))
        cdef double* sums = <double*>resize(self.sums, count * sizeof(double))
        cdef int32_t major, minor
        cdef double value
        while start < count:
            poll_at_step(start)
            major = min(firsts[order[start]], seconds[order[start]])
            minor = max(firsts[order[start]], seconds[order[start]])
            end = start + 1
            while end < count and cell_key(major, minor) == cell_key(
                min(firsts[order[end]], seconds[order[end]]), max(firsts[order[end]], seconds[order[end]])
            ):
                poll_at_step(end)
                end += 1
            value = (<double*>self.values.data)[order[start]]
            if end > start + 1 or tags[order[start]] & FULL or not isfinite(value):
                value = self.merge_cell(order + start, end - start)
            majors[kept], minors[kept], sums[kept] = major, minor, value
            kept += value != 0
            start = end
        triangle[0] = Triangle(majors=majors, minors=minors, values=sums, count=kept)
        return 0

    cdef double merge_cell(self, const uint32_t* entries, size_t count) noexcept nogil:
        """The value that these entries give one cell and its mirror image. A fault is blamed on the last."""
        cdef const int32_t* firsts = <int32_t*>self.firsts.data
        cdef const int32_t* seconds = <int32_t*>self.seconds.data
        cdef const uint32_t* tags = <uint32_t*>self.tags.data
        cdef double[4] sums = [0, 0, 0, 0]
        cdef bint[4] is_listed = [False, False, False, False]
        cdef size_t i
        cdef int kind
        for i in range(count):
            kind = tags[entries[i]] & FULL | (SWAPPED if firsts[entries[i]] > seconds[entries[i]] else 0)
            sums[kind] += (<double*>self.values.data)[entries[i]]
            is_listed[kind] = True

        cdef uint32_t line = tags[entries[count - 1]] >> 1
        cdef double value = sums[FULL]
        cdef bint is_one_sided = is_listed[FULL] != is_listed[FULL | SWAPPED]
        if firsts[entries[0]] != seconds[entries[0]] and value != sums[FULL | SWAPPED]:
            if is_one_sided and self.mirrors:
                value += sums[FULL | SWAPPED]
            else:
                value = value / 2 + sums[FULL | SWAPPED] / 2
                count_fault(&self.unsymmetric, line)
                self.halved += is_one_sided
        if is_listed[0] and is_listed[SWAPPED]:
            count_fault(&self.both_triangles, line)
            self.summed_pairs += sums[0] + sums[SWAPPED] != 0
        value += sums[0] + sums[SWAPPED]
        if not isfinite(value):
            count_fault(&self.overflows, line)
        return value

    # Counting by column. Only the columns in use are visited, because a model can have a million small matrices.

    cdef int start_counting(self, size_t most_columns, ColumnCounts* counts) except -1 nogil:
        most_columns = min(most_columns, count_of(self.places, sizeof(int64_t)))
        counts.by_column, counts.used_count = <int64_t*>self.places.data + 1, 0
        counts.used = <int32_t*>resize(self.used_columns, most_columns * sizeof(int32_t))
        return 0

    cdef size_t counts_to_places(self, const ColumnCounts* counts) noexcept nogil:
        """Sort the columns in use, replace each one's count by the sum of those before it, and return the total."""
        cdef int32_t* columns = <int32_t*>self.used_columns.data
        cdef int64_t* places = <int64_t*>self.places.data + 1
        cdef size_t i, total = 0, used = counts.used_count, found = 0
        self.used_columns.size = used * sizeof(int32_t)
        cdef size_t column_count = count_of(self.places, sizeof(int64_t)) - 1
        if used * 16 < column_count:  # otherwise, a pass over all columns is quicker than a sort
            sort(columns, columns + used)
        else:
            for i in range(column_count):
                if places[i]:
                    columns[found] = i
                    found += 1
        for i in range(used):
            places[columns[i]], total = total, total + places[columns[i]]
        return total

    cdef void clear_places(self) noexcept nogil:
        cdef size_t i
        for i in range(count_of(self.used_columns, sizeof(int32_t))):
            (<int64_t*>self.places.data)[1 + (<int32_t*>self.used_columns.data)[i]] = 0
        self.used_columns.size = 0

    cdef size_t expand(self, const Triangle* triangle, Buffer indices, Buffer values) except? 0 nogil:
        """Append both triangles, column by column, and return how many entries that is.

        Afterwards the place of each column in use is where it ends. The rows of a column ascend because the
        triangle is sorted.
        """
        cdef size_t i
        cdef int32_t major, minor
        cdef ColumnCounts counts
        self.start_counting(2 * triangle.count, &counts)
        for i in range(triangle.count):
            poll_at_step(i)
            count_column(&counts, triangle.majors[i])
            if triangle.majors[i] != triangle.minors[i]:
                count_column(&counts, triangle.minors[i])
        cdef size_t total = self.counts_to_places(&counts)
        cdef int32_t* rows = <int32_t*>extend(indices, total * sizeof(int32_t))
        cdef double* numbers = <double*>extend(values, total * sizeof(double))
        cdef int64_t* places = <int64_t*>self.places.data + 1
        for i in range(triangle.count):
            poll_at_step(i)
            major, minor = triangle.majors[i], triangle.minors[i]
            rows[places[major]], numbers[places[major]] = minor, triangle.values[i]
            places[major] += 1
            if major != minor:
                rows[places[minor]], numbers[places[minor]] = major, triangle.values[i]
                places[minor] += 1
        return total
