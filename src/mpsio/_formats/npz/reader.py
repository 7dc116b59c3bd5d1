"""Reads and checks ``.npz`` files for the table of formats."""

from mpsio._base.errors import Diagnostic
from mpsio._formats.npz import load
from mpsio._formats.request import ReadRequest
from mpsio._formats.stored_warnings import as_errors, refuse_stored_warnings, stored_warnings
from mpsio._io.source import Source
from mpsio._model.any_model import AnyModel
from mpsio._model.model import Model
from mpsio._model.names import NO_NAMES


def read(source: Source, request: ReadRequest) -> AnyModel:
    model, options = _load(source, request), request.options
    if options["strict"]:
        refuse_stored_warnings(model.warnings, source.path)
    if isinstance(model, Model) and not options["names"]:
        model.row_names = model.col_names = NO_NAMES
    if isinstance(model, Model) and options["sense"] in ("min", "max"):
        model.sense = options["sense"]
    return model


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    found = stored_warnings(_load(source, request).warnings, source.path)
    return as_errors(found) if request.options["strict"] else found


def _load(source: Source, request: ReadRequest) -> AnyModel:
    assert source.archive is not None
    max_bytes, threads = request.options["max_bytes"], request.options["threads"]
    return load(source.archive, source.path, max_bytes, threads, request.make_matrix)
