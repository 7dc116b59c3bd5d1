# The loop over lines of numbers, which SDPA, QPLIB and CBF share. It is included, and so compiled, in each parser.
#
# A plain line is up to four unsigned integers and then a decimal, with blanks between them and nothing else.
#
# Uses `ParsedChunk`, with its methods `make_room`, `take_plain_line` and `take_other_line`, and the constant
# FEWEST_PLAIN_WORDS, from the module that includes this. Gives `read_lines`.

from libc.stdint cimport int32_t, int64_t, uint32_t

from mpsio._native.fields cimport Block, FindFields, line_offset, next_line, split_block
from mpsio._native.numbers cimport parse_decimal, parse_short_integer
from mpsio._native.platform cimport Text


cdef enum:
    MOST_INDICES = 4


cdef struct PlainLine:
    int32_t indices[MOST_INDICES]
    double value
    uint32_t index_count


cdef inline bint parse_plain_index(Text text, const uint32_t* edges, uint32_t i, PlainLine* line) noexcept nogil:
    """True also if the line has no such index."""
    if i >= line.index_count:
        return True
    line.indices[i] = parse_short_integer(text + edges[2 * i], edges[2 * i + 1] - edges[2 * i])
    return line.indices[i] >= 0


cdef inline bint parse_plain_line(Text text, const uint32_t* edges, uint32_t words, PlainLine* line) noexcept nogil:
    """The indices are spelt out, because the compiler would not unroll a loop over them."""
    line.index_count = words - 1
    cdef const uint32_t* last = edges + 2 * line.index_count
    return (
        parse_plain_index(text, edges, 0, line) and parse_plain_index(text, edges, 1, line)
        and parse_plain_index(text, edges, 2, line) and parse_plain_index(text, edges, 3, line)
        and parse_decimal(text + last[0], last[1] - last[0], &line.value)
    )


cdef int read_lines(ParsedChunk chunk, FindFields find_fields, Text start, Text end) except -1 nogil:
    """Hand the chunk each line in turn. Without `find_fields`, no line counts as plain."""
    cdef Block block
    cdef PlainLine plain
    cdef uint32_t line, edge, words
    cdef Text text
    while start < end:
        block.line_count = 0
        if find_fields != NULL:
            start = split_block(&block, find_fields, start, end)
        chunk.make_room(block.line_count + 1)
        if block.line_count == 0:
            chunk.take_other_line(start)
            start = next_line(start)
        for line in range(block.line_count):
            text, edge = block.text + line_offset(&block, line), block.ends[line].edges
            words = (block.ends[line + 1].edges - edge) // 2
            if not (
                block.ends[line + 1].offset < block.first_odd and FEWEST_PLAIN_WORDS <= words <= MOST_INDICES + 1
                and parse_plain_line(block.text, block.edges + edge, words, &plain)
                and chunk.take_plain_line(&plain, text)
            ):
                chunk.take_other_line(text)
    return 0
