# The general path: reads any one line, and tells comments, headers and data apart.
#
# Uses terms.pxi, the other files of general/, store/cones.pxi, store/store.pxi and store/apply.pxi. Gives `LineReader`
# and `find_control_character`.
#
# The order of sections and the one-line settings are left to the outline, in Python (outline.py).

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memchr

from mpsio._native.buffers cimport Buffer
from mpsio._native.characters cimport no_break_space_length, to_upper
from mpsio._native.fields cimport is_plain, line_end
from mpsio._native.names cimport ABSENT, Word, spells, word_at
from mpsio._native.pipeline cimport Team
from mpsio._native.platform cimport Text
from mpsio._native.report cimport Reporter, is_reported


cdef struct Keyword:
    char text[KEYWORD_ROOM]
    char kind


cdef struct Header:
    Section section
    bint is_full  # a quadratic section that lists both triangles
    bint has_arguments


cdef enum:
    # The kinds of `Keyword`.
    NOT_A_KEYWORD = 0
    BARE_KEYWORD = 1
    KEYWORD_WITH_ARGUMENTS = 2


cdef inline bint holds_data(Section section) noexcept nogil:
    return Section.ROWS <= section <= Section.INDICATORS


cdef Text find_control_character(Text start, Text end) noexcept nogil:
    while start < end and (start[0] >= c' ' or start[0] in b"\t\v\f"):
        start += 1
    return start


cdef bint looks_like_header(const Words* words, const Record* failed) noexcept nogil:
    """Whether an unindented line that is no valid data is better explained as a header."""
    cdef Word first = words.at[0]
    if words.count == 1:
        return not memchr(first.text, c',', first.length) and not memchr(first.text, c';', first.length)
    return words.count == 2 and failed.progress <= 0


