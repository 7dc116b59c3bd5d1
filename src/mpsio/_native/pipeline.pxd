from libc.stdint cimport int64_t

from mpsio._native.platform cimport Text

# One of several parts of a piece of work. It may run on a worker, so it can neither raise nor take the GIL.
ctypedef void (*Task)(void* context, int64_t part) noexcept nogil


cdef class Team:
    # The threads of a read, as a parser's `commit` and `finish` may use them.
    cdef int size
    cdef int64_t text_left  # the bytes after the chunk that is being committed, as far as they are known

    cdef void announce(self) noexcept nogil
    cdef void share(self, Task task, void* context, int64_t parts) noexcept nogil


cdef class ChunkParser:
    # pipeline.pyx explains each step. `parsed` is an object that `new_parsed` returned.
    cdef Team team

    cdef object new_parsed(self)
    cdef int64_t publish(self) noexcept nogil
    cdef void assume(self, void* parsed) noexcept nogil
    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil
    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil
    cdef void deliver(self, void* parsed) noexcept nogil
    cdef int finish(self) except -1 nogil
