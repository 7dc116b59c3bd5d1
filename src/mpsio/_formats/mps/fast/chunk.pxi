"""What the fast path made of one chunk, before the parser has checked it against the text before."""

cimport cython

from .buffers cimport append

# A few batches are kept from one read to the next, as faulting in new ones takes a tenth of a small file's time.
cdef Py_ssize_t MOST_SPARES = 4
cdef size_t LARGEST_SPARE = 1 << 21
cdef list spares = []


cdef Batch take_spare():
    return spares.pop() if spares else Batch()


cdef int keep_spare(Batch batch) except -1:
    """No thread may use the batch any more, and its copies must have been carried out."""
    cdef size_t size = (
        batch.runs.capacity + batch.items.capacity + batch.names.capacity + batch.places.capacity
        + batch.name_offsets.capacity + batch.entry_offsets.capacity + batch.rows.capacity + batch.values.capacity
        + batch.scratch.capacity + batch.copies.capacity
    )
    if size <= LARGEST_SPARE and len(spares) < MOST_SPARES:
        spares.append(batch)
    return 0


@cython.final
cdef class Batch:
    def __cinit__(self):
        self.runs = Buffer.__new__(Buffer)
        self.items = Buffer.__new__(Buffer)
        self.names = Buffer.__new__(Buffer)
        self.places = Buffer.__new__(Buffer)
        self.name_offsets = Buffer.__new__(Buffer)
        self.entry_offsets = Buffer.__new__(Buffer)
        self.rows = Buffer.__new__(Buffer)
        self.values = Buffer.__new__(Buffer)
        self.scratch = Buffer.__new__(Buffer)
        self.copies = Buffer.__new__(Buffer)

    cdef int clear(self, const View* view, Text start) except -1 nogil:
        """Begin anew, but keep the memory."""
        cdef uint32_t zero = 0
        self.view = view[0]
        self.start = self.stop = start
        self.saw_odd_bytes = False
        self.runs.size = self.items.size = self.names.size = self.places.size = 0
        self.name_offsets.size = self.entry_offsets.size = self.rows.size = self.values.size = 0
        append(self.name_offsets, &zero, sizeof(zero))
        append(self.entry_offsets, &zero, sizeof(zero))
        return 0
