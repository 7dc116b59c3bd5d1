# The bounds and kinds of the columns as they are read. The sections may come in any order.
#
# Uses sections.pxi, terms.pxi, faults.pxi, fast/runs.pxi, grammar/characters.pxi and pipeline.pxd. Gives `Bounds`,
# `as_bound` and `extend_with_zeros`.

cdef enum:
    COLUMNS_A_PART = 1 << 15


cdef struct Suspect:
    # A column whose bounds looked wrong at one line. Later lines may still put them right.
    KeptLine place
    int32_t column


@cython.final
cdef class Bounds:
    """A side that no line has set holds no meaningful value until `finish`."""

    cdef Faults faults
    cdef const Rules* rules
    cdef Buffer flags, lower, upper, suspects

    def __cinit__(self, Faults faults):
        self.faults = faults
        self.flags, self.lower, self.upper, self.suspects = Buffer(), Buffer(), Buffer(), Buffer()

    cdef int make_room(self, size_t count) except -1 nogil:
        extend_with_zeros(self.flags, count)
        resize(self.lower, max(count, <size_t>1) * sizeof(double))
        resize(self.upper, max(count, <size_t>1) * sizeof(double))
        self.lower.size = self.upper.size = count * sizeof(double)
        return 0

    cdef inline uint8_t* flags_of(self, int32_t column) noexcept nogil:
        return <uint8_t*>self.flags.data + column

    cdef inline double lower_of(self, int32_t column) noexcept nogil:
        return (<double*>self.lower.data)[column] if self.flags_of(column)[0] & HAS_LOWER else self.rules.default_lower

    cdef inline double upper_of(self, int32_t column) noexcept nogil:
        if self.flags_of(column)[0] & HAS_UPPER:
            return (<double*>self.upper.data)[column]
        return INFINITY if self.flags_of(column)[0] & IS_FREE else self.rules.default_upper

    cdef inline int set(self, int32_t column, int comparison, double value, Word word) except -1 nogil:
        cdef uint8_t* flags = self.flags_of(column)
        cdef int sides = HAS_UPPER if comparison == LESS else HAS_LOWER
        if comparison == EQUAL:
            sides |= HAS_UPPER
        value = as_bound(value, self.rules)
        if (flags[0] & sides & HAS_LOWER and self.lower_of(column) != value) or (
            flags[0] & sides & HAS_UPPER and self.upper_of(column) != value
        ):
            self.faults.report(Fault.SET_TWICE, word, column)
        if sides & HAS_LOWER:
            (<double*>self.lower.data)[column] = value
        if sides & HAS_UPPER:
            (<double*>self.upper.data)[column] = value
        flags[0] |= sides
        return self.suspect(column, word) if self.fault_of(column) != Fault.NO_FAULT else 0

    cdef int set_free(self, int32_t column, Word word) except -1 nogil:
        """An upper bound that came before stays, as COIN-OR's writer means it to."""
        if self.flags_of(column)[0] & HAS_UPPER and self.upper_of(column) != INFINITY:
            self.faults.report(Fault.FREE_AFTER_UPPER, word, column)
        self.flags_of(column)[0] |= IS_FREE
        return self.set(column, GREATER, -INFINITY, word)

    cdef inline int set_both(self, int32_t column, const Bound* bound, Runs runs, size_t entry) except -1 nogil:
        """Apply a bound of the fast path."""
        if likely(bound.flags and not self.flags_of(column)[0]):
            (<double*>self.lower.data)[column], (<double*>self.upper.data)[column] = bound.lower, bound.upper
            self.flags_of(column)[0] = bound.flags
            return 0
        return self.set_in_steps(column, bound, runs.name(entry), runs.text + bound.last_word)

    cdef int set_in_steps(self, int32_t column, const Bound* bound, Word name, Text last) except -1 nogil:
        """Take the steps that the general path would, and blame the same words."""
        last += is_sign(last[0])
        cdef Word word = word_at(last, word_end(last) - last)
        if bound.left != NO_COMPARISON:
            self.set(column, bound.left, bound.upper if bound.left == LESS else bound.lower, name)
        if bound.right != NO_COMPARISON:
            self.set(column, bound.right, bound.upper if bound.right == LESS else bound.lower, word)
        elif bound.left == NO_COMPARISON:
            self.set_free(column, word)
        return 0

    cdef inline int declare(self, int32_t column, Section section, Word name) except -1 nogil:
        if section == BINARY:
            self.flags_of(column)[0] |= INTEGER | IS_BINARY
            return self.suspect(column, name) if self.fault_of(column) != Fault.NO_FAULT else 0
        self.flags_of(column)[0] |= (INTEGER if section != SEMICONTINUOUS else 0) | (SEMI if section != GENERAL else 0)
        return 0

    cdef inline Fault fault_of(self, int32_t column) noexcept nogil:
        """What there would be to say about a column's bounds if the file ended now."""
        cdef uint8_t flags = self.flags_of(column)[0]
        cdef double lower = self.lower_of(column), upper = self.upper_of(column)
        if flags & IS_BINARY:
            if (flags & HAS_LOWER and not 0 <= lower <= 1) or (flags & HAS_UPPER and not 0 <= upper <= 1):
                return Fault.WIDE_BINARY
            return Fault.CROSSED_BOUNDS if flags & HAS_LOWER and flags & HAS_UPPER and lower > upper else Fault.NO_FAULT
        if upper < min(lower, 0) and flags & (HAS_LOWER | HAS_UPPER) == HAS_UPPER:
            return Fault.NEGATIVE_UPPER
        return Fault.CROSSED_BOUNDS if lower > upper or lower == INFINITY or upper == -INFINITY else Fault.NO_FAULT

    cdef int suspect(self, int32_t column, Word word) except -1 nogil:
        if self.flags_of(column)[0] & IS_SUSPECT:
            return 0
        self.flags_of(column)[0] |= IS_SUSPECT
        cdef Suspect* suspect = <Suspect*>extend(self.suspects, sizeof(Suspect))
        suspect[0] = Suspect(KeptLine(line=0, text_start=0, text_length=0, word_offset=0, word_length=0), column)
        # Finding a line takes time in its length. The later suspects are reported by name, without a line.
        if count_of(self.suspects, sizeof(Suspect)) <= MOST_REPORTS_OF_A_KIND:
            self.faults.move_before(word)
            self.faults.reporter.keep(word, &suspect.place)
        return 0

    cdef int finish(self, Team team) except -1 nogil:
        """Report the suspects, give each side its final value, and reduce the flags to integrality codes."""
        cdef const Suspect* suspect
        cdef Fault fault
        cdef size_t i
        for i in range(count_of(self.suspects, sizeof(Suspect))):
            suspect = <Suspect*>self.suspects.data + i
            fault = self.fault_of(suspect.column)
            if fault != Fault.NO_FAULT and self.faults.reporter.counts[<int>fault] < MOST_REPORTS_OF_A_KIND:
                self.faults.reporter.report_kept(fault, &suspect.place, suspect.column)
            elif fault != Fault.NO_FAULT:
                self.faults.reporter.count_fault(fault)
            if fault == Fault.NEGATIVE_UPPER and self.rules.frees_negative_upper:
                (<double*>self.lower.data)[suspect.column] = -INFINITY
                self.flags_of(suspect.column)[0] |= HAS_LOWER
        team.share(settle_part, <void*>self, (self.flags.size + COLUMNS_A_PART - 1) // COLUMNS_A_PART)
        return 0

    cdef inline void settle(self, int32_t column) noexcept nogil:
        cdef uint8_t flags = self.flags_of(column)[0]
        cdef double lower = self.lower_of(column), upper = self.upper_of(column)
        if flags & IS_BINARY:
            lower = lower if flags & HAS_LOWER and lower >= 0 else 0
            upper = upper if flags & HAS_UPPER and upper <= 1 else 1
        (<double*>self.lower.data)[column], (<double*>self.upper.data)[column] = lower, upper
        self.flags_of(column)[0] = flags & (INTEGER | SEMI)


cdef void settle_part(void* bounds, int64_t part) noexcept nogil:
    cdef int64_t column
    for column in range(part * COLUMNS_A_PART, min((part + 1) * COLUMNS_A_PART, <int64_t>(<Bounds>bounds).flags.size)):
        (<Bounds>bounds).settle(column)


cdef inline double as_bound(double value, const Rules* rules) noexcept nogil:
    return copysign(INFINITY, value) if fabs(value) >= rules.infinity else value


cdef int extend_with_zeros(Buffer buffer, size_t size) except -1 nogil:
    cdef size_t more = size - buffer.size
    if size > buffer.size:
        memset(extend(buffer, more), 0, more)
    return 0
