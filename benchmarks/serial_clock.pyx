"""Wraps a real parser and its team, to time the steps of a one-thread read that any thread could take.

`serial.py` compiles and installs this. It uses only `pipeline.pxd`, so it serves any build that shares that file.
"""

from libc.stdint cimport int64_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from mpsio._native.pipeline cimport ChunkParser, Task, Team
from mpsio._native.platform cimport Text


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class Clock:
    """A stopwatch. Starting it while it runs, or stopping it while it stands, changes nothing."""

    cdef readonly double seconds
    cdef double started
    cdef bint is_running

    cdef void start(self) noexcept nogil:
        if not self.is_running:
            self.started, self.is_running = now(), True

    cdef void stop(self) noexcept nogil:
        if self.is_running:
            self.seconds += now() - self.started
            self.is_running = False


cdef class TimedTeam(Team):
    """Runs the parts of a task in turn. It reports two threads, as name tables share no work in a team of one."""

    cdef Clock clock
    cdef Team scheduler

    def __cinit__(self, Clock clock not None):
        self.clock, self.size = clock, 2

    cdef void announce(self) noexcept nogil:
        self.scheduler.announce()

    cdef void share(self, Task task, void* context, int64_t parts) noexcept nogil:
        cdef int64_t part
        self.clock.start()
        for part in range(parts):
            task(context, part)
        self.clock.stop()


cdef class TimedParser(ChunkParser):
    """Passes each step on to the real parser, with the clock running during the parallel ones."""

    cdef ChunkParser parser
    cdef Clock clock
    cdef TimedTeam timed_team

    def __cinit__(self, ChunkParser parser not None, Clock clock not None):
        self.parser, self.clock, self.timed_team = parser, clock, TimedTeam(clock)

    cdef int begin_serial_step(self) except -1 nogil:
        """Stop the clock, and show the real parser what the scheduler now knows."""
        self.clock.stop()
        if self.timed_team.scheduler is not self.team:
            with gil:
                self.timed_team.scheduler = self.team
        self.timed_team.text_left = self.team.text_left
        return 0

    cdef object new_parsed(self):
        self.clock.stop()
        return self.parser.new_parsed()

    cdef int64_t publish(self) noexcept nogil:
        self.clock.stop()
        return self.parser.publish()

    cdef void assume(self, void* parsed) noexcept nogil:
        # The scheduler loads the chunk's pages between this step and `prepare`, so the clock starts here.
        self.clock.start()
        self.parser.assume(parsed)

    cdef bint prepare(self, void* parsed, Text start, Text end) except -1 nogil:
        cdef bint ends_guess = self.parser.prepare(parsed, start, end)
        self.clock.stop()
        return ends_guess

    cdef int commit(self, void* parsed, Text start, Text end) except -1 nogil:
        self.begin_serial_step()
        return self.parser.commit(parsed, start, end)

    cdef void deliver(self, void* parsed) noexcept nogil:
        # The scheduler unmaps the chunk's pages after this step, so the clock runs until the parser's next one.
        self.clock.start()
        self.parser.deliver(parsed)

    cdef int finish(self) except -1 nogil:
        self.begin_serial_step()
        return self.parser.finish()


def run_timed(run, Clock clock not None, ChunkParser parser not None, source, threads):
    """Call the pipeline's `run`, and add the time of the parallel steps to the clock."""
    if threads != 1:
        raise ValueError(f"serial time is measured on one thread, not {threads}")
    cdef TimedParser timed = TimedParser(parser, clock)
    cdef Team own_team = parser.team
    parser.team = timed.timed_team
    try:
        run(timed, source, threads)
    finally:
        clock.stop()
        # The scheduler holds the wrapper, so this breaks a cycle that would keep the parser's memory.
        parser.team, timed.timed_team.scheduler = own_team, None
