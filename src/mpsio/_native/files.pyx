"""The quick system calls on a file that is open for reading.

Python's own versions release the GIL, and beside a busy thread it takes 5 ms to get it back each time.
"""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.exc cimport PyErr_SetFromErrno
from libc.stdint cimport int64_t, uint8_t

cdef extern from "files.h" namespace "mpsio" nogil:
    ctypedef struct FileStatus:
        int st_mode
        int64_t st_size

    int get_status(int descriptor, FileStatus* status)
    void close_file(int descriptor)
    void* map_file(int descriptor, size_t size)
    void unmap_file(void* start, size_t size)
    void forget_pages(const uint8_t* map, size_t start, size_t end)


def mode_and_size(int descriptor):
    cdef FileStatus status
    if get_status(descriptor, &status):
        PyErr_SetFromErrno(OSError)
    return status.st_mode, status.st_size


def close(int descriptor):
    close_file(descriptor)


@cython.final
cdef class MappedFile:
    """A whole file as a read-only buffer, which stays mapped until this object and its last view are gone."""

    cdef void* start
    cdef size_t size

    def __cinit__(self, int descriptor, size_t size):
        self.start, self.size = map_file(descriptor, size), size
        if self.start == NULL:
            raise OSError("the file cannot be mapped")

    def __dealloc__(self):
        if self.start != NULL:
            unmap_file(self.start, self.size)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.start, self.size, True, flags)

    def forget(self, size_t start, size_t end):
        """Take pages out of resident memory. They come back from the file if they are read again."""
        forget_pages(<uint8_t*>self.start, start, min(end, self.size))
