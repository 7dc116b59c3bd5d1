"""Growable memory with one owner, which NumPy can take over without a copy."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.pystate cimport PyThreadState

from mpsio._native.platform cimport PADDING, leading_zeros, yield_processor

from numpy import empty, frombuffer

cdef extern from "Python.h" nogil:
    PyThreadState* PyGILState_GetThisThreadState()

cdef extern from "blocks.h" namespace "mpsio" nogil:
    const size_t HUGE_PAGE, SMALLEST_CACHED
    void* new_block(size_t size, size_t zeros)
    void* grow_block(void* block, size_t used, size_t old_size, size_t size)
    size_t trim_block(void* block, size_t used, size_t size)
    void free_block(void* block, size_t size)
    void throw_out_of_memory()

cdef size_t SMALLEST = 896  # with its padding, the largest block that malloc keeps at hand for each thread
cdef size_t EARLY_HUGE_PAGE_SIZE = 1 << 18  # from here, small pages cost more time than one huge one
# Doubling wastes only address space, but a process may have a cap on that.
cdef size_t LARGEST_STEP = 1 << 30


@cython.final
@cython.freelist(128)  # a read makes about this many buffers, however small its file
cdef class Buffer:
    def __dealloc__(self):
        self.release()

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, False, flags)

    cdef size_t block_size(self, size_t capacity) noexcept nogil:
        cdef size_t size = capacity + PADDING
        if size < SMALLEST_CACHED:
            return size
        if size < (EARLY_HUGE_PAGE_SIZE if self.expects_much else HUGE_PAGE):
            return <size_t>1 << (64 - leading_zeros(size - 1))
        return (size + HUGE_PAGE - 1) // HUGE_PAGE * HUGE_PAGE

    cdef int grow(self, size_t needed) except -1 nogil:
        """Make room for at least `needed` bytes. The data may move: see copies.pxi on pins and the GIL."""
        if needed <= self.capacity:
            return 0
        cdef size_t size = self.block_size(max(needed, SMALLEST, self.capacity + min(self.capacity, LARGEST_STEP)))
        return 0 if self.move_to_block(size) else fail_to_allocate(size)

    cdef void reserve(self, size_t expected) noexcept nogil:
        """Make room for what is only expected, if there is memory for it."""
        if expected > self.capacity:
            self.move_to_block(self.block_size(expected))

    cdef bint move_to_block(self, size_t size) noexcept nogil:
        wait_for_copies(self)
        cdef void* block = grow_block(self.data, self.size, self.capacity + PADDING, size)
        if block != NULL:
            self.data, self.capacity = <char*>block, size - PADDING
        return block != NULL

    cdef int reset_to_zeros(self, size_t size) except -1 nogil:
        """Replace the contents by zeros. Fresh pages cost nothing until they are touched."""
        self.release()
        self.data = <char*>new_block(self.block_size(size), size + PADDING)
        if self.data == NULL:
            return fail_to_allocate(size)
        self.size = size
        self.capacity = self.block_size(size) - PADDING
        return 0

    cdef void swap(self, Buffer other) noexcept nogil:
        self.data, other.data = other.data, self.data
        self.size, other.size = other.size, self.size
        self.capacity, other.capacity = other.capacity, self.capacity

    cdef void release(self) noexcept nogil:
        if self.data != NULL:
            free_block(self.data, self.capacity + PADDING)
        self.data = NULL
        self.size = self.capacity = 0

    cdef object to_array(self, object dtype):
        """Hand the memory to a writable NumPy array. This buffer is left empty."""
        if self.size == 0:
            self.release()
            return empty(0, dtype)
        cdef Buffer owner = Buffer.__new__(Buffer)
        self.capacity = trim_block(self.data, self.size + PADDING, self.capacity + PADDING) - PADDING
        self.swap(owner)
        return frombuffer(owner, dtype)


cdef int fail_to_allocate(size_t size) except -1 nogil:
    if PyGILState_GetThisThreadState() == NULL:  # on one of the pipeline's workers, which cannot raise
        throw_out_of_memory()
    raise MemoryError(f"cannot allocate {size} bytes")


include "copies.pxi"
