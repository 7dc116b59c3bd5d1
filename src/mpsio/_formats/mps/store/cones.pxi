# The cones as they are read, and the sizes that each kind may have.
#
# Uses terms.pxi, assembly.pxd, names.pxd and report.pxd. Gives `Cones`, `cone_kind_of` and `is_power_cone`.

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset, strcpy

from mpsio._native.assembly cimport Groups
from mpsio._native.buffers cimport Buffer, extend
from mpsio._native.names cimport ABSENT, Word, spells
from mpsio._native.report cimport KeptLine, Reporter

from mpsio._model.parts import CONE_SIZES


cdef enum:
    CONE_KIND_COUNT = 7


cdef struct ConeKind:
    char keyword[8]
    double fewest
    double most
    bint is_second_order
    bint is_power


cdef ConeKind[CONE_KIND_COUNT] CONE_KINDS


cdef describe_cones():
    cdef ConeKind* kind = CONE_KINDS
    assert len(CONE_SIZES) == CONE_KIND_COUNT
    for keyword, (fewest, most) in CONE_SIZES.items():
        strcpy(kind.keyword, keyword.encode())
        kind.fewest, kind.most = fewest, most
        kind.is_second_order, kind.is_power = keyword.endswith("QUAD"), keyword.endswith("POW")
        kind += 1


describe_cones()


cdef int cone_kind_of(Word word) noexcept nogil:
    """The position of a keyword in CONE_SIZES, or -1."""
    cdef int kind
    for kind in range(CONE_KIND_COUNT):
        if spells(word, CONE_KINDS[kind].keyword):
            return kind
    return -1


cdef bint is_power_cone(int kind) noexcept nogil:
    return CONE_KINDS[kind].is_power


@cython.final
cdef class Cones:
    cdef Reporter reporter
    cdef Groups groups
    cdef Buffer last_cone  # by column: the number of the last cone that has it, from 1
    cdef KeptLine header
    cdef int kind  # of the open cone, or -1

    def __cinit__(self, Reporter reporter):
        self.reporter = reporter
        self.groups = Groups()
        self.last_cone = Buffer.__new__(Buffer)
        self.kind = -1

    cdef int begin(self, Word name, int kind, double parameter) except -1 nogil:
        self.groups.begin(name, kind, parameter)
        self.kind = kind
        if self.groups.names.next_repeat() != ABSENT:
            self.reporter.report(Fault.REPEAT_CONE, name)
        return self.reporter.keep(name, &self.header)

    cdef int add(self, int32_t column, Word name) except -1 nogil:
        cdef size_t missing, needed = (<size_t>column + 1) * sizeof(int32_t)
        if needed > self.last_cone.size:
            missing = needed - self.last_cone.size
            memset(extend(self.last_cone, missing), 0, missing)
        cdef int32_t* last_cone = <int32_t*>self.last_cone.data + column
        if last_cone[0] == self.groups.names.index.count:
            self.reporter.report(Fault.REPEAT_CONE_MEMBER, name)
        last_cone[0] = self.groups.names.index.count
        return self.groups.add(column, 0)

    cdef int close(self) except -1 nogil:
        if self.kind < 0:
            return 0
        cdef const ConeKind* kind = &CONE_KINDS[self.kind]
        cdef int64_t size = self.groups.last_size()
        self.kind = -1
        if not kind.fewest <= size <= kind.most:
            self.reporter.report_kept(Fault.CONE_SIZE, &self.header, size)
        elif size == kind.fewest and kind.is_second_order:
            self.reporter.report_kept(Fault.SMALL_CONE, &self.header, size)
        return 0
