"""Chunks of text, and the choice of the SIMD routine that splits them into lines and words."""

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer

from mpsio._native.platform cimport PADDING

cdef extern from "simd.h" namespace "mpsio" nogil:
    FindFields finder_named(const char* name)

CHUNK_PADDING = PADDING

cdef tuple AVAILABLE = tuple(
    [name for name in ("avx2", "sse2", "neon", "portable") if finder_named(name.encode()) != NULL]
)


def instruction_sets():
    """The field finders that run on this processor, best first."""
    return AVAILABLE


cdef FindFields choose_finder(object instruction_set) except NULL:
    name = instruction_set or AVAILABLE[0]
    if name not in AVAILABLE:
        raise ValueError(f"instruction set {name!r} is not one of {AVAILABLE}")
    return finder_named(name.encode())


@cython.final
cdef class Span:
    """The whole lines in buffer[start:end], which cannot move or be unmapped while this object lives.

    The contract that makes every loop over text safe is checked here, once: the span ends in a line
    break, not between the CR and LF of one, and PADDING readable bytes follow it.
    """

    def __cinit__(self, buffer, Py_ssize_t start, Py_ssize_t end):
        PyObject_GetBuffer(buffer, &self.view, PyBUF_SIMPLE)
        if not 0 <= start < end <= self.view.len - PADDING:
            raise ValueError("a chunk must be followed by padding")
        self.start = <Text>self.view.buf + start
        self.end = <Text>self.view.buf + end
        cdef Text last = self.end - 1
        if not (last[0] == c'\n' or (last[0] == c'\r' and self.end[0] != c'\n')):
            raise ValueError("a chunk must end in a whole line break")

    def __dealloc__(self):
        PyBuffer_Release(&self.view)
