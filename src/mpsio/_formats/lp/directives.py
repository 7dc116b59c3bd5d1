"""The comments in which mpsio's writer keeps what the LP format lacks."""

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._base.findings import Findings
from mpsio._model.model import Model


def apply(model: Model, texts: bytes, places: NDArray[np.int64], findings: Findings) -> Model:
    """The model that the comments describe.

    `texts` has the rest of each comment and a line feed. `places` has a row for each: its line, and how many
    rows and ordered sets come before it.
    """
    message = "this comment for mpsio is not understood, and is ignored"
    line = int(places[0, 0])
    findings.add(
        Diagnostic(Code.NW_LP_IGNORED_TEXT, message, severity="warning", line=line, path=findings.path)
    )
    return model
