cimport cython
from libc.stdint cimport int32_t, int64_t

from .buffers cimport Buffer
from .mps_report cimport Place, Reporter
from .names cimport NameTable, Word


cdef struct Group:
    int64_t kind
    double number  # a cone's parameter, or a set's priority
    int64_t first_member


@cython.final
cdef class Groups:
    cdef NameTable names
    cdef Buffer groups
    cdef Buffer members
    cdef Buffer weights

    cdef int begin(self, Word name, int kind, double number) except -1 nogil
    cdef int add(self, int32_t column, double weight) except -1 nogil
    cdef Word last_name(self) noexcept nogil
    cdef int64_t last_size(self) noexcept nogil
    cdef list finish(self)


@cython.final
cdef class Cones:
    cdef Reporter reporter
    cdef Groups groups
    cdef Buffer last_cone  # by column: the number of the last cone that has it, from 1
    cdef Place header
    cdef int kind  # of the open cone, or -1

    cdef int begin(self, Word name, int kind, double parameter) except -1 nogil
    cdef int add(self, int32_t column, Word name) except -1 nogil
    cdef int close(self) except -1 nogil


cdef int cone_kind_of(Word word) noexcept nogil
cdef bint is_power_cone(int kind) noexcept nogil
