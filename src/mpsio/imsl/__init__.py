"""The IMSL Fortran Library's MPS reader, as its published manual describes it.

It was not run against IMSL's library, and mpsio is not affiliated with IMSL. For new code, use `mpsio.read`.
"""

from mpsio import _aliases
from mpsio.imsl._errors import ImslError, ImslWarning
from mpsio.imsl._read_mps import MPS, d_read_mps, read_mps, s_read_mps

__all__ = ["MPS", "ImslError", "ImslWarning", "d_read_mps", "read_mps", "s_read_mps"]

_aliases.publish(__name__, __all__)
