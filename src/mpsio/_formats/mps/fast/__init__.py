"""The fast path of the MPS parser. look_ahead.pxi explains it."""
