"""The figures that `mpsio info` reports, as one flat record or as a table for Jupyter."""

from typing import Any

import numpy as np

from mpsio._base.errors import escape
from mpsio._model import conic_cones
from mpsio._model.any_model import AnyModel
from mpsio._model.conic_model import ConicModel
from mpsio._model.model import Model, validated_model
from mpsio._model.parts import CONE_KINDS, Floats, quadratic_arrays
from mpsio._model.records import cone_arrays
from mpsio._model.sdp_model import SDPModel

COLUMN_KINDS = ("continuous", "binary", "integer", "semicontinuous", "semiinteger")
ROW_KINDS = ("equal_rows", "at_most_rows", "at_least_rows", "ranged_rows", "free_rows")
PARTS = ("q_nonzeros", "quadratic_rows", "cones", "sos", "indicators", "lazy_rows", "cut_rows")
BLOCKS = ("blocks", "diagonal_blocks", "largest_block")
RANGES = ("matrix", "cost", "bound", "rhs", "quadratic")
FIELDS = (
    *("path", "name", "kind", "sense", "rows", "cols", "nonzeros", "integers", "offset"),
    *COLUMN_KINDS,
    *ROW_KINDS,
    *PARTS,
    *BLOCKS,
    *(f"{name}_{end}" for name in RANGES for end in ("min", "max")),
    *("warnings", "error"),
)
_ALWAYS_SHOWN = ("rows", "cols", "nonzeros")
_IS_SECOND_ORDER = np.array([kind in ("ZERO", "QUAD", "RQUAD") for kind in CONE_KINDS])
_STEP = 1 << 16  # values looked at in one go, so that no temporary is as large as the matrix


def summarise(model: AnyModel) -> dict[str, Any]:
    """Those of `FIELDS` that the model has. Its matrices may be `CscArrays`."""
    if isinstance(model, ConicModel):
        return _of_conic(model)
    return _of_model(model) if isinstance(model, Model) else _of_sdp(model)


def summary(model: AnyModel) -> dict[str, Any]:
    """All of `FIELDS`, with None for those that do not apply, such as ``path``."""
    return dict.fromkeys(FIELDS) | summarise(model) | {"warnings": len(model.warnings)}


def as_html(model: Model) -> str:
    """The figures that are not zero or empty, as a table. For a model that is not valid, the reason."""
    import html

    try:
        figures = summary(validated_model(model))
    except Exception as error:  # a field may hold anything, and showing a model must never fail
        figures = {"not_valid": f"{type(error).__name__}: {error}"}
    lines = [
        f"<tr><th>{field.replace('_', ' ')}</th><td>{html.escape(_text(value))}</td></tr>"
        for field, value in figures.items()
        if value or field in _ALWAYS_SHOWN
    ]
    return "\n".join(["<table>", "<caption>mpsio.Model</caption>", *lines, "</table>"])


def _text(value: str | float) -> str:
    if isinstance(value, str):
        return escape(value)
    return f"{value:,}" if isinstance(value, int) else f"{value:g}"


def _count(flags: Any) -> int:
    return int(np.count_nonzero(flags))


def _range(name: str, *arrays: Floats) -> dict[str, float]:
    """The least and the greatest size among the finite nonzero values."""
    least, greatest = np.inf, 0.0
    for array in arrays:
        for start in range(0, len(array), _STEP):
            sizes = abs(array[start : start + _STEP])
            least = min(least, sizes.min(where=sizes > 0, initial=np.inf))
            greatest = max(greatest, sizes.max(where=sizes < np.inf, initial=0.0))
    return {f"{name}_min": float(least), f"{name}_max": float(greatest)} if greatest else {}


def _kind(model: Model) -> str:
    if model.cones:
        base = "SOCP" if _IS_SECOND_ORDER.take(cone_arrays(model.cones).kinds).all() else "CP"
    else:
        base = "QCP" if model.quadratic_rows else "LP" if model.Q is None else "QP"
    if not (model.integrality.any() or model.sos or model.indicators):
        return base
    return "MIP" if base == "LP" else f"MI{base}"


