# The types that the other files share.
#
# Uses fields.pxd and views.pxd. Gives `ENTRY_WORDS`, the places of those words, `Fault`, `Position`, `Entry`, `Number`,
# `Event` and `Shape`.

cdef enum:
    ENTRY_WORDS = 5
    FEWEST_PLAIN_WORDS = ENTRY_WORDS

cdef enum:
    # The places of the words on a sparse line. Its value comes last.
    MATRIX_WORD
    BLOCK_WORD
    ROW_WORD
    COL_WORD

# What the parser can find on a line. faults.py gives each a code and a message.
cpdef enum Fault:
    # Python decides whether these matter.
    NOTHING
    STAR_COMMENT  # a comment that may belong to SCIP-SDP's extensions
    ASTERISKS  # at the end of a dense line: either a comment, or a number that Fortran could not print
    # Warnings
    LOWER_TRIANGLE
    NON_BREAKING_SPACE
    UNSYMMETRIC
    # Errors
    TOO_FEW_WORDS
    TOO_MANY_WORDS
    BAD_INTEGER
    BAD_NUMBER
    BAD_MATRIX
    BAD_BLOCK
    BAD_INDEX
    OFF_DIAGONAL
    INDICATOR
    REPEATED
    SURPLUS


cdef struct Position:
    int32_t matrix
    int32_t block
    int32_t row
    int32_t col


cdef struct Entry:
    Position position
    double value
    uint32_t line  # counted from the start of the chunk


cdef struct Number:
    double value  # NaN where the word was no number
    uint32_t line
    uint32_t word


cdef struct Event:
    Fault fault
    uint32_t line
    uint32_t word  # which word of the line is to blame
    int64_t detail


@cython.final
cdef class Shape:
    """What the header says, and how the lines after it are to be read."""

    cdef int64_t variables, blocks
    cdef object size_array  # keeps `sizes` alive
    cdef const int32_t* sizes
    cdef bint is_dense, is_nag, has_fast_path
    cdef FindFields find_fields

    def __cinit__(self, int64_t variables, sizes, bint is_dense, bint is_nag, instruction_set, bint fast_path):
        cdef Int32s view = int32s_of(sizes)
        self.variables = variables
        self.size_array, self.sizes, self.blocks = sizes, view.data, view.count
        self.is_dense = is_dense
        self.is_nag = is_nag
        self.has_fast_path = fast_path and not is_dense
        self.find_fields = choose_finder(instruction_set)
