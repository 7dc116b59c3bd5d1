"""Reads and writes the Conic Benchmark Format."""
