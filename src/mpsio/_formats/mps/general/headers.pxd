from .mps_store cimport Store
from .mps_words cimport Words


cdef bint begin_quadratic(Store store, const Words* words, bint is_full, bint names_row) except -1 nogil
cdef bint begin_cone(Store store, const Words* words) except -1 nogil
