"""Counts the sizes of an MPS model without building it."""
