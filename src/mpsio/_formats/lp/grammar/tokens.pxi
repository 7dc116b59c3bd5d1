# Reads one token. A token never spans lines.
#
# Uses terms.pxi, chunk.pxi, characters.pxi, characters.pxd and numbers.pxd. Gives `TokenKind`, `Token`, `Arrow`,
# `arrow_at`, `read_token` and `note_spelling`.

cdef enum TokenKind:
    NAME
    NUMBER
    INFINITE  # inf or infinity
    SIGN
    COMPARISON
    COLON
    DOUBLE_COLON
    OPEN
    CLOSE
    STAR
    CARET
    SLASH
    END  # of the section or the text
    BAD  # `code` is the fault


cdef enum Arrow:  # in the order of INDICATOR_KINDS
    IMPLIES
    EQUIVALENT
    IMPLIED_BY
    NO_ARROW


cdef struct Token:
    TokenKind kind
    int code
    double value  # of a number, or 1 or -1 for a sign
    Word word


cdef inline Token token_of(TokenKind kind, Text start, Text end) noexcept nogil:
    return Token(kind=kind, code=0, value=0, word=word_at(start, end - start))


cdef inline Token bad_token(Fault fault, Text start, Text end) noexcept nogil:
    return Token(kind=BAD, code=<int>fault, value=0, word=word_at(start, end - start))


cdef inline Token name_token(Text start, Text end) noexcept nogil:
    cdef Token token = token_of(NAME, start, end)
    if token.word.length > MAX_NAME:
        return bad_token(Fault.NAME_TOO_LONG, start, start + 1)
    if is_infinity(token.word):
        token.kind, token.value = INFINITE, INFINITY
    elif is_reserved(token.word):
        return bad_token(Fault.BAD_NUMBER, start, end)
    return token


cdef inline int read_number(Text start, Token* token) except -1 nogil:
    cdef Text end = number_end(start)
    token[0] = token_of(NUMBER, start, end)
    if end[0] == c'.' or (end[0] == c',' and is_digit(end[1])) or not (
        parse_decimal(start, end - start, &token.value)
        or parse_number(start, end - start, &token.value) != NOT_A_NUMBER
    ):
        token[0] = bad_token(Fault.BAD_NUMBER, start, word_end(start))
    return 0


cdef inline Token comparison_token(Text start) noexcept nogil:
    cdef bint has_two = start[1] == c'=' or (start[0] == c'=' and is_comparison(start[1]))
    cdef unsigned char direction = start[has_two] if start[0] == c'=' else start[0]
    cdef Token token = token_of(COMPARISON, start, start + 1 + has_two)
    token.code = LESS if direction == c'<' else GREATER if direction == c'>' else EQUAL
    return token


cdef inline Arrow arrow_at(Text place) noexcept nogil:
    if place[0] == c'<' and place[1] == c'-':
        return EQUIVALENT if place[2] == c'>' else IMPLIED_BY
    return IMPLIES if place[0] == c'-' and place[1] == c'>' else NO_ARROW


cdef bint is_whole_name(Text start, Text end) noexcept nogil:
    """Gurobi splits on blanks alone, so a word of its files is a name unless all of it is a number or an operator."""
    cdef Text digits = start + (is_sign(start[0]) or start[0] in b"^/")
    if starts_number(digits[0]):
        return number_end(digits) != end
    if digits > start and is_infinity(word_at(digits, end - digits)):
        return False
    return not (
        (end - start == 1 and not STARTS_NAME[start[0]] and start[0] < ASCII_LIMIT)
        or (end - start == 2 and is_comparison(start[0]) and is_comparison(start[1]))
    )


cdef inline int read_token(Text start, bint splits_on_blanks, Token* token) except -1 nogil:
    cdef unsigned char c = start[0]
    if c < c' ':
        token[0] = bad_token(Fault.CONTROL_CHARACTER, start, start + 1)
    elif splits_on_blanks and is_whole_name(start, word_end(start)):
        token[0] = name_token(start, word_end(start))
    elif STARTS_NAME[c] or c >= ASCII_LIMIT:
        token[0] = name_token(start, name_end(start))
    elif starts_number(c):
        read_number(start, token)
    elif is_sign(c):
        token[0] = Token(kind=SIGN, code=0, value=1 if c == c'+' else -1, word=word_at(start, 1))
    elif is_comparison(c):
        token[0] = comparison_token(start)
    elif c == c':':
        token[0] = token_of(DOUBLE_COLON, start, start + 2) if start[1] == c':' else token_of(COLON, start, start + 1)
    else:
        token[0] = token_of(
            OPEN if c == c'[' else CLOSE if c == c']' else STAR if c == c'*' else CARET if c == c'^' else SLASH,
            start, start + 1,
        )
    return 0


cdef int note_spelling(ParsedChunk chunk, const Token* token) except -1 nogil:
    """Note a token that some solvers refuse or split differently."""
    cdef Word word = token.word
    cdef unsigned char following = word.text[word.length]
    cdef size_t i
    if token.kind == COMPARISON and word.length == 2 and word.text[0] == c'=':
        return note(chunk, Fault.RARE_COMPARISON, word)
    if token.kind == NUMBER and STARTS_NAME[following] or token.kind == NAME and is_sign(following):
        return note(chunk, Fault.TOUCHING_TOKENS, word)
    for i in range(word.length if token.kind == NAME else 0):
        if ENDS_NAME[word.text[i]]:
            return note(chunk, Fault.BRACKETS_IN_NAME, word)
    return 0
