# Holds the segments that a source has handed over, and cuts them into chunks without the GIL.
#
# Uses fields.pxd, `tuning` and `is_from_caller`. Gives `Feed` and `Chunk`.

cdef enum:
    MOST_SEGMENTS = 32  # that are held at once
    SEGMENTS_PER_FETCH = 2  # at most
    # The first chunk is small, because nothing can be guessed about the others until it is committed.
    FIRST_CHUNK_SIZE = 4096
    # A longer line in an unsearched segment is left to the source, which keeps it from filling the memory.
    LONGEST_SEARCH = 1 << 16
    # Threads wait for each other at each section's end, for about a chunk's time. So each should get many chunks.
    CHUNKS_PER_THREAD = 24
    # A stream's segment is shared out in fewer, so that the workers have enough to do while the next is decoded.
    STREAM_CHUNKS_PER_THREAD = 2
    # A worker decodes until this much text waits for its commit. It bridges the pauses at the ends of sections.
    MOST_DECODED_AHEAD = 8 << 20
    CHUNK_SIZE_RANGE = 8  # chunks may be this many times smaller or larger than `tuning.chunk_size`


cdef struct Segment:
    Text origin  # the start of its buffer
    Text next  # what has not been cut off yet
    Text end
    size_t chunk_size
    bint is_unsearched
    bint is_mapped


cdef struct Chunk:
    Text start
    Text end
    int64_t segment
    Text map  # the start of the mapped file that it lies in, or NULL


