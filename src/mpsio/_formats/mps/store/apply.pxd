from .mps_batch cimport Batch, Run
from .mps_record cimport Record
from .mps_store cimport Store
from .names cimport Word


cdef int report_remarks(Store store, const Record* record) except -1 nogil
cdef int apply_record(Store store, const Record* record) except -1 nogil
cdef bint apply_run(Store store, Batch batch, const Run* run) except -1 nogil
cdef int close_section(Store store, Word header) except -1 nogil
