// What the calling thread keeps while it works for a read or a write: the caller's floating-point mode, and the
// time of its next look at signals. Only caller.pyx includes this file, so that each thread has one copy of them.
#pragma once

#include <cfenv>
#include <chrono>

namespace mpsio {

static thread_local bool is_in_default_mode = false;
static thread_local std::fenv_t callers_mode;

// Switches to the default mode, which rounds to nearest, or back to the caller's. False if there was nothing to do.
static inline bool switch_mode(bool to_default) {
    if (to_default == is_in_default_mode) return false;
    if (to_default) std::fegetenv(&callers_mode);
    std::fesetenv(to_default ? FE_DFL_ENV : &callers_mode);
    is_in_default_mode = to_default;
    return true;
}

// True at most ten times a second, because each look at signals may have to wait for the GIL.
static inline bool is_time_for_signals() {
    static thread_local std::chrono::steady_clock::time_point next;
    auto now = std::chrono::steady_clock::now();
    if (now < next) return false;
    next = now + std::chrono::milliseconds(100);
    return true;
}

}  // namespace mpsio
