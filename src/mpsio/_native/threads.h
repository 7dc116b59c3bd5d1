// The worker threads, which stay between reads, and the lock that the threads of a read share.
//
// Python knows nothing of these threads. They are never joined: an idle one sleeps until the process ends.
#pragma once

#include <atomic>
#include <cfenv>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "platform.h"

#if !defined(_WIN32)
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#endif

namespace mpsio {

static inline double seconds_now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// A mutex with a condition. Waking a sleeping thread takes about as long as parsing a small chunk, so `wait`
// first watches for a change for a short time. It does not yield meanwhile, as that would give a busy thread of
// another library the processor for milliseconds.
class Monitor {
  public:
    uint64_t stall_seed = 0;  // for tests: if not zero, threads sleep at random before they take the lock

    void lock() {
        if (stall_seed) stall();
        for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
            if (mutex.try_lock()) return;
            relax();
        }
        mutex.lock();
    }
    void unlock() { mutex.unlock(); }

    // The next two are called with the lock held.
    void notify() {
        changes.fetch_add(1, std::memory_order_relaxed);
        if (sleepers) changed.notify_all();
    }
    void wait() { wait_at_most(FOR_EVER); }
    void wait_at_most(double seconds) {
        uint64_t seen = changes.load(std::memory_order_relaxed);
        auto has_changed = [&] { return changes.load(std::memory_order_relaxed) != seen; };
        unlock();
        for (double end = seconds_now() + WATCH_SECONDS; !has_changed() && seconds_now() < end;) relax();
        lock();
        std::unique_lock<std::mutex> held(mutex, std::adopt_lock);
        sleepers++;
        if (seconds == FOR_EVER)
            changed.wait(held, has_changed);
        else
            changed.wait_for(held, std::chrono::microseconds(int64_t(seconds * 1e6)), has_changed);
        sleepers--;
        held.release();
    }

  private:
    static constexpr int LOCK_ATTEMPTS = 400;
    static constexpr double WATCH_SECONDS = 2e-4, FOR_EVER = -1;
    std::mutex mutex;
    std::condition_variable changed;
    std::atomic<uint64_t> changes{0}, stalls{0};
    int sleepers = 0;

    static void relax() {
#if defined(MPSIO_SSE2)
        _mm_pause();
#endif
    }
    void stall() {
        uint64_t draw = stall_seed + stalls.fetch_add(1, std::memory_order_relaxed) * 0x9E3779B97F4A7C15;
        draw = multiply_fold(draw, draw ^ 0xD6E8FEB86659FD93);
        if (draw % 4 == 0) std::this_thread::sleep_for(std::chrono::microseconds((draw >> 32) % 300));
    }
};

// What a worker runs for a read. `number` tells the read's threads apart.
using Work = void (*)(void *context, int number);

struct Worker {
    enum State { IDLE, CALLED, WORKING };
    Monitor monitor;
    State state = IDLE;
    Work work = nullptr;
    void *context = nullptr;
    int number = 0;
    Worker *next = nullptr;  // in the list of idle workers, or in a read's list
    std::thread::native_handle_type handle{};

    // Linux often wakes a thread on the processor of the thread that woke it, and takes milliseconds to move it.
    // So a worker may use the calling thread's processors, except the one which that thread is running on.
#if defined(__linux__)
    cpu_set_t processors{};
    void keep_apart() {
        cpu_set_t allowed;
        int own = sched_getcpu();
        if (own < 0 || sched_getaffinity(0, sizeof allowed, &allowed)) return;
        if (CPU_COUNT(&allowed) > 1) CPU_CLR(own, &allowed);
        if (!CPU_EQUAL(&allowed, &processors) && !pthread_setaffinity_np(handle, sizeof allowed, &allowed))
            processors = allowed;
    }
#else
    void keep_apart() {}
#endif

    void serve() {
        // The first use of exceptions on a thread allocates, which must not wait until memory has run out.
        volatile int pending = std::uncaught_exceptions();
        (void)pending;
        std::fesetenv(FE_DFL_ENV);  // a thread inherits the rounding mode of the one that started it
        monitor.lock();
        for (;;) {
            while (state != CALLED) monitor.wait();
            state = WORKING;
            monitor.unlock();
            work(context, number);
            monitor.lock();
            state = IDLE;
            monitor.notify();
        }
    }
};

// The workers that no read is using. The child of a fork has no threads, so its list starts empty.
struct IdleWorkers {
    std::mutex mutex;
    Worker *first = nullptr;
};

static inline IdleWorkers *&idle_workers() {
    static IdleWorkers *idle = [] {
#if !defined(_WIN32)
        pthread_atfork(nullptr, nullptr, [] { idle_workers() = new IdleWorkers; });
#endif
        return new IdleWorkers;
    }();
    return idle;
}

// Null if the system has no thread to spare.
static inline Worker *start_worker() {
#if !defined(_WIN32)
    // A new thread inherits this mask. Signals such as Ctrl-C must reach a thread that Python can interrupt.
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (int fault : {SIGBUS, SIGSEGV, SIGFPE, SIGILL, SIGPROF}) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
#endif
    Worker *worker = nullptr;
    try {
        worker = new Worker;
        std::thread thread(&Worker::serve, worker);
        worker->handle = thread.native_handle();
        thread.detach();
    } catch (const std::exception &) {
        delete worker;
        worker = nullptr;
    }
#if !defined(_WIN32)
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
#endif
    return worker;
}

// The workers that one read has borrowed. Only the thread that called the read uses this object.
class Workers {
  public:
    // Has one more worker run `work`. Returns false if none could be started.
    bool add(Work work, void *context, int number) {
        Worker *worker = take_idle();
        if (!worker && !(worker = start_worker())) return false;
        worker->next = first;
        first = worker;
        worker->keep_apart();
        worker->monitor.lock();
        worker->work = work;
        worker->context = context;
        worker->number = number;
        worker->state = Worker::CALLED;
        worker->monitor.notify();
        worker->monitor.unlock();
        return true;
    }

    // Waits until each worker has returned from its work, or calls it off if it has not yet woken.
    void give_back() {
        while (Worker *worker = first) {
            first = worker->next;
            worker->monitor.lock();
            while (worker->state == Worker::WORKING) worker->monitor.wait();
            worker->state = Worker::IDLE;
            worker->monitor.unlock();
            std::lock_guard<std::mutex> held(idle_workers()->mutex);
            worker->next = idle_workers()->first;
            idle_workers()->first = worker;
        }
    }

  private:
    Worker *first = nullptr;

    static Worker *take_idle() {
        std::lock_guard<std::mutex> held(idle_workers()->mutex);
        Worker *worker = idle_workers()->first;
        if (worker) idle_workers()->first = worker->next;
        return worker;
    }
};

// Runs one step on a worker, where `Buffer.grow` throws in place of raising. Returns -1 if it threw.
static inline int catch_failure(int (*step)(void *, void *), void *context, void *job) {
    try {
        return step(context, job);
    } catch (const std::bad_alloc &) {
        return -1;
    }
}

}  // namespace mpsio
