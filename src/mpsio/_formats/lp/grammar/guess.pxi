# Guesses the grammar's state near the start of a chunk, so that it can be parsed before the text above it.
#
# Uses sections.pxi, terms.pxi, chunk.pxi, characters.pxi and fields.pxd. Gives `guess_start` and `is_as_guessed`.
#
# The commit parses the few lines before that place itself, and so learns whether the guess was right.

cdef enum:
    MOST_LINES_SEARCHED = 64


cdef Text guess_start(State* state, Text start, Text end) noexcept nogil:
    """A line's start at which the state of this section can be told, or NULL. Sets the state to that guess."""
    cdef Section section = state.section
    cdef Text following
    memset(state, 0, sizeof(State))
    state.section, state.phase, state.line_start, state.is_line_start = section, START, start, True
    state.open_range = NO_COMPARISON
    if not holds_expressions(section):
        return start if BOUNDS <= section <= SOS else NULL
    for _ in range(<int>MOST_LINES_SEARCHED):
        following = next_line(start)
        if following >= end:
            break
        state.phase, state.line_start = phase_after_line(start, following), following
        if state.phase != SKIPPING:
            return following
        start = following
    return NULL


cdef Phase phase_after_line(Text start, Text following) noexcept nogil:
    """The phase that a line of an expression seems to leave, or SKIPPING if it shows none clearly."""
    cdef bint has_comparison = False, in_brackets = False, follows_blank = True
    cdef unsigned char last = c':'
    while start < following:
        if start[0] == c'\\':
            return SKIPPING
        has_comparison |= is_comparison(start[0])
        if start[0] in b"*^" or (start[0] == c']' and follows_blank):
            in_brackets = start[0] != c']'
        follows_blank = start[0] <= c' '
        if not follows_blank:
            last = start[0]
        start += 1
    if has_comparison:
        return START if is_digit(last) else SKIPPING
    if last in b":[*^+-/" or not is_sign(after_blanks(following)[0]):
        return SKIPPING
    return AFTER_PRODUCT if in_brackets else AFTER_TERM


cdef inline bint is_as_guessed(const State* state, const State* guess) noexcept nogil:
    """At a line's start, the phases that can be guessed depend on no other part of the state."""
    return state.section == guess.section and state.phase == guess.phase and state.open_range == guess.open_range
