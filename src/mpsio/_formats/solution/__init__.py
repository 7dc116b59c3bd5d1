"""The forms in which solvers write solutions."""
