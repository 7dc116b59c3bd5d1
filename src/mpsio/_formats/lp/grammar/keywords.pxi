# The keywords that open a section.
#
# Uses terms.pxi, chunk.pxi, characters.pxi and lines.pxi. Gives `Keyword`, `after_text`, `may_be_keyword`,
# `is_keyword_start`, `keyword_at` and `take_header`.

cdef struct Keyword:
    const char* text  # in lower case; a blank stands for one or more
    Section section
    Fault fault  # to report when it is met
    bint is_max


cdef enum:
    MOST_KEYWORDS = 64

cdef Keyword[MOST_KEYWORDS] KEYWORDS
cdef int keyword_count = 0
cdef uint32_t[32] SECOND_BYTES  # by the low bits of a keyword's first byte, a bit for those of each second byte
cdef uint32_t[32] FIRST_WORD_LENGTHS  # the same, with a bit for each length of a first word
cdef list keyword_texts = []


cdef define_keywords(bytes texts, Section section, Fault fault=Fault.NO_FAULT):
    """The first match counts, so a keyword must be defined before any shorter one that it starts with."""
    global keyword_count
    cdef bytes text
    for text in texts.split(b","):
        keyword_texts.append(text)
        KEYWORDS[keyword_count] = Keyword(text, section, fault, text.startswith(b"max"))
        SECOND_BYTES[KEYWORDS[keyword_count].text[0] & 31] |= 1U << (KEYWORDS[keyword_count].text[1] & 31)
        FIRST_WORD_LENGTHS[KEYWORDS[keyword_count].text[0] & 31] |= 1U << len(text.split()[0])
        keyword_count += 1


define_keywords(b"minimize,minimise,minimum,min,maximize,maximise,maximum,max", OBJECTIVE)
define_keywords(b"subject to:,such that:", ROWS, Fault.RARE_KEYWORD)
define_keywords(b"subject to,such that,st,s.t.,st.", ROWS)
define_keywords(b"lazy constraints", LAZY_ROWS)
define_keywords(b"delayed rows", LAZY_ROWS, Fault.RARE_KEYWORD)
define_keywords(b"user cuts", CUT_ROWS)
define_keywords(b"model cuts", CUT_ROWS, Fault.RARE_KEYWORD)
define_keywords(b"bounds,bound", BOUNDS)
define_keywords(b"general constraints,general constraint,gencons", REFUSED, Fault.GENERAL_CONSTRAINTS)
define_keywords(b"general,generals,gen", GENERAL)
define_keywords(b"integer,integers,int", GENERAL, Fault.INTEGERS_KEYWORD)
define_keywords(b"binary,binaries,bin", BINARY)
define_keywords(b"semi integers,semi integer,semi-integers,semi-integer", SEMI_INTEGER, Fault.RARE_KEYWORD)
define_keywords(b"semi continuous", SEMICONTINUOUS, Fault.RARE_KEYWORD)
define_keywords(b"semi-continuous,semi,semis", SEMICONTINUOUS)
define_keywords(b"sos", SOS)
define_keywords(b"pwlobj,pwl", REFUSED, Fault.PIECEWISE_LINEAR)
define_keywords(b"scenario", REFUSED, Fault.SCENARIOS)
define_keywords(b"end", TRAILER)


cdef Text after_text(Text place, const char* text) noexcept nogil:
    """Where these words end, if they stand here in any case. Otherwise NULL."""
    while text[0]:
        if text[0] == c' ' and is_blank(place[0]):
            place = after_blanks(place)
        elif (place[0] | 0x20 if c'A' <= place[0] <= c'Z' else place[0]) == <unsigned char>text[0]:
            place += 1
        else:
            return NULL
        text += 1
    return place


cdef Text after_words(Text place, const char* text) noexcept nogil:
    place = after_text(place, text)
    return place if place != NULL and word_end(place) == place else NULL


cdef inline bint may_be_keyword(Text start) noexcept nogil:
    return SECOND_BYTES[start[0] & 31] >> (start[1] & 31) & 1


cdef inline bint is_keyword_start(Word word) noexcept nogil:
    """Whether this is a keyword, or the first word of one."""
    if word.length >= 32 or not FIRST_WORD_LENGTHS[word.text[0] & 31] >> word.length & 1:
        return False
    return may_be_keyword(word.text) and matches_first_word(word)


cdef bint matches_first_word(Word word) noexcept nogil:
    cdef size_t length
    cdef int i
    for i in range(keyword_count):
        length = 0
        while length < word.length and KEYWORDS[i].text[length] == word.text[length] | 0x20:
            length += 1
        if length == word.length and KEYWORDS[i].text[length] <= c' ':
            return True
    return False


cdef const Keyword* keyword_at(Text start, Text* end) noexcept nogil:
    """The keyword that opens a line, or NULL. Before a colon, a comparison or "free", such a word is a name."""
    cdef Text following
    cdef int i
    for i in range(keyword_count):
        if KEYWORDS[i].text[0] != start[0] | 0x20:
            continue
        end[0] = after_text(start, KEYWORDS[i].text)
        if end[0] == NULL or (end[0][0] > c' ' and end[0][0] != c'\\'):
            continue
        following = after_blanks(end[0])
        if following[0] == c':' or is_comparison(following[0]):
            return NULL
        following = after_text(following, b"free")
        if following != NULL and ENDS_NAME[following[0]]:
            return NULL
        return &KEYWORDS[i]
    return NULL


cdef Text take_header(ParsedChunk chunk, const Keyword* keyword, Text start, Text end) except NULL nogil:
    """End the last section and begin this keyword's. Returns where its data starts."""
    cdef Word word = word_at(start, end - start)
    cdef Text rest = after_blanks(end)
    cdef Section section = keyword.section
    end_section(chunk, word)
    if section == OBJECTIVE and after_words(rest, b"multi-objectives") != NULL:
        section = REFUSED
        fail(chunk, Fault.SEVERAL_OBJECTIVES, word_at(rest, 0))
    elif section == REFUSED:
        fail(chunk, keyword.fault, word)
    elif keyword.fault != Fault.NO_FAULT:
        note(chunk, keyword.fault, word)
    if section == LAZY_ROWS and c'1' <= rest[0] <= c'3' and ends_line(rest + 1):
        end = rest + 1  # Gurobi's level of laziness, which does not change the model
    if holds_rows(section) and section == chunk.state.section and is_sign(rest[0]):
        warn(chunk, Fault.KEYWORD_OPENS_ROW, word)
    chunk.names.search_mentions(chunk)
    emit(chunk, HEADER, section, keyword.is_max, word)
    chunk.state.section, chunk.state.phase = section, SKIPPING if section == REFUSED else START
    chunk.state.is_line_start, chunk.state.open_range, chunk.has_header = False, NO_COMPARISON, True
    return end
