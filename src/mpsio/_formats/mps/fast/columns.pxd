from .mps_batch cimport Batch
from .mps_cursor cimport Cursor


cdef int take_columns(Batch batch, Cursor* cursor, size_t number) except -1 nogil
