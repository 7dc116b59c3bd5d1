# The grammar of the objective and of rows. Each step takes one token.
#
# Uses sections.pxi, terms.pxi, chunk.pxi, characters.pxi, tokens.pxi, keywords.pxi and declarations.pxi. Gives
# `begin_expression`, `take_label`, `take_expression_token`, `end_row` and `unexpected`.

cdef inline void begin_expression(State* state) noexcept nogil:
    state.phase, state.value = TERM, 1
    state.is_first, state.has_lead = True, False


cdef inline int take_label(ParsedChunk chunk, Word label, Word to_blame) except -1 nogil:
    begin_expression(&chunk.state)
    chunk.state.open_range = NO_COMPARISON
    return emit_named(chunk, LABEL, 0, label, to_blame)


cdef inline int add_term(ParsedChunk chunk, Word name, Phase following) except -1 nogil:
    if isinf(chunk.state.value):
        return fail(chunk, Fault.INFINITE_COEFFICIENT, chunk.state.number if chunk.state.number.length else name)
    chunk.state.phase, chunk.state.is_first = following, False
    return mention(chunk, name, chunk.state.value, ABSENT)


cdef inline int unexpected(ParsedChunk chunk, Fault fault, const Token* token) except -1 nogil:
    return fail(chunk, Fault.UNFINISHED if token.kind == END else fault, token.word)


