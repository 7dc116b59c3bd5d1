# Decides which thread takes which step of which chunk. One lock guards the jobs, the feed and the shared task.
#
# Uses `Team` and `ChunkParser` from pipeline.pyx, `Feed` from feed.pxi, and `switch_rounding` from
# caller.pxd. Gives `Scheduler` and `deliver_one`.
#
# Each `take_*` method is called with the lock held. If it finds a step that is ready, it does that step with the
# lock released, and returns true. A step that raises leaves the lock released.

cdef enum:
    MOST_THREADS = 1024
    CALLER = 0  # the number of the calling thread
    # Jobs beyond one a thread let it go on while its last chunk waits for the commit of an earlier one.
    JOBS_PER_THREAD = 3
    # Reading this much takes less time than it can take to get the GIL back.
    MOST_READ_WITH_GIL = 1 << 17


cdef double LONGEST_WAIT = 0.1  # seconds, after which the calling thread looks at signals


cdef enum State:
    FREE
    UNPREPARED
    PREPARED
    FAILED  # on a worker, which cannot raise, so the calling thread must try again
    BUSY
    COMMITTED


cdef struct Job:
    State state
    int64_t number  # in file order
    int64_t epoch  # in which it was prepared
    int thread  # that prepared it, and so has its memory in cache
    bint is_loaded
    Chunk chunk
    void* parsed


cdef struct SharedTask:
    Task task
    void* context
    int64_t parts, begun, ended


