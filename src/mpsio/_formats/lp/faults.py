"""The code, severity and message of each fault that the LP parser can find.

Notes are for `check` alone. In a message, {word} is the word at fault, and {column} a column's name.
"""

from mpsio._base.codes import Code
from mpsio._formats.lp.parser import Fault
from mpsio._formats.verdicts import Verdict, error, warning


def _syntax(message: str) -> Verdict:
    return error(Code.NE_LP_SYNTAX, message)


def _quadratic(message: str) -> Verdict:
    return error(Code.NE_LP_QUADRATIC, message)


def _unsupported(what: str) -> Verdict:
    return error(Code.NE_LP_UNSUPPORTED, f"the file has {what}, which a Model cannot hold")


def _note(message: str) -> Verdict:
    return Verdict("note", Code.NW_LP_PORTABILITY, message)


VERDICTS: dict[Fault, Verdict] = {
    # Characters and sections
    Fault.CONTROL_CHARACTER: _syntax("control character {word} in the text"),
    Fault.NAME_TOO_LONG: _syntax("the name is longer than the limit of 1 MiB"),
    Fault.BAD_NUMBER: error(Code.NE_LP_ILLEGAL_NUMBER, "{word} is not a number"),
    Fault.NO_SECTION: _syntax("an LP file starts with Minimize or Maximize, not with {word}"),
    Fault.EMPTY_FILE: error(Code.NE_NOT_READ_FILE, "the file is empty, or holds only comments"),
    Fault.UNFINISHED: _syntax("the statement is unfinished where {word} ends its section"),
    Fault.SEVERAL_OBJECTIVES: _unsupported("several objectives (multi-objectives)"),
    Fault.KEYWORD_WITH_COLON: _syntax(
        "a colon makes {word} a label: to use it as a keyword, remove the colon"
    ),
    Fault.GENERAL_CONSTRAINTS: _unsupported("general constraints"),
    Fault.PIECEWISE_LINEAR: _unsupported("piecewise-linear functions ({word})"),
    Fault.SCENARIOS: _unsupported("scenarios"),
    # The objective and rows
    Fault.EXPECTED_TERM: _syntax("a number or a column's name must come here, not {word}"),
    Fault.EXPECTED_SIGN: _syntax(
        "+ or - must come before {word}; a name cannot hold a blank, and a keyword must open its line"
    ),
    Fault.EXPECTED_NAME: _syntax("a column's name must come here, not {word}"),
    Fault.EXPECTED_VALUE: _syntax("the right-hand side must be a number, not {word}"),
    Fault.EXPECTED_COMPARISON: _syntax("the row before {word} has no comparison and right-hand side"),
    Fault.COMPARISON_IN_OBJECTIVE: _syntax(
        "the objective cannot hold {word}; rows come after a line that says Subject To"
    ),
    Fault.INFINITE_COEFFICIENT: error(Code.NE_LP_ILLEGAL_NUMBER, "{word} makes a coefficient infinite"),
    Fault.CONSTANT_ON_LEFT: _syntax("a row cannot have a constant among its terms: move it to the right"),
    Fault.TEXT_AFTER_ROW: _syntax(
        "unexpected {word}: a row's right-hand side is one number, and ends its line"
    ),
    Fault.BAD_RANGE: _syntax("the two comparisons of a ranged row must both be <= or both be >="),
    Fault.BAD_INDICATOR: error(
        Code.NE_LP_INDICATOR, "a condition such as 'b = 1' or 'b = 0' must come before {word}"
    ),
    Fault.EXPECTED_PRODUCT: _quadratic("unexpected {word}: each term in brackets is 'x ^2' or 'x * y'"),
    Fault.BAD_EXPONENT: _quadratic("the exponent must be 2, not {word}"),
    Fault.PRODUCT_OUTSIDE_BRACKETS: _quadratic("a square or a product must stand between [ and ]"),
    Fault.NOT_HALVED: _quadratic(
        "'/ 2' must follow the objective's brackets, because solvers differ on what they mean without it"
    ),
    Fault.HALVED_ROW: _quadratic("a row cannot be divided: the terms in its brackets count in full"),
    Fault.QUADRATIC_OVERFLOW: error(Code.NE_LP_ILLEGAL_NUMBER, "repeated quadratic terms add up to infinity"),
    # Bounds and sets
    Fault.BAD_BOUND: _syntax(
        "unexpected {word}: a bound is like '1 <= x <= 5', 'x <= 5', 'x = 2' or 'x free'"
    ),
    Fault.BAD_SOS: _syntax("unexpected {word}: an ordered set is like 's: S1 :: x : 1 y : 2'"),
    Fault.BAD_SOS_TYPE: _syntax("the type of an ordered set must be S1 or S2"),
    Fault.NO_SOS_HEADER: _syntax("'S1 ::' or 'S2 ::' must come before the members of an ordered set"),
    # Warnings
    Fault.NON_BREAKING_SPACE: warning(Code.NW_NON_BREAKING_SPACE, "a non-breaking space was read as a blank"),
    Fault.NO_OBJECTIVE: warning(Code.NW_LP_NO_OBJECTIVE, "the file has no objective, so all costs are 0"),
    Fault.NO_END: warning(Code.NW_LP_NO_END, "the file has no End line, so it may be cut off"),
    Fault.TEXT_AFTER_END: warning(Code.NW_LP_IGNORED_TEXT, "the text after End is ignored"),
    Fault.KEYWORD_IS_COLUMN: warning(
        Code.NW_LP_KEYWORD_NAME, "{word} was read as a keyword, although a column has that name"
    ),
    Fault.KEYWORD_OPENS_ROW: warning(
        Code.NW_LP_KEYWORD_NAME,
        "{word} was read as a keyword, although it looks like the first term of a row",
    ),
    Fault.SUM_IN_PARENTHESES: warning(
        Code.NW_LP_PARENTHESES,
        "{word} was read as a column's name: LP has no sums in parentheses, so give each term its own factor",
    ),
    Fault.RANGE_OR_TWO_ROWS: warning(
        Code.NW_LP_BROKEN_RANGE,
        "this was read as a row of its own, but may be the rest of a range that starts with 0 above it:"
        " give it a label, or put the range's first coefficient and its column on one line",
    ),
    Fault.REPEAT_TERM: warning(
        Code.NW_LP_REPEAT_TERM, "column {word} is named twice in one row, and was summed; see duplicates="
    ),
    Fault.REPEAT_ROW: warning(Code.NW_LP_REPEAT_ROW, "an earlier row has this name too; both are kept"),
    Fault.NEW_COLUMN: warning(
        Code.NW_LP_NEW_COLUMN, "column {column} is in no row and not in the objective; it was added"
    ),
    Fault.SET_TWICE: warning(
        Code.NW_LP_SET_TWICE, "column {column} gets a second, different bound, which counts"
    ),
    Fault.FREE_AFTER_UPPER: warning(
        Code.NW_LP_SET_TWICE, "column {column} is called free, but keeps the upper bound that came before"
    ),
    Fault.NEGATIVE_UPPER: warning(
        Code.NW_LP_NEGATIVE_UPPER,
        "column {column} has a negative upper bound and no lower one, which stays as it is;"
        " negative_upper='free' would make it minus infinity",
    ),
    Fault.CROSSED_BOUNDS: warning(
        Code.NW_LP_CROSSED_BOUNDS, "no value lies within the bounds of column {column}"
    ),
    Fault.CROSSED_ROW: warning(Code.NW_LP_CROSSED_BOUNDS, "no value lies within the bounds of this row"),
    Fault.WIDE_BINARY: warning(
        Code.NW_LP_BINARY_BOUNDS,
        "binary column {column} has a bound outside [0, 1], and keeps only the overlap",
    ),
    # Notes
    Fault.OBJECTIVE_CONSTANT: _note(
        "Gurobi takes a constant in the objective for a column, and GLPK refuses it"
    ),
    Fault.RANGED_ROW: _note("CPLEX, Gurobi, HiGHS and SCIP refuse a row with two comparisons"),
    Fault.ZERO_ON_LEFT: _note(
        "CPLEX and SCIP refuse a row whose left side is 0, and Gurobi takes it for a column"
    ),
    Fault.RARE_COMPARISON: _note("Gurobi refuses =< and =>, and CPLEX refuses =="),
    Fault.TOUCHING_TOKENS: _note(
        "Gurobi splits only on blanks, so it takes {word} and what touches it for one name"
    ),
    Fault.BRACKETS_IN_NAME: _note(
        "only Gurobi reads a name with square brackets or operators, such as {word}"
    ),
    Fault.RARE_INDICATOR: _note("only CPLEX reads an indicator with {word}"),
    Fault.SOS_AS_ROW: _note("only Xpress reads an ordered set that is written as a row"),
    Fault.RARE_KEYWORD: _note("most solvers refuse or misread the keyword {word}"),
    Fault.INTEGERS_KEYWORD: _note(
        "under {word}, CPLEX and Xpress give a column with no bounds the upper bound 1"
    ),
}

# What takes the place of a verdict under some option, or in some file.
REFUSED_REPEAT = error(Code.NE_LP_REPEAT_TERM, "column {word} is named twice in one row; see duplicates=")
FREED_NEGATIVE_UPPER = warning(
    Code.NW_LP_NEGATIVE_UPPER,
    "column {column} has a negative upper bound, so its lower one is minus infinity",
)
SLASH_COMMENT = _syntax("a comment in an LP file starts with a backslash, not with {word}")
LP_SOLVE = error(
    Code.NE_WRONG_FORMAT,
    "this is lp_solve's own LP format, which mpsio does not read: have lp_solve write it as MPS, with -wfmps",
)
