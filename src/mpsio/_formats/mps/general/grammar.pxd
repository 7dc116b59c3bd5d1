from .mps_record cimport Record
from .mps_store cimport Store
from .mps_words cimport Words
from .names cimport Word


cdef bint decode(Store store, const Words* words, bint is_named, bint ends_in_dollar, Record* record) except -1 nogil
cdef bint declares(void* store, Word name) noexcept nogil
cdef int find_marker(const Words* words) except -2 nogil
