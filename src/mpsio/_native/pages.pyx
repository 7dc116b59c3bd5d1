"""Brings the pages of a mapped file in and out, without the GIL because that may wait for the disk."""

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


def touch(const unsigned char[::1] mapped not None, Py_ssize_t start, Py_ssize_t end):
    """Take the faults of mapped[start:end] in a row. Amid parsing they cost more, and stop the prefetches."""
    cdef Py_ssize_t place = start
    if 0 <= start < end <= mapped.shape[0]:
        with nogil:
            while place < end:
                mpsio_touch(&mapped[place])
                place += FAULT_WINDOW


def drop(const unsigned char[::1] mapped not None, Py_ssize_t start, Py_ssize_t end):
    """Take pages out of resident memory. Only for a mapped file, which can bring them back. `start` begins one."""
    if 0 <= start < end <= mapped.shape[0]:
        with nogil:
            mpsio_drop(&mapped[start], end - start)