@cython.final
cdef class Scheduler(Team):
    cdef ChunkParser parser
    cdef Feed feed
    cdef Monitor monitor
    cdef Workers workers
    cdef int most_threads
    cdef bint has_no_more_workers  # the system has refused a thread
    cdef int64_t bytes_per_thread

    cdef Buffer job_memory
    cdef Job* jobs
    cdef int job_count
    cdef list parsed  # owns each job's scratch memory
    cdef int64_t cut_count, commit_count, committed_size
    cdef int64_t checked_count  # the commits before the last look at signals
    cdef Chunk last_committed
    cdef int64_t epoch
    cdef int64_t horizon  # chunks after this one are not prepared, because the epoch will probably change first
    cdef SharedTask shared
    cdef bint is_stopped
    cdef bint has_decoder  # the workers fetch the segments, and the calling thread does not
    cdef bint is_decoding
    cdef unsigned long decoding_thread  # as Python knows it, or zero; the GIL guards this
    cdef double check_interval, next_check

    def __cinit__(self, ChunkParser parser, source, int threads):
        self.parser, self.feed, self.most_threads = parser, Feed(source), threads
        self.bytes_per_thread = max(min(tuning.bytes_per_worker, tuning.min_threaded_size), 1)
        self.monitor.stall_seed = tuning.stall_seed
        self.check_interval = tuning.check_interval
        self.next_check = seconds_now() + self.check_interval
        self.job_memory, self.parsed = Buffer.__new__(Buffer), []
        self.job_memory.reset_to_zeros(threads * JOBS_PER_THREAD * sizeof(Job))
        self.jobs = <Job*>self.job_memory.data
        self.epoch, self.horizon = parser.publish(), INT64_MAX
        self.add_jobs(1)

    # The calling thread

    cdef int run(self) except -1:
        # The first lines of a file are for Python, so the GIL is kept for the first chunk.
        self.fetch()
        self.work_until(1)
        self.add_workers()
        if self.size == 1 and self.feed.is_drained and self.feed.fetched_size <= MOST_READ_WITH_GIL:
            self.work_to_end()
        else:
            with nogil:
                self.work_to_end()
        self.call_back(self.feed.fetched, False)
        error, self.feed.error = self.feed.error, None
        if error is not None:
            try:
                raise error
            finally:
                del error  # or its traceback would hold this frame, and every buffer, in a cycle
        return 0

    cdef int work_to_end(self) except -1 nogil:
        self.work_until(INT64_MAX)
        if self.feed.error is None:
            self.parser.finish()
        self.dismiss_workers()
        return 0

    cdef int work_until(self, int64_t commit_count) except -1 nogil:
        """Take the most urgent step that is ready, until so many chunks are committed or all work is done."""
        self.monitor.lock()
        while self.commit_count < commit_count and not (self.feed.is_used_up() and self.is_idle()):
            if not (
                self.take_check() or self.take_delivery(CALLER, True) or self.take_commit() or self.take_fetch()
                or self.take_preparation(CALLER) or self.take_delivery(CALLER, False) or self.should_fetch()
            ):
                self.monitor.wait_at_most(LONGEST_WAIT)
        self.monitor.unlock()
        return 0

    cdef bint take_commit(self) except -1 nogil:
        cdef Job* job = self.oldest_job(PREPARED)
        if job == NULL or job.number != self.commit_count or job.epoch != self.epoch:
            return False
        job.state = BUSY
        self.committed_size += job.chunk.end - job.chunk.start
        self.text_left = self.feed.whole_size() - self.committed_size
        self.monitor.unlock()
        self.parser.commit(job.parsed, job.chunk.start, job.chunk.end)
        self.monitor.lock()
        job.state, self.last_committed = COMMITTED, job.chunk
        self.commit_count += 1
        self.publish()
        return True

    cdef void publish(self) noexcept nogil:
        cdef int64_t epoch = self.parser.publish()
        if epoch != self.epoch or self.horizon < self.commit_count:
            self.epoch, self.horizon = epoch, INT64_MAX
        self.monitor.notify()

    cdef void announce(self) noexcept nogil:
        self.monitor.lock()
        self.publish()
        self.monitor.unlock()

    cdef bint should_fetch(self) noexcept nogil:
        """Alone, the thread fetches as late as it can. With workers, it stays one segment ahead of them."""
        if self.has_decoder or (self.size == 1 and not self.is_idle()):
            return False
        return self.feed.runs_low(self.size > 1, self.oldest_segment_in_use())

    cdef bint take_fetch(self) except -1 nogil:
        if not self.should_fetch():
            return False
        self.monitor.unlock()
        with gil:
            self.fetch()
            self.add_workers()
        self.monitor.lock()
        return True

    cdef int fetch(self) except -1:
        self.monitor.lock()
        cdef bint met_long_line = self.feed.met_long_line
        self.monitor.unlock()
        if met_long_line:
            self.feed.take_back_long_line()
            self.monitor.lock()
            self.feed.forget_uncut()
            self.monitor.unlock()
        self.check()
        switch_rounding(False)  # the source may be the caller's own file object
        try:
            self.add_segments()
        finally:
            switch_rounding(True)
        return 0

    cdef int add_segments(self) except -1:
        cdef int count = self.feed.fetch(self.most_threads)
        cdef bint is_last = count == 0 or self.feed.source.is_exhausted
        self.monitor.lock()
        self.feed.add(count, is_last)
        self.monitor.notify()
        self.monitor.unlock()
        return 0

    cdef bint take_check(self) except -1 nogil:
        if (self.checked_count == self.commit_count and not self.is_decoding) or seconds_now() < self.next_check:
            return False
        self.monitor.unlock()
        with gil:
            self.check()
            self.add_workers()
        self.monitor.lock()
        return True

    cdef int check(self) except -1:
        self.monitor.lock()
        cdef int64_t in_use = self.oldest_segment_in_use()
        self.monitor.unlock()
        self.call_back(in_use, self.commit_count > 0)
        self.checked_count, self.next_check = self.commit_count, seconds_now() + self.check_interval
        return 0

    cdef int call_back(self, int64_t oldest_in_use, bint reports_commit) except -1:
        """Run Python's signal handlers, and tell the source how far the read has come, in the caller's rounding."""
        switch_rounding(False)
        try:
            PyErr_CheckSignals()
            self.feed.release_before(oldest_in_use)
            self.feed.report_progress(&self.last_committed if reports_commit else NULL)
        finally:
            switch_rounding(True)
        return 0

    cdef int add_workers(self) except -1:
        """Borrow one worker for each share of the text, so that a short file never pays for many."""
        self.monitor.lock()
        cdef int64_t size = self.feed.whole_size() if self.feed.decodes_anywhere else self.feed.fetched_size
        self.monitor.unlock()
        cdef int64_t wanted = min(size // self.bytes_per_thread, <int64_t>self.most_threads)
        while self.size < wanted and self.commit_count and not self.has_no_more_workers:
            self.add_jobs((self.size + 1) * JOBS_PER_THREAD - self.job_count)
            if not self.workers.add(serve, <void*>self, self.size):
                self.has_no_more_workers = True
                break
            self.size += 1
        if self.size > 1 and self.feed.decodes_anywhere:
            self.monitor.lock()
            self.has_decoder = True
            self.monitor.notify()
            self.monitor.unlock()
        return 0

    cdef int add_jobs(self, int count) except -1:
        for _ in range(count):
            parsed = self.parser.new_parsed()
            self.parsed.append(parsed)
            self.monitor.lock()
            self.jobs[self.job_count].parsed = <void*>parsed
            self.job_count += 1
            self.monitor.unlock()
        return 0

    cdef void share(self, Task task, void* context, int64_t parts) noexcept nogil:
        self.monitor.lock()
        self.shared = SharedTask(task=task, context=context, parts=parts, begun=0, ended=0)
        self.monitor.notify()
        while self.shared.ended < parts:
            if not self.take_task():
                self.monitor.wait()
        self.monitor.unlock()

    cdef void dismiss_workers(self) noexcept nogil:
        self.monitor.lock()
        self.is_stopped = True
        self.monitor.notify()
        cdef double patience = seconds_now() + LONGEST_WAIT
        while self.is_decoding and seconds_now() < patience:
            self.monitor.wait_at_most(LONGEST_WAIT)
        cdef bint is_still_decoding = self.is_decoding
        self.monitor.unlock()
        if is_still_decoding:
            self.interrupt_decoder()
        self.workers.give_back()
        self.size = 1

    cdef void interrupt_decoder(self) noexcept with gil:
        """One fetch can take long, as when it passes over the rest of a tar archive. End it as Ctrl-C would."""
        if self.decoding_thread:
            PyThreadState_SetAsyncExc(self.decoding_thread, <PyObject*>KeyboardInterrupt)

    cdef void stop(self) noexcept:
        """After an error, wait for the workers, and deliver what was committed so that no buffer stays pinned."""
        if self.size > 1:
            with nogil:
                self.dismiss_workers()
        self.monitor.lock()
        while self.take_delivery(CALLER, False):
            pass
        self.monitor.unlock()
        self.feed.error = None
        del self.feed.held[:]

    # A worker

    cdef bint take_decoding(self) noexcept nogil:
        if not self.has_decoder or self.is_decoding or not self.should_decode():
            return False
        self.is_decoding = True
        self.monitor.unlock()
        self.decode_ahead()
        self.monitor.lock()
        self.is_decoding = False
        self.monitor.notify()
        return True

    cdef bint should_decode(self) noexcept nogil:
        return not self.is_stopped and self.feed.has_room_ahead(self.committed_size, self.oldest_segment_in_use())

    cdef void decode_ahead(self) noexcept with gil:
        """Fetch until enough text is waiting. Keeping the GIL in between spares a wait for it beside a busy thread."""
        cdef bint is_wanted = True
        cdef int64_t in_use
        self.decoding_thread = PyThread_get_thread_ident()
        try:
            while True:
                self.monitor.lock()
                is_wanted, in_use = self.should_decode(), self.oldest_segment_in_use()
                self.monitor.unlock()
                if not is_wanted:
                    break
                self.feed.release_before(in_use)
                self.add_segments()
        except BaseException as error:
            self.feed.error = error
            self.monitor.lock()
            self.feed.add(0, True)
            self.monitor.unlock()
        self.decoding_thread = 0

    # Any thread

    cdef bint take_task(self) noexcept nogil:
        cdef SharedTask shared = self.shared
        if shared.begun == shared.parts:
            return False
        self.shared.begun += 1
        self.monitor.unlock()
        shared.task(shared.context, shared.begun)
        self.monitor.lock()
        self.shared.ended += 1
        self.monitor.notify()
        return True

    cdef bint take_delivery(self, int thread, bint own_only) noexcept nogil:
        cdef Job* job = NULL
        cdef int i
        for i in range(self.job_count):
            if self.jobs[i].state == COMMITTED and (self.jobs[i].thread == thread or not own_only):
                job = &self.jobs[i]
        if job == NULL:
            return False
        job.state = BUSY
        self.monitor.unlock()
        self.parser.deliver(job.parsed)
        if job.chunk.map != NULL:  # so that a file of any size adds little to resident memory
            forget_pages(job.chunk.map, job.chunk.start - job.chunk.map, job.chunk.end - job.chunk.map)
        self.monitor.lock()
        job.state = FREE
        self.monitor.notify()
        return True

    cdef bint take_preparation(self, int thread) except -1 nogil:
        """Prepare the oldest chunk that needs it, or else a new one. Past the horizon, only load its pages."""
        cdef Job* job = self.oldest_unprepared(thread)
        if job == NULL:
            job = self.cut_job(thread)
        if job == NULL:
            return False
        cdef bint parses = job.number <= self.horizon
        cdef int outcome = 0
        job.state, job.epoch, job.thread = BUSY, self.epoch, thread
        self.parser.assume(job.parsed)
        self.monitor.unlock()
        if job.chunk.map != NULL and not job.is_loaded:
            touch_pages(job.chunk.start, job.chunk.end)
        if parses and thread == CALLER:
            outcome = prepare_job(<void*>self, job)
        elif parses:
            outcome = catch_failure(prepare_job, <void*>self, job)
        self.monitor.lock()
        job.is_loaded = True
        job.state = FAILED if outcome < 0 else PREPARED if parses else UNPREPARED
        if outcome and job.epoch == self.epoch:
            self.horizon = min(self.horizon, job.number)
        self.monitor.notify()
        return True

    cdef Job* oldest_unprepared(self, int thread) noexcept nogil:
        cdef Job* oldest = NULL
        cdef Job* job
        cdef int i
        for i in range(self.job_count):
            job = &self.jobs[i]
            if job.number <= self.horizon and (oldest == NULL or job.number < oldest.number) and (
                job.state == UNPREPARED or (job.state == PREPARED and job.epoch != self.epoch)
                or (job.state == FAILED and thread == CALLER)
            ):
                oldest = job
        return oldest

    cdef Job* cut_job(self, int thread) noexcept nogil:
        """Give the next chunk to a free job, if possible to one that this thread has used before."""
        cdef Job* job = NULL
        cdef int i
        for i in range(self.job_count):
            if self.jobs[i].state == FREE and (job == NULL or job.thread != thread == self.jobs[i].thread):
                job = &self.jobs[i]
        if job == NULL or self.feed.met_long_line:
            return NULL
        if not self.feed.cut(&job.chunk):
            if self.feed.met_long_line:  # which only the calling thread can deal with
                self.monitor.notify()
            return NULL
        job.number, job.is_loaded = self.cut_count, False
        self.cut_count += 1
        return job

    cdef Job* oldest_job(self, State state) noexcept nogil:
        cdef Job* oldest = NULL
        cdef int i
        for i in range(self.job_count):
            if self.jobs[i].state == state and (oldest == NULL or self.jobs[i].number < oldest.number):
                oldest = &self.jobs[i]
        return oldest

    cdef int64_t oldest_segment_in_use(self) noexcept nogil:
        cdef int i
        for i in range(self.job_count):
            if self.jobs[i].state != FREE and self.jobs[i].number == self.commit_count:
                return self.jobs[i].chunk.segment
        return self.feed.cutting

    cdef bint is_idle(self) noexcept nogil:
        cdef int i
        for i in range(self.job_count):
            if self.jobs[i].state != FREE:
                return False
        return True


cdef int prepare_job(void* scheduler, void* job) except -1 nogil:
    return (<Scheduler>scheduler).parser.prepare((<Job*>job).parsed, (<Job*>job).chunk.start, (<Job*>job).chunk.end)


cdef bint deliver_one(void* scheduler) noexcept nogil:
    """For the calling thread, while a commit waits for earlier deliveries."""
    (<Scheduler>scheduler).monitor.lock()
    cdef bint was_waiting = (<Scheduler>scheduler).take_delivery(CALLER, False)
    (<Scheduler>scheduler).monitor.unlock()
    return was_waiting


cdef void serve(void* context, int thread) noexcept nogil:
    """A worker's part in a read. Decoding cannot be shared, so it comes first. A commit may wait for deliveries."""
    (<Scheduler>context).monitor.lock()
    while not (<Scheduler>context).is_stopped:
        if not (
            (<Scheduler>context).take_decoding() or (<Scheduler>context).take_task()
            or (<Scheduler>context).take_delivery(thread, False) or (<Scheduler>context).take_preparation(thread)
        ):
            (<Scheduler>context).monitor.wait()
    (<Scheduler>context).monitor.unlock()
