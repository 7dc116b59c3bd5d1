# One pass over a vector, which finds all that the validator asks of its values.
#
# Uses views.pxd. Gives `Survey`, `survey` and `stalls_between`.
#
# The inner loops have a fixed length and no branches, so that the compiler makes vector code of them.

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport INT64_MAX, uint8_t


cdef enum:
    GROUP = 64
    FEWEST_WITHOUT_GIL = 1 << 15  # bytes

cdef uint64_t INFINITE_BITS = 0x7FF0000000000000ULL


ctypedef fused Integer:
    int32_t
    int64_t


cdef struct Facts:
    int64_t count
    bint has_nan, has_infinity, has_zero
    int64_t first, last, highest, stalls
    bint has_negative, has_descent


@cython.final
@cython.freelist(32)
cdef class Survey:
    """What a vector holds. Which facts are known depends on its type."""

    cdef Facts facts

    @property
    def has_nan(self):
        """Of floats."""
        return self.facts.has_nan

    @property
    def is_finite(self):
        """Of floats."""
        return not self.facts.has_infinity

    @property
    def has_zero(self):
        """Of floats."""
        return self.facts.has_zero

    @property
    def stalls(self):
        """Of integers: how many are not above the one before."""
        return self.facts.stalls

    def lies_below(self, int64_t limit):
        """Of integers and bytes: whether all lie from 0 to ``limit - 1``."""
        return not self.facts.count or (not self.facts.has_negative and self.facts.highest < limit)

    def ascends_to(self, int64_t total):
        """Of integers: whether they run from 0 to `total` and never descend."""
        cdef const Facts* facts = &self.facts
        return facts.count != 0 and facts.first == 0 and facts.last == total and not facts.has_descent

    def extend(self, Survey following not None):
        """Take in the survey of the next piece of the same vector. Neither piece may be empty."""
        cdef Facts* own = &self.facts
        cdef const Facts* other = &following.facts
        own.has_nan |= other.has_nan
        own.has_infinity |= other.has_infinity
        own.has_zero |= other.has_zero
        own.has_negative |= other.has_negative
        own.has_descent |= other.has_descent or other.first < own.last
        own.stalls += other.stalls + (other.first <= own.last)
        own.count, own.last, own.highest = own.count + other.count, other.last, max(own.highest, other.highest)


def survey(array):
    """The survey of a contiguous vector of float64, int32, int64 or uint8."""
    cdef Survey result = Survey.__new__(Survey)
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef char code = view.format[view.format[0] in b"@=<"]
    cdef bint is_known = code == c'd' or code == c'B' or (code in b"ilq" and view.itemsize >= <int>sizeof(int32_t))
    if is_known and view.len >= FEWEST_WITHOUT_GIL:
        with nogil:
            survey_items(view.buf, view.len // view.itemsize, code, view.itemsize, &result.facts)
    elif is_known and view.len:
        survey_items(view.buf, view.len // view.itemsize, code, view.itemsize, &result.facts)
    PyBuffer_Release(&view)
    if not is_known:
        raise ValueError("the array does not have the type that is needed")
    return result


cdef void survey_items(const void* items, int64_t count, char code, size_t size, Facts* facts) noexcept nogil:
    facts.count = count
    if code == c'd':
        survey_floats(<const uint64_t*>items, count, facts)
    elif code == c'B':
        survey_bytes(<const uint8_t*>items, count, facts)
    elif size == sizeof(int32_t):
        survey_integers(<const int32_t*>items, count, facts)
    else:
        survey_integers(<const int64_t*>items, count, facts)


cdef inline void survey_some_floats(const uint64_t* bits, int64_t count, Facts* facts) noexcept nogil:
    """Each test is a subtraction from the bits of a magnitude, which goes below zero if the test holds."""
    cdef uint64_t magnitude, nans = 0, infinities = 0, zeros = 0
    cdef int64_t i
    for i in range(count):
        magnitude = bits[i] & <uint64_t>INT64_MAX
        nans |= INFINITE_BITS - magnitude
        infinities |= (INFINITE_BITS - 1) - magnitude
        zeros |= magnitude - 1
    facts.has_nan |= nans >> 63
    facts.has_infinity |= infinities >> 63  # NaN counts too
    facts.has_zero |= zeros >> 63


cdef void survey_floats(const uint64_t* bits, int64_t count, Facts* facts) noexcept nogil:
    cdef int64_t group
    for group in range(count // GROUP):
        survey_some_floats(bits + group * GROUP, GROUP, facts)
    survey_some_floats(bits + count // GROUP * GROUP, count % GROUP, facts)


cdef inline uint8_t highest_byte(const uint8_t* items, int64_t count, uint8_t highest) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        highest = max(highest, items[i])
    return highest


cdef void survey_bytes(const uint8_t* items, int64_t count, Facts* facts) noexcept nogil:
    cdef uint8_t highest = 0
    cdef int64_t group
    for group in range(count // (GROUP * 4)):
        highest = highest_byte(items + group * GROUP * 4, GROUP * 4, highest)
    facts.highest = highest_byte(items + count // (GROUP * 4) * GROUP * 4, count % (GROUP * 4), highest)


cdef inline void survey_steps(const Integer* items, int64_t count, Facts* facts) noexcept nogil:
    """Survey the `count` items after the first."""
    cdef Integer signs = 0, highest = 0, stalls = 0, descents = 0
    cdef int64_t i
    for i in range(count):
        signs |= items[i + 1]
        highest = max(highest, items[i + 1])
        stalls += items[i + 1] <= items[i]
        descents += items[i + 1] < items[i]
    facts.has_negative |= signs < 0
    facts.highest = max(facts.highest, <int64_t>highest)
    facts.stalls += stalls
    facts.has_descent |= descents != 0


cdef void survey_integers(const Integer* items, int64_t count, Facts* facts) noexcept nogil:
    cdef int64_t group, steps = count - 1
    facts.first = facts.highest = items[0]
    facts.last, facts.has_negative = items[steps], items[0] < 0
    for group in range(steps // GROUP):
        survey_steps(items + group * GROUP, GROUP, facts)
    survey_steps(items + steps // GROUP * GROUP, steps % GROUP, facts)


def stalls_between(indices, starts):
    """How many of the stalls of a matrix's indices fall between two columns, where they do no harm."""
    cdef Integers rows = integers_of(indices), ends = integers_of(starts)
    cdef int64_t k, start, stalls = 0
    with nogil:
        for k in range(ends.count - 1):
            start = item(ends, k)
            if 0 < start < min(item(ends, k + 1), rows.count):
                stalls += item(rows, start) <= item(rows, start - 1)
    return stalls
