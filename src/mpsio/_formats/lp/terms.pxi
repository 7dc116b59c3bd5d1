# The vocabulary that the grammar, the store and the Python layer share.
#
# Uses sections.pxi. Gives `SECTION_NAMES`, `Comparison`, `Fault`, `Duplicates`, `Rules`, `mirrored`, the flags of a
# column and the tests of a section.

SECTION_NAMES = (
    None, "Objective", "Subject To", "Lazy Constraints", "User Cuts", "Bounds", "General", "Binary",
    "Semi-continuous", "Semi Integers", "SOS", None, "End",
)


# Everything that the parser can report. faults.py gives each a code, a severity and a message.
cpdef enum Fault:
    NO_FAULT
    # Characters and sections
    CONTROL_CHARACTER
    NAME_TOO_LONG
    BAD_NUMBER
    NO_SECTION
    EMPTY_FILE
    UNFINISHED
    SEVERAL_OBJECTIVES
    KEYWORD_WITH_COLON
    GENERAL_CONSTRAINTS
    PIECEWISE_LINEAR
    SCENARIOS
    # The objective and rows
    EXPECTED_TERM
    EXPECTED_SIGN
    EXPECTED_NAME
    EXPECTED_VALUE
    EXPECTED_COMPARISON
    COMPARISON_IN_OBJECTIVE
    INFINITE_COEFFICIENT
    CONSTANT_ON_LEFT
    TEXT_AFTER_ROW
    BAD_RANGE
    BAD_INDICATOR
    EXPECTED_PRODUCT
    BAD_EXPONENT
    PRODUCT_OUTSIDE_BRACKETS
    NOT_HALVED
    HALVED_ROW
    QUADRATIC_OVERFLOW
    # Bounds and sets
    BAD_BOUND
    BAD_SOS
    BAD_SOS_TYPE
    NO_SOS_HEADER
    # Warnings
    NON_BREAKING_SPACE
    NO_OBJECTIVE
    NO_END
    TEXT_AFTER_END
    KEYWORD_OPENS_ROW
    SUM_IN_PARENTHESES
    RANGE_OR_TWO_ROWS
    REPEAT_TERM
    REPEAT_ROW
    NEW_COLUMN
    SET_TWICE
    FREE_AFTER_UPPER
    NEGATIVE_UPPER
    CROSSED_BOUNDS
    CROSSED_ROW
    WIDE_BINARY
    KEYWORD_IS_COLUMN
    # Notes on what other solvers read differently
    OBJECTIVE_CONSTANT
    RANGED_ROW
    ZERO_ON_LEFT
    RARE_COMPARISON
    TOUCHING_TOKENS
    BRACKETS_IN_NAME
    RARE_INDICATOR
    SOS_AS_ROW
    RARE_KEYWORD
    INTEGERS_KEYWORD
    FAULT_COUNT


cpdef enum Duplicates:
    SUM
    FIRST
    LAST


cdef enum Comparison:
    LESS
    GREATER
    EQUAL
    NO_COMPARISON


cdef enum:
    # A column's flags. The low two are its integrality code.
    INTEGER = 1
    SEMI = 2
    HAS_LOWER = 4
    HAS_UPPER = 8
    IS_BINARY = 16
    IS_FREE = 32
    IS_SUSPECT = 64


cdef struct Rules:
    # reader.py makes these from the options of `read`.
    double default_lower
    double default_upper
    double infinity
    Duplicates duplicates
    bint frees_negative_upper
    bint splits_on_blanks
    bint takes_notes
    bint has_fast_path


cdef inline bint holds_rows(Section section) noexcept nogil:
    return ROWS <= section <= CUT_ROWS


cdef inline bint holds_expressions(Section section) noexcept nogil:
    return OBJECTIVE <= section <= CUT_ROWS


cdef inline bint lists_columns(Section section) noexcept nogil:
    return GENERAL <= section <= SEMI_INTEGER


cdef inline Comparison mirrored(int comparison) noexcept nogil:
    """The comparison that says the same with its two sides swapped."""
    return GREATER if comparison == LESS else LESS if comparison == GREATER else EQUAL
