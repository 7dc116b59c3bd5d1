"""The NAG Library's model readers, as their published manuals describe them.

The routines have NAG's argument names, arrays and error codes, and also the long names of the manuals. They
were not run against NAG's library, and mpsio is not affiliated with NAG. For new code, use `mpsio.read`.

These rules hold for every reader here, and for `mpsio.imsl.read_mps`:

- ``ROWS``, ``COLUMNS``, ``RHS`` and ``ENDATA`` are needed.
- A column between integer markers keeps the default bounds. For READ_MPS this is a guess.
- A right-hand side on the objective is ignored. For e04mzc, h02buc and READ_MPS this is a guess.
- On a line that keeps to the fixed layout, everything from column 72 on is ignored. For READ_MPS this is a
  guess, and text in columns 62 to 71 is an error.

They all differ from their manuals in these ways:

- There is nothing to initialise or free, and no unit number, null pointer or licence. Errors about those
  cannot arise.
- An error is an exception, whose message is mpsio's own. Its ``line`` is None where no line is at fault: for
  a missing set, problem or ``ENDATA``.
- Compressed files and other encodings are read. A line of over 1 MiB is refused, and so is a control
  character before column 72, except in a comment or in data that a query skips.
- Names come as a read-only sequence of `str`. Only ``crnames`` is padded with blanks.
- A marker whose words are outside their fields is read, with a warning. ``'MARKER'`` belongs in field 3, and
  the type in field 5 (for READ_MPS, 4 or 5). A row may be named like one of those words.

Where the manuals are silent, they all make these guesses:

- Rows ascend within a column, and entries that are zero are dropped.
- The last value wins for a bound, RHS or range that is given twice.
- In ``RHS``, ``RANGES`` and ``BOUNDS``, a line with a blank set name continues the set before it. If it is
  the first line of its section, it starts a set whose name is blank.
- A blank column name is an error.
- ``D`` exponents are read, and ``inf`` as a bound, RHS or range. A number with a blank inside is an error.
- If the problem's name lies within columns 15-22, any text after it is taken for a remark.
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
