# A pointer and a count that stand for a contiguous array, in place of Cython's typed memoryviews.
#
# Each module that uses a typed memoryview compiles some 15,000 lines of support code, which is most of the
# build time of a small module. A view here owns nothing: the caller keeps the array alive, and writes only
# through the views of arrays that it made itself.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport strchr


cdef struct Bytes:
    uint8_t* data
    int64_t count


cdef struct Doubles:
    double* data
    int64_t count


cdef struct Int32s:
    int32_t* data
    int64_t count


cdef struct Int64s:
    int64_t* data
    int64_t count


cdef struct Integers:
    # Either int32 or int64, as SciPy's indices are.
    const void* data
    int64_t count
    bint is_wide


cdef inline Bytes checked_items(object array, const char* type_codes, Py_ssize_t item_size) except *:
    """The start of an array and its number of items. `type_codes` are the `struct` module's, in native order."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef const char* code = view.format + (view.format[0] in b"@=<")
    cdef bint is_right = view.ndim == 1 and view.itemsize == item_size and strchr(type_codes, code[0]) != NULL
    cdef Bytes items = Bytes(<uint8_t*>view.buf, view.len // item_size)
    PyBuffer_Release(&view)
    if not is_right:
        raise ValueError("the array does not have the type or the shape that is needed")
    return items


cdef inline Bytes bytes_of(object array) except *:
    return checked_items(array, b"Bbc?", 1)


cdef inline Doubles doubles_of(object array) except *:
    cdef Bytes items = checked_items(array, b"d", sizeof(double))
    return Doubles(<double*>items.data, items.count)


cdef inline Int32s int32s_of(object array) except *:
    cdef Bytes items = checked_items(array, b"il", sizeof(int32_t))
    return Int32s(<int32_t*>items.data, items.count)


cdef inline Int64s int64s_of(object array) except *:
    cdef Bytes items = checked_items(array, b"lqLQ", sizeof(int64_t))
    return Int64s(<int64_t*>items.data, items.count)


cdef inline Integers integers_of(object array) except *:
    cdef bint is_wide = array.itemsize == sizeof(int64_t)
    if len(array) == 0:  # NumPy gives an empty list a floating-point type
        return Integers(data=NULL, count=0, is_wide=is_wide)
    cdef Bytes items = checked_items(array, b"ilq", sizeof(int64_t) if is_wide else sizeof(int32_t))
    return Integers(items.data, items.count, is_wide)


cdef inline int64_t item(Integers array, int64_t position) noexcept nogil:
    if array.is_wide:
        return (<const int64_t*>array.data)[position]
    return (<const int32_t*>array.data)[position]
