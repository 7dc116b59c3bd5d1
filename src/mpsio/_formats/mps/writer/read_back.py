"""Checks by trial whether MPS can hold a model's unusual names.

Whether a name with a blank, or one that starts like a comment, reads back depends on the other names on
its lines and on the lines before. Only the reader can tell, so the text is read before it is written out.
"""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np

from mpsio._base.errors import ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.mps import reader
from mpsio._formats.mps.writer.formatter import NumberTooWide
from mpsio._formats.mps.writer.mixed_names import MixedNamesText
from mpsio._formats.mps.writer.naming import Naming
from mpsio._formats.mps.writer.sections import MpsText
from mpsio._formats.request import ReadRequest
from mpsio._io.output import write_pieces
from mpsio._io.source import MAX_MPS_LINE
from mpsio._model.hazards.traits import set_left_out
from mpsio._model.model import Model
from mpsio._model.names import NO_NAMES
from mpsio._model.parts import quadratic_arrays
from mpsio._model.records import cone_arrays, sos_arrays


def _whole(text: MpsText, threads: int) -> bytes:
    buffer = io.BytesIO()
    write_pieces(text.pieces(), buffer, text.lines, threads)
    return buffer.getvalue()


def _most_portable(text: MpsText, threads: int) -> bytes:
    """HiGHS and SCIP keep blanks in names only if the numbers keep to the fixed columns as well."""
    if text.names.has_blanks:
        with suppress(NumberTooWide):
            return _whole(text.with_fixed_numbers(), threads)
    return _whole(text, threads)


def _read(data: bytes, threads: int) -> Model:
    request = ReadRequest({"threads": threads})
    with request.open(data, MAX_MPS_LINE) as source:
        return reader.read(source, request)


def _without_names(model: Model) -> Model:
    return replace(
        model,
        row_names=NO_NAMES,
        col_names=NO_NAMES,
        name="",
        objective_name="",
        rhs_name="",
        ranges_name="",
        bounds_name="",
        cones=[cone._replace(name="") for cone in model.cones],
        sos=[item._replace(name="") for item in model.sos],
        warnings=(),
    )


def _has_names(model: Model, names: Naming) -> bool:
    sets = (model.rhs_name, names.rhs), (model.ranges_name, names.ranges), (model.bounds_name, names.bounds)
    return (
        (model.row_names, model.col_names) == (names.row_names, names.col_names)
        and (model.name, model.objective_name) == (names.title, names.objective.text)
        and cone_arrays(model.cones).names == names.cones
        and sos_arrays(model.sos).names == names.sets
        and all(found in ("", wanted.text) for found, wanted in sets)  # a set without lines has no name
    )


def _lost_set_name(model: Model, back: Model) -> bool:
    """Whether a set that has a name was written without it, because none of its lines had room."""
    sets = ("rhs_name", "ranges_name", "bounds_name")
    return any(getattr(model, field) and not getattr(back, field) for field in sets)


def _contents(model: Model) -> Iterator[Any]:
    """Everything in a model that the reader made, as arrays and scalars."""
    for field in fields(model):
        value = getattr(model, field.name)
        if field.name in ("A", "Q") and value is not None:
            yield from (value.data, value.indices, value.indptr)
        elif field.name == "quadratic_rows":
            yield from quadratic_arrays(value)
        elif field.name in ("cones", "sos", "indicators"):
            yield len(value)
            yield from (part for record in value for part in record)
        else:
            yield value


def _same_numbers(first: Model, second: Model) -> bool:
    expected, found = (list(_contents(_without_names(model))) for model in (first, second))
    # `np.array_equal` would swallow the exception of a signal handler.
    return len(expected) == len(found) and all(
        np.shape(a) == np.shape(b) and np.all(a == b) for a, b in zip(expected, found, strict=True)
    )


def verified_text(model: Model, text: MpsText, is_fixed: bool, rounding: bool, threads: int) -> bytes:
    """The whole text, if it reads as the model does under plain names. Otherwise a `ValueError`."""
    names = text.names
    for candidate in (text, MixedNamesText(text)) if names.has_blanks else (text,):
        data = _most_portable(candidate, threads)
        try:
            back = _read(data, threads)
        except ParseError as error:
            if is_from_caller(error):
                raise
            continue
        if candidate is not text and _lost_set_name(model, back):
            continue
        # Rounding and ranges may change the model's numbers, so compare with a text that has plain names.
        plain = _whole(MpsText(_without_names(model), is_fixed, False, rounding, threads), threads)
        if _has_names(back, names) and _same_numbers(back, _read(plain, threads)):
            if candidate is not text:
                names.traits[set_left_out] = ""
            return data
    raise ValueError(names.refusal)
