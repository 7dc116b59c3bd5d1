"""The compiled part of the MPS reader. Its source files are compiled as one, so that their small steps inline.

The fast path is in modules of its own, in fast/.

A struct must be declared before it is used, which gives the order of the files. Functions and classes need not be.
"""

from mpsio._formats.mps.fast.chunk cimport ParsedChunk, Run
from mpsio._formats.mps.syntax cimport *

import numpy as np

cdef extern from "always_inline.h":
    pass

cdef object FLOAT = np.dtype(np.float64), BYTE = np.dtype(np.uint8)
cdef object INT32 = np.dtype(np.int32), UINT32 = np.dtype(np.uint32)

include "terms.pxi"

# The general path reads every other line, in order, and finds every fault.
include "general/words.pxi"
include "general/record.pxi"
include "general/cards.pxi"
include "general/grammar.pxi"
include "general/layout.pxi"
include "general/headers.pxi"
include "general/lines.pxi"

# The store applies what either path has read.
include "store/rows.pxi"
include "store/matrix.pxi"
include "store/bounds.pxi"
include "store/quadratic.pxi"
include "store/cones.pxi"
include "store/store.pxi"
include "store/apply.pxi"

include "driver.pxi"

# netlib's packed form is decoded into the same store.
include "packed/digits.pxi"
include "packed/unpacker.pxi"
include "packed/columns.pxi"
include "packed/driver.pxi"
