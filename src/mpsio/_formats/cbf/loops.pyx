"""The compiled loops of the CBF reader and writer. Its source files are compiled as one module."""

from libc.math cimport floor
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.string cimport memcmp, memcpy
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from mpsio._native.buffers cimport Buffer, append, resize, room
from mpsio._native.numbers cimport NUMBER_ROOM, put_integer, put_number
from mpsio._native.views cimport (
    Bytes,
    Doubles,
    Int32s,
    Int64s,
    Integers,
    bytes_of,
    doubles_of,
    int32s_of,
    int64s_of,
    integers_of,
    item,
)

import numpy as np

cdef extern from "always_inline.h":
    pass

include "columns.pxi"
include "cone_lines.pxi"
include "line_writer.pxi"
