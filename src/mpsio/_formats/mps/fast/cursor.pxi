# The state of one look ahead, and the steps that several grammars share.
#
# Uses `Search` from name_search.pxi. Gives `Cursor`, `Steps`, `add_run`, `close_plain_run`, `NameList`, `open_names`,
# `list_name`, `is_legal_name`, `search_for` and `first_missing`.

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memcpy

from mpsio._formats.mps.fast.chunk cimport ParsedChunk, Run
from mpsio._formats.mps.syntax cimport consists_of
from mpsio._native.buffers cimport append, resize
from mpsio._native.names cimport Field, Word
from mpsio._native.platform cimport Text, unlikely


cdef enum:
    COPIED_PIECE = 32  # names are copied in pieces of this size, which the padding allows


cdef struct Cursor:
    # A point between two lines, with the counts of all that the chunk holds before it.
    Text place
    uint32_t line
    uint32_t items
    uint32_t entries
    # These concern the current stretch of COLUMNS.
    Word column  # the name on the last line; empty at the start, and after a marker
    uint32_t markers
    bint starts_marked
    # The positions of the names that were last found in order.
    int64_t last_found
    int64_t last_first_found


cdef struct Steps:
    # How the lines of one grammar are read. A stretch is a series of batches, which ends at a line that is refused.
    # Splits the lines that start before `limit` into items, or stops at one that it refuses. `stretch` is the start.
    int (*split)(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor, Text limit) except -1 nogil
    # Looks up the names of the batch between two cursors. Returns the first that is absent, or NULL.
    Text (*resolve)(ParsedChunk chunk, const Cursor* batch, Cursor* cursor) noexcept nogil
    # Makes runs of the stretch between two cursors.
    int (*close)(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor) except -1 nogil


cdef inline int add_run(ParsedChunk chunk, const Run* run) except -1 nogil:
    return append(chunk.runs, run, sizeof(Run)) if run.count else 0


cdef int close_plain_run(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor) except -1 nogil:
    cdef Run run = Run(
        start=stretch.place, end=cursor.place, line_count=cursor.line - stretch.line,
        first=stretch.items, count=cursor.items - stretch.items,
        is_fragment=False, has_cost=False, marker_count=0, starts_marked=False,
    )
    return add_run(chunk, &run)


cdef struct NameList:
    # The chunk's arrays of declared names, while they are being extended.
    Text origin
    char* text
    uint32_t* offsets
    uint32_t* places


cdef inline int open_names(
    ParsedChunk chunk, size_t count, size_t more, size_t more_text, NameList* names
) except -1 nogil:
    """Make room for `more` names after the first `count`."""
    names.origin = chunk.start
    names.offsets = <uint32_t*>resize(chunk.name_offsets, (count + more + 1) * sizeof(uint32_t))
    names.offsets[0] = 0
    names.text = resize(chunk.names, names.offsets[count] + more_text + COPIED_PIECE)
    names.places = <uint32_t*>resize(chunk.places, (count + more + 1) * sizeof(uint32_t))
    return 0


cdef inline void list_name(NameList names, size_t item, Field name) noexcept nogil:
    cdef uint32_t offset = names.offsets[item]
    cdef Text source = names.origin + name.offset
    cdef size_t copied = COPIED_PIECE
    memcpy(names.text + offset, source, COPIED_PIECE)
    while unlikely(copied < name.length):
        memcpy(names.text + offset + copied, source + copied, COPIED_PIECE)
        copied += COPIED_PIECE
    names.places[item] = name.offset
    names.offsets[item + 1] = offset + name.length


cdef inline bint is_legal_name(ParsedChunk chunk, Word name) noexcept nogil:
    return not unlikely(chunk.view.name_characters != NULL) or consists_of(name, chunk.view.name_characters)


cdef inline Search search_for(ParsedChunk chunk, const Field* names, size_t count, int32_t* positions) noexcept nogil:
    return Search(
        text=chunk.start, names=names, count=count, positions=positions, missing=&chunk.batch.missing[0],
        missing_count=0,
    )


cdef inline Text first_missing(const Search* search) noexcept nogil:
    return search.text + search.names[search.missing[0]].offset if search.missing_count else NULL
