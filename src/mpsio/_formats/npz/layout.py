"""Turns a model into named arrays, and those arrays back into a validated model."""

import json
from collections.abc import Iterable
from dataclasses import asdict, fields
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, Severity
from mpsio._base.interruptions import is_from_caller
from mpsio._model.any_model import AnyModel
from mpsio._model.conic_cones import ConicConeArrays, conic_cone_arrays
from mpsio._model.conic_model import ConicModel, unchecked_conic
from mpsio._model.model import Model, unchecked_model
from mpsio._model.names import Names, name_arrays
from mpsio._model.parts import QuadraticArrays, quadratic_arrays
from mpsio._model.records import (
    ConeArrays,
    IndicatorArrays,
    SosArrays,
    cone_arrays,
    indicator_arrays,
    sos_arrays,
)
from mpsio._model.sdp_model import SDPModel, unchecked_sdp
from mpsio._model.sparse import CscArrays, MakeMatrix, canonical_csc
from mpsio._model.validation import LABELS, model_fields
from mpsio._model.validation.conic import conic_fields
from mpsio._model.validation.sdp import sdp_fields
from mpsio._model.validation.vectors import Surveys, names_from_arrays, require

Arrays = dict[str, NDArray[Any]]

VERSION = 1
# What each sort of array may be: its types, and its number of dimensions.
ROLES = {
    "version": (("<i4", "<i8"), 0),
    "number": (("<f8",), 0),
    "floats": (("<f8",), 1),
    "indices": (("<i4", "<i8"), 1),
    "bytes": (("|u1",), 1),
}
_TEXTS = ("sense", *LABELS)
_VECTORS = ("c", "row_lower", "row_upper", "col_lower", "col_upper")
_SDP_INDICES = ("block_sizes", "matrix", "block", "row", "col")
_QUADRATIC_PARTS = ("rows", "starts", "i", "j", "values")


def _roles(**names: str) -> dict[str, str]:
    return {name: role for role, listed in names.items() for name in listed.split()}


MEMBERS = {
    "model": _roles(
        number="offset",
        floats=f"""{" ".join(_VECTORS)} A_data Q_data quadratic_values cone_parameters sos_priorities
            sos_weights""",
        indices="""A_indices A_indptr Q_indices Q_indptr row_names_offsets col_names_offsets lazy_rows
            cut_rows quadratic_rows quadratic_starts quadratic_i quadratic_j cone_names_offsets cone_starts
            cone_columns sos_names_offsets sos_starts sos_columns indicator_rows indicator_columns""",
        bytes=f"""{" ".join(_TEXTS)} integrality row_names col_names cone_names cone_kinds sos_names sos_kinds
            indicator_values indicator_kinds warnings""",
    ),
    "sdp": _roles(floats="c value", indices=" ".join(_SDP_INDICES), bytes="integrality warnings"),
    "conic": _roles(
        number="offset",
        floats="c b A_data Q_data cone_weights",
        indices="A_indices A_indptr Q_indices Q_indptr cone_sizes cone_weight_starts",
        bytes="sense integrality cone_kinds warnings",
    ),
}


def _encode_text(text: str) -> NDArray[np.uint8]:
    return np.frombuffer(text.encode(), np.uint8)


def decode_text(data: NDArray[np.uint8]) -> str:
    return str(data.data, "utf-8")


def flatten(model: AnyModel) -> Arrays:
    """The arrays of a model that has been validated."""
    kind = "model" if isinstance(model, Model) else "sdp" if isinstance(model, SDPModel) else "conic"
    arrays: Arrays = {"mpsio_version": np.array(VERSION, np.int64), "kind": _encode_text(kind)}
    if isinstance(model, Model):
        arrays |= _flatten_model(model) | _flatten_records(model)
    elif isinstance(model, ConicModel):
        arrays |= _flatten_conic(model)
    else:
        arrays |= {name: getattr(model, name) for name in ("c", *_SDP_INDICES, "value", "integrality")}
    require(all(isinstance(item, Diagnostic) for item in model.warnings), "warnings must be Diagnostics")
    arrays["warnings"] = _encode_text(json.dumps([asdict(item) for item in model.warnings]))
    _diagnostics(arrays["warnings"])  # raises now if the reader would refuse these warnings
    return arrays


def _flatten_names(label: str, names: Iterable[str]) -> Arrays:
    data, offsets = name_arrays(names)
    return {label: data, f"{label}_offsets": offsets}


def _flatten_offset_and_matrices(model: Model | ConicModel) -> Arrays:
    arrays = {"offset": np.array(model.offset)}
    for part, dtype in (("data", np.float64), ("indices", np.int32), ("indptr", np.int32)):
        arrays[f"A_{part}"] = getattr(model.A, part)
        arrays[f"Q_{part}"] = np.zeros(0, dtype) if model.Q is None else getattr(model.Q, part)
    return arrays


