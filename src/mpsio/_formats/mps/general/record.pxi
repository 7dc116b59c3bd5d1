# One reading of one data line, and the steps that every section's grammar builds it from.
# A step returns False once the line has failed. None changes the store.
#
# Uses terms.pxi, words.pxi and numbers.pxd. Gives `Record`, `Meaning`, `Item`, `begin_record`, `is_valid` and the
# steps, such as `take_name`, `take_number` and `fail`.

from libc.math cimport isinf
from libc.stdint cimport int32_t

from mpsio._native.names cimport Word, word_at
from mpsio._native.numbers cimport D_EXPONENT, INFINITY_WORD, NOT_A_NUMBER, parse_number


cdef enum:
    MAX_REMARKS = 12
    # What makes one valid reading likelier than another.
    IN_CURRENT_SET = 1
    NAMES_ARE_KNOWN = 2
    LAST_RESORT = -1  # the rank of a reading that supplies a missing value


cdef enum Meaning:
    DATA
    INTEGERS_BEGIN
    INTEGERS_END
    SET_BEGINS
    SET_ENDS
    WEIGHTED_OBJECTIVE  # an N row with a priority, a weight and two tolerances


cdef struct Item:
    Word name
    int32_t position
    double value


cdef struct Remark:
    Fault fault
    Word word


cdef struct Record:
    Meaning meaning
    int kind  # the type of row, bound, set or indicator
    Item subject  # the name in the line's first name field; of no length if it was left out
    Item items[2]
    int item_count
    int rank
    Remark remarks[MAX_REMARKS]  # to report if this reading is chosen
    int remark_count
    Remark failure
    int progress  # the words that made sense, by which the most telling failure is chosen
    # While decoding.
    const Words* words
    int next


cdef inline void begin_record(Record* record, const Words* words) noexcept nogil:
    record.meaning = DATA
    record.subject = Item(name=word_at(words.at[0].text, 0), position=-1, value=0)
    record.kind = record.item_count = record.remark_count = record.progress = record.next = 0
    record.rank = NAMES_ARE_KNOWN
    record.failure.fault = Fault.NO_FAULT
    record.words = words


cdef inline bint is_valid(const Record* record) noexcept nogil:
    return record.failure.fault == Fault.NO_FAULT


cdef inline void remark(Record* record, Fault fault, Word word) noexcept nogil:
    if record.remark_count < MAX_REMARKS:
        record.remarks[record.remark_count] = Remark(fault, word)
        record.remark_count += 1


cdef inline bint fail(Record* record, Fault fault, Word word) noexcept nogil:
    record.failure = Remark(fault, word)
    return False


cdef inline bint has_more(const Record* record) noexcept nogil:
    return record.next < record.words.count


cdef inline Word peek(const Record* record) noexcept nogil:
    """The next word; past the last, the empty place after it."""
    if has_more(record):
        return record.words.at[record.next]
    cdef Word last = record.words.at[record.words.count - 1]
    return word_at(last.text + last.length, 0)


cdef inline Word take(Record* record) noexcept nogil:
    cdef Word word = peek(record)
    record.next += 1
    return word


cdef inline Word take_keyword(Record* record) noexcept nogil:
    cdef Word word = take(record)
    if has_lower_case(word):
        remark(record, Fault.LOWER_CASE, word)
    return word


cdef inline bint take_name(Record* record, Word* name) noexcept nogil:
    name[0] = take(record)
    return name.length or fail(record, Fault.MISSING_FIELD, name[0])


cdef inline bint at_comment(const Record* record) noexcept nogil:
    return has_more(record) and opens_comment(peek(record))


cdef inline bint has_more_data(const Record* record) noexcept nogil:
    return has_more(record) and not at_comment(record)


cdef inline void remark_on_comment(Record* record, Word word) noexcept nogil:
    remark(record, Fault.DOLLAR_FIELD if word.text[0] == c'$' else Fault.TRAILING_COMMENT, word)


cdef inline bint take_end(Record* record) noexcept nogil:
    """Nothing but a comment may be left."""
    if at_comment(record):
        remark_on_comment(record, peek(record))
    elif has_more(record):
        return fail(record, Fault.EXTRA_FIELD, peek(record))
    return True


cdef inline bint is_number(Word word) except -1 nogil:
    cdef double value
    return parse_number(word.text, word.length, &value) != NOT_A_NUMBER


cdef inline bint take_number(Record* record, double* value, bint may_be_infinite) except -1 nogil:
    if not has_more(record):
        return fail(record, Fault.MISSING_NUMBER, peek(record))
    cdef Word word = take(record)
    cdef int kind = parse_number(word.text, word.length, value)
    if kind == NOT_A_NUMBER:
        return fail(record, Fault.BAD_NUMBER, word)
    record.progress += 1
    if isinf(value[0]) and not may_be_infinite:
        return fail(record, Fault.INFINITE_COEFFICIENT, word)
    if kind == D_EXPONENT:
        remark(record, Fault.FORTRAN_EXPONENT, word)
    elif kind == INFINITY_WORD:
        remark(record, Fault.SPELT_INFINITY, word)
    return True
