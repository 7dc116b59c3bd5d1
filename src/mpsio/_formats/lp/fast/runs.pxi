# What the fast path has made of one chunk, and its scratch memory.
#
# Uses terms.pxi. Gives `Run`, `Bound` and `Runs`.

cdef enum RunKind:
    NO_RUN
    WHOLE_ROWS  # which all have a label, or all have none
    MORE_TERMS  # of the row or objective that the general path has begun
    MORE_PRODUCTS  # each makes two entries, and the first has its coefficient
    WHOLE_BOUNDS  # each makes one entry
    LISTED_COLUMNS


cdef struct Counts:
    # An entry is one mention of a column.
    uint32_t entries, rows, labels, bounds


cdef struct Run:
    # It holds the items of each array of `Runs` from `first` to `end`.
    RunKind kind
    bint has_labels
    Counts first, end


cdef struct Bound:
    double lower, upper
    uint32_t last_word  # its offset
    uint8_t left, right  # the Comparison of the column with the value on each side, or NO_COMPARISON
    uint8_t flags  # what it gives a column that has none yet; 0 if the store must look closer


cdef enum:
    # Text is split and searched in batches, which stay in cache. A batch is small after one that ended early, so
    # that little work is thrown away.
    SMALLEST_BATCH = 1 << 8
    LARGEST_BATCH = 1 << 14


@cython.final
cdef class Runs:
    cdef Text text  # all offsets count from here
    cdef Buffer runs
    cdef Counts counts
    cdef Buffer names, columns, values  # by entry; a column is negative while its name is wanted
    cdef Buffer row_ends, lower, upper  # by row; it ends before that entry
    cdef Buffer label_text, label_ends, label_offsets  # `label_ends` starts with a zero
    cdef Buffer bounds

    cdef Buffer words, missing, numbers, row_marks
    cdef uint32_t row_stamp
    cdef bint needs_all_checks  # in the last search, a word could be a column and yet no plain name
    cdef int64_t last_found  # a column, for searches in order
    cdef size_t batch_size
    cdef size_t pause  # the bytes that are left to the general path after an attempt that did not pay
    cdef size_t next_attempt  # an offset

    def __cinit__(self):
        self.runs, self.names, self.columns, self.values, self.bounds = [Buffer.__new__(Buffer) for _ in range(5)]
        self.row_ends, self.lower, self.upper = [Buffer.__new__(Buffer) for _ in range(3)]
        self.label_text, self.label_ends, self.label_offsets = [Buffer.__new__(Buffer) for _ in range(3)]
        self.words, self.missing, self.numbers, self.row_marks = [Buffer.__new__(Buffer) for _ in range(4)]

    cdef void clear(self, Text text) noexcept nogil:
        self.text, self.counts = text, Counts(entries=0, rows=0, labels=0, bounds=0)
        self.runs.size = self.pause = self.next_attempt = self.last_found = 0
        self.batch_size = SMALLEST_BATCH

    cdef inline Word name(self, size_t entry) noexcept nogil:
        return word_in(self.text, (<Field*>self.names.data)[entry])

    cdef inline Word label(self, size_t number) noexcept nogil:
        cdef const uint32_t* ends = <uint32_t*>self.label_ends.data + number
        return word_at(self.text + (<uint32_t*>self.label_offsets.data)[number], ends[1] - ends[0])
