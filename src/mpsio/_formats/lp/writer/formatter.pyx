"""The compiled part of the LP writer. Its source files are compiled as one module."""

cimport cython
from libc.math cimport INFINITY, fabs, isinf, signbit
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset, strlen

from mpsio._native.buffers cimport Buffer, append, extend, room
from mpsio._native.characters cimport (
    ASCII_LIMIT, CASE_BIT, LETTER_BITS, LONGEST_CHARACTER, character_length, is_later_byte, no_break_space_length
)
from mpsio._native.names cimport ABSENT, Index, NameTable, Word, name_at, spells, word_at
from mpsio._native.numbers cimport NUMBER_ROOM, put_integer, put_number
from mpsio._native.platform cimport EIGHT_ONES, EIGHT_TOP_BITS, Text, load64, prefetch, trailing_zeros
from mpsio._native.views cimport Bytes, Integers, bytes_of, doubles_of, int64s_of, integers_of, item

import numpy as np

from mpsio._native import array_checks

include "../../formatting.pxi"
include "../sections.pxi"
include "../grammar/characters.pxi"
include "names.pxi"
include "columns.pxi"
include "rows.pxi"
