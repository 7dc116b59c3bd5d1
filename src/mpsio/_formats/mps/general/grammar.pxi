# The grammar of each section's data lines: what a list of words would mean. Nothing is changed here.
#
# Uses terms.pxi, words.pxi, record.pxi and store/store.pxi. Gives `decode`, `declares`, `take_row` and `find_marker`.

from libc.stdint cimport int32_t

from mpsio._native.characters cimport to_upper
from mpsio._native.names cimport ABSENT, Word, find, same_word, spells


cdef enum:
    OBJECTIVE_NUMBERS = 4  # of a multi-objective row: priority, weight and two tolerances


cdef enum:
    # The kinds of indicator, in the order of INDICATOR_KINDS.
    IMPLIES  # IF: the row holds if the column has the value
    EQUIVALENT  # FF: if and only if
    IMPLIED_BY  # OI: only if


cdef inline bint names_rows(Section section) noexcept nogil:
    return section == Section.COLUMNS or section == Section.RHS or section == Section.RANGES


cdef inline int32_t find_item(Store store, Word name) noexcept nogil:
    return store.rows.find_row(name) if names_rows(store.section) else store.find_column(name)


cdef bint declares(void* store, Word name) noexcept nogil:
    """Whether a name is one that the current section could refer to."""
    if (<Store>store).rules.mpsx_fields and name.text[0] == c'$':
        return False
    return not declares_rows((<Store>store).section) and find_item(<Store>store, name) != ABSENT


cdef bint take_row(Store store, Record* record, Item* item) noexcept nogil:
    if not take_name(record, &item.name):
        return False
    item.position = store.rows.find_row(item.name)
    if item.position == ABSENT:
        if not is_legal_name(&store.rules, item.name):
            return fail(record, Fault.ILLEGAL_ROW_NAME, item.name)
        return fail(record, Fault.UNKNOWN_ROW, item.name)
    record.progress += 2
    return True


cdef bint take_column(Store store, Record* record, Item* item, bint may_be_new) noexcept nogil:
    if not take_name(record, &item.name):
        return False
    item.position = store.find_column(item.name)
    if item.position != ABSENT:
        record.progress += 2
        return True
    record.rank &= ~NAMES_ARE_KNOWN
    if not is_legal_name(&store.rules, item.name):
        return fail(record, Fault.ILLEGAL_COLUMN_NAME, item.name)
    return may_be_new or fail(record, Fault.UNKNOWN_COLUMN, item.name)


cdef inline bint has_item(Store store, const Record* record) noexcept nogil:
    """Whether another name follows. A declared one wins over a comment."""
    return has_more(record) and (not at_comment(record) or find_item(store, peek(record)) != ABSENT)


cdef bint take_pairs(Store store, Record* record, bint ends_in_dollar) except -1 nogil:
    """One or two names, each with a number."""
    cdef Item* item
    cdef bint is_coefficient = not has_sets(store.section)
    if not has_item(store, record) and (peek(record).text[0] == c'$' if has_more(record) else ends_in_dollar):
        record.rank = 0
        return take_end(record)
    while record.item_count == 0 or (record.item_count == 1 and has_item(store, record)):
        item = &record.items[record.item_count]
        if not (take_row(store, record, item) if names_rows(store.section) else take_column(store, record, item, True)):
            return False
        if not take_number(record, &item.value, not is_coefficient):
            return False
        record.item_count += 1
    return take_end(record)


cdef bint take_set_name(Store store, Record* record, bint is_named) noexcept nogil:
    cdef const SetChoice* choice = current_choice(store)
    if not is_named:
        remark(record, Fault.NO_SET_NAME, peek(record))
        record.rank |= IN_CURRENT_SET if choice.has_lines else 0
        return True
    if not take_name(record, &record.subject.name):
        return False
    if choice.is_decided and same_word(record.subject.name, choice.name):
        record.rank |= IN_CURRENT_SET
        record.progress += 1
    return is_legal_name(&store.rules, record.subject.name) or fail(
        record, Fault.ILLEGAL_SET_NAME, record.subject.name
    )


cdef bint take_objective_weight(Record* record) except -1 nogil:
    """priority weight abstol reltol [MIN | MAX]. The first item gets the weight, and the sense as its name."""
    cdef double[OBJECTIVE_NUMBERS] numbers
    cdef int i
    for i in range(OBJECTIVE_NUMBERS):
        if not take_number(record, &numbers[i], True):
            return False
    record.meaning = WEIGHTED_OBJECTIVE
    record.items[0].value = numbers[1]
    record.items[0].name.length = 0
    if spells(peek(record), b"MIN") or spells(peek(record), b"MAX"):
        record.items[0].name = take_keyword(record)
    return True


cdef bint decode_row(Store store, Record* record) except -1 nogil:
    cdef Word code = take_keyword(record)
    record.kind = to_upper(code.text[0])
    if code.length != 1 or <char>record.kind not in b"NLGE":
        return fail(record, Fault.BAD_ROW_TYPE, code)
    if not take_name(record, &record.subject.name):
        return False
    if not is_legal_name(&store.rules, record.subject.name):
        return fail(record, Fault.ILLEGAL_ROW_NAME, record.subject.name)
    if record.kind == c'N' and record.words.count >= 2 + OBJECTIVE_NUMBERS and is_number(peek(record)):
        remark(record, Fault.MULTI_OBJECTIVE, record.subject.name)
        return take_objective_weight(record) and take_end(record)
    return take_end(record)


