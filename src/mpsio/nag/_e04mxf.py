"""e04mxf: a sparse linear, quadratic or integer program, as Fortran arrays."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, warn
from mpsio._formats.mps.assemble import assemble
from mpsio._formats.mps.parse import Parsed
from mpsio._formats.mps.presets.views import from_one, reordered_names, stacked_bounds, stacked_names
from mpsio._formats.preset_reading import name_option, open_text, parse_cards, plain_errors_as
from mpsio._io.source import SourceLike
from mpsio._model.model import Model
from mpsio._model.parts import Floats, Indices
from mpsio.nag import _e04mxf_faults as faults
from mpsio.nag._e04mxf_listing import Listing
from mpsio.nag._errors import NagError, NagWarning, memory_errors
from mpsio.nag._modern import make_rules
from mpsio.nag._outputs import INFINITY, NAME_LABELS, mps_names, objective_number

# A limit below this asks for query mode.
_LEAST = {"n": 1, "m": 1, "nnz": 1, "ncolh": 0, "nnzh": 0}


@dataclass(frozen=True, eq=False, kw_only=True)
class E04mxfResult:
    """The outputs of `e04mxf`. Indices count from 1. What the routine does not set is ``None``."""

    n: int
    m: int
    nnz: int
    ncolh: int
    nnzh: int
    lintvar: int
    iobj: int | None = None
    a: Floats | None = None
    irowa: Indices | None = None
    iccola: Indices | None = None
    bl: Floats | None = None
    bu: Floats | None = None
    pnames: tuple[str, ...]
    nname: int | None = None
    crname: Sequence[str] | None = None
    h: Floats | None = None
    irowh: Indices | None = None
    iccolh: Indices | None = None
    minmax: int | None = None
    intvar: Indices | None = None
    ifail: int


def e04mxf(
    source: SourceLike,
    *,
    maxn: int | None = None,
    maxm: int | None = None,
    maxnnz: int | None = None,
    maxncolh: int | None = None,
    maxnnzh: int | None = None,
    maxlintvar: int | None = None,
    mpslst: int = 0,
    pnames: Sequence[str] = ("", "", "", "", ""),
    threads: int | None = None,
) -> E04mxfResult:
    """Read an MPS file as NAG's e04mxf does. A limit of ``None`` is no limit.

    Raises `NagError` for ``ifail`` 3 and up. With ``ifail`` 1 (not strictly fixed) or 2 (a limit is too
    small) it returns, and issues a `NagWarning`.
    """
    given = {"n": maxn, "m": maxm, "nnz": maxnnz, "ncolh": maxncolh, "nnzh": maxnnzh, "lintvar": maxlintvar}
    limits = {size: operator.index(limit) for size, limit in given.items() if limit is not None}
    is_query = any(limits.get(size, least) < least for size, least in _LEAST.items())
    is_relaxed = limits.get("lintvar", 0) < 0
    if isinstance(pnames, str) or len(pnames) != len(NAME_LABELS):
        raise ValueError(f"pnames must be a sequence of five names, not {pnames!r}")
    _, objective, rhs, ranges, bounds = (name_option("each of pnames", name) for name in pnames)
    if is_query:
        rules = make_rules(faults.QUERY_DIALECT, keep_free_rows=True, sizes_only=True)
    else:
        rules = make_rules(
            faults.DIALECT, keep_free_rows=True, objective=objective, rhs=rhs, ranges=ranges, bounds=bounds
        )
    listing = Listing(rules) if mpslst else None

    with memory_errors(faults.OUT_OF_MEMORY):
        with plain_errors_as(lambda found: NagError(found, faults.ILLEGAL_LINE)), open_text(source) as opened:
            parsed = parse_cards(opened, rules, thread_count(threads))
        model = assemble(parsed, 0.0)
        _move_hessian_forward(model)
        hessian = _lower_triangle(model.Q)
        sizes = _sizes(model, hessian, is_relaxed)
        if listing is not None:
            listing.finish(None if is_query else mps_names(model), sizes)
        if is_query:
            return _estimates(sizes, pnames, 0)
        if excess := [size for size, limit in limits.items() if sizes[size] > max(limit, -1)]:
            needs = ", ".join(f"max{size} = {limits[size]} is below {sizes[size]}" for size in excess)
            found = Diagnostic(Code.NE_TOO_LARGE, f"only the sizes are returned: {needs}", path=opened.path)
            warn(NagWarning(replace(found, severity="warning"), faults.TOO_LARGE))
            return _estimates(sizes, pnames, faults.TOO_LARGE)
        result = _result(parsed, model, hessian, sizes, limits.get("lintvar", 1) > 0)
    for found in model.warnings:
        warn(NagWarning(found, faults.NOT_FIXED))
    return result


def _move_hessian_forward(model: Model) -> None:
    """Put the Hessian's columns first, each group in the order of the file, and cut `Q` down to them."""
    if model.Q is None:
        return
    is_used = np.diff(model.Q.indptr) > 0
    used = np.flatnonzero(is_used)
    model.Q = model.Q[:, used][used, :]
    if used[-1] < len(used):
        return
    order = np.concatenate((used, np.flatnonzero(~is_used)))
    model.A = model.A[:, order]
    model.col_lower, model.col_upper = model.col_lower[order], model.col_upper[order]
    model.integrality = model.integrality[order]
    model.col_names = reordered_names(model.col_names, order)