@cython.final
cdef class LineReader:
    cdef Store store
    cdef Reporter reporter
    cdef object outline
    cdef bytes keyword_table
    cdef const Keyword* keywords
    cdef size_t keyword_count
    cdef uint32_t indent  # of the headers, in a wholly indented file
    cdef Header header
    cdef char repeatable[KEYWORD_ROOM]  # the last header's keyword, if a repeat of it needs no call to the outline
    cdef void* team  # the Team of the read, which indexes the names at a header
    cdef Buffer clean_line
    cdef Words words

    def __cinit__(self, Store store, outline):
        self.store = store
        self.reporter = store.reporter
        self.outline = outline
        self.keyword_table = outline.keywords
        self.keywords = <const Keyword*><const char*>self.keyword_table
        self.keyword_count = len(self.keyword_table) // sizeof(Keyword)
        self.clean_line = Buffer.__new__(Buffer)

    cdef Text read_line(self, Text start, Team team) except NULL nogil:
        """Read the line that starts here, and return where the next one does."""
        cdef Text end = line_end(start)
        self.reporter.line_start, self.team = start, <void*>team
        if end - start > MAX_LINE:
            self.reporter.report(Fault.LINE_TOO_LONG, word_at(start, 1))
        elif self.store.section >= Section.OTHER_PROBLEM:
            self.read_skipped(start, end)
        else:
            self.read_text(start, end)
        self.reporter.line += 1
        return end + (2 if end[0] == c'\r' and end[1] == c'\n' else 1)

    cdef int read_skipped(self, Text start, Text end) except -1 nogil:
        """Before the problem, only the end of another one matters. After it, headers tell what is left out."""
        split_words(start, end, &self.words)
        if not self.words.count or self.words.indent > self.indent:
            return 0
        cdef Word first = self.words.at[0]
        if spells(first, b"ENDATA") or (self.store.section == Section.TRAILER and self.keyword_kind(first)):
            self.read_header(start)
        return 0

    cdef int read_text(self, Text start, Text end) except -1 nogil:
        cdef Text odd, checked, margin = start
        cdef bint is_card = self.store.rules.card_images  # on which the last columns may hold anything
        while margin < end and margin - start < self.indent and margin[0] <= c' ':
            margin += 1
        if margin[0] == c'*' or margin[0] == c'$':
            if margin[0] == c'$':
                self.reporter.report(Fault.DOLLAR_LINE, word_at(margin, 1))
            elif self.store.section < Section.ROWS and to_upper(margin[1]) == c'S':
                with gil:
                    self.outline.objective.take_comment(start[:end - start])
            return 0

        if is_card and start < end:
            end = significant_end(self.store, start, end)
            if end == start:
                return 0
        if not is_plain(start, end):
            self.store.saw_odd_bytes = True
            checked = margin + SEQUENCE_START if is_card and end - margin > SEQUENCE_START else end
            odd = find_control_character(start, checked)
            if odd < checked:
                return self.reporter.report(Fault.CONTROL_CHARACTER, word_at(odd, 1))
            odd = find_no_break_space(start, checked)
            if odd < checked:
                self.reporter.report(Fault.NON_BREAKING_SPACE, word_at(odd, no_break_space_length(odd)))
                copy_with_plain_spaces(start, end, self.clean_line)
                self.reporter.line_start = <Text>self.clean_line.data
                return self.read_text(self.reporter.line_start, self.reporter.line_start + self.clean_line.size)
        split_words(margin, end, &self.words)
        if self.words.count == 0 or (is_card and self.words.indent >= SEQUENCE_START):
            return self.reporter.report(Fault.BLANK_LINE, word_at(start, 0))
        odd = <Text>memchr(start, c'\t', end - start) if is_reported(self.reporter, Fault.TAB) else NULL
        if odd != NULL:
            self.reporter.report(Fault.TAB, word_at(odd, 1))
        return self.read_words(start, margin, end)

    cdef int read_words(self, Text start, Text margin, Text end) except -1 nogil:
        cdef Section section = self.store.section
        cdef Word first = self.words.at[0]
        cdef int kind = NOT_A_KEYWORD
        if holds_data(section) and self.words.indent:
            return self.read_data(start, margin)
        if self.words.indent == 0 and spells(first, self.repeatable):
            return self.read_header(start)
        if self.words.indent == 0 or section <= Section.NAME or (section == Section.SETTING and self.words.count == 1):
            kind = self.keyword_kind(first)
        if section == Section.SETTING and self.words.indent:
            with gil:
                kind = NOT_A_KEYWORD if self.outline.awaits_value else kind

        if holds_data(section):
            # A column or a set may be called RHS, and its lines may lack their indentation.
            if kind == KEYWORD_WITH_ARGUMENTS or (kind and (self.words.count == 1 or opens_comment(self.words.at[1]))):
                return self.read_header(start)
            return self.read_data(start, margin)
        if kind != NOT_A_KEYWORD:
            return self.read_header(start)
        if section != Section.UNKNOWN:
            with gil:
                self.store.section = self.outline.stray_line(start[:end - start], self.words.indent != 0)
        return 0

    cdef int read_data(self, Text start, Text margin) except -1 nogil:
        """Read a data line. One that is none may still be a header, misplaced or unknown."""
        cdef Record record
        cdef Word first = self.words.at[0]
        cdef bint is_indented = self.words.indent != 0
        if is_indented and self.store.rules.mpsx_fields:
            drop_ignored_fields(self.store, margin, &self.words)
        if (is_indented or not self.store.rules.card_images) and best_reading(self.store, margin, &self.words, &record):
            if not is_indented:
                self.reporter.report(Fault.INDENTATION, first)
            if self.store.rules.card_images:
                check_marker_fields(self.store, margin, &self.words, &record)
            return apply_record(self.store, &record)
        if is_indented:
            if self.words.count == 1 and not self.store.rules.card_images and self.keyword_kind(first):
                return self.read_header(start)
        elif self.store.rules.card_images or looks_like_header(&self.words, &record):
            return self.read_header(start)
        return self.reporter.report(record.failure.fault, record.failure.word)

    cdef int keyword_kind(self, Word word) noexcept nogil:
        cdef size_t i
        for i in range(self.keyword_count):
            if spells(word, self.keywords[i].text):
                return self.keywords[i].kind
        return NOT_A_KEYWORD

    cdef void drop_header_tail(self, Text margin) noexcept nogil:
        """Leave out a header's comment or sequence number."""
        cdef int i
        cdef Word word
        for i in range(1, self.words.count):
            word = self.words.at[i]
            if opens_comment(word) and not (i == 1 and self.may_be_argument(word)):
                self.words.count = i
                break
        for i in range(1, self.words.count):
            if self.is_sequence_number(margin, i):
                self.store.has_sequence_numbers |= self.store.section < Section.OTHER_PROBLEM
                self.words.count = i
                break

    cdef bint is_sequence_number(self, Text margin, int number) noexcept nogil:
        """Whether a header's word stands in columns 72-80, and is no argument."""
        cdef Word keyword = self.words.at[0], word = self.words.at[number]
        if word.text - margin < SEQUENCE_START or self.store.rules.card_images:
            return word.text - margin >= SEQUENCE_START
        if word.text + word.length - margin > SEQUENCE_END or (word.text - 2)[0] != c' ':
            return False
        if not self.header.has_arguments:
            return True
        if number + 1 < self.words.count:
            return False
        if spells(keyword, b"CSECTION"):
            return cone_kind_of(word) < 0
        if to_upper(keyword.text[0]) == c'Q':
            return number > 1 or self.store.rows.find_row(word) == ABSENT
        return False  # the outline decides for NAME, OBJSENSE and OBJNAME, by the lines that follow

    cdef bint may_be_argument(self, Word word) noexcept nogil:
        """Whether a header's second word, which starts like a comment, is a name."""
        if not self.header.has_arguments or spells(self.words.at[0], b"OBJSENSE"):
            return False
        if to_upper(self.words.at[0].text[0]) == c'Q':
            return self.store.rows.find_row(word) != ABSENT
        return word.length > 1

    cdef Text arguments_end(self) noexcept nogil:
        """Where a header's last argument ends. A model's name may have more words than `words` has room for."""
        cdef Word last = self.words.at[self.words.count - 1]
        cdef Text stop, end = last.text + last.length
        cdef Words more
        cdef int i
        if self.words.count < MAX_WORDS or self.store.rules.card_images or not spells(self.words.at[0], b"NAME"):
            return end
        stop = line_end(end)
        more.count = MAX_WORDS
        while more.count == MAX_WORDS:
            split_words(end, stop, &more)
            for i in range(more.count):
                if opens_comment(more.at[i]):
                    return end
                end = more.at[i].text + more.at[i].length
        return end

    cdef bytes current_text(self, Text start):
        return start[:line_end(start) - start]

    cdef int read_header(self, Text start) except -1 nogil:
        cdef Word keyword = self.words.at[0]
        cdef uint32_t indent = keyword.text - start
        cdef bint is_repeat = spells(keyword, self.repeatable)
        cdef bint was_outside = self.store.section == Section.PREAMBLE
        cdef size_t i
        if self.store.section < Section.OTHER_PROBLEM:
            if spells(keyword, b"COLUMNS") or self.store.section == Section.COLUMNS:
                self.store.index_names(<Team>self.team)
            close_section(self.store, keyword)
            if has_lower_case(keyword) and self.keyword_kind(keyword):
                self.reporter.report(Fault.LOWER_CASE, keyword)
            if indent > self.indent:
                self.reporter.report(Fault.INDENTATION, keyword)
            self.indent = indent if was_outside else min(indent, self.indent)
        if not is_repeat:
            self.header.has_arguments = self.keyword_kind(keyword) == KEYWORD_WITH_ARGUMENTS
        self.drop_header_tail(keyword.text)

        if not is_repeat:
            with gil:
                self.header.section, self.header.is_full = self.outline.enter(
                    self.current_text(start), indent, self.arguments_end() - start
                )
            self.repeatable[0] = 0
            if self.header.has_arguments and self.header.section in (Section.QUADRATIC, Section.CONE):
                for i in range(keyword.length):
                    self.repeatable[i] = to_upper(keyword.text[i])
                self.repeatable[keyword.length] = 0

        cdef Header header = self.header
        if header.section == Section.COLUMNS:
            self.store.matrix.begin(self.store.rows.names.index.count)
        elif header.section == Section.QUADRATIC:
            if not begin_quadratic(self.store, &self.words, header.is_full, header.has_arguments):
                return 0
        elif header.section == Section.CONE and not begin_cone(self.store, &self.words):
            return 0
        self.store.section = header.section
        return 0
