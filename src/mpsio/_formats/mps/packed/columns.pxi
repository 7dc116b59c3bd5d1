# The fast path of the packed form: decodes the whole, ordinary columns of a group of lines into one run.
# It reports nothing. It stops before the first column that is unusual or unfinished, which the unpacker then decodes.
#
# Uses digits.pxi, unpacker.pxi, assembly.pxd and fast/chunk.pxd. Gives `take_whole_columns`.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from mpsio._native.assembly cimport REPEATED_ROW, settle_column
from mpsio._native.buffers cimport count_of, resize
from mpsio._native.names cimport Word, same_word, word_at
from mpsio._native.platform cimport Text


cdef struct PackedColumn:
    int32_t* rows
    double* values
    double cost
    int64_t count  # of the entries that the matrix keeps
    int64_t listed  # of the entries in the file
    Text end  # where the name of the next column starts


cdef struct ColumnArrays:
    # The arrays of a ParsedChunk that a run of columns fills.
    int32_t* rows
    double* values
    char* names
    double* costs
    uint32_t* places
    uint32_t* name_offsets
    uint32_t* entry_offsets


cdef inline Word plain_name(Text start) noexcept nogil:
    """The rest of the line. It has no length unless it is all ASCII, with no blanks."""
    cdef Text end = start
    while c' ' < end[0] <= c'~':
        end += 1
    return word_at(start, end - start if end[0] == c'\n' or end[0] == c'\r' else 0)


cdef inline bint take_column_entries(Unpacker unpacker, Text place, PackedColumn* column) except -1 nogil:
    """Decode and sort a column's entries. False if it is unusual, or does not end in this group."""
    cdef const int32_t* row_places = <int32_t*>unpacker.row_places.data
    cdef const double* table = <double*>unpacker.table.data
    cdef size_t row_count = count_of(unpacker.row_places, sizeof(int32_t))
    cdef size_t table_size = count_of(unpacker.table, sizeof(double))
    cdef Text end = unpacker.group_end
    cdef int32_t row, last_row = -1
    cdef int64_t index, count = 0, listed = 0
    cdef double value
    cdef bint has_cost = False, is_settled = True
    column.cost = 0
    while True:
        place += place[0] == c'\n' or place[0] == c'\r'
        if place >= end:
            return False
        index = take_index(&place)
        if index == 0:
            break
        if <uint64_t>(index - 1) >= row_count:
            return False
        place += place[0] == c'\n' or place[0] == c'\r'
        if place >= end or not take_packed_number(&place, table, table_size, &value):
            return False
        row = row_places[index - 1]
        listed += 1
        if row >= 0:
            column.rows[count], column.values[count] = row, value
            count += 1
            is_settled &= (row > last_row) & (value != 0)
            last_row = row
        elif row == unpacker.objective_place:
            if has_cost:
                return False
            column.cost, has_cost = value, True
    if not is_settled:
        count = settle_column(column.rows, column.values, count, unpacker.chunk.scratch)
    column.count, column.listed = count, listed
    column.end = place
    return count != REPEATED_ROW


cdef Text take_whole_columns(Unpacker unpacker, Text start) except NULL nogil:
    """Store columns from the name that starts here. Returns where the name of the first that is left starts."""
    cdef ColumnArrays room
    cdef PackedColumn column
    cdef Word next_name, name = plain_name(start)
    cdef uint32_t count = 0
    cdef size_t i
    if not name.length or unpacker.store.matrix.continues(name):
        return start
    make_room(unpacker.chunk, start, unpacker.group_end, &room)
    while True:
        column.rows = room.rows + room.entry_offsets[count]
        column.values = room.values + room.entry_offsets[count]
        if not take_column_entries(unpacker, name.text + name.length, &column) or column.listed >= unpacker.left:
            break
        next_name = plain_name(column.end)
        if not next_name.length or same_word(next_name, name):  # the column may go on under the same name
            break
        for i in range(name.length):
            room.names[room.name_offsets[count] + i] = name.text[i]
        room.places[count], room.costs[count] = name.text - start, column.cost
        room.name_offsets[count + 1] = room.name_offsets[count] + name.length
        room.entry_offsets[count + 1] = room.entry_offsets[count] + column.count
        unpacker.left -= column.listed
        count += 1
        name = next_name
    if count:
        unpacker.store_columns(Run(
            start=start, end=name.text, line_count=0, first=0, count=count, is_fragment=False, has_cost=False,
            marker_count=0, starts_marked=False,
        ))
    return name.text


cdef inline int make_room(ParsedChunk chunk, Text start, Text end, ColumnArrays* room) except -1 nogil:
    """Make room for all that the text could hold: an entry takes two bytes or more, and each name ends a line."""
    cdef size_t entries = (end - start) // 2 + 1, columns = GROUP_SIZE + 1
    chunk.start = start
    room.rows = <int32_t*>resize(chunk.rows, entries * sizeof(int32_t))
    room.values = <double*>resize(chunk.values, entries * sizeof(double))
    room.names = resize(chunk.names, end - start)
    room.costs = <double*>resize(chunk.items, columns * sizeof(double))
    room.places = <uint32_t*>resize(chunk.places, columns * sizeof(uint32_t))
    room.name_offsets = <uint32_t*>resize(chunk.name_offsets, columns * sizeof(uint32_t))
    room.entry_offsets = <uint32_t*>resize(chunk.entry_offsets, columns * sizeof(uint32_t))
    room.name_offsets[0] = room.entry_offsets[0] = 0
    return 0
