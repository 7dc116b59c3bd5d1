from .mps_batch cimport Batch, View
from .platform cimport Text


cdef int look_ahead(Batch batch, const View* view, Text start, Text end) except -1 nogil
