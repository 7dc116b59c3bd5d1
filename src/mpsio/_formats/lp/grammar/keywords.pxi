# Finds the keywords that open a section.
#
# Uses sections.pxi, terms.pxi, chunk.pxi, characters.pxi, lines.pxi and characters.pxd. Gives `Keyword`, `after_text`,
# `may_be_keyword`, `is_keyword_start`, `keyword_at` and `take_header`.

cdef struct Keyword:
    const char* text  # in lower case; a blank stands for one or more
    Section section
    Fault fault  # to report when it is met
    bint is_max


cdef enum:
    MOST_KEYWORDS = 64

cdef Keyword[MOST_KEYWORDS] KEYWORDS
cdef int keyword_count = 0
# By the low bits of a keyword's first byte, a bit for those of each second byte.
cdef uint32_t[LETTER_BITS + 1] SECOND_BYTES
cdef uint32_t[LETTER_BITS + 1] FIRST_WORD_LENGTHS  # the same, with a bit for each length of a first word
cdef list keyword_texts = []


cdef define_keyword(bytes text, Section section, Fault fault):
    global keyword_count
    cdef const char* letters = text
    keyword_texts.append(text)  # which keeps its bytes alive
    KEYWORDS[keyword_count] = Keyword(text=letters, section=section, fault=fault, is_max=text.startswith(b"max"))
    SECOND_BYTES[letters[0] & LETTER_BITS] |= 1U << (letters[1] & LETTER_BITS)
    FIRST_WORD_LENGTHS[letters[0] & LETTER_BITS] |= 1U << len(text.split()[0])
    keyword_count += 1


cdef define_keywords():
    for texts, section, fault_name in KEYWORD_TABLE:
        for text in texts.split(b","):
            define_keyword(text, section, getattr(Fault, fault_name or "NO_FAULT"))


define_keywords()


cdef Text after_text(Text place, const char* text) noexcept nogil:
    """Where these words end, if they stand here in any case. Otherwise NULL."""
    while text[0]:
        if text[0] == c' ' and is_blank(place[0]):
            place = after_blanks(place)
        elif (place[0] | CASE_BIT if c'A' <= place[0] <= c'Z' else place[0]) == <unsigned char>text[0]:
            place += 1
        else:
            return NULL
        text += 1
    return place


cdef Text after_words(Text place, const char* text) noexcept nogil:
    place = after_text(place, text)
    return place if place != NULL and word_end(place) == place else NULL


cdef inline bint may_be_keyword(Text start) noexcept nogil:
    return SECOND_BYTES[start[0] & LETTER_BITS] >> (start[1] & LETTER_BITS) & 1


cdef inline bint is_keyword_start(Word word) noexcept nogil:
    """Whether this is a keyword, or the first word of one."""
    if word.length >= 32 or not FIRST_WORD_LENGTHS[word.text[0] & LETTER_BITS] >> word.length & 1:
        return False
    return may_be_keyword(word.text) and matches_first_word(word)


cdef bint matches_first_word(Word word) noexcept nogil:
    cdef size_t length
    cdef int i
    for i in range(keyword_count):
        length = 0
        while length < word.length and KEYWORDS[i].text[length] == word.text[length] | CASE_BIT:
            length += 1
        if length == word.length and KEYWORDS[i].text[length] <= c' ':
            return True
    return False


cdef const Keyword* keyword_at(Text start, Text* end) noexcept nogil:
    """The keyword that opens a line, or NULL. Before a colon, a comparison or "free", such a word is a name."""
    cdef Text following
    cdef int i
    for i in range(keyword_count):
        if KEYWORDS[i].text[0] != start[0] | CASE_BIT:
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
