"""The fast path for the vector instructions that every processor of its kind has: SSE2 on x86-64, and NEON on ARM."""

include "look_ahead.pxi"
