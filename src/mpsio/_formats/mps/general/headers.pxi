# The headers that carry data, and may come by the hundred thousand: CSECTION, QCMATRIX and QSECTION.
#
# Uses terms.pxi, words.pxi, record.pxi, store/cones.pxi, store/store.pxi and store/apply.pxi. Gives `begin_quadratic`
# and `begin_cone`.
#
# Each function returns False, after a report, if its section's lines cannot be used.

from libc.stdint cimport int32_t

from mpsio._native.names cimport ABSENT, Word, word_at


cdef inline Word joined(const Words* words, int first, int last) noexcept nogil:
    """Several words as one name with blanks."""
    return word_at(words.at[first].text, words.at[last].text + words.at[last].length - words.at[first].text)


cdef bint begin_quadratic(Store store, const Words* words, bint is_full, bint names_row) except -1 nogil:
    """QCMATRIX row, QSECTION [row], or a header of the objective's section."""
    cdef int32_t row = OBJECTIVE_ROW
    cdef bint is_qcmatrix = is_full and names_row
    if names_row and words.count > 1:
        row = store.rows.find_row(joined(words, 1, words.count - 1))
        if row == ABSENT:
            store.reporter.report(Fault.UNKNOWN_ROW, joined(words, 1, words.count - 1))
            return False
    elif is_qcmatrix:
        store.reporter.report(Fault.MISSING_FIELD, word_at(words.at[0].text + words.at[0].length, 0))
        return False
    store.quadratics.begin(OBJECTIVE_ROW if row == store.rows.objective_row else row, is_full, not is_qcmatrix)
    return True


cdef inline int offset_in_header(const Words* words, Word word) noexcept nogil:
    return word.text - words.at[0].text


cdef bint decode_cone(Store store, Record* record) except -1 nogil:
    """CSECTION name [parameter] kind."""
    cdef const Words* words = record.words
    cdef size_t start
    cdef int last = words.count - 1
    if last < 2:
        return fail(record, Fault.MISSING_FIELD, word_at(words.at[last].text + words.at[last].length, 0))
    cdef bint has_parameter = last > 2 and (is_number(words.at[last - 1]) or not store.has_blank_names)
    if store.rules.card_images:
        has_parameter = last > 2 and offset_in_header(words, words.at[last - 1]) >= NAME2_END
    record.subject.name = joined(words, 1, last - 1 - has_parameter)
    if store.rules.card_images:
        start = offset_in_header(words, record.subject.name)
        if start < NAME2_START or start + record.subject.name.length > NAME2_END:
            return fail(record, Fault.OUTSIDE_FIELDS, record.subject.name)
        if offset_in_header(words, words.at[last]) < NAME3_START:
            return fail(record, Fault.OUTSIDE_FIELDS, words.at[last])
    record.next = last - has_parameter
    if has_parameter and not take_number(record, &record.subject.value, False):
        return False
    record.kind = cone_kind_of(take_keyword(record))
    if record.kind < 0 or not store.rules.cone_kinds >> record.kind & 1:
        return fail(record, Fault.BAD_CONE_TYPE, words.at[last])
    if is_power_cone(record.kind) and not 0 < record.subject.value < 1:
        return fail(record, Fault.BAD_CONE_PARAMETER, words.at[last - has_parameter])
    return is_legal_name(&store.rules, record.subject.name) or fail(
        record, Fault.ILLEGAL_CONE_NAME, record.subject.name
    )


cdef bint begin_cone(Store store, const Words* words) except -1 nogil:
    cdef Record record
    begin_record(&record, words)
    if not decode_cone(store, &record):
        store.reporter.report(record.failure.fault, record.failure.word)
        return False
    report_remarks(store, &record)
    store.cones.begin(record.subject.name, record.kind, record.subject.value)
    return True
