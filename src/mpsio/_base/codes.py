"""The codes that errors, warnings and notes carry. docs/errors.md explains each."""

from enum import StrEnum, auto


class Code(StrEnum):
    r"""The kind of an error, a warning or a note. Each member is a string that equals its name.

    A code has NAG's name for the fault where one fits, and otherwise a name in that style. Codes that start
    with ``NE_`` are errors. Those that start with ``NW_`` are warnings and notes.

    Examples
    --------
    >>> found = mpsio.check(b"NAME\nROWS\n N cost\nCOLUMNS\n x cost 1\n")[0]
    >>> found.code == mpsio.Code.NE_MPS_ENDATA_NOT_FOUND == "NE_MPS_ENDATA_NOT_FOUND"
    True
    """

    @staticmethod
    def _generate_next_value_(name: str, start: int, count: int, last_values: list[str]) -> str:
        return name

    # Any input
    NE_NOT_READ_FILE = auto()
    NE_READ_ERROR = auto()
    NE_COMPRESSION = auto()
    NE_ENCODING = auto()
    NE_WRONG_FORMAT = auto()
    NE_LINE_TOO_LONG = auto()
    NE_TOO_LARGE = auto()
    NW_NON_BREAKING_SPACE = auto()
    NW_TITLE = auto()

    # MPS errors
    NE_MPS_BOUNDS = auto()
    NE_MPS_ENDATA_NOT_FOUND = auto()
    NE_MPS_ILLEGAL_DATA_LINE = auto()
    NE_MPS_ILLEGAL_NUMBER = auto()
    NE_MPS_ILL_NCONEVAR = auto()
    NE_MPS_INDICATOR = auto()
    NE_MPS_INVALID_BND_TYPE = auto()
    NE_MPS_INVALID_BND_VAL = auto()
    NE_MPS_INVALID_INDICATOR = auto()
    NE_MPS_INVALID_INTORG_INTEND = auto()
    NE_MPS_INVALID_ROW_TYPE = auto()
    NE_MPS_INVALID_SENSE = auto()
    NE_MPS_INVALID_SOS = auto()
    NE_MPS_MANDATORY = auto()
    NE_MPS_NO_OBJ = auto()
    NE_MPS_PACKED = auto()
    NE_MPS_PRINTABLE = auto()
    NE_MPS_PROB_NOT_FOUND = auto()
    NE_MPS_REPEAT_COLUMN = auto()
    NE_MPS_REPEAT_CONE = auto()
    NE_MPS_REPEAT_CONEVAR = auto()
    NE_MPS_REPEAT_ROW = auto()
    NE_MPS_RHS_RANGE_BND_NOT_FOUND = auto()
    NE_MPS_SPLIT_COL = auto()
    NE_MPS_UNKNOWN_COLNAME = auto()
    NE_MPS_UNKNOWN_ROWNAME = auto()

    # MPS warnings
    NW_MPS_AMBIGUOUS_LAYOUT = auto()
    NW_MPS_BOTH_TRIANGLES = auto()
    NW_MPS_CROSSED_BOUNDS = auto()
    NW_MPS_IGNORED_TEXT = auto()
    NW_MPS_INDENTATION = auto()
    NW_MPS_MISSING_VALUE = auto()
    NW_MPS_MORE_PROBLEMS = auto()
    NW_MPS_MULTI_OBJECTIVE = auto()
    NW_MPS_NEGATIVE_UPPER = auto()
    NW_MPS_NEW_COLUMN = auto()
    NW_MPS_OTHER_SET = auto()
    NW_MPS_SENSE_COMMENT = auto()
    NW_MPS_SET_TWICE = auto()
    NW_MPS_UNSYMMETRIC = auto()
    NW_MPS_PORTABILITY = auto()

    # LP errors
    NE_LP_ILLEGAL_NUMBER = auto()
    NE_LP_INDICATOR = auto()
    NE_LP_QUADRATIC = auto()
    NE_LP_REPEAT_TERM = auto()
    NE_LP_SYNTAX = auto()
    NE_LP_UNSUPPORTED = auto()

    # LP warnings
    NW_LP_BINARY_BOUNDS = auto()
    NW_LP_CROSSED_BOUNDS = auto()
    NW_LP_DASH = auto()
    NW_LP_PASTED_CHARACTER = auto()
    NW_LP_PARENTHESES = auto()
    NW_LP_BROKEN_RANGE = auto()
    NW_LP_IGNORED_TEXT = auto()
    NW_LP_KEYWORD_NAME = auto()
    NW_LP_NEGATIVE_UPPER = auto()
    NW_LP_NEW_COLUMN = auto()
    NW_LP_NO_END = auto()
    NW_LP_NO_OBJECTIVE = auto()
    NW_LP_REPEAT_ROW = auto()
    NW_LP_REPEAT_TERM = auto()
    NW_LP_SET_TWICE = auto()
    NW_LP_PORTABILITY = auto()

    # SDPA
    NE_DIAG_ELEMENTS = auto()
    NE_DUPLICATE_ELEMENT = auto()
    NE_FILE_INCOMPLETE = auto()
    NE_INT = auto()
    NE_INT_ARRAY = auto()
    NE_INVALID_CS = auto()
    NE_INVALID_FORMAT = auto()
    NE_OUT_OF_RANGE = auto()
    NE_WRONG_NUM_TOKENS = auto()
    NE_SDPA_EXTENSION = auto()
    NW_SDPA_LOWER_TRIANGLE = auto()
    NW_SDPA_UNSYMMETRIC = auto()

    # QPLIB
    NE_QPLIB_SYNTAX = auto()
    NE_QPLIB_ILLEGAL_NUMBER = auto()
    NE_QPLIB_INDEX = auto()
    NE_QPLIB_REPEAT = auto()
    NE_QPLIB_CUT_OFF = auto()
    NE_QPLIB_UNSUPPORTED = auto()
    NW_QPLIB_OFF_DIAGONAL = auto()
    NW_QPLIB_REPEAT = auto()
    NW_QPLIB_BOTH_TRIANGLES = auto()
    NW_QPLIB_SHARED_NAME = auto()
    NW_QPLIB_CROSSED_BOUNDS = auto()
    NW_QPLIB_NO_NEWLINE = auto()

    # CBF
    NE_CBF_SYNTAX = auto()
    NE_CBF_ILLEGAL_NUMBER = auto()
    NE_CBF_INDEX = auto()
    NE_CBF_REPEAT = auto()
    NE_CBF_CUT_OFF = auto()
    NE_CBF_UNSUPPORTED = auto()
    NW_CBF_CHANGE = auto()
    NW_CBF_NO_NEWLINE = auto()

    # Solution files
    NE_SOL_SYNTAX = auto()
    NE_SOL_ILLEGAL_NUMBER = auto()
    NE_SOL_UNKNOWN_COLNAME = auto()
    NE_SOL_REPEAT_COLUMN = auto()
    NE_SOL_NO_SOLUTION = auto()
    NW_SOL_MISSING_COLUMN = auto()
    NW_SOL_MORE_SOLUTIONS = auto()
    NW_SOL_NOT_FEASIBLE = auto()
    NW_SOL_NO_NEWLINE = auto()
    NW_SOL_OBJECTIVE = auto()
    NW_SOL_UNKNOWN_COLNAME = auto()
    NW_SOL_UNKNOWN_END = auto()

    # The binary form
    NE_NPZ_INVALID = auto()
    NE_NPZ_VERSION = auto()

    # Only from the NAG and IMSL routines
    NE_MPS_COLUMNS = auto()
    NE_MPS_ILLEGAL_NAME = auto()
    NE_MPS_ILLEGAL_SETNAME = auto()
    NE_MPS_NO_COLS = auto()
    NE_MPS_NO_NEWLINE = auto()
    NE_MPS_NO_ROWS = auto()
    NE_MPS_OBJNAME = auto()
    NE_MPS_ROWS = auto()
    NE_MPS_ROWS_OR_CONS = auto()
    NE_2_REAL_EE_OPT_ARG_CONS = auto()
    NE_ALLOC_FAIL = auto()
    NE_BAD_PARAM = auto()
    NE_INT_OPT_ARG_LT = auto()
    NE_INVALID_REAL_RANGE_F = auto()
    NE_NOT_APPEND_FILE = auto()
    NE_NOT_CLOSE_FILE = auto()
    NE_STR_UNKNOWN = auto()
    NE_WRITE_ERROR = auto()
    NW_MPS_NOT_FIXED = auto()
    NW_MPS_NO_VALUES = auto()
