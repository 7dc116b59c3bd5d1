# The state of the grammar between two tokens, and what it has made of one chunk.
#
# Uses sections.pxi, terms.pxi, fast/runs.pxi, store/column_names.pxi and buffers.pxd. Gives `Phase`, `State`,
# `EventKind`, `Event`, `Mention`, `ParsedChunk`, `mention`, `mentioned`, `emit`, `emit_named`, `warn`, `note` and
# `fail`.

cdef enum Phase:
    START  # of a statement, in any section
    SKIPPING  # the rest of a faulty statement
    IGNORING  # the text after End
    # Linear terms
    HELD  # a name ended its line, and the next token tells whether it is a label
    TERM  # the first, which needs no sign
    SIGNED
    COEFFICIENT
    AFTER_TERM
    RIGHT_SIDE
    # Between square brackets, and the "/ 2" after them
    PRODUCT
    PRODUCT_SIGNED
    PRODUCT_COEFFICIENT
    PRODUCT_NAMED
    PRODUCT_STAR
    PRODUCT_CARET
    AFTER_PRODUCT
    CLOSED
    DIVIDED
    # Bounds
    LEFT_SIGNED
    LEFT_VALUE
    LEFT_COMPARED
    BOUND_NAMED
    BOUND_VALUE
    # Ordered sets
    SOS_NAMED
    SOS_COLON
    SOS_SIGNED
    SOS_TYPED


cdef struct State:
    Section section
    Phase phase
    double value  # the product of the signs and the number so far
    int code  # a Comparison, or the kind of an ordered set
    bint is_first  # the statement has no term yet, or the bound is its column's first
    bint has_lead  # a value and a comparison came before the first term
    bint has_zero_lead
    int open_range  # the Comparison of a row "0 <= 2" that this statement may continue, or NO_COMPARISON
    Word held  # a name whose role a later token tells
    # Of the current line
    Text line_start
    Word number  # the last one, or of no length
    bint is_line_start
    bint needs_line_end


cdef enum EventKind:
    FAULT
    HEADER
    DIRECTIVE
    LABEL  # with a mention of its own
    CONSTANT
    LEAD  # the first end of a ranged row
    ROW_END
    EMPTY_ROW_END  # of "0 >= -1", whose lead is no range
    SET_ROW_END
    INDICATOR
    BRACKET_OPEN
    BRACKET_CLOSE
    LEFT_BOUND
    RIGHT_BOUND
    SECOND_BOUND  # the right one of "1 <= x <= 2"
    FREE
    SET  # with a mention of its own, for its name
    MEMBER  # with a mention of its own
    RUN  # of the fast path; the code is its number


cdef struct Event:
    EventKind kind
    int code
    uint32_t mention  # how many mentions come before it
    uint32_t wanted  # how many wanted names come before it; only a header's is exact
    uint32_t line  # counted from the chunk's first
    double value
    Word word  # to blame


cdef enum:
    # What a mention may have in place of a column, besides ABSENT for one that is still to be looked up.
    NO_COLUMN = -2
    SAME_COLUMN = -3  # the second factor of a square


cdef struct Mention:
    Text text
    uint32_t length
    int32_t column
    double value


@cython.final
cdef class ParsedChunk:
    cdef Rules rules
    cdef State guess  # the state at `start`
    cdef State state  # the state at `stop`
    cdef Text start  # NULL if nothing was parsed
    cdef Text stop
    cdef uint32_t line_count
    cdef bint has_header
    cdef Buffer mentions
    cdef Buffer events
    cdef Runs runs
    cdef ColumnNames names
    # The names that had no column when they were met, in order. The origin of each is an entry of the runs, or
    # the complement of a mention's number.
    cdef Buffer wanted
    cdef size_t searched  # how many of them have been sought
    cdef Buffer copies  # that the commit has left for the delivery

    def __cinit__(self, ColumnNames names):
        self.names, self.runs = names, Runs()
        self.mentions, self.events, self.wanted, self.copies = [Buffer.__new__(Buffer) for _ in range(4)]

    cdef void clear(self, const State* state, Text start) noexcept nogil:
        self.guess = self.state = state[0]
        self.start = self.stop = start
        self.mentions.size = self.events.size = self.wanted.size = self.line_count = self.searched = 0
        self.has_header = False
        self.runs.clear(start)


cdef inline int mention(ParsedChunk chunk, Word name, double value, int32_t column) except -1 nogil:
    cdef int32_t origin = ~<int32_t>count_of(chunk.mentions, sizeof(Mention))
    if column == ABSENT:
        (<Wanted*>extend(chunk.wanted, sizeof(Wanted)))[0] = Wanted(
            text=name.text, length=name.length, hash=hash_word(name, chunk.names.seed), position=ABSENT, origin=origin
        )
    (<Mention*>extend(chunk.mentions, sizeof(Mention)))[0] = Mention(name.text, name.length, column, value)
    return 0


cdef inline Word mentioned(const Mention* item) noexcept nogil:
    return word_at(item.text, item.length)


cdef int emit(ParsedChunk chunk, EventKind kind, int code, double value, Word word) except -1 nogil:
    cdef uint32_t mentions = count_of(chunk.mentions, sizeof(Mention)), wanted = count_of(chunk.wanted, sizeof(Wanted))
    (<Event*>extend(chunk.events, sizeof(Event)))[0] = Event(
        kind, code, mentions, wanted, chunk.line_count, value, word
    )
    return 0


cdef inline int emit_named(ParsedChunk chunk, EventKind kind, int code, Word name, Word word) except -1 nogil:
    emit(chunk, kind, code, 0, word)
    return mention(chunk, name, 0, NO_COLUMN)


cdef inline int warn(ParsedChunk chunk, Fault fault, Word word) except -1 nogil:
    return emit(chunk, FAULT, <int>fault, 0, word)


cdef inline int note(ParsedChunk chunk, Fault fault, Word word) except -1 nogil:
    return warn(chunk, fault, word) if chunk.rules.takes_notes else 0


cdef int fail(ParsedChunk chunk, Fault fault, Word word) except -1 nogil:
    """Record an error, and give up the statement."""
    chunk.state.phase, chunk.state.needs_line_end, chunk.state.open_range = SKIPPING, False, NO_COMPARISON
    return emit(chunk, FAULT, <int>fault, 0, word)
