"""A model as named plain arrays, and back. The way back checks everything, and raises `ValueError`."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from itertools import pairwise
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, Severity
from mpsio._model import verify as _verify
from mpsio._model.groups import flatten_groups
from mpsio._model.model import Model
from mpsio._model.names import Names, pack_names
from mpsio._model.parts import CONE_SIZES, INDICATOR_KINDS, SOS, Cone, Indicator, QuadraticRows
from mpsio._model.sdp_model import SDPModel
from mpsio._model.verify import require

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
_TEXTS = ("sense", *_verify.LABELS)
_VECTORS = ("c", "row_lower", "row_upper", "col_lower", "col_upper")
_SDP_INDICES = ("block_sizes", "matrix", "block", "row", "col")
_CONE_KINDS = tuple(CONE_SIZES)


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
}


def _encode_text(text: str) -> NDArray[np.uint8]:
    return np.frombuffer(text.encode(), np.uint8)


def decode_text(data: NDArray[np.uint8]) -> str:
    return str(data.data, "utf-8")


def flatten(model: Model | SDPModel) -> Arrays:
    """The arrays of a model that has been checked."""
    kind = "model" if isinstance(model, Model) else "sdp"
    arrays: Arrays = {"mpsio_version": np.array(VERSION, np.int64), "kind": _encode_text(kind)}
    if isinstance(model, Model):
        arrays |= _flatten_model(model) | _flatten_records(model)
    else:
        arrays |= {name: getattr(model, name) for name in ("c", *_SDP_INDICES, "value", "integrality")}
    require(all(isinstance(item, Diagnostic) for item in model.warnings), "warnings must be Diagnostics")
    arrays["warnings"] = _encode_text(json.dumps([asdict(item) for item in model.warnings]))
    _diagnostics(arrays["warnings"])  # never write what cannot be read
    return arrays


def _flatten_names(label: str, names: Iterable[str]) -> Arrays:
    packed = pack_names(names)
    return {label: packed._data, f"{label}_offsets": packed._offsets}


def _flatten_model(model: Model) -> Arrays:
    arrays = {name: _encode_text(getattr(model, name)) for name in _TEXTS}
    arrays |= {name: getattr(model, name) for name in (*_VECTORS, "integrality", "lazy_rows", "cut_rows")}
    arrays["offset"] = np.array(model.offset)
    for part, dtype in (("data", np.float64), ("indices", np.int32), ("indptr", np.int32)):
        arrays[f"A_{part}"] = getattr(model.A, part)
        arrays[f"Q_{part}"] = np.zeros(0, dtype) if model.Q is None else getattr(model.Q, part)
    assert isinstance(model.quadratic_rows, QuadraticRows)
    for part in ("rows", "starts", "i", "j", "values"):
        arrays[f"quadratic_{part}"] = getattr(model.quadratic_rows, f"_{part}")
    return (
        arrays | _flatten_names("row_names", model.row_names) | _flatten_names("col_names", model.col_names)
    )


def _flatten_records(model: Model) -> Arrays:
    cones, sets, indicators = model.cones, model.sos, model.indicators
    arrays = _flatten_names("cone_names", (cone.name for cone in cones))
    arrays["cone_kinds"] = np.array([_CONE_KINDS.index(cone.kind) for cone in cones], np.uint8)
    arrays["cone_parameters"] = np.array([cone.parameter for cone in cones], np.float64)
    arrays["cone_starts"], arrays["cone_columns"] = flatten_groups([cone.columns for cone in cones], np.int32)
    arrays |= _flatten_names("sos_names", (item.name for item in sets))
    arrays["sos_kinds"] = np.array([item.kind for item in sets], np.uint8)
    arrays["sos_priorities"] = np.array([item.priority for item in sets], np.float64)
    arrays["sos_starts"], arrays["sos_columns"] = flatten_groups([item.columns for item in sets], np.int32)
    arrays["sos_weights"] = flatten_groups([item.weights for item in sets], np.float64)[1]
    arrays["indicator_rows"] = np.array([item.row for item in indicators], np.int64)
    arrays["indicator_columns"] = np.array([item.column for item in indicators], np.int64)
    arrays["indicator_values"] = np.array([item.value for item in indicators], np.uint8)
    arrays["indicator_kinds"] = np.array([INDICATOR_KINDS.index(item.kind) for item in indicators], np.uint8)
    return arrays


def unflatten(kind: str, arrays: Arrays) -> Model | SDPModel:
    """The arrays have the types and dimensions that MEMBERS gives."""
    warnings = _diagnostics(arrays.pop("warnings"))
    if kind == "sdp":
        return _verify.sdp_model({**arrays, "warnings": warnings})
    rows, cols = len(arrays["row_lower"]), len(arrays["c"])
    parts: dict[str, Any] = {name: decode_text(arrays[name]) for name in _TEXTS}
    require(parts["sense"] in ("min", "max"), "sense must be 'min' or 'max'")
    for name in _VECTORS:
        size = rows if name.startswith("row") else cols
        parts[name] = _verify.floats(name, arrays[name], size, finite=name == "c")
    parts["offset"] = _verify.floats("offset", arrays["offset"].reshape(1), 1, finite=True).item()
    parts["integrality"] = _verify.codes("integrality", arrays["integrality"], cols, 4)
    parts["A"] = _verify.matrix("A", arrays["A_data"], arrays["A_indices"], arrays["A_indptr"], (rows, cols))
    parts["Q"] = _verify.hessian(arrays["Q_data"], arrays["Q_indices"], arrays["Q_indptr"], cols)
    for name, size in (("row_names", rows), ("col_names", cols)):
        parts[name] = _names(arrays, name)
        require(len(parts[name]) in (0, size), f"{name} must hold {size} names or none")
    for name in ("lazy_rows", "cut_rows"):
        parts[name] = _verify.indices(name, arrays[name], rows)
    terms = (arrays[f"quadratic_{part}"] for part in ("rows", "starts", "i", "j", "values"))
    parts["quadratic_rows"] = _verify.quadratic_rows(QuadraticRows(cols, *terms), rows)
    parts["cones"], parts["sos"] = _cones(arrays, cols), _sets(arrays, cols)
    parts["indicators"] = _indicators(arrays, rows, cols)
    return Model._unchecked(parts | {"warnings": warnings})


def _names(arrays: Arrays, label: str) -> Names:
    return _verify.names(label, arrays[label], arrays[f"{label}_offsets"])


def _groups(arrays: Arrays, prefix: str, count: int, members: NDArray[Any]) -> Sequence[Any]:
    starts = _verify.starts(f"{prefix}_starts", arrays[f"{prefix}_starts"], count, len(members))
    return [members[start:end] for start, end in pairwise(starts.tolist())]


def _cones(arrays: Arrays, cols: int) -> tuple[Cone, ...]:
    names = _names(arrays, "cone_names")
    kinds = _verify.codes("cone_kinds", arrays["cone_kinds"], len(names), len(_CONE_KINDS))
    parameters = _verify.floats("cone_parameters", arrays["cone_parameters"], len(names), finite=True)
    columns = _groups(
        arrays, "cone", len(names), _verify.indices("cone_columns", arrays["cone_columns"], cols)
    )
    fewest, most = np.array(list(CONE_SIZES.values()))[kinds].T
    sizes = np.diff(arrays["cone_starts"])
    require(
        ((fewest <= sizes) & (sizes <= most)).all(), "a cone has the wrong number of columns for its kind"
    )
    return tuple(map(Cone, names, map(_CONE_KINDS.__getitem__, kinds.tolist()), parameters.tolist(), columns))


def _sets(arrays: Arrays, cols: int) -> tuple[SOS, ...]:
    names = _names(arrays, "sos_names")
    kinds = _verify.codes("sos_kinds", arrays["sos_kinds"], len(names), 3)
    require(kinds.all(), "sos_kinds must hold only 1 and 2")
    priorities = _verify.floats("sos_priorities", arrays["sos_priorities"], len(names), finite=True)
    columns = _verify.indices("sos_columns", arrays["sos_columns"], cols)
    weights = _verify.floats("sos_weights", arrays["sos_weights"], len(columns), finite=True)
    members = (_groups(arrays, "sos", len(names), part) for part in (columns, weights))
    return tuple(map(SOS, names, kinds.tolist(), priorities.tolist(), *members))


def _indicators(arrays: Arrays, rows: int, cols: int) -> tuple[Indicator, ...]:
    owners = _verify.indices("indicator_rows", arrays["indicator_rows"], rows)
    columns = _verify.indices("indicator_columns", arrays["indicator_columns"], cols)
    require(len(columns) == len(owners), "indicator_rows and indicator_columns differ in length")
    values = _verify.codes("indicator_values", arrays["indicator_values"], len(owners), 2)
    kinds = _verify.codes("indicator_kinds", arrays["indicator_kinds"], len(owners), len(INDICATOR_KINDS))
    words = map(INDICATOR_KINDS.__getitem__, kinds.tolist())
    return tuple(map(Indicator, owners.tolist(), columns.tolist(), values.tolist(), words))


def _diagnostics(data: NDArray[np.uint8]) -> tuple[Diagnostic, ...]:
    try:
        records = json.loads(decode_text(data))
    except RecursionError:
        records = None
    require(isinstance(records, list), "warnings must be a JSON list")
    return tuple(map(_diagnostic, records))


def _diagnostic(record: Any) -> Diagnostic:
    """Another release may have other codes, severities and fields. None of that may cost the model."""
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