def _lower_triangle(matrix: Any) -> tuple[Floats, Indices, Indices]:
    """The values, rows and column starts."""
    if matrix is None:
        return np.zeros(0), np.zeros(0, np.int32), np.zeros(1, np.int32)
    matrix.sort_indices()
    columns = np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))
    kept = np.flatnonzero(matrix.indices >= columns)
    return matrix.data[kept], matrix.indices[kept], kept.searchsorted(matrix.indptr)


def _sizes(model: Model, hessian: tuple[Floats, Indices, Indices], is_relaxed: bool) -> dict[str, int]:
    values, _, starts = hessian
    return {
        "n": model.A.shape[1],
        "m": model.A.shape[0],
        "nnz": len(model.A.data),
        "ncolh": len(starts) - 1,
        "nnzh": len(values),
        "lintvar": -1 if is_relaxed else int(np.count_nonzero(model.integrality)),
    }


def _estimates(sizes: dict[str, int], pnames: Sequence[str], ifail: int) -> E04mxfResult:
    """Sizes that the caller can pass back as limits. None is so small that it selects query mode."""
    estimates: dict[str, Any] = {size: max(count, _LEAST.get(size, count)) for size, count in sizes.items()}
    return E04mxfResult(**estimates, pnames=tuple(pnames), ifail=ifail)


def _result(
    parsed: Parsed,
    model: Model,
    hessian: tuple[Floats, Indices, Indices],
    sizes: dict[str, Any],
    lists_integers: bool,
) -> E04mxfResult:
    iobj = objective_number(parsed, model)
    h, rows, starts = hessian
    bl, bu = stacked_bounds(model, INFINITY)
    return E04mxfResult(
        **sizes,
        iobj=iobj,
        a=model.A.data,
        irowa=from_one(model.A.indices, sizes["m"]),
        iccola=from_one(model.A.indptr, sizes["nnz"]),
        bl=bl,
        bu=bu,
        pnames=mps_names(model),
        nname=len(bl),
        crname=stacked_names(model),
        h=h,
        irowh=from_one(rows, sizes["ncolh"]),
        iccolh=from_one(starts, len(h)),
        minmax=0 if not iobj and not len(h) else 1 if model.sense == "max" else -1,
        intvar=from_one(np.flatnonzero(model.integrality), sizes["n"]) if lists_integers else None,
        ifail=faults.NOT_FIXED if model.warnings else 0,
    )
