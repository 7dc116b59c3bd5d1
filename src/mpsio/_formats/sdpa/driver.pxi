# The steps that the pipeline drives. Python reads the header, and is told of the faults on later lines.
#
# Uses chunk.pxi, store.pxi and pipeline.pxd. Gives `Driver`.

@cython.final
cdef class Driver(ChunkParser):
    """Calls read_header(span), which returns where the first entry starts, and take_faults(faults)."""

    cdef object read_header, take_faults
    cdef Store store  # None until the header is read
    cdef bint has_published_store
    cdef public int64_t line  # the number of the next line to be committed

    def __cinit__(self, read_header, take_faults):
        self.read_header, self.take_faults, self.line = read_header, take_faults, 1

    def start_body(self, Store store not None):
        self.store = store

    def release(self):
        """Break the reference cycle through the callbacks."""
        self.read_header = self.take_faults = None

    cdef object new_parsed(self):
        return ParsedChunk()

    cdef int64_t publish(self) noexcept nogil:
        self.has_published_store = self.store is not None
        return self.has_published_store

    cdef void assume(self, void* parsed) noexcept nogil:
        (<ParsedChunk>parsed).is_in_body = self.has_published_store

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        if (<ParsedChunk>parsed).is_in_body:
            (<ParsedChunk>parsed).read(self.store.shape, start, end)
        return False

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        if self.store is None:
            start = self.skip_header(start, end)
            if self.store is None:
                return 0
            self.team.announce()
            (<ParsedChunk>parsed).read(self.store.shape, start, end)
        self.store.add(<ParsedChunk>parsed, self.line)
        if (<ParsedChunk>parsed).events.size:
            self.report(<ParsedChunk>parsed, start)
        self.line += (<ParsedChunk>parsed).line_count
        return 0

    cdef Text skip_header(self, Text start, Text end) except NULL with gil:
        text = PyMemoryView_FromMemory(<char*>start, end - start + PADDING, PyBUF_READ)
        return start + <size_t>self.read_header(Span(text, 0, end - start))

    cdef int report(self, ParsedChunk chunk, Text start) except -1 with gil:
        self.take_faults(chunk.faults(start))
        return 0
