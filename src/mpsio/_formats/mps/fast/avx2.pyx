"""The fast path for x86-64 processors with AVX2 and BMI2. setup.py gives a module of this name their options."""

include "look_ahead.pxi"
