"""Reads and writes the Conic Benchmark Format.

outline.py is the grammar, and assembly.py makes the `ConicModel`. loops.pyx has the compiled loops of the
reader and the writer.
"""
