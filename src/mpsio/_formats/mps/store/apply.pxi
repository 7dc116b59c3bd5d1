# Puts what was read into the store: a record from the general path, or a run from the fast path.
#
# Uses terms.pxi, store.pxi, general/record.pxi and fast/chunk.pxd. Gives `apply_record`, `apply_run`, `enter_set`,
# `close_section` and `report_remarks`.

from libc.stdint cimport int32_t, int64_t

from mpsio._native.buffers cimport append
from mpsio._native.names cimport ABSENT, Word, same_word
from mpsio._native.report cimport is_reported


cdef int report_remarks(Store store, const Record* record) except -1 nogil:
    cdef int i
    for i in range(record.remark_count):
        store.has_blank_names |= record.remarks[i].fault == Fault.BLANK_IN_NAME
        store.reporter.report(record.remarks[i].fault, record.remarks[i].word)
    return 0


cdef int32_t find_or_add_column(Store store, const Item* item) except -1 nogil:
    """The column that an item names, which is added if it is new."""
    cdef int32_t column = store.find_column(item.name) if item.position == ABSENT else item.position
    return store.bounds.add_column(item.name) if column == ABSENT else column


cdef int close_marked_set(Store store) except -1 nogil:
    cdef int64_t column
    for column in range(store.first_set_column, store.matrix.names.index.count):
        store.sets.add(column, column - store.first_set_column + 1)
    store.in_set = False
    return 0


cdef int apply_marker(Store store, const Record* record) except -1 nogil:
    cdef bint is_integer = record.meaning == INTEGERS_BEGIN or record.meaning == INTEGERS_END
    cdef bint begins = record.meaning == INTEGERS_BEGIN or record.meaning == SET_BEGINS
    store.matrix.close_column()
    if begins == (store.matrix.in_markers if is_integer else store.in_set):
        return store.reporter.report(Fault.NESTED_MARKER if begins else Fault.STRAY_MARKER, record.items[0].name)
    if is_integer:
        store.matrix.in_markers = begins
    elif begins:
        store.sets.begin(record.subject.name, record.kind, 0)
        store.in_set = True
        store.first_set_column = store.matrix.names.index.count
    else:
        close_marked_set(store)
    return 0


cdef bint enter_set(Store store, Word name) except -1 nogil:
    """Whether a line with this set name, which may be empty, belongs to the set that is read."""
    cdef SetChoice* choice = current_choice(store)
    if not choice.is_decided:
        store.keep_name(name, &choice.name)
        choice.other_spelling, choice.is_decided = choice.name, True
    if name.length or not choice.has_lines:
        choice.last_was_chosen = same_word(name, choice.name) or same_word(name, choice.other_spelling)
    choice.has_lines = True
    if choice.last_was_chosen and not choice.was_found:
        choice.found = choice.name if same_word(name, choice.name) else choice.other_spelling
        choice.was_found = True
    if not choice.last_was_chosen and not choice.was_asked_for:
        store.reporter.report(Fault.OTHER_SET, name)
    return choice.last_was_chosen


cdef int apply_item(Store store, const Record* record, const Item* item) except -1 nogil:
    if store.section == Section.COLUMNS:
        if item.position == DROPPED_ROW and is_reported(store.reporter, Fault.REPEAT_DROPPED_ENTRY):
            return store.rows.note_dropped_entry(item.name, store.matrix.names.index.count)
        return store.matrix.add_entry(item.position, item.value, item.name)
    if store.section == Section.BOUNDS:
        return store.bounds.set(record.kind, find_or_add_column(store, item), item.value, item.name)
    if store.section == Section.QUADRATIC:
        return store.quadratics.add(
            store.last_quadratic_column, find_or_add_column(store, item), item.value, store.reporter.line
        )
    if store.section == Section.SOS:
        return store.sets.add(item.position, item.value)
    return store.rows.set_value(store.section, item.position, item.value, item.name)


cdef int apply_record(Store store, const Record* record) except -1 nogil:
    cdef Section section = store.section
    cdef Word name = record.subject.name
    cdef Indicator indicator
    cdef int i
    report_remarks(store, record)
    if record.meaning == WEIGHTED_OBJECTIVE:
        store.rows.note_weight(name, record.items[0].value, record.items[0].name)
    if declares_rows(section):
        return store.rows.declare(record.kind, name, section)
    if section == Section.CONE:
        return store.cones.add(record.subject.position, name)
    if section == Section.INDICATORS:
        indicator = Indicator(
            row=record.subject.position, column=record.items[0].position, value=<int>record.items[0].value,
            kind=record.kind,
        )
        return append(store.indicators, &indicator, sizeof(indicator))
    if record.meaning != DATA:
        if section == Section.COLUMNS:
            return apply_marker(store, record)
        store.in_set = True
        if name.length and not record.item_count:
            store.set_labels.add(name)
        return store.sets.begin(name, record.kind, record.subject.value)

    if has_sets(section):
        if not enter_set(store, name) and not store.rules.sizes_only:
            return 0
    elif section == Section.COLUMNS and name.length:
        store.matrix.enter_column(name)
    elif section == Section.QUADRATIC and name.length:
        store.last_quadratic_column = find_or_add_column(store, &record.subject)
    for i in range(record.item_count):
        apply_item(store, record, &record.items[i])
    return 0


cdef bint apply_run(Store store, ParsedChunk chunk, const Run* run) except -1 nogil:
    """False if the general path has to read the run's lines after all."""
    cdef Section section = store.section
    if section == Section.COLUMNS:
        return store.matrix.add_run(chunk, run)
    if declares_rows(section):
        return store.rows.declare_run(chunk, run, section)
    if section == Section.QUADRATIC:
        store.quadratics.add_run(chunk, run)
        store.last_quadratic_column = (<Product*>chunk.items.data)[run.first + run.count - 1].first
        return True
    if chunk.has_unnamed_lines and not current_choice(store).last_was_chosen:
        return False  # such a line may go on with another set
    enter_set(store, chunk.view.set_name)
    if section == Section.BOUNDS:
        store.bounds.set_run(chunk, run)
    else:
        store.rows.set_run(section, chunk, run)
    return True


cdef int close_section(Store store, Word header) except -1 nogil:
    """End the current section, at the header of the next."""
    if store.section == Section.COLUMNS:
        store.matrix.close_column()
        store.bounds.begin(store.matrix.marked)
        if store.matrix.in_markers:
            store.reporter.report(Fault.OPEN_MARKER, header)
        if store.in_set:
            close_marked_set(store)
            store.reporter.report(Fault.OPEN_SOS_MARKER, header)
    store.in_set = False
    store.last_quadratic_column = ABSENT
    store.section = Section.UNKNOWN
    return store.cones.close()