def _of_model(model: Model) -> dict[str, Any]:
    codes = model.integrality
    binary = _count((codes == 1) & (model.col_lower >= 0) & (model.col_upper <= 1))
    columns = (
        _count(codes == 0),
        binary,
        _count(codes == 1) - binary,
        _count(codes == 2),
        _count(codes == 3),
    )
    below, above = model.row_lower > -np.inf, model.row_upper < np.inf
    equal = below & above & (model.row_lower == model.row_upper)
    rows = (equal, above & ~below, below & ~above, below & above & ~equal, ~below & ~above)
    hessian = np.zeros(0) if model.Q is None else model.Q.data
    parts = (hessian, model.quadratic_rows, model.cones, model.sos, model.indicators)
    return {
        "name": model.name,
        "kind": _kind(model),
        "sense": model.sense,
        "rows": int(model.A.shape[0]),
        "cols": int(model.A.shape[1]),
        "nonzeros": int(model.A.nnz),
        "integers": _count(codes & 1),
        "offset": float(model.offset),
        **dict(zip(COLUMN_KINDS, columns, strict=True)),
        **dict(zip(ROW_KINDS, map(_count, rows), strict=True)),
        **dict(zip(PARTS, map(len, (*parts, model.lazy_rows, model.cut_rows)), strict=True)),
        **_range("matrix", model.A.data),
        **_range("cost", model.c),
        **_range("bound", model.col_lower, model.col_upper),
        **_range("rhs", model.row_lower, model.row_upper),
        **_range("quadratic", hessian, quadratic_arrays(model.quadratic_rows).values),
    }


def _of_sdp(model: SDPModel) -> dict[str, Any]:
    sizes, integers = abs(model.block_sizes.astype(np.int64)), _count(model.integrality)
    return {
        "name": "",
        "kind": "MISDP" if integers else "SDP",
        "sense": "min",
        "rows": int(sizes.sum()),
        "cols": len(model.c),
        "nonzeros": len(model.value),
        "integers": integers,
        "continuous": len(model.c) - integers,
        "integer": integers,
        "blocks": len(sizes),
        "diagonal_blocks": _count(model.block_sizes < 0),
        "largest_block": int(sizes.max()),
        **_range("matrix", model.value[model.matrix > 0]),
        **_range("cost", model.c),
        **_range("rhs", model.value[model.matrix == 0]),
    }


def _conic_kind(model: ConicModel, kinds: set[str]) -> str:
    if kinds & {"EXP", "EXP*", "POW", "POW*"}:
        base = "CP"
    elif kinds & {"PSD", "Q", "QR"}:
        base = "SDP" if "PSD" in kinds else "SOCP"
    else:
        base = "LP" if model.Q is None else "QP"
    if not model.integrality.any():
        return base
    return "MIP" if base == "LP" else f"MI{base}"


def _of_conic(model: ConicModel) -> dict[str, Any]:
    """The kinds of row count those of the linear cones. ``b - Ax >= 0`` makes ``Ax`` at most ``b``."""
    cones, integers = conic_cones.conic_cone_arrays(model.cones), _count(model.integrality)
    totals = np.bincount(cones.kinds, cones.sizes, len(conic_cones.CONIC_KINDS))
    rows = dict(zip(conic_cones.CONIC_KINDS, map(int, totals), strict=True))
    hessian = np.zeros(0) if model.Q is None else model.Q.data
    return {
        "name": "",
        "kind": _conic_kind(model, {kind for kind, total in rows.items() if total}),
        "sense": model.sense,
        "rows": len(model.b),
        "cols": len(model.c),
        "nonzeros": int(model.A.nnz),
        "integers": integers,
        "offset": float(model.offset),
        "continuous": len(model.c) - integers,
        "integer": integers,
        **dict(zip(ROW_KINDS, (rows["L="], rows["L+"], rows["L-"], 0, rows["F"]), strict=True)),
        "q_nonzeros": len(hessian),
        "cones": len(cones.kinds),
        **_range("matrix", model.A.data),
        **_range("cost", model.c),
        **_range("rhs", model.b),
        **_range("quadratic", hessian),
    }
