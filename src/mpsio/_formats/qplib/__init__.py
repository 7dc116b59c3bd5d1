"""Reads QPLIB files.

outline.py is the grammar. assemble.py makes the arrays, quadratic.py decides what pairs mean, and
matrices.pyx builds the matrices.
"""
