# The fast path's loop over the quadratic sections, each of whose values becomes a `Product`.
#
# Uses lines.pxi, cursor.pxi and name_search.pxi. Gives the steps `split_products` and `resolve_products`.

from libc.stdint cimport uint32_t

from mpsio._formats.mps.fast.chunk cimport BATCH_ROOM, LineLayout, ParsedChunk
from mpsio._native.assembly cimport Product
from mpsio._native.buffers cimport resize
from mpsio._native.platform cimport Text, likely


cdef int split_products(ParsedChunk chunk, const Cursor* stretch, Cursor* cursor, Text limit) except -1 nogil:
    cdef Product* products = <Product*>resize(chunk.items, (cursor.items + BATCH_ROOM) * sizeof(Product))
    cdef Text place = cursor.place
    cdef uint32_t line_in_run = cursor.line - stretch.line
    cdef size_t count = 0
    cdef Line line
    products += cursor.items
    while place < limit:
        line = measure_line(chunk, place)
        if likely(line.layout.forms & PAIRS_FORM):
            if not read_products(chunk, place, line.layout, line_in_run, count, products):
                break
            count += line.layout.pair_count
        elif not is_empty(chunk, place, line):
            break
        place = line.following
        line_in_run += 1
    cursor.place, cursor.line = place, stretch.line + line_in_run
    cursor.items += count
    return 0


cdef inline bint read_products(
    ParsedChunk chunk, Text start, const LineLayout* layout, uint32_t line_in_run, size_t number, Product* products
) noexcept nogil:
    cdef uint32_t word = 1, offset = start - chunk.start
    while word < layout.word_count:
        chunk.batch.first_names[number] = field_of(offset, layout, 0)
        chunk.batch.names[number] = field_of(offset, layout, word)
        products[number].line = line_in_run
        if not read_value(chunk, start, layout, word + 1, &products[number].value):
            return False
        number += 1
        word += 2
    return True


cdef Text resolve_products(ParsedChunk chunk, const Cursor* batch, Cursor* cursor) noexcept nogil:
    cdef Product* products = <Product*>chunk.items.data + batch.items
    cdef size_t i, count = cursor.items - batch.items
    cdef Search search = search_for(chunk, chunk.batch.first_names, count, chunk.batch.positions)
    find_all_in_order(&chunk.view.columns, &search, &cursor.last_first_found)
    if search.missing_count:
        return first_missing(&search)
    for i in range(count):
        products[i].first = chunk.batch.positions[i]
    search.names = chunk.batch.names
    find_all_in_order(&chunk.view.columns, &search, &cursor.last_found)
    for i in range(count):
        products[i].second = chunk.batch.positions[i]
    return first_missing(&search)