cdef inline int take_expression_token(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    if state.phase == HELD:
        if token.kind == COLON:
            return take_label(chunk, state.held, token.word)
        add_term(chunk, state.held, AFTER_TERM)
    if state.phase == TERM or state.phase == SIGNED:
        return take_term_start(chunk, token)
    if state.phase == COEFFICIENT:
        return take_after_coefficient(chunk, token)
    if state.phase == AFTER_TERM:
        return take_after_term(chunk, token)
    if state.phase == RIGHT_SIDE:
        return take_right_side(chunk, token)
    return take_product_token(chunk, token)


cdef inline int take_term_start(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    if token.kind == NAME:
        return add_term(chunk, token.word, AFTER_TERM)
    if token.kind == SIGN:
        state.phase, state.value = SIGNED, state.value * token.value
    elif token.kind == NUMBER or token.kind == INFINITE:
        state.phase, state.value, state.number = COEFFICIENT, state.value * token.value, token.word
        if state.is_first and state.has_lead and state.has_zero_lead and ends_line(token.word.text + token.word.length):
            note(chunk, Fault.ZERO_ON_LEFT, token.word)
            return end_row(chunk, EMPTY_ROW_END, token)
    elif token.kind == OPEN:
        emit(chunk, BRACKET_OPEN, 0, state.value, token.word)
        state.phase, state.value, state.is_first = PRODUCT, 1, False
    elif state.phase == TERM and not state.has_lead and (token.kind == COMPARISON or token.kind == END):
        return take_after_term(chunk, token)  # there are no terms
    else:
        return unexpected(chunk, Fault.EXPECTED_TERM, token)
    return 0


cdef inline int take_after_coefficient(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    cdef Word number = state.number if state.number.length else token.word
    if token.kind == NAME:
        return add_term(chunk, token.word, AFTER_TERM)
    if token.kind != SIGN and token.kind != COMPARISON and token.kind != END:
        return fail(chunk, Fault.EXPECTED_NAME, token.word)
    if state.section == OBJECTIVE:
        emit(chunk, CONSTANT, 0, state.value, number)
        return take_after_term(chunk, token)
    if token.kind != COMPARISON or not state.is_first or state.has_lead:
        return unexpected(chunk, Fault.CONSTANT_ON_LEFT, token) if token.kind == END else fail(
            chunk, Fault.CONSTANT_ON_LEFT, number
        )
    emit(chunk, LEAD, mirrored(token.code), state.value, token.word)
    state.has_lead, state.has_zero_lead, state.code = True, state.value == 0, token.code
    state.phase, state.value = TERM, 1
    return 0


cdef inline int take_after_term(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    if token.kind == SIGN:
        state.phase, state.value, state.is_first = SIGNED, token.value, False
    elif token.kind == COMPARISON and state.section != OBJECTIVE:
        state.phase, state.value, state.code = RIGHT_SIDE, 1, token.code
    elif token.kind != END or state.section != OBJECTIVE:
        return unexpected(chunk, fault_after_term(state, token), token)
    return 0


cdef Fault fault_after_term(const State* state, const Token* token) noexcept nogil:
    cdef Word label
    if token.kind == STAR or token.kind == CARET:
        return Fault.PRODUCT_OUTSIDE_BRACKETS
    if token.kind == END:
        return Fault.UNFINISHED
    cdef bint is_label = state.is_line_start and label_colon(token.word.text, False, &label) != NULL
    if state.section == OBJECTIVE:
        if token.kind == COMPARISON:
            return Fault.COMPARISON_IN_OBJECTIVE
        if not is_label:
            return Fault.EXPECTED_SIGN
        return Fault.KEYWORD_WITH_COLON if is_keyword_start(label) else Fault.SEVERAL_OBJECTIVES
    if token.kind == SLASH:
        return Fault.HALVED_ROW
    return Fault.EXPECTED_COMPARISON if is_label else Fault.EXPECTED_SIGN


cdef inline int take_right_side(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    if token.kind == NUMBER or token.kind == INFINITE:
        state.value *= token.value
        return end_row(chunk, ROW_END, token)
    if token.kind == SIGN:
        state.value *= token.value
        return 0
    if token.kind == NAME and state.code == EQUAL and state.value == 1 and 1 <= set_kind_of(token.word) <= 2:
        state.code = set_kind_of(token.word)
        note(chunk, Fault.SOS_AS_ROW, token.word)
        return end_row(chunk, SET_ROW_END, token)
    return unexpected(chunk, Fault.EXPECTED_VALUE, token)


cdef inline int end_row(ParsedChunk chunk, EventKind kind, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    if kind == ROW_END and state.open_range == state.code:
        warn(chunk, Fault.RANGE_OR_TWO_ROWS, token.word)
    state.open_range = state.code if kind == EMPTY_ROW_END and state.code != EQUAL else NO_COMPARISON
    state.phase, state.needs_line_end = START, True
    return emit(chunk, kind, state.code, state.value, token.word)


cdef int take_product_token(ParsedChunk chunk, const Token* token) except -1 nogil:
    """Take a token of a quadratic part. Each product makes two mentions, and the first has its coefficient."""
    cdef State* state = &chunk.state
    cdef Phase phase = state.phase
    if phase <= PRODUCT_COEFFICIENT and token.kind == NAME:
        return add_term(chunk, token.word, PRODUCT_NAMED)
    if phase <= PRODUCT_SIGNED and (token.kind == SIGN or token.kind == NUMBER):
        state.phase = PRODUCT_SIGNED if token.kind == SIGN else PRODUCT_COEFFICIENT
        state.value, state.number = state.value * token.value, token.word
    elif phase == PRODUCT_NAMED and (token.kind == STAR or token.kind == CARET):
        state.phase = PRODUCT_STAR if token.kind == STAR else PRODUCT_CARET
    elif phase == PRODUCT_STAR and token.kind == NAME:
        state.phase = AFTER_PRODUCT
        mention(chunk, token.word, 0, ABSENT)
    elif phase == PRODUCT_CARET and token.kind == NUMBER and token.value == 2:
        state.phase = AFTER_PRODUCT
        mention(chunk, token.word, 0, SAME_COLUMN)
    elif phase == AFTER_PRODUCT and token.kind == SIGN:
        state.phase, state.value = PRODUCT_SIGNED, token.value
    elif (phase == AFTER_PRODUCT or phase == PRODUCT) and token.kind == CLOSE:
        state.phase = CLOSED if state.section == OBJECTIVE else AFTER_TERM
        emit(chunk, BRACKET_CLOSE, 0, 0, token.word)
    elif phase == CLOSED and token.kind == SLASH:
        state.phase = DIVIDED
    elif phase == DIVIDED and token.kind == NUMBER and token.value == 2:
        state.phase = AFTER_TERM
    elif phase >= CLOSED:
        fail(chunk, Fault.NOT_HALVED, token.word)
    else:
        unexpected(chunk, Fault.BAD_EXPONENT if phase == PRODUCT_CARET else Fault.EXPECTED_PRODUCT, token)
    return 0
