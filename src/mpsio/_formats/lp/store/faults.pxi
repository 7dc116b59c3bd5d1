# Reports the faults of the chunk that is being applied, in whatever order the store finds them.
#
# Uses terms.pxi and report.pxd. Gives `Faults` and `MOST_REPORTS_OF_A_KIND`.

cdef enum:
    # Each report copies its line, which may be huge, and `check` lists no more findings than this in all.
    MOST_REPORTS_OF_A_KIND = 100


@cython.final
cdef class Faults:
    cdef Reporter reporter
    cdef int64_t first_line  # of the chunk
    cdef Text first_line_start
    cdef bint has_news  # Python has been sent a fault that it has not yet put in order

    def __cinit__(self, Reporter reporter):
        self.reporter, self.first_line = reporter, 1

    cdef void begin_chunk(self, Text line_start) noexcept nogil:
        self.first_line_start = self.reporter.line_start = line_start
        self.reporter.line = self.first_line

    cdef void move_before(self, Word word) noexcept nogil:
        """The reporter can only count lines forwards."""
        if word.text < self.reporter.line_start:
            self.begin_chunk(self.first_line_start)

    cdef int report(self, Fault fault, Word word, int64_t number=0) except -1 nogil:
        """Blame a word of the chunk. One whose text is NULL stands for the end of the file."""
        cdef int64_t earlier = self.reporter.counts[<int>fault]
        if earlier >= MOST_REPORTS_OF_A_KIND or not is_reported(self.reporter, fault):
            self.reporter.count_fault(fault)
            return 0
        self.has_news = True
        if word.text == NULL:
            return self.reporter.report_line(fault, self.first_line - 1, 1, number)
        self.move_before(word)
        return self.reporter.report(fault, word, number)
