from .mps_record cimport Record
from .mps_store cimport Store
from .mps_words cimport Words
from .platform cimport Text


cdef Text significant_end(Store store, Text start, Text end) noexcept nogil
cdef void drop_ignored_fields(Store store, Text margin, Words* words) noexcept nogil
cdef void check_marker_fields(Store store, Text margin, const Words* words, Record* record) noexcept nogil
