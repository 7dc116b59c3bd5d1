// Included by a module whose `inline` functions are the steps of one hot loop. The compiler's size
// limits would leave some of them as calls, and the loop's state in memory.
#pragma once

#if defined(__GNUC__) && !defined(MPSIO_CHECKED)
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))
#endif
