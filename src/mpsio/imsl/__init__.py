"""The IMSL Fortran Library's MPS reader, as its published manual describes it. See docs/nag-imsl.md."""

from mpsio import _aliases
from mpsio.imsl._errors import ImslError, ImslWarning
from mpsio.imsl._read_mps import MPS, d_read_mps, read_mps, s_read_mps

__all__ = ["MPS", "ImslError", "ImslWarning", "d_read_mps", "read_mps", "s_read_mps"]

_aliases.publish(__name__, __all__)
