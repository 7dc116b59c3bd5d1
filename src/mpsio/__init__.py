r"""Load optimisation models (MPS, QPS, LP, QPLIB, SDPA, CBF) into NumPy and SciPy arrays.

`read` loads a linear, integer or quadratic program as a `Model`, `read_sdpa` a semidefinite program as an
`SDPModel`, and `read_cbf` a conic program as a `ConicModel`. `write` saves any of them. `check` lists what
is wrong with a file, `scan` gives only its sizes, and `read_many` reads a whole collection. `mpsio.nag` and
`mpsio.imsl` stand in for the readers of those two libraries. Every example assumes ``import mpsio``.

Examples
--------
>>> model = mpsio.read(b"Maximize\n 3 x + 2 y\nSubject To\n cap: x + y <= 4\nEnd\n")
>>> model.c, model.A.toarray(), model.row_upper
(array([3., 2.]), array([[1., 1.]]), array([4.]))
"""

import importlib as _importlib
import typing as _typing

from mpsio import _aliases
from mpsio._aliases import _rebuild  # noqa: F401
from mpsio._base.codes import Code
from mpsio._base.errors import (
    Diagnostic,
    ParseError,
    ParseWarning,
    _restore,  # noqa: F401
)
from mpsio._batch import ReadResult, read_many
from mpsio._batch.search import find
from mpsio._formats.reading import check, read, read_cbf, read_sdpa
from mpsio._formats.scanning import scan
from mpsio._formats.size import Size
from mpsio._formats.solutions import Solution, read_solution, write_solution
from mpsio._formats.writing import write
from mpsio._model.conic_cones import ConicCone
from mpsio._model.conic_cones import ConicCones as _ConicCones  # noqa: F401
from mpsio._model.conic_model import ConicModel
from mpsio._model.differences import Difference, diff
from mpsio._model.model import Model
from mpsio._model.names import Names
from mpsio._model.parts import SOS, Cone, Indicator
from mpsio._model.parts import QuadraticRows as _QuadraticRows  # noqa: F401
from mpsio._model.records import Cones as _Cones  # noqa: F401
from mpsio._model.records import Indicators as _Indicators  # noqa: F401
from mpsio._model.records import OrderedSets as _OrderedSets  # noqa: F401
from mpsio._model.sdp_model import SDPModel
from mpsio._model.standard_form import StandardForm
from mpsio._model.verification import Verification, Violation

if _typing.TYPE_CHECKING:
    from mpsio import imsl, nag

__version__ = "0.3.0"  # pyproject.toml and the command both take it from here

__all__ = [
    "SOS",
    "Code",
    "Cone",
    "ConicCone",
    "ConicModel",
    "Diagnostic",
    "Difference",
    "Indicator",
    "Model",
    "Names",
    "ParseError",
    "ParseWarning",
    "ReadResult",
    "SDPModel",
    "Size",
    "Solution",
    "StandardForm",
    "Verification",
    "Violation",
    "check",
    "diff",
    "find",
    "imsl",
    "nag",
    "read",
    "read_cbf",
    "read_many",
    "read_sdpa",
    "read_solution",
    "scan",
    "write",
    "write_solution",
]

# Pickles of models and errors also refer to these private names.
_Names = Names
_aliases.publish(__name__, [*__all__, "_rebuild", "_restore"])
_aliases.publish(__name__, ["_Cones", "_ConicCones", "_Indicators", "_OrderedSets", "_QuadraticRows"])
_aliases.install_old_modules()

if not _typing.TYPE_CHECKING:  # or a type checker would accept any attribute

    def __getattr__(name: str) -> object:
        """Load `nag` and `imsl` on first use."""
        if name in ("imsl", "nag"):
            return _importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
