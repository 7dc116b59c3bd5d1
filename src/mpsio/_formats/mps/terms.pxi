# The vocabulary that the parser and its Python layer share.
#
# Uses syntax.pxd. Gives the enums that Python imports, the struct `Rules`, and `is_legal_name`.

from libc.stdint cimport uint32_t, uint8_t

from mpsio._formats.mps.syntax cimport consists_of
from mpsio._native.names cimport Word


cpdef enum Section:
    PREAMBLE  # before the first header of a problem
    NAME
    SETTING  # OBJSENSE or OBJNAME
    ROWS
    LAZY_ROWS
    CUT_ROWS
    COLUMNS
    RHS
    RANGES
    BOUNDS
    QUADRATIC
    CONE
    SOS
    INDICATORS
    UNKNOWN  # skipped up to the next header, when errors are collected
    OTHER_PROBLEM  # skipped up to its ENDATA
    TRAILER  # after ENDATA


# Everything that the parser can report. faults.py gives each a code, a severity and a message.
cpdef enum Fault:
    NO_FAULT
    # Lines and words
    LINE_TOO_LONG
    CONTROL_CHARACTER
    NON_BREAKING_SPACE
    BLANK_LINE
    TAB
    INDENTATION
    LOWER_CASE
    DOLLAR_LINE
    DOLLAR_FIELD
    TRAILING_COMMENT
    MISSING_FIELD
    EXTRA_FIELD
    OUTSIDE_FIELDS
    NOT_FIXED
    AMBIGUOUS_LAYOUT
    SEQUENCE_NUMBER_USED
    BLANK_IN_NAME
    CONTINUED_NAME
    LEADING_BLANK
    ILLEGAL_ROW_NAME
    ILLEGAL_COLUMN_NAME
    ILLEGAL_SET_NAME
    ILLEGAL_CONE_NAME
    # Numbers
    BAD_NUMBER
    MISSING_NUMBER
    INFINITE_COEFFICIENT
    FORTRAN_EXPONENT
    SPELT_INFINITY
    HUGE_NUMBER
    # ROWS and COLUMNS
    BAD_ROW_TYPE
    REPEAT_ROW
    EXTRA_FREE_ROW
    MULTI_OBJECTIVE
    OBJECTIVE_WEIGHT
    UNKNOWN_ROW
    SPLIT_COLUMN
    REPEAT_ENTRY
    REPEAT_ZERO
    REPEAT_DROPPED_ENTRY
    BAD_MARKER
    MISPLACED_MARKER
    NESTED_MARKER
    STRAY_MARKER
    OPEN_MARKER
    OPEN_SOS_MARKER
    SOS_MARKER
    MARKER_DEFAULT
    # RHS, RANGES and BOUNDS
    NO_SET_NAME
    OTHER_SET
    SET_TWICE
    RESTATED
    OBJECTIVE_RHS
    FREE_ROW_RANGE
    INFINITE_ROW
    BAD_BOUND_TYPE
    BAD_BOUND_VALUE
    MISSING_BOUND_VALUE
    FIXED_WITHOUT_VALUE
    NEEDLESS_BOUND_VALUE
    NEW_COLUMN
    NEGATIVE_UPPER
    CROSSED_BOUNDS
    CROSSED_DEFAULTS
    INFINITE_COLUMN
    SEMI_WITHOUT_LOWER
    # Extensions
    UNKNOWN_COLUMN
    BOTH_TRIANGLES
    UNSYMMETRIC
    QUADRATIC_OVERFLOW
    BAD_CONE_TYPE
    BAD_CONE_PARAMETER
    CONE_SIZE
    SMALL_CONE
    REPEAT_CONE
    REPEAT_CONE_MEMBER
    BAD_SOS_TYPE
    NO_SOS_HEADER
    WRONG_SOS
    NO_SOS_WEIGHT
    BAD_INDICATOR_TYPE
    BAD_INDICATOR_VALUE
    INDICATOR_ON_FREE_ROW
    RARE_INDICATOR
    # The outline of the file
    TITLE
    NO_SECTION
    UNKNOWN_SECTION
    HEADER_TEXT
    SECTION_ORDER
    REPEAT_SECTION
    MISSING_SECTION
    EMPTY_ROWS
    EMPTY_COLUMNS
    NO_NAME
    NO_RHS
    BAD_SENSE
    EMPTY_SETTING
    EXTRA_SETTING
    SENSE_COMMENT
    SENSE_PLACE
    OBJECTIVE_NAMED
    QSECTION_USED
    NO_OBJECTIVE
    OBJECTIVE_NOT_FOUND
    SET_NOT_FOUND
    PROBLEM_NOT_FOUND
    MORE_PROBLEMS
    LATE_QUADRATIC_PART
    NO_ENDATA
    EMPTY_FILE
    # netlib's packed form
    PACKED_COUNTS
    PACKED_DAMAGED
    PACKED_CHECK_LINE
    PACKED_CUT_OFF
    PACKED_MALFORMED
    PACKED_MISCOUNTED
    PACKED_EXTENSION
    FAULT_COUNT


cpdef enum Layout:
    AUTO
    FIXED
    FREE


cpdef enum Duplicates:
    REFUSE
    SUM
    FIRST
    LAST
    REFUSE_UNLESS_ZERO


cpdef enum NegativeUpper:
    KEEP_LOWER
    FREE_DEFAULT_LOWER
    FREE_ANY_LOWER


cpdef enum:
    KEYWORD_ROOM = 15  # for a section's keyword and the zero after it


cdef enum:
    MAX_LINE = 1 << 20


cdef struct Rules:
    # The fields of mpsio._formats.mps.rules.Rules that the compiled parser needs; they are explained there.
    Layout layout
    Duplicates duplicates
    NegativeUpper negative_upper
    double default_lower
    double default_upper
    double marker_upper
    double infinity
    bint keep_free_rows
    bint card_images
    bint paired_bounds
    bint mpsx_fields
    bint marker_in_field_4
    bint sizes_only
    uint32_t bound_types  # a bit for each BoundType
    uint32_t cone_kinds  # a bit for each of CONE_KINDS
    bint limits_names
    uint8_t name_characters[256]


cdef inline bint is_legal_name(const Rules* rules, Word name) noexcept nogil:
    return not rules.limits_names or consists_of(name, rules.name_characters)


# In the order of `BoundType`.
BOUND_TYPES = ("UP", "LO", "FX", "LI", "UI", "SC", "SI", "FR", "MI", "PL", "BV")
