"""The compiled part of the LP reader. Its source files are compiled as one, so that their small steps inline.

The grammar is a state machine that takes one token at a time, and can stop between any two. It turns a chunk into
a list of mentions (a name and a number each) and a list of events, and changes nothing else. So any thread can run
it from a guessed state. Wherever it can, the fast path takes a run of ordinary statements in its place, and turns
them into arrays. The store then applies the lists and the runs in file order.

A struct must be declared before it is used, which gives the order of the files.
"""

cimport cython
from libc.math cimport INFINITY, copysign, fabs, isfinite, isinf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from mpsio._native.assembly cimport OBJECTIVE_OWNER, Groups, QuadraticTerms
from mpsio._native.buffers cimport (
    SHIFTED_TO_64, Buffer, append, carry_out, catch_up, count_of, extend, pin_targets, postpone, resize, room
)
from mpsio._native.caller cimport poll_at_step, poll_signals
from mpsio._native.characters cimport (
    ASCII_LIMIT, CASE_BIT, LETTER_BITS, LONGEST_CHARACTER, character_length, no_break_space_length
)
from mpsio._native.fields cimport line_end, next_line
from mpsio._native.names cimport (
    COPIED_PIECE, Counter, NameTable, Wanted, copy_word, find_added, find_numbered, spells, word_at
)
from mpsio._native.numbers cimport (
    NOT_A_NUMBER, NUMBER_ROOM, SIGNS, NumberCache, parse_decimal, parse_number, put_integer, recall_decimal
)
from mpsio._native.pipeline cimport ChunkParser, Task, Team
from mpsio._native.platform cimport EIGHT_ONES, EIGHT_TOP_BITS, GOLDEN, leading_zeros, load64
from mpsio._native.report cimport KeptLine, Reporter, is_reported
from mpsio._native.vectors cimport WINDOW, bytes_above, bytes_below, bytes_equal

from numpy import float64, int32, int64, uint8, uint32

from mpsio._base.tuning import tuning
from mpsio._formats.arrays import ModelArrays

cdef extern from "always_inline.h":
    pass

include "../../_native/name_search.pxi"
include "sections.pxi"
include "terms.pxi"

include "fast/runs.pxi"
include "grammar/chunk.pxi"
include "grammar/characters.pxi"
include "grammar/tokens.pxi"
include "grammar/keywords.pxi"
include "grammar/expressions.pxi"
include "grammar/declarations.pxi"
include "grammar/lines.pxi"
include "grammar/guess.pxi"

include "fast/words.pxi"
include "fast/statements.pxi"
include "fast/repeats.pxi"
include "fast/batches.pxi"

include "store/faults.pxi"
include "store/headers.pxi"
include "store/column_names.pxi"
include "store/bounds.pxi"
include "store/rows.pxi"
include "store/transpose.pxi"
include "store/store.pxi"

include "driver.pxi"
