"""Compiled code that knows no format: buffers, fields, numbers, names, sorting and the pipeline."""
