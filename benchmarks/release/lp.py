"""The parts that read LP files."""

PARTS = {}
