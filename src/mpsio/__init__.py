"""Load optimisation models (MPS, QPS, LP, SDPA) into NumPy and SciPy arrays."""

import importlib as _importlib
import typing as _typing

from mpsio import _aliases
from mpsio._base.codes import Code
from mpsio._base.errors import (
    Diagnostic,
    ParseError,
    ParseWarning,
    _restore,  # noqa: F401
)
from mpsio._batch import ReadResult, read_many
from mpsio._batch.search import find
from mpsio._formats.reading import check, read, read_sdpa
from mpsio._formats.scanning import scan
from mpsio._formats.size import Size
from mpsio._formats.solutions import Solution, read_solution, write_solution
from mpsio._formats.writing import write
from mpsio._model.differences import Difference, diff
from mpsio._model.model import Model
from mpsio._model.names import Names as _Names  # noqa: F401
from mpsio._model.parts import SOS, Cone, Indicator
from mpsio._model.parts import QuadraticRows as _QuadraticRows  # noqa: F401
from mpsio._model.sdp_model import SDPModel
from mpsio._model.standard_form import StandardForm
from mpsio._model.verification import Verification, Violation

if _typing.TYPE_CHECKING:
    from mpsio import imsl, nag

__all__ = [
    "SOS",
    "Code",
    "Cone",
    "Diagnostic",
    "Difference",
    "Indicator",
    "Model",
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
    "read_many",
    "read_sdpa",
    "read_solution",
    "scan",
    "write",
    "write_solution",
]

# Pickles of models and errors also refer to the three private names.
_aliases.publish(__name__, [*__all__, "_Names", "_QuadraticRows", "_restore"])
_aliases.install_old_modules()

if not _typing.TYPE_CHECKING:  # or a type checker would accept any attribute

    def __getattr__(name: str) -> object:
        """Load `nag` and `imsl` on first use."""
        if name in ("imsl", "nag"):
            return _importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
