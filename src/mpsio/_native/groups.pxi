# Named groups of columns as they are read: the members of cones and of special ordered sets.
#
# Uses buffers.pxd, names.pxd and views.pxd. Gives `Groups`.

cimport cython
from libc.stdint cimport uint8_t

from mpsio._native.buffers cimport append, count_of
from mpsio._native.names cimport name_at
from mpsio._native.views cimport bytes_of, doubles_of, int64s_of

import numpy as np


@cython.final
cdef class Groups:
    def __cinit__(self):
        self.names = NameTable()
        self.groups = Buffer.__new__(Buffer)
        self.members = Buffer.__new__(Buffer)
        self.weights = Buffer.__new__(Buffer)

    cdef int begin(self, Word name, int kind, double number) except -1 nogil:
        cdef Group group = Group(kind=kind, number=number, first_member=count_of(self.members, sizeof(int32_t)))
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
        """Hand the arrays over, as `mpsio._formats.arrays.Groups` describes them."""
        cdef const Group* groups = <Group*>self.groups.data
        cdef int64_t i, count = self.names.index.count
        if not count:
            return []
        kinds, numbers, starts = np.empty(count, np.uint8), np.empty(count), np.empty(count + 1, np.int64)
        cdef uint8_t* kind_of = bytes_of(kinds).data
        cdef double* number_of = doubles_of(numbers).data
        cdef int64_t* start_of = int64s_of(starts).data
        for i in range(count):
            kind_of[i], number_of[i], start_of[i] = groups[i].kind, groups[i].number, groups[i].first_member
        start_of[count] = count_of(self.members, sizeof(int32_t))
        members, weights = self.members.to_array(np.int32), self.weights.to_array(np.float64)
        return [self.names.to_arrays(), kinds, numbers, starts, members, weights]
