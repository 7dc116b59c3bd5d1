"""The memory of parsed chunks, and the choice among the builds of the loop that fills them."""

cimport cython

from importlib import import_module

from mpsio._native.fields import instruction_sets

# A few parsed chunks are kept between reads. The page faults of new ones would take a tenth of a small file's time.
cdef Py_ssize_t MOST_SPARES = 8
cdef size_t LARGEST_SPARE = 1 << 20
cdef list spares = []

# The address of each build that has been imported, by its instruction set. None stands for the best.
cdef dict loops = {}


cdef int offer_loop(str instruction_set, LookAhead look_ahead) except -1:
    """Each build of the loop calls this when it is imported."""
    loops[instruction_set] = <size_t>look_ahead
    return 0


cdef LookAhead choose_loop(object instruction_set) except NULL:
    """The build for one of `instruction_sets()`, or for the best of them."""
    if instruction_set not in loops:
        usable = instruction_sets()
        if instruction_set is not None and instruction_set not in usable:
            raise ValueError(f"instruction set {instruction_set!r} is not one of {usable}")
        name = instruction_set or usable[0]
        module = name if name in ("avx2", "portable") else "baseline"
        # A compiler that lacks the options for AVX2 builds that module for the baseline.
        loops[instruction_set] = loops[import_module(f"mpsio._formats.mps.fast.{module}").INSTRUCTIONS]
    return <LookAhead><size_t>loops[instruction_set]


cdef ParsedChunk borrow_chunk():
    return spares.pop() if spares else ParsedChunk()


cdef int return_chunk(ParsedChunk chunk) except -1:
    """No thread may use the chunk any more, and its copies must have been carried out."""
    cdef size_t size = (
        chunk.runs.capacity + chunk.items.capacity + chunk.names.capacity + chunk.places.capacity
        + chunk.name_offsets.capacity + chunk.entry_offsets.capacity + chunk.rows.capacity + chunk.values.capacity
        + chunk.openings.capacity + chunk.scratch.capacity + chunk.copies.capacity
    )
    if size <= LARGEST_SPARE and len(spares) < MOST_SPARES:
        spares.append(chunk)
    return 0


@cython.final
cdef class ParsedChunk:
    def __cinit__(self):
        self.runs = Buffer.__new__(Buffer)
        self.items = Buffer.__new__(Buffer)
        self.names = Buffer.__new__(Buffer)
        self.marked = Buffer.__new__(Buffer)
        self.places = Buffer.__new__(Buffer)
        self.name_offsets = Buffer.__new__(Buffer)
        self.entry_offsets = Buffer.__new__(Buffer)
        self.rows = Buffer.__new__(Buffer)
        self.values = Buffer.__new__(Buffer)
        self.copies = Buffer.__new__(Buffer)
        self.openings = Buffer.__new__(Buffer)
        self.scratch = Buffer.__new__(Buffer)
