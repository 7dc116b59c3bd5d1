"""Runs a parser over a source's text, on one thread or many, with the same result. It knows no format.

The source hands over large segments of whole lines, which are cut into chunks here. Each chunk takes three steps:

1. prepare: parse it, on a guess of the parser's state. Any thread may.
2. commit: check the guess, and join the parsed chunk to the result. Only the calling thread does, in file order.
3. deliver: copy its arrays to the places that the commit set aside. Any thread may.

Only a commit decides anything, so results and errors do not depend on timing. The calling thread takes the GIL for
what a parser asks of Python, and to look at signals and `progress`. The next segments of a stream need it too. If the
source allows it, a worker fetches those ahead, so that decoding and committing never wait for each other.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport PyObject
from libc.stdint cimport INT64_MAX, uint8_t, uint64_t

from mpsio._native.buffers cimport Buffer, Deliverer, swap_deliverer
from mpsio._native.caller cimport switch_rounding
from mpsio._native.fields cimport Span, next_line

import sys

from mpsio._base.cores import available_cpus
from mpsio._base.interruptions import is_from_caller
from mpsio._base.tuning import tuning

cdef extern from "Python.h":
    unsigned long PyThread_get_thread_ident()
    int PyThreadState_SetAsyncExc(unsigned long thread, PyObject* exception)

cdef extern from "files.h" namespace "mpsio" nogil:
    void touch_pages(Text start, Text end)
    void forget_pages(const uint8_t* map, size_t start, size_t end)

cdef extern from "threads.h" namespace "mpsio" nogil:
    double seconds_now()
    int catch_failure(int (*step)(void*, void*) except -1 nogil, void* context, void* job)

    cppclass Monitor:
        uint64_t stall_seed
        void lock()
        void unlock()
        void notify()
        void wait()
        void wait_at_most(double seconds)

    cppclass Workers:
        bint add(void (*work)(void*, int) noexcept nogil, void* context, int number)
        void give_back()


cdef class Team:
    """This base class is the calling thread alone."""

    def __cinit__(self):
        self.size = 1

    cdef void announce(self) noexcept nogil:
        """Publish the parser's state in the middle of a commit, so that other threads need not wait for its end."""

    cdef void share(self, Task task, void* context, int64_t parts) noexcept nogil:
        """Run a task once for each part, on all threads, and return when all parts are done."""
        cdef int64_t part
        for part in range(parts):
            task(context, part)


cdef Team ALONE = Team()


cdef class ChunkParser:
    """The steps that a format supplies. A chunk is the whole lines in [start, end), and PADDING bytes follow it."""

    def __cinit__(self):
        self.team = ALONE

    cdef object new_parsed(self):
        """Scratch memory for one chunk, which is used for chunk after chunk."""
        raise NotImplementedError

    cdef int64_t publish(self) noexcept nogil:
        """Make the current state the guess for later chunks, and return its epoch.

        The epoch changes whenever the earlier guesses stop being good. This runs under the pipeline's lock.
        """
        return 0

    cdef void assume(self, void* parsed) noexcept nogil:
        """Copy the published guess to a chunk that is about to be prepared. This too runs under the lock."""

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        """Parse ahead, beside a commit. Return true if the guess is unlikely to hold for later chunks."""
        return False

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        """Take in a chunk that was prepared in the current epoch."""
        raise NotImplementedError

    cdef void deliver(self, void* parsed) noexcept nogil:
        """Finish a commit, beside later commits. This is called for each commit that did not raise."""

    cdef int finish(self) except -1 nogil:
        """Do any work that is left after the last delivery, while the team is still there."""
        return 0


include "feed.pxi"
include "scheduler.pxi"


def run(ChunkParser parser not None, source, threads):
    """Feed the whole source to the parser. No other thread uses either of them once this returns or raises."""
    if threads > 1 and not tuning.oversubscribes:
        threads = min(threads, available_cpus())  # more threads could only take turns
    cdef Scheduler scheduler = Scheduler(parser, source, min(threads, <int>MOST_THREADS))
    parser.team = scheduler
    cdef Deliverer outer = swap_deliverer(Deliverer(deliver_one, <void*>scheduler))  # a callback may start a read
    cdef bint has_switched = switch_rounding(True)  # parsed numbers are cached, also for later reads
    try:
        scheduler.run()
    finally:
        scheduler.stop()
        swap_deliverer(outer)
        parser.team = ALONE
        if has_switched:
            switch_rounding(False)
