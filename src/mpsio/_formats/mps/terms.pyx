"""The vocabulary that the MPS core and its Python layer share. The enums are in the .pxd."""

BOUND_TYPES = ("UP", "LO", "FX", "LI", "UI", "SC", "SI", "FR", "MI", "PL", "BV")
