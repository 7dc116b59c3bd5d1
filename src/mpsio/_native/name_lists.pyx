"""Work on many names at once. Name `i` is the UTF-8 text data[offsets[i]:offsets[i + 1]]."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from mpsio._native.names cimport NameTable, find, word_at
from mpsio._native.platform cimport PADDING
from mpsio._native.views cimport Bytes, Int64s, bytes_of, int64s_of

import numpy as np

cdef enum:
    # Only so many bytes of two names are compared for likeness, which bounds the time for each name.
    MOST_COMPARED = 64


cdef struct Packed:
    const char* text
    const int64_t* offsets
    int64_t count


cdef Packed packed(data, offsets) except *:
    cdef Bytes text = bytes_of(data)
    cdef Int64s ends = int64s_of(offsets)
    cdef int64_t i
    cdef bint is_valid = ends.count and ends.data[0] >= 0 and ends.data[ends.count - 1] <= text.count
    for i in range(1, ends.count):
        is_valid &= ends.data[i - 1] <= ends.data[i]
    if not is_valid:
        raise ValueError("name offsets must ascend within the text")
    return Packed(<const char*>text.data, ends.data, ends.count - 1)


cdef inline int64_t length_of(Packed names, int64_t i) noexcept nogil:
    return names.offsets[i + 1] - names.offsets[i]


def to_strings(data, offsets):
    """The names as a list of strings."""
    cdef Packed names = packed(data, offsets)
    cdef int64_t i
    return [PyUnicode_DecodeUTF8(names.text + names.offsets[i], length_of(names, i), NULL) for i in range(names.count)]


def take(data, offsets, positions):
    """The data and the offsets of the names at these positions. The time depends on their number alone."""
    cdef Bytes text = bytes_of(data)
    cdef Int64s ends = int64s_of(offsets), chosen = int64s_of(positions)
    new_offsets = np.zeros(chosen.count + 1, np.int64)
    cdef int64_t* starts = int64s_of(new_offsets).data
    cdef int64_t k, i
    for k in range(chosen.count):
        i = chosen.data[k]
        if not (0 <= i < ends.count - 1 and 0 <= ends.data[i] <= ends.data[i + 1] <= text.count):
            raise ValueError(f"name {i} does not lie within the text")
        starts[k + 1] = starts[k] + ends.data[i + 1] - ends.data[i]
    new_data = np.empty(starts[chosen.count], np.uint8)
    cdef uint8_t* target = bytes_of(new_data).data
    for k in range(chosen.count):
        memcpy(target + starts[k], text.data + ends.data[chosen.data[k]], starts[k + 1] - starts[k])
    return new_data, new_offsets


def find_all(NameTable table not None, data, offsets):
    """Where each of the names first stands in the table, or -1."""
    padded = np.concatenate((data, np.zeros(<int>PADDING, np.uint8)))  # a look-up loads whole words
    cdef Packed names = packed(padded[:len(data)], offsets)
    positions = np.empty(names.count, np.int64)
    cdef int64_t* found = int64s_of(positions).data
    cdef int64_t i
    for i in range(names.count):
        found[i] = find(&table.index, word_at(<const uint8_t*>names.text + names.offsets[i], length_of(names, i)))
    return positions


cdef inline char lower_case(char letter) noexcept nogil:
    return letter + (c'a' - c'A') if c'A' <= letter <= c'Z' else letter


cdef int edit_distance(const char* a, int a_length, const char* b, int b_length, int limit) noexcept nogil:
    """Levenshtein's distance, whatever the case of the letters, or `limit` if it is no less than that."""
    cdef int[MOST_COMPARED + 1] row
    cdef int i, j, diagonal, replaced, least
    for j in range(b_length + 1):
        row[j] = j
    for i in range(a_length):
        diagonal = row[0]
        least = row[0] = i + 1
        for j in range(b_length):
            replaced = diagonal + (lower_case(a[i]) != lower_case(b[j]))
            diagonal = row[j + 1]
            row[j + 1] = min(replaced, diagonal + 1, row[j] + 1)
            least = min(least, row[j + 1])
        if least >= limit:
            return limit
    return min(row[b_length], limit)


def nearest(data, offsets, bytes name not None):
    """The position of the first name that the fewest edits turn into this one, or -1 if there are no names."""
    cdef Packed names = packed(data, offsets)
    cdef int length = min(len(name), <Py_ssize_t>MOST_COMPARED), fewest = MOST_COMPARED + 1, other_length, edits
    cdef int64_t i, best = -1
    for i in range(names.count):
        other_length = min(length_of(names, i), <int64_t>MOST_COMPARED)
        edits = edit_distance(name, length, names.text + names.offsets[i], other_length, fewest)
        if edits < fewest:
            best, fewest = i, edits
    return best
