# The grammar of bounds, of the lists of columns, and of ordered sets. Each step takes one token.
#
# Uses sections.pxi, terms.pxi, chunk.pxi, characters.pxi, tokens.pxi, expressions.pxi, characters.pxd and names.pxd.
# Gives `take_bound_token`, `take_list_token`, `take_set_token` and `set_kind_of`.

cdef inline int take_bound_token(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    cdef Phase phase = state.phase
    cdef bint is_value = token.kind == NUMBER or token.kind == INFINITE
    if phase == START:
        state.value = 1
    if (phase == START or phase == LEFT_SIGNED) and (is_value or token.kind == SIGN):
        state.phase, state.value = LEFT_VALUE if is_value else LEFT_SIGNED, state.value * token.value
    elif phase == LEFT_VALUE and token.kind == COMPARISON:
        state.phase, state.code = LEFT_COMPARED, mirrored(token.code)
    elif (phase == START or phase == LEFT_COMPARED) and token.kind == NAME:
        state.phase = BOUND_NAMED if phase == START else START
        mention(chunk, token.word, 0, ABSENT)
        if phase == LEFT_COMPARED:
            emit(chunk, LEFT_BOUND, state.code, state.value, token.word)
    elif (phase == START or phase == BOUND_NAMED) and token.kind == COMPARISON:
        # At the start, this goes on with "1 <= x". The store checks that such a bound came just before.
        state.phase, state.code, state.is_first = BOUND_VALUE, token.code, phase == BOUND_NAMED
    elif phase == BOUND_NAMED and token.kind == NAME and spells(token.word, b"FREE"):
        state.phase = START
        emit(chunk, FREE, 0, 0, token.word)
    elif phase == BOUND_VALUE and token.kind == SIGN:
        state.value *= token.value
    elif phase == BOUND_VALUE and is_value:
        state.phase = START
        emit(chunk, RIGHT_BOUND if state.is_first else SECOND_BOUND, state.code, state.value * token.value, token.word)
    else:
        unexpected(chunk, Fault.BAD_BOUND, token)
    return 0


cdef inline int take_list_token(ParsedChunk chunk, const Token* token) except -1 nogil:
    """Xpress gives the lower bound of a semicontinuous column here, as in "s > 2"."""
    if chunk.state.phase == START and token.kind == NAME:
        return mention(chunk, token.word, 0, ABSENT)
    if chunk.state.section >= SEMICONTINUOUS and (chunk.state.phase == BOUND_VALUE or token.kind == COMPARISON):
        return take_bound_token(chunk, token)
    return fail(chunk, Fault.EXPECTED_NAME, token.word)


cdef inline int set_kind_of(Word word) noexcept nogil:
    """The n of a word Sn, or -1."""
    cdef bint is_kind = word.length == 2 and word.text[0] | CASE_BIT == c's' and is_digit(word.text[1])
    return word.text[1] - c'0' if is_kind else -1


cdef int take_set_token(ParsedChunk chunk, const Token* token) except -1 nogil:
    """A set is "name: S1 ::" or only "S1 ::", and each member is "column : weight"."""
    cdef State* state = &chunk.state
    cdef Phase phase = state.phase
    if phase == START and token.kind == NAME:
        state.phase, state.held = SOS_NAMED, token.word
    elif phase == SOS_NAMED and token.kind == COLON:
        state.phase, state.value = SOS_COLON, 1
    elif (phase == SOS_COLON or phase == SOS_SIGNED) and token.kind == SIGN:
        state.phase, state.value = SOS_SIGNED, state.value * token.value
    elif (phase == SOS_COLON or phase == SOS_SIGNED) and token.kind == NUMBER and not isinf(token.value):
        state.phase = START
        emit(chunk, MEMBER, 0, 0, token.word)
        mention(chunk, state.held, state.value * token.value, ABSENT)
    elif phase == SOS_COLON and token.kind == NAME and set_kind_of(token.word) >= 0:
        state.phase, state.code = SOS_TYPED, set_kind_of(token.word)
    elif (phase == SOS_NAMED or phase == SOS_TYPED) and token.kind == DOUBLE_COLON:
        if phase == SOS_NAMED:
            state.code, state.held.length = set_kind_of(state.held), 0
        if not 1 <= state.code <= 2:
            return fail(chunk, Fault.BAD_SOS_TYPE, token.word)
        state.phase = START
        emit_named(chunk, SET, state.code, state.held, token.word)
    else:
        unexpected(chunk, Fault.BAD_SOS, token)
    return 0
