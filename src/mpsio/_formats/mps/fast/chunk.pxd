# What the parser tells the fast path, and what it gets back for one chunk.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t, uint8_t

from mpsio._formats.mps.syntax cimport Effect
from mpsio._native.buffers cimport Buffer
from mpsio._native.names cimport Field, Index, Word, name_at, word_at
from mpsio._native.numbers cimport NumberCache
from mpsio._native.platform cimport Text


cdef enum:
    MOST_WORDS = 5  # on a line that the fast path reads
    LAYOUT_BITS = 9  # a table of layouts has 2 ** LAYOUT_BITS entries
    # A batch is the lines that start within so many bytes, which stay in the first cache while it is worked on.
    BATCH_BYTES = 8192
    BATCH_ROOM = BATCH_BYTES // 4 + 2  # no name or entry takes fewer than four bytes of text
    # The low bits of `Setting.place_and_type`.
    TYPE_MASK = 15
    IS_ROUTINE = 16  # if no earlier run has bounded its column, this bound needs no remark and no later check
    PLACE_SHIFT = 5


cdef enum Grammar:
    # The kinds of data line, each with a loop of its own.
    NO_LINES  # the fast path is off
    ROW_LINES
    COLUMN_LINES
    ROW_VALUE_LINES  # RHS and RANGES
    BOUND_LINES
    PRODUCT_LINES  # the quadratic sections


cdef struct Spacing:
    # All that the reading of a line's layout depends on, besides the layout itself.
    uint32_t indent  # of the headers, in a wholly indented file
    bint is_fixed  # only lines that keep to the fixed columns are read
    bint joins_names  # words that share a name field are one name


cdef struct BoundRules:
    const Effect* effects  # by BoundType
    uint32_t types  # a bit for each BoundType that is allowed
    double default_lower
    double default_upper
    double infinity
    double least_upper  # a lower one may change the lower bound too


cdef struct View:
    # What the fast path knows of the parser's state. Nothing that it points to changes any more.
    int64_t epoch
    Grammar grammar
    Spacing spacing
    # Each of these is true if the general path has nothing to say about such a line.
    bint accepts_tabs
    bint accepts_blank_lines
    bint accepts_needless_values
    bint accepts_huge_numbers
    bint accepts_markers
    bint accepts_unnamed_sets
    const uint8_t* name_characters  # NULL if a name may hold any
    BoundRules bounds
    Index rows
    Index free_rows  # the N rows that stay out of the matrix
    Index columns
    Word objective  # empty if it has no row outside the matrix
    Word set_name


cdef struct Run:
    # Lines that the fast path read. Whatever lies between two runs is a gap, which is left to the general path.
    Text start
    Text end
    uint32_t line_count
    uint32_t first  # its items are first to first + count
    uint32_t count
    bint is_fragment  # COLUMNS: one column, as written, which may have more lines before or after
    bint has_cost  # of a fragment
    uint32_t marker_count  # each marker closes a column, and they begin and end integers in turn
    bint starts_marked  # as its first marker implies; without markers, it means nothing


cdef struct Setting:
    # One value of RHS, RANGES or BOUNDS.
    double value
    int32_t position
    uint32_t place_and_type  # the name's offset in the chunk's text << PLACE_SHIFT | IS_ROUTINE | the BoundType


cdef struct LineLayout:
    # Where the words of a line lie, and the kinds of data line that it may therefore be.
    uint64_t masks[2]  # a bit for each byte of a word, among the first 128
    Field words[MOST_WORDS]
    int32_t lead  # a bit for each byte up to the blank after the first word, or -1 if there are too many
    uint8_t word_count  # zero for a blank line, and MOST_WORDS + 1 for any line that only the general path reads
    uint8_t pair_count  # half of that
    uint8_t forms


cdef struct LayoutCache:
    # All zeros is an empty cache. It stays valid from read to read, for as long as the spacing is the same.
    LineLayout narrow[1 << LAYOUT_BITS]  # lines of under 64 bytes
    LineLayout wide[1 << LAYOUT_BITS]  # lines of under 128
    LineLayout uncached  # the last longer line
    Spacing spacing


cdef struct Batch:
    # The names of a batch, which wait for their look-ups.
    Field names[BATCH_ROOM]
    Field first_names[BATCH_ROOM]  # of products
    int32_t positions[BATCH_ROOM]
    uint32_t missing[BATCH_ROOM]


@cython.final
cdef class ParsedChunk:
    cdef View view
    cdef Text start
    cdef Text stop  # where the look ahead ended: the end of the text, or of a line that may be a header
    cdef bint saw_odd_bytes
    cdef bint has_unnamed_lines  # they leave out the name of their set
    cdef Buffer runs
    cdef Buffer items  # ROWS: a type letter each. COLUMNS: a cost each. Else a Setting or a Product each
    # For each row or column; the last two have one more, for the end of the last item.
    cdef Buffer names
    cdef Buffer marked  # whether a column stands between integer markers
    cdef Buffer places  # of the name, from `start`
    cdef Buffer name_offsets
    cdef Buffer entry_offsets
    # For each entry of a column.
    cdef Buffer rows
    cdef Buffer values
    cdef Buffer copies  # from this chunk to the result, once it is committed

    # The fast path's own memory.
    cdef Buffer openings
    cdef Buffer scratch
    cdef LayoutCache layouts
    cdef NumberCache numbers
    cdef Batch batch


# Fills a chunk with runs from the whole lines in [start, end), as its view has them.
ctypedef int (*LookAhead)(ParsedChunk chunk, Text start, Text end) except -1 nogil

cdef int offer_loop(str instruction_set, LookAhead look_ahead) except -1
cdef LookAhead choose_loop(object instruction_set) except NULL
cdef ParsedChunk borrow_chunk()
cdef int return_chunk(ParsedChunk chunk) except -1


cdef inline int type_of(const Setting* setting) noexcept nogil:
    return setting.place_and_type & TYPE_MASK


cdef inline Word name_of(ParsedChunk chunk, const Setting* setting) noexcept nogil:
    """A setting's name, as it stands in the text."""
    cdef const Index* index = &chunk.view.columns if chunk.view.grammar == BOUND_LINES else &chunk.view.rows
    cdef size_t place = setting.place_and_type >> PLACE_SHIFT
    return word_at(chunk.start + place, name_at(index, setting.position).length)


cdef inline Word declared_name(ParsedChunk chunk, size_t item) noexcept nogil:
    """The name of a row or column of the chunk, as it stands in the text."""
    cdef const uint32_t* offsets = <uint32_t*>chunk.name_offsets.data + item
    return word_at(chunk.start + (<uint32_t*>chunk.places.data)[item], offsets[1] - offsets[0])


cdef inline size_t name_bytes_of(ParsedChunk chunk, const Run* run) noexcept nogil:
    cdef const uint32_t* offsets = <uint32_t*>chunk.name_offsets.data + run.first
    return offsets[run.count] - offsets[0]
