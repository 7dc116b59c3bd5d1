# The bounds and kinds of the columns as they are read.

cimport cython
from libc.math cimport INFINITY, copysign, fabs, isinf, signbit
from libc.stdint cimport int32_t, int64_t, uint8_t

from mpsio._native.buffers cimport Buffer, count_of, extend
from mpsio._native.names cimport NameTable, Word
from mpsio._native.report cimport KeptLine, Reporter, is_reported


cdef enum:
    # A column's flags. The low two are its integrality code; a marked column starts as INTEGER alone.
    INTEGER = 1
    SEMI = 2
    HAS_LOWER = 4
    HAS_UPPER = 8
    PLAIN_UPPER = 16  # the upper bound is from UP or UI
    IS_SUSPECT = 32


cdef struct Effect:
    # What a type of bound does.
    uint8_t flags
    bint takes_value
    double ends[2]  # the lower and upper bound, for a type without a value


cdef struct SuspectBound:
    # A column whose bounds looked wrong at one line. Later lines may still put them right.
    KeptLine place
    int32_t column


cdef Effect[<int>BOUND_TYPE_COUNT] EFFECTS


cdef void define(int kind, int flags, double lower=0, double upper=0) noexcept:
    EFFECTS[kind].flags = flags
    EFFECTS[kind].takes_value = kind <= SI
    EFFECTS[kind].ends[0] = lower
    EFFECTS[kind].ends[1] = upper


define(UP, HAS_UPPER | PLAIN_UPPER)
define(LO, HAS_LOWER)
define(FX, HAS_LOWER | HAS_UPPER)
define(LI, HAS_LOWER | INTEGER)
define(UI, HAS_UPPER | PLAIN_UPPER | INTEGER)
define(SC, HAS_UPPER | SEMI)
define(SI, HAS_UPPER | SEMI | INTEGER)
define(FR, HAS_LOWER | HAS_UPPER, -INFINITY, INFINITY)
define(MI, HAS_LOWER, -INFINITY)
define(PL, HAS_UPPER, 0, INFINITY)
define(BV, HAS_LOWER | HAS_UPPER | INTEGER, 0, 1)


