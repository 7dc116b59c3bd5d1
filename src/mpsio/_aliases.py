"""The private module names that pickles of the first release hold, and what they now stand for."""

import sys

from mpsio import _model
from mpsio._base import codes, errors
from mpsio._formats import size
from mpsio._model import model, names, parts, sdp_model


def install() -> None:
    old_names = {
        "_codes": codes,
        "_errors": errors,
        "_names": names,
        "_parts": parts,
        "_scan": size,
        "_sdp_model": sdp_model,
    }
    sys.modules.update({f"mpsio.{name}": module for name, module in old_names.items()})
    vars(_model).update(Model=model.Model)
