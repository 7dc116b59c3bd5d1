cimport cython
from libc.stdint cimport uint32_t

from mpsio._native.characters cimport ASCII_LIMIT
from mpsio._native.platform cimport Text

cdef extern from "field_finder.h" namespace "mpsio" nogil:
    cdef struct LineEnd:
        uint32_t offset
        uint32_t edges

    ctypedef uint32_t (*FindFields)(Text, uint32_t, uint32_t*, LineEnd*, uint32_t*) noexcept nogil


cdef enum:
    # Text is split a block at a time, so that the offsets are still in the first cache when they are used.
    BLOCK_SIZE = 4096
    BLOCK_ROOM = BLOCK_SIZE + 192


cdef struct Block:
    Text text
    uint32_t line_count
    uint32_t first_odd  # offset of the first byte that is not plain ASCII text; past the lines if none is
    # Line i is the bytes after ends[i].offset up to ends[i + 1].offset, its line end. Its words are
    # the (start, end) offset pairs in edges[ends[i].edges : ends[i + 1].edges]. ends[0] is (-1, 0).
    LineEnd ends[BLOCK_ROOM]
    uint32_t edges[BLOCK_ROOM]


@cython.final
cdef class Span:
    cdef Py_buffer view
    cdef Text start
    cdef Text end


cdef FindFields choose_finder(object instruction_set) except NULL


cdef inline Text split_block(Block* block, FindFields find, Text start, Text end) noexcept nogil:
    """Split the whole lines among the next BLOCK_SIZE bytes, and return where the next block starts.

    A longer line gives a block of no lines: the caller must step over it with `next_line`.
    """
    block.text = start
    block.ends[0].offset = <uint32_t>-1
    block.ends[0].edges = 0
    cdef uint32_t size = <uint32_t>min(end - start, <Py_ssize_t>BLOCK_SIZE)
    block.line_count = find(start, size, block.edges, block.ends + 1, &block.first_odd)
    return start + line_offset(block, block.line_count)


cdef inline uint32_t line_offset(const Block* block, uint32_t line) noexcept nogil:
    return block.ends[line].offset + 1


cdef inline bint is_plain(Text start, Text end) noexcept nogil:
    """Whether the bytes are all ASCII, with no control byte but tab, CR and LF."""
    while start < end:
        if start[0] >= ASCII_LIMIT or (start[0] < c' ' and start[0] not in b"\t\r\n"):
            return False
        start += 1
    return True


cdef inline Text line_end(Text start) noexcept nogil:
    """The first CR or LF from `start`. Every chunk ends in one."""
    while start[0] != c'\n' and start[0] != c'\r':
        start += 1
    return start


cdef inline Text next_line(Text start) noexcept nogil:
    """The start of the line after the one that holds `start`."""
    cdef Text end = line_end(start)
    return end + (2 if end[0] == c'\r' and end[1] == c'\n' else 1)
