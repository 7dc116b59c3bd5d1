"""Carries faults out of the core, with the line and the word to blame. Python makes the messages."""

cimport cython

from mpsio._native.buffers cimport append
from mpsio._native.fields cimport line_end, next_line
from mpsio._native.names cimport word_at

# Once this many bytes are kept, a `KeptLine` has its line number but no text, so that memory stays small.
cdef size_t MAX_KEPT_TEXT = 16 << 20


@cython.final
cdef class Reporter:
    """Calls sink(fault, line, text, word offset, word length, number), which may raise.

    A word to blame lies on the current line or on a later one of the same chunk. Lines are only
    counted on the way to a fault. A word of no length stands for the one that starts there.
    """

    def __cinit__(self, sink, bytes levels):
        cdef int fault
        assert len(levels) <= MAX_FAULT_KINDS
        self.sink = sink
        self.kept_text = Buffer.__new__(Buffer)
        for fault in range(len(levels)):
            self.levels[fault] = levels[fault]

    def count(self, int fault):
        return self.counts[fault]

    def remark(self, int fault):
        """Count a fault that Python found, and say whether it should be reported."""
        return self.count_fault(fault)

    cdef bint count_fault(self, int fault) noexcept nogil:
        self.counts[fault] += 1
        cdef uint8_t level = self.levels[fault]
        return level == Level.ALWAYS or (level == Level.ONCE and self.counts[fault] == 1)

    cdef Word locate(self, Word word) noexcept nogil:
        while line_end(self.line_start) < word.text:
            self.line_start = next_line(self.line_start)
            self.line += 1
        if word.length == 0:
            while word.text[word.length] > c' ':
                word.length += 1
        return word

    cdef int send(
        self, int fault, int64_t line, Word text, size_t offset, size_t length, int64_t number
    ) except -1 with gil:
        """A function of its own, because a caller with a Python variable would take the GIL for silent faults too."""
        self.sink(fault, line, text.text[:text.length] if text.length else b"", offset, length, number)
        return 0

    cdef int report(self, int fault, Word word, int64_t number=0) except -1 nogil:
        cdef Word line
        if self.count_fault(fault):
            word = self.locate(word)
            line = word_at(self.line_start, line_end(self.line_start) - self.line_start)
            self.send(fault, self.line, line, word.text - line.text, word.length, number)
        return 0

    cdef int keep(self, Word word, KeptLine* place) except -1 nogil:
        word = self.locate(word)
        cdef Word text = word_at(self.line_start, line_end(self.line_start) - self.line_start)
        place[0] = KeptLine(line=self.line, text_start=self.kept_text.size, text_length=0, word_offset=0, word_length=0)
        if self.kept_text.size < MAX_KEPT_TEXT:
            place.text_length = text.length
            place.word_offset = word.text - text.text
            place.word_length = word.length
            append(self.kept_text, text.text, text.length)
        return 0

    cdef int report_kept(self, int fault, const KeptLine* place, int64_t number=0) except -1 nogil:
        cdef Word line
        if self.count_fault(fault):
            line = word_at(<Text>self.kept_text.data + place.text_start, place.text_length)
            self.send(fault, place.line, line, place.word_offset, place.word_length, number)
        return 0

    cdef int report_line(self, int fault, int64_t line, int64_t count, int64_t number) except -1 nogil:
        """Report `count` faults, of which only the first one's line number is known."""
        if count and self.count_fault(fault):
            self.counts[fault] += count - 1
            self.send(fault, line, word_at(NULL, 0), 0, 0, number)
        return 0
