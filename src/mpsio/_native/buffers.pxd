cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from mpsio._native.platform cimport Pins


@cython.final
cdef class Buffer:
    cdef char* data
    cdef size_t size  # bytes in use
    cdef size_t capacity  # bytes that may be used; PADDING more are readable
    cdef bint expects_much  # if true, the buffer moves to huge pages early, while there is little to copy
    cdef Pins pins

    cdef size_t block_size(self, size_t capacity) noexcept nogil
    cdef int grow(self, size_t needed) except -1 nogil
    cdef void reserve(self, size_t expected) noexcept nogil
    cdef bint move_to_block(self, size_t size) noexcept nogil
    cdef int reset_to_zeros(self, size_t size) except -1 nogil
    cdef void swap(self, Buffer other) noexcept nogil
    cdef void release(self) noexcept nogil
    cdef object to_array(self, object dtype)


cdef inline char* room(Buffer buffer, size_t more) except NULL nogil:
    """Where the next bytes go, with space for `more` of them. The caller adds what it wrote to `size`."""
    if buffer.capacity - buffer.size <= more:
        buffer.grow(buffer.size + more + 1)
    return buffer.data + buffer.size


cdef inline char* extend(Buffer buffer, size_t more) except NULL nogil:
    """Add `more` bytes for the caller to fill."""
    cdef char* place = room(buffer, more)
    buffer.size += more
    return place


cdef inline char* resize(Buffer buffer, size_t size) except NULL nogil:
    """Set the size, and return the data. Added bytes are for the caller to fill."""
    if size > buffer.capacity or buffer.data == NULL:
        buffer.grow(size + (size == 0))
    buffer.size = size
    return buffer.data


cdef inline int append(Buffer buffer, const void* source, size_t size) except -1 nogil:
    if size:
        memcpy(extend(buffer, size), source, size)
    return 0


cdef inline size_t count_of(Buffer buffer, size_t item_size) noexcept nogil:
    return buffer.size // item_size


cdef enum Conversion:
    BYTES
    SHIFTED_32  # 32-bit offsets, with a number added modulo 2**32
    SHIFTED_TO_64  # the same, widened

# Writes `count` items from `source` to the buffers of `owner`. It may run on any thread.
ctypedef void (*Scatter)(void* owner, const void* source, size_t count) noexcept nogil


cdef struct Deliverer:
    # Carries out one list of copies that is waiting for a thread, and returns whether there was one.
    bint (*deliver_one)(void* context) noexcept nogil
    void* context


cdef Deliverer swap_deliverer(Deliverer deliverer) noexcept nogil
cdef int postpone(
    Buffer copies, Buffer target, const void* source, size_t count, Conversion conversion=*, int64_t shift=*
) except -1 nogil
cdef int postpone_scatter(
    Buffer copies, Buffer target, Scatter scatter, void* owner, const void* source, size_t count
) except -1 nogil
cdef int append_later(Buffer copies, Buffer target, const void* source, size_t size) except -1 nogil
cdef void pin_targets(Buffer copies) noexcept nogil
cdef void carry_out(Buffer copies, bint are_pinned) noexcept nogil
cdef void catch_up(Buffer copies, Buffer target) noexcept nogil