@cython.final
cdef class Feed:
    """Segments are numbered in file order. The scheduler's lock guards all that `cut` uses."""

    cdef object source
    cdef list held  # the source's object and a Span, for each segment from `released` on
    cdef Segment segments[MOST_SEGMENTS]
    cdef int64_t released, cutting, fetched
    cdef int64_t fetched_size, cut_size
    cdef int64_t expected_size  # of the whole text; only a guess
    cdef int64_t done  # as the last segment that was given back tells the progress
    cdef bint decodes_anywhere
    cdef size_t chunk_size
    cdef bint is_drained
    cdef bint met_long_line
    cdef object error  # of the source: it is raised once the text before it is committed

    def __cinit__(self, source):
        self.source, self.held = source, []
        self.chunk_size = tuning.chunk_size
        self.expected_size, self.done = source.expected_size, -1
        # A thread that takes the GIL while Python is being finalised never returns.
        self.decodes_anywhere = source.decodes_anywhere and not sys.is_finalizing()

    cdef inline Segment* segment(self, int64_t number) noexcept nogil:
        return &self.segments[number % MOST_SEGMENTS]

    cdef bint cut(self, Chunk* chunk) noexcept nogil:
        """Cut off the next chunk. False if there is no text for one now."""
        if self.cutting == self.fetched:
            return False
        cdef Segment* segment = self.segment(self.cutting)
        cdef size_t size = segment.chunk_size if self.cut_size else min(segment.chunk_size, <size_t>FIRST_CHUNK_SIZE)
        cdef Text end = segment.end
        if size + size // 4 < <size_t>(segment.end - segment.next):
            end = segment.next + size - 1
            if segment.is_unsearched and not has_line_end(end, LONGEST_SEARCH):
                self.met_long_line = True
                return False
            end = next_line(end)
        chunk[0] = Chunk(start=segment.next, end=end, segment=self.cutting, map=NULL)
        if segment.is_mapped:
            chunk.map = segment.origin
        self.cut_size += end - segment.next
        segment.next = end
        self.cutting += end == segment.end
        return True

    cdef bint is_used_up(self) noexcept nogil:
        return self.is_drained and self.cutting == self.fetched

    cdef bint runs_low(self, int64_t segments_ahead, int64_t oldest_in_use) noexcept nogil:
        """Whether to fetch now, to keep this many segments beside the one that is being cut."""
        if self.fetched - oldest_in_use + SEGMENTS_PER_FETCH > MOST_SEGMENTS:
            return False
        return self.met_long_line or (not self.is_drained and self.fetched - self.cutting <= segments_ahead)

    cdef bint has_room_ahead(self, int64_t committed_size, int64_t oldest_in_use) noexcept nogil:
        return (
            not self.is_drained and self.fetched_size - committed_size < MOST_DECODED_AHEAD
            and self.fetched - oldest_in_use + SEGMENTS_PER_FETCH <= MOST_SEGMENTS
        )

    cdef int64_t whole_size(self) noexcept nogil:
        """The size of the text, or the best guess at it."""
        return self.fetched_size if self.is_drained else max(self.fetched_size, self.expected_size)

    # The rest needs the GIL. Only the calling thread uses it, except for `fetch` and `release_before`.

    cdef int take_back_long_line(self) except -1:
        """Return all that is not cut to the source. No thread cuts while `met_long_line` is set."""
        cdef Segment* segment = self.segment(self.cutting)
        self.source.take_back(segment.next - segment.origin)
        del self.held[self.cutting + 1 - self.released:]
        self.held[self.cutting - self.released][0].done = segment.next - segment.origin
        return 0

    cdef void forget_uncut(self) noexcept nogil:
        self.cutting = self.fetched = self.cutting + 1
        self.fetched_size = self.cut_size
        self.met_long_line = self.is_drained = False

    cdef int fetch(self, int threads) except -1:
        """Take segments from the source, and return how many. No thread sees them until `add` is called."""
        cdef Span span
        cdef int count = 0
        try:
            segments = self.source.next_segments()
        except Exception as error:
            if is_from_caller(error):
                raise
            self.error, segments = error, ()
        for segment in segments:
            span = Span(segment.buffer, segment.start, segment.end)
            self.held.append((segment, span))
            self.segment(self.fetched + count)[0] = Segment(
                origin=<Text>span.view.buf, next=span.start, end=span.end,
                chunk_size=self.chunk_size_for(span.end - span.start, threads, segment.is_unsearched),
                is_unsearched=segment.is_unsearched, is_mapped=segment.is_mapped,
            )
            count += 1
        return count

    cdef size_t chunk_size_for(self, size_t size, int threads, bint is_whole_text) noexcept:
        cdef size_t smallest = max(self.chunk_size // CHUNK_SIZE_RANGE, <size_t>1)
        if threads == 1:
            return self.chunk_size
        if is_whole_text:
            return min(max(size // (threads * CHUNKS_PER_THREAD), smallest), self.chunk_size)
        cdef size_t largest = self.chunk_size * (1 if self.decodes_anywhere else CHUNK_SIZE_RANGE)
        return min(max(size // (threads * STREAM_CHUNKS_PER_THREAD), smallest), largest)

    cdef void add(self, int count, bint is_last) noexcept nogil:
        for _ in range(count):
            self.fetched_size += self.segment(self.fetched).end - self.segment(self.fetched).next
            self.fetched += 1
        self.is_drained = is_last

    cdef int release_before(self, int64_t number) except -1:
        """Give the source back the segments that are wholly committed."""
        while self.released < number:
            self.released += 1
            segment = self.held.pop(0)[0]
            self.done = max(self.done, <int64_t>segment.done)
            self.source.recycle(segment)
        return 0

    cdef int report_progress(self, const Chunk* committed) except -1:
        """An unsearched segment is all that is left of a text in memory, so its release would come too late."""
        if self.done >= 0:
            self.source.report(self.done)
        if committed != NULL and committed.segment == self.released and self.held and (
            self.segment(committed.segment).is_unsearched
        ):
            self.source.report(committed.end - self.segment(committed.segment).origin)
        return 0


cdef bint has_line_end(Text start, size_t size) noexcept nogil:
    """The search stays within the segment, because that ends in a line break."""
    cdef size_t i
    for i in range(size):
        if start[i] == c'\n' or start[i] == c'\r':
            return True
    return False
