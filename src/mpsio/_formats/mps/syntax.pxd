# The facts of the format that the fast path and the general path both need. It declares no module.

from libc.stdint cimport uint8_t

from mpsio._native.names cimport Word


# These are in the order of BOUND_TYPES. The types from UP to SI take a value.
cdef enum BoundType:
    UP
    LO
    FX
    LI
    UI
    SC
    SI
    FR
    MI
    PL
    BV
    BOUND_TYPE_COUNT


cdef enum:
    # What a row's name can stand for, besides a row of the matrix or ABSENT.
    OBJECTIVE_ROW = -2
    DROPPED_ROW = -3

    # The fields of the fixed layout, as offsets from the start of the line.
    CODE_START = 1
    CODE_END = 3
    NAME1_START = 4
    NAME1_END = 12
    NAME2_START = 14
    NAME2_END = 22
    VALUE1_START = 24
    VALUE1_END = 36
    NAME3_START = 39
    NAME3_END = 47
    VALUE2_START = 49
    VALUE2_END = 61
    SEQUENCE_START = 71
    SEQUENCE_END = 80

    # A column's flags. The low two are its integrality code; a marked column starts as INTEGER alone.
    INTEGER = 1
    SEMI = 2
    HAS_LOWER = 4
    HAS_UPPER = 8
    HAS_A_SIDE = HAS_LOWER | HAS_UPPER
    PLAIN_UPPER = 16  # the upper bound is from UP or UI
    IS_SUSPECT = 32
    IS_POSTPONED = 64  # another thread may still have to write its bounds


cdef struct Effect:
    # What a type of bound does.
    uint8_t flags
    bint takes_value
    double ends[2]  # the lower and upper bound, for a type without a value


cdef inline int bound_type_of(unsigned char first, unsigned char second) noexcept nogil:
    """The type that two capitals spell, or BOUND_TYPE_COUNT."""
    cdef const char* letters = b"UPLOFXLIUISCSIFRMIPLBV"
    cdef int kind = 0
    while kind < BOUND_TYPE_COUNT and (letters[2 * kind] != first or letters[2 * kind + 1] != second):
        kind += 1
    return kind


cdef inline bint opens_comment(Word word) noexcept nogil:
    return word.text[0] == c'$' or word.text[0] == c'*'


cdef inline bint consists_of(Word name, const uint8_t* characters) noexcept nogil:
    """Whether each byte of a name is marked in a table of 256."""
    cdef size_t i
    for i in range(name.length):
        if not characters[name.text[i]]:
            return False
    return True