@cython.final
cdef class Bounds:
    """A side that no line has set holds no meaningful value until `finish`."""

    cdef Reporter reporter
    cdef const Rules* rules
    cdef NameTable late_names  # of columns first named after COLUMNS, whose own table must not change
    cdef Buffer flags
    cdef Buffer lower
    cdef Buffer upper
    cdef Buffer suspects
    cdef int64_t marker_defaults
    cdef bint has_defaults  # `fill_defaults` has run

    def __cinit__(self, Reporter reporter):
        self.reporter = reporter
        self.late_names = NameTable()
        self.flags = Buffer.__new__(Buffer)
        self.lower = Buffer.__new__(Buffer)
        self.upper = Buffer.__new__(Buffer)
        self.suspects = Buffer.__new__(Buffer)

    cdef int begin(self, Buffer marked) except -1 nogil:
        self.flags.swap(marked)
        self.lower.reset_to_zeros(self.flags.size * sizeof(double))
        return self.upper.reset_to_zeros(self.flags.size * sizeof(double))

    cdef int32_t add_column(self, Word name) except -1 nogil:
        self.reporter.report(Fault.NEW_COLUMN, name)
        self.late_names.add(name)
        extend(self.flags, 1)[0] = 0
        (<double*>extend(self.lower, sizeof(double)))[0] = 0
        (<double*>extend(self.upper, sizeof(double)))[0] = 0
        return self.flags.size - 1

    cdef int set(self, int kind, int32_t column, double value, Word name) except -1 nogil:
        cdef const Effect* effect = &EFFECTS[kind]
        cdef uint8_t* flags = <uint8_t*>self.flags.data + column
        cdef double* lower = <double*>self.lower.data + column
        cdef double* upper = <double*>self.upper.data + column
        if effect.takes_value and fabs(value) >= self.rules.infinity:
            if not isinf(value):
                self.reporter.report(Fault.HUGE_NUMBER, name)
            value = copysign(INFINITY, value)
        cdef double new_lower = value if effect.takes_value else effect.ends[0]
        cdef double new_upper = value if effect.takes_value else effect.ends[1]
        cdef int again = flags[0] & effect.flags & (HAS_LOWER | HAS_UPPER)
        if (again & HAS_LOWER and new_lower != lower[0]) or (again & HAS_UPPER and new_upper != upper[0]):
            self.reporter.report(Fault.SET_TWICE, name)
        elif again:
            self.reporter.report(Fault.RESTATED, name)

        if effect.flags & HAS_LOWER:
            lower[0] = new_lower
        if effect.flags & HAS_UPPER:
            upper[0] = new_upper
            flags[0] &= ~PLAIN_UPPER
        flags[0] |= effect.flags
        if effect.flags & PLAIN_UPPER and value < 0 and self.rules.negative_upper == NegativeUpper.FREE_ANY_LOWER:
            lower[0] = -INFINITY
            flags[0] |= HAS_LOWER

        new_lower = lower[0] if flags[0] & HAS_LOWER else self.rules.default_lower
        new_upper = upper[0] if flags[0] & HAS_UPPER else self.rules.default_upper
        if new_lower > new_upper or new_lower == INFINITY or new_upper == -INFINITY:
            return self.mark_suspect(column, name)
        if effect.flags & SEMI and not flags[0] & HAS_LOWER and is_reported(self.reporter, Fault.SEMI_WITHOUT_LOWER):
            return self.mark_suspect(column, name)
        return 0

    cdef int set_run(self, ParsedChunk chunk, const Run* run) except -1 nogil:
        """The same as `set` for each. A side that is set once and leaves a true interval needs no more."""
        cdef const Setting* setting = <Setting*>chunk.items.data + run.first
        cdef const Setting* end = setting + run.count
        cdef uint8_t* flags = <uint8_t*>self.flags.data
        cdef double* lower = <double*>self.lower.data
        cdef double* upper = <double*>self.upper.data
        cdef double infinity = self.rules.infinity, value, low, high
        cdef double default_lower = self.rules.default_lower, default_upper = self.rules.default_upper
        cdef const Effect* effect
        cdef int32_t column
        cdef uint8_t old
        while setting < end:
            effect = &EFFECTS[type_of(setting)]
            column, value = setting.position, setting.value
            old = flags[column]
            low = lower[column] if old & HAS_LOWER else default_lower
            high = upper[column] if old & HAS_UPPER else default_upper
            if effect.flags & HAS_LOWER:
                low = value if effect.takes_value else effect.ends[0]
            if effect.flags & HAS_UPPER:
                high = value if effect.takes_value else effect.ends[1]
            if (
                (old & effect.flags & (HAS_LOWER | HAS_UPPER) == 0) & (effect.flags & SEMI == 0)
                & (fabs(value) < infinity) & (low <= high) & (low < INFINITY) & (high >= 0)
            ):
                flags[column] = old | effect.flags
                if effect.flags & HAS_LOWER:
                    lower[column] = low
                if effect.flags & HAS_UPPER:
                    upper[column] = high
            else:
                self.set(type_of(setting), column, value, name_of(chunk, setting))
            setting += 1
        return 0

    cdef int mark_suspect(self, int32_t column, Word name) except -1 nogil:
        if self.flags.data[column] & IS_SUSPECT:
            return 0
        (<uint8_t*>self.flags.data)[column] |= IS_SUSPECT
        cdef SuspectBound* suspect = <SuspectBound*>extend(self.suspects, sizeof(SuspectBound))
        suspect.column = column
        return self.reporter.keep(name, &suspect.place)

    cdef int check_suspects(self) except -1 nogil:
        cdef const SuspectBound* suspect
        cdef uint8_t* flags
        cdef double* lower
        cdef double low, high
        cdef size_t i
        for i in range(count_of(self.suspects, sizeof(SuspectBound))):
            suspect = <SuspectBound*>self.suspects.data + i
            flags = <uint8_t*>self.flags.data + suspect.column
            lower = <double*>self.lower.data + suspect.column
            low = lower[0] if flags[0] & HAS_LOWER else self.rules.default_lower
            high = (<double*>self.upper.data)[suspect.column] if flags[0] & HAS_UPPER else self.rules.default_upper
            if flags[0] & SEMI and not flags[0] & HAS_LOWER:
                self.reporter.report_kept(Fault.SEMI_WITHOUT_LOWER, &suspect.place)
            if (
                flags[0] & (HAS_LOWER | PLAIN_UPPER) == PLAIN_UPPER and high < min(low, 0)
                and self.rules.negative_upper == NegativeUpper.FREE_DEFAULT_LOWER
            ):
                low = lower[0] = -INFINITY
                flags[0] |= HAS_LOWER
                self.reporter.report_kept(Fault.NEGATIVE_UPPER, &suspect.place)
            if low > high:
                self.reporter.report_kept(Fault.CROSSED_BOUNDS, &suspect.place)
            elif low == INFINITY or high == -INFINITY:
                self.reporter.report_kept(Fault.INFINITE_COLUMN, &suspect.place)
        return 0

    cdef void fill_defaults(self) noexcept nogil:
        """Give each side that no line set its default, and reduce the flags to integrality codes."""
        cdef uint8_t* flags = <uint8_t*>self.flags.data
        cdef double* lower = <double*>self.lower.data
        cdef double* upper = <double*>self.upper.data
        cdef double[2] uppers = [self.rules.default_upper, self.rules.marker_upper]
        cdef double default_lower = self.rules.default_lower
        cdef size_t column, count = self.flags.size, marker_defaults = 0
        if default_lower != 0 or signbit(default_lower):  # else the untouched pages stay unallocated
            for column in range(count):
                if not flags[column] & HAS_LOWER:
                    lower[column] = default_lower
        for column in range(count):
            if not flags[column] & HAS_UPPER:
                upper[column] = uppers[flags[column] == INTEGER]
                marker_defaults += flags[column] == INTEGER
            flags[column] &= INTEGER | SEMI
        self.marker_defaults, self.has_defaults = marker_defaults, True

    cdef tuple finish(self):
        """The lower bounds, the upper bounds and the integrality codes."""
        if not self.has_defaults:
            self.check_suspects()
            self.fill_defaults()
        return self.lower.to_array(FLOAT), self.upper.to_array(FLOAT), self.flags.to_array(BYTE)