cdef int find_marker(const Words* words) except -2 nogil:
    """The number of the word 'MARKER', or -1. With a number after it, it is the name of a row."""
    cdef int number
    for number in range(min(words.count, 3)):
        if spells(words.at[number], b"'MARKER'"):
            return -1 if number + 1 < words.count and is_number(words.at[number + 1]) else number
    return -1


cdef inline int set_kind_of(Word word) noexcept nogil:
    """The n of a word Sn, or 0."""
    if word.length == 2 and to_upper(word.text[0]) == c'S' and c'1' <= word.text[1] <= c'9':
        return word.text[1] - c'0'
    return 0


cdef bint decode_marker(Record* record, int tag) noexcept nogil:
    if tag:
        record.subject.name = record.words.at[tag - 1]
    record.next = tag
    record.progress = record.words.count
    take_keyword(record)
    cdef Word kind = take_keyword(record)
    if spells(kind, b"'INTORG'"):
        record.meaning = INTEGERS_BEGIN
    elif spells(kind, b"'INTEND'"):
        record.meaning = INTEGERS_END
    elif spells(kind, b"'SOSORG'"):
        record.meaning = SET_BEGINS
        record.kind = set_kind_of(record.words.at[0]) if tag == 2 else 1
        remark(record, Fault.SOS_MARKER, kind)
        if not 1 <= record.kind <= 2:
            return fail(record, Fault.BAD_SOS_TYPE, record.words.at[0])
    elif spells(kind, b"'SOSEND'"):
        record.meaning = SET_ENDS
        remark(record, Fault.SOS_MARKER, kind)
    else:
        return fail(record, Fault.BAD_MARKER, kind)
    record.items[0].name = kind
    return take_end(record)


cdef bint decode_entries(Store store, Record* record, bint is_named, bint ends_in_dollar) except -1 nogil:
    """A line of COLUMNS or of a quadratic section."""
    cdef bint in_columns = store.section == Section.COLUMNS
    cdef int tag = find_marker(record.words) if in_columns else -1
    if tag >= 0:
        return decode_marker(record, tag)
    if not is_named:
        remark(record, Fault.CONTINUED_NAME, peek(record))
        if not (store.matrix.is_open if in_columns else store.last_quadratic_column != ABSENT):
            return fail(record, Fault.MISSING_FIELD, peek(record))
    elif in_columns:
        record.subject.name = take(record)
        if not is_legal_name(&store.rules, record.subject.name):
            return fail(record, Fault.ILLEGAL_COLUMN_NAME, record.subject.name)
    elif not take_column(store, record, &record.subject, True):
        return False
    return take_pairs(store, record, ends_in_dollar)


cdef bint take_bound_value(Store store, Record* record, Item* item) except -1 nogil:
    item.value = 0
    if record.kind > SI:
        if not has_more_data(record) or (store.rules.paired_bounds and not is_number(peek(record))):
            return True
        remark(record, Fault.NEEDLESS_BOUND_VALUE, peek(record))
        if store.rules.card_images:  # the field is known by its place, so it need not look like a number
            take(record)
            return True
    elif not has_more_data(record) and (store.rules.card_images or not is_overflowed_number(peek(record))):
        if record.kind != FX or item.position == ABSENT or store.rules.card_images:
            return fail(record, Fault.MISSING_BOUND_VALUE, peek(record))
        remark(record, Fault.FIXED_WITHOUT_VALUE, item.name)
        record.rank = LAST_RESORT
        return True
    return take_number(record, &item.value, True) or fail(record, Fault.BAD_BOUND_VALUE, record.failure.word)


cdef bint decode_bound(Store store, Record* record, bint is_named) except -1 nogil:
    cdef Word code = take_keyword(record)
    cdef Item* item
    record.kind = BOUND_TYPE_COUNT
    if code.length == 2:
        record.kind = bound_type_of(to_upper(code.text[0]), to_upper(code.text[1]))
    if not store.rules.bound_types >> record.kind & 1:
        return fail(record, Fault.BAD_BOUND_TYPE, code)
    if not take_set_name(store, record, is_named):
        return False
    while record.item_count == 0 or (record.item_count == 1 and store.rules.paired_bounds and has_item(store, record)):
        item = &record.items[record.item_count]
        if not take_column(store, record, item, True):
            return False
        # A new column must not be a comment, or the set's name on a line that lost its column.
        if item.position == ABSENT and (
            item.name.text[0] == c'$' or same_word(item.name, current_choice(store).name) and not is_named
        ):
            return fail(record, Fault.MISSING_FIELD, item.name)
        if not take_bound_value(store, record, item):
            return False
        record.item_count += 1
    return take_end(record)


