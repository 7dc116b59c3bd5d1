# The loop over lines of numbers, which SDPA, QPLIB and CBF share. It is included, and so compiled, in each parser.
#
# A plain line is up to four unsigned integers and then a decimal, with blanks between them and nothing else.
#
# Uses `ParsedChunk`, with its methods `make_room`, `take_plain_line` and `take_other_line`, from the module that
# includes this. Gives `read_lines`.

from libc.stdint cimport int32_t, int64_t, uint32_t

from mpsio._native.fields cimport Block, FindFields, line_offset, next_line, split_block
from mpsio._native.numbers cimport NumberCache, parse_short_integer, recall_decimal
from mpsio._native.platform cimport Text


cdef enum:
    MOST_INDICES = 4


cdef struct PlainLine:
    int32_t indices[MOST_INDICES]
    double value
    uint32_t index_count


cdef inline bint parse_plain_line(
    Text text, const uint32_t* edges, uint32_t words, NumberCache* numbers, PlainLine* line
) noexcept nogil:
    cdef int64_t index, all_bits = 0
    cdef uint32_t i
    if not 0 < words <= MOST_INDICES + 1:
        return False
    line.index_count = words - 1
    for i in range(words - 1):
        index = parse_short_integer(text + edges[0], edges[1] - edges[0])
        line.indices[i] = index
        all_bits |= index
        edges += 2
    return all_bits >= 0 and recall_decimal(numbers, text + edges[0], edges[1] - edges[0], &line.value)


cdef int read_lines(
    ParsedChunk chunk, FindFields find_fields, NumberCache* numbers, Text start, Text end
) except -1 nogil:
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
                block.ends[line + 1].offset < block.first_odd
                and parse_plain_line(block.text, block.edges + edge, words, numbers, &plain)
                and chunk.take_plain_line(&plain, text)
            ):
                chunk.take_other_line(text)
    return 0
