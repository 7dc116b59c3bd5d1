"""Writes a model as MPS text."""
