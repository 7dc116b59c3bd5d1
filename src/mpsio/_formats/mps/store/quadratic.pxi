# The quadratic sections as they are read: their owners and scales, and the faults of the finished matrices.
#
# Uses `Fault` from terms.pxi, and the runs of fast/chunk.pxd. Gives `Quadratics`.

cimport cython
from libc.stdint cimport int32_t, int64_t

from mpsio._native.assembly cimport OBJECTIVE_OWNER, FaultCount, Product, QuadraticTerms
from mpsio._native.report cimport Reporter


@cython.final
cdef class Quadratics:
    cdef Reporter reporter
    cdef QuadraticTerms terms
    # Of the current section.
    cdef bint is_dropped
    cdef double scale

    def __cinit__(self, Reporter reporter, bint mirrors):
        self.reporter = reporter
        self.terms = QuadraticTerms(mirrors)

    cdef int begin(self, int32_t row, bint is_full, bint is_halved) except -1 nogil:
        """Start a section, whose term is x'Mx, or half of that."""
        self.is_dropped = row == DROPPED_ROW
        # A model's Q stands for a halved term, and a row's matrix for a whole one.
        self.scale = (0.5 if is_halved else 1) * (2 if row == OBJECTIVE_ROW else 1)
        if self.is_dropped:
            return 0
        return self.terms.begin(OBJECTIVE_OWNER if row == OBJECTIVE_ROW else row, is_full, self.reporter.line)

    cdef int add(self, int32_t first, int32_t second, double value, int64_t line) except -1 nogil:
        if not self.is_dropped:
            self.terms.make_room(1)
            self.terms.add(first, second, value * self.scale, line)
        return 0

    cdef int add_run(self, ParsedChunk chunk, const Run* run) except -1 nogil:
        if self.is_dropped:
            return 0
        return self.terms.add_all(<Product*>chunk.items.data + run.first, run.count, self.scale, self.reporter.line)

    cdef tuple finish(self, int64_t row_count, int64_t column_count):
        """The result of `QuadraticTerms.finish`, once its faults are reported."""
        matrices = self.terms.finish(row_count, column_count)
        self.report(Fault.QUADRATIC_OVERFLOW, self.terms.overflows, 0)
        self.report(Fault.BOTH_TRIANGLES, self.terms.both_triangles, 0)
        self.report(Fault.UNSYMMETRIC, self.terms.unsymmetric, self.terms.halved)
        return matrices

    cdef int report(self, int fault, FaultCount found, int64_t number) except -1:
        return self.reporter.report_line(<Fault>fault, self.terms.first_line + found.first_line, found.count, number)
