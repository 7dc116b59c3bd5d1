"""The code, severity and message of each fault that the MPS parser can find.

A fault with no severity is accepted in silence, unless a preset of the rules says otherwise. Notes are
for `check` alone. In a message, {word} is the quoted word at fault and {detail} depends on the fault.
"""

from mpsio._base.codes import Code
from mpsio._formats.mps.parser import Fault
from mpsio._formats.verdicts import Verdict, error, warning


def _note(message: str) -> Verdict:
    return Verdict("note", Code.NW_MPS_PORTABILITY, message)


def _accepted(code: Code, message: str) -> Verdict:
    return Verdict(None, code, message)


_BAD_LINE = Code.NE_MPS_ILLEGAL_DATA_LINE
_BAD_NUMBER = Code.NE_MPS_ILLEGAL_NUMBER
_BAD_HEADER = Code.NE_MPS_INVALID_INDICATOR
_BAD_MARKER = Code.NE_MPS_INVALID_INTORG_INTEND
_ILLEGAL_NAME = "name {word} has a character that is not allowed"

VERDICTS: dict[Fault, Verdict] = {
    # Lines and words
    Fault.LINE_TOO_LONG: error(Code.NE_LINE_TOO_LONG, "the line is longer than the limit of 1 MiB"),
    Fault.CONTROL_CHARACTER: error(Code.NE_MPS_PRINTABLE, "control character {word} in the text"),
    Fault.NON_BREAKING_SPACE: warning(Code.NW_NON_BREAKING_SPACE, "a non-breaking space was read as a blank"),
    Fault.BLANK_LINE: _accepted(_BAD_LINE, "blank lines are not allowed"),
    Fault.TAB: _note("OR-Tools and lp_solve refuse tabs; Gurobi and MOSEK refuse them as indentation"),
    Fault.INDENTATION: warning(
        Code.NW_MPS_INDENTATION, "headers should start in column 1, and data lines should be indented"
    ),
    Fault.LOWER_CASE: _note("most solvers refuse a keyword in lower case, such as {word}"),
    Fault.DOLLAR_LINE: _accepted(_BAD_LINE, "a comment line must start with *"),
    Fault.DOLLAR_FIELD: _note("MOSEK, COIN-OR and lp_solve refuse a $ comment after data"),
    Fault.TRAILING_COMMENT: _accepted(_BAD_LINE, "a comment cannot start here"),
    Fault.MISSING_FIELD: error(_BAD_LINE, "a field is missing{detail}"),
    Fault.EXTRA_FIELD: error(_BAD_LINE, "unexpected {word} after a complete line{detail}"),
    Fault.OUTSIDE_FIELDS: error(_BAD_LINE, "{word} is not in a field of the fixed layout{detail}"),
    Fault.NOT_FIXED: _accepted(Code.NW_MPS_NOT_FIXED, "the line does not keep to the fixed layout"),
    Fault.AMBIGUOUS_LAYOUT: warning(
        Code.NW_MPS_AMBIGUOUS_LAYOUT,
        "the line has two readings, and {word} was not taken as a name; layout= settles this",
    ),
    Fault.SEQUENCE_NUMBER_USED: warning(
        Code.NW_MPS_AMBIGUOUS_LAYOUT,
        "{word} is read as data, but other lines have a sequence number in these columns; "
        "layout='fixed' leaves it out",
    ),
    Fault.BLANK_IN_NAME: _note(
        "{word} has a blank: CPLEX refuses that, and SCIP, GLPK and COIN-OR rename it"
    ),
    Fault.CONTINUED_NAME: _note("a blank column name needs a reader of the fixed layout"),
    Fault.LEADING_BLANK: _accepted(Code.NE_MPS_ILLEGAL_NAME, "name {word} has leading blanks"),
    Fault.ILLEGAL_ROW_NAME: error(Code.NE_MPS_ILLEGAL_NAME, "row " + _ILLEGAL_NAME),
    Fault.ILLEGAL_COLUMN_NAME: error(Code.NE_MPS_ILLEGAL_NAME, "column " + _ILLEGAL_NAME),
    Fault.ILLEGAL_SET_NAME: error(Code.NE_MPS_ILLEGAL_SETNAME, "set " + _ILLEGAL_NAME),
    Fault.ILLEGAL_CONE_NAME: error(Code.NE_MPS_ILLEGAL_NAME, "cone " + _ILLEGAL_NAME),
    # Numbers
    Fault.BAD_NUMBER: error(_BAD_NUMBER, "{word} is not a number{detail}"),
    Fault.MISSING_NUMBER: error(_BAD_LINE, "a number is missing{detail}"),
    Fault.INFINITE_COEFFICIENT: error(
        _BAD_NUMBER, "a coefficient must be finite, but {word} gives an infinite one"
    ),
    Fault.FORTRAN_EXPONENT: _note(
        "Gurobi and SCIP drop the D exponent of {word}, and five other readers refuse it"
    ),
    Fault.SPELT_INFINITY: _note("CPLEX, MOSEK, GLPK and COIN-OR refuse {word}; 1e30 is safer"),
    Fault.HUGE_NUMBER: _note(
        "the value for {word} is read as infinite, but GLPK and OR-Tools keep it finite"
    ),
    # ROWS and COLUMNS
    Fault.BAD_ROW_TYPE: error(Code.NE_MPS_INVALID_ROW_TYPE, "row type {word} is not N, L, G or E"),
    Fault.REPEAT_ROW: error(Code.NE_MPS_REPEAT_ROW, "row {word} is declared twice"),
    Fault.EXTRA_FREE_ROW: _note(
        "{word} is a further N row: most readers drop those, but OR-Tools keeps them"
    ),
    Fault.MULTI_OBJECTIVE: warning(
        Code.NW_MPS_MULTI_OBJECTIVE,
        "{word} is marked as one of several objectives, of which one is read{detail}; "
        "see objective= and free_rows='keep'",
    ),
    Fault.OBJECTIVE_WEIGHT: warning(Code.NW_MPS_MULTI_OBJECTIVE, "{detail}"),
    Fault.UNKNOWN_ROW: error(Code.NE_MPS_UNKNOWN_ROWNAME, "row {word} is not in ROWS{detail}"),
    Fault.SPLIT_COLUMN: error(
        Code.NE_MPS_SPLIT_COL, "column {word} is resumed here, but its entries must stand together"
    ),
    Fault.REPEAT_ENTRY: error(
        Code.NE_MPS_REPEAT_COLUMN, "the column already has an entry in row {word}{detail}"
    ),
    Fault.REPEAT_ZERO: warning(
        Code.NW_MPS_SET_TWICE, "the column has two entries in row {word}: one is 0, and the other is used"
    ),
    Fault.REPEAT_DROPPED_ENTRY: _accepted(
        Code.NW_MPS_SET_TWICE, "the column already has an entry in N row {word}, which the manual forbids"
    ),
    Fault.MISPLACED_MARKER: _accepted(
        Code.NW_MPS_NOT_FIXED, "the words of marker {word} are not in the fields that the manual requires"
    ),
    Fault.BAD_MARKER: error(
        _BAD_MARKER, "marker type {word} is not known; 'INTORG' and 'INTEND' need quotes"
    ),
    Fault.NESTED_MARKER: error(_BAD_MARKER, "marker {word} comes before the last one of its kind was closed"),
    Fault.STRAY_MARKER: error(_BAD_MARKER, "marker {word} closes nothing"),
    Fault.OPEN_MARKER: _accepted(_BAD_MARKER, "COLUMNS ends before the 'INTEND' marker"),
    Fault.OPEN_SOS_MARKER: error(Code.NE_MPS_INVALID_SOS, "COLUMNS ends before the 'SOSEND' marker"),
    Fault.SOS_MARKER: _note("only CPLEX and Gurobi read SOS markers; HiGHS, SCIP and OR-Tools skip them"),
    Fault.MARKER_DEFAULT: _note(
        "{number} marked integer column(s) have no BOUNDS line: lp_solve and the NAG and IMSL readers "
        "leave them unbounded above, and other solvers make them binary"
    ),
    # RHS, RANGES and BOUNDS
    Fault.NO_SET_NAME: _note("the set name is left out, which CPLEX refuses and Xpress misreads"),
    Fault.OTHER_SET: warning(
        Code.NW_MPS_OTHER_SET,
        "set {word} is skipped, as it is not the first (Gurobi, HiGHS and OR-Tools merge sets); "
        "{detail}= picks one",
    ),
    Fault.SET_TWICE: warning(
        Code.NW_MPS_SET_TWICE,
        "{word} gets a second, different value, which is used (Gurobi and HiGHS use the first)",
    ),
    Fault.RESTATED: _note("{word} gets the same value twice, which GLPK and COIN-OR refuse"),
    Fault.OBJECTIVE_RHS: _note(
        "the RHS of objective {word} is minus its constant, but GLPK and lp_solve take it as the constant"
    ),
    Fault.FREE_ROW_RANGE: _note("the range of N row {word} is ignored, but COIN-OR refuses it"),
    Fault.INFINITE_ROW: warning(
        Code.NW_MPS_CROSSED_BOUNDS, "row {word} has an infinite right-hand side that no point can meet"
    ),
    Fault.BAD_BOUND_TYPE: error(Code.NE_MPS_INVALID_BND_TYPE, "bound type {word} is not one of {detail}"),
    Fault.BAD_BOUND_VALUE: error(_BAD_NUMBER, "{word} is not a number{detail}"),
    Fault.MISSING_BOUND_VALUE: error(Code.NE_MPS_INVALID_BND_VAL, "this type of bound needs a value"),
    Fault.FIXED_WITHOUT_VALUE: warning(
        Code.NW_MPS_MISSING_VALUE, "the FX bound of {word} has no value, so the column is fixed at 0"
    ),
    Fault.NEEDLESS_BOUND_VALUE: _accepted(Code.NE_MPS_INVALID_BND_VAL, "this type of bound takes no value"),
    Fault.NEW_COLUMN: warning(Code.NW_MPS_NEW_COLUMN, "column {word} is not in COLUMNS{detail}"),
    Fault.NEGATIVE_UPPER: warning(
        Code.NW_MPS_NEGATIVE_UPPER,
        "{word} has a negative upper bound and no lower one, so that becomes minus infinity; "
        "negative_upper='keep' leaves it, as HiGHS, SCIP, MOSEK and GLPK do",
    ),
    Fault.CROSSED_BOUNDS: warning(
        Code.NW_MPS_CROSSED_BOUNDS, "the lower bound of {word} is above its upper bound"
    ),
    Fault.CROSSED_DEFAULTS: warning(
        Code.NW_MPS_CROSSED_BOUNDS, "default_lower is above marker_upper, which {number} column(s) take"
    ),
    Fault.INFINITE_COLUMN: warning(
        Code.NW_MPS_CROSSED_BOUNDS, "column {word} has an infinite bound that no value can meet"
    ),
    Fault.SEMI_WITHOUT_LOWER: _note(
        "semicontinuous {word} has no lower bound: it is 0 here, but 1 in CPLEX, Xpress, SCIP and OR-Tools"
    ),
    # Extensions
    Fault.UNKNOWN_COLUMN: error(Code.NE_MPS_UNKNOWN_COLNAME, "column {word} is not in COLUMNS{detail}"),
    Fault.BOTH_TRIANGLES: warning(
        Code.NW_MPS_BOTH_TRIANGLES,
        "a quadratic section of one triangle has an entry in both, and they are summed (Xpress counts one)",
    ),
    Fault.UNSYMMETRIC: warning(
        Code.NW_MPS_UNSYMMETRIC, "a full quadratic matrix M is not symmetric: (M + M')/2 is used{detail}"
    ),
    Fault.QUADRATIC_OVERFLOW: error(_BAD_NUMBER, "a quadratic coefficient is too large for a float64"),
    Fault.BAD_CONE_TYPE: error(Code.NE_MPS_INDICATOR, "cone type {word} is not one of {detail}"),
    Fault.BAD_CONE_PARAMETER: error(_BAD_NUMBER, "a power cone needs an exponent between 0 and 1"),
    Fault.CONE_SIZE: error(Code.NE_MPS_ILL_NCONEVAR, "cone {word} cannot have {number} column(s){detail}"),
    Fault.SMALL_CONE: _accepted(Code.NE_MPS_ILL_NCONEVAR, "cone {word} needs more than {number} column(s)"),
    Fault.REPEAT_CONE: error(Code.NE_MPS_REPEAT_CONE, "cone {word} is declared twice"),
    Fault.REPEAT_CONE_MEMBER: error(Code.NE_MPS_REPEAT_CONEVAR, "column {word} is in this cone twice"),
    Fault.BAD_SOS_TYPE: error(Code.NE_MPS_INVALID_SOS, "set type {word} is not S1 or S2"),
    Fault.NO_SOS_HEADER: error(Code.NE_MPS_INVALID_SOS, "a member comes before any S1 or S2 line"),
    Fault.WRONG_SOS: error(Code.NE_MPS_INVALID_SOS, "a member of set {word} stands in another set"),
    Fault.NO_SOS_WEIGHT: _note("{word} has no weight: its place in the set is used, but Gurobi takes 0"),
    Fault.BAD_INDICATOR_TYPE: error(_BAD_LINE, "indicator type {word} is not IF, FF or OI"),
    Fault.BAD_INDICATOR_VALUE: error(_BAD_NUMBER, "an indicator's value must be 0 or 1, not {word}"),
    Fault.INDICATOR_ON_FREE_ROW: error(_BAD_LINE, "{word} is an N row, which cannot have an indicator"),
    Fault.RARE_INDICATOR: _note("only CPLEX reads {word} indicators; MOSEK keeps the row unconditional"),
    # The outline of the file
    Fault.TITLE: warning(Code.NW_TITLE, "text above the first section is skipped as a title"),
    Fault.NO_SECTION: error(_BAD_HEADER, "a section header such as NAME or ROWS was expected, not {word}"),
    Fault.UNKNOWN_SECTION: error(_BAD_HEADER, "section {word} is not understood{detail}"),
    Fault.HEADER_TEXT: warning(Code.NW_MPS_IGNORED_TEXT, "{word} after the section header is ignored"),
    Fault.SECTION_ORDER: error(_BAD_HEADER, "section {word} {detail}"),
    Fault.REPEAT_SECTION: error(_BAD_HEADER, "section {word} is given twice"),
    Fault.MISSING_SECTION: error(Code.NE_MPS_MANDATORY, "the problem has no {detail} section"),
    Fault.EMPTY_ROWS: _accepted(Code.NE_MPS_NO_ROWS, "the ROWS section is empty"),
    Fault.EMPTY_COLUMNS: _accepted(Code.NE_MPS_NO_COLS, "the COLUMNS section is empty"),
    Fault.NO_NAME: _note("there is no NAME line, which CPLEX, SCIP, GLPK and COIN-OR need"),
    Fault.NO_RHS: _note("there is no RHS header: SCIP and COIN-OR refuse that, and lp_solve loses a column"),
    Fault.BAD_SENSE: error(Code.NE_MPS_INVALID_SENSE, "sense {word} is not MAX, MAXIMIZE, MIN or MINIMIZE"),
    Fault.EMPTY_SETTING: warning(Code.NW_MPS_IGNORED_TEXT, "{word} has no value, and is ignored"),
    Fault.EXTRA_SETTING: error(_BAD_LINE, "{detail} takes one value, and {word} is a second"),
    Fault.SENSE_COMMENT: warning(
        Code.NW_MPS_SENSE_COMMENT,
        "only a comment says to maximise, so this is a minimisation; "
        "OBJSENSE or sense='comment' would change it",
    ),
    Fault.SENSE_PLACE: _note("OBJSENSE {detail}"),
    Fault.OBJECTIVE_NAMED: _note(
        "Gurobi and HiGHS ignore or refuse OBJNAME, and Xpress needs it on one line"
    ),
    Fault.QSECTION_USED: _note("CPLEX and SCIP refuse QSECTION, and Xpress skips it"),
    Fault.NO_OBJECTIVE: _accepted(Code.NE_MPS_NO_OBJ, "there is no N row"),
    Fault.OBJECTIVE_NOT_FOUND: error(Code.NE_MPS_NO_OBJ, "objective {detail} is not an N row of ROWS"),
    Fault.SET_NOT_FOUND: error(Code.NE_MPS_RHS_RANGE_BND_NOT_FOUND, "there is no {detail}"),
    Fault.PROBLEM_NOT_FOUND: error(Code.NE_MPS_PROB_NOT_FOUND, "no NAME line has the problem {detail}"),
    Fault.MORE_PROBLEMS: warning(
        Code.NW_MPS_MORE_PROBLEMS, "more follows ENDATA, and is not read; problem= picks a problem by name"
    ),
    Fault.LATE_QUADRATIC_PART: warning(
        Code.NW_MPS_MORE_PROBLEMS,
        "a quadratic part ({detail}) follows ENDATA, so its terms are left out of the model; "
        "move that section in front of the first ENDATA to have them read",
    ),
    Fault.NO_ENDATA: error(Code.NE_MPS_ENDATA_NOT_FOUND, "there is no ENDATA line: the file may be cut off"),
    Fault.EMPTY_FILE: error(Code.NE_NOT_READ_FILE, "the file is empty, or holds only comments"),
    # netlib's packed form
    Fault.PACKED_COUNTS: error(Code.NE_MPS_PACKED, "the packed form needs a line of three counts here"),
    Fault.PACKED_DAMAGED: error(
        Code.NE_MPS_PACKED, "the packed line does not match its check digit: the file is damaged"
    ),
    Fault.PACKED_CHECK_LINE: error(
        Code.NE_MPS_PACKED,
        "the packed form needs a check line here, with a digit for each line since the last one: "
        "the file is damaged or cut off",
    ),
    Fault.PACKED_CUT_OFF: error(
        Code.NE_MPS_PACKED, "the packed file ends here, before its last check line: it is cut off"
    ),
    Fault.PACKED_MALFORMED: error(
        Code.NE_MPS_PACKED, "the packed line has a row type, name, index or number that is not valid"
    ),
    Fault.PACKED_MISCOUNTED: error(
        Code.NE_MPS_PACKED, "the packed data does not agree with the counts under the NAME line"
    ),
    Fault.PACKED_EXTENSION: error(
        Code.NE_MPS_PACKED,
        "an extension line, which starts with a colon, is not supported: expand the file with netlib's emps",
    ),
}

# Found when the file has ended, so not in the section that is current then.
LATE_SECTIONS = {
    Fault.NEGATIVE_UPPER: "BOUNDS",
    Fault.CROSSED_BOUNDS: "BOUNDS",
    Fault.INFINITE_COLUMN: "BOUNDS",
    Fault.SEMI_WITHOUT_LOWER: "BOUNDS",
    Fault.BOTH_TRIANGLES: None,
    Fault.UNSYMMETRIC: None,
    Fault.QUADRATIC_OVERFLOW: None,
}