cdef int data_words(Store store, const Record* record) noexcept nogil:
    """How many words come before a comment."""
    cdef int count = 1
    while count < record.words.count and (
        record.words.at[count].text[0] not in b"$*" or store.find_column(record.words.at[count]) != ABSENT
    ):
        count += 1
    return count


cdef bint decode_set_header(Record* record) except -1 nogil:
    """Sn [name [priority]], or Sn label name [priority]."""
    cdef Word code = take_keyword(record)
    record.meaning = SET_BEGINS
    record.kind = set_kind_of(code)
    record.progress = 1
    if record.kind > 2:
        return fail(record, Fault.BAD_SOS_TYPE, code)
    if has_more_data(record):
        record.subject.name = take(record)
    if has_more_data(record) and (
        not is_number(peek(record))
        or (record.next + 1 < record.words.count and is_number(record.words.at[record.next + 1]))
    ):
        record.items[0].name, record.item_count = record.subject.name, 1  # the label
        record.subject.name = take(record)
    if has_more_data(record) and not take_number(record, &record.subject.value, False):
        return False
    return take_end(record)


cdef bint decode_set_member(Store store, Record* record) except -1 nogil:
    """[label] column [weight]."""
    cdef int count = data_words(store, record)
    cdef Word label = peek(record)
    if count > 2 or (count == 2 and store.find_column(peek(record)) == ABSENT and not is_number(record.words.at[1])):
        take(record)
    if not take_column(store, record, &record.items[0], False):
        return False
    if not store.in_set:
        return fail(record, Fault.NO_SOS_HEADER, record.words.at[0])
    if record.next == 2 and find(&store.set_labels.index, label) != ABSENT:
        if not same_word(label, store.sets.last_name()):
            return fail(record, Fault.WRONG_SOS, label)
    record.item_count = 1
    if record.next >= count and not is_overflowed_number(peek(record)):
        record.items[0].value = store.sets.last_size() + 1
        remark(record, Fault.NO_SOS_WEIGHT, record.items[0].name)
    elif not take_number(record, &record.items[0].value, False):
        return False
    return take_end(record)


cdef bint decode_set_line(Store store, Record* record) except -1 nogil:
    """A column or a label may be called S1 too: the type of a set stands further left than they do."""
    cdef Word first = peek(record)
    if not set_kind_of(first):
        return decode_set_member(store, record)
    cdef bint is_label = store.in_set and same_word(first, store.sets.last_name()) and record.words.count > 2
    cdef bint could_be_member = decode_set_member(store, record)
    if record.words.indent >= NAME1_START and record.failure.fault == Fault.WRONG_SOS:
        return False
    if could_be_member and (is_label or record.words.indent >= NAME1_START):
        return True
    cdef bint is_column = could_be_member and record.items[0].name.text == first.text
    begin_record(record, record.words)
    if is_column:
        remark(record, Fault.AMBIGUOUS_LAYOUT, first)
    return decode_set_header(record)


cdef inline int indicator_kind_of(Word code) noexcept nogil:
    """The kind that a code stands for, or -1."""
    if spells(code, b"IF"):
        return IMPLIES
    if spells(code, b"FF"):
        return EQUIVALENT
    return IMPLIED_BY if spells(code, b"OI") else -1


cdef bint decode_indicator(Store store, Record* record) except -1 nogil:
    cdef Word code = take_keyword(record)
    cdef Item* column = &record.items[0]
    record.kind = indicator_kind_of(code)
    if record.kind < 0:
        return fail(record, Fault.BAD_INDICATOR_TYPE, code)
    if record.kind != IMPLIES:
        remark(record, Fault.RARE_INDICATOR, code)
    if not take_row(store, record, &record.subject) or not take_column(store, record, column, False):
        return False
    if record.subject.position < 0 or record.subject.position == store.rows.objective_row:
        return fail(record, Fault.INDICATOR_ON_FREE_ROW, record.subject.name)
    cdef Word value = peek(record)
    if not take_number(record, &column.value, False):
        return False
    if column.value != 0 and column.value != 1:
        return fail(record, Fault.BAD_INDICATOR_VALUE, value)
    return take_end(record)


cdef bint decode(Store store, const Words* words, bint is_named, bint ends_in_dollar, Record* record) except -1 nogil:
    """Read one or more words as a line of the current section, and say whether they are one.

    `is_named` is false if the first name field is left out. `ends_in_dollar` says that a $ comment was cut off.
    """
    cdef Section section = store.section
    begin_record(record, words)
    if section == Section.COLUMNS or section == Section.QUADRATIC:
        return decode_entries(store, record, is_named, ends_in_dollar)
    if section == Section.RHS or section == Section.RANGES:
        return take_set_name(store, record, is_named) and take_pairs(store, record, ends_in_dollar and is_named) and (
            is_named or record.item_count or fail(record, Fault.MISSING_FIELD, words.at[0])
        )
    if section == Section.BOUNDS:
        return decode_bound(store, record, is_named)
    if section == Section.CONE:
        return take_column(store, record, &record.subject, False) and take_end(record)
    if section == Section.SOS:
        return decode_set_line(store, record)
    if section == Section.INDICATORS:
        return decode_indicator(store, record)
    return decode_row(store, record)
