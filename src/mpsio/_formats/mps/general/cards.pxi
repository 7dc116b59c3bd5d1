# The rules of the NAG and IMSL manuals that depend on where text stands on a line. `read` uses none of them.
#
# Uses terms.pxi, words.pxi, record.pxi and store/store.pxi. Gives `significant_end`, `drop_ignored_fields` and
# `check_marker_fields`.

from libc.string cimport memcmp

from mpsio._native.names cimport Word, spells
from mpsio._native.platform cimport Text


cdef inline bint lies_in(Word word, Text margin, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    return start <= word.text - margin and word.text + word.length - margin <= end


cdef Text end_after_dollar(Text start, Text end) noexcept nogil:
    """Cut a comment that opens field 3 or 5 down to its $. Nothing is left of a line that holds only that."""
    cdef Text first = start
    cdef Py_ssize_t column = NAME2_START
    if end - start <= column or start[column] != c'$':
        column = NAME3_START
    if end - start <= column or start[column] != c'$':
        return end
    while first[0] == c' ':
        first += 1
    return start if first == start + column else start + column + 1


cdef Text significant_end(Store store, Text start, Text end) noexcept nogil:
    """Where the part of a line ends that has to be read. This is `start` if the whole line is ignored."""
    cdef bint is_indented = start[0] <= c' '
    if store.rules.mpsx_fields and is_indented:
        return end_after_dollar(start, end)
    if store.rules.sizes_only:
        if is_indented and store.section in (Section.NAME, Section.RHS, Section.RANGES):
            return start
        if end - start > 4 and memcmp(start, b"NAME ", 5) == 0:
            return start + 4
    return end


cdef inline bint is_ignored(Section section, Text margin, Word word) noexcept nogil:
    if section == Section.BOUNDS:
        return lies_in(word, margin, NAME3_START, NAME3_END) or lies_in(word, margin, VALUE2_START, VALUE2_END)
    return section in (Section.COLUMNS, Section.RHS, Section.RANGES) and lies_in(word, margin, CODE_START, CODE_END)


cdef void drop_ignored_fields(Store store, Text margin, Words* words) noexcept nogil:
    """Leave out the words in the fields that MPSX ignores. A line that has no others keeps them, and fails."""
    cdef int number, kept = 0
    for number in range(words.count):
        if not is_ignored(store.section, margin, words.at[number]):
            words.at[kept] = words.at[number]
            kept += 1
    if kept:
        words.count = kept
        words.indent = words.at[0].text - margin


cdef void check_marker_fields(Store store, Text margin, const Words* words, Record* record) noexcept nogil:
    """If the record is an integer marker, remark on a tag or a type that is outside its field."""
    if record.meaning != INTEGERS_BEGIN and record.meaning != INTEGERS_END:
        return
    cdef Word kind = record.items[0].name
    cdef int number
    if not lies_in(kind, margin, NAME3_START, NAME3_END) and not (
        store.rules.marker_in_field_4 and lies_in(kind, margin, VALUE1_START, VALUE1_END)
    ):
        remark(record, Fault.MISPLACED_MARKER, kind)
        return
    for number in range(words.count):
        if words.at[number].text - margin == NAME2_START and spells(words.at[number], b"'MARKER'"):
            return
    remark(record, Fault.MISPLACED_MARKER, kind)
