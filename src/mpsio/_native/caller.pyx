"""What long work owes to its caller: signal handlers run soon, and they and callbacks see the caller's rounding."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals


cdef extern from "caller.h" namespace "mpsio" nogil:
    bint switch_mode(bint to_default)
    bint is_time_for_signals()


cdef bint switch_rounding(bint to_nearest) noexcept nogil:
    """Round to nearest, or as the caller did. If this returns true, the opposite call must follow."""
    return switch_mode(to_nearest)


@cython.final
cdef class NearestRounding:
    """A ``with`` block in which this thread rounds to nearest. It is compiled, so no signal can cut its exit short."""

    cdef bint has_switched

    def __enter__(self):
        self.has_switched = switch_mode(True)

    def __exit__(self, kind, error, trace):
        if self.has_switched:
            switch_mode(False)


cdef int poll_signals() except -1 nogil:
    """Run Python's signal handlers, unless that was done lately. This is not for the pipeline's workers."""
    return run_handlers() if is_time_for_signals() else 0


cdef int run_handlers() except -1 with gil:
    cdef bint has_switched = switch_mode(False)
    try:
        return PyErr_CheckSignals()
    finally:
        if has_switched:
            switch_mode(True)
