"""Growable memory with one owner, which NumPy can take over without a copy."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo

from mpsio._native.platform cimport HUGE_PAGE, PADDING, free_block, grow_block, new_block

from numpy import frombuffer

cdef size_t SMALLEST = 1024
cdef size_t EARLY_HUGE_PAGE_SIZE = 1 << 18  # from here, small pages cost more time than one huge one
# Doubling wastes only address space, but a process may have a cap on that.
cdef size_t LARGEST_STEP = 1 << 30


@cython.final
@cython.freelist(64)  # a read makes about this many buffers, however small its file
cdef class Buffer:
    def __dealloc__(self):
        self.release()

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, False, flags)

    cdef size_t block_size(self, size_t capacity) noexcept nogil:
        cdef size_t size = capacity + PADDING
        if size < (EARLY_HUGE_PAGE_SIZE if self.expects_much else HUGE_PAGE):
            return size
        return (size + HUGE_PAGE - 1) // HUGE_PAGE * HUGE_PAGE

    cdef int grow(self, size_t needed) except -1 nogil:
        """Make room for at least `needed` bytes. The data may move: see copies.pxi on pins and the GIL."""
        if needed <= self.capacity:
            return 0
        cdef size_t size = self.block_size(max(needed, SMALLEST, self.capacity + min(self.capacity, LARGEST_STEP)))
        self.pins.wait()
        cdef void* block = grow_block(self.data, self.size, self.capacity + PADDING, size)
        if block == NULL:
            raise MemoryError(f"cannot allocate {size} bytes")
        self.data = <char*>block
        self.capacity = size - PADDING
        return 0

    cdef int reset_to_zeros(self, size_t size) except -1 nogil:
        """Replace the contents by zeros. In a large buffer they cost nothing until they are touched."""
        self.release()
        self.data = <char*>new_block(self.block_size(size), True)
        if self.data == NULL:
            raise MemoryError(f"cannot allocate {size} bytes")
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
        cdef Buffer owner = Buffer.__new__(Buffer)
        if self.data == NULL:
            self.reset_to_zeros(0)
        self.swap(owner)
        return frombuffer(owner, dtype)


include "copies.pxi"
