"""Brings the pages of a mapped file in and out, without the GIL because that may wait for the disk."""

from mpsio._native.views cimport Bytes, bytes_of

cdef extern from *:
    """
    #if defined(_WIN32)
    static void mpsio_drop(const void *, size_t) {}
    #else
    #include <sys/mman.h>
    static void mpsio_drop(const void *start, size_t size) { madvise((void *)start, size, MADV_DONTNEED); }
    #endif
    static void mpsio_touch(const void *byte) { (void)*(const volatile char *)byte; }
    """
    void mpsio_drop(const void* start, size_t size) noexcept nogil
    void mpsio_touch(const void* byte) noexcept nogil

cdef enum:
    FAULT_WINDOW = 1 << 16  # Linux maps this much around each fault


def touch(file_map, Py_ssize_t start, Py_ssize_t end):
    """Take the faults of mapped[start:end] in a row. Amid parsing they cost more, and stop the prefetches."""
    cdef Bytes mapped = bytes_of(file_map)
    cdef Py_ssize_t place = start
    if 0 <= start < end <= mapped.count:
        with nogil:
            while place < end:
                mpsio_touch(mapped.data + place)
                place += FAULT_WINDOW


def drop(file_map, Py_ssize_t start, Py_ssize_t end):
    """Take pages out of resident memory. Only for a mapped file, which can bring them back. `start` begins one."""
    cdef Bytes mapped = bytes_of(file_map)
    if 0 <= start < end <= mapped.count:
        with nogil:
            mpsio_drop(mapped.data + start, end - start)
