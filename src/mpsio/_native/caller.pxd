cdef enum:
    # So many steps of a loop take a few milliseconds, even if each misses the cache.
    STEPS_BETWEEN_POLLS = 1 << 16


cdef bint switch_rounding(bint to_nearest) noexcept nogil
cdef int poll_signals() except -1 nogil


cdef inline int poll_at_step(size_t step) except -1 nogil:
    """`poll_signals` for the body of a tight loop, which passes its counter."""
    return poll_signals() if (step + 1) % <size_t>STEPS_BETWEEN_POLLS == 0 else 0
