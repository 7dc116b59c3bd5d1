# Warns of a word that was read as a keyword, but is also a column. That may only show at the end of the file.
#
# Uses `Faults` and `Event`. Gives `Headers`.

cdef enum:
    KEPT_AFTER_KEYWORD = 100  # bytes of its line


@cython.final
cdef class Headers:
    cdef Faults faults
    cdef Buffer places  # a KeptLine for each of the first headers, and after those for each new spelling
    cdef NameTable spellings  # of the later ones

    def __cinit__(self, Faults faults):
        self.faults, self.places, self.spellings = faults, Buffer(), NameTable()

    cdef int keep(self, const Event* header) except -1 nogil:
        cdef Word word = header.word
        cdef Text start = word.text, end = word.text + word.length
        if word_end(start) != end:  # no column has a blank
            return 0
        if count_of(self.places, sizeof(KeptLine)) >= MOST_REPORTS_OF_A_KIND:
            if find(&self.spellings.index, word) != ABSENT:
                return 0
            self.spellings.add(word)
        while start > self.faults.first_line_start and (start - 1)[0] not in b"\r\n":
            start -= 1
        while end[0] not in b"\r\n" and end - word.text < KEPT_AFTER_KEYWORD:
            end += 1
        (<KeptLine*>extend(self.places, sizeof(KeptLine)))[0] = KeptLine(
            line=self.faults.first_line + header.line, text_start=self.faults.reporter.kept_text.size,
            text_length=end - start, word_offset=word.text - start, word_length=word.length,
        )
        return append(self.faults.reporter.kept_text, start, end - start)

    cdef int report_columns(self, NameTable columns) except -1 nogil:
        cdef const KeptLine* place
        cdef Text line
        cdef size_t i
        for i in range(count_of(self.places, sizeof(KeptLine))):
            place = <KeptLine*>self.places.data + i
            line = <Text>self.faults.reporter.kept_text.data + place.text_start
            if find_added(columns, word_at(line + place.word_offset, place.word_length)) != ABSENT:
                self.faults.reporter.report_kept(Fault.KEYWORD_IS_COLUMN, place)
        return 0
