from libc.stdint cimport int32_t, int64_t


cdef struct Integers:
    # A view of an int32 or int64 array, which the caller keeps alive.
    const void* data
    int64_t count
    bint is_wide


cdef Integers integers(object array) except *


cdef inline int64_t item(Integers array, int64_t position) noexcept nogil:
    if array.is_wide:
        return (<const int64_t*>array.data)[position]
    return (<const int32_t*>array.data)[position]
