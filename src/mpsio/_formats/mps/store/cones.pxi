"""Named groups of columns as they are read: cones and special ordered sets."""

cimport cython
from libc.string cimport memset, strcpy

from .buffers cimport append, count_of, extend
from .mps_terms cimport Fault
from .mps_words cimport spells
from .names cimport ABSENT, name_at

import numpy as np

from mpsio._parts import CONE_SIZES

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
cdef class Groups:
    def __cinit__(self):
        self.names = NameTable()
        self.groups = Buffer.__new__(Buffer)
        self.members = Buffer.__new__(Buffer)
        self.weights = Buffer.__new__(Buffer)

    cdef int begin(self, Word name, int kind, double number) except -1 nogil:
        cdef Group group = Group(kind, number, count_of(self.members, sizeof(int32_t)))
        self.names.append_name(name)
        return append(self.groups, &group, sizeof(group))

    cdef int add(self, int32_t column, double weight) except -1 nogil:
        append(self.members, &column, sizeof(column))
        return append(self.weights, &weight, sizeof(weight))

    cdef Word last_name(self) noexcept nogil:
        return name_at(&self.names.index, self.names.index.count - 1)

    cdef int64_t last_size(self) noexcept nogil:
        cdef const Group* last = <Group*>(self.groups.data + self.groups.size) - 1
        return count_of(self.members, sizeof(int32_t)) - last.first_member

    cdef list finish(self):
        """The name as bytes, the kind, the number, the columns and the weights of each group."""
        cdef const Group* groups = <Group*>self.groups.data
        cdef int64_t i, count = self.names.index.count
        cdef Word name
        cdef list records = []
        if not count:
            return records
        members, weights = self.members.to_array(np.int32), self.weights.to_array(np.float64)
        for i in range(count):
            name = name_at(&self.names.index, i)
            part = slice(groups[i].first_member, groups[i + 1].first_member if i + 1 < count else None)
            text = name.text[:name.length] if name.length else b""
            records.append((text, groups[i].kind, groups[i].number, members[part], weights[part]))
        return records


@cython.final
cdef class Cones:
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
