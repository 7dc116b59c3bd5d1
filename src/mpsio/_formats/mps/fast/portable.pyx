"""The fast path without vector instructions."""

cdef extern from *:
    """
    #define MPSIO_PORTABLE 1
    """

include "look_ahead.pxi"
