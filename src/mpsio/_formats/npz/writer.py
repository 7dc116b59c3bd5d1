"""Writes ``.npz`` files for the table of formats."""

from collections.abc import Callable
from functools import partial
from typing import IO

from mpsio._formats.npz.archive import save
from mpsio._formats.npz.layout import flatten
from mpsio._formats.request import WriteRequest
from mpsio._model.any_model import AnyModel


def prepare_writing(model: AnyModel, request: WriteRequest) -> Callable[[IO[bytes]], None]:
    return partial(save, flatten(model), deflate=request.compression == "zip")
