"""The NAG Library's model readers, as their published manuals describe them.

The routines have NAG's argument names, arrays and error codes, and also the long names of the manuals. They
were not run against NAG's library, and mpsio is not affiliated with NAG. For new code, use `mpsio.read`.
"""

from mpsio import _aliases
from mpsio.nag._e04mxf import E04mxfResult, e04mxf
from mpsio.nag._e04mzc import E04mzcResult, e04mzc
from mpsio.nag._e04sac import E04sacResult, e04sac
from mpsio.nag._errors import NagError, NagWarning
from mpsio.nag._errors import NagMemoryError as _NagMemoryError  # noqa: F401
from mpsio.nag._h02buc import H02bucResult, h02buc
from mpsio.nag._options_file import e04xyc, h02xyc
from mpsio.nag._python_calls import MiqpMpsReadResult, handle_read_file, miqp_mps_read

# The long names that the manuals give the routines.
nagf_opt_miqp_mps_read = e04mxf
nag_opt_qpconvex1_sparse_mps = nag_opt_sparse_mps_read = e04mzc
nag_opt_handle_read_file = e04sac
nag_opt_read = e04xyc
nag_ip_mps_read = h02buc
nag_ip_read = h02xyc

__all__ = [
    "E04mxfResult",
    "E04mzcResult",
    "E04sacResult",
    "H02bucResult",
    "MiqpMpsReadResult",
    "NagError",
    "NagWarning",
    "e04mxf",
    "e04mzc",
    "e04sac",
    "e04xyc",
    "h02buc",
    "h02xyc",
    "handle_read_file",
    "miqp_mps_read",
    "nag_ip_mps_read",
    "nag_ip_read",
    "nag_opt_handle_read_file",
    "nag_opt_qpconvex1_sparse_mps",
    "nag_opt_read",
    "nag_opt_sparse_mps_read",
    "nagf_opt_miqp_mps_read",
]

_aliases.publish(__name__, [*__all__, "_NagMemoryError"])
