"""Writes a model as LP text."""
