# What the fast path made of one chunk, before the parser has checked it against the text before.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from mpsio._native.buffers cimport Buffer, append
from mpsio._native.fields cimport BLOCK_ROOM, Block, FindFields
from mpsio._native.names cimport Index, Word, name_at, word_at
from mpsio._native.platform cimport Text


cdef struct View:
    # What the fast path knows of the parser's state. Nothing that it points to changes any more.
    int64_t epoch
    Section section  # UNKNOWN turns the fast path off
    FindFields find_fields
    const Rules* rules
    uint32_t indent  # of the headers, in a wholly indented file
    bint aligned_only  # take only lines that keep to the fixed columns
    bint takes_tabs
    bint takes_blank_lines
    bint takes_needless_values
    bint takes_markers
    bint takes_unnamed_sets
    bint takes_blanks_in_names
    Index rows
    Index free_rows  # the N rows that stay out of the matrix
    Index columns
    Word objective  # empty if it has no row outside the matrix
    Word set_name


cdef struct Run:
    # Lines that the fast path took. Whatever lies between two runs is left to the general path.
    Text start
    Text end
    uint32_t line_count
    uint32_t first  # its items are first to first + count
    uint32_t count
    bint is_fragment  # COLUMNS: one column, as written, which may have more lines before or after
    bint has_cost  # of a fragment
    uint32_t marker_count  # each marker closes a column, and they begin and end integers in turn
    bint starts_marked  # a guess, which matters only if the run has markers


cdef struct Setting:
    # One value of RHS, RANGES or BOUNDS.
    double value
    int32_t position
    uint32_t place_and_type  # the name's offset in the chunk's text << TYPE_BITS | the BoundType


cdef struct Product:
    # One entry of a quadratic section.
    double value
    int32_t first
    int32_t second
    uint32_t line  # within its run


cdef struct Query:
    uint32_t hash
    uint32_t place  # the slot to probe from


cdef struct Queue:
    # The look-ups that a block will make in a large table.
    Query queries[BLOCK_ROOM]
    uint32_t numbers[BLOCK_ROOM]  # of a word's query, by the word's first edge


cdef enum:
    TYPE_BITS = 4


# A few parsed chunks are kept between reads. The page faults of new ones would take a tenth of a small file's time.
cdef Py_ssize_t MOST_SPARES = 8
cdef size_t LARGEST_SPARE = 1 << 20
cdef list spares = []


cdef ParsedChunk take_spare():
    return spares.pop() if spares else ParsedChunk()


cdef int keep_spare(ParsedChunk chunk) except -1:
    """No thread may use the chunk any more, and its copies must have been carried out."""
    cdef size_t size = (
        chunk.runs.capacity + chunk.items.capacity + chunk.names.capacity + chunk.places.capacity
        + chunk.name_offsets.capacity + chunk.entry_offsets.capacity + chunk.rows.capacity + chunk.values.capacity
        + chunk.scratch.capacity + chunk.copies.capacity
    )
    if size <= LARGEST_SPARE and len(spares) < MOST_SPARES:
        spares.append(chunk)
    return 0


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
    cdef Buffer scratch
    cdef Buffer copies  # from this chunk to the result, once it is committed

    cdef Block block
    cdef Queue queue

    def __cinit__(self):
        self.runs = Buffer.__new__(Buffer)
        self.items = Buffer.__new__(Buffer)
        self.names = Buffer.__new__(Buffer)
        self.marked = Buffer.__new__(Buffer)
        self.places = Buffer.__new__(Buffer)
        self.name_offsets = Buffer.__new__(Buffer)
        self.entry_offsets = Buffer.__new__(Buffer)
        self.rows = Buffer.__new__(Buffer)
        self.values = Buffer.__new__(Buffer)
        self.scratch = Buffer.__new__(Buffer)
        self.copies = Buffer.__new__(Buffer)

    cdef int clear(self, Text start) except -1 nogil:
        """Begin anew, but keep the memory."""
        cdef uint32_t zero = 0
        self.start = self.stop = start
        self.saw_odd_bytes = self.has_unnamed_lines = False
        self.runs.size = self.items.size = self.names.size = self.marked.size = self.places.size = 0
        self.name_offsets.size = self.entry_offsets.size = self.rows.size = self.values.size = 0
        append(self.name_offsets, &zero, sizeof(zero))
        append(self.entry_offsets, &zero, sizeof(zero))
        return 0


cdef inline int type_of(const Setting* setting) noexcept nogil:
    return setting.place_and_type & ((1 << TYPE_BITS) - 1)


cdef inline Word name_of(ParsedChunk chunk, const Setting* setting) noexcept nogil:
    """A setting's name, as it stands in the text."""
    cdef const Index* index = &chunk.view.columns if chunk.view.section == Section.BOUNDS else &chunk.view.rows
    return word_at(chunk.start + <size_t>(setting.place_and_type >> TYPE_BITS), name_at(index, setting.position).length)


cdef inline Word declared_name(ParsedChunk chunk, size_t item) noexcept nogil:
    """The name of a row or column of the chunk, as it stands in the text."""
    cdef const uint32_t* offsets = <uint32_t*>chunk.name_offsets.data + item
    return word_at(chunk.start + (<uint32_t*>chunk.places.data)[item], offsets[1] - offsets[0])
