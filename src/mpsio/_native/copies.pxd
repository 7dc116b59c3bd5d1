from libc.stdint cimport int64_t

from .buffers cimport Buffer

cdef enum Conversion:
    BYTES
    SHIFTED_32  # 32-bit offsets, with a number added modulo 2**32
    SHIFTED_TO_64  # the same, widened

cdef int postpone(
    Buffer copies, Buffer target, const void* source, size_t count, Conversion conversion=*, int64_t shift=*
) except -1 nogil
cdef int append_later(Buffer copies, Buffer target, const void* source, size_t size) except -1 nogil
cdef void pin_targets(Buffer copies) noexcept nogil
cdef void carry_out(Buffer copies, bint are_pinned) noexcept nogil
