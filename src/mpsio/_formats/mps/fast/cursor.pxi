# The state of one look ahead, and the steps that write to its chunk.

from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memcpy

from mpsio._native.buffers cimport append
from mpsio._native.fields cimport Block, line_offset
from mpsio._native.names cimport Word
from mpsio._native.platform cimport Text


cdef enum:
    CLOSED = 1 << 30  # no name is so long
    WIDE_COPY = 48  # names are copied in pieces of this size, which the padding allows


cdef struct Mark:
    # A point between two lines.
    Text text
    uint32_t line
    uint32_t item
    uint32_t markers  # how many were taken before it
    bint is_marked


cdef struct Column:
    # The column whose lines are being read. It is the chunk's last item.
    Word name  # empty after a gap, and of the length CLOSED after a marker
    Mark start
    int32_t last_row
    bint is_settled  # its rows ascend, and it has no zeros
    bint has_cost
    bint is_first  # since the last gap: its lines may have begun earlier


cdef struct Cursor:
    Mark run_start
    uint32_t lines_before  # this block
    uint32_t items
    uint32_t entries
    uint32_t markers
    bint has_seen_marker
    bint is_marked  # as the last marker said
    bint next_marking  # what it will be after the line that is being stepped over
    char* marked
    Text origin
    char* item_data
    char* names
    uint32_t* places
    uint32_t* name_offsets
    uint32_t* entry_offsets
    int32_t* rows
    double* values
    Column column
    Follower names_in_order
    Follower partners


cdef inline Mark mark(const Cursor* cursor, Text text, uint32_t line) noexcept nogil:
    return Mark(text, cursor.lines_before + line, cursor.items, cursor.markers, cursor.is_marked)


cdef inline Mark mark_at(const Cursor* cursor, const Block* block, uint32_t line) noexcept nogil:
    return mark(cursor, block.text + line_offset(block, line), line)


cdef inline int add_run(ParsedChunk chunk, Mark start, Mark end, bint is_fragment, bint has_cost) except -1 nogil:
    cdef Run run = Run(
        start.text, end.text, end.line - start.line, start.item, end.item - start.item, is_fragment, has_cost,
        end.markers - start.markers, start.is_marked,
    )
    return append(chunk.runs, &run, sizeof(run)) if run.count else 0


cdef inline void add_name(Cursor* cursor, Word name) noexcept nogil:
    cdef uint32_t offset = cursor.name_offsets[cursor.items]
    cdef size_t copied = WIDE_COPY
    memcpy(cursor.names + offset, name.text, WIDE_COPY)
    while copied < name.length:
        memcpy(cursor.names + offset + copied, name.text + copied, WIDE_COPY)
        copied += WIDE_COPY
    cursor.places[cursor.items] = name.text - cursor.origin
    cursor.items += 1
    cursor.name_offsets[cursor.items] = offset + name.length
