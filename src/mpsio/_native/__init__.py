"""Compiled code that knows no format: buffers, fields, numbers, names, sorting and the pipeline.

The C++ headers hold these things:

- vectors.h, simd.h, field_finder.h, counters.h and ranks.h: vector code for byte comparisons, finding fields,
  looking up numbered names and sorting short columns.
- threads.h, shared_lock.h and caller.h: the worker threads, their locks, and the calling thread's rounding
  mode and signal timer.
- blocks.h: the allocator behind every buffer, and its cache of freed memory.
- to_text.h, to_text_fallback.h and from_text.h: the standard library's number conversions, and stand-ins
  where it lacks them.
- files.h, platform.h, always_inline.h and requirements.h: system calls, and differences among compilers.
"""
