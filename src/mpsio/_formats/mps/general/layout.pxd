from .mps_record cimport Record
from .mps_store cimport Store
from .mps_words cimport Words
from .platform cimport Text


cdef bint best_reading(Store store, Text margin, const Words* words, Record* best) except -1 nogil