def _flatten_conic(model: ConicModel) -> Arrays:
    arrays: Arrays = {"sense": _encode_text(model.sense), "c": model.c, "b": model.b}
    arrays |= {"integrality": model.integrality} | _flatten_offset_and_matrices(model)
    return arrays | {
        f"cone_{part}": array for part, array in conic_cone_arrays(model.cones)._asdict().items()
    }


def _flatten_model(model: Model) -> Arrays:
    arrays = {name: _encode_text(getattr(model, name)) for name in _TEXTS}
    arrays |= {name: getattr(model, name) for name in (*_VECTORS, "integrality", "lazy_rows", "cut_rows")}
    arrays |= _flatten_offset_and_matrices(model)
    terms = quadratic_arrays(model.quadratic_rows)
    arrays |= {f"quadratic_{part}": getattr(terms, part) for part in _QUADRATIC_PARTS}
    return (
        arrays | _flatten_names("row_names", model.row_names) | _flatten_names("col_names", model.col_names)
    )


def _flatten_records(model: Model) -> Arrays:
    arrays: Arrays = {}
    for prefix, groups in (("cone", cone_arrays(model.cones)), ("sos", sos_arrays(model.sos))):
        arrays |= _flatten_names(f"{prefix}_names", groups.names)
        arrays |= {f"{prefix}_{part}": getattr(groups, part) for part in groups._fields[1:]}
    rows, columns, values, kinds = indicator_arrays(model.indicators)
    arrays |= {"indicator_rows": rows.astype(np.int64), "indicator_columns": columns.astype(np.int64)}
    return arrays | {"indicator_values": values, "indicator_kinds": kinds}


def unflatten(kind: str, arrays: Arrays, known: Surveys, make_matrix: MakeMatrix = canonical_csc) -> AnyModel:
    """The model in arrays of the types and dimensions that MEMBERS gives. A fault raises `ValueError`."""
    warnings = _diagnostics(arrays["warnings"])
    if kind == "sdp":
        return unchecked_sdp(sdp_fields({**arrays, "warnings": warnings}))

    def members(prefix: str, *parts: str) -> list[Any]:
        return [arrays[f"{prefix}_{part}"] for part in parts]

    def names(label: str) -> Names:
        return names_from_arrays(label, arrays[label], arrays[f"{label}_offsets"], known)

    def matrix(label: str, shape: tuple[int, int]) -> CscArrays:
        return CscArrays(
            arrays[f"{label}_data"], arrays[f"{label}_indices"], arrays[f"{label}_indptr"], shape
        )

    rows, cols = len(arrays["b" if kind == "conic" else "row_lower"]), len(arrays["c"])
    has_hessian = any(map(len, members("Q", "data", "indices", "indptr")))
    given = {
        **arrays,
        **{name: decode_text(arrays[name]) for name in _TEXTS if name in arrays},
        "offset": arrays["offset"].item(),
        "A": matrix("A", (rows, cols)),
        "Q": matrix("Q", (cols, cols)) if has_hessian else None,
        "warnings": warnings,
    }
    if kind == "conic":
        given["cones"] = ConicConeArrays(*members("cone", *ConicConeArrays._fields))
        return unchecked_conic(conic_fields(given, make_matrix, known))
    given |= {
        "row_names": names("row_names"),
        "col_names": names("col_names"),
        "quadratic_rows": QuadraticArrays(cols, *members("quadratic", *_QUADRATIC_PARTS)),
        "cones": ConeArrays(names("cone_names"), *members("cone", *ConeArrays._fields[1:])),
        "sos": SosArrays(names("sos_names"), *members("sos", *SosArrays._fields[1:])),
        "indicators": IndicatorArrays(*members("indicator", *IndicatorArrays._fields)),
    }
    return unchecked_model(model_fields(given, make_matrix, known))


def _diagnostics(data: NDArray[np.uint8]) -> tuple[Diagnostic, ...]:
    if data.tobytes() == b"[]":  # as in most files
        return ()
    try:
        records = json.loads(decode_text(data))
    except RecursionError as error:
        if is_from_caller(error):
            raise
        records = None
    require(isinstance(records, list), "warnings must be a JSON list")
    return tuple(map(_diagnostic, records))


def _diagnostic(record: Any) -> Diagnostic:
    """Accept the codes, severities and fields of other releases, so that their models still load."""
    require(
        isinstance(record, dict) and record.keys() & {"code", "message"}, "a warning has no code or message"
    )
    types: dict[str, Any] = {field.name: field.type for field in fields(Diagnostic)}
    types |= {"code": str, "severity": str}
    known = {name: value for name, value in record.items() if name in types}
    require(
        all(isinstance(value, types[name]) for name, value in known.items()),
        "a warning has a field of the wrong type",
    )
    if known.get("severity") not in get_args(Severity):
        known["severity"] = "warning"
    code = known.pop("code", "")
    return Diagnostic(Code.__members__.get(code, code), known.pop("message", ""), **known)
