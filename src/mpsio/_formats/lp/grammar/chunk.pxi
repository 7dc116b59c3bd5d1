# The state of the grammar between two tokens, and what it has made of one chunk.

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


cdef struct Event:
    EventKind kind
    int code
    uint32_t mention  # how many mentions come before it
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
    cdef bint ends_in_header
    cdef Buffer mentions
    cdef Buffer events
    cdef int closed_tables  # how many of the column name tables may be searched while it is prepared
    cdef int searched_tables

    def __cinit__(self):
        self.mentions, self.events = Buffer.__new__(Buffer), Buffer.__new__(Buffer)

    cdef void clear(self, const State* state, Text start) noexcept nogil:
        self.guess = self.state = state[0]
        self.start = self.stop = start
        self.mentions.size = self.events.size = self.line_count = self.searched_tables = 0
        self.ends_in_header = False


cdef inline int mention(ParsedChunk chunk, Word name, double value, int32_t column) except -1 nogil:
    (<Mention*>extend(chunk.mentions, sizeof(Mention)))[0] = Mention(name.text, name.length, column, value)
    return 0


cdef int emit(ParsedChunk chunk, EventKind kind, int code, double value, Word word) except -1 nogil:
    cdef Event* event = <Event*>extend(chunk.events, sizeof(Event))
    event[0] = Event(kind, code, count_of(chunk.mentions, sizeof(Mention)), chunk.line_count, value, word)
    return 0


cdef inline int emit_named(ParsedChunk chunk, EventKind kind, int code, Word name, Word word) except -1 nogil:
    emit(chunk, kind, code, 0, word)
    return mention(chunk, name, 0, NO_COLUMN)


cdef inline int note(ParsedChunk chunk, Fault fault, Word word) except -1 nogil:
    return emit(chunk, FAULT, <int>fault, 0, word) if chunk.rules.takes_notes else 0


cdef int fail(ParsedChunk chunk, Fault fault, Word word) except -1 nogil:
    """Record an error, and give up the statement."""
    chunk.state.phase, chunk.state.needs_line_end = SKIPPING, False
    return emit(chunk, FAULT, <int>fault, 0, word)
