# The fast path: parses the ordinary lines of the big sections into a chunk, on any thread.
#
# It reads a line only if the general path (general/grammar.pxi) would read it the same way and have nothing to
# say about it. Any other line ends the current stretch and is left in the gap before the next. So this code
# reports no errors, changes nothing outside its chunk, and may be thrown away.
#
# Uses the files that it includes, in their order. Gives `look_ahead`, which it offers to chunk.pyx. The whole is
# compiled once for each instruction set, as avx2.pyx, baseline.pyx and portable.pyx.

from libc.string cimport memcmp, memset

from mpsio._formats.mps.fast.chunk cimport (
    BATCH_BYTES,
    BOUND_LINES,
    COLUMN_LINES,
    NO_LINES,
    PLACE_SHIFT,
    PRODUCT_LINES,
    ROW_LINES,
    ROW_VALUE_LINES,
    LayoutCache,
    ParsedChunk,
    Spacing,
    offer_loop,
)
from mpsio._native.platform cimport Text
from mpsio._native.vectors cimport INSTRUCTION_SET

cdef extern from "always_inline.h":
    pass

include "../../../_native/name_search.pxi"
include "layouts.pxi"
include "lines.pxi"
include "cursor.pxi"
include "rows.pxi"
include "columns.pxi"
include "settings.pxi"
include "products.pxi"


cdef enum:
    # A setting must be able to hold the offset of a name on the last line.
    MAX_LOOK_AHEAD = 1 << (31 - PLACE_SHIFT)
    # An absent name wastes the rest of its batch. So batches start this small after one, and then double.
    SMALLEST_BATCH = 128


cdef Steps[<int>PRODUCT_LINES + 1] STEPS
STEPS[<int>ROW_LINES] = Steps(split_rows, resolve_nothing, close_plain_run)
STEPS[<int>COLUMN_LINES] = Steps(split_columns, resolve_rows, close_columns)
STEPS[<int>ROW_VALUE_LINES] = Steps(split_row_values, resolve_settings, close_plain_run)
STEPS[<int>BOUND_LINES] = Steps(split_bounds, resolve_settings, close_bounds)
STEPS[<int>PRODUCT_LINES] = Steps(split_products, resolve_products, close_plain_run)


cdef int look_ahead(ParsedChunk chunk, Text start, Text end) except -1 nogil:
    """Fill the chunk with runs from the whole lines in [start, end), as its view has them."""
    chunk.start, chunk.stop, chunk.runs.size = start, end, 0
    chunk.saw_odd_bytes = chunk.has_unnamed_lines = False
    if chunk.view.grammar == NO_LINES:
        return 0
    if memcmp(&chunk.layouts.spacing, &chunk.view.spacing, sizeof(Spacing)):
        memset(&chunk.layouts, 0, sizeof(LayoutCache))
        chunk.layouts.spacing = chunk.view.spacing

    cdef Py_ssize_t batch_size = BATCH_BYTES
    cdef Cursor cursor
    memset(&cursor, 0, sizeof(cursor))
    cursor.place = start
    if end - start > MAX_LOOK_AHEAD:
        end = start + MAX_LOOK_AHEAD
    while cursor.place < end:
        read_stretch(chunk, &cursor, end, &batch_size)
        if cursor.place < end and not step_over_line(chunk, &cursor):
            break
    chunk.stop = cursor.place
    return 0


cdef int read_stretch(ParsedChunk chunk, Cursor* cursor, Text end, Py_ssize_t* batch_size) except -1 nogil:
    """Read batch after batch, up to `end` or to a line that is left to the general path."""
    cdef const Steps* steps = &STEPS[<int>chunk.view.grammar]
    cdef bint is_fixed = chunk.view.spacing.is_fixed
    cdef Text limit, absent
    cursor.column.length = cursor.markers = 0
    cdef Cursor batch, stretch = cursor[0]
    while cursor.place < end:
        batch, limit = cursor[0], cursor.place + min(batch_size[0], end - cursor.place)
        steps.split(chunk, &stretch, cursor, before_comments(batch.place, limit) if is_fixed else limit)
        absent = steps.resolve(chunk, &batch, cursor)
        if absent != NULL:  # read the batch again, but only up to the line that has this name
            cursor[0], end, batch_size[0] = batch, start_of_line(absent, batch.place), SMALLEST_BATCH
        elif cursor.place < limit:
            break
        else:
            batch_size[0] = min(2 * batch_size[0], <Py_ssize_t>BATCH_BYTES)
    return steps.close(chunk, &stretch, cursor)


cdef bint step_over_line(ParsedChunk chunk, Cursor* cursor) noexcept nogil:
    """Leave a line in a gap. False if it may be a header, which makes looking further ahead pointless."""
    cdef Text start = cursor.place, first = first_word(start)
    cdef Line line = measure_odd_line(chunk, start)
    cursor.place = line.following
    cursor.line += 1
    if line.layout.word_count == 0 or (line.layout.word_count > 1 and first > start + chunk.view.spacing.indent):
        return True
    # Quadratic rows come as many short sections, and their headers change nothing here.
    return chunk.view.grammar == PRODUCT_LINES and first[0] == c'Q'


INSTRUCTIONS = INSTRUCTION_SET.decode()
offer_loop(INSTRUCTIONS, look_ahead)
