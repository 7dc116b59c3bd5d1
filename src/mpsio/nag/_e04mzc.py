"""e04mzc: a sparse linear program, or the linear part of a quadratic one, as C arrays."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mpsio._formats.mps.presets.views import from_one, padded_names, stacked_bounds, stacked_names
from mpsio._io.source import SourceLike
from mpsio._model.parts import Floats, Indices
from mpsio.nag._errors import memory_errors
from mpsio.nag._mpsx import NAME_OPTIONS, NagBoolean, OutputLevel, nearest_to_zero, read_mpsx
from mpsio.nag._outputs import INFINITY, mps_names, objective_number


@dataclass(frozen=True, eq=False, kw_only=True)
class E04mzcResult:
    """The outputs of `e04mzc`. ``ka`` counts from 0; ``ha`` and ``iobj`` count from 1."""

    n: int
    m: int
    nnz: int
    iobj: int
    a: Floats
    ha: Indices
    ka: Indices
    bl: Floats
    bu: Floats
    xs: Floats
    crnames: Sequence[str]
    prob_name: str
    obj_name: str
    rhs_name: str
    range_name: str
    bnd_name: str


def e04mzc(
    source: SourceLike | None = None,
    *,
    list: bool | NagBoolean = False,
    output_level: OutputLevel = "Nag_NoOutput",
    outfile: str | os.PathLike[Any] | None = None,
    prob_name: str = "",
    obj_name: str = "",
    rhs_name: str = "",
    range_name: str = "",
    bnd_name: str = "",
    col_lo_default: float = 0.0,
    col_up_default: float = INFINITY,
    ncol_approx: int = 500,
    nrow_approx: int = 500,
    est_density: float = 0.05,
    threads: int | None = None,
) -> E04mzcResult:
    """Read an MPSX file, or standard input, as NAG's e04mzc does. Integer variables are relaxed.

    Raises `NagError`, whose ``code`` is the manual's. Prints nothing unless asked to.
    """
    arguments = dict(locals())
    with memory_errors():
        parsed, model = read_mpsx("e04mzc", arguments)
        m, n = model.A.shape
        iobj, row = objective_number(parsed, model), parsed.arrays.objective_row
        model.row_lower[row], model.row_upper[row] = 0.0 - col_up_default, col_up_default
        bl, bu = stacked_bounds(model, INFINITY)
        return E04mzcResult(
            n=n,
            m=m,
            nnz=len(model.A.data),
            iobj=iobj,
            a=model.A.data,
            ha=from_one(model.A.indices, m),
            ka=model.A.indptr,
            bl=bl,
            bu=bu,
            xs=nearest_to_zero(bl, bu),
            crnames=padded_names(stacked_names(model)),
            **dict(zip(NAME_OPTIONS, mps_names(model), strict=True)),
        )
