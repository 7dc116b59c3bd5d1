# Turns the entries from rows into columns, without their zeros, on several threads.
#
# Each thread takes a range of entries. It counts its entries in each column, and later puts them into the room that
# those counts have given it. The ranges are in order, so the rows of each column ascend. The work is
# done in rounds, between which the calling thread polls for signals.
#
# Uses `Rows` from rows.pxi, `Team` and `Task` from pipeline.pxd, and caller.pxd. Gives `Matrix`.

cdef enum:
    FEWEST_ENTRIES_A_PART = 1 << 15
    ENTRIES_A_ROUND = 1 << 18  # for each part; this takes a few milliseconds
    ENTRY_LEAD = 16  # how many entries ahead the place in a column is prefetched


cdef struct Transposition:
    const int64_t* row_starts
    const int32_t* columns
    const double* values
    int64_t row_count, column_count, parts
    int64_t* places  # for each part and column: first its count, and then where its next entry goes
    int32_t* new_rows
    double* new_values
    int64_t done  # how many entries each part has taken in earlier rounds


cdef int64_t entry_of(const Transposition* work, int64_t part, int64_t offset) noexcept nogil:
    """The entry that lies so far into a part, or else the part's end. The parts get about as many entries each."""
    cdef int64_t count = work.row_starts[work.row_count]
    return min(count * part // work.parts + offset, count * (part + 1) // work.parts)


cdef int64_t row_of(const Transposition* work, int64_t entry) noexcept nogil:
    cdef int64_t middle, low = 0, high = work.row_count
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if work.row_starts[middle + 1] <= entry else (low, middle)
    return low


cdef int share_in_rounds(Team team, Task task, Transposition* work) except -1 nogil:
    work.done = 0
    while work.done * work.parts < work.row_starts[work.row_count]:
        if work.done:
            poll_signals()
        team.share(task, work, work.parts)
        work.done += ENTRIES_A_ROUND
    return 0


cdef void count_part(void* context, int64_t part) noexcept nogil:
    cdef Transposition work = (<Transposition*>context)[0]
    cdef int64_t* counts = work.places + part * work.column_count
    cdef int64_t entry
    for entry in range(entry_of(&work, part, work.done), entry_of(&work, part, work.done + ENTRIES_A_ROUND)):
        counts[work.columns[entry]] += work.values[entry] != 0


cdef void place_part(void* context, int64_t part) noexcept nogil:
    cdef Transposition work = (<Transposition*>context)[0]
    cdef int64_t* places = work.places + part * work.column_count
    cdef int64_t row, entry, place, last = work.row_starts[work.row_count] - 1
    cdef int64_t start = entry_of(&work, part, work.done), end = entry_of(&work, part, work.done + ENTRIES_A_ROUND)
    for row in range(row_of(&work, start), row_of(&work, end - 1) + 1):
        for entry in range(max(work.row_starts[row], start), min(work.row_starts[row + 1], end)):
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
            row_starts=<int64_t*>source.starts.data, columns=<int32_t*>source.columns.data,
            values=<double*>source.values.data, row_count=source.count, column_count=column_count, parts=parts,
            places=<int64_t*>self.places.data, new_rows=NULL, new_values=NULL, done=0,
        )
        share_in_rounds(team, count_part, &work)
        cdef uint32_t* starts = <uint32_t*>resize(self.starts, (column_count + 1) * sizeof(uint32_t))
        cdef int64_t* place
        for column in range(column_count):
            poll_at_step(column)
            starts[column] = <uint32_t>total
            for part in range(parts):
                place = work.places + part * column_count + column
                place[0], total = total, total + place[0]
        starts[column_count] = <uint32_t>total
        work.new_rows = <int32_t*>extend(self.rows, total * sizeof(int32_t))
        work.new_values = <double*>extend(self.values, total * sizeof(double))
        share_in_rounds(team, place_part, &work)
        self.places.release()
        source.columns.release()
        source.values.release()
        return 0
