"""The compiled part of the MPS writer. Its source files are compiled as one module."""

cimport cython
from libc.math cimport INFINITY, signbit
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from mpsio._native.buffers cimport Buffer, append, extend, room
from mpsio._native.characters cimport DELETE_CHARACTER, FIRST_OF_TWO, NO_BREAK_SPACE, is_later_byte, text_spells
from mpsio._native.names cimport ABSENT, Index, NameTable, Word, name_at, word_at
from mpsio._native.numbers cimport FIELD_WIDTH, NUMBER_ROOM, put_in_field, put_integer, put_number
from mpsio._native.platform cimport Text, prefetch
from mpsio._native.views cimport Bytes, Doubles, Integers, bytes_of, doubles_of, int64s_of, integers_of, item

import numpy as np

from mpsio._native import array_checks

include "../../formatting.pxi"
include "names.pxi"
include "lines.pxi"
