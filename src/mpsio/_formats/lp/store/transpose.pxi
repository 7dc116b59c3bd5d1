# Turns the entries from rows into columns, without their zeros, on several threads.
#
# Each thread takes a range of rows. It counts its entries in each column, and later puts them into the room that
# those counts have given it. The ranges are in order, so the rows of each column ascend.

cdef enum:
    FEWEST_ENTRIES_A_PART = 1 << 15
    ENTRY_LEAD = 16  # how many entries ahead the place in a column is prefetched


cdef struct Transposition:
    const int64_t* row_starts
    const int32_t* columns
    const double* values
    int64_t row_count, column_count, parts
    int64_t* places  # for each part and column: first its count, and then where its next entry goes
    int32_t* new_rows
    double* new_values


cdef int64_t first_row_of(const Transposition* work, int64_t part) noexcept nogil:
    """The parts get about as many entries each."""
    cdef int64_t wanted = work.row_starts[work.row_count] * part // work.parts
    cdef int64_t middle, low = 0, high = work.row_count
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if work.row_starts[middle] < wanted else (low, middle)
    return low


cdef void count_part(void* context, int64_t part) noexcept nogil:
    cdef Transposition work = (<Transposition*>context)[0]
    cdef int64_t* counts = work.places + part * work.column_count
    cdef int64_t entry
    for entry in range(work.row_starts[first_row_of(&work, part)], work.row_starts[first_row_of(&work, part + 1)]):
        counts[work.columns[entry]] += work.values[entry] != 0


cdef void place_part(void* context, int64_t part) noexcept nogil:
    cdef Transposition work = (<Transposition*>context)[0]
    cdef int64_t* places = work.places + part * work.column_count
    cdef int64_t row, entry, place, last = work.row_starts[work.row_count] - 1
    for row in range(first_row_of(&work, part), first_row_of(&work, part + 1)):
        for entry in range(work.row_starts[row], work.row_starts[row + 1]):
            prefetch(places + work.columns[min(entry + 2 * ENTRY_LEAD, last)])
            place = places[work.columns[min(entry + ENTRY_LEAD, last)]]
            prefetch(work.new_rows + place)
            prefetch(work.new_values + place)
            if work.values[entry] != 0:
                place = places[work.columns[entry]]
                places[work.columns[entry]] = place + 1
                work.new_rows[place], work.new_values[place] = row, work.values[entry]


@cython.final
cdef class Matrix:
    cdef Buffer starts  # modulo 2**32, as `ModelArrays` takes them
    cdef Buffer rows, values, places

    def __cinit__(self):
        self.starts, self.rows, self.values, self.places = Buffer(), Buffer(), Buffer(), Buffer()

    cdef int fill(self, Rows source, int64_t column_count, Team team) except -1 nogil:
        """Take over the entries of the rows."""
        cdef int64_t entry_count = source.entry_count(), total = 0, column, part
        # Each part has a count for every column, so many parts would cost more than they save.
        cdef int64_t parts = min(<int64_t>team.size, 1 + entry_count // max(2 * column_count, FEWEST_ENTRIES_A_PART))
        self.places.reset_to_zeros(parts * column_count * sizeof(int64_t))
        cdef Transposition work = Transposition(
            <int64_t*>source.starts.data, <int32_t*>source.columns.data, <double*>source.values.data,
            source.count, column_count, parts, <int64_t*>self.places.data, NULL, NULL,
        )
        team.share(count_part, &work, parts)
        cdef uint32_t* starts = <uint32_t*>resize(self.starts, (column_count + 1) * sizeof(uint32_t))
        cdef int64_t* place
        for column in range(column_count):
            starts[column] = <uint32_t>total
            for part in range(parts):
                place = work.places + part * column_count + column
                place[0], total = total, total + place[0]
        starts[column_count] = <uint32_t>total
        work.new_rows = <int32_t*>extend(self.rows, total * sizeof(int32_t))
        work.new_values = <double*>extend(self.values, total * sizeof(double))
        team.share(place_part, &work, parts)
        self.places.release()
        source.columns.release()
        source.values.release()
        return 0
