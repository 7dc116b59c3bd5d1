# Named groups of columns as they are read: the members of cones and of special ordered sets.

cimport cython

from mpsio._native.buffers cimport append, count_of
from mpsio._native.names cimport name_at

import numpy as np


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
