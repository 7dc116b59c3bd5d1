"""The compiled part of the SDPA reader and writer. Its source files are compiled as one module.

A struct must be declared before it is used, which gives the order of the files.
"""

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.math cimport NAN, isfinite
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memset

from mpsio._native.buffers cimport Buffer, count_of, extend, room
from mpsio._native.characters cimport is_letter, no_break_space_length, text_spells
from mpsio._native.fields cimport Span, choose_finder, line_end
from mpsio._native.names cimport Word, word_at
from mpsio._native.numbers cimport NUMBER_ROOM, parse_integer, parse_number, put_integer, put_number
from mpsio._native.pipeline cimport ChunkParser
from mpsio._native.platform cimport GOLDEN, PADDING, Text, multiply_fold, prefetch
from mpsio._native.views cimport Doubles, Int32s, Integers, doubles_of, int32s_of, integers_of, item

from os import urandom

from numpy import float64, int32

from mpsio._formats.sdpa.records import Entries, LineFault

cdef extern from "always_inline.h":
    pass

include "../../_native/number_lines.pxi"
include "terms.pxi"
include "words.pxi"
include "header_lines.pxi"
include "chunk.pxi"
include "store.pxi"
include "driver.pxi"
include "entry_writer.pxi"
