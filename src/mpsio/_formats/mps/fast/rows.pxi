# The fast path's loop over ROWS, LAZYCONS and USERCUTS. The general path reads the N rows.
#
# Uses lines.pxi and cursor.pxi. Gives the steps `split_rows` and `resolve_nothing`.

from libc.stdint cimport uint32_t

from mpsio._formats.mps.fast.chunk cimport BATCH_BYTES, BATCH_ROOM, ParsedChunk
from mpsio._native.buffers cimport resize
from mpsio._native.platform cimport Text, likely


cdef int split_rows(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor, Text limit) except -1 nogil:
    cdef NameList names
    open_names(chunk, cursor.items, BATCH_ROOM, BATCH_BYTES + LONGEST_LINE, &names)
    cdef char* letters = resize(chunk.items, cursor.items + BATCH_ROOM)
    cdef Text place = cursor.place
    cdef size_t row = cursor.items
    cdef uint32_t line_number = cursor.line
    cdef unsigned char letter
    cdef Line line
    while place < limit:
        line = measure_line(chunk, place)
        if likely(line.layout.forms & ROW_FORM):
            letter = word_of(place, line.layout, 0).text[0]
            if not (is_constraint_type(letter) and is_legal_name(chunk, word_of(place, line.layout, 1))):
                break
            letters[row] = letter
            list_name(names, row, field_of(place - names.origin, line.layout, 1))
            row += 1
        elif not is_empty(chunk, place, line):
            break
        place = line.following
        line_number += 1
    cursor.place, cursor.line, cursor.items = place, line_number, row
    return 0


cdef inline bint is_constraint_type(unsigned char letter) noexcept nogil:
    """Whether it is E, G or L. Their order in a file cannot be predicted, so this has no branch for each."""
    cdef uint32_t place = letter - c'E', types = 1 | 1 << (c'G' - c'E') | 1 << (c'L' - c'E')
    return place < 32 and types >> place & 1


cdef Text resolve_nothing(ParsedChunk chunk, const Cursor* batch, Cursor* cursor) noexcept nogil:
    return NULL
