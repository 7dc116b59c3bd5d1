// A lock for many readers and one writer, who all hold it only for moments.
//
// A waiting writer goes before new readers. std::shared_mutex does not promise that, and it puts a waiting thread to
// sleep for longer than the lock is usually held.
#pragma once

#include "platform.h"

namespace mpsio {

class SharedLock {
    std::atomic<int> readers{0};
    std::atomic<bool> has_writer{false};

  public:
    void begin_reading() {
        for (readers++; has_writer; readers++) {
            readers--;
            while (has_writer) yield_processor();
        }
    }
    void end_reading() { readers--; }

    // Only one thread may ever write.
    void begin_writing() {
        has_writer = true;
        while (readers) yield_processor();
    }
    void end_writing() { has_writer = false; }
};

}  // namespace mpsio
