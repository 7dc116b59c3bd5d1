# Goes through a text, line by line and token by token, and hands each token to its section's grammar.
#
# Uses sections.pxi, terms.pxi, fast/batches.pxi, characters.pxd and the other files of grammar/ but guess.pxi. Gives
# `parse`, `begin_line` and `end_section`.

cdef enum:
    # The most text that is parsed at once. It bounds a chunk's lists, even if one line is the whole file.
    MOST_AT_ONCE = 1 << 22
    DIRECTIVE_START_LENGTH = 8

cdef const char* DIRECTIVE_START = b"\\ mpsio:"


cdef int parse(ParsedChunk chunk, const State* state, Text place, Text end) except -1 nogil:
    """Fill the chunk from this state on. It stops early after MOST_AT_ONCE bytes."""
    cdef Text limit = place + min(end - place, <Py_ssize_t>MOST_AT_ONCE)
    cdef Text after
    cdef unsigned char c
    chunk.clear(state, place)
    while place < limit:
        c = place[0]
        if c == c' ':
            place += 1
        elif c == c'\n' or (c == c'\r' and place[1] != c'\n'):
            place = begin_line(chunk, place + 1)
        elif c == c'\r' or is_blank(c):
            place += 1
        elif c == c'\\':
            place = skip_comment(chunk, place)
        elif c >= ASCII_LIMIT and no_break_space_length(place):
            warn(chunk, Fault.NON_BREAKING_SPACE, word_at(place, no_break_space_length(place)))
            place += no_break_space_length(place)
        else:
            after = take_run(chunk, place, limit) if chunk.rules.has_fast_path else place
            place = take_next(chunk, place) if after == place else after
    chunk.stop = place
    chunk.names.search_mentions(chunk)
    return 0


cdef inline Text begin_line(ParsedChunk chunk, Text start) noexcept nogil:
    chunk.line_count += 1
    chunk.state.line_start, chunk.state.number.length = start, 0
    chunk.state.is_line_start, chunk.state.needs_line_end = True, False
    return start


cdef Text skip_comment(ParsedChunk chunk, Text start) except NULL nogil:
    cdef Text end = line_end(start)
    if chunk.state.section != TRAILER and memcmp(start, DIRECTIVE_START, DIRECTIVE_START_LENGTH) == 0:
        emit(chunk, DIRECTIVE, 0, 0, word_at(start + DIRECTIVE_START_LENGTH, end - start - DIRECTIVE_START_LENGTH))
    return end


cdef inline Text take_next(ParsedChunk chunk, Text start) except NULL nogil:
    """Take the keyword, label or token that starts here, and return where it ends."""
    cdef State* state = &chunk.state
    cdef const Keyword* keyword
    cdef Token token
    cdef Text end = NULL
    if state.section == TRAILER:
        if state.phase != IGNORING:
            warn(chunk, Fault.TEXT_AFTER_END, word_at(start, 0))
        state.phase = IGNORING
        return line_end(start)
    if state.is_line_start and may_be_keyword(start):
        keyword = keyword_at(start, &end)
        if keyword != NULL:
            return take_header(chunk, keyword, start, end)
    if state.phase == SKIPPING and not resumes(state, start):
        return skip_line(chunk, start)

    end = take_statement_start(chunk, start) if state.phase == START else start
    if end == start:
        read_token(start, chunk.rules.splits_on_blanks and state.section != SOS, &token)
        if chunk.rules.takes_notes:
            note_spelling(chunk, &token)
        if token.kind == NAME and is_sum_in_parentheses(token.word) and not chunk.rules.splits_on_blanks:
            warn(chunk, Fault.SUM_IN_PARENTHESES, token.word)
        take_token(chunk, &token)
        end = start + token.word.length
    state.is_line_start = False
    return skip_line(chunk, start) if state.phase == SKIPPING else end


cdef inline int take_token(ParsedChunk chunk, const Token* token) except -1 nogil:
    cdef State* state = &chunk.state
    if token.kind == BAD:
        return fail(chunk, <Fault>token.code, token.word)
    if holds_expressions(state.section):
        if state.phase == START:
            begin_expression(state)
            if token.kind != NAME:  # only a name can follow a coefficient
                state.open_range = NO_COMPARISON
            elif ends_line(token.word.text + token.word.length):
                state.phase, state.held = HELD, token.word
                return 0
        return take_expression_token(chunk, token)
    if state.section == BOUNDS:
        return take_bound_token(chunk, token)
    return take_set_token(chunk, token) if state.section == SOS else take_list_token(chunk, token)


cdef inline Text take_statement_start(ParsedChunk chunk, Text start) except NULL nogil:
    """Take what is no ordinary token, and can only stand here: a label or an arrow. Returns its end."""
    cdef State* state = &chunk.state
    if state.section == BOUNDS or lists_columns(state.section):
        return start
    cdef Arrow arrow = arrow_at(start) if holds_rows(state.section) else NO_ARROW
    if arrow != NO_ARROW:
        return take_arrow(chunk, arrow, start)
    if state.section == PREAMBLE or state.needs_line_end:
        fail(chunk, Fault.TEXT_AFTER_ROW if state.needs_line_end else Fault.NO_SECTION, word_at(start, 0))
        return start + 1
    cdef Word label
    cdef Text colon = label_colon(start, chunk.rules.splits_on_blanks, &label)
    if colon == NULL or (chunk.rules.splits_on_blanks and state.section != SOS and colon[1] > c' '):
        return start
    if label.length > MAX_NAME:
        fail(chunk, Fault.NAME_TOO_LONG, word_at(start, 1))
    elif state.section == SOS:
        state.phase, state.value, state.held = SOS_COLON, 1, label
    elif state.section == OBJECTIVE and after_text(after_blanks(colon + 1), b"priority=") != NULL:
        fail(chunk, Fault.SEVERAL_OBJECTIVES, label)
    else:
        take_label(chunk, label, label)
    return colon + 1


cdef Text take_arrow(ParsedChunk chunk, Arrow arrow, Text start) except NULL nogil:
    """What looked like a whole row, such as "b = 1", is the condition of the row that follows."""
    cdef Word word = word_at(start, 2 + (arrow == EQUIVALENT))
    if arrow != IMPLIES:
        note(chunk, Fault.RARE_INDICATOR, word)
    emit(chunk, INDICATOR, arrow, 0, word)
    begin_expression(&chunk.state)
    chunk.state.needs_line_end, chunk.state.open_range = False, NO_COMPARISON
    return start + word.length


cdef int end_section(ParsedChunk chunk, Word header) except -1 nogil:
    """Finish the open statement, or report that it is unfinished. At the end of the text, `header` is NULL."""
    cdef Token token = Token(kind=END, code=0, value=0, word=header)
    return take_token(chunk, &token) if chunk.state.phase > IGNORING else 0


# After an error, which matters only to `check`


cdef bint resumes(State* state, Text start) noexcept nogil:
    """Whether a new statement plainly starts here."""
    cdef Word label
    if state.is_line_start and holds_rows(state.section) and label_colon(start, False, &label) != NULL:
        state.phase = START
    return state.phase == START


cdef Text skip_line(ParsedChunk chunk, Text place) noexcept nogil:
    """Step over the rest of a faulty line. The next line starts a statement if this one seems to end one."""
    cdef State* state = &chunk.state
    cdef Text end = line_end(place), at = state.line_start
    while at < end and not is_comparison(at[0]):
        at += 1
    if BOUNDS <= state.section <= SOS or (holds_rows(state.section) and at < end):
        state.phase = START
    return end
