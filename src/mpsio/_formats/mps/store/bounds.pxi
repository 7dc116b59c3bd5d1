# The bounds and kinds of the columns as they are read.
#
# Uses `Rules` and `Fault` from terms.pxi, and the flags of syntax.pxd. Gives `Bounds` and `EFFECTS`.

cimport cython
from libc.math cimport INFINITY, copysign, fabs, isinf, signbit
from libc.stdint cimport int32_t, int64_t, uint8_t

from mpsio._formats.mps.fast.chunk cimport IS_ROUTINE, Setting, name_of, type_of
from mpsio._native.buffers cimport Buffer, catch_up, count_of, extend, postpone_scatter, resize
from mpsio._native.names cimport ABSENT, NameTable, Word
from mpsio._native.report cimport KeptLine, Reporter, is_reported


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
    cdef Buffer copies
    cdef NameTable late_names  # of columns first named after COLUMNS, whose own table must not change
    cdef Buffer flags
    cdef Buffer lower
    cdef Buffer upper
    cdef Buffer suspects
    cdef int64_t marker_defaults
    cdef bint has_defaults  # `fill_defaults` has run on every column

    def __cinit__(self, Reporter reporter, Buffer copies):
        self.reporter = reporter
        self.copies = copies
        self.late_names = NameTable()
        self.flags = Buffer.__new__(Buffer)
        self.lower = Buffer.__new__(Buffer)
        self.upper = Buffer.__new__(Buffer)
        self.suspects = Buffer.__new__(Buffer)

    cdef int begin(self, Buffer marked) except -1 nogil:
        self.flags.swap(marked)
        self.lower.reset_to_zeros(self.flags.size * sizeof(double))
        resize(self.upper, self.flags.size * sizeof(double))
        return 0

    cdef int32_t add_column(self, Word name) except -1 nogil:
        self.reporter.report(Fault.NEW_COLUMN, name)
        self.late_names.add(name)
        extend(self.flags, 1)[0] = 0
        catch_up(self.copies, self.lower)  # the postponed bounds pin only `lower`, but are written to `upper` too
        (<double*>extend(self.lower, sizeof(double)))[0] = 0
        (<double*>extend(self.upper, sizeof(double)))[0] = 0
        return self.flags.size - 1

    cdef int set(self, int kind, int32_t column, double value, Word name) except -1 nogil:
        cdef const Effect* effect = &EFFECTS[kind]
        cdef uint8_t* flags = <uint8_t*>self.flags.data + column
        cdef double* lower = <double*>self.lower.data + column
        cdef double* upper = <double*>self.upper.data + column
        if flags[0] & IS_POSTPONED:
            catch_up(self.copies, self.lower)
        if effect.takes_value and fabs(value) >= self.rules.infinity:
            if not isinf(value):
                self.reporter.report(Fault.HUGE_NUMBER, name)
            value = copysign(INFINITY, value)
        cdef double new_lower = value if effect.takes_value else effect.ends[0]
        cdef double new_upper = value if effect.takes_value else effect.ends[1]
        cdef int again = flags[0] & effect.flags & HAS_A_SIDE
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
        """The same as `set` for each. A routine bound only has its flags set here, and its value is written later."""
        cdef const Setting* setting = <Setting*>chunk.items.data + run.first
        cdef const Setting* end = setting + run.count
        cdef const Setting* unwritten = setting
        cdef uint8_t* flags = <uint8_t*>self.flags.data
        cdef int32_t column = ABSENT
        cdef int routine = 0  # IS_ROUTINE if the column had no bounds before these lines, and else zero
        while setting < end:
            if setting.position != column:
                column = setting.position
                routine = 0 if flags[column] & HAS_A_SIDE else IS_ROUTINE
            if setting.place_and_type & routine:
                flags[column] |= EFFECTS[type_of(setting)].flags | IS_POSTPONED
            else:
                postpone_scatter(self.copies, self.lower, write_bounds, <void*>self, unwritten, setting - unwritten)
                self.set(type_of(setting), column, setting.value, name_of(chunk, setting))
                unwritten = setting + 1
            setting += 1
        return postpone_scatter(self.copies, self.lower, write_bounds, <void*>self, unwritten, end - unwritten)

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

    cdef int64_t fill_defaults(self, size_t first, size_t end) noexcept nogil:
        """In these columns, give each side that no line set its default, and reduce the flags to integrality codes.

        Returns how many got the upper bound of a marked integer.
        """
        cdef uint8_t* flags = <uint8_t*>self.flags.data
        cdef double* lower = <double*>self.lower.data
        cdef double* upper = <double*>self.upper.data
        cdef double[2] uppers = [self.rules.default_upper, self.rules.marker_upper]
        cdef double default_lower = self.rules.default_lower
        cdef size_t column, marker_defaults = 0
        cdef uint8_t old
        if default_lower != 0 or signbit(default_lower):  # else the untouched pages stay unallocated
            for column in range(first, end):
                if not flags[column] & HAS_LOWER:
                    lower[column] = default_lower
        for column in range(first, end):
            old = flags[column]
            if not old & HAS_UPPER:
                upper[column] = uppers[old == INTEGER]
                marker_defaults += old == INTEGER
            flags[column] = old & (INTEGER | SEMI)
        return marker_defaults

    cdef tuple finish(self):
        """The lower bounds, the upper bounds and the integrality codes."""
        if not self.has_defaults:
            self.check_suspects()
            self.marker_defaults = self.fill_defaults(0, self.flags.size)
        return self.lower.to_array(FLOAT), self.upper.to_array(FLOAT), self.flags.to_array(BYTE)


cdef void write_bounds(void* bounds, const void* settings, size_t count) noexcept nogil:
    """Write the values of routine bounds. No other thread reads or writes those of the same columns meanwhile."""
    cdef double* lower = <double*>(<Bounds>bounds).lower.data
    cdef double* upper = <double*>(<Bounds>bounds).upper.data
    cdef const Setting* setting = <const Setting*>settings
    cdef const Effect* effect
    for _ in range(count):
        effect = &EFFECTS[type_of(setting)]
        if effect.flags & HAS_LOWER:
            lower[setting.position] = setting.value if effect.takes_value else effect.ends[0]
        if effect.flags & HAS_UPPER:
            upper[setting.position] = setting.value if effect.takes_value else effect.ends[1]
        setting += 1
