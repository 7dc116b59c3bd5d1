# Chooses between the free and the fixed reading of a data line.
#
# Uses terms.pxi, words.pxi, record.pxi, grammar.pxi and store/store.pxi. Gives `best_reading`.
#
# The layout is decided line by line, so it needs no second pass and works from a pipe. Nearly every line
# has one valid reading, or two that agree. Where they differ, the fixed one wins in a file that has shown
# blanks in names before. In any other the free one does, with a warning. A word in columns 72-80 is only a
# sequence number if the free reading has no use for it.

from libc.stdint cimport uint32_t

from mpsio._native.fields cimport is_plain
from mpsio._native.names cimport Word, spells
from mpsio._native.platform cimport Text


cdef enum:
    # Bits of Fields.used
    CODE_FIELD = 1
    NAME_FIELD = 2
    FIRST_PAIR_BIT = 2
    # Of the four fields of the pairs
    FIRST_NUMBER_MISSING = 0b1101
    NAMES_ALONE = 0b0101


cdef inline bint is_better(const Record* a, const Record* b) noexcept nogil:
    if is_valid(a) != is_valid(b):
        return is_valid(a)
    return a.rank > b.rank if is_valid(a) else a.progress > b.progress


cdef bint read_free(Store store, const Words* words, Record* best) except -1 nogil:
    """Returns whether the reading has a name in the first name field."""
    cdef Record unnamed
    decode(store, words, True, False, best)
    if has_sets(store.section) and not (is_valid(best) and best.rank == NAMES_ARE_KNOWN | IN_CURRENT_SET):
        decode(store, words, False, False, &unnamed)
        if is_better(&unnamed, best):
            best[0] = unnamed
            return False
    return True


cdef bint suits_section(Store store, const Fields* fields) except -1 nogil:
    """Whether the fields in use are ones that a line of this section can use."""
    cdef Section section = store.section
    if fields.stray.length or fields.words.count == 0:
        return False
    if section == Section.SOS or (section == Section.COLUMNS and find_marker(&fields.words) >= 0):
        return True
    cdef bint needs_both = declares_rows(section) or section == Section.INDICATORS
    if (fields.used & CODE_FIELD != 0) != (needs_both or section == Section.BOUNDS):
        return False
    if not fields.used & NAME_FIELD and (needs_both or section == Section.CONE):
        return False
    cdef uint32_t pairs = fields.used >> FIRST_PAIR_BIT
    if pairs == NAMES_ALONE:
        return section == Section.BOUNDS and store.rules.paired_bounds
    return pairs & (pairs + 1) == 0 or pairs == FIRST_NUMBER_MISSING


cdef bint slice_line(Store store, Text margin, const Words* words, bint try_harder, Fields* fields) except -1 nogil:
    """Returns whether the line keeps to the fixed columns, counted in bytes or else in characters."""
    cdef Slicing slicing = Slicing(
        by_character=False, is_strict=store.rules.card_images, declares=declares, context=<void*>store
    )
    cdef Word last = words.at[words.count - 1]
    slice_fields(margin, words, &slicing, fields)
    if try_harder and fields.stray.length and not is_plain(margin, last.text + last.length):
        slicing.by_character = True
        slice_fields(margin, words, &slicing, fields)
    return suits_section(store, fields)


cdef void remark_on_fields(Store store, Text margin, const Fields* fields, Record* record) noexcept nogil:
    if fields.comment.length:
        if store.rules.card_images and fields.comment.text - margin not in (NAME2_START, NAME3_START):
            remark(record, Fault.TRAILING_COMMENT, fields.comment)
        else:
            remark_on_comment(record, fields.comment)
    if fields.blank_name.length:
        remark(record, Fault.BLANK_IN_NAME, fields.blank_name)
    if fields.late_name.length:
        remark(record, Fault.LEADING_BLANK, fields.late_name)


cdef bint is_short_free_line(Store store, const Words* words, const Record* free) except -1 nogil:
    """Whether this is a short free line of a kind that always has its words within the first name field.

    These are a row with a comment, and the header of a set with a priority or a comment.
    """
    if declares_rows(store.section):
        return True
    if store.section != Section.SOS or free.meaning != SET_BEGINS or store.has_blank_names:
        return False
    return has_more(free) or is_number(words.at[words.count - 1]) or spells(words.at[1], b"SOS")


cdef bint keeps_last_word(
    Store store, const Record* free, const Record* fixed, const Fields* fields, bint is_named
) noexcept nogil:
    """Whether the free reading wins, because it uses the word that the fixed one takes for a sequence number."""
    if not is_valid(free) or is_better(fixed, free) or fields.blank_name.length or store.rules.card_images:
        return False
    if free.words.at[min(free.next, free.words.count) - 1].text < fields.sequence_number.text:
        return False  # it is in a comment
    if store.section == Section.BOUNDS and free.kind > SI and free.items[0].name.text == fixed.items[0].name.text:
        return False  # it is a value that this type of bound ignores
    # Among numbered cards, these two forms are common: a blank first field, and a set with no priority.
    cdef bint is_usual_card = (is_named and not fields.used & NAME_FIELD) or free.meaning == SET_BEGINS
    return not (store.has_sequence_numbers and is_usual_card)


cdef bint best_reading(Store store, Text margin, const Words* words, Record* best) except -1 nogil:
    """Fill `best` with the reading to use, or with the most telling failure. Returns whether it is valid."""
    cdef Layout layout = store.rules.layout
    cdef Fields fields
    cdef Record fixed
    cdef bint is_named = False
    if layout == Layout.FIXED:
        begin_record(best, words)
        fail(best, Fault.OUTSIDE_FIELDS, words.at[0])
        best.progress = -1
    else:
        is_named = read_free(store, words, best)
        if layout == Layout.FREE:
            return is_valid(best)

    if not slice_line(store, margin, words, not is_valid(best), &fields):
        if is_valid(best):
            remark(best, Fault.NOT_FIXED, fields.stray if fields.stray.length else words.at[0])
        elif fields.stray.length and (layout == Layout.FIXED or store.rules.card_images):
            fail(best, Fault.OUTSIDE_FIELDS, fields.stray)
        return is_valid(best)

    cdef bint has_name = fields.used & NAME_FIELD != 0
    if is_named and has_name and fields.words.count == words.count:  # the two readings are the same
        remark_on_fields(store, margin, &fields, best)
        return is_valid(best)
    if is_valid(best) and fields.blank_name.length and is_short_free_line(store, words, best):
        return True
    if best.failure.fault in (Fault.BAD_NUMBER, Fault.BAD_BOUND_VALUE) and not store.rules.card_images:
        if fields.comment.length and fields.comment.text == best.failure.word.text:
            if is_overflowed_number(fields.comment):
                return False  # the asterisks stand for a value that was lost, and are no comment
    decode(store, &fields.words, has_name, fields.comment.length and fields.comment.text[0] == c'$', &fixed)
    remark_on_fields(store, margin, &fields, &fixed)
    if is_better(best, &fixed) or not (is_valid(&fixed) or is_better(&fixed, best) or expects_fixed(store)):
        if is_valid(best) and is_valid(&fixed) and fields.sequence_number.length and store.has_sequence_numbers:
            remark(best, Fault.SEQUENCE_NUMBER_USED, fields.sequence_number)
        if is_valid(best):
            remark(best, Fault.NOT_FIXED, words.at[0])
        return is_valid(best)
    if is_valid(best) and fields.blank_name.length and not store.has_blank_names and not is_better(&fixed, best):
        if not store.rules.card_images:
            remark(best, Fault.AMBIGUOUS_LAYOUT, fields.blank_name)
            return True
    if fields.sequence_number.length:
        if keeps_last_word(store, best, &fixed, &fields, is_named):
            if store.has_sequence_numbers:
                remark(best, Fault.SEQUENCE_NUMBER_USED, fields.sequence_number)
            return True
        store.has_sequence_numbers |= is_valid(&fixed) and not opens_comment(fields.sequence_number)
    best[0] = fixed
    return is_valid(best)


cdef inline bint expects_fixed(Store store) noexcept nogil:
    return store.has_blank_names or store.rules.card_images
